import { type Advice } from "../../core/advice.js";
import { Code } from "../../core/chars.js";
import type { XmlErrorCode, XmlLocation } from "../../core/errors.js";
import { ownString, printable } from "../../core/strings.js";
import type { Fault } from "../fault.js";

/** How much of its line an excerpt shows before the caret, and from the caret on. */
const EXCERPT_BEFORE = 40;
export const EXCERPT_AFTER = 32;

/** A stretch of text that knows where it stands in its document. Lines are counted only when a place is asked for. */
export class Page {
  /** The line of the last place asked for: its number, where it starts, and where it ends. */
  private line = 0;
  private lineStart = 0;
  private lineEnd = -1;
  private firstLineStart = 0;
  /** Where the last searches for a line feed and a carriage return have ended. */
  private feedAt = -1;
  private returnAt = -1;

  constructor(
    readonly text: string,
    /** Where the text starts, or how to find that out. */
    private readonly start: XmlLocation | (() => XmlLocation),
    readonly baseURI: string,
    /** The entity that the text belongs to, in words. Empty for the document itself. */
    readonly entity = "",
    /** The text just before this, for excerpts. */
    private readonly before = "",
    /** How many characters came before it. */
    readonly passed = 0,
  ) {}

  /** Goes on from the last place, so asking for every node's place takes linear time. */
  locate(offset: number): XmlLocation {
    if (this.lineEnd < 0) this.findFirstLine();
    const { text } = this;
    let { line, lineStart, lineEnd } = this;
    while (offset > lineEnd && lineEnd < text.length) {
      line++;
      lineStart = lineEnd + 1;
      lineEnd = this.endOfLine(lineStart);
    }
    while (offset < lineStart) {
      line--;
      lineEnd = --lineStart;
      while (lineStart > 0 && !this.endsLine(lineStart - 1)) lineStart--;
      lineStart ||= this.firstLineStart;
      this.feedAt = this.returnAt = -1;
    }
    this.line = line;
    this.lineStart = lineStart;
    this.lineEnd = lineEnd;
    return { lineNumber: line, linePosition: offset - lineStart + 1 };
  }

  private findFirstLine(): void {
    const { lineNumber, linePosition } = typeof this.start === "function" ? this.start() : this.start;
    this.line = lineNumber;
    this.lineStart = this.firstLineStart = 1 - linePosition;
    this.lineEnd = this.endOfLine(0);
  }

  private endOfLine(from: number): number {
    const { text } = this;
    if (this.feedAt < from) this.feedAt = indexOrEnd(text, "\n", from);
    if (this.returnAt < from) this.returnAt = this.entity === "" ? indexOrEnd(text, "\r", from) : text.length;
    return this.returnAt < this.feedAt - 1 || this.feedAt === text.length ? this.returnAt : this.feedAt;
  }

  /** In an entity's text, a carriage return has come from a reference, and ends no line. */
  private endsLine(at: number): boolean {
    const code = this.text.charCodeAt(at);
    return code === Code.Return
      ? this.text.charCodeAt(at + 1) !== Code.LineFeed && this.entity === ""
      : code === Code.LineFeed;
  }

  /**
   * The page whose `text` goes on from `offset` in this one. With `findLater`, this page's lines are not counted unless
   * somebody has been asking for places anyway.
   */
  turn(offset: number, text: string, findLater?: () => XmlLocation): Page {
    const start = findLater !== undefined && this.lineEnd < 0 && offset > 0 ? findLater : this.locate(offset);
    return new Page(text, start, this.baseURI, this.entity, ownString(this.textBefore(offset)), this.passed + offset);
  }

  /** A page of the text from `start` to `end` alone. */
  part(start: number, end: number): Page {
    return this.turn(start, this.text.slice(start, end));
  }

  private textBefore(offset: number): string {
    return (this.before + this.text.slice(Math.max(0, offset - EXCERPT_BEFORE), offset)).slice(-EXCERPT_BEFORE);
  }

  /** The line around `offset` with a caret below it. `following` is text that comes after this page. */
  excerpt(offset: number, following: string): string {
    const show = (part: string) => printable(part.replaceAll("\t", " "));
    // Half of a surrogate pair at either end is the excerpt's doing, not the document's.
    const left = show(
      this.textBefore(offset)
        .replace(/^[^]*[\r\n]|^[\uDC00-\uDFFF]/, "")
        .trimStart(),
    );
    const after = (this.text.slice(offset, offset + EXCERPT_AFTER) + following).slice(0, EXCERPT_AFTER);
    const right = show(after.replace(/[\r\n][^]*|[\uD800-\uDBFF]$/, ""));
    return left + right === "" ? "" : `  ${left}${right}\n  ${" ".repeat([...left].length)}^`;
  }

  /** The error for something wrong at `offset`. */
  error(offset: number, code: XmlErrorCode, reason: string, advice?: Advice | string): Malformed {
    return this.errorFor(offset, { code, reason, advice });
  }

  errorFor(offset: number, fault: Fault): Malformed {
    return new Malformed(fault, this, offset);
  }
}

/** A fault and its place. The scanner makes it an `XmlError` once it has the text that follows, for the excerpt. */
export class Malformed extends Error {
  constructor(
    readonly fault: Fault,
    readonly page: Page,
    readonly offset: number,
  ) {
    super(fault.reason);
  }
}

function indexOrEnd(text: string, char: string, from: number): number {
  const index = text.indexOf(char, from);
  return index < 0 ? text.length : index;
}
