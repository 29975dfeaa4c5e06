import { XPathError } from "../core/errors.js";
import type { AnyNode } from "../dom/nodes.js";
import { stringValue } from "./model.js";
import { inDocumentOrder } from "./order.js";
import { type Comparison, library, type Value, type XNodeSet } from "./package.js";

const { XBoolean, XNumber, XString } = library;

/** What is known about how the nodes of a set lie. Each level includes the one before. */
export const enum Order {
  Unknown,
  Sorted,
  /** Sorted, and none contains another. A step down from such a set is sorted without any work. */
  Disjoint,
}

/** A node set that the package's operators accept, with linear de-duplication, order and comparison. */
export class NodeSet extends library.XNodeSet {
  /** How the package tells what a value is. */
  static readonly superclass = library.XNodeSet.prototype;
  private knownStrings: Set<string> | undefined;

  /** `nodes` must be distinct. */
  constructor(
    nodes: AnyNode[],
    public order: Order,
  ) {
    super();
    this.nodes = nodes;
    this.size = nodes.length;
    if (nodes.length < 2) this.order = Order.Disjoint;
  }

  static of(nodes: Iterable<AnyNode>): NodeSet {
    return new NodeSet([...new Set(nodes)], Order.Unknown);
  }

  /** The nodes in document order. The caller must not change the array. */
  toArray(): AnyNode[] {
    if (this.order === Order.Unknown) {
      this.nodes = inDocumentOrder(this.nodes);
      this.order = Order.Sorted;
    }
    return this.nodes;
  }

  first(): AnyNode | null {
    return this.toArray().at(0) ?? null;
  }

  stringForNode(node: AnyNode): string {
    return stringValue(node);
  }

  private get strings(): Set<string> {
    return (this.knownStrings ??= new Set(this.nodes.map(stringValue)));
  }

  override equals(other: Value): Value {
    if (!(other instanceof NodeSet)) return super.equals(other);
    const [smaller, larger] = this.size < other.size ? [this, other] : [other, this];
    return new XBoolean(smaller.nodes.some((node) => larger.strings.has(stringValue(node))));
  }

  /** Every comparison but `=`. If any pair of nodes satisfies it, a pair of these few does. */
  override compareWithNodeSet(other: XNodeSet, compare: Comparison): Value {
    const others = (other as NodeSet).extremes;
    return new XBoolean(this.extremes.some((left) => others.some((right) => compare(left, right).booleanValue())));
  }

  private knownExtremes: Value[] | undefined;

  /** Two distinct strings, and those of the least and the greatest number. */
  private get extremes(): Value[] {
    if (this.knownExtremes !== undefined) return this.knownExtremes;
    const strings = [...this.strings];
    const numeric = strings
      .map((text) => ({ text, value: new XNumber(text).numberValue() }))
      .filter(({ value }) => !Number.isNaN(value));
    const least = numeric.reduce((best, next) => (next.value < best.value ? next : best), numeric[0]);
    const greatest = numeric.reduce((best, next) => (next.value > best.value ? next : best), numeric[0]);
    const picks = strings.slice(0, 2).concat(numeric.length > 0 ? [least.text, greatest.text] : []);
    return (this.knownExtremes = picks.map((text) => new XString(text)));
  }
}

export function asNodeSet(value: Value, where: string): NodeSet {
  if (value instanceof NodeSet) return value;
  const type = value instanceof XNumber ? "number" : value instanceof XBoolean ? "boolean" : "string";
  throw new XPathError(`${where} needs a node set, but got a ${type}.`);
}

/** The value as a string. The package misplaces the sign of a very large or very small number. */
export function textOf(value: Value): string {
  const isNegative = value instanceof XNumber && value.numberValue() < 0;
  return isNegative ? `-${new XNumber(-value.numberValue()).stringValue()}` : value.stringValue();
}
