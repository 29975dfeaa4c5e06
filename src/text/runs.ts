import { Class, CLASSES, Code } from "../core/chars.js";
import { STAGE } from "./input/stage.js";

// The scanner's inner loops. Each returns the index of the first unit on the stage that does not belong to its run.
// The zero after the window belongs to none.

const stage = STAGE;
const classes = CLASSES;

export function skipClass(pos: number, wanted: Class): number {
  const { codes } = stage.units;
  // Two units a turn halve the checks that V8 adds to each turn of a loop.
  for (; classes[codes[pos]] & wanted; pos += 2) if ((classes[codes[pos + 1]] & wanted) === 0) return pos + 1;
  return pos;
}

const TWO_SPACES = Code.Space * 0x10001;

/** Skips white space that is probably a line break and indentation. */
export function skipIndentation(pos: number): number {
  const { codes, view } = stage.units;
  if (codes[pos] === Code.LineFeed) for (pos++; view.getInt32(2 * pos, true) === TWO_SPACES;) pos += 2;
  return skipClass(pos, Class.Space);
}
