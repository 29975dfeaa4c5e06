import { fileURLToPath } from "node:url";
import type { XmlWriterSettings } from "../writer/settings.js";
import type { XmlWriter } from "../writer/xml-writer.js";
import { fileUrlOf, type UrlLike } from "./files.js";
import { loadWriting } from "./writing.js";

/** A writer to a file, which appears or is replaced only when `close` succeeds. The path may be a `file:` URL. */
export function createFile(path: string | UrlLike, settings?: XmlWriterSettings): XmlWriter {
  return loadWriting().writerToFile(fileURLToPath(fileUrlOf(path)), settings);
}
