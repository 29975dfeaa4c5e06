import { host } from "#host";
import type { XmlReaderSettings } from "../core/settings.js";
import { createReader } from "../open/create-reader.js";
import type { XmlReader } from "../reader/xml-reader.js";
import { XmlTextReader } from "../text/xml-text-reader.js";

/** One way to read a document. */
export interface Backend {
  readonly name: string;
  /** A reader before its first node. The DOM backend throws here when the document is malformed. */
  readonly open: (source: string | Uint8Array, settings?: XmlReaderSettings) => XmlReader;
}

function* oneByOne(source: string | Uint8Array): Generator<string | Uint8Array> {
  for (let index = 0; index < source.length; index++) yield source.slice(index, index + 1);
}

function openByteByByte(source: string | Uint8Array, settings?: XmlReaderSettings): XmlReader {
  // A string with half a surrogate pair has no UTF-8 form, so it is fed unit by unit.
  if (typeof source !== "string" || /\p{Cs}/u.test(source)) return new XmlTextReader(oneByOne(source), settings);
  // The declared encoding of a string is ignored, so its bytes must overrule it too.
  return new XmlTextReader(oneByOne(host.encodeUtf8(source)), { ...settings, encoding: "utf-8" });
}

/** The DOM, the text scanner, and the scanner fed one byte at a time. Made for `describe.each`. */
export const backends: readonly Backend[] = [
  { name: "dom", open: (source, settings) => createReader(source, { ...settings, backend: "dom" }) },
  { name: "text", open: (source, settings) => new XmlTextReader(source, settings) },
  { name: "text, byte by byte", open: openByteByByte },
];
