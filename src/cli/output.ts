import { clearProgress } from "./progress.js";

const BATCH = 0x10000;

function giveUp(error: NodeJS.ErrnoException): void {
  // A closed pipe means that the reader has what it wanted.
  if (error.code === "EPIPE") process.exit(0);
  process.stderr.write(`xml-node-reader: The output cannot be written: ${error.message}\n`);
  process.exit(2);
}

/** Standard output, in batches, at the pace of whoever reads it. */
class Output {
  private batch = "";
  private isScheduled = false;
  /** Settles when all that was flushed has been taken. */
  writing: Promise<void> | undefined = undefined;
  private opened: NodeJS.WriteStream | undefined = undefined;

  /** Standard output. Node takes a while to set it up, so a command that prints nothing leaves it alone. */
  get stream(): NodeJS.WriteStream {
    return (this.opened ??= process.stdout.on("error", giveUp));
  }

  /** Returns a promise when the caller should wait. */
  line(text: string, end = "\n"): Promise<void> | undefined {
    this.batch += text + end;
    if (this.batch.length >= BATCH) return this.flush();
    // When the input pauses, what has been found so far is shown.
    if (!this.isScheduled) setImmediate(() => void this.flush());
    this.isScheduled = true;
    return this.writing;
  }

  flush(): Promise<void> | undefined {
    const { batch } = this;
    this.batch = "";
    this.isScheduled = false;
    if (batch === "") return this.writing;
    if (this.stream.isTTY) clearProgress();
    const writing: Promise<void> = new Promise((resolve) =>
      this.stream.write(batch, () => {
        if (this.writing === writing) this.writing = undefined;
        resolve();
      }),
    );
    return (this.writing = writing);
  }
}

export const output = new Output();
