import type { ElementTable } from "./element-table.js";
import type { AnyNode } from "./nodes.js";

// How to tell whether an xmldom document has changed, so that what was worked out about it can be used again.

const LOADED_AT = Symbol("edit count when loaded");
const ELEMENTS = Symbol("elements when loaded");
const VALUE_EDITS = Symbol("value edits");

interface Counted {
  /** xmldom's own count, by which its live lists know when to refresh. */
  readonly _inc?: number;
  [LOADED_AT]?: number | undefined;
  [ELEMENTS]?: ElementTable | null;
  [VALUE_EDITS]?: number;
}

/** The loader goes on to fill `table`. */
export function noteLoaded(document: AnyNode, table: ElementTable): void {
  (document as Counted)[ELEMENTS] = table;
  (document as Counted)[LOADED_AT] = (document as Counted)._inc;
}

/** Whether this library loaded the document, and no node or attribute has been added or removed since. */
export function isAsLoaded(document: AnyNode): boolean {
  const { _inc, [LOADED_AT]: loadedAt } = document as Counted;
  return loadedAt !== undefined && loadedAt === _inc;
}

/** The document's table while it is as it was loaded. After an edit that is let go, with the elements that were removed. */
export function tableOf(document: AnyNode): ElementTable | null {
  const counted = document as Counted;
  if (counted[ELEMENTS] && !(isAsLoaded(document) && counted[ELEMENTS].isUsable)) counted[ELEMENTS] = null;
  return counted[ELEMENTS] ?? null;
}

export function noteValueEdit(document: AnyNode): void {
  (document as Counted)[VALUE_EDITS] = ((document as Counted)[VALUE_EDITS] ?? 0) + 1;
}

/**
 * A number that grows when a node or attribute is added or removed, or one that was loaded changes in a way that bears
 * on an index: an ID gets a new value, or a text is emptied or filled. NaN for a DOM that keeps no count.
 */
export function editCount(document: AnyNode): number {
  const { _inc = NaN, [VALUE_EDITS]: valueEdits = 0 } = document as Counted;
  return _inc + valueEdits;
}
