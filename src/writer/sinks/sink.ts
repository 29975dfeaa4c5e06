/** A sink of any kind. It throws an error, or reports it later to the function that it was opened with. */
export interface Sink {
  write(bytes: Uint8Array): void;
  /** Settles when the sink wants more. */
  ready?(): Promise<unknown> | undefined;
  /** The output is whole. The promise tells when all of it has been taken. */
  finish?(): Promise<unknown> | undefined;
  /** The output will never be whole. */
  abandon?(reason: unknown): void;
}

export type OpenSink = (fail: (error: unknown) => void) => Sink;

/** How Node, the web and Next.js say that a connection or a pipe has closed, or that a request was called off. */
const HANG_UPS =
  /^(?:EPIPE|ECONN(?:RESET|ABORTED)|ERR_STREAM_(?:DESTROYED|PREMATURE_CLOSE)|ERR_HTTP2_(?:INVALID_STREAM|STREAM_ERROR)|AbortError|ResponseAborted)$/;

/** Whether an error only says that nobody wants the output any more. A web stream may be cancelled with no reason. */
export function isHangUp(error: unknown): boolean {
  const { code, name } = Object(error) as { code?: unknown; name?: unknown };
  return error === undefined || HANG_UPS.test(String(code)) || HANG_UPS.test(String(name));
}
