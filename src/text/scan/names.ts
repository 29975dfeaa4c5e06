import { Class, CLASSES, isQName } from "../../core/chars.js";
import { type Name, NO_NAME, splitName } from "../../core/names.js";
import { intern } from "../../core/strings.js";
import { expected, invalidName } from "../syntax/checks.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";

const shared = SHARED;
const classes = CLASSES;

/** A name that has been checked, and its place in the cache. */
export class KnownName {
  readonly length: number;

  constructor(
    readonly name: Name,
    readonly index: number,
    readonly hash: number,
  ) {
    this.length = name.qualified.length;
  }
}

export const UNKNOWN = new KnownName(NO_NAME, 0, 0);

const PLACES = 4096;
const HASH_BITS = 13;
export const HASHES = 1 << HASH_BITS;
const WORDS_PER_NAME = 16;
const LONGEST_CACHED = 4 * WORDS_PER_NAME;

// The last names, shared by all readers. A newcomer takes the place of the oldest, and each hash leads to two places, so
// no document can make the cache grow or its look-ups long.
const cache: KnownName[] = new Array<KnownName>(PLACES).fill(UNKNOWN);
const placesByHash = new Uint16Array(2 * HASHES);
let lastPlace = 0;
/** The length of the name at each place of the cache, or 0 for an empty place. */
const lengths = new Uint8Array(PLACES);
/** Each name's units, four to a double, the last four first. */
const words = new Float64Array(PLACES * WORDS_PER_NAME);
/** The units of each name that is too short for a word. */
const shortNames = new Uint16Array(PLACES * 3);

/**
 * Guesses of the next name: by a hash of what came before a name, the cache index of the one that stood there last
 * time.
 */
const guesses = new Uint16Array(PLACES);

/**
 * Whether the shared array has the units of the name at place `index` at `pos`, and at least one more. A few rare
 * characters make a word NaN, which equals nothing: names that have them take the slow path each time.
 */
function standsAt(index: number, pos: number, end: number): boolean {
  const length = lengths[index];
  const last = pos + length - 4;
  if (last + 4 >= end) return false;
  const { codes, view } = shared.units;
  if (length < 4) {
    // The first, the middle and the last unit are all that such a name has.
    const first = 3 * index;
    return (
      length > 0 &&
      codes[pos] === shortNames[first] &&
      codes[pos + (length >> 1)] === shortNames[first + (length >> 1)] &&
      codes[pos + length - 1] === shortNames[first + length - 1]
    );
  }
  let word = index * WORDS_PER_NAME;
  if (view.getFloat64(2 * last, true) !== words[word]) return false;
  for (; pos < last; pos += 4) if (view.getFloat64(2 * pos, true) !== words[++word]) return false;
  return true;
}

/** A quick test for the name at `pos`. It may be false although the name is there. */
export function isNameAt(known: KnownName, window: Window, pos: number): boolean {
  return cache[known.index] === known && standsAt(known.index, window.base + pos, window.base + window.end);
}

/**
 * The qualified name at `pos`, or null when the window ends inside it. Documents repeat themselves, so the name
 * that last stood in the same `context`, which is any number, is tried first.
 */
export function scanName(window: Window, pos: number, context: number): KnownName | null {
  const at = window.base + pos;
  const guess = guesses[context & (PLACES - 1)];
  const isGuessed =
    standsAt(guess, at, window.base + window.end) &&
    (classes[shared.units.codes[at + lengths[guess]]] & Class.Name) === 0;
  if (isGuessed) return cache[guess];
  const known = lookUp(window, at);
  if (known !== null) guesses[context & (PLACES - 1)] = known.index;
  return known;
}

/** `start` is an index into the shared array, here and in `learn`. */
function lookUp(window: Window, start: number): KnownName | null {
  const windowEnd = window.base + window.end;
  const { codes } = shared.units;
  let end = start;
  let hash = 0;
  for (let code = codes[end]; classes[code] & Class.Name; code = codes[++end]) hash = (Math.imul(hash, 31) + code) | 0;
  if (end === windowEnd) return null;

  hash = Math.imul(hash, 0x9e3779b1) >>> (32 - HASH_BITS);
  for (let at = 2 * hash; at < 2 * hash + 2; at++) {
    const index = placesByHash[at];
    if (lengths[index] === end - start && standsAt(index, start, windowEnd)) return cache[index];
  }
  return learn(window, start, end, hash);
}

function learn({ text, page, base }: Window, start: number, end: number, hash: number): KnownName {
  const length = end - start;
  const offset = start - base;
  if (length === 0)
    throw expected(page, offset, "a name", text[offset - 1] === "<" ? 'Write a plain "<" as "&lt;".' : undefined);
  const qualified = text.slice(offset, offset + length);
  if (!isQName(qualified)) throw invalidName(page, offset, qualified);
  const name = splitName(qualified, intern);
  if (length > LONGEST_CACHED) return new KnownName(name, 0, hash);

  const index = (lastPlace = (lastPlace + 1) % PLACES);
  placesByHash[2 * hash + 1] = placesByHash[2 * hash];
  placesByHash[2 * hash] = index;
  const { codes, view } = shared.units;
  let word = index * WORDS_PER_NAME;
  if (length < 4) shortNames.set(codes.subarray(start, end), 3 * index);
  else words[word] = view.getFloat64(2 * (end - 4), true);
  for (let pos = start; pos < end - 4; pos += 4) words[++word] = view.getFloat64(2 * pos, true);
  lengths[index] = length;
  return (cache[index] = new KnownName(name, index, hash));
}
