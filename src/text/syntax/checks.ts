import { Code, isChar, isNCName } from "../../core/chars.js";
import { quote } from "../../core/strings.js";
import { invalidCharacter } from "../fault.js";
import type { Malformed, Page } from "../window/page.js";

// Checks of characters and names on a page, and the errors that they give.

const NOT_CHAR = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;
const NOT_CHAR_OR_CONTROL = /[\u{D800}-\u{DFFF}\uFFFE\uFFFF]/u;

/** Whether the code point may appear, raw or as a reference. */
export function isAllowed(codePoint: number, checkCharacters: boolean): boolean {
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

/** Throws unless `name` can name an entity, a notation or a processing instruction. */
export function checkNCName(page: Page, pos: number, name: string): string {
  if (isNCName(name)) return name;
  throw invalidName(page, pos, name);
}

export function invalidName(page: Page, pos: number, name: string): Malformed {
  const advice = name.includes(":") ? "A colon may only stand between a prefix and a local name." : undefined;
  return page.error(pos, "INVALID_NAME", `${quote(name)} is not a valid name here`, advice);
}
