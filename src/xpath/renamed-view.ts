import { nameOf, Role } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { editCount } from "../dom/edits.js";
import { builderFor } from "../dom/load/load.js";
import { type AnyNode, documentOf, DomType, isContainer, nodeNameOf, parentOf } from "../dom/any-node.js";
import { openWalk } from "../open/open-walk.js";
import { renamesFor } from "../dom/xml-node-reader.js";
import type { Family, Walk } from "../reader/walk/walk.js";
import type { XPathOptions } from "./evaluate/bindings.js";
import type { Program } from "./evaluate/compile.js";
import type { Value } from "./evaluate/values.js";
import { evaluate } from "./expression.js";
import { NodeSet } from "./model/node-set.js";

const attributesOf = (element: AnyNode): AnyNode[] =>
  Array.from(element.attributes).filter((attribute) => nameOf(nodeNameOf(attribute)).role !== Role.Declaration);

/** A copy of a tree with its namespaces renamed, for XPath to search, and the way between its nodes and the tree's. */
class RenamedView {
  private readonly copies = new Map<AnyNode, AnyNode>();
  private readonly originals = new Map<AnyNode, AnyNode>();

  constructor(
    top: AnyNode,
    renameNamespaces: Readonly<Record<string, string>>,
    readonly edits: number,
  ) {
    const walk = openWalk(top, { renameNamespaces, maxNodes: Infinity });
    const builder = builderFor(walk);
    if (isContainer(top)) this.pair(top, builder.document as unknown as AnyNode);
    while (walk.advance()) {
      const { kind, origin } = walk.owner;
      const copy = builder.add();
      if (copy !== null) this.pair(origin as AnyNode, copy as AnyNode);
      if (kind === NodeKind.EntityReference) walk.cursor.enterEntity?.();
    }
  }

  private pair(original: AnyNode, copy: AnyNode): void {
    this.copies.set(original, copy);
    this.originals.set(copy, original);
  }

  copyOf(node: AnyNode): AnyNode {
    return twinOf(node, this.copies);
  }

  originalOf(node: AnyNode): AnyNode {
    return twinOf(node, this.originals);
  }
}

/** Attributes keep their order, though not their names. A namespace node has no twin, and stands for itself. */
function twinOf(node: AnyNode, twins: ReadonlyMap<AnyNode, AnyNode>): AnyNode {
  const element = node.nodeType === DomType.Attribute ? node.ownerElement : null;
  if (!element || !twins.has(element)) return twins.get(node) ?? node;
  return attributesOf(twins.get(element)!)[attributesOf(element).indexOf(node)] ?? node;
}

const views = new WeakMap<Family, RenamedView>();

/**
 * Evaluates from a node of a tree reader. If that reader renames namespaces, XPath sees the new names too, and gives the
 * tree's own nodes.
 */
export function evaluateFor({ family }: Walk, program: Program, node: AnyNode, options: XPathOptions): Value {
  const renames = renamesFor(node, family.settings);
  if (Object.keys(renames).length === 0) return evaluate(program, node, options);
  const edits = editCount(documentOf(node));
  if (!Object.is(views.get(family)?.edits, edits)) {
    let top = node;
    for (let above; (above = parentOf(top)) !== null;) top = above;
    views.set(family, new RenamedView(top, renames, edits));
  }
  const view = views.get(family)!;
  const value = evaluate(program, view.copyOf(node), options);
  return value instanceof NodeSet ? NodeSet.of(value.toArray().map((each) => view.originalOf(each))) : value;
}
