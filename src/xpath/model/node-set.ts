import type { AnyNode } from "../../dom/any-node.js";
import { ValueSet } from "../../stream-paths/values.js";
import { areDisjoint, inDocumentOrder } from "./document-order.js";
import { stringValue } from "./data-model.js";

/** What is known about how the nodes of a set lie. Each level includes the one before. */
export const enum Order {
  Unknown,
  Sorted,
  /** Sorted, and none contains another. A step down from such a set is sorted without any work. */
  Disjoint,
}

/** Distinct nodes, which are sorted only when their order is asked for. Nobody may change the arrays that it gives. */
export class NodeSet extends ValueSet {
  private knownStrings: readonly string[] | undefined = undefined;

  constructor(
    protected list: readonly AnyNode[],
    public order: Order,
  ) {
    super();
    if (list.length < 2) this.order = Order.Disjoint;
  }

  static of(nodes: Iterable<AnyNode>): NodeSet {
    return new NodeSet([...new Set(nodes)], Order.Unknown);
  }

  get size(): number {
    return this.list.length;
  }

  /** The nodes, in no promised order. */
  get nodes(): readonly AnyNode[] {
    return this.list;
  }

  /** The nodes in document order. */
  toArray(): readonly AnyNode[] {
    this.sort();
    return this.nodes;
  }

  first(): AnyNode | null {
    return this.size === 0 ? null : this.toArray()[0];
  }

  sort(): void {
    if (this.order !== Order.Unknown) return;
    this.list = inDocumentOrder(this.list);
    this.order = Order.Sorted;
    this.knownStrings = undefined;
  }

  /** Finds out whether a sorted set is also disjoint. That is cheaper than sorting what a step down from it gives. */
  checkDisjoint(): void {
    if (this.order === Order.Sorted && areDisjoint(this.nodes)) this.order = Order.Disjoint;
  }

  /** The string values, in the order of `nodes`. */
  get strings(): readonly string[] {
    return (this.knownStrings ??= this.readStrings());
  }

  /** The string value of the first node, or `""`. */
  firstString(): string {
    const first = this.first();
    return first === null ? "" : stringValue(first);
  }

  protected readStrings(): readonly string[] {
    return this.nodes.map(stringValue);
  }
}

/** Sorted nodes whose number is known. They are found only when they are asked for. */
export class CountedSet extends NodeSet {
  constructor(
    private readonly count: number,
    private readonly find: () => readonly AnyNode[],
  ) {
    super([], Order.Sorted);
    this.order = Order.Sorted; // The empty list has passed for disjoint.
  }

  override get size(): number {
    return this.count;
  }

  override get nodes(): readonly AnyNode[] {
    return this.list.length === this.count ? this.list : (this.list = this.find());
  }
}
