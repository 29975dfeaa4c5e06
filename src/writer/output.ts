import { Code, isChar } from "../core/chars.js";
import type { XmlLocation } from "../core/errors.js";
import { reference } from "../reader/content/markup-writer.js";
import type { Encoding } from "./encodings.js";

const enum Char {
  Plain,
  Escaped,
  LineFeed,
  Forbidden,
}

function tableEscaping(escaped: string): Uint8Array {
  return new Uint8Array(128).map((_, code) => {
    if (escaped.includes(String.fromCharCode(code))) return Char.Escaped;
    return code === Code.LineFeed ? Char.LineFeed : isChar(code) ? Char.Plain : Char.Forbidden;
  });
}

/** By ASCII code, what becomes of a character in each place. No reference can stand in markup. */
export const IN_TEXT = tableEscaping("&<>\r");
export const IN_VALUE = tableEscaping('&<>"\t\n\r');
export const IN_MARKUP = tableEscaping("");

const FIRST_SIZE = 512;
const CHUNK = 0x10000;
/** The most bytes that one character takes, as a reference. */
const LONGEST = 10;
// eslint-disable-next-line @typescript-eslint/unbound-method -- Looked up on strings of many kinds, it would be slow to find.
const { charCodeAt } = String.prototype;

/** What the output does with a character that it cannot write. */
export interface Refusals {
  /** Gives the text to write in place of one that XML forbids, or throws. */
  forbidden(code: number): string;
  lacking(codePoint: number): Error;
}

/** Escapes text straight into UTF-8, and hands it on in chunks of whole characters. It knows its line and position. */
export class Output {
  /** How many full chunks it has handed on. */
  chunkCount = 0;
  private bytes = new Uint8Array(FIRST_SIZE);
  private length = 0;
  private line = 1;
  /** What to add to `length` for the number of code units in this line. */
  private lineOffset = 0;

  constructor(
    readonly encoding: Encoding,
    private readonly refusals: Refusals,
    private readonly take: (utf8: Uint8Array) => void,
  ) {}

  get location(): XmlLocation {
    return { lineNumber: this.line, linePosition: this.length + this.lineOffset + 1 };
  }

  get isEmpty(): boolean {
    return this.line === 1 && this.length + this.lineOffset === 0;
  }

  byte(code: number): void {
    if (this.length === this.bytes.length) this.makeRoom();
    this.bytes[this.length++] = code;
  }

  markup(text: string): void {
    this.put(text, 0, text.length, IN_MARKUP);
  }

  put(text: string, start: number, end: number, table: Uint8Array): void {
    for (let at = start; at < end; at = this.putUnusual(text, at, end, table)) {
      const { bytes } = this;
      let { length } = this;
      for (const stop = Math.min(end, at + bytes.length - length); at < stop; at++) {
        const code = charCodeAt.call(text, at);
        if (code > 127 || table[code] !== 0) break;
        bytes[length++] = code;
      }
      this.length = length;
      if (at === end) return;
    }
  }

  /** Writes any one character, and gives the index after it. */
  private putUnusual(text: string, at: number, end: number, table: Uint8Array): number {
    if (this.bytes.length - this.length < LONGEST) this.makeRoom();
    const code = at + 1 < end ? text.codePointAt(at)! : charCodeAt.call(text, at);
    const kind: Char = code < 128 ? table[code] : isChar(code) ? Char.Plain : Char.Forbidden;
    if (kind === Char.Forbidden) {
      const other = this.refusals.forbidden(code);
      this.put(other, 0, other.length, table);
    } else if (kind === Char.Escaped) this.markup(reference(text[at]));
    else if (code < 128) this.bytes[this.length++] = code;
    else if (this.has(code)) this.encode(code);
    else if (table === IN_MARKUP) throw this.refusals.lacking(code);
    else this.markup(reference(String.fromCodePoint(code)));
    if (kind === Char.LineFeed) {
      this.line++;
      this.lineOffset = -this.length;
    }
    return at + (code > 0xffff ? 2 : 1);
  }

  has(codePoint: number): boolean {
    const { bytes } = this.encoding;
    return bytes === null || codePoint < 128 || bytes.has(codePoint);
  }

  private encode(code: number): void {
    const { bytes } = this;
    const more = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    bytes[this.length++] = (0xff80 >> more) | (code >> (6 * more));
    for (let shift = 6 * (more - 1); shift >= 0; shift -= 6) bytes[this.length++] = 0x80 | ((code >> shift) & 0x3f);
    this.lineOffset -= Math.min(more, 2);
  }

  private makeRoom(): void {
    const { bytes } = this;
    if (bytes.length < CHUNK) (this.bytes = new Uint8Array(Math.min(8 * bytes.length, CHUNK))).set(bytes);
    else {
      this.chunkCount++;
      this.flush();
    }
  }

  /** Hands on a copy of what it holds. */
  flush(): void {
    const { length } = this;
    this.lineOffset += length;
    this.length = 0;
    if (length > 0) this.take(this.bytes.slice(0, length));
  }
}
