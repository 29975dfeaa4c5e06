import { createWriteStream, readFileSync } from "node:fs";
import { appendFile } from "node:fs/promises";
import * as fs from "node:fs";
import { once } from "node:events";
import { Writable } from "node:stream";
import compression from "compression";
import express from "express";
import { describe, expect, it, onTestFinished } from "vitest";
import { XmlTextReader } from "xml-node-reader";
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

it("says whether it refuses a call because it is busy or closed", async () => {
  const writer = createWriter(() => turn());
  const copy = writer.writeNodeAsync(new XmlTextReader("<r/>"));
  expect(() => writer.writeComment("c")).toThrow(/already in progress/);
  await copy;
  await writer.closeAsync();
  expect(() => writer.writeComment("c")).toThrow(/is closed/);
});

it("calls a function only once its last promise has settled", async () => {
  const path = scratchFolder().write("a.xml", "");
  const writer = createWriter((bytes) => appendFile(path, bytes), settings);
  writer.writeNode(new XmlTextReader(LONG));
  await writer.closeAsync();
  expect(readFileSync(path, "utf8") === LONG).toBe(true);
});

describe("a file stream", () => {
  it.each([false, true])("has all of the bytes after closeAsync (closeOutput: %s)", async (closeOutput) => {
    const path = scratchFolder().write("a.xml", "");
    const stream = createWriteStream(path);
    const writer = createWriter(stream, { ...settings, closeOutput });
    writer.writeElementString("r", "1");
    await writer.closeAsync();
    expect([readFileSync(path, "utf8"), stream.closed]).toEqual(["<r>1</r>", closeOutput]);
    stream.destroy();
  });

  it("reports an error of its close", async () => {
    const failure = new Error("EIO");
    const close = (descriptor, done) => fs.close(descriptor, () => done(failure));
    const writer = createWriter(
      createWriteStream(scratchFolder().write("a.xml", ""), { fs: { ...fs, close } }),
      settings,
    );
    writer.writeElementString("r", "1");
    expect(await failureOf(() => writer.closeAsync())).toBe(failure);
  });
});

describe.each([
  ["plain", []],
  ["behind compression", [compression({ threshold: 0 })]],
])("an Express response, %s", (_, middleware) => {
  /** Serves one request by `respond`. `outcome` is what that throws, or "done". */
  async function serve(respond) {
    let settle;
    const outcome = new Promise((resolve) => (settle = resolve));
    const handle = (_, response) => respond(response.type("xml")).then(() => settle("done"), settle);
    const server = express()
      .get("/", ...middleware, handle)
      .listen(0, "127.0.0.1");
    onTestFinished(() => (server.closeAllConnections(), void server.close()));
    await once(server, "listening");
    return { outcome, response: await fetch(`http://127.0.0.1:${server.address().port}/`) };
  }

  it.each([
    [LONG, true],
    [LONG, false],
    ["<r />", true],
    ["<r />", false],
  ])("gets the whole document: %#", async (xml, closeOutput) => {
    const { outcome, response } = await serve(async (response) => {
      const writer = createWriter(response, { ...settings, closeOutput });
      await writer.writeNodeAsync(new XmlTextReader(xml));
      await writer.flushAsync();
      await writer.closeAsync();
      if (!closeOutput) response.end();
    });
    expect(response.headers.get("content-encoding") !== null).toBe(middleware.length > 0);
    expect([(await response.text()) === xml, await outcome]).toEqual([true, "done"]);
  });

  it("is complete when the program ends it before disposal", async () => {
    const { outcome, response } = await serve(async (response) => {
      const writer = createWriter(response, { omitXmlDeclaration: true });
      writer.writeNode(new XmlTextReader(LONG));
      writer.close();
      response.end();
      await writer[Symbol.asyncDispose]();
    });
    expect([(await response.text()) === LONG, await outcome]).toEqual([true, "done"]);
  });

  it.each(["dispose", Symbol.asyncDispose])(
    "is disposed of quietly after the client has hung up: %#",
    async (dispose) => {
      const { outcome, response } = await serve(async (response) => {
        const writer = createWriter(response, settings);
        writer.writeElementString("r", "1");
        response.flushHeaders();
        await once(response, "close");
        await writer[dispose]();
      });
      await response.body.cancel();
      expect(await outcome).toBe("done");
    },
  );

  it("stops a copy when the client hangs up", async () => {
    async function* endless() {
      for (yield "<r>"; ;) yield `<i>${Math.random()}</i>`.repeat(100);
    }
    const { outcome, response } = await serve((response) =>
      createWriter(response, settings).writeNodeAsync(new XmlTextReader(endless())),
    );
    await response.body.cancel();
    expect((await outcome).code).toMatch(/PREMATURE_CLOSE|EPIPE|ECONNRESET|DESTROYED/);
  });
});

it("leaves no listener on a shared stream after failures", () => {
  const stream = new Writable({ write: (_, __, done) => done() });
  for (let count = 0; count < 20; count++) expect(() => createWriter(stream).writeEndElement()).toThrow(/No element/);
  expect(stream.eventNames().filter((event) => stream.listenerCount(event) > 0)).toEqual([]);
});

it("takes an object that has callbacks and no events", async () => {
  let text = "";
  const write = (bytes, done) => (setImmediate(() => ((text += Buffer.from(bytes)), done())), false);
  const writer = createWriter({ write, end: (done) => setImmediate(done), on() {}, off() {} }, settings);
  await writer.writeNodeAsync(new XmlTextReader("<r>1</r>"));
  await writer.closeAsync();
  expect(text).toBe("<r>1</r>");
});
