import { Code, isHighSurrogate } from "../../core/chars.js";
import { documentTooLong, type Fault } from "../fault.js";
import { SyncSource } from "../source/open-source.js";
import { Pace } from "../source/pace.js";
import type { Source, XmlChunk } from "../source/source.js";
import { NO_BYTES } from "./decoders.js";
import { type DecodingSettings, DetectingDecoder } from "./encoding.js";

/** Chunks are cut to this length, so that the scanner's window stays in the processor's cache. */
export const CHUNK_LENGTH = 0x8000;

const NEAR_END = 1024;

/** Chunks that were read ahead are joined up to this length, so that tiny chunks do not fill the queue. */
const SHORT_CHUNK = 1024;

/**
 * Where to cut a long chunk, at or shortly before `end`. A part that ends with a tag need not be joined to the next.
 */
function cutAfterTag(chunk: XmlChunk, end: number): number {
  if (end >= chunk.length) return chunk.length;
  for (let at = end; at > end - NEAR_END; at--)
    if ((typeof chunk === "string" ? chunk.charCodeAt(at - 1) : chunk[at - 1]) === Code.Greater) return at;
  return end;
}

/** A source's chunks as text: decoded, without the mark, and never cut inside a character or a CR LF. */
export class TextSource {
  /** Why the text ends before the input does. It is reported when the scanner gets there. */
  fault: Fault | null = null;
  /** Chunks that `readAhead` has read and `take` has not yet given out. */
  readonly ahead: string[] = [];
  /** The first chunk, while the chunks are that string unchanged. */
  private verbatim: string | null = null;
  private chunk: XmlChunk = "";
  private offset = 0;
  private decoder: DetectingDecoder | null = null;
  private hasStarted = false;
  private isOver = false;
  /** How many characters have come so far, and how many of a mark before them. */
  private count = 0;
  markLength = 0;
  /** The last unit of a chunk, if the next may belong with it. */
  private heldBack = "";
  readonly pace = new Pace();
  /** Is shown all of the input, before that is decoded. */
  onPart: ((part: XmlChunk) => void) | null = null;

  constructor(
    readonly source: Source,
    private readonly settings: DecodingSettings,
    /** The encoding by an HTTP header. */
    private readonly charset?: string,
  ) {}

  /** A way to read the same text again, if the source is in memory. It outlives `close`. */
  get rereader(): (() => TextSource) | null {
    const { whole } = this.source;
    return whole === null ? null : () => new TextSource(new SyncSource(whole), this.settings);
  }

  /** The encoding of the bytes, which is settled before the first node. Null for strings. */
  get encoding(): string | null {
    return this.decoder?.encoding ?? null;
  }

  /**
   * True only if all of the input has been given out without a fault. It may stay false until the source is asked once
   * more.
   */
  get isExhausted(): boolean {
    return this.isOver && this.fault === null && this.ahead.length === 0;
  }

  /** The next chunk, never empty, or null at the end. */
  take(): string | null {
    return this.ahead.shift() ?? this.produce();
  }

  /** Reads one more chunk, adds it to `ahead` and returns it. Null at the end. */
  readAhead(): string | null {
    const { ahead } = this;
    const chunk = this.produce();
    if (chunk === null) return null;
    if (ahead.length > 0 && ahead[ahead.length - 1].length < SHORT_CHUNK) {
      ahead[ahead.length - 1] = [ahead[ahead.length - 1], chunk].join("");
    } else ahead.push(chunk);
    return chunk;
  }

  /** `joined`, which is the chunks from `offset` on, as a view of the source if possible. That saves copying it. */
  asView(joined: string, offset: number): string {
    return this.verbatim?.slice(offset, offset + joined.length) ?? joined;
  }

  /** Resolves when it is worth asking again, after starving. */
  wait(): Promise<void> {
    return this.pace.wait(this.source);
  }

  close(): Promise<void> | undefined {
    this.chunk = "";
    this.verbatim = null;
    this.ahead.length = 0;
    return this.source.close();
  }

  private produce(): string | null {
    while (!this.isOver) {
      this.pace.check();
      const chunk = this.holdBack(this.limit(this.dropMark(this.decodeNext())));
      this.pace.count(chunk.length);
      if (chunk !== "") return chunk;
    }
    return null;
  }

  /** The next part of the input as it is, or null at the end. It may be empty. */
  nextPart(): XmlChunk | null {
    if (this.offset >= this.chunk.length) {
      const next = this.source.pull();
      this.chunk = next ?? "";
      this.offset = 0;
      if (next === null || next.length === 0) return next;
      this.verbatim = typeof next === "string" && !this.hasStarted ? next : null;
      if (typeof next === "string" ? this.decoder !== null : this.decoder === null && this.hasStarted) {
        throw new TypeError("The chunks of a source must be all strings or all bytes.");
      }
    }
    const { chunk, offset } = this;
    const end = (this.offset = cutAfterTag(chunk, offset + CHUNK_LENGTH));
    const part = typeof chunk === "string" ? chunk.slice(offset, end) : chunk.subarray(offset, end);
    this.onPart?.(part);
    return part;
  }

  private decodeNext(): string {
    const part = this.nextPart();
    this.isOver = part === null || (this.offset === this.chunk.length && this.source.whole !== null);
    if (part === null) return this.decoder === null ? "" : this.decodeBytes(NO_BYTES);
    return part.length === 0 ? "" : typeof part === "string" ? part : this.decodeBytes(part);
  }

  private decodeBytes(bytes: Uint8Array): string {
    const decoder = (this.decoder ??= new DetectingDecoder(this.settings, this.charset));
    const text = decoder.decode(bytes, this.isOver);
    if (decoder.fault !== null) this.stopWith(decoder.fault);
    return text;
  }

  private dropMark(text: string): string {
    if (this.hasStarted || text === "") return text;
    this.hasStarted = true;
    if (text.charCodeAt(0) !== Code.ByteOrderMark) return text;
    this.verbatim = this.verbatim?.slice(1) ?? null;
    this.markLength = 1;
    return text.slice(1);
  }

  private limit(text: string): string {
    const limit = this.settings.maxCharactersInDocument;
    const room = limit - this.count;
    this.count += text.length;
    if (limit === 0 || text.length <= room) return text;
    this.stopWith(documentTooLong(limit));
    return text.slice(0, room);
  }

  private stopWith(fault: Fault): void {
    this.fault = fault;
    this.isOver = true;
  }

  private holdBack(decoded: string): string {
    const text = this.heldBack + decoded;
    const last = text.charCodeAt(text.length - 1);
    this.heldBack = (isHighSurrogate(last) || last === Code.Return) && !this.isOver ? text.slice(-1) : "";
    return this.heldBack === "" ? text : text.slice(0, -1);
  }
}
