export type { XmlWriterSettings } from "./settings.js";
export type { NodeWritableLike, WebWritableLike, XmlSink } from "./sinks.js";
export { createWriter, WriteState, XmlWriter } from "./xml-writer.js";
