// What runs inside the browser. run.js bundles it and calls `window.runSuite`.
import {
  createReader,
  readMatches,
  selectNodes,
  selectReaders,
  selectValue,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { editDocument, rewrite } from "xml-node-reader/edit";
import { assertSameNodes, backends } from "xml-node-reader/testing";
import { createWriter } from "xml-node-reader/writer";
import { contract } from "../reader/contract.js";
import { decodeAll, sequencesOf } from "../support/encodings.js";
import { streams, throughAsync } from "../support/readers.js";

const tests = [];
const titles = [];
const show = (value) => JSON.stringify(value, (_, part) => (typeof part === "bigint" ? `${part}n` : part));

function describe(title, define) {
  titles.push(title);
  define();
  titles.pop();
}

const it = (title, run) => tests.push({ title: [...titles, title].join(" > "), run });

function expect(actual) {
  const toEqual = (expected) => {
    if (show(actual) !== show(expected)) throw new Error(`${show(actual)} is not ${show(expected)}`);
  };
  return { toEqual, toBe: toEqual };
}

const parse = (text, type = "application/xml") => new DOMParser().parseFromString(text, type);

const readers = [
  ...backends,
  ...streams,
  { name: "DOMParser", open: (xml, settings) => new XmlNodeReader(parse(xml), settings) },
  { name: "a Blob", open: (xml, settings) => throughAsync(new XmlTextReader(new Blob([xml]), settings)) },
];
for (const { name, open } of readers) describe(name, () => contract({ describe, it, expect }, open));

const XML = `<r xmlns:p="urn:p"><i k="1"><p:v>10</p:v></i><!--c--><i k="2"><p:v><![CDATA[20]]></p:v></i></r>`;

it("a DOMParser tree reads as its text does", () =>
  assertSameNodes(new XmlNodeReader(parse(XML)), new XmlTextReader(XML)));

it("an edit changes nothing else, in a whole document and on a stream", async () => {
  const bytesOf = (value) =>
    Uint8Array.from(`<?xml version='1.0' encoding='Shift_JIS'?><a>\xED\x40\r\n<b>${value}</b></a>`, (char) =>
      char.charCodeAt(0),
    );
  const editor = editDocument(bytesOf("1"));
  editor.set("//b", "日");
  const chunks = [];
  for await (const chunk of rewrite(new Response(bytesOf("1")), "//b", (record) => record.set(".", "日")))
    chunks.push(...chunk);
  expect([[...editor.toBytes()], chunks]).toEqual([[...bytesOf("\x93\xFA")], [...bytesOf("\x93\xFA")]]);
});

it("XPath agrees with the browser's own", () => {
  const tree = parse(XML);
  for (const expression of ["//p:v/.. | //comment()", "//i[p:v > 15]/@k", "//text()/ancestor::*[2]", "/r/@*"]) {
    const native = tree.evaluate(expression, tree, () => "urn:p", XPathResult.ORDERED_NODE_SNAPSHOT_TYPE);
    const ours = selectNodes(tree, expression);
    expect([ours.length, ours.every((node, index) => node === native.snapshotItem(index))]).toEqual([
      native.snapshotLength,
      true,
    ]);
  }
});

it("an HTML document reads, and answers XPath", () => {
  const page = parse("<!doctype html><ul><LI class=a>7<li>8<br></ul><svg><g/></svg>", "text/html");
  expect(Array.from(readMatches(new XmlNodeReader(page), "//ul/li"), (item) => item.readString())).toEqual(["7", "8"]);
  expect(selectValue(page, "//li[@class='a']", "int")).toBe(7);
  const [group] = selectReaders(page, "//s:g", { namespaces: { s: "http://www.w3.org/2000/svg" } });
  expect(group.readOuterXml()).toBe('<g xmlns="http://www.w3.org/2000/svg" />');
  expect(selectValue(document, "//title", "string")).toBe("Tests");
});

it("a fetch body streams", async () => {
  let sum = 0;
  for await (const item of createReader((await fetch("/records")).body).elementsAsync("i"))
    sum += item.readElementContentAsInt();
  expect(sum).toBe(700_000);
});

it("a tree is written to a web stream, in any encoding", async () => {
  for (const encoding of ["utf-8", "utf-16", "windows-1251"]) {
    const { readable, writable } = new TransformStream();
    const bytes = new Response(readable).arrayBuffer();
    const writer = createWriter(writable, { encoding, closeOutput: true });
    writer.writeStartElement("all");
    await writer.writeNodeAsync(parse("<r>Ж😀</r>"));
    writer.writeBase64(Uint8Array.of(1, 2));
    writer.writeEndDocument();
    await writer.closeAsync();
    expect(selectValue(createReader(new Uint8Array(await bytes)), ".", "string")).toBe("Ж😀AQI=");
  }
});

it("legacy encodings decode", () => {
  const declaring = (encoding, ...bytes) =>
    Uint8Array.of(
      ...new TextEncoder().encode(`<?xml version="1.0" encoding="${encoding}"?><r>`),
      ...bytes,
      60,
      47,
      114,
      62,
    );
  const sources = [declaring("ISO-8859-1", 0x80), declaring("windows-1252", 0x80), declaring("Shift_JIS", 0x93, 0xfa)];
  expect(sources.map((source) => createReader(source).readElementString())).toEqual(["\x80", "€", "日"]);
});

window.runSuite = async () => {
  const failures = [];
  for (const { title, run } of tests) {
    try {
      await run();
    } catch (error) {
      failures.push(`${title}: ${error.stack}`);
    }
  }
  return { count: tests.length, failures };
};

window.decodeAll = (encoding) => JSON.stringify(decodeAll(encoding, sequencesOf(encoding)));
