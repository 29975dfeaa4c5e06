import { Class, CLASSES, Code } from "../../core/chars.js";
import { SHARED } from "../window/units.js";

const shared = SHARED;
const classes = CLASSES;

// Two units each.
const SPACES = 0x00200020;
const TOP_BITS = 0x80008000 | 0;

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

/**
 * For a long run of text: passes the units of a window up to `end` that XML allows, eight at a time. It stops at a surrogate, and
 * somewhere in the last eight. Markup is not looked for. `counts.pairs` grows by each CR LF.
 */
export function skipCharacters(base: number, end: number, counts: { pairs: number }): number {
  const { codes, words } = shared.units;
  let word = base >> 1;
  for (const last = (base + end - 8) >> 1; word <= last; word += 4) {
    const one = words[word];
    const two = words[word + 1];
    const three = words[word + 2];
    const four = words[word + 3];
    // The top bit of a unit is set here if it is below a space, or from U+8000 up.
    const marks = (one - SPACES) | (two - SPACES) | (three - SPACES) | (four - SPACES) | one | two | three | four;
    if ((marks & TOP_BITS) !== 0) {
      for (let at = 2 * word; at < 2 * word + 8; at++) {
        const code = codes[at];
        if ((classes[code] & (Class.PlainText | Class.Space)) === 0) return at - base;
        if (code === Code.Return && codes[at + 1] === Code.LineFeed) counts.pairs++;
      }
    }
  }
  return 2 * word - base;
}
