// Where a loop starts, and which names it takes.
import { describe, expect, it } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  readMatches,
  readNode,
  readObject,
  readObjectAsync,
  readObjects,
  readObjectsAsync,
  XmlNodeReader,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { CONSUMERS, LOOPS, texts } from "../support/loops.js";
import { failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";

const XML = "<r><head>AQID</head><item>1</item><item>2</item></r>";

describe.each(backends)("on $name", ({ open }) => {
  function afterHead(xml, consume = readObject, settings = undefined) {
    const reader = open(xml, settings);
    reader.readToFollowing("head");
    consume(reader);
    return reader;
  }

  describe.each(Object.entries(CONSUMERS))("after %s", (_, consume) => {
    it.each(Object.entries(LOOPS))("%s covers the record that the reader is left on", (_, loop) => {
      expect(loop(afterHead(XML, consume))).toEqual(["1", "2"]);
      expect(loop(afterHead(XML.replaceAll("><", ">\n<"), consume, { ignoreWhitespace: true }))).toEqual(["1", "2"]);
    });
  });

  it("covers no more than the parent, and may look at the record's attributes first", () => {
    const reader = afterHead('<r><g><head/><item k="v">1</item></g><item>2</item></r>');
    reader.moveToAttribute("k");
    expect([texts(reader.elements("item")), reader.name]).toEqual([["1"], "g"]);
  });

  it("covers the rest of a fragment", () => {
    const settings = { conformanceLevel: "fragment" };
    for (const loop of Object.values(LOOPS))
      expect(loop(afterHead("<head/><item>1</item>", readObject, settings))).toEqual(["1"]);
    expect(LOOPS.readObjects(afterHead("<head/>", readObject, settings))).toEqual([]);
  });

  it("still covers the content of an element that the caller chose, or that the loop does not name", () => {
    const xml = "<r><head/><item><item>in</item></item><item>out</item></r>";
    for (const choose of [
      (reader) => reader.readToNextSibling("item"),
      (reader) => reader.read(),
      (reader) => (reader.skip(), reader.moveToContent()),
      (reader) => (reader.skip(), reader.isStartElement("item")),
    ])
      expect(texts(afterHead(xml, choose).elements("item"))).toEqual(["in"]);
    expect(texts(afterHead(xml).children())).toEqual(["in"]);
    for (const loop of Object.values(LOOPS))
      expect(loop(afterHead("<r><head/><all><item>1</item></all><item>2</item></r>"))).toEqual(["1"]);
  });

  it("gives no records for a header alone", () => {
    for (const xml of ["<r><head/></r>", "<r><head/>\n</r>"]) expect(LOOPS.readObjects(afterHead(xml))).toEqual([]);
  });

  it.each([XML, `${XML}\n`, `${XML}<!--c-->`])("refuses readObjects once the root of %j is consumed", (xml) => {
    for (const consume of [
      readObject,
      (reader) => [...readObjects(reader, "head")],
      (reader) => (reader.moveToContent(), [...readObjects(reader, "head")]),
      (reader) => (reader.moveToContent(), readNode(reader)),
      (reader) => reader.close(),
    ]) {
      const reader = open(xml);
      consume(reader);
      expect(() => [...readObjects(reader, "item")]).toThrow(InvalidOperationError);
    }
  });

  it("takes readObjects anywhere before the root", () => {
    const reader = open(`<!--c-->${XML}`);
    reader.read();
    expect(LOOPS.readObjects(reader)).toEqual(["1", "2"]);
  });

  const MIXED = '<r xmlns:p="urn:p"><a>1</a><p:a>2</p:a><b>3</b><p:c>4</p:c></r>';
  it.each([
    [["*"], "1234"],
    [["*:a"], "12"],
    [["p:*"], "24"],
    [["b|a"], "13"],
    [["p:c | *:a"], "124"],
    [["*", "urn:p"], "24"],
    [["a|b", "urn:p"], "2"],
  ])("takes the name %j", (name, expected) => {
    for (const loop of ["elements", "children"]) {
      const reader = open(MIXED);
      reader.moveToContent();
      expect(texts(reader[loop](...name)).join("")).toBe(expected);
    }
  });

  it.each(["r/a", "//a", "a[1]", "a|r/b", "a*", "@k"])("points %s to readMatches", (name) => {
    for (const loop of ["elements", "children", "elementsAsync", "childrenAsync"])
      expect(() => open(MIXED)[loop](name)).toThrow(
        expect.objectContaining({ name: "TypeError", message: expect.stringContaining("readMatches") }),
      );
  });

  it("lets readMatches test the record that the reader is left on", () => {
    const reader = afterHead('<r><head/><item>1</item><item k="">2</item></r>');
    expect(texts(readMatches(reader, "item[@k]"))).toEqual(["2"]);
  });
});

it("holds on a stream", async () => {
  const reader = createReader(streamed(XML, 1));
  await reader.readToFollowingAsync("head");
  await readObjectAsync(reader);
  const items = [];
  for await (const item of readObjectsAsync(reader, "item")) items.push(item);
  expect(items).toEqual(["1", "2"]);
  expect(await failureOf(() => readObjectsAsync(reader, "item").next())).toBeInstanceOf(InvalidOperationError);
});

it("takes a DOM fragment for a fragment", () => {
  const document = loadDocument("<head/>");
  const fragment = document.createDocumentFragment();
  fragment.appendChild(document.documentElement);
  const reader = new XmlNodeReader(fragment);
  readObject(reader);
  expect(LOOPS.readObjects(reader)).toEqual([]);
});
