import { STARVED } from "../../core/cursor.js";
import { type AbortSignalLike, checkSignal } from "../../core/settings.js";
import { type Arrival, type Source, unwrapArrival } from "./source.js";
import type { Tap } from "./taps.js";

/** Asks the stream for one chunk at a time, and only when the reader has starved. */
export class StreamSource<Item> implements Source<Item> {
  readonly isStream = true;
  readonly whole = null;
  /** The chunk that has arrived, or the stream's error. */
  private arrival: Arrival | null = null;
  private waiting: Promise<void> | null = null;
  private wake: (() => void) | null = null;
  private isOver = false;
  private closing: Promise<void> | undefined = undefined;
  private readonly onAbort: () => unknown = this.close.bind(this);

  constructor(
    private readonly tap: Tap,
    private readonly check: (value: unknown) => Item,
    private readonly signal: AbortSignalLike | undefined,
  ) {
    if (signal?.aborted) this.onAbort();
    else signal?.addEventListener("abort", this.onAbort);
  }

  pull(): Item | null {
    checkSignal(this.signal);
    const { arrival } = this;
    this.arrival = null;
    if (arrival !== null) return this.check(unwrapArrival(arrival));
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
      else this.arrival = { value };
    } catch (error) {
      this.isOver = true;
      this.arrival = { error };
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
    this.wake?.();
    // A failure to stop is ignored, since the reader is done with the source.
    const stopped = new Promise((resolve) => resolve(this.tap.stop())).catch(() => undefined);
    // A generator that is waiting answers `return` only after its wait, which may be never.
    if (this.waiting === null) this.closing = stopped.then(() => undefined);
  }
}
