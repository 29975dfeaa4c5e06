import { open } from "node:fs/promises";
import { pipeline, Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { createGunzip } from "node:zlib";
import type { XmlReaderSettings } from "../core/settings.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { withProgress } from "./progress.js";

async function* rawChunks(file: string): AsyncGenerator<Buffer> {
  const handle = file === "-" ? null : await open(file);
  if (handle === null) yield* withProgress(process.stdin, "<stdin>", 0);
  else yield* withProgress(handle.createReadStream(), file, (await handle.stat()).size);
}

/** The bytes of a file or of standard input, decompressed if they start as gzip does. */
export async function* chunksOf(file: string): AsyncGenerator<Buffer> {
  const raw = rawChunks(file);
  try {
    let head: Buffer = Buffer.alloc(0);
    for (let next; head.length < 2 && !(next = await raw.next()).done;) head = Buffer.concat([head, next.value]);
    const all = (async function* () {
      yield head;
      yield* raw;
    })();
    // An error on the way destroys the last stream, and so reaches whoever reads that.
    yield* head[0] === 0x1f && head[1] === 0x8b ? pipeline(Readable.from(all), createGunzip(), () => undefined) : all;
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
  const reader = new XmlTextReader(chunksOf(file), settingsFor(file, settings));
  try {
    return await use(reader);
  } finally {
    await reader.closeAsync();
  }
}
