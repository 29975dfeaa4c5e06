// Peak memory on huge inputs, each read in a process with a 96 MB heap: npm run bench -- memory
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, rmSync, writeSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Writable } from "node:stream";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import {
  createReader,
  loadDocument,
  many,
  one,
  readMatchesAsync,
  readObjectsAsync,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { rewrite } from "xml-node-reader/edit";
import { openFile } from "xml-node-reader/node";
import { createWriter } from "xml-node-reader/writer";
import { megabytes, printMachine, printTable } from "./report.js";

const RECORD = `<item><id>id-0123456789abcdef</id><name>Harbour lantern é</name><price>19.95</price><note>${"text ".repeat(20)}</note></item>\n`;
const RECORDS_PER_CHUNK = 320;
const BASE64_LINES = `${"AQID".repeat(19)}\n`.repeat(850);

/** About `size` bytes: a start, one chunk again and again, and an end. */
function* repeated(start, text, end, size) {
  const chunk = Buffer.from(text);
  yield Buffer.from(start);
  for (let sent = 0; sent < size; sent += chunk.length) yield chunk;
  yield Buffer.from(end);
}

async function* asStream(chunks) {
  yield* chunks;
}

const records = (size) => repeated("<items>", RECORD.repeat(RECORDS_PER_CHUNK), "</items>", size);

/** Returns a function that reads a record, and keeps the id of one from every chunk. */
function keepingIds(ids = []) {
  let count = 0;
  return (item) => {
    item.read();
    const id = item.readElementContentAsString();
    return count++ % RECORDS_PER_CHUNK === 0 ? ids.push(id) : ids.length;
  };
}

async function decode(start, end, size, wrap = (reader) => reader) {
  const reader = wrap(new XmlTextReader(asStream(repeated(start, BASE64_LINES, end, size))));
  await reader.moveToContentAsync();
  let length = 0;
  for await (const chunk of reader.binaryChunksAsync()) length += chunk.length;
  return `${megabytes(length)} MB decoded`;
}

/** The records a millisecond of a loop for each expression. They take turns, so that the machine's changes hit all alike. */
async function inTurns(expressions, size) {
  const loops = expressions.map((expression) => ({
    matches: readMatchesAsync(new XmlTextReader(asStream(records(size))), expression),
    count: 0,
    ms: 0,
  }));
  for (let isDone = false; !isDone;) {
    for (const loop of loops) {
      const start = performance.now();
      for (let turn = 0; turn < 20_000 && !(isDone = (await loop.matches.next()).done); turn++) loop.count++;
      loop.ms += performance.now() - start;
    }
  }
  return loops.map(({ count, ms }) => count / ms);
}

async function toSlowSink(write) {
  let length = 0;
  const sink = new Writable({ write: (chunk, _, done) => setImmediate(done, void (length += chunk.length)) });
  const writer = createWriter(sink);
  await write(writer);
  await writer.closeAsync();
  return `${megabytes(length)} MB written`;
}

/** In kilobytes, when the work was done by another process. */
let peakOfCommand = null;

/** Runs the command, with this process's flags, on records that come through a pipe. */
async function command(size, ...args) {
  const report = 'data:text/javascript,process.on("exit", () => console.error(process.resourceUsage().maxRSS))';
  const main = join(import.meta.dirname, "../../dist/cli/main.js");
  const child = spawn(process.execPath, [...process.execArgv, "--import", report, main, ...args, "-"]);
  let length = 0;
  child.stdout.on("data", (chunk) => (length += chunk.length));
  const [errors, [status]] = await Promise.all([
    text(child.stderr),
    once(child, "close"),
    pipeline(records(size), child.stdin),
  ]);
  if (status !== 0) throw new Error(errors);
  peakOfCommand = Number(errors);
  return `${length} bytes printed`;
}

const WORK = {
  "The command outline": (size) => command(size, "outline"),
  "The command select --count": (size) => command(size, "select", "//item", "--count"),
  "The command select --csv": (size) =>
    command(size, "select", "//item", "--csv", "--field", "id=id", "--field", "price:decimal=price"),
  async "Records with context"(size) {
    const source = asStream(
      repeated('<items shop="s"><head>h</head>', RECORD.repeat(RECORDS_PER_CHUNK), "</items>", size),
    );
    let count = 0;
    const fields = { id: "string", shop: one("../@shop", "string"), head: one("../head", "string") };
    for await (const { head } of readObjectsAsync(source, "item", fields)) count += head.length;
    return `${count} records`;
  },
  async "Records through elementsAsync"(size) {
    let [kept, read] = [0, keepingIds()];
    for await (const item of new XmlTextReader(asStream(records(size))).elementsAsync("item")) kept = read(item);
    return `${kept} ids kept`;
  },
  async "Records through readObjectsAsync"(size) {
    const ids = [];
    let count = 0;
    for await (const { id } of readObjectsAsync(new XmlTextReader(asStream(records(size))), "item", {
      id: "string",
      name: "string",
      price: "double",
    })) {
      if (count++ % RECORDS_PER_CHUNK === 0) ids.push(id);
    }
    return `${ids.length} ids kept`;
  },
  "Records through openFile"(size) {
    const folder = mkdtempSync(join(tmpdir(), "xml-bench-"));
    try {
      const file = openSync(join(folder, "items.xml"), "w");
      for (const chunk of records(size)) writeSync(file, chunk);
      closeSync(file);
      let [kept, read] = [0, keepingIds()];
      for (const item of openFile(join(folder, "items.xml")).elements("item")) kept = read(item);
      return `${kept} ids kept`;
    } finally {
      rmSync(folder, { recursive: true });
    }
  },
  async "Records by a test of their content"(size) {
    const read = keepingIds();
    let kept = 0;
    for await (const item of readMatchesAsync(new XmlTextReader(asStream(records(size))), "//item[price > 5]"))
      kept = read(item);
    return `${kept} ids kept`;
  },
  async "The same against a path without a test"(size) {
    const speeds = await inTurns(["//item[price > 5]", "//item"], size);
    return `${(speeds[0] / speeds[1]).toFixed(2)} of its speed`;
  },
  "Records copied to a slow sink": (size) =>
    toSlowSink((writer) => writer.writeNodeAsync(new XmlTextReader(asStream(records(size))))),
  async "Records rewritten for a slow consumer"(size) {
    let length = 0;
    const sink = new Writable({ write: (chunk, _, done) => setImmediate(done, void (length += chunk.length)) });
    await pipeline(
      rewrite(asStream(records(size)), "//item", (item) => item.set("price", 0)),
      sink,
    );
    return `${megabytes(length)} MB written`;
  },
  "Rows from an async iterable to a slow sink"(size) {
    async function* rows() {
      for (let id = 0; id < size / 200; id++) yield { id, name: `Harbour lantern ${id}`, price: id / 100 };
    }
    const fields = { rows: many("row", { id: one("@id", "int"), name: "string", price: "double" }) };
    return toSlowSink((writer) => writer.writeObjectAsync({ rows: rows() }, fields, { element: "rows" }));
  },
  "One Base64 element": (size) => decode("<b>", "</b>", size / 2),
  "One Base64 element in CDATA": (size) => decode("<b><![CDATA[", "]]></b>", size / 2),
  "One Base64 element, through createReader(reader)": (size) => decode("<b>", "</b>", size / 2, createReader),
  "One field from each 5 MB document"(size) {
    const fields = Array.from({ length: size / 2e7 }, (_, index) => {
      const xml = `<r k="attribute number ${index}"><id>identifier number ${index}</id><t>${"x".repeat(5e6)}</t></r>`;
      const reader = index % 2 === 0 ? new XmlTextReader(xml) : new XmlNodeReader(loadDocument(xml));
      reader.read();
      return [reader.getAttribute("k"), reader.read(), reader.readElementContentAsString()];
    });
    return `${fields.length} documents`;
  },
};

const [name, size] = process.argv.slice(2);
if (name) {
  const result = await WORK[name](Number(size));
  console.log(`${megabytes((peakOfCommand ?? process.resourceUsage().maxRSS) * 1024)} MB (${result})`);
} else {
  const measure = (work, bytes, ...flags) =>
    String(
      execFileSync(process.execPath, ["--max-old-space-size=96", ...flags, import.meta.filename, work, bytes]),
    ).trim();
  // V8 grows its young generation in a long run, whatever is kept. Starting it at full size takes that out.
  const columns = (work) =>
    [[], ["--min-semi-space-size=16"]].flatMap((flags) =>
      ["2e8", "2e9"].map((bytes) => measure(work, bytes, ...flags)),
    );
  printMachine();
  const header = ["Work", "A tenth", "Full size", "A tenth, young generation fixed", "Full size, fixed"];
  printTable("Peak resident memory. Full size is 2 GB of records, ten million rows, 1 GB of Base64, 100 documents", [
    header,
    ...Object.keys(WORK).map((work) => [work, ...columns(work)]),
  ]);
}
