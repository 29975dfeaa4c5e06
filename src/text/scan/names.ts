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
  /** The places of the names that came next last time. Places, so that they keep no evicted name alive. */
  firstAttribute = 0;
  nextAttribute = 0;
  firstChild = 0;
  nextSibling = 0;
  readonly length: number;

  constructor(
    readonly name: Name,
    readonly index: number,
  ) {
    this.length = name.qualified.length;
  }
}

export const UNKNOWN = new KnownName(NO_NAME, 0);

const CACHE_BITS = 12;
const PLACES = 1 << CACHE_BITS;
export const HASHES = PLACES / 2;
const WORDS_PER_NAME = 16;
const LONGEST_CACHED = 4 * WORDS_PER_NAME;

// Names by hash, shared by all readers. Each hash has two places and a newcomer takes them in turn, so no document can
// make the cache grow or its look-ups long.
const cache: KnownName[] = new Array<KnownName>(PLACES).fill(UNKNOWN);
const turns = new Uint8Array(HASHES);
/** 0 for an empty place. */
const lengths = new Uint8Array(PLACES);
/** Each name's units, four to a double, the last four first. A shorter name has one word made by `shortWord`. */
const words = new Float64Array(PLACES * WORDS_PER_NAME);

function shortWord(pos: number, length: number): number {
  const { codes } = shared.units;
  return (codes[pos] ^ (codes[pos + (length >> 1)] << 16)) * 0x10000 + codes[pos + length - 1];
}

/**
 * Whether the shared array has the units of the name at place `index` at `pos`, and at least one more. A few rare
 * characters make a word NaN, which equals nothing: names that have them take the slow path each time.
 */
function standsAt(index: number, pos: number, end: number): boolean {
  const length = lengths[index];
  const last = pos + length - 4;
  if (last + 4 >= end) return false;
  let word = index * WORDS_PER_NAME;
  if (length < 4) return length > 0 && shortWord(pos, length) === words[word];
  const { view } = shared.units;
  if (view.getFloat64(2 * last, true) !== words[word]) return false;
  for (; pos < last; pos += 4) if (view.getFloat64(2 * pos, true) !== words[++word]) return false;
  return true;
}

/** A quick test for the name at `pos`. It may be false although the name is there. */
export function isNameAt(known: KnownName, window: Window, pos: number): boolean {
  return cache[known.index] === known && standsAt(known.index, window.base + pos, window.base + window.end);
}

/**
 * The qualified name at `pos`, or null when the window ends inside it. Documents repeat themselves, so the name at
 * place `guess` is tried first.
 */
export function scanName(window: Window, pos: number, guess: number): KnownName | null {
  const at = window.base + pos;
  const isGuessed =
    standsAt(guess, at, window.base + window.end) &&
    (classes[shared.units.codes[at + lengths[guess]]] & Class.Name) === 0;
  return isGuessed ? cache[guess] : lookUp(window, at);
}

/** `start` is an index into the shared array, here and in `learn`. */
function lookUp(window: Window, start: number): KnownName | null {
  const windowEnd = window.base + window.end;
  const { codes } = shared.units;
  let end = start;
  let hash = 0;
  for (let code = codes[end]; classes[code] & Class.Name; code = codes[++end]) hash = (Math.imul(hash, 31) + code) | 0;
  if (end === windowEnd) return null;

  const pair = Math.imul(hash, 0x9e3779b1) >>> (33 - CACHE_BITS);
  for (let index = 2 * pair; index < 2 * pair + 2; index++) {
    if (lengths[index] === end - start && standsAt(index, start, windowEnd)) return cache[index];
  }
  return learn(window, start, end, 2 * pair + (turns[pair] ^= 1));
}

function learn({ text, page, base }: Window, start: number, end: number, index: number): KnownName {
  const length = end - start;
  const offset = start - base;
  if (length === 0)
    throw expected(page, offset, "a name", text[offset - 1] === "<" ? 'Write a plain "<" as "&lt;".' : undefined);
  const qualified = text.slice(offset, offset + length);
  if (!isQName(qualified)) throw invalidName(page, offset, qualified);
  const known = new KnownName(splitName(qualified, intern), index);
  if (length > LONGEST_CACHED) return known;

  const { view } = shared.units;
  let word = index * WORDS_PER_NAME;
  words[word] = length < 4 ? shortWord(start, length) : view.getFloat64(2 * (end - 4), true);
  for (let pos = start; pos < end - 4; pos += 4) words[++word] = view.getFloat64(2 * pos, true);
  lengths[index] = length;
  return (cache[index] = known);
}
