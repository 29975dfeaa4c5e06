import { createReader, nodesOf, nodesOfAsync, readerFrom, XmlTextReader } from "xml-node-reader";
import { streamed, utf8 } from "./sources.js";

const OUTER = ["schema", "onValidationError", "validation", "validationType", "renameNamespaces", "maxRecordLength"];
const isOuter = ([name]) => OUTER.includes(name) || name.startsWith("ignore");

/** A subclass whose overrides change nothing, so its nodes are taken through its public members. */
class Same extends XmlTextReader {
  read() {
    return super.read();
  }

  readAsync() {
    return super.readAsync();
  }
}

const WRAPPERS = {
  "createReader(reader)": (source, inner, outer) => createReader(new XmlTextReader(source, inner), outer),
  "createReader(subclass)": (source, inner, outer) => createReader(new Same(source, inner), outer),
  readerFrom(source, inner, outer) {
    const reader = new XmlTextReader(source, inner);
    return readerFrom(source[Symbol.asyncIterator] ? nodesOfAsync(reader) : nodesOf(reader), { ...inner, ...outer });
  },
};

/** The reader underneath gets the settings for parsing, and the wrapper those that work on nodes. */
function over(label, sourceOf) {
  return Object.entries(WRAPPERS).map(([name, wrap]) => ({
    name: `${name} over ${label}`,
    open(xml, settings = {}, chunkSize = 3) {
      const entries = Object.entries(settings);
      const [inner, outer] = [entries.filter((entry) => !isOuter(entry)), entries.filter(isOuter)];
      return wrap(sourceOf(xml, chunkSize), Object.fromEntries(inner), Object.fromEntries(outer));
    },
  }));
}

/** Like `backends`, for each way of putting one reader over another. */
export const wrappers = over("text", (xml) => xml);

/** The same over a stream. They need the async forms. */
export const streamWrappers = over("a stream", (xml, size) =>
  streamed(typeof xml === "string" ? utf8(xml) : xml, size),
);
