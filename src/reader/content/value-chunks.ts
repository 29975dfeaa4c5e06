import { isHighSurrogate } from "../../core/chars.js";
import { InvalidOperationError } from "../../core/errors.js";
import { hasValue } from "../../core/node-type.js";
import { ownString } from "../../core/strings.js";
import { checkRange, wrongNode } from "../walk/arguments.js";
import { requireIdle, type Step } from "../walk/steps.js";
import type { Walk } from "../walk/walk.js";
import { consumable, loadValue } from "./node-text.js";

/** Keeps a piece well below the longest string. */
const LONGEST_CHUNK = 2 ** 28;

/** The whole value of the current node, however long. */
export function wholeValue(walk: Walk): Step<string> {
  return () => {
    loadValue(walk);
    return walk.node.value;
  };
}

/** The slow path of the `value` getter: text so long that the backend has not held all of it. */
export function longValue(walk: Walk): string {
  if (requireIdle(walk).needsAsync) {
    throw new InvalidOperationError(
      "This text is too long to be held unasked. Use getValueAsync(), or readValueChunkAsync() to read it in pieces.",
    );
  }
  return wholeValue(walk)();
}

export function mixedReads(): InvalidOperationError {
  return new InvalidOperationError(
    "readValueChunk, readContentAs… and readElementContentAs… binary reads cannot be mixed on the same content.",
  );
}

/** Uses up and returns the next `maxLength` units of the value, give or take one to keep a surrogate pair whole. */
export function readValueChunk(walk: Walk, maxLength: number): Step<string> {
  const wanted = Math.min(checkRange("maxLength", maxLength, 1, Infinity), LONGEST_CHUNK);
  if (!hasValue(walk.node.kind)) throw wrongNode(walk, "a node that has a value");
  if (walk.binary !== null) throw mixedReads();
  walk.isChunking = walk.needsCleanup = true;
  const node = consumable(walk);
  return () => {
    loadValue(walk, wanted);
    node.normalise();
    const { source, start } = node;
    let end = Math.min(start + wanted, node.end);
    if (end < node.end && isHighSurrogate(source.charCodeAt(end - 1))) end += wanted === 1 ? 1 : -1;
    node.start = end;
    return ownString(source.slice(start, end));
  };
}
