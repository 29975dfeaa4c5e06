import { Class, CLASSES, Code } from "../../core/chars.js";
import { SHARED } from "../window/units.js";

// The scanner's inner loops, over the window that starts at `base` in the shared array. Each returns the position of
// the first unit that it does not skip. None skips the zero after the window.

const shared = SHARED;
const classes = CLASSES;

export function skipClass(base: number, pos: number, wanted: Class): number {
  const { codes } = shared.units;
  let at = base + pos;
  // Two units a turn halve the checks that V8 adds to each turn of a loop.
  for (; classes[codes[at]] & wanted; at += 2) if ((classes[codes[at + 1]] & wanted) === 0) return at + 1 - base;
  return at - base;
}

const TWO_SPACES = Code.Space * 0x10001;

/** Skips white space that is probably a line break and indentation. */
export function skipIndentation(base: number, pos: number): number {
  const { codes, view } = shared.units;
  if (codes[base + pos] === Code.LineFeed) for (pos++; view.getInt32(2 * (base + pos), true) === TWO_SPACES;) pos += 2;
  return skipClass(base, pos, Class.Space);
}
