import { type Name, Role } from "../../core/names.js";
import { Flat } from "../../dom/facts.js";
import { flatAttributesOf } from "../../dom/light-nodes.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import type { Bindings } from "../evaluate/bindings.js";
import { isNamespaceDeclaration } from "../model/data-model.js";
import { NodeSet, Order } from "../model/node-set.js";
import type { NodeTest } from "./node-test.js";

export type TextTest = (text: string) => boolean;

const isWanted = (attribute: AnyNode, test: NodeTest, bindings: Bindings): boolean =>
  test.passes(attribute, bindings) && !isNamespaceDeclaration(attribute);

/**
 * Whether an attribute of the node passes the test, and its value `accepts` if that is given. On a loaded tree it
 * builds no nodes.
 */
export function someValue(node: AnyNode, test: NodeTest, bindings: Bindings, accepts: TextTest | null): boolean {
  const flat = flatAttributesOf(node);
  if (flat === null) {
    if (node.nodeType !== DomType.Element) return false;
    const { attributes } = node;
    for (let index = 0, { length } = attributes; index < length; index++) {
      const attribute = attributes[index];
      if (isWanted(attribute, test, bindings) && (accepts === null || accepts(attribute.value))) return true;
    }
    return false;
  }
  const { localName } = test;
  for (let at = 0; at < flat.length; at += Flat.Count) {
    const name = flat[at] as Name;
    if ((localName !== undefined && name.localName !== localName) || name.role === Role.Declaration) continue;
    const uri = test.namespaceIn(bindings);
    if (uri !== undefined && uri !== flat[at + Flat.Namespace]) continue;
    if (accepts === null || accepts(flat[at + Flat.Value] as string)) return true;
  }
  return false;
}

/** Adds the nodes of the node's attributes that pass the test. */
function addNodes(node: AnyNode, test: NodeTest, bindings: Bindings, nodes: AnyNode[]): void {
  const isFlat = flatAttributesOf(node) !== null;
  if (isFlat ? !someValue(node, test, bindings, null) : node.nodeType !== DomType.Element) return;
  const { attributes } = node;
  for (let index = 0, { length } = attributes; index < length; index++) {
    if (isWanted(attributes[index], test, bindings)) nodes.push(attributes[index]);
  }
}

/** A quick test that is false only if the element has no attribute of this local name. */
export function mayHaveAttribute(element: AnyNode, localName: string): boolean {
  const flat = flatAttributesOf(element);
  for (let at = 0; flat !== null && at < flat.length; at += Flat.Count) {
    if ((flat[at] as Name).localName === localName) return true;
  }
  return flat === null;
}

/**
 * The attributes that pass a test. Most expressions need only their values or only their nodes, so `list` holds the
 * nodes that the step started from, and each of the two is found when it is asked for.
 */
export class AttributeSet extends NodeSet {
  private attributes: AnyNode[] | undefined = undefined;
  private count: number | undefined = undefined;

  constructor(
    from: NodeSet,
    private readonly test: NodeTest,
    private readonly bindings: Bindings,
  ) {
    super(from.nodes, from.order === Order.Unknown ? Order.Unknown : Order.Disjoint);
  }

  override get size(): number {
    if (this.attributes !== undefined) return this.attributes.length;
    if (this.count !== undefined) return this.count;
    let count = 0;
    this.visitValues(() => ++count === 0);
    return (this.count = count);
  }

  override get nodes(): readonly AnyNode[] {
    if (this.attributes !== undefined) return this.attributes;
    const nodes: AnyNode[] = [];
    for (const node of this.list) addNodes(node, this.test, this.bindings, nodes);
    return (this.attributes = nodes);
  }

  override sort(): void {
    if (this.order === Order.Unknown) this.attributes = undefined;
    super.sort();
  }

  override first(): AnyNode | null {
    this.sort();
    const nodes: AnyNode[] = [];
    for (const node of this.list) {
      addNodes(node, this.test, this.bindings, nodes);
      if (nodes.length > 0) return nodes[0];
    }
    return null;
  }

  override firstString(): string {
    this.sort();
    const values: string[] = [];
    this.visitValues((value) => values.push(value) === 1);
    return values.at(0) ?? "";
  }

  protected override readStrings(): readonly string[] {
    const values: string[] = [];
    this.visitValues((value) => values.push(value) === 0);
    return values;
  }

  private visitValues(isLast: TextTest): void {
    for (const node of this.list) if (someValue(node, this.test, this.bindings, isLast)) return;
  }
}
