import { describe } from "../../core/strings.js";
import { NodeStreamSink, type NodeWritableLike } from "./node-stream.js";
import type { OpenSink, Sink } from "./sink.js";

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

/** Where a writer's bytes go. A function may keep them. If it returns a promise, its next call waits for that. */
export type XmlSink = NodeWritableLike | WebWritableLike | ((bytes: Uint8Array) => unknown);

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

/** While a promise from the function is unsettled, further chunks wait their turn. */
function functionSink(take: (bytes: Uint8Array) => unknown, fail: (error: unknown) => void): Sink {
  const waiting: Uint8Array[] = [];
  let busy: Promise<void> | undefined;
  const takeTurns = async (first: unknown): Promise<void> => {
    await first;
    while (waiting.length > 0) await take(waiting.shift()!);
    busy = undefined;
  };
  return {
    write(bytes) {
      if (busy !== undefined) return void waiting.push(bytes);
      const result = take(bytes) as Partial<PromiseLike<unknown>> | null | undefined;
      if (typeof result?.then === "function") busy = takeTurns(result).catch(fail);
    },
    ready: () => busy,
    finish: () => busy,
    abandon: () => void (waiting.length = 0),
  };
}

/** @internal */
export function sinkFor(sink: XmlSink, closes: boolean): OpenSink {
  if (typeof sink === "function") return (fail) => functionSink(sink, fail);
  if (typeof sink === "object" && "getWriter" in sink) return (fail) => webSink(sink, closes, fail);
  if (typeof sink === "object" && "write" in sink && "on" in sink)
    return (fail) => new NodeStreamSink(sink, closes, fail);
  const advice =
    typeof sink === "string" ? "For a file, use createFile." : "Settings come second: createWriter(null, settings).";
  throw new TypeError(`The sink must be a writable stream, a function or null, not ${describe(sink)}. ${advice}`);
}
