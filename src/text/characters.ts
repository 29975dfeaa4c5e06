import { Code, isChar, isNCName, skipName } from "../core/chars.js";
import { quote } from "../core/strings.js";
import { invalidCharacter } from "./fault.js";
import type { Malformed, Page } from "./input/page.js";

const NOT_CHAR = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NOT_CHAR_OR_CONTROL = /[\p{Cs}\uFFFE\uFFFF]/u;

/** Whether the code point may appear, raw or as a reference. */
function isAllowed(codePoint: number, checkCharacters: boolean): boolean {
  return isChar(codePoint) || (!checkCharacters && codePoint < Code.Space);
}

/** Throws at the first character in the range that is not allowed. */
export function checkRange(page: Page, start: number, end: number, checkCharacters: boolean): void {
  const index = page.text.slice(start, end).search(checkCharacters ? NOT_CHAR : NOT_CHAR_OR_CONTROL);
  if (index >= 0) throw page.errorFor(start + index, invalidCharacter(page.text.charCodeAt(start + index)));
}

/** The index after the surrogate pair or control character at `pos`. Throws when it is not allowed. */
export function passUnusual(page: Page, pos: number, checkCharacters: boolean): number {
  const codePoint = page.text.codePointAt(pos) ?? 0;
  if (!isAllowed(codePoint, checkCharacters)) throw page.errorFor(pos, invalidCharacter(codePoint));
  return pos + (codePoint > 0xffff ? 2 : 1);
}

/** The character at `pos`, for a message. */
export function found(text: string, pos: number): string {
  const codePoint = text.codePointAt(pos);
  return codePoint === undefined ? "the end of the text" : quote(String.fromCodePoint(codePoint));
}

/** The error for a character that the grammar does not allow at `pos`. */
export function expected(page: Page, pos: number, what: string, advice?: string): Malformed {
  return page.error(pos, "INVALID_SYNTAX", `Expected ${what}, but found ${found(page.text, pos)}`, advice);
}

/** A reference: to an entity by `name`, or else to the character `char`. */
export interface Reference {
  readonly name: string;
  readonly char: string;
  readonly end: number;
}

export function bareAmpersand(page: Page, pos: number): Malformed {
  const reason = 'This "&" does not start a reference such as "&name;" or "&#38;"';
  return page.error(pos, "INVALID_REFERENCE", reason, 'Write a plain ampersand as "&amp;".');
}

// [67] Reference ::= '&' Name ';' | '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'
/** The reference at `pos`, or null when the page ends inside it. */
export function scanReference(page: Page, pos: number, checkCharacters: boolean): Reference | null {
  const { text } = page;
  const isNumeric = text[pos + 1] === "#";
  const start = pos + (isNumeric ? 2 : 1);
  const end = skipName(text, start);
  if (end === text.length) return null;
  if (end === start || text.charCodeAt(end) !== Code.Semicolon) throw bareAmpersand(page, pos);
  const name = text.slice(start, end);
  if (!isNumeric) return { name, char: "", end: end + 1 };

  if (!/^(?:\d+|x[\da-fA-F]+)$/.test(name)) {
    throw page.error(pos, "INVALID_REFERENCE", `${quote(`&#${name};`)} is not a valid character reference`);
  }
  const codePoint = Number("0" + name);
  if (codePoint > 0x10ffff) throw page.error(pos, "INVALID_CHARACTER", `${quote(`&#${name};`)} is beyond Unicode`);
  if (!isAllowed(codePoint, checkCharacters)) throw page.errorFor(pos, invalidCharacter(codePoint));
  return { name: "", char: String.fromCodePoint(codePoint), end: end + 1 };
}

/** Throws unless `name` can name an entity, a notation or a processing instruction. */
export function checkNCName(page: Page, pos: number, name: string): string {
  if (isNCName(name)) return name;
  throw invalidName(page, pos, name);
}

export function invalidName(page: Page, pos: number, name: string): Malformed {
  const advice = name.includes(":") ? "A colon may only stand between a prefix and a local name." : undefined;
  return page.error(pos, "INVALID_NAME", `${quote(name)} is not a valid name here`, advice);
}
