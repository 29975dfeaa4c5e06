import type { ElementTable } from "./element-table.js";
import type { AnyNode } from "./any-node.js";

// Tells whether an xmldom document has been edited, so that what was worked out about it can be reused until then.

const HISTORY = Symbol("history");

interface History {
  /** xmldom's count of edits when the document was loaded. NaN once an element has been renamed. */
  loadedAt: number | undefined;
  table: ElementTable | null;
  /** How many edits there have been by assignment, which xmldom does not count. */
  assignments: number;
  /** Work that the loader has put off until a program first gets hold of a node. */
  beforeHandOut?: (() => void) | null;
  /** For a tree that is only a part of its document: throws if an expression would look beyond that. */
  fence?: (expression: string, context: AnyNode) => void;
}

interface Counted {
  /** xmldom's own count, by which its live lists know when to refresh. */
  readonly _inc?: number;
  readonly [HISTORY]?: History;
}

/** The document's history. The property is not enumerable, so that no deep comparison sees it. */
function historyOf(document: Counted): History {
  const value: History = document[HISTORY] ?? { loadedAt: NaN, table: null, assignments: 0 };
  if (document[HISTORY] === undefined) Object.defineProperty(document, HISTORY, { value });
  return value;
}

/** Marks the document as loaded by this library. The loader goes on to fill `table`. */
export function noteLoaded(document: AnyNode, table: ElementTable): void {
  Object.assign(historyOf(document as Counted), { table, loadedAt: (document as Counted)._inc });
}

export function putOff(document: AnyNode, work: () => void): void {
  historyOf(document as Counted).beforeHandOut = work;
}

export function setFence(document: AnyNode, fence: NonNullable<History["fence"]>): void {
  historyOf(document as Counted).fence = fence;
}

export const fenceOf = (document: AnyNode): History["fence"] => (document as Counted)[HISTORY]?.fence;

/** Whether the tree is still hidden: only its reader has it, and no node has been handed out. */
export function isPutOff(document: AnyNode): boolean {
  return Boolean((document as Counted)[HISTORY]?.beforeHandOut);
}

/**
 * Finishes the work that the loader has put off, and returns the node. A reader gives its nodes to a program only
 * through this function.
 */
export function handOut(node: AnyNode): AnyNode {
  const history = ((node.ownerDocument ?? node) as Counted)[HISTORY];
  if (history?.beforeHandOut) {
    history.beforeHandOut();
    history.beforeHandOut = null;
  }
  return node;
}

/** Whether this library loaded the document, and since then nothing has been added or removed, nor an element renamed. */
export function isAsLoaded(document: AnyNode): boolean {
  const { _inc, [HISTORY]: history } = document as Counted;
  return history !== undefined && history.loadedAt === _inc;
}

/**
 * The document's element table, or null once it has been edited. The table is then dropped, so that removed elements
 * can be collected.
 */
export function tableOf(document: AnyNode): ElementTable | null {
  const history = (document as Counted)[HISTORY];
  if (history?.table && !(isAsLoaded(document) && history.table.isUsable)) history.table = null;
  return history?.table ?? null;
}

export function noteAssignment(document: AnyNode): void {
  const history = historyOf(document as Counted);
  history.assignments++;
  if (history.table !== null) history.table.textCount = NaN;
}

/** Counts an edit of the links that has gone round xmldom. */
export function noteRelinked(document: AnyNode): void {
  (document as { _inc?: number })._inc!++;
}

export function noteRenamedElement(document: AnyNode): void {
  historyOf(document as Counted).loadedAt = NaN;
}

/**
 * A number that grows when a node or attribute is added or removed, or one that was loaded changes in a way that bears
 * on an index: an attribute gets a new name, an ID a new value, or a text is emptied or filled. NaN for a DOM that keeps
 * no count.
 */
export function editCount(document: AnyNode): number {
  const { _inc = NaN, [HISTORY]: history } = document as Counted;
  return _inc + (history?.assignments ?? 0);
}
