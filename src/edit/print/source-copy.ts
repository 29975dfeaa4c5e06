import type { ResolvedSettings } from "../../core/settings.js";
import { createDecoder, type Decoder, joinAll, joinBytes, NO_BYTES } from "../../text/decode/decoders.js";
import type { XmlChunk } from "../../text/source/source.js";
import type { Encoding } from "../../writer/encodings.js";
import { DocumentEncoder } from "./encodings.js";
import { type Habits, habitsOf, SAMPLE_LENGTH } from "./habits.js";

/** How much of the source before a node is looked at for the start of its line. */
export const LOOK_BACK = 200;

/** A stretch of the source, by its offsets. */
export interface Stretch {
  readonly start: number;
  end: number;
}

/** An edited document, or a part of one: stretches of the source, with new text between them. */
export class Pieces {
  readonly list: (Stretch | string)[] = [];

  copy(start: number, end: number): void {
    const last = this.list[this.list.length - 1] as Stretch | string | undefined;
    if (typeof last === "object" && last.end === start) last.end = end;
    else if (start < end) this.list.push({ start, end });
  }

  add(text: string): void {
    if (text !== "") this.list.push(text);
  }

  append({ list }: Pieces): void {
    for (const piece of list) {
      if (typeof piece === "string") this.add(piece);
      else this.copy(piece.start, piece.end);
    }
  }
}

const hasUtf8Mark = (bytes: Uint8Array): boolean => bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;

/** Cuts a source's bytes at offsets of its text, by decoding them once more. It only goes forwards. */
class ByteCutter {
  private bytes = NO_BYTES;
  private readonly decoder: Decoder;
  /** How many bytes are decoded, and the offset in the text that this has led to. */
  private decoded = 0;
  private offset = 0;
  /** The bytes of a character of markup. */
  private readonly width: number;

  constructor(private readonly encoding: string) {
    this.decoder = createDecoder(encoding, true);
    this.width = encoding.startsWith("utf-32") ? 4 : encoding.startsWith("utf-16") ? 2 : 1;
  }

  add(bytes: Uint8Array, marked = 0): void {
    this.bytes = this.bytes.length === 0 ? bytes.slice() : joinBytes(this.bytes, bytes);
    this.decoded += marked;
  }

  /** Another cutter at the same place, which must be the start. */
  again(): ByteCutter {
    return Object.assign(new ByteCutter(this.encoding), { bytes: this.bytes, decoded: this.decoded });
  }

  /** Gives the bytes up to an offset, and forgets them. */
  take(offset: number): Uint8Array {
    const { bytes } = this;
    const decode = (count: number): void =>
      void (this.offset += this.decoder.decode(bytes.subarray(this.decoded, (this.decoded += count)), false).length);
    // A byte gives at most one unit, but an unfinished character may add some.
    while (this.offset < offset && this.decoded < bytes.length)
      decode(Math.min(Math.max(offset - this.offset - 4, 1), bytes.length - this.decoded));
    // The escape back to ASCII belongs to the text before it.
    if (this.encoding === "iso-2022-jp" && bytes[this.decoded] === 0x1b && bytes[this.decoded + 1] === 0x28) decode(3);
    // A broken character is known only from the markup after it.
    const end = Math.max(this.decoded - Math.max(this.offset - offset, 0) * this.width, 0);
    this.bytes = bytes.subarray(end);
    this.decoded -= end;
    return bytes.subarray(0, end);
  }
}

/**
 * The source, for as long as some of it is still to be copied. Where encoding its text again might give other bytes, as
 * in Shift_JIS or after tolerated damage, it keeps the bytes too.
 */
export class SourceCopy {
  /** The source's text from the offset `start` on, with its mark. */
  text = "";
  start = 0;
  /** The text before that, as far as the sample for the file's habits goes. */
  private head = "";
  /** The parts that have come before the encoding was known. */
  private early: XmlChunk[] | null = [];
  private decoder: Decoder | null = null;
  private cutter: ByteCutter | null = null;
  private encoder!: DocumentEncoder;
  private encoding!: Encoding;

  get end(): number {
    return this.start + this.text.length;
  }

  /** The file's habits, as far as the source so far shows them. */
  findHabits(): Habits {
    return habitsOf((this.head + this.text.slice(0, SAMPLE_LENGTH)).slice(0, SAMPLE_LENGTH));
  }

  add(part: XmlChunk): void {
    if (this.early !== null) this.early.push(part.slice());
    else if (typeof part === "string") this.text += part;
    else {
      this.text += this.decoder!.decode(part, false);
      this.cutter?.add(part);
    }
  }

  /** Says how to read the parts: `read` is the encoding of bytes, and null for strings. */
  open(read: string | null, encoding: Encoding, { tolerate }: ResolvedSettings): void {
    const early = this.early!;
    this.early = null;
    this.encoder = new DocumentEncoder((this.encoding = encoding));
    if (read === null) return void (this.text = early.join(""));
    const bytes = early.length === 1 ? (early[0] as Uint8Array) : joinAll(early as Uint8Array[]);
    // The reader drops a UTF-8 mark that the setting `encoding` overrules.
    const marked = read !== "utf-8" && hasUtf8Mark(bytes) ? 3 : 0;
    const isDamaged = tolerate.includes("invalidBytes") || tolerate.includes("trailingContent");
    if (read !== "utf-8" || isDamaged) (this.cutter = new ByteCutter(read)).add(bytes, marked);
    this.text = (this.decoder = createDecoder(read, true)).decode(bytes.subarray(marked), false);
  }

  /** After the last part. */
  close(): void {
    this.text += this.decoder?.decode(NO_BYTES, true) ?? "";
  }

  slice(start: number, end: number): string {
    return this.text.slice(start - this.start, end - this.start);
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
    if (cutter === null) return this.encoder.encode(this.textOf(pieces));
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

  /** The bytes of text that the source has had before. */
  encodeAgain(text: string): Uint8Array {
    return new DocumentEncoder(this.encoding, false).encode(text);
  }

  /** Forgets the source before an offset, but for the start of its line. */
  release(end: number): void {
    const offset = end - LOOK_BACK;
    if (offset <= this.start) return;
    this.cutter?.take(offset);
    if (this.start < SAMPLE_LENGTH) this.head += this.slice(this.start, offset);
    this.text = this.text.slice(offset - this.start);
    this.start = offset;
  }
}
