import { editCount, isAsLoaded } from "../dom/edits.js";
import { TOP } from "../dom/element-table.js";
import { LightElement, ORDINAL } from "../dom/light-nodes.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import type { Visitor } from "./axes.js";
import type { Bindings } from "./bindings.js";
import type { NodeTest } from "./node-test.js";
import type { TestType } from "./syntax.js";

// What saves a walk on a tree that is as it was loaded.

const lists = new WeakMap<
  AnyNode,
  Map<TestType | string, { readonly edits: number; readonly nodes: readonly AnyNode[] }>
>();

/**
 * The nodes of a whole document that are of one kind, such as text. `find` lists them, and is asked again only after an
 * edit.
 */
export function indexedKind(
  document: AnyNode,
  kind: TestType | string,
  find: () => readonly AnyNode[],
): readonly AnyNode[] | null {
  if (document.nodeType !== DomType.Document || !isAsLoaded(document)) return null;
  if (!lists.has(document)) lists.set(document, new Map());
  const kinds = lists.get(document)!;
  const edits = editCount(document);
  if (kinds.get(kind)?.edits !== edits) kinds.set(kind, { edits, nodes: find() });
  return kinds.get(kind)!.nodes;
}

/**
 * Visits the children or the descendants that pass a test for elements, by the table of the context's document. Returns
 * false, having done nothing, when `node` is not in that table.
 */
export function searchTable(
  node: AnyNode,
  isDeep: boolean,
  test: NodeTest,
  visit: Visitor,
  bindings: Bindings,
): boolean {
  const { table } = bindings;
  if (table === null) return false;
  const { elements } = table;
  const ordinal = node instanceof LightElement ? node[ORDINAL] : TOP;
  if (node !== (ordinal === TOP ? elements.at(0)?.ownerDocument : elements[ordinal])) return false;

  const uri = test.namespaceIn(bindings);
  // One test for all saves a wait for each element's memory.
  const sample = table.sampleOf(test.hash);
  if (sample !== null && !test.passesLight(sample, uri)) return true;

  const end = table.endOf(ordinal);
  let at = ordinal + 1;
  while ((at = table.find(at, end, test.hash, isDeep)) < end) {
    const passes = sample !== null || test.passesLight(elements[at], uri);
    if (passes && !visit(elements[at] as unknown as AnyNode)) break;
    at = isDeep ? at + 1 : table.endOf(at);
  }
  return true;
}
