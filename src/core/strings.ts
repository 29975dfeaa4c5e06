import { entryOf } from "./maps.js";

// eslint-disable-next-line @typescript-eslint/unbound-method -- V8 has many classes of string, and looks a method up by each.
export const { substring } = String.prototype;

/** V8 copies a shorter slice. From this length on, a slice is a view that keeps its whole parent alive. */
const SHORTEST_VIEW = 13;

/** A copy of the text that keeps no larger string alive. */
export function ownString(text: string): string {
  // Slicing a concatenation flattens it into a new string first.
  return text.length < SHORTEST_VIEW ? text : (" " + text).slice(1);
}

/** The engine's one copy of the text, which `===` compares with a literal by address. */
export function intern(text: string): string {
  const keys = Object.create(null) as Record<string, true>;
  keys[text] = true;
  return Object.keys(keys)[0];
}

/**
 * Both texts as one, for a value that comes in any number of pieces. V8 joins strings by a node of 32 bytes, so the result is
 * copied flat each time that it has grown by an eighth or so.
 */
export function joined(text: string, more: string): string {
  if (text.length === 0) return more;
  const both = text + more;
  const shift = Math.max(10, 28 - Math.clz32(both.length));
  return both.length >>> shift === text.length >>> shift ? both : ownString(both);
}

const PARTS_PER_BLOCK = 1024;

/** Joins any number of parts in memory that grows with their text, however short they are. */
export class TextBuilder {
  length = 0;
  private blocks = "";
  private block = "";
  private parts = 0;

  add(text: string): void {
    this.length += text.length;
    this.block += text;
    if (++this.parts < PARTS_PER_BLOCK) return;
    this.blocks += ownString(this.block);
    this.block = "";
    this.parts = 0;
  }

  /** Returns the text and starts afresh. */
  take(): string {
    const text = this.blocks + this.block;
    this.blocks = this.block = "";
    this.length = this.parts = 0;
    return text;
  }
}

/** Control characters, line and direction controls, non-characters and lone surrogates. */
// eslint-disable-next-line no-control-regex -- Ranges, since a Unicode property takes half a millisecond to load.
const UNPRINTABLE = /[\0-\x1F\x7F-\x9F\u{D800}-\u{DFFF}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFEFF\uFFFE\uFFFF]/gu;

/** Spells out as `\uXXXX` whatever a terminal would obey or hide. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (char) => "\\u" + char.charCodeAt(0).toString(16).padStart(4, "0"));
}

/** The text as a JSON string that is safe to print. */
export function literal(text: string): string {
  return printable(JSON.stringify(text));
}

const LONGEST_QUOTE = 60;

/** The text for a message: quoted, safe to print, and cut short when it is long. */
export function quote(text: string): string {
  return literal(text.length > LONGEST_QUOTE ? text.slice(0, LONGEST_QUOTE) + "…" : text);
}

/** A code point as `U+XXXX`. */
export function codePointName(codePoint: number): string {
  return "U+" + codePoint.toString(16).toUpperCase().padStart(4, "0");
}

/** Any value, for a message about a wrong argument. */
export function describe(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value === "function") return "a function";
  if (Array.isArray(value) && value.every((item) => typeof item === "string")) {
    return `[${value.slice(0, 5).map(quote).join(", ")}${value.length > 5 ? ", …" : ""}]`;
  }
  if (typeof value === "object" && value !== null) return Object.prototype.toString.call(value);
  return String(value);
}

const MOST_LISTED = 12;

const wordLists = new WeakMap<object, string>();

/** The words of a list that never changes, quoted, as {@link alternatives}. A long one is not gone through again for each error. */
export function wordsOf(list: readonly string[] | ReadonlyMap<unknown, string>): string {
  return entryOf(wordLists, list, () => alternatives(Array.from(list.values(), quote)));
}

/** Choices as part of a sentence: "a, b or c". Only the first few of a long list are named. */
export function alternatives(choices: readonly string[]): string {
  const listed =
    choices.length > MOST_LISTED
      ? [...choices.slice(0, MOST_LISTED - 2), `one of ${choices.length - MOST_LISTED + 2} more`]
      : choices;
  return listed.length < 2 ? listed.join("") : `${listed.slice(0, -1).join(", ")} or ${listed.at(-1)}`;
}

export function inNamespace(namespaceURI: string): string {
  return namespaceURI === "" ? "in no namespace" : `in the namespace ${literal(namespaceURI.slice(0, 200))}`;
}

/** Advice for a key that differs from a known one only in letter case, or `""`. */
export function didYouMean(key: string, known: readonly string[]): string {
  const meant = known.find((each) => each.toLowerCase() === key.toLowerCase());
  return meant ? `Did you mean ${quote(meant)}?` : "";
}
