// However a loop ends, it leaves no file open and no stream waiting.
import { appendFileSync, existsSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { getEventListeners } from "node:events";
import { Readable } from "node:stream";
import { setImmediate as turn } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import {
  readMatches,
  readNode,
  readObject,
  readObjectAsync,
  readObjects,
  readObjectsAsync,
  XmlTextReader,
} from "xml-node-reader";
import { openFile } from "xml-node-reader/node";
import { scratchFolder } from "../support/files.js";
import { collectGarbage } from "../support/garbage.js";
import { failureOf } from "../support/readers.js";

const COUNT = 30_000;
const items = (value) => Array.from({ length: COUNT }, (_, index) => `<item>${value(index)}</item>`).join("");
const LARGE = `<r>${items((index) => index)}</r>`;
const ALL = Array.from({ length: COUNT }, (_, index) => index);

const firstOf = ([first]) => first;

describe.runIf(existsSync("/dev/fd"))("leaves no file open after", () => {
  it.each(
    Object.entries({
      "a break": (path) => firstOf(readObjects(openFile(path), "item")),
      "a break from elements": (path) => firstOf(openFile(path).elements("item")),
      "a break from readMatches": (path) => firstOf(readMatches(openFile(path), "//item")),
      "a break from binaryChunks"(path, reader = openFile(path)) {
        reader.readToFollowing("item");
        for (let count = 0; count < 10; count++) reader.skip();
        firstOf(reader.binaryChunks("hexBinary"));
      },
      async "a break from an async loop"(path) {
        for await (const item of readObjectsAsync(openFile(path), "item")) return item;
      },
      "a record that does not convert": (path) => failureOf(() => [...readObjects(openFile(path), "item", "boolean")]),
      "the same in an async loop": (path) => failureOf(() => readObjectsAsync(openFile(path), "item", "date").next()),
      "an object that does not convert": (path, reader = openFile(path)) =>
        reader.readToFollowing("item") && failureOf(() => readObject(reader, "date")),
      "a wrong shape": (path) => failureOf(() => readObjects(openFile(path), "item", "number")),
      "an abort"(path, controller = new AbortController()) {
        readObjects(openFile(path, { signal: controller.signal }), "item").next();
        controller.abort();
      },
      "an abort before the start": (path) => openFile(path, { signal: AbortSignal.abort() }),
    }),
  )("%s", async (_, use) => {
    const path = scratchFolder().write("large.xml", LARGE);
    const before = readdirSync("/dev/fd").length;
    for (let count = 0; count < 20; count++) await use(path);
    expect(readdirSync("/dev/fd").length).toBeLessThanOrEqual(before);
  });
});

describe("a reader that was kept after a break", () => {
  function rested(text = LARGE, settings) {
    const folder = scratchFolder();
    const path = folder.write("large.xml", text);
    const reader = openFile(path, settings);
    firstOf(readObjects(reader, "item"));
    return { folder, path, reader, others: () => [...readObjects(reader, "item", "int")] };
  }

  it("goes on, however often it has rested", () => {
    const { reader } = rested();
    expect(ALL.slice(1).map(() => firstOf(readObjects(reader, "item", "int")))).toEqual(ALL.slice(1));
  });

  it("goes on in a file that has grown", () => {
    const { path, others } = rested(LARGE.slice(0, -4));
    appendFileSync(path, "<item>-1</item></r>");
    expect(others()).toEqual([...ALL.slice(1), -1]);
  });

  it.each(
    Object.entries({
      deleted: ({ path }) => rmSync(path),
      "replaced by a rename": ({ path, folder }) => renameSync(folder.write("new.xml", LARGE), path),
      "written again": ({ path }) => writeFileSync(path, `<r>${items((index) => index + 1)}</r>`),
    }),
  )("says so when the file has been %s", (_, change) => {
    const file = rested();
    change(file);
    expect(file.others).toThrow(/has been replaced, changed or deleted/);
  });

  it("keeps a file that was deleted while it was open", () => {
    const path = scratchFolder().write("large.xml", LARGE);
    const reader = openFile(path);
    rmSync(path);
    firstOf(readObjects(reader, "item"));
    expect([...readObjects(reader, "item", "int")]).toEqual(ALL.slice(1));
  });

  it("leaves no listener on its signal, and still hears it", () => {
    const controller = new AbortController();
    const { others } = rested(LARGE, { signal: controller.signal });
    expect(getEventListeners(controller.signal, "abort")).toEqual([]);
    controller.abort(new Error("Enough"));
    expect(others).toThrow("Enough");
  });
});

describe("a loop over a stream that a bad record has stopped", () => {
  const open = () => Readable.from(["<r><i>x</i>", "<i>2</i>", "</r>"]);
  async function collect() {
    for (let count = 0; count < 5; count++) await turn(collectGarbage());
  }

  it("releases the stream once nobody can go on with it", async () => {
    const stream = open();
    const error = await failureOf(() => readObjectsAsync(stream, "i", "int").next());
    await collect();
    expect([stream.destroyed, error.code]).toEqual([true, "INVALID_VALUE"]);
  });

  it("keeps it until then, and releases it at once on return", async () => {
    const stream = open();
    const records = readObjectsAsync(stream, "i", "int");
    await failureOf(() => records.next());
    await collect();
    expect([stream.destroyed, (await records.next()).value]).toEqual([false, 2]);
    await records.return();
    expect(stream.destroyed).toBe(true);
  });
});

it("lets go of the input around a node that readNode has lifted out", () => {
  const padding = `<pad>${"x".repeat(40_000)}</pad>`;
  function* chunks() {
    yield "<r>";
    for (let count = 0; count < 500; count++)
      yield `${padding}<i k="a value of some length">a text of some length<!--and a long comment--></i>${count}`;
    yield "</r>";
  }
  const lift = () => Array.from(new XmlTextReader(chunks()).elements("i"), readNode);
  lift();
  collectGarbage();
  const before = process.memoryUsage().heapUsed;
  const nodes = lift();
  collectGarbage();
  expect(process.memoryUsage().heapUsed - before).toBeLessThan(5e6);
  expect(nodes).toHaveLength(500);
});

describe("a long async read lets timers run", () => {
  const LONG = `<r>${"<i>1</i>".repeat(500_000)}</r>`;
  async function* endless() {
    for (yield "<r>"; ;) yield "<!---->";
  }

  it.each(Object.entries({ "a Blob": () => new Blob([LONG]), "a ready generator": endless, "a string": () => LONG }))(
    "over %s",
    async (_, open) => {
      const controller = new AbortController();
      setTimeout(() => controller.abort(new Error("Too late")));
      await expect(readObjectAsync(open(), null, { settings: { signal: controller.signal } })).rejects.toThrow(
        "Too late",
      );
    },
  );
});
