import { isDeepStrictEqual } from "node:util";
import { XmlNodeType, XmlTextReader } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { streamed } from "../support/sources.js";
import { streamWrappers, wrappers } from "../support/wrapped.js";
import { compare, describeMismatch } from "./compare.js";
import { replay, STATE } from "./replay.js";

export const WRAPPERS = [...wrappers, ...streamWrappers];

/** Plain nodes do not say which quote an attribute had, nor where it stood, nor where the document ends. */
function withoutSpelling([result, state, reason]) {
  const isPlaced = ![XmlNodeType.Attribute, XmlNodeType.Text, XmlNodeType.None].includes(state[0]);
  const kept = state.filter((_, index) => STATE[index] !== "quoteChar" && (isPlaced || !/^line/.test(STATE[index])));
  return [result, kept, reason?.replace(/ \(line .*?\)/, "")];
}

/**
 * Replays a script on every backend and, through the async forms, on a stream. They must agree with each other to the
 * end of the script, and with .NET's steps up to a documented difference. So must `wrapping`, some of `WRAPPERS`.
 */
export async function checkScript(script, dotnetSteps, wrapping = WRAPPERS) {
  const { xml, settings } = script;
  const first = await replay(backends[0].open(xml, settings), script, false);
  const { agreed, met, mismatch } = compare(script, first, dotnetSteps);
  if (mismatch) return { agreed, met, problem: describeMismatch(mismatch) };

  const others = backends.slice(1).map(({ name, open }) => [name, open(xml, settings), false]);
  others.push(["a stream", new XmlTextReader(streamed(xml, 1 + (xml.length % 7)), settings), true]);
  for (const wrapper of wrapping)
    others.push([wrapper.name, wrapper.open(xml, settings, 1 + (xml.length % 97)), streamWrappers.includes(wrapper)]);
  for (const [name, reader, isAsync] of others) {
    const isOverData = /readerFrom|subclass/.test(name);
    // With no node at all, plain nodes cannot show that they would have lines.
    if (isOverData && xml === "") continue;
    const steps = await replay(reader, script, isAsync);
    const seen = isOverData ? withoutSpelling : (step) => step;
    const index = steps.findIndex((step, at) => !isDeepStrictEqual(seen(step), seen(first[at])));
    if (index < 0) continue;
    const shown = [script, steps[index], first[index]].map((part) => JSON.stringify(part)).join("\n");
    return { agreed, met, problem: `Call ${index} on ${name} differs from the DOM:\n${shown}` };
  }
  return { agreed, met, problem: null };
}
