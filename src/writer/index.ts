export type { InputOf, XmlDataInput } from "../objects/input.js";
export { nil } from "../objects/nil.js";
export type { WriteObjectOptions } from "./objects/plan.js";
export type { XmlWriterSettings } from "./settings.js";
export type { NodeWritableLike } from "./sinks/node-stream.js";
export type { WebWritableLike, XmlSink } from "./sinks/sinks.js";
export { writeObject } from "./write-object.js";
export { createWriter, WriteState, XmlWriter } from "./xml-writer.js";
