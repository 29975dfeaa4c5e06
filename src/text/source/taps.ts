import { has, type ReadableStreamLike } from "./source.js";

/** A stream of any kind. */
export interface Tap {
  next(): Promise<{ done?: boolean | undefined; value?: unknown }>;
  /** Ends a stream that has not ended by itself. */
  stop(): unknown;
  letGo?(): void;
}

interface NodeStream extends AsyncIterable<unknown> {
  on(event: "error", listener: (error: Error) => void): void;
  destroy(): void;
}

/** A request that an HTTP server has received. A client's response has no method, and its HTTP/2 stream no `respond`. */
interface ServerRequest extends NodeStream {
  readonly method?: string;
  readonly httpVersion?: string;
  respond?(): void;
  iterator(options: { destroyOnReturn: boolean }): AsyncIterator<unknown>;
  resume(): void;
}

/**
 * How long to wait for a web stream to be cancelled, in milliseconds. A branch of a teed stream, which nothing tells
 * from any other, answers only once the other branch has ended too.
 */
const PATIENCE = 100;

export function webTap(stream: ReadableStreamLike): Tap {
  const reader = stream.getReader();
  const stop = (): Promise<unknown> => {
    let timer: ReturnType<typeof setTimeout>;
    const answers = [reader.cancel(), new Promise((resolve) => (timer = setTimeout(resolve, PATIENCE)))];
    return Promise.race(answers).finally(() => clearTimeout(timer));
  };
  return { next: () => reader.read(), stop, letGo: () => reader.releaseLock() };
}

function iteratorTap(iterable: AsyncIterable<unknown>): Tap {
  const iterator = iterable[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    stop() {
      // A Node stream's iterator acts on `return` only once it has started and is not waiting.
      if (has<NodeStream>(iterable, "destroy")) iterable.destroy();
      return iterator.return?.();
    },
  };
}

/** Destroying a request would take the response's socket with it. So the rest of the body is thrown away instead. */
function requestTap(request: ServerRequest): Tap {
  const iterator = request.iterator({ destroyOnReturn: false });
  return {
    next: () => iterator.next(),
    async stop() {
      await iterator.return?.();
      request.resume();
    },
  };
}

function isServerRequest(stream: AsyncIterable<unknown>): stream is ServerRequest {
  const { method, httpVersion } = stream as Partial<ServerRequest>;
  const isRequest =
    (typeof method === "string" && typeof httpVersion === "string") || has<ServerRequest>(stream, "respond");
  return isRequest && has<ServerRequest>(stream, "iterator");
}

export function asyncIterableTap(stream: AsyncIterable<unknown>): Tap {
  const tap = isServerRequest(stream) ? requestTap(stream) : iteratorTap(stream);
  if (!has<NodeStream>(stream, "on")) return tap;
  // An "error" event that nothing hears ends the process, and the iterator listens only between its first read and its
  // last.
  let failure: Error | null = null;
  stream.on("error", (error) => (failure ??= error));
  return { ...tap, next: () => (failure === null ? tap.next() : Promise.reject(failure)) };
}
