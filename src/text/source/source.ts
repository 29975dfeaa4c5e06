import {
  type ExternalEntity,
  type ExternalSource,
  type ExternalSourceResolver,
  OVERRIDES,
} from "../../core/external.js";
import { describe } from "../../core/strings.js";
import { resolveUri } from "../../core/uri.js";

/** A part of a document: all strings or all bytes, cut anywhere. */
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

/** The part of a `Response` or `Request` that a reader uses. */
export interface ResponseLike {
  readonly body: ReadableStreamLike | AsyncIterable<XmlChunk> | null;
  readonly bodyUsed: boolean;
  readonly headers?: { get(name: string): string | null } | undefined;
}

/** A document that arrives over time, and so needs the `…Async` calls. */
export type XmlStream = AsyncIterable<XmlChunk> | ReadableStreamLike | BlobLike | ResponseLike;

/** Whatever the caller gave, as a sequence of chunks, or of nodes. */
export interface Source<Item = XmlChunk> {
  readonly isStream: boolean;
  /** The document, if it is one string or one array of bytes and so can be read again. Null once closed. */
  readonly whole: Item | null;
  /** The next item, or null at the end. A stream throws `STARVED` until it has waited for one. */
  pull(): Item | null;
  /** Resolves when `pull` has an answer, which may be an error. */
  wait(): Promise<void>;
  /** Releases what can be reopened later, as `Cursor.rest` describes. */
  rest?(): void;
  close(hasFailed?: boolean): Promise<void> | undefined;
}

/** The key of the method by which an iterator of this package's own is told to rest. */
export const REST = Symbol("rest");

/** Whether `value` has a method of this name. */
export function has<Shape>(value: unknown, method: keyof Shape): value is Shape {
  return typeof (value as Shape | null | undefined)?.[method] === "function";
}

/** The value as a chunk, if it is one. It may come from another realm, so `instanceof` would not do. */
export function asChunk(value: unknown): XmlChunk | undefined {
  if (typeof value === "string") return value;
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const isBuffer = /^\[object (?:Shared)?ArrayBuffer]$/.test(Object.prototype.toString.call(value));
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function checkChunk(value: unknown): XmlChunk {
  const chunk = asChunk(value);
  if (chunk === undefined) throw new TypeError(`A chunk must be a string or a Uint8Array, not ${describe(value)}.`);
  return chunk;
}

/** What the resolver gives for an entity, or null when there is none or it leaves the entity unread. */
export function resolved(resolver: ExternalSourceResolver | undefined, entity: ExternalEntity): ExternalSource | null {
  const answer = resolver?.({ ...entity }) ?? null;
  if (answer === null) return null;
  const { source = answer, baseURI = resolveUri(entity.systemId, entity.baseURI) } = answer as Partial<ExternalSource>;
  const whole = asChunk(source);
  if (whole !== undefined && typeof baseURI === "string")
    return { source: whole, baseURI, ...(OVERRIDES in Object(answer) && { [OVERRIDES]: true }) };
  throw new TypeError(
    `\`resolveExternal\` must return a string, a Uint8Array or null, not ${describe(answer)}. Either of the first two may be given as { source, baseURI }.`,
  );
}

/** How a wait has ended, kept for the synchronous step that follows it. */
export type Arrival = { readonly value: unknown } | { readonly error: unknown };

/** The value that has arrived. If an error has, it is thrown. */
export function unwrapArrival(arrival: Arrival): unknown {
  if ("error" in arrival) throw arrival.error;
  return arrival.value;
}
