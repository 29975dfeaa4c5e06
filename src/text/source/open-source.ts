import { type AbortSignalLike, checkSignal } from "../../core/settings.js";
import { describe } from "../../core/strings.js";
import {
  asChunk,
  type BlobLike,
  checkChunk,
  has,
  type ReadableStreamLike,
  type ResponseLike,
  REST,
  type Source,
  type XmlChunk,
} from "./source.js";
import { StreamSource } from "./stream-source.js";
import { asyncIterableTap, webTap } from "./taps.js";

/** One chunk, or those of an iterator. */
export class SyncSource<Item = XmlChunk> implements Source<Item> {
  readonly isStream = false;
  private first: Item | null;
  private readonly onAbort = this.abort.bind(this);

  constructor(
    public whole: Item | null,
    private others: (Iterator<unknown> & { [REST]?(): void }) | null = null,
    private readonly check?: (value: unknown) => Item,
    private readonly signal?: AbortSignalLike,
  ) {
    this.first = whole;
    if (signal?.aborted) this.close();
    else signal?.addEventListener("abort", this.onAbort);
  }

  pull(): Item | null {
    const { first, signal } = this;
    this.first = null;
    checkSignal(signal);
    if (this.others === null) return first;
    // The listener was removed if the source has rested. Adding it twice does nothing.
    signal?.addEventListener("abort", this.onAbort);
    const result = this.others.next();
    if (!result.done) return this.check!(result.value);
    return (this.others = null);
  }

  private abort(): void {
    try {
      this.close();
    } catch {
      // A generator that aborts the signal itself is running, and is closed by the read that fails next.
    }
  }

  rest(): void {
    if (this.others?.[REST] === undefined) return;
    this.others[REST]();
    // A signal may outlive any number of readers.
    this.signal?.removeEventListener("abort", this.onAbort);
  }

  wait(): Promise<void> {
    return Promise.resolve();
  }

  close(): undefined {
    const { others } = this;
    this.whole = this.first = null;
    this.signal?.removeEventListener("abort", this.onAbort);
    others?.return?.();
    this.others = null;
  }
}

const isResponse = (given: unknown): given is ResponseLike =>
  typeof (given as ResponseLike | null | undefined)?.bodyUsed === "boolean";

function bodyOf({ body, bodyUsed }: ResponseLike): unknown {
  if (bodyUsed)
    throw new TypeError("The body of this response has been read already. Pass a clone() that was made before that.");
  return body ?? (async function* () {})();
}

/** The encoding that the `Content-Type` of a response or a request names. */
export function charsetOf(given: unknown): string | undefined {
  const type = isResponse(given) ? given.headers?.get?.("content-type") : null;
  return type ? /;\s*charset\s*=\s*["']?([^"';,\s]+)/i.exec(type)?.[1] : undefined;
}

/** Whether `openSource` would make a stream of it. */
export function isStream(given: unknown): boolean {
  if (has<ReadableStreamLike>(given, "getReader") || has<AsyncIterable<unknown>>(given, Symbol.asyncIterator))
    return true;
  return !has<Iterable<unknown>>(given, Symbol.iterator) && (has<BlobLike>(given, "stream") || isResponse(given));
}

/** The items of a stream or an iterable, each passed through `check`. Null for anything else. */
export function openItems<Item>(
  given: unknown,
  check: (value: unknown) => Item,
  signal: AbortSignalLike | undefined,
): Source<Item> | null {
  if (has<ReadableStreamLike>(given, "getReader")) return new StreamSource(webTap(given), check, signal);
  if (has<AsyncIterable<unknown>>(given, Symbol.asyncIterator))
    return new StreamSource(asyncIterableTap(given), check, signal);
  return has<Iterable<unknown>>(given, Symbol.iterator)
    ? new SyncSource(null, given[Symbol.iterator](), check, signal)
    : null;
}

/** The one place that tells the kinds of source apart. Throws `TypeError` for anything else. */
export function openSource(given: unknown, signal: AbortSignalLike | undefined): Source {
  const whole = asChunk(given);
  if (whole !== undefined) return new SyncSource(whole);
  const chunks = openItems(given, checkChunk, signal);
  if (chunks !== null) return chunks;
  if (has<BlobLike>(given, "stream")) return openSource(given.stream(), signal);
  if (isResponse(given)) return openSource(bodyOf(given), signal);
  const hint = has<PromiseLike<unknown>>(given, "then") ? " Await it first." : "";
  throw new TypeError(`The source must be a string, bytes, chunks or a stream, not ${describe(given)}.${hint}`);
}
