import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { InvalidOperationError } from "../core/errors.js";
import { literal } from "../core/strings.js";
import { CHUNK_LENGTH } from "../text/decode/text-source.js";
import { REST } from "../text/source/source.js";

export const isSameFile = (one: Stats, other: Stats | undefined): boolean =>
  one.dev === other?.dev && one.ino === other.ino;

/**
 * The chunks of a file, through one buffer. While the reader rests, the file is closed. It is no generator, whose `finally`
 * would not run before it had started.
 */
export class FileChunks implements IterableIterator<Uint8Array> {
  private descriptor: number | null;
  private readonly buffer = new Uint8Array(2 * CHUNK_LENGTH);
  private chunk = this.buffer.subarray(0, 0);
  private position = 0;
  /** The file as it was when it was closed for a rest. */
  private resting: Stats | null = null;
  /** False once the path is known not to lead back to the file, as for a pipe or a file that has been deleted. */
  private mayRest = true;
  /** Whether the file has been reopened, so that each read must give its position. */
  private isReopened = false;

  constructor(
    path: string | URL,
    private readonly url: URL,
  ) {
    this.descriptor = openSync(path, "r");
  }

  next(): IteratorResult<Uint8Array> {
    if (this.resting !== null) this.reopen(this.resting);
    const { buffer, descriptor } = this;
    const length =
      descriptor === null ? 0 : readSync(descriptor, buffer, 0, buffer.length, this.isReopened ? this.position : null);
    this.position += length;
    return length === 0 ? this.return() : { done: false, value: (this.chunk = buffer.subarray(0, length)) };
  }

  return(): IteratorResult<Uint8Array> {
    if (this.descriptor !== null) closeSync(this.descriptor);
    this.descriptor = this.resting = null;
    return { done: true, value: undefined };
  }

  [REST](): void {
    if (this.descriptor === null || !this.mayRest) return;
    const stats = fstatSync(this.descriptor);
    try {
      this.mayRest = stats.isFile() && isSameFile(stats, statSync(this.url));
    } catch {
      this.mayRest = false;
    }
    if (!this.mayRest) return;
    this.return();
    this.resting = stats;
  }

  private reopen(before: Stats): void {
    this.resting = null;
    this.isReopened = true;
    let cause: unknown;
    try {
      this.descriptor = openSync(this.url, "r");
      if (this.isUnchanged(this.descriptor, before)) return;
    } catch (error) {
      cause = error;
      if ((error as NodeJS.ErrnoException).code !== "ENOENT") throw error;
    }
    this.return();
    if (this.position >= before.size) return; // Nothing was left to read.
    throw new InvalidOperationError(
      `The file ${literal(fileURLToPath(this.url))} has been replaced, changed or deleted since a loop over it was left, so the rest of it cannot be read. ` +
        "Finish reading before the file changes, or open it again.",
      { cause },
    );
  }

  /** A file that has only grown, as a log does, counts as unchanged. */
  private isUnchanged(descriptor: number, before: Stats): boolean {
    const { chunk } = this;
    const now = fstatSync(descriptor);
    const isUntouched = now.size === before.size && now.mtimeMs === before.mtimeMs;
    if (!isSameFile(before, now) || !(isUntouched || now.size > before.size)) return false;
    const again = Buffer.alloc(chunk.length);
    readSync(descriptor, again, 0, chunk.length, this.position - chunk.length);
    return again.equals(chunk);
  }

  [Symbol.iterator](): this {
    return this;
  }
}
