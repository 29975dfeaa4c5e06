import { clearProgress } from "./progress.js";

const BATCH = 0x10000;

/** Standard output, in batches, at the pace of whoever reads it. */
class Output {
  private batch = "";
  private isScheduled = false;

  constructor() {
    process.stdout.on("error", (error: NodeJS.ErrnoException) => {
      // A closed pipe means that the reader has what it wanted.
      if (error.code === "EPIPE") process.exit(0);
      process.stderr.write(`xml-node-reader: The output cannot be written: ${error.message}\n`);
      process.exit(2);
    });
  }

  /** Returns a promise when the caller should wait. */
  line(text: string): Promise<void> | undefined {
    this.batch += text + "\n";
    if (this.batch.length >= BATCH) return this.flush();
    // When the input pauses, what has been found so far is shown.
    if (!this.isScheduled) setImmediate(() => void this.flush());
    this.isScheduled = true;
    return undefined;
  }

  flush(): Promise<void> {
    const { batch } = this;
    this.batch = "";
    this.isScheduled = false;
    if (batch === "") return Promise.resolve();
    if (process.stdout.isTTY) clearProgress();
    return new Promise((resolve) => process.stdout.write(batch, () => resolve()));
  }
}

export const output = new Output();
