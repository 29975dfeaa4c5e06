import { Class, CLASSES, isQName } from "../core/chars.js";
import { type Name, NO_NAME, splitName } from "../core/names.js";
import { intern } from "../core/strings.js";
import { expected, invalidName } from "./characters.js";
import type { Input } from "./input/input.js";

let learned = 0;

/** A name that has been checked, in a form that is quick to recognise again. */
export class KnownName {
  /** The cache indexes of the names that came next last time. Indexes, so that they keep no evicted name alive. */
  firstAttribute = 0;
  nextAttribute = 0;
  firstChild = 0;
  nextSibling = 0;
  readonly serial = learned++;

  constructor(
    readonly name: Name,
    readonly length: number,
    /** Its code units, four to a double. A name shorter than that has its first, middle and last unit. */
    readonly words: readonly number[],
    readonly index: number,
  ) {}

  /** Whether the window has these units at `pos`, and at least one more. */
  standsAt(input: Input, pos: number): boolean {
    const { length, words } = this;
    if (pos + length >= input.end) return false;
    if (length < 4) {
      const { codes } = input;
      return codes[pos] === words[0] && codes[pos + (length >> 1)] === words[1] && codes[pos + length - 1] === words[2];
    }
    // A few rare characters make a word NaN, which equals nothing. Their names just take the slow path each time.
    const { view } = input;
    const last = words.length - 1;
    for (let word = 0; word < last; word++) {
      if (view.getFloat64(2 * pos + 8 * word, true) !== words[word]) return false;
    }
    return view.getFloat64(2 * (pos + length - 4), true) === words[last];
  }
}

/** Stands where no name is known yet, and matches nothing. */
export const UNKNOWN = new KnownName(NO_NAME, 1, [NaN, NaN, NaN], 0);

const CACHE_BITS = 12;
const LONGEST_CACHED = 256;

/**
 * Names by hash, shared by all readers. Each hash has two places and a newcomer evicts the older name, so no document
 * can make the cache grow or its look-ups long.
 */
const cache: KnownName[] = Array.from({ length: 1 << CACHE_BITS }, () => UNKNOWN);

/**
 * The qualified name at `pos`, or null when the window ends inside it. Documents repeat themselves, so the name at
 * cache index `guess` is tried first.
 */
export function scanName(input: Input, pos: number, guess: number): KnownName | null {
  const known = cache[guess];
  if (known.standsAt(input, pos) && (CLASSES[input.codes[pos + known.length]] & Class.Name) === 0) return known;
  return lookUp(input, pos);
}

function lookUp(input: Input, start: number): KnownName | null {
  const { codes } = input;
  let end = start;
  let hash = 0;
  for (let code = codes[end]; CLASSES[code] & Class.Name; code = codes[++end]) hash = ((hash << 5) - hash + code) | 0;
  if (end === input.end) return null;

  const index = Math.imul(hash, 0x9e3779b1) >>> (32 - CACHE_BITS);
  const first = cache[index];
  if (first.length === end - start && first.standsAt(input, start)) return first;
  const second = cache[index ^ 1];
  if (second.length === end - start && second.standsAt(input, start)) return second;
  return learn(input, start, end, first.serial <= second.serial ? index : index ^ 1);
}

function learn(input: Input, start: number, end: number, index: number): KnownName {
  const { codes, view, page } = input;
  const length = end - start;
  if (length === 0)
    throw expected(page, start, "a name", input.text[start - 1] === "<" ? 'Write a plain "<" as "&lt;".' : undefined);
  const text = input.text.slice(start, end);
  if (!isQName(text)) throw invalidName(page, start, text);

  // Starts as doubles, so that every name's array is of one kind.
  const words = [NaN];
  words.pop();
  if (length < 4) words.push(codes[start], codes[start + (length >> 1)], codes[end - 1]);
  else for (let pos = start; pos < end; pos += 4) words.push(view.getFloat64(2 * Math.min(pos, end - 4), true));
  const known = new KnownName(splitName(text, intern), length, words, index);
  if (length <= LONGEST_CACHED) cache[index] = known;
  return known;
}
