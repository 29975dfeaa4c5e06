import { host } from "#host";
import { InvalidOperationError } from "../core/errors.js";
import { keepSpecimen } from "../core/specimens.js";
import { describe } from "../core/strings.js";
import { requireSync, runAsync } from "../reader/walk/steps.js";
import { joinAll } from "../text/decode/decoders.js";
import { Copy, restSource } from "./copy.js";
import { encodingFor } from "./encodings.js";
import { ObjectWriter } from "./objects/object-writer.js";
import { type WriteObjectOptions, WritePlan } from "./objects/plan.js";
import { Serializer } from "./serializer.js";
import { type WriterSettings, writerSettings } from "./settings.js";
import { isHangUp, type OpenSink, type Sink } from "./sinks/sink.js";
import { Phase } from "./tags.js";

/** After this many chunks an async call lets timers and other requests have a turn. */
const CHUNKS_PER_TURN = 16;

const makeSpecimen = (): Job => new Job(null, writerSettings(undefined));

/** The life of one output: its sink, the waits for that, and how it ends. Any error ends it for good. */
export class Job {
  readonly writer: Serializer;
  status: "open" | "busy" | "closed" | "failed" = "open";
  /** Set by `writeEndDocument`. */
  isEnded = false;
  private failure: unknown = undefined;
  /** Whether the caller has yet to hear of the failure. */
  private isUntold = false;
  private readonly sink: Sink;
  /** The UTF-8 of an output that has no sink. Strings would cost the garbage collector more. */
  private readonly kept: Uint8Array[] | null;
  private closing: Promise<unknown> | undefined = undefined;
  /** Ends each wait that is under way. There are several if `closeAsync` is called again. */
  private readonly waits = new Set<() => void>();
  private readonly onAbort = this.abort.bind(this);

  /** `texts` takes the output of a job without a sink that is only wanted as a string. */
  constructor(open: OpenSink | null, settings: WriterSettings, texts?: string[]) {
    const encoding = encodingFor(settings.encoding);
    const kept = (this.kept = open === null ? ([] as Uint8Array[]) : null);
    let count = 0;
    this.writer = new Serializer(settings, encoding, (chunk) => {
      this.throwIfFailed();
      if (texts !== undefined) texts.push(chunk);
      else if (kept !== null) kept.push(host.encodeUtf8(chunk));
      else this.sink.write(encoding.encode(chunk, count++ === 0));
      this.throwIfFailed();
    });
    keepSpecimen(makeSpecimen);
    this.sink = open?.((error) => this.failLater(error)) ?? { write: () => undefined };
    if (settings.signal?.aborted) this.onAbort();
    else settings.signal?.addEventListener("abort", this.onAbort);
  }

  private throwIfFailed(): void {
    if (this.status === "failed") throw this.failure;
  }

  private abort(): void {
    this.failLater(this.writer.settings.signal!.reason);
  }

  private failLater(error: unknown): void {
    if (this.status === "failed") return;
    this.fail(error);
    this.isUntold = true;
  }

  /** Ends the job with this error, and returns the error to be thrown. */
  fail(error: unknown): unknown {
    this.isUntold = false;
    if (this.status === "failed") return error;
    [this.status, this.failure] = ["failed", error];
    this.writer.settings.signal?.removeEventListener("abort", this.onAbort);
    this.sink.abandon?.(error);
    for (const end of this.waits) end();
    return error;
  }

  /** Throws unless the job still takes calls. */
  check(): void {
    if (this.status === "open") return;
    if (this.isUntold) throw this.fail(this.failure);
    const cause = this.failure;
    if (this.status === "failed")
      throw new InvalidOperationError(
        `The writer has failed, so its output is not whole: ${cause instanceof Error ? cause.message : describe(cause)}`,
        { cause },
      );
    throw new InvalidOperationError(
      this.status === "busy" ? "An asynchronous operation is already in progress." : "The writer is closed.",
    );
  }

