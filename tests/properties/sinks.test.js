// Wherever a sink fails or stalls, the caller hears of it, the bytes so far are in order, and nothing is left behind.
// Vitest fails the run on any unhandled rejection or "error" event.
import { getEventListeners } from "node:events";
import { Writable } from "node:stream";
import { expect, it } from "vitest";
import { openFile } from "xml-node-reader/node";
import { createWriter } from "xml-node-reader/writer";
import { descriptors, scratchFolder } from "../support/files.js";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

const XML = `<r>${Array.from({ length: 12_000 }, (_, index) => `<i>${index}</i>`).join("")}</r>`;
const CHUNKS = 4;
const turn = () => new Promise(setImmediate);

const nodeStream = (take, end) =>
  new Writable({
    write: (chunk, _, done) => take(chunk).then(() => done(), done),
    destroy: (error, done) => (error ? done(error) : end().then(() => done(), done)),
  });

/** Each makes a sink of an async function that takes a chunk, and one that is called after the last. */
const SINKS = {
  node: nodeStream,
  "node, without callbacks"(take, end) {
    const stream = nodeStream(take, end);
    const { write } = stream;
    return Object.assign(stream, { write: (chunk) => write.call(stream, chunk) });
  },
  web: (take, end) => new WritableStream({ write: take, close: end }),
  function: (take) => take,
};

const CASES = Object.keys(SINKS).flatMap((kind) =>
  ["fail", "stall", "abort"].flatMap((trouble) => Array.from({ length: CHUNKS + 1 }, (_, at) => [kind, trouble, at])),
);

it.each(CASES)("a sink (%s) that meets a %s at call %i", async (kind, trouble, at) => {
  const file = scratchFolder().write("a.xml", XML);
  for (let seed = 0; seed < share(10); seed++) {
    const random = seeded(100 * seed + at);
    const [controller, failure, before] = [new AbortController(), new Error("trouble"), descriptors()];
    const closeOutput = random.chance(0.5);
    let [text, calls, hasMet] = ["", 0, false];
    const call = async (chunk = "") => {
      const isHit = calls++ === at;
      hasMet ||= isHit;
      if (isHit && trouble === "abort") controller.abort(failure);
      for (let turns = random.int(0, 2); turns > 0; turns--) await turn();
      if (isHit && trouble === "fail") throw failure;
      if (isHit && trouble === "stall") await new Promise(() => setImmediate(() => controller.abort(failure)));
      text += Buffer.from(chunk);
    };
    const sink = SINKS[kind](call, call);
    const writer = createWriter(sink, { omitXmlDeclaration: true, closeOutput, signal: controller.signal });
    const isSync = random.chance(0.3);
    const outcome = await (async () => {
      await (isSync ? writer.writeNode(openFile(file)) : writer.writeNodeAsync(openFile(file)));
      await writer.closeAsync();
    })().catch((error) => error);
    await writer[random.chance(0.5) ? "dispose" : Symbol.asyncDispose]();
    for (let turns = 0; turns < 20; turns++) await turn();

    expect([outcome, XML.startsWith(text), hasMet || text === XML], `seed ${seed}`).toEqual([
      hasMet ? failure : undefined,
      true,
      true,
    ]);
    expect(descriptors()).toBeLessThanOrEqual(before);
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    for (const event of sink.on ? ["drain", "finish", "close"] : []) expect(sink.listenerCount(event)).toBe(0);
  }
});
