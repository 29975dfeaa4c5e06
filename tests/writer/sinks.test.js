import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Writable } from "node:stream";
import { describe, expect, it } from "vitest";
import { XmlTextReader } from "xml-node-reader";
import { createFile } from "xml-node-reader/node";
import { createWriter } from "xml-node-reader/writer";
import { scratchFolder } from "../support/files.js";
import { failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";

const LONG = `<r>${"<i>é123456789</i>".repeat(20_000)}<t>${"x".repeat(5_000_000)}</t></r>`;
const settings = { omitXmlDeclaration: true, closeOutput: true };
const turn = () => new Promise(setImmediate);

/** Each makes a sink from an async function that takes a chunk, and tells how many bytes wait in it. */
const SINKS = {
  "a Node stream"(take) {
    const sink = new Writable({ write: (chunk, _, done) => take(chunk).then(() => done(), done) });
    return { sink, waiting: () => sink.writableLength };
  },
  "a web stream"(take) {
    let waiting = 0;
    const size = ({ length }) => ((waiting += length), length);
    return {
      sink: new WritableStream(
        { write: (chunk) => take(chunk).then(() => void (waiting -= chunk.length)) },
        { size, highWaterMark: 1000 },
      ),
      waiting: () => waiting,
    };
  },
  "a function"(take) {
    let waiting = 0;
    return {
      sink: (chunk) => ((waiting += chunk.length), take(chunk).then(() => (waiting -= chunk.length))),
      waiting: () => waiting,
    };
  },
};

describe.each(Object.entries(SINKS))("%s", (_, open) => {
  it("gets all of a copy, no faster than it takes it", async () => {
    const chunks = [];
    let most = 0;
    const { sink, waiting } = open(async (chunk) => {
      chunks.push(chunk);
      await turn();
      most = Math.max(most, waiting());
    });
    const writer = createWriter(sink, settings);
    await writer.writeNodeAsync(new XmlTextReader(streamed(LONG.replaceAll("x".repeat(50), "x"), 30_000)));
    await writer.closeAsync();
    expect([String(Buffer.concat(chunks)) === LONG.replaceAll("x".repeat(50), "x"), most < 200_000]).toEqual([
      true,
      true,
    ]);
  });

  it.each([["<r/>"], [LONG]])("has its error reach the caller: %#", async (xml) => {
    const failure = new Error("full");
    const writer = createWriter(open(() => Promise.reject(failure)).sink, settings);
    expect(await failureOf(() => writer.writeNodeAsync(new XmlTextReader(xml)).then(() => writer.closeAsync()))).toBe(
      failure,
    );
  });

  it("is not waited for after an abort", async () => {
    const controller = new AbortController();
    const writer = createWriter(open(() => new Promise(() => {})).sink, { ...settings, signal: controller.signal });
    setImmediate(() => controller.abort("stop"));
    expect(await failureOf(() => writer.writeNodeAsync(new XmlTextReader(LONG)))).toBe("stop");
  });
});

it.each([false, true])("copies text that comes in pieces (indent: %s)", async (indent) => {
  const xml = `<t>${"x".repeat(5_000_000)}</t>`;
  const writer = createWriter(null, { omitXmlDeclaration: true, indent });
  await writer.writeNodeAsync(new XmlTextReader(streamed(xml, 60_000)));
  expect(writer.toString() === xml).toBe(true);
});

it("ends a stream only with closeOutput, and notices one that was closed", async () => {
  const [kept, ended, gone] = [1, 2, 3].map(() => new Writable({ write: (_, __, done) => done() }));
  const finish = (sink, closeOutput) => {
    const writer = createWriter(sink, { closeOutput });
    writer.writeElementString("r", "");
    return writer.closeAsync();
  };
  await Promise.all([finish(kept, false), finish(ended, true)]);
  expect([kept.writableEnded, kept.listenerCount("error"), ended.writableFinished]).toEqual([false, 0, true]);
  await expect(finish(gone.destroy(), false)).rejects.toThrow(/destroyed|closed/);
});

describe("createFile", () => {
  const descriptors = () => (existsSync("/proc/self/fd") ? readdirSync("/proc/self/fd").length : 0);

  it("replaces the file only when close succeeds", () => {
    const file = scratchFolder().write("a.xml", "old");
    const writer = createFile(file, settings);
    writer.writeElementString("r", "1");
    writer.flush();
    expect(readFileSync(file, "utf8")).toBe("old");
    writer.close();
    expect(readFileSync(file, "utf8")).toBe("<r>1</r>");
  });

  it.each([
    ["an open element", (writer) => expect(() => writer.close()).toThrow(/unfinished/)],
    ["disposal", (writer) => writer.dispose()],
    [
      "a malformed source",
      (writer) => expect(() => writer.writeNode(new XmlTextReader(LONG.slice(0, 200_000)))).toThrow(/ends/),
    ],
    [
      "an abort",
      (writer, controller) => (controller.abort(new Error("stop")), expect(() => writer.close()).toThrow("stop")),
    ],
  ])("leaves no file and no descriptor after %s", (_, end) => {
    const [{ path }, controller, before] = [scratchFolder(), new AbortController(), descriptors()];
    const writer = createFile(join(path, "a.xml"), { signal: controller.signal });
    writer.writeStartElement("r");
    end(writer, controller);
    expect([readdirSync(path), descriptors() <= before]).toEqual([[], true]);
  });

  it.runIf(existsSync("/dev/full"))("reports a full disk", () => {
    const writer = createFile("/dev/full");
    writer.writeElementString("r", "1");
    expect(() => writer.close()).toThrow(/ENOSPC/);
  });
});

it("says whether it refuses a call because it is busy or closed", async () => {
  const writer = createWriter(() => turn());
  const copy = writer.writeNodeAsync(new XmlTextReader("<r/>"));
  expect(() => writer.writeComment("c")).toThrow(/already in progress/);
  await copy;
  await writer.closeAsync();
  expect(() => writer.writeComment("c")).toThrow(/is closed/);
});
