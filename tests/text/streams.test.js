import { once } from "node:events";
import { createReadStream, createWriteStream, readFileSync } from "node:fs";
import { createServer } from "node:http";
import { PassThrough, Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGunzip, gzipSync } from "node:zlib";
import { describe, expect, it, onTestFinished } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocumentAsync,
  readNodeAsync,
  ReadState,
  XmlTextReader,
} from "xml-node-reader";
import { scratchFolder } from "../support/files.js";
import { at, failureOf } from "../support/readers.js";
import { streamed, utf8 } from "../support/sources.js";

const XML = "<r><i>1</i><i>2</i><i>3</i></r>";

async function numbers(reader, into = []) {
  for await (const item of reader.elementsAsync("i")) into.push(item.readElementContentAsInt());
  return into;
}

/** A stream that sends its text and then nothing, for ever. */
function stalling(text) {
  const stream = new PassThrough();
  stream.write(text);
  return stream;
}

describe("sources", () => {
  it.each([
    ["a Node stream", () => Readable.from([XML.slice(0, 9), XML.slice(9)])],
    ["a web stream", () => new Response(XML).body],
    ["a Blob", () => new Blob([XML])],
    ["an async generator", () => streamed(utf8(XML), 4)],
  ])("include %s", async (_, source) => {
    expect(await numbers(createReader(source()))).toEqual([1, 2, 3]);
    expect(String(await loadDocumentAsync(source()))).toBe(XML);
  });

  it("include a gzip file through zlib", async () => {
    const file = scratchFolder().write("a.xml.gz", gzipSync(`<r>${"<i>7</i>".repeat(50_000)}</r>`));
    expect(await numbers(createReader(createReadStream(file).pipe(createGunzip())))).toEqual(Array(50_000).fill(7));
  });

  it("refuse every sync move, even when the input is at hand", async () => {
    const reader = new XmlTextReader(streamed(XML, 999));
    await reader.readAsync();
    for (const call of [
      "read",
      "skip",
      "moveToContent",
      "readOuterXml",
      "readElementContentAsString",
      "elements",
      "binaryChunks",
    ]) {
      expect(() => reader[call]()).toThrow(InvalidOperationError);
    }
    expect([await reader.readAsync(), at(reader)]).toEqual([true, "Element i"]);
  });

  it("are pulled only when needed", async () => {
    const log = [];
    async function* source() {
      for (const chunk of ["<r><i>1</i>", "<i>2", "</i>", "</r>"]) yield (log.push(chunk), chunk);
    }
    const reader = new XmlTextReader(source());
    expect(log).toEqual([]);
    expect(await numbers(reader, log)).toEqual(["<r><i>1</i>", 1, "<i>2", "</i>", 2, "</r>"]);
  });

  it("pass their own error on, after the whole records", async () => {
    const [trouble, seen] = [new Error("disk"), []];
    async function* source() {
      yield "<r><i>1</i><i>2";
      throw trouble;
    }
    expect([await failureOf(() => numbers(new XmlTextReader(source()), seen)), seen]).toEqual([trouble, [1]]);
  });

  it("that end early give an XmlError, after the whole records", async () => {
    const seen = [];
    expect([
      (await failureOf(() => numbers(new XmlTextReader(streamed(XML.slice(0, 23), 5)), seen))).code,
      seen,
    ]).toEqual(["UNEXPECTED_END", [1, 2]]);
  });

  it("do not hold up an error when they stall", async () => {
    const source = stalling("<r>&bad;");
    expect([(await failureOf(() => numbers(new XmlTextReader(source)))).code, source.destroyed]).toEqual([
      "UNDECLARED_ENTITY",
      true,
    ]);
  });
});

describe("release", () => {
  it.each(["close", "closeAsync", "dispose", Symbol.dispose, Symbol.asyncDispose])(
    "comes with %s, before a read or during one",
    async (method) => {
      const unread = stalling("");
      await new XmlTextReader(unread)[method]();

      let isCancelled = false;
      const reader = new XmlTextReader(new ReadableStream({ cancel: () => void (isCancelled = true) }));
      const waiting = failureOf(() => reader.readAsync());
      await reader[method]();
      expect(await waiting).toBeInstanceOf(InvalidOperationError);
      expect([unread.destroyed, isCancelled, reader.readState]).toEqual([true, true, ReadState.Closed]);
    },
  );

  it("comes with an abort, whose reason the waiting read gets", async () => {
    const [source, controller] = [stalling("<r><i>1"), new AbortController()];
    const waiting = failureOf(() => numbers(new XmlTextReader(source, { signal: controller.signal })));
    setImmediate(() => controller.abort(new Error("enough")));
    expect([(await waiting).message, source.destroyed]).toEqual(["enough", true]);
  });

  it("unlocks a web stream, read to its end or not", async () => {
    const [whole, part] = [new Response(XML).body, new Response(XML).body];
    await numbers(new XmlTextReader(whole));
    new XmlTextReader(part).close();
    expect([whole.locked, part.locked]).toEqual([false, false]);
  });

  it("does not wait for a generator that is stuck", async () => {
    async function* stuck() {
      yield await new Promise(() => {});
    }
    const reader = new XmlTextReader(stuck());
    const waiting = failureOf(() => reader.readAsync());
    await reader.closeAsync();
    expect(await waiting).toBeInstanceOf(InvalidOperationError);
  });
});

