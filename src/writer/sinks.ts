import { describe } from "../core/strings.js";

/** The part of a Node writable stream that is used. */
export interface NodeWritableLike {
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): boolean;
  end(callback: (error?: Error | null) => void): unknown;
  on(event: string, listener: (error: Error) => void): unknown;
  off(event: string, listener: (error: Error) => void): unknown;
  destroy?(error?: Error): unknown;
}

/** The part of a web `WritableStream` that is used. */
export interface WebWritableLike {
  getWriter(): {
    readonly ready: Promise<unknown>;
    write(chunk: Uint8Array): Promise<unknown>;
    close(): Promise<unknown>;
    abort(reason?: unknown): Promise<unknown>;
    releaseLock(): void;
  };
}

/** Where a writer's bytes go. A function may keep them, and may return a promise, which the async calls wait for. */
export type XmlSink = NodeWritableLike | WebWritableLike | ((bytes: Uint8Array) => unknown);

/** @internal A sink of any kind. It throws an error, or reports it later to the function that it was opened with. */
export interface Sink {
  write(bytes: Uint8Array): void;
  /** Settles when the sink wants more. */
  ready?(): Promise<unknown> | undefined;
  /** The output is whole. The promise tells when all of it has been taken. */
  finish?(): Promise<unknown> | undefined;
  /** The output will never be whole. */
  abandon?(reason: unknown): void;
}

/** @internal */
export type OpenSink = (fail: (error: unknown) => void) => Sink;

function nodeSink(stream: NodeWritableLike, closes: boolean, fail: (error: unknown) => void): Sink {
  let [pending, isFull, isDone] = [0, false, false];
  let wake = (): void => undefined;
  const until = async (isMet: () => boolean): Promise<void> => {
    while (!isMet()) await new Promise<void>((resolve) => (wake = resolve));
  };
  const onClose = (): void =>
    void (isDone || fail(new Error("The stream was closed before all of the output was written.")));
  const onWritten = (error?: Error | null): void => {
    if (error) fail(error);
    // A stream emits "drain" when its last pending write has finished, which is now.
    if (--pending === 0) isFull = false;
    wake();
  };
  const release = (): void => {
    stream.off("close", onClose);
    stream.off("error", fail);
  };
  let hasFailed = false;
  stream.on("error", fail);
  stream.on("close", onClose);
  return {
    write(bytes) {
      pending++;
      isFull = !stream.write(bytes, onWritten) && pending > 0;
    },
    ready: () => (isFull ? until(() => !isFull) : undefined),
    async finish() {
      if (closes) pending++;
      if (closes) stream.end((error) => ((isDone = !error), onWritten(error)));
      await until(() => pending === 0);
      if (!hasFailed) release();
    },
    // The listener for errors stays, since one may be on its way.
    abandon(reason) {
      hasFailed = isDone = true;
      if (closes) stream.destroy?.(reason as Error);
    },
  };
}

function webSink(stream: WebWritableLike, closes: boolean, fail: (error: unknown) => void): Sink {
  const writer = stream.getWriter();
  let last: Promise<unknown> = Promise.resolve();
  return {
    write: (bytes) => void (last = writer.write(bytes).catch(fail)),
    ready: () => writer.ready,
    finish() {
      const closing = closes ? writer.close() : last;
      writer.releaseLock();
      return closing;
    },
    abandon(reason) {
      if (closes) writer.abort(reason).catch(() => undefined);
      writer.releaseLock();
    },
  };
}

function functionSink(take: (bytes: Uint8Array) => unknown, fail: (error: unknown) => void): Sink {
  let all: Promise<unknown> | undefined;
  return {
    write(bytes) {
      const result = take(bytes) as Partial<PromiseLike<unknown>> | null | undefined;
      if (typeof result?.then === "function") all = Promise.all([all, result]).then(() => undefined, fail);
    },
    ready: () => all,
    finish: () => all,
  };
}

/** @internal */
export function sinkFor(sink: XmlSink, closes: boolean): OpenSink {
  if (typeof sink === "function") return (fail) => functionSink(sink, fail);
  if (typeof sink === "object" && "getWriter" in sink) return (fail) => webSink(sink, closes, fail);
  if (typeof sink === "object" && "write" in sink && "on" in sink) return (fail) => nodeSink(sink, closes, fail);
  const advice =
    typeof sink === "string" ? "For a file, use createFile." : "Settings come second: createWriter(null, settings).";
  throw new TypeError(`The sink must be a writable stream, a function or null, not ${describe(sink)}. ${advice}`);
}
