import { Code } from "../../core/chars.js";

// How text is made safe to stand in markup. `readOuterXml`, the writer and the command all use these escapes.

/** What a parser would change or refuse if it stood raw in text: control characters and lone surrogates. */
export const UNSAFE = /[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** The predefined entity for a character, or null. */
export const namedReference = (code: number): string | null =>
  code === Code.Ampersand
    ? "&amp;"
    : code === Code.Less
      ? "&lt;"
      : code === Code.Greater
        ? "&gt;"
        : code === Code.Quote
          ? "&quot;"
          : null;

export function reference(char: string): string {
  return namedReference(char.charCodeAt(0)) ?? `&#x${char.codePointAt(0)!.toString(16).toUpperCase()};`;
}

/** Gives what is to stand for a character. `before` is the result up to there. */
export type Speller = (char: string, before: string) => string;

/** The characters that cannot stand for themselves in one kind of place. */
export class Escapes {
  /** Matches a run of the characters that need no escape. */
  readonly pattern: RegExp;

  /** `special` is the inside of a character class. What XML forbids is added to it. */
  constructor(readonly special: string) {
    this.pattern = new RegExp(`[^${special}\\0-\\x08\\v\\f\\x0E-\\x1F\\uD800-\\uDFFF\\uFFFE\\uFFFF]*`, "y");
  }

  /** The index of the first such character from `from` on, or -1. Half of a surrogate pair counts as one. */
  find(text: string, from = 0): number {
    const { pattern } = this;
    pattern.lastIndex = from;
    pattern.test(text);
    return pattern.lastIndex === text.length ? -1 : pattern.lastIndex;
  }

  /** The text with each of those characters spelt otherwise. `at` is the index of the first. */
  apply(text: string, spell: Speller = unlessPair, at = this.find(text)): string {
    let result = "";
    let from = 0;
    for (; at >= 0; at = this.find(text, from)) {
      const char = text.codePointAt(at)! > 0xffff ? text.slice(at, at + 2) : text[at];
      result += text.slice(from, at);
      result += spell(char, result);
      from = at + char.length;
    }
    return from === 0 ? text : result + text.slice(from);
  }
}

export const unlessPair = (char: string): string => (char.length === 2 ? char : reference(char));

export const IN_TEXT = /* @__PURE__ */ new Escapes("&<>\r");
export const IN_VALUE = /* @__PURE__ */ new Escapes('&<>"\t\n\r');

/** A section has no escapes, so it is closed and opened again around what it cannot hold. */
export function formatCData(text: string, escaped: RegExp, isKept?: (char: string) => boolean): string {
  const split = text.replaceAll("]]>", "]]]]><![CDATA[>");
  return `<![CDATA[${split.replace(escaped, (char) => (isKept?.(char) ? char : `]]>${reference(char)}<![CDATA[`))}]]>`;
}
