import { STARVED } from "../../core/cursor.js";
import { type AbortSignalLike, checkSignal } from "../../core/settings.js";
import { describe } from "../../core/strings.js";

/** A piece of a document: all strings or all bytes, cut anywhere. */
export type XmlChunk = string | Uint8Array;

/** A document that can be read synchronously. A string is always XML, never a path. */
export type XmlSource = string | Uint8Array | ArrayBuffer | Iterable<XmlChunk>;

/** The part of a web `ReadableStream` that a reader uses. */
export interface ReadableStreamLike {
  getReader(): {
    read(): Promise<{ done: boolean; value?: XmlChunk | undefined }>;
    cancel(): Promise<void>;
    releaseLock(): void;
  };
}

/** The part of a `Blob` or `File` that a reader uses. */
export interface BlobLike {
  stream(): ReadableStreamLike;
}

/** A document that arrives over time, and so needs the `…Async` calls. */
export type XmlStream = AsyncIterable<XmlChunk> | ReadableStreamLike | BlobLike;

/** Any source, as a sequence of chunks. */
export interface Chunks {
  readonly isStream: boolean;
  /** The next chunk, or null at the end. A stream throws `STARVED` until it has waited for one. */
  pull(): XmlChunk | null;
  /** Resolves when `pull` has an answer, which may be an error. */
  wait(): Promise<void>;
  close(): Promise<void> | undefined;
}

/** Whether `value` has a method of this name. */
function has<Shape>(value: unknown, method: keyof Shape): value is Shape {
  return typeof (value as Shape | null | undefined)?.[method] === "function";
}

/** The value as a chunk, if it is one. It may come from another realm, so `instanceof` would not do. */
export function asChunk(value: unknown): XmlChunk | undefined {
  if (typeof value === "string") return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const isBuffer = /^\[object (?:Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value));
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined;
}

function checkChunk(value: unknown): XmlChunk {
  const chunk = asChunk(value);
  if (chunk === undefined) throw new TypeError(`A chunk must be a string or a Uint8Array, not ${describe(value)}.`);
  return chunk;
}

/** One chunk, or those of an iterator. */
class SyncChunks implements Chunks {
  readonly isStream = false;

  constructor(
    private first: XmlChunk | null,
    private rest: Iterator<unknown> | null,
  ) {}

  pull(): XmlChunk | null {
    const { first } = this;
    this.first = null;
    if (this.rest === null) return first;
    const result = this.rest.next();
    if (!result.done) return checkChunk(result.value);
    return (this.rest = null);
  }

  wait(): Promise<void> {
    return Promise.resolve();
  }

  close(): undefined {
    const { rest } = this;
    this.first = this.rest = null;
    rest?.return?.();
  }
}

interface Pulled {
  done?: boolean | undefined;
  value?: unknown;
}

/** A stream of either kind. */
interface Tap {
  next(): Promise<Pulled>;
  /** Ends a stream that has not ended by itself. */
  stop(): unknown;
  letGo?(): void;
}

function webTap(stream: ReadableStreamLike): Tap {
  const reader = stream.getReader();
  return { next: () => reader.read(), stop: () => reader.cancel(), letGo: () => reader.releaseLock() };
}

function iteratorTap(iterable: AsyncIterable<unknown>): Tap {
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    stop() {
      // A Node stream's iterator acts on `return` only once it has started and is not waiting.
      if (has<{ destroy(): void }>(iterable, "destroy")) iterable.destroy();
      return iterator.return?.();
    },
  };
}

/** Asks the stream for one chunk at a time, and only when the reader has starved. */
class StreamChunks implements Chunks {
  readonly isStream = true;
  /** Gives the chunk that has arrived, or throws the stream's error. */
  private arrival: (() => XmlChunk) | null = null;
  private waiting: Promise<void> | null = null;
  private wake = (): void => undefined;
  private isOver = false;
  private closing: Promise<void> | undefined = undefined;
  private readonly onAbort = (): void => void this.close();

  constructor(
    private readonly tap: Tap,
    private readonly signal: AbortSignalLike | undefined,
  ) {
    if (signal?.aborted) this.onAbort();
    else signal?.addEventListener("abort", this.onAbort);
  }

  pull(): XmlChunk | null {
    checkSignal(this.signal);
    const { arrival } = this;
    this.arrival = null;
    if (arrival !== null) return arrival();
    if (this.isOver) return null;
    throw STARVED;
  }

  wait(): Promise<void> {
    if (this.isOver) return Promise.resolve();
    // Not a race with a long-lived "closed" promise: that would keep every chunk alive.
    return (this.waiting ??= new Promise((resolve) => {
      this.wake = resolve;
      void this.receive().then(() => {
        this.waiting = null;
        resolve();
      });
    }));
  }

  private async receive(): Promise<void> {
    try {
      const { done, value } = await this.tap.next();
      if (done) this.isOver = true;
      else this.arrival = () => checkChunk(value);
    } catch (error) {
      this.isOver = true;
      this.arrival = () => {
        throw error;
      };
    }
  }

  close(): Promise<void> | undefined {
    this.signal?.removeEventListener("abort", this.onAbort);
    if (!this.isOver) this.stop();
    this.tap.letGo?.();
    return this.closing;
  }

  private stop(): void {
    this.isOver = true;
    this.wake();
    // A source that fails to stop has nothing more to tell a reader that is done with it.
    const stopped = new Promise((resolve) => resolve(this.tap.stop())).catch(() => undefined);
    // A generator that is waiting answers `return` only after its wait, which may be never.
    if (this.waiting === null) this.closing = stopped.then(() => undefined);
  }
}

export function openChunks(source: unknown, signal: AbortSignalLike | undefined): Chunks {
  const whole = asChunk(source);
  if (whole !== undefined) return new SyncChunks(whole, null);
  if (has<ReadableStreamLike>(source, "getReader")) return new StreamChunks(webTap(source), signal);
  if (has<AsyncIterable<unknown>>(source, Symbol.asyncIterator)) return new StreamChunks(iteratorTap(source), signal);
  if (has<Iterable<unknown>>(source, Symbol.iterator)) return new SyncChunks(null, source[Symbol.iterator]());
  if (has<BlobLike>(source, "stream")) return new StreamChunks(webTap(source.stream()), signal);

  let hint = "";
  if (has<PromiseLike<unknown>>(source, "then")) hint = " Await it first.";
  else if (has<{ json(): unknown }>(source, "json")) hint = " Pass its `body`.";
  throw new TypeError(`The source must be a string, bytes, chunks or a stream, not ${describe(source)}.${hint}`);
}
