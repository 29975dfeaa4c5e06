import { type Class, CLASSES } from "../../core/chars.js";
import { SHARED } from "../window/units.js";

const shared = SHARED;
const classes = CLASSES;

/**
 * The scanner's inner loop, over the window that starts at `base` in the shared array. Returns the position of the first
 * unit that is not of the class, which the zero after the window never is.
 */
export function skipClass(base: number, pos: number, wanted: Class): number {
  const { codes } = shared.units;
  let at = base + pos;
  // Two units a turn halve the checks that V8 adds to each turn of a loop.
  for (; classes[codes[at]] & wanted; at += 2) if ((classes[codes[at + 1]] & wanted) === 0) return at + 1 - base;
  return at - base;
}
