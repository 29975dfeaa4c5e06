import { isSpace } from "../../core/chars.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { createDecoder, type Decoder, joinAll, NO_BYTES } from "../../text/decode/decoders.js";
import type { XmlChunk } from "../../text/source/source.js";
import type { Encoding } from "../../writer/encodings.js";
import { ByteCutter } from "./byte-cutter.js";
import { DocumentEncoder } from "./encodings.js";
import { Habits, SAMPLE_LENGTH } from "./habits.js";
import { lineStartIn } from "./layout.js";
import type { Pieces, Stretch } from "./pieces.js";

/** How much of the source before a node is looked at for the start of its line. */
export const LOOK_BACK = 200;

const hasUtf8Mark = (bytes: Uint8Array): boolean => bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;

/** A part of the source as it has come. */
interface Part {
  readonly start: number;
  readonly text: string;
  /** In UTF-8, if the part begins and ends with a whole character. */
  readonly bytes: Uint8Array | null;
}

/** A shorter part is joined to the next, and a shorter stretch is quicker to encode than to cut from its bytes. */
const SHORT = 4096;

/**
 * The source, for as long as some of it is still to be copied. It stays in parts, since to join them would copy the text,
 * and one wide character would make all of it wide. Where encoding the text again might give other bytes, as in Shift_JIS or
 * after tolerated damage, the output is cut from the source's bytes.
 */
export class SourceCopy {
  /** The offset after the last part. Offsets count the mark. */
  end = 0;
  private parts: Part[] = [];
  /** The index of the part that was last looked at. */
  private index = 0;
  /** The text that has been released, as far as the sample for the file's habits goes. */
  private head = "";
  /** The parts that have come before the encoding was known. */
  private early: XmlChunk[] | null = [];
  private decoder: Decoder | null = null;
  private cutter: ByteCutter | null = null;
  private encoder!: DocumentEncoder;
  private encoding!: Encoding;

  /** The file's habits, as far as the source so far shows them. */
  findHabits(): Habits {
    return new Habits((this.head + this.slice(0, SAMPLE_LENGTH)).slice(0, SAMPLE_LENGTH));
  }

  add(part: XmlChunk): void {
    if (this.early !== null) this.early.push(part.slice());
    else if (typeof part === "string") this.addText(part);
    else {
      const isWhole = this.cutter === null && part[0] < 0x80 && part[part.length - 1] < 0x80;
      this.addText(this.decoder!.decode(part, false), isWhole ? part.slice() : null);
      this.cutter?.add(part);
    }
  }

  private addText(text: string, bytes: Uint8Array | null = null): void {
    const { parts, end } = this;
    const last = parts.at(-1);
    if (last === undefined || last.text.length >= SHORT) parts.push({ start: end, text, bytes });
    else parts[parts.length - 1] = { start: last.start, text: last.text + text, bytes: null };
    this.end += text.length;
  }

  /** Says how to read the parts: `read` is the encoding of bytes, and null for strings. */
  open(read: string | null, encoding: Encoding, { tolerate }: ResolvedSettings): void {
    const early = this.early!;
    this.early = null;
    this.encoder = new DocumentEncoder((this.encoding = encoding));
    if (read === null) return this.addText(early.join(""));
    const bytes = early.length === 1 ? (early[0] as Uint8Array) : joinAll(early as Uint8Array[]);
    // The reader drops a UTF-8 mark that the setting `encoding` overrules.
    const marked = read !== "utf-8" && hasUtf8Mark(bytes) ? 3 : 0;
    const isDamaged = tolerate.includes("invalidBytes") || tolerate.includes("trailingContent");
    if (read !== "utf-8" || isDamaged) (this.cutter = new ByteCutter(read)).add(bytes, marked);
    this.addText((this.decoder = createDecoder(read, true)).decode(bytes.subarray(marked), false));
  }

  /** After the last part. */
  close(): void {
    this.addText(this.decoder?.decode(NO_BYTES, true) ?? "");
  }

  /** The part that holds an offset, or else the nearest. */
  private partAt(offset: number): Part {
    const { parts } = this;
    while (this.index > 0 && offset < parts[this.index].start) this.index--;
    while (this.index + 1 < parts.length && offset >= parts[this.index + 1].start) this.index++;
    return parts[this.index];
  }

