import { XmlError, XmlNodeType, XmlTextReader } from "xml-node-reader";
import { seeded } from "./random.js";
import { streamed, utf8 } from "./sources.js";

/** Where a reader stands, such as "Element a" or "Text 12". */
export const at = (reader) => `${XmlNodeType[reader.nodeType]} ${reader.name || reader.value}`.trimEnd();

/** Every node from the next one on, as `at` shows it. */
export function rest(reader) {
  const nodes = [];
  while (reader.read()) nodes.push(at(reader));
  return nodes;
}

/** What `action` throws or rejects with. It is an error when it does neither. */
export async function failureOf(action) {
  try {
    await action();
  } catch (error) {
    return error;
  }
  throw new Error("Nothing was thrown.");
}

/**
 * The reader with each member replaced by its async form, so that one test serves both forms by awaiting every call.
 */
export function throughAsync(reader) {
  return new Proxy(reader, {
    get(target, name) {
      const member = target[typeof name === "string" && `${name}Async` in target ? `${name}Async` : name];
      if (typeof member !== "function") return member;
      return name === "readSubtree" ? () => throughAsync(target.readSubtree()) : member.bind(target);
    },
  });
}

const random = seeded(7);

/** Like `backends`, for streams in chunks of several sizes. */
export const streams = [1, 2, 3, 7, "random"].map((size) => ({
  name: `a stream in chunks of ${size}`,
  open: (xml, settings) =>
    throughAsync(new XmlTextReader(streamed(utf8(xml), size === "random" ? () => random.int(1, 20) : size), settings)),
}));

/** What the action gives, or the XmlError that it throws. Any other is thrown on. */
export async function attempt(action) {
  try {
    return await action();
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}
