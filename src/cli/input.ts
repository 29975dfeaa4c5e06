import { closeSync, fstatSync, openSync, read, readSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import type { XmlReaderSettings } from "../core/settings.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { isGzip } from "./is-gzip.js";
import { withProgress } from "./progress.js";

const CHUNK = 0x10000;

/** How many chunks of a file are read before timers and signals get their turn. */
const CHUNKS_PER_TURN = 16;

/** Reads a file without a stream, whose modules take longer to load than a small file takes to check. */
async function* fileChunks(descriptor: number, isPlain: boolean): AsyncGenerator<Buffer> {
  for (let count = 1; ; count++) {
    const buffer = Buffer.allocUnsafe(CHUNK);
    const length =
      isPlain && count % CHUNKS_PER_TURN !== 0
        ? readSync(descriptor, buffer)
        : (await promisify(read)(descriptor, buffer, 0, CHUNK, null)).bytesRead;
    if (length === 0) return;
    yield buffer.subarray(0, length);
  }
}

async function* rawChunks(file: string): AsyncGenerator<Buffer> {
  if (file === "-") return void (yield* withProgress(process.stdin, "<stdin>", 0));
  const descriptor = openSync(file, "r");
  try {
    const stats = fstatSync(descriptor);
    yield* withProgress(fileChunks(descriptor, stats.isFile()), file, stats.size);
  } finally {
    closeSync(descriptor);
  }
}

/** The bytes of a file or of standard input, decompressed if they start as gzip does. */
export async function* chunksOf(
  file: string,
  { tolerate = [] }: XmlReaderSettings,
  onGzip?: () => void,
): AsyncGenerator<Buffer> {
  const raw = rawChunks(file);
  try {
    let head: Buffer = Buffer.alloc(0);
    for (let next; head.length < 2 && !(next = await raw.next()).done;) head = Buffer.concat([head, next.value]);
    const all = (async function* () {
      yield head;
      yield* raw;
    })();
    if (isGzip(head)) onGzip?.();
    yield* isGzip(head) ? (await import("./gunzip.js")).gunzipped(all, tolerate.includes("trailingContent")) : all;
  } finally {
    // Standard input may stay open for ever, and would keep the process alive.
    if (file === "-") process.stdin.destroy();
    void raw.return(undefined);
  }
}

export function settingsFor(file: string, settings: XmlReaderSettings): XmlReaderSettings {
  return file === "-" ? settings : { ...settings, baseURI: pathToFileURL(file).href };
}

/** Runs `use` on a text reader over the file, and closes that afterwards. */
export async function scanning<Result>(
  file: string,
  settings: XmlReaderSettings,
  use: (reader: XmlTextReader) => Promise<Result>,
): Promise<Result> {
  const reader = new XmlTextReader(chunksOf(file, settings), settingsFor(file, settings));
  try {
    return await use(reader);
  } finally {
    await reader.closeAsync();
  }
}