describe("records", () => {
  it("are refused when too long, unless read as a subtree", async () => {
    const xml = `<r><i>1</i><i>${"0".repeat(100)}2</i></r>`;
    for (const size of [3, 999]) {
      const seen = [];
      const error = await failureOf(() =>
        numbers(new XmlTextReader(streamed(xml, size), { maxRecordLength: 8 }), seen),
      );
      expect([error.setting, seen]).toEqual(["maxRecordLength", [1]]);
    }
    const reader = new XmlTextReader(streamed(xml, 3), { maxRecordLength: 8 });
    await reader.readAsync();
    const subtree = reader.readSubtree();
    await subtree.readAsync();
    expect(await subtree.readOuterXmlAsync()).toBe(xml);
  });

  it("end at their own end tag, whatever looks like one", async () => {
    const tricky = `<i k="/>" l='>'><!-- </i> --><![CDATA[</i>]]]]><?p </i>?><i/><i></i></i>`;
    const records = new XmlTextReader(stalling(`<r>${tricky}`)).elementsAsync("i");
    expect((await records.next()).value.readInnerXml()).toBe("<!-- </i> --><![CDATA[</i>]]]]><?p </i>?><i /><i></i>");
  });

  it("that are malformed say so, not that they are long", async () => {
    const xml = `<r><i><open></i>${"<i>1</i>".repeat(99)}</r>`;
    expect((await failureOf(() => numbers(new XmlTextReader(streamed(xml, 7), { maxRecordLength: 50 })))).code).toBe(
      "MISMATCHED_TAG",
    );
  });

  it("can be lifted out as trees", async () => {
    const reader = new XmlTextReader(streamed(XML, 2));
    await reader.readToFollowingAsync("i");
    expect([String(await readNodeAsync(reader)), at(reader)]).toEqual(["<i>1</i>", "Element i"]);
  });

  it("leave a subtree that was closed without waiting for the parent's next call", async () => {
    const reader = new XmlTextReader(streamed(XML, 2));
    await reader.readToFollowingAsync("i");
    reader.readSubtree().close();
    await reader.readAsync();
    expect(await reader.readElementContentAsIntAsync()).toBe(2);
  });
});

describe("long content", () => {
  const bytes = Buffer.alloc(3_100_000, "attachment");

  it.each(["%s", "<![CDATA[%s]]>"])("is saved in one line from %s", async (wrapping) => {
    const reader = new XmlTextReader(streamed(`<b>${wrapping.replace("%s", bytes.toString("base64"))}</b>`, 50_000), {
      maxValueLength: 1000,
    });
    const file = scratchFolder().write("out.bin", "");
    await reader.moveToContentAsync();
    await pipeline(reader.binaryChunksAsync(), createWriteStream(file));
    expect(readFileSync(file).equals(bytes)).toBe(true);
  });

  it.each([50_000, Infinity])("needs getValueAsync, in chunks of %d alike", async (size) => {
    const reader = new XmlTextReader(streamed(`<t>${"x".repeat(4_000_001)}</t>`, size));
    await reader.readStartElementAsync();
    expect(() => reader.value).toThrow(/getValueAsync/);
    expect([(await reader.getValueAsync()).length, reader.value.length]).toEqual([4_000_001, 4_000_001]);
  });
});

describe("fetch", () => {
  async function fetchFrom(handle) {
    const server = createServer((_, response) => handle(response)).listen(0, "127.0.0.1");
    onTestFinished(() => server.close().closeAllConnections());
    await once(server, "listening");
    return createReader((await fetch(`http://127.0.0.1:${server.address().port}/`)).body);
  }

  it("reads a whole response", async () => {
    expect(await numbers(await fetchFrom((response) => response.end(XML)))).toEqual([1, 2, 3]);
  });

  it("hands over a record while the server stalls, and hangs up on close", async () => {
    let hungUp;
    const reader = await fetchFrom((response) => {
      hungUp = once(response, "close");
      response.write("<r><i>1</i>");
    });
    const records = reader.elementsAsync("i");
    expect((await records.next()).value.readElementContentAsInt()).toBe(1);
    const waiting = failureOf(() => records.next());
    reader.close();
    expect(await waiting).toBeInstanceOf(InvalidOperationError);
    await hungUp;
  });

  it("passes on the error of a dropped connection", async () => {
    let socket;
    const reader = await fetchFrom((response) => {
      ({ socket } = response);
      response.write("<r><i>1</i><i>2");
    });
    const records = reader.elementsAsync("i");
    await records.next();
    socket.destroy();
    expect(await failureOf(() => records.next())).toMatchObject({ name: "TypeError", message: "terminated" });
  });
});
