import { closeSync, openSync, readSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { CHUNK_LENGTH } from "../text/decode/text-source.js";
import { XmlTextReader } from "../text/xml-text-reader.js";

/** The part of a `file:` URL that `openFile` uses. */
export interface UrlLike {
  readonly href: string;
}

/** The chunks of an open file, through one buffer. Not a generator, whose `finally` would not run before it started. */
function chunksOf(descriptor: number): IterableIterator<Uint8Array> {
  const buffer = new Uint8Array(2 * CHUNK_LENGTH);
  const finish = (): IteratorResult<Uint8Array> => {
    closeSync(descriptor);
    return { done: true, value: undefined };
  };
  return {
    next() {
      const length = readSync(descriptor, buffer);
      return length === 0 ? finish() : { done: false, value: buffer.subarray(0, length) };
    },
    return: finish,
    [Symbol.iterator]() {
      return this;
    },
  };
}

/**
 * A text reader over a file of any size, before its first node. Synchronous calls work, in flat memory. `baseURI` is
 * the file's URL unless the settings give another. The file is closed when the reader is closed, fails or reaches the
 * end. Throws Node's own error when the file cannot be opened.
 */
export function openFile(path: string | UrlLike, settings?: XmlReaderSettings): XmlTextReader {
  const url = typeof path === "string" ? pathToFileURL(path) : new URL(path.href);
  const checked = resolveSettings(settings);
  const descriptor = openSync(typeof path === "string" ? path : url, "r");
  try {
    return new XmlTextReader(chunksOf(descriptor), {
      ...checked,
      backend: "text",
      baseURI: settings?.baseURI ?? url.href,
    });
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}