  /** The code unit at an offset. NaN outside what is held. */
  private codeAt(offset: number): number {
    const { start, text } = this.partAt(offset);
    return text.charCodeAt(offset - start);
  }

  /** The text between two offsets, as far as it is held. */
  slice(start: number, end: number): string {
    let text = "";
    for (let at = start; at < end && at < this.end;) {
      const part = this.partAt(at);
      text += part.text.slice(Math.max(at - part.start, 0), Math.max(end - part.start, 0));
      at = part.start + part.text.length;
    }
    return text;
  }

  /** Where the white space from an offset on ends. */
  spaceEnd(offset: number): number {
    while (isSpace(this.codeAt(offset))) offset++;
    return offset;
  }

  /** Where the white space before an offset starts, but not before `least`. */
  spaceStart(offset: number, least = 0): number {
    while (offset > least && isSpace(this.codeAt(offset - 1))) offset--;
    return offset;
  }

  /** The line break and indentation that stand right before an offset, or `""`. */
  lineStartAt(offset: number): string {
    return lineStartIn(this.slice(this.spaceStart(offset), offset));
  }

  textOf({ list }: Pieces): string {
    let text = "";
    for (const piece of list) text += typeof piece === "string" ? piece : this.slice(piece.start, piece.end);
    return text;
  }

  /** For a source that is all there: a copy that gives bytes from the start, however often this one has. */
  again(): SourceCopy {
    const encoder = new DocumentEncoder(this.encoding);
    return Object.assign(new SourceCopy(), this, { encoder, cutter: this.cutter?.again() ?? null });
  }

  /** The bytes of the next pieces of the output. Later calls must be for later stretches. */
  bytesOf(pieces: Pieces, isLast: boolean): Uint8Array {
    const { cutter, encoding } = this;
    if (cutter === null) return this.encoded(pieces);
    const stretches = pieces.list
      .filter((piece) => typeof piece !== "string")
      .sort((one, other) => one.start - other.start);
    const taken = new Map<Stretch, Uint8Array>();
    for (const stretch of stretches) {
      if (stretch.start > 0) cutter.take(stretch.start);
      // The last bytes may stand for no character.
      taken.set(stretch, cutter.take(isLast && stretch.end === this.end ? Infinity : stretch.end));
    }
    return joinAll(
      pieces.list.map((piece) => (typeof piece === "string" ? encoding.encode(piece, false) : taken.get(piece)!)),
    );
  }

  /** Encodes the text of the pieces, but for the long stretches whose bytes are at hand. */
  private encoded({ list }: Pieces): Uint8Array {
    const { encoder } = this;
    const encoded: Uint8Array[] = [];
    let text = "";
    for (const piece of list) {
      if (typeof piece === "string") text += piece;
      else
        for (let at = piece.start, end; at < piece.end; at = end) {
          const part = this.partAt(at);
          end = Math.min(piece.end, part.start + part.text.length);
          const [from, to] = [at - part.start, end - part.start];
          if (part.bytes === null || to - from < Math.max(part.text.length / 2, SHORT))
            text += part.text.slice(from, to);
          else {
            const [before, after] = [part.text.slice(0, from), part.text.slice(to)].map(
              (each) => encoder.encode(each).length,
            );
            encoded.push(encoder.encode(text), part.bytes.subarray(before, part.bytes.length - after));
            text = "";
          }
        }
    }
    return encoded.length === 0 ? encoder.encode(text) : joinAll([...encoded, encoder.encode(text)]);
  }

  /** The bytes of text that the source has had before. */
  encodeAgain(text: string): Uint8Array {
    return new DocumentEncoder(this.encoding, false).encode(text);
  }

  /** Forgets the source before an offset, but for the start of its line. */
  release(end: number): void {
    const offset = end - LOOK_BACK;
    if (offset <= 0) return;
    this.cutter?.take(offset);
    this.partAt(offset);
    for (const { start, text } of this.parts.splice(0, this.index)) if (start < SAMPLE_LENGTH) this.head += text;
    this.index = 0;
  }
}
