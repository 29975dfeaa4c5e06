import { Code, isHighSurrogate } from "../../core/chars.js";
import { documentTooLong, type Fault } from "../fault.js";
import { NO_BYTES } from "./decoders.js";
import { DetectingDecoder } from "./encoding.js";
import type { Chunks, XmlChunk } from "./source.js";

/** Chunks are cut to this length, so that the scanner's window stays in the processor's cache. */
export const PIECE_LENGTH = 0x4000;

const NEAR_END = 256;

/** Pieces that were read ahead are joined up to this length, so that tiny chunks do not fill the queue. */
const SHORT_PIECE = 1024;

/** Turns chunks into pieces of text: decoded, without the mark, with LF line ends, and never cut inside a character. */
export class Feed {
  /** Why the text ends before the input does. It is reported when the scanner gets there. */
  fault: Fault | null = null;
  /** Pieces that `readAhead` has read and `take` has not yet given out. */
  readonly ahead: string[] = [];
  /** The first chunk, while the pieces are that string unchanged. */
  private verbatim: string | null = null;
  private chunk: XmlChunk = "";
  private offset = 0;
  private decoder: DetectingDecoder | null = null;
  private hasStarted = false;
  private isOver = false;
  /** Characters so far, before line ends are normalised. */
  private count = 0;
  private isAfterReturn = false;
  private highSurrogate = "";

  constructor(
    readonly chunks: Chunks,
    private readonly encoding: string | undefined,
    /** 0 for no limit. */
    private readonly maxCharacters: number,
  ) {}

  /** The next piece, never empty, or null at the end. */
  take(): string | null {
    return this.ahead.shift() ?? this.produce();
  }

  /** The piece after those in `ahead`, which it joins. Null at the end. */
  readAhead(): string | null {
    const { ahead } = this;
    const piece = this.produce();
    if (piece === null) return null;
    if (ahead.length > 0 && ahead[ahead.length - 1].length < SHORT_PIECE) {
      ahead[ahead.length - 1] = [ahead[ahead.length - 1], piece].join("");
    } else ahead.push(piece);
    return piece;
  }

  /** `joined`, which is the pieces from `offset` on, as a view of the source if possible. That saves copying it. */
  asView(joined: string, offset: number): string {
    return this.verbatim?.slice(offset, offset + joined.length) ?? joined;
  }

  close(): Promise<void> | undefined {
    this.chunk = "";
    this.verbatim = null;
    this.ahead.length = 0;
    return this.chunks.close();
  }

  private produce(): string | null {
    while (!this.isOver) {
      const piece = this.normalise(this.limit(this.dropMark(this.decodeNext())));
      if (piece !== "") return piece;
    }
    return null;
  }

  private decodeNext(): string {
    if (this.offset >= this.chunk.length) {
      const next = this.chunks.pull();
      this.chunk = next ?? "";
      this.offset = 0;
      this.isOver = next === null;
      if (next === null) return this.decoder === null ? "" : this.decodeBytes(NO_BYTES);
      if (next.length === 0) return "";
      this.verbatim = typeof next === "string" && !this.hasStarted ? next : null;
      if (typeof next === "string" ? this.decoder !== null : this.decoder === null && this.hasStarted) {
        throw new TypeError("The chunks of a source must be all strings or all bytes.");
      }
    }
    const { chunk, offset } = this;
    if (typeof chunk === "string") return chunk.slice(offset, (this.offset += PIECE_LENGTH));
    // A piece that ends with a tag need not be joined to the next one.
    const bytes = chunk.subarray(offset, offset + PIECE_LENGTH);
    const tagEnd = offset + bytes.length < chunk.length ? bytes.subarray(-NEAR_END).lastIndexOf(Code.Greater) : -1;
    const length = tagEnd < 0 ? bytes.length : bytes.length - NEAR_END + tagEnd + 1;
    this.offset += length;
    return this.decodeBytes(bytes.subarray(0, length));
  }

  private decodeBytes(bytes: Uint8Array): string {
    const decoder = (this.decoder ??= new DetectingDecoder(this.encoding));
    const text = decoder.decode(bytes, this.isOver);
    if (decoder.fault !== null) this.stopWith(decoder.fault);
    return text;
  }

  private dropMark(text: string): string {
    if (this.hasStarted || text === "") return text;
    this.hasStarted = true;
    if (text.charCodeAt(0) !== Code.ByteOrderMark) return text;
    this.verbatim = this.verbatim?.slice(1) ?? null;
    return text.slice(1);
  }

  private limit(text: string): string {
    const room = this.maxCharacters - this.count;
    this.count += text.length;
    if (this.maxCharacters === 0 || text.length <= room) return text;
    this.stopWith(documentTooLong(this.maxCharacters));
    return text.slice(0, room);
  }

  private stopWith(fault: Fault): void {
    this.fault = fault;
    this.isOver = true;
  }

  // 2.11 End-of-Line Handling
  private normalise(decoded: string): string {
    let text = this.highSurrogate + decoded;
    if (text === "") return text;
    const last = text.charCodeAt(text.length - 1);
    this.highSurrogate = isHighSurrogate(last) && !this.isOver ? text.slice(-1) : "";
    if (this.highSurrogate !== "") text = text.slice(0, -1);
    if (this.isAfterReturn && text.charCodeAt(0) === Code.LineFeed) text = text.slice(1);
    this.isAfterReturn = last === Code.Return;
    if (!text.includes("\r")) return text;
    this.verbatim = null;
    return text.replace(/\r\n?/g, "\n");
  }
}
