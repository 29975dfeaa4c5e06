import { type Name, Role } from "../core/names.js";
import { Field } from "../dom/facts.js";
import { flatAttributesOf } from "../dom/light-nodes.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import type { Bindings } from "./bindings.js";
import { isNamespaceDeclaration } from "./model.js";
import { NodeSet, Order } from "./node-set.js";
import type { NodeTest } from "./node-test.js";

/** Adds the nodes of the node's attributes that pass the test. */
function addNodes(node: AnyNode, test: NodeTest, bindings: Bindings, nodes: AnyNode[]): AnyNode[] {
  const isFlat = flatAttributesOf(node) !== null;
  if (isFlat ? addValues(node, test, bindings, []).length === 0 : node.nodeType !== DomType.Element) return nodes;
  const { attributes } = node;
  for (let index = 0, { length } = attributes; index < length; index++) {
    const attribute = attributes[index];
    if (test.passes(attribute, bindings) && !isNamespaceDeclaration(attribute)) nodes.push(attribute);
  }
  return nodes;
}

/** Adds the values of the node's attributes that pass the test. On a loaded tree that builds no nodes. */
function addValues(node: AnyNode, test: NodeTest, bindings: Bindings, values: string[]): string[] {
  const flat = flatAttributesOf(node);
  if (flat === null) {
    for (const each of addNodes(node, test, bindings, [])) values.push(each.value);
    return values;
  }
  const { localName } = test;
  for (let at = 0; at < flat.length; at += Field.Count) {
    const name = flat[at] as Name;
    if ((localName !== undefined && name.localName !== localName) || name.role === Role.Declaration) continue;
    const uri = test.namespaceIn(bindings);
    if (uri === undefined || uri === flat[at + Field.Namespace]) values.push(flat[at + Field.Value] as string);
  }
  return values;
}

/** A quick test that is false only if the element has no attribute of this local name, or none at all. */
export function mayHaveAttribute(element: AnyNode, localName: string | undefined): boolean {
  const flat = flatAttributesOf(element);
  for (let at = 0; flat !== null && at < flat.length; at += Field.Count) {
    if (localName === undefined || (flat[at] as Name).localName === localName) return true;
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
    if (this.attributes !== undefined || this.list.length === 1) return (this.attributes ?? this.strings).length;
    // A long list costs more to make than the values do to find.
    return (this.count ??= this.list.reduce(
      (count, node) => count + addValues(node, this.test, this.bindings, []).length,
      0,
    ));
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
    return this.firstOf(addNodes) ?? null;
  }

  override firstString(): string {
    return this.firstOf(addValues) ?? "";
  }

  private firstOf<Item>(
    add: (node: AnyNode, test: NodeTest, bindings: Bindings, items: Item[]) => Item[],
  ): Item | undefined {
    this.sort();
    const items: Item[] = [];
    for (const node of this.list) if (add(node, this.test, this.bindings, items).length > 0) break;
    return items.at(0);
  }

  protected override readStrings(): readonly string[] {
    const values: string[] = [];
    for (const node of this.list) addValues(node, this.test, this.bindings, values);
    return values;
  }
}
