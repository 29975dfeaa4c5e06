import { advise, setTo, tolerating } from "../../core/advice.js";
import { Code, isNCName, skipName } from "../../core/chars.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { quote } from "../../core/strings.js";
import { invalidCharacter } from "../fault.js";
import type { Malformed, Page } from "../window/page.js";
import { isAllowed } from "./checks.js";

/** A reference: to an entity by `name`, or else to the character `char`. */
export interface Reference {
  readonly name: string;
  readonly char: string;
  readonly end: number;
}

const OR_TOLERATE = advise`Write a plain ampersand as "&amp;", or ${tolerating("bareAmpersand")}.`;

export function bareAmpersand(page: Page, pos: number): Malformed {
  const reason = 'This "&" does not start a reference such as "&name;" or "&#38;"';
  return page.error(pos, "INVALID_REFERENCE", reason, OR_TOLERATE);
}

/** The "&" at `pos` as the character that it is, where that is tolerated. */
export function plainAmpersand(page: Page, pos: number, settings: ResolvedSettings): Reference {
  if (!settings.tolerate.includes("bareAmpersand")) throw bareAmpersand(page, pos);
  return { name: "", char: "&", end: pos + 1 };
}

// [67] Reference ::= '&' Name ';' | '&#' [0-9]+ ';' | '&#x' [0-9a-fA-F]+ ';'
/** The reference at `pos`, or null when the page ends inside it. */
export function scanReference(page: Page, pos: number, settings: ResolvedSettings): Reference | null {
  const { text } = page;
  const isNumeric = text[pos + 1] === "#";
  const start = pos + (isNumeric ? 2 : 1);
  const end = skipName(text, start);
  if (end === text.length) return null;
  if (end === start || text.charCodeAt(end) !== Code.Semicolon) return plainAmpersand(page, pos, settings);

  const name = text.slice(start, end);
  if (isNumeric && /^(?:\d+|x[\da-fA-F]+)$/.test(name)) {
    return { name: "", char: characterFor(page, pos, name, settings.checkCharacters), end: end + 1 };
  }
  if (settings.tolerate.includes("bareAmpersand") && (isNumeric || !isNCName(name))) {
    return plainAmpersand(page, pos, settings);
  }
  if (!isNumeric) return { name, char: "", end: end + 1 };
  throw page.error(pos, "INVALID_REFERENCE", `${quote(`&#${name};`)} is not a valid character reference`, OR_TOLERATE);
}

function characterFor(page: Page, pos: number, digits: string, checkCharacters: boolean): string {
  const codePoint = Number("0" + digits);
  if (codePoint > 0x10ffff) throw page.error(pos, "INVALID_CHARACTER", `${quote(`&#${digits};`)} is beyond Unicode`);
  const isSurrogate = codePoint >= 0xd800 && codePoint <= 0xdfff;
  if (isSurrogate ? !checkCharacters : isAllowed(codePoint, checkCharacters)) return String.fromCodePoint(codePoint);
  const fault = invalidCharacter(codePoint);
  const advice = advise`It is half of a UTF-16 pair. To read such references, ${setTo("checkCharacters", false)}.`;
  throw page.errorFor(pos, isSurrogate ? { ...fault, advice } : fault);
}
