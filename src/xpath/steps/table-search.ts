import { entryOf } from "../../core/maps.js";
import { editCount, isAsLoaded } from "../../dom/edits.js";
import { type ElementTable, TOP } from "../../dom/element-table.js";
import { LightElement, ORDINAL } from "../../dom/light-nodes.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import type { Bindings } from "../evaluate/bindings.js";
import type { TestType } from "../syntax/syntax-tree.js";
import type { Visitor } from "./axes.js";
import type { NodeTest } from "./node-test.js";

// Searches of the element table, which save a walk as long as a loaded tree has not been edited.

interface Lists {
  readonly edits: number;
  readonly byKind: Map<TestType | string, readonly AnyNode[]>;
}

const lists = new WeakMap<AnyNode, Lists>();

/** Lets go of the lists of a document that has been edited, and so of the nodes that were removed. */
export function dropStaleLists(document: AnyNode): void {
  const known = lists.get(document);
  if (known !== undefined && known.edits !== editCount(document)) lists.delete(document);
}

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
  dropStaleLists(document);
  const { byKind } = entryOf(lists, document, () => ({ edits: editCount(document), byKind: new Map() }));
  return entryOf(byKind, kind, find);
}

/** The node's ordinal, or null when it is not in the table. */
export function ordinalIn({ elements }: ElementTable, node: AnyNode): number | null {
  const ordinal = node instanceof LightElement ? node[ORDINAL] : TOP;
  return node === (ordinal === TOP ? elements.at(0)?.ownerDocument : elements[ordinal]) ? ordinal : null;
}

/** The table, if `node` is its document. */
export function tableOfTop(node: AnyNode, { table }: Bindings): ElementTable | null {
  return table !== null && ordinalIn(table, node) === TOP ? table : null;
}

/** The first ordinal from `start` whose element passes the test, or `end`. Unless `isDeep`, it looks only at siblings. */
export function nextPassing(start: number, end: number, isDeep: boolean, test: NodeTest, bindings: Bindings): number {
  const table = bindings.table!;
  let at = start;
  while ((at = table.find(at, end, test.hash, isDeep)) < end) {
    if (test.passesLight(table.elements[at], test.namespaceIn(bindings))) break;
    at = isDeep ? at + 1 : table.endOf(at);
  }
  return at;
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
  const ordinal = table === null ? null : ordinalIn(table, node);
  if (table === null || ordinal === null) return false;
  const end = table.endOf(ordinal);
  let at = ordinal + 1;
  while ((at = nextPassing(at, end, isDeep, test, bindings)) < end && visit(table.elements[at] as unknown as AnyNode))
    at = isDeep ? at + 1 : table.endOf(at);
  return true;
}