  /** Makes a call that writes. Whatever it throws ends the job. */
  write<A, B, C>(
    action: (writer: Serializer, a: A, b: B, c: C) => void,
    a?: A,
    b?: B,
    c?: C,
    keepsBase64 = false,
  ): void {
    const { writer } = this;
    if (this.status !== "open") this.check();
    try {
      if (this.isEnded) throw writer.faults.misuse("The document has ended");
      if (writer.heldBytes !== null && !keepsBase64) writer.endBase64();
      action(writer, a as A, b as B, c as C);
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Makes a call that may come after the end of the document. */
  private guarded(action: () => void): void {
    this.check();
    try {
      action();
    } catch (error) {
      throw this.fail(error);
    }
  }

  flush(): void {
    this.guarded(() => this.writer.output.flush());
  }

  /** Waits, unless the job fails first. */
  private async until(promise: Promise<unknown> | undefined): Promise<void> {
    if (promise !== undefined) {
      await new Promise<void>((resolve) => {
        this.waits.add(resolve);
        if (this.status === "failed") resolve();
        promise.then(
          () => resolve(void this.waits.delete(resolve)),
          (error: unknown) => this.failLater(error),
        );
      });
    }
    if (this.status === "failed") throw this.fail(this.failure);
  }

  private async whileBusy(work: () => Promise<void>): Promise<void> {
    this.check();
    this.status = "busy";
    try {
      await work();
    } catch (error) {
      throw this.fail(error);
    }
    if (this.status === "busy") this.status = "open";
  }

  private nextTurnAt = CHUNKS_PER_TURN;

  private async pause(): Promise<void> {
    const { chunkCount } = this.writer.output;
    if (chunkCount >= this.nextTurnAt) {
      this.nextTurnAt = chunkCount + CHUNKS_PER_TURN;
      await host.nextTurn();
    }
    await this.until(this.status === "failed" ? undefined : this.sink.ready?.());
  }

  async flushAsync(): Promise<void> {
    this.flush();
    await this.whileBusy(() => this.pause());
  }

  copy(source: unknown, withDefaults: boolean | undefined): void {
    try {
      this.write((writer) => {
        const copy = new Copy(writer, source, withDefaults, false);
        requireSync(copy.walk);
        copy.run(false);
      });
    } catch (error) {
      restSource(source);
      throw error;
    }
  }

  async copyAsync(source: unknown, withDefaults: boolean | undefined, isMinified = false): Promise<void> {
    const { output } = this.writer;
    let copy!: Copy;
    // After a failure, a step that was waiting for input must not read on.
    const step = () => (this.throwIfFailed(), copy.run(true));
    try {
      this.write((writer) => (copy = new Copy(writer, source, withDefaults, isMinified)));
      await this.whileBusy(async () => {
        for (let isDone = false; !isDone;) {
          const { chunkCount } = output;
          await this.until(runAsync(copy.walk, () => step).then((result) => (isDone = result)));
          if (output.chunkCount > chunkCount) await this.pause();
        }
      });
    } catch (error) {
      restSource(source);
      throw error;
    }
  }

  writeObject(value: unknown, shape: unknown, options: WriteObjectOptions | undefined): void {
    this.write((writer) => {
      const objects = new ObjectWriter(writer, new WritePlan(shape, options), value, false);
      try {
        void objects.run();
      } catch (error) {
        objects.abandon();
        throw error;
      }
    });
  }

  async writeObjectAsync(value: unknown, shape: unknown, options: WriteObjectOptions | undefined): Promise<void> {
    let objects!: ObjectWriter;
    this.write((writer) => (objects = new ObjectWriter(writer, new WritePlan(shape, options), value, true)));
    await this.whileBusy(async () => {
      try {
        for (let result; (result = objects.run()) !== true;)
          await (result === false ? this.pause() : this.until(result));
      } catch (error) {
        objects.abandon();
        throw error;
      }
    });
  }

  private get isWhole(): boolean {
    const { open, top } = this.writer;
    return this.status === "open" && open.length === 0 && !top.lacksRoot;
  }

  close(): void {
    const { writer, sink } = this;
    if (this.status === "closed") return;
    this.guarded(() => {
      if (writer.heldBytes !== null) writer.endBase64();
      if (writer.phase !== Phase.Start || this.kept === null) writer.finish();
      this.closing = sink.finish?.()?.catch((error: unknown) => this.failLater(error));
      this.throwIfFailed();
      this.status = "closed";
      const release = (): void => writer.settings.signal?.removeEventListener("abort", this.onAbort);
      if (this.closing === undefined) release();
      else void this.closing.then(release);
    });
  }

  async closeAsync(): Promise<void> {
    this.close();
    await this.until(this.closing);
  }

  /**
   * Closes the output if it is whole, and otherwise abandons it. Throws a failure that no call has reported yet, unless
   * that only says that the peer has gone.
   */
  dispose(): void {
    try {
      if (this.isUntold) this.check();
      if (this.isWhole) this.close();
    } catch (error) {
      if (!isHangUp(error)) throw error;
    }
    if (this.status !== "closed")
      this.fail(new InvalidOperationError("It was disposed of before its output was finished."));
  }

  async disposeAsync(): Promise<void> {
    this.dispose();
    try {
      if (this.status === "closed") await this.until(this.closing);
    } catch (error) {
      if (!isHangUp(error)) throw error;
    }
  }

  /** The whole output as a string, whose declaration says UTF-8. */
  asString(xml: string): string {
    const { output, hasDeclaration } = this.writer;
    return hasDeclaration && output.encoding.name !== "utf-8" ? xml.replace(output.encoding.name, "utf-8") : xml;
  }

  /** All of an output that has no sink, as UTF-8. */
  collected(call: string): Uint8Array {
    const { kept, writer } = this;
    if (kept === null)
      throw new InvalidOperationError(`This writer's output goes to its sink, so it has none for ${call}.`);
    if (this.status !== "closed") {
      this.flush();
      if (writer.phase !== Phase.Start) writer.checkWhole();
      if (writer.heldBytes !== null) this.write(() => writer.output.flush());
    }
    return joinAll(kept);
  }
}
