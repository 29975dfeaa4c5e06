import { isChar, isHighSurrogate } from "../core/chars.js";
import type { XmlLocation } from "../core/errors.js";
import { reference, type Speller } from "../reader/markup/escapes.js";
import type { Encoding } from "./encodings.js";
import { CHUNK, QuickEscapes, TEXT_ESCAPES, VALUE_ESCAPES } from "./markup.js";

/** Where no reference can stand, only what XML forbids needs a look. */
const MARKUP_ESCAPES = new QuickEscapes("");

/** For an encoding that lacks characters, all beyond ASCII need a look. */
const BEYOND_ASCII = [TEXT_ESCAPES, VALUE_ESCAPES, MARKUP_ESCAPES].map(
  ({ special }) => new QuickEscapes(`${special}\\x80-\\uFFFF`),
);

/** What the output does with a character that it cannot write. */
export interface Refusals {
  /** Whether `forbidden` throws. */
  readonly isStrict: boolean;
  /** Gives the text to write in place of one that XML forbids, or throws. */
  forbidden(code: number): string;
  lacking(codePoint: number): Error;
}

/**
 * Gathers the output, and hands it on in chunks of whole characters. It knows its line and position. Joining strings and
 * encoding them natively is twice as fast as a loop over the characters.
 */
export class Output {
  /** How many full chunks have been handed on. */
  chunkCount = 0;
  readonly inText: QuickEscapes;
  readonly inValue: QuickEscapes;
  readonly inMarkup: QuickEscapes;
  /**
   * The next chunk is `counted + text`. The lines of `counted` have been counted. `text` may grow to the length `room`.
   */
  private counted = "";
  private text = "";
  private room = CHUNK;
  /** The place after `counted`. */
  private lineNumber = 1;
  private linePosition = 1;
  private readonly spellInText: Speller = this.spell.bind(this, true);
  private readonly spellInMarkup: Speller = this.spell.bind(this, false);

  constructor(
    readonly encoding: Encoding,
    private readonly refusals: Refusals,
    private readonly take: (chunk: string) => void,
  ) {
    [this.inText, this.inValue, this.inMarkup] =
      encoding.bytes === null ? [TEXT_ESCAPES, VALUE_ESCAPES, MARKUP_ESCAPES] : BEYOND_ASCII;
  }

  get location(): XmlLocation {
    this.countLines();
    return { lineNumber: this.lineNumber, linePosition: this.linePosition };
  }

  get isEmpty(): boolean {
    return this.text === "" && this.lineNumber === 1 && this.linePosition === 1;
  }

  /** Adds text that needs no look. */
  add(text: string): void {
    if ((this.text += text).length < this.room) return;
    this.chunkCount++;
    this.flush();
  }

  /** Adds a piece of a tag. Its name is valid, but the encoding may lack its letters. */
  name(text: string): void {
    if (this.encoding.bytes === null) this.add(text);
    else this.markup(text);
  }

  /** Adds text in which no reference can stand. */
  markup(text: string): void {
    this.escaped(text, this.inMarkup);
  }

  escaped(text: string, escapes: QuickEscapes, first = escapes.find(text)): void {
    if (text.length > CHUNK) this.addLong(text, escapes);
    else if (first < 0) this.add(text);
    else this.add(escapes.apply(text, escapes === this.inMarkup ? this.spellInMarkup : this.spellInText, first));
  }

  private addLong(text: string, escapes: QuickEscapes): void {
    for (let start = 0, end; start < text.length; start = end) {
      end = start + CHUNK - Number(isHighSurrogate(text.charCodeAt(start + CHUNK - 1)));
      this.escaped(text.slice(start, end), escapes);
    }
  }

  private spell(mayRefer: boolean, char: string, before: string): string {
    const code = char.codePointAt(0)!;
    if (isChar(code) && code >= 0x80 && this.has(code)) return char;
    if (isChar(code) && mayRefer) return reference(char);
    // An error says where the character would have stood.
    if (isChar(code) || this.refusals.isStrict) this.text += before;
    if (isChar(code)) throw this.refusals.lacking(code);
    const other = this.refusals.forbidden(code);
    return other && this.spell(mayRefer, other, before);
  }

  has(codePoint: number): boolean {
    const { bytes } = this.encoding;
    return bytes === null || codePoint < 0x80 || bytes.has(codePoint);
  }

  private countLines(): void {
    const { text } = this;
    let lineStart = 1 - this.linePosition;
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", (lineStart = at + 1))) this.lineNumber++;
    this.linePosition = text.length - lineStart + 1;
    this.counted += text;
    this.room -= text.length;
    this.text = "";
  }

  /** Hands on the text that has been gathered. */
  flush(): void {
    this.countLines();
    const { counted } = this;
    this.counted = "";
    this.room = CHUNK;
    if (counted !== "") this.take(counted);
  }
}
