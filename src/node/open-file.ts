import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { FileChunks } from "./file-chunks.js";
import { fileUrlOf, isFileUrl, type UrlLike } from "./files.js";

/**
 * A text reader over a file of any size, before its first node. Synchronous calls work, in flat memory. `baseURI` is
 * the file's URL unless the settings give another. The file is closed when the reader is closed, fails or reaches the
 * end, and between a loop that is left and the next read. Throws Node's own error when the file cannot be opened.
 */
export function openFile(path: string | UrlLike, settings?: XmlReaderSettings): XmlTextReader {
  const url = fileUrlOf(path);
  const checked = resolveSettings(settings);
  const chunks = new FileChunks(typeof path === "string" && !isFileUrl(path) ? path : url, url);
  try {
    return new XmlTextReader(chunks, {
      ...checked,
      backend: "text",
      baseURI: settings?.baseURI ?? url.href,
    });
  } catch (error) {
    chunks.return();
    throw error;
  }
}
