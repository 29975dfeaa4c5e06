import { CLASSES, Class, Code } from "../../core/chars.js";
import { substring } from "../../core/strings.js";

// How text is made safe to stand in markup. `readOuterXml`, the writer and the command all do it by these.

/** What a parser would change or refuse if it stood raw in text: control characters and lone surrogates. */
export const UNSAFE = /[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

const named = (code: number): string | null =>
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
  return named(char.charCodeAt(0)) ?? `&#x${char.codePointAt(0)!.toString(16).toUpperCase()};`;
}

/** Gives what is to stand for a character. `before` is the result up to there. */
export type Spelling = (char: string, before: string) => string;

/** Up to this length a loop is quicker than a pattern, and V8 has the string in one piece. */
const SHORT = 12;
const LONG = 0x8000;

/** The characters that cannot stand for themselves in one kind of place. */
export class Escapes {
  private readonly pattern: RegExp;

  /** `special` is the inside of a character class. What XML forbids is added to it. A short text that is all `plain` has none. */
  constructor(
    readonly special: string,
    private readonly plain: Class | 0 = 0,
  ) {
    this.pattern = new RegExp(`[^${special}\\0-\\x08\\v\\f\\x0E-\\x1F\\uD800-\\uDFFF\\uFFFE\\uFFFF]*`, "y");
  }

  /** The index of the first such character from `from` on, or -1. Half of a surrogate pair counts as one. */
  find(text: string, from = 0): number {
    const { pattern, plain } = this;
    if (text.length <= SHORT) {
      for (let code; from < text.length; from++) {
        code = text.charCodeAt(from);
        if ((CLASSES[code] & plain) === 0 || code === Code.Greater || code === Code.Return) break;
      }
      if (from === text.length) return -1;
    }
    pattern.lastIndex = from;
    pattern.test(text);
    return pattern.lastIndex === text.length ? -1 : pattern.lastIndex;
  }

  /** The fast path: the text, escaped, if it is not long and named references will do. Otherwise null. */
  tryApply(text: string): string | null {
    const at = this.find(text);
    return text.length > LONG ? null : at < 0 ? text : this.withNamed(text, at);
  }

  private withNamed(text: string, at: number): string | null {
    let result = "";
    let from = 0;
    for (; at >= 0; at = this.find(text, (from = at + 1))) {
      const escape = named(text.charCodeAt(at));
      if (escape === null) return null;
      result += substring.call(text, from, at) + escape;
    }
    return result + substring.call(text, from);
  }

  /** The text with each of them spelt otherwise. `at` is where the first stands. */
  apply(text: string, spell: Spelling = unlessPair, at = this.find(text)): string {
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

export const IN_TEXT = /* @__PURE__ */ new Escapes("&<>\r", Class.PlainText);
export const IN_VALUE = /* @__PURE__ */ new Escapes('&<>"\t\n\r', Class.PlainAttribute);

/** A section has no escapes, so it is closed and opened again around what it cannot hold. */
export function formatCData(text: string, escaped: RegExp, isKept?: (char: string) => boolean): string {
  const split = text.replaceAll("]]>", "]]]]><![CDATA[>");
  return `<![CDATA[${split.replace(escaped, (char) => (isKept?.(char) ? char : `]]>${reference(char)}<![CDATA[`))}]]>`;
}
