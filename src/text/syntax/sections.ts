import { Code, isSpace, skipName, skipSpace } from "../../core/chars.js";
import type { Fault } from "../fault.js";
import type { Page } from "../window/page.js";
import { checkNCName, checkRange, expected } from "./checks.js";

export const MISPLACED_DECLARATION: Fault = {
  code: "INVALID_DECLARATION",
  reason: "The XML declaration must be the very first thing in the document",
  advice: "Remove it, or what stands before it.",
};

/** Where the value of a comment or processing instruction lies, and the index after its closing `>`. */
export interface Section {
  readonly target: string;
  readonly valueStart: number;
  readonly valueEnd: number;
  readonly end: number;
}

// [15] Comment ::= '<!--' ((Char - '-') | ('-' (Char - '-')))* '-->'
/** The comment at `pos`, or null when the page ends inside it. */
export function scanComment(page: Page, pos: number, checkCharacters: boolean): Section | null {
  const { text } = page;
  const valueStart = pos + 4;
  const valueEnd = text.indexOf("--", valueStart);
  if (valueEnd < 0 || valueEnd + 2 === text.length) return null;
  checkRange(page, valueStart, valueEnd, checkCharacters);
  if (text.charCodeAt(valueEnd + 2) !== Code.Greater) {
    throw page.error(valueEnd, "INVALID_SYNTAX", 'A comment may not contain "--" or end with "-"');
  }
  return { target: "", valueStart, valueEnd, end: valueEnd + 3 };
}

// [16] PI ::= '<?' PITarget (S (Char* - (Char* '?>' Char*)))? '?>'
/** The processing instruction at `pos`, or null when the page ends inside it. */
export function scanInstruction(page: Page, pos: number, checkCharacters: boolean): Section | null {
  const { text } = page;
  const targetStart = pos + 2;
  const targetEnd = skipName(text, targetStart);
  if (targetEnd + 1 >= text.length) return null;
  if (targetEnd === targetStart) throw expected(page, targetStart, "the name of a processing instruction");
  const target = checkNCName(page, targetStart, text.slice(targetStart, targetEnd));
  if (target === "xml") throw page.errorFor(targetStart, MISPLACED_DECLARATION);
  if (target.toLowerCase() === "xml") {
    throw page.error(targetStart, "INVALID_DECLARATION", 'The XML declaration must start with "<?xml", in lower case');
  }
  if (!isSpace(text.charCodeAt(targetEnd)) && !text.startsWith("?>", targetEnd)) {
    throw expected(page, targetEnd, 'white space or "?>"');
  }
  const valueStart = skipSpace(text, targetEnd);
  const valueEnd = text.indexOf("?>", valueStart);
  if (valueEnd < 0) return null;
  checkRange(page, valueStart, valueEnd, checkCharacters);
  return { target, valueStart, valueEnd, end: valueEnd + 2 };
}
