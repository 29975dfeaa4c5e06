import { Walk } from "./walk.js";

// Subtree readers. One is opened on an element. Once it is closed, its parent must skip the rest of that element before
// its next move.

/** Opens a subtree on the current element. `cursor` may stand in for the walk's own, to watch the moves. */
export function openSubtree(walk: Walk, needsAsync: boolean, cursor = walk.cursor): Walk {
  walk.child?.close();
  walk.needsCleanup = true;
  return (walk.child = new Walk(cursor, walk.family, needsAsync, walk, walk.owner.depth));
}

/** Closes a reader's walk. The promise, if any, tells when the source has finished closing. */
export function closeWalk(walk: Walk): Promise<void> | undefined {
  const { parent } = walk;
  if (parent?.child === walk) parent.closedSubtree = walk;
  walk.close();
  return parent === null ? walk.cursor.close?.(false) : undefined;
}

/** Closes a record for good, with the subtrees that are open inside it. */
export function expire(record: Walk): void {
  for (let walk: Walk | null = record; walk !== null; walk = walk.child) walk.isExpired = true;
  void closeWalk(record);
}

/** If a subtree has been closed, skips to the end of its element. */
export function settle(walk: Walk): void {
  const { closedSubtree } = walk;
  if (closedSubtree === null) return;
  walk.moveToEndOf(closedSubtree.base, closedSubtree.cursor);
  walk.closedSubtree = null;
}

/** After a call that may well be the reader's last: lets a file close until the next read. A subtree's reader is not the last. */
export function rest(walk: Walk): void {
  if (walk.parent === null) walk.cursor.rest?.();
}
