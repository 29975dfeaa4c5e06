import type { Sink } from "./sink.js";

/** The part of a Node writable stream that is used. */
export interface NodeWritableLike {
  write(chunk: Uint8Array, callback: (error?: Error | null) => void): boolean;
  end(callback: (error?: Error | null) => void): unknown;
  on(event: string, listener: (error: Error) => void): unknown;
  off(event: string, listener: (error: Error) => void): unknown;
  destroy?(error?: Error): unknown;
}

/** What Node's own streams and responses have besides. */
interface NodeStream extends NodeWritableLike {
  end(callback?: (error?: Error | null) => void): unknown;
  readonly writableLength?: number;
  readonly writableEnded?: boolean;
  readonly destroyed?: boolean;
  readonly errored?: Error | null;
  readonly _writableState?: { readonly emitClose: boolean };
}

/** How often to look whether a stream has emptied, in milliseconds. No event tells that. */
const LOOK_AGAIN = 5;

/** Hears a stream's one "error" event. All writers share it, so that a stream never has more than one. */
function ignoreError(this: NodeStream | undefined): void {
  this?.off("error", ignoreError);
}

const closedEarly = (): Error =>
  Object.assign(new Error("The stream was closed before all of the output was written."), {
    code: "ERR_STREAM_PREMATURE_CLOSE",
  });

/**
 * @internal A Node stream. Its events say how far it has got, as they do for `pipeline`. The callbacks of `write` can
 * only shorten a wait, since middleware such as Express's `compression` drops them.
 */
export class NodeStreamSink implements Sink {
  /** The writes that have not called back. */
  private pending = 0;
  private isFull = false;
  /** Whether the stream has been ended, by anyone, and has taken all that it was given. */
  private isFinished = false;
  private isClosed = false;
  private isReleased = false;
  private hasHeardError = false;
  /** Ends the wait that is under way. */
  private wake: (() => void) | undefined = undefined;
  private readonly listeners = Object.entries({
    drain: () => this.onDrain(),
    finish: () => this.onFinish(),
    close: () => this.onClose(),
    error: (error: Error) => ((this.hasHeardError = true), this.fail(error)),
  });

  constructor(
    private readonly stream: NodeStream,
    private readonly closes: boolean,
    private readonly fail: (error: unknown) => void,
  ) {
    for (const [event, listener] of this.listeners) stream.on(event, listener);
  }

  write(bytes: Uint8Array): void {
    const { stream } = this;
    if (stream.destroyed || this.isClosed) throw stream.errored ?? closedEarly();
    if (stream.writableEnded) throw new Error("The stream was ended before all of the output was written.");
    this.pending++;
    this.isFull = !stream.write(bytes, (error) => this.onWritten(error)) && this.pending > 0;
  }

  private onWritten(error?: Error | null): void {
    if (error) this.expectError();
    if (error) this.fail(this.stream.errored ?? error);
    if (--this.pending === 0) this.onDrain();
  }

  private onDrain(): void {
    this.isFull = false;
    this.wake?.();
  }

  private onFinish(): void {
    this.isFinished = true;
    this.wake?.();
  }

  private onClose(): void {
    this.isClosed = true;
    if (!this.isFinished) this.fail(closedEarly());
    this.wake?.();
  }

  /** An "error" event may be on its way, and would end the process if nothing heard it. */
  private expectError(): void {
    if (this.hasHeardError || this.isClosed) return;
    this.stream.off("error", ignoreError);
    this.stream.on("error", ignoreError);
  }

  private async until(isMet: () => boolean): Promise<void> {
    while (!isMet() && !this.isClosed && !this.isReleased) await new Promise<void>((resolve) => (this.wake = resolve));
  }

  ready(): Promise<void> | undefined {
    return this.isFull ? this.until(() => !this.isFull || this.isFinished) : undefined;
  }

  async finish(): Promise<void> {
    await (this.closes ? this.end() : this.untilTaken());
    this.release();
  }

  private async end(): Promise<void> {
    const { stream } = this;
    if (stream.destroyed && !this.isFinished) throw stream.errored ?? closedEarly();
    // An object that only looks like a stream may have a callback and no events. `compression` takes one for a chunk.
    if (stream.writableEnded === undefined && stream.end.length === 1)
      stream.end((error) => (error ? this.fail(error) : this.onFinish()));
    else stream.end();
    await this.until(() => this.isFinished);
    // A file stream destroys itself now, and may yet fail to sync or to close.
    await this.until(() => !stream.destroyed || !stream._writableState?.emitClose);
  }

  /** Waits until a stream that stays open has called back, or else holds nothing. */
  private async untilTaken(): Promise<void> {
    const { stream } = this;
    // An object that only looks like a stream has no length, and is trusted to call back if it takes a callback.
    const isEmpty = () => (stream.writableLength ?? Number(stream.write.length > 1)) === 0;
    let hasEmptied = false;
    const timer = setInterval(() => {
      // A stream that has stalled must not keep the process alive.
      (timer as { unref?(): void }).unref?.();
      hasEmptied = isEmpty() && !this.isFull;
      this.wake?.();
    }, LOOK_AGAIN);
    await this.until(() => this.pending === 0 || this.isFinished || hasEmptied);
    clearInterval(timer);
  }

  abandon(reason: unknown): void {
    const { stream } = this;
    if (this.closes || stream.errored) this.expectError();
    this.release();
    if (this.closes) stream.destroy?.(reason as Error);
  }

  private release(): void {
    this.isReleased = true;
    for (const [event, listener] of this.listeners) this.stream.off(event, listener);
    this.wake?.();
  }
}
