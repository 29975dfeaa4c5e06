import { describe, expect, it } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  nodesOf,
  nodesOfAsync,
  one,
  otherElements,
  readerFrom,
  readMatches,
  readObject,
  readObjects,
  readObjectsAsync,
  XmlError,
  XmlNodeType,
  XmlTextReader,
} from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { assertSameNodes, backends, trace } from "xml-node-reader/testing";
import { at, failureOf, rest } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { xsd } from "../support/xsd.js";

const { Element, EndElement, Text, Comment, Whitespace, ProcessingInstruction, XmlDeclaration } = XmlNodeType;
const start = (name, more) => ({ nodeType: Element, name, ...more });
const empty = (name, more) => start(name, { isEmptyElement: true, ...more });
const text = (value) => ({ nodeType: Text, value });
const end = { nodeType: EndElement };
const attributes = (...pairs) => ({
  attributes: pairs.map(([name, value, namespaceURI]) => ({ name, value, namespaceURI })),
});

async function* slowly(nodes) {
  for (const node of nodes) yield await node;
}

async function readAllAsync(reader) {
  while (await reader.readAsync());
}

describe.each(backends)("nodesOf on $name", ({ open }) => {
  const xml = '<r xmlns:p="urn:p">\n <p:a k="1">x<b/></p:a><c/></r>';

  it("gives the document as data that may be kept", () => {
    const nodes = [...nodesOf(open(xml))];
    expect(nodes[2]).toEqual({
      nodeType: Element,
      name: "p:a",
      namespaceURI: "urn:p",
      value: "",
      isEmptyElement: false,
      attributes: [{ name: "k", value: "1", namespaceURI: "", isDefault: false }],
      lineNumber: 2,
      linePosition: 3,
    });
    assertSameNodes(readerFrom(JSON.parse(JSON.stringify(nodes))), open(xml));
  });

  it("gives the current element, and leaves the reader past it", () => {
    const reader = open(xml);
    reader.readToFollowing("p:a");
    expect([...nodesOf(reader)].map(({ name, value }) => name || value)).toEqual(["p:a", "x", "b", "p:a"]);
    expect(at(reader)).toBe("Element c");
  });

  it("refuses an end tag, where it would give nothing", () => {
    const reader = open("<r><a/></r>");
    reader.readToFollowing("a");
    reader.read();
    expect(() => nodesOf(reader)).toThrow(InvalidOperationError);
  });
});

describe("readerFrom", () => {
  it("resolves names by the declarations in scope, or takes their namespaces as given", () => {
    const nodes = [
      start("r", attributes(["xmlns", "urn:d"], ["xmlns:p", "urn:p"])),
      empty("p:a", attributes(["p:k", "1"])),
      empty("q:b", { namespaceURI: "urn:q", ...attributes(["s:k", "2", "urn:s"]) }),
      end,
    ];
    const copy = readerFrom(nodes);
    copy.read();
    expect(
      readObject(
        copy.readOuterXml(),
        { a: one("*:a/@*:k", "int"), b: one("q:b/@s:k", "int") },
        { namespaces: { q: "urn:q", s: "urn:s" } },
      ),
    ).toEqual({ a: 1, b: 2 });
    expect(trace(readerFrom(nodes)).split("\n").slice(1, 3)).toEqual([
      '  Element p:a{urn:p} p:k{urn:p}="1" (empty)',
      '  Element q:b{urn:q} s:k{urn:s}="2" (empty)',
    ]);
  });

  it.each([
    ["<r>", [start("r")]],
    ["", []],
    ["<r></a>", [start("r"), { nodeType: EndElement, name: "a" }]],
    ["<r/></r>", [empty("r"), end]],
    ["<r/><r/>", [empty("r"), empty("r")]],
    ["<r/>x", [empty("r"), text("x")]],
    ["<1/>", [empty("1")]],
    ["<a:b:c/>", [empty("a:b:c")]],
    ["<p:r/>", [empty("p:r")]],
    ['<r p:k=""/>', [empty("r", attributes(["p:k", ""]))]],
    ['<r k="" k=""/>', [empty("r", attributes(["k", ""], ["k", ""]))]],
    ['<r xmlns:p="u" xmlns:q="u" p:k="" q:k=""/>', [empty("r", attributes(["p:k", "", "u"], ["q:k", "", "u"]))]],
    ['<r xmlns:xml="u"/>', [empty("r", attributes(["xmlns:xml", "u"]))]],
    ['<r xml:space="x"/>', [empty("r", attributes(["xml:space", "x"]))]],
    ["<r>\0</r>", [start("r"), text("\0"), end]],
    ['<r k="\uD800"/>', [empty("r", attributes(["k", "\uD800"]))]],
    ["<!--a--b--><r/>", [{ nodeType: Comment, value: "a--b" }, empty("r")]],
    ['<r/><?xml version="1.0"?>', [empty("r"), { nodeType: XmlDeclaration, value: 'version="1.0"' }]],
    ["<r><?XML a?></r>", [start("r"), { nodeType: ProcessingInstruction, name: "XML", value: "a" }, end]],
    ["<r><a/></r>", [start("r"), empty("a"), end], { maxDepth: 1 }],
    ['<r a="" b=""/>', [empty("r", attributes(["a", ""], ["b", ""]))], { maxAttributes: 1 }],
    [`<r k="${"x".repeat(99)}"/>`, [empty("r", attributes(["k", "x".repeat(99)]))], { maxValueLength: 50 }],
    ["<r>0123456789</r>", [start("r"), text("0123456789"), end], { maxCharactersInDocument: 9 }],
    [
      "<!DOCTYPE r><r/>",
      [{ nodeType: XmlNodeType.DocumentType, name: "r" }, empty("r")],
      { dtdProcessing: "prohibit" },
    ],
  ])("refuses the nodes of %j with the scanner's code", async (xml, nodes, settings) => {
    const { code } = await failureOf(() => trace(new XmlTextReader(xml, settings)));
    for (const source of [nodes, slowly(nodes)]) {
      const error = await failureOf(() => readAllAsync(readerFrom(source, settings)));
      expect([error instanceof XmlError, error.code]).toEqual([true, code]);
    }
  });

  it.each([
    [[null], /must be an object/],
    [["<r/>"], /must be an object/],
    [[{}], /`nodeType`/],
    [[{ nodeType: "Element", name: "r" }], /`nodeType`/],
    [[{ nodeType: XmlNodeType.Attribute, name: "k" }], /`nodeType`/],
    [[{ nodeType: Element }], /`name`/],
    [[start("r"), text(5)], /`value`/],
    [[empty("r", { attributes: { k: "1" } })], /`attributes`/],
    [[start("r"), { nodeType: Whitespace, value: "x" }], /not white space/],
  ])("says what is wrong with %j", (nodes, message) => expect(() => trace(readerFrom(nodes))).toThrow(message));

  it("passes on the source's exception as it is, and stays failed", async () => {
    const failure = new RangeError("mine");
    function* failing() {
      yield start("r");
      throw failure;
    }
    for (const source of [failing(), slowly(failing())]) {
      const reader = readerFrom(source);
      expect(await failureOf(() => readAllAsync(reader))).toBe(failure);
      expect(reader.readState).toBe(2);
    }
  });

  it.each([
    ["it is closed", (reader) => (reader.read(), reader.close())],
    ["a node is bad", (reader) => failureOf(() => trace(reader))],
  ])("returns the source when %s", async (_, use) => {
    let isReturned = false;
    function* source() {
      try {
        yield* [start("r"), empty("1"), end];
      } finally {
        isReturned = true;
      }
    }
    await use(readerFrom(source()));
    expect(isReturned).toBe(true);
  });

  it("holds each record of an async source, even one that uses its objects again", async () => {
    async function* source() {
      const node = {};
      for (const each of nodesOf(new XmlTextReader("<r><i><n>1</n></i><i><n>2</n></i></r>")))
        yield Object.assign(node, each);
    }
    const found = [];
    for await (const record of readerFrom(source()).elementsAsync("i")) found.push(record.readOuterXml());
    for await (const { n } of readObjectsAsync(readerFrom(source()), "i", { n: "int" })) found.push(n);
    expect(found).toEqual(["<i><n>1</n></i>", "<i><n>2</n></i>", 1, 2]);
    const error = await failureOf(() => readerFrom(source(), { maxRecordLength: 5 }).elementsAsync("i").next());
    expect(error.code).toBe("LIMIT_EXCEEDED");
    expect(() => readerFrom(source()).read()).toThrow(InvalidOperationError);
  });

  it("serves shapes, matches, trees and validation", () => {
    const nodes = () =>
      readerFrom([start("r"), start("n"), text("1"), text("2"), end, start("n"), text("x"), end, end]);
    const schema = compileSchema(
      xsd(
        '<element name="r"><complexType><sequence><element name="n" type="int" maxOccurs="2"/></sequence></complexType></element>',
      ),
    );
    expect([...readObjects(nodes(), "n", "string")]).toEqual(["12", "x"]);
    expect(Array.from(readMatches(nodes(), "/r/n[2]"), (n) => n.readOuterXml())).toEqual(["<n>x</n>"]);
    expect(String(loadDocument(nodes()))).toBe("<r><n>12</n><n>x</n></r>");
    expect(validate(nodes(), schema).map(({ message }) => message)).toEqual([expect.stringContaining('"x"')]);
  });

  it("takes the nodes of a stream", async () => {
    const reader = readerFrom(nodesOfAsync(new XmlTextReader(streamed("<r>\n<a>1</a></r>", 2))));
    await reader.readToFollowingAsync("a");
    expect([reader.lineNumber, await reader.readElementContentAsIntAsync()]).toEqual([2, 1]);
  });
});

describe("a tree as a source", () => {
  const xml = '<pt xmlns:t="urn:t" xmlns:u="urn:u"><t:ext u:k="1"><t:hr>120</t:hr></t:ext></pt>';
  const [tree] = readObject(xml, { kept: otherElements() }).kept;

  it("is read by a shape, also after JSON", () => {
    const shape = { hr: one("t:hr", "int") };
    const options = { namespaces: { t: "urn:t" } };
    expect(readObject(tree, shape, options)).toEqual({ hr: 120 });
    const copy = JSON.parse(JSON.stringify(tree));
    expect(() => readObject(copy, shape, options)).toThrow(/"u" is not declared.*`namespaces` setting/);
    expect(readObject(copy, shape, { ...options, settings: { namespaces: { u: "urn:u" } } })).toEqual({ hr: 120 });
  });

  it("is read node by node, with the namespaces from above", () => {
    const reader = createReader(tree);
    reader.read();
    expect([reader.getAttribute("k", "urn:u"), ...rest(reader)]).toEqual([
      "1",
      "Element t:hr",
      "Text 120",
      "EndElement t:hr",
      "EndElement t:ext",
    ]);
  });

  it("is validated", () => {
    const schema = compileSchema(xsd('<element name="n" type="int"/>'));
    expect(["1", "x"].map((value) => validate(readObject(`<n>${value}</n>`, "tree"), schema).length)).toEqual([0, 1]);
  });
});

it('takes a namespaceURI of "" as no namespace, but resolves a prefix all the same', () => {
  const declarations = attributes(["xmlns", "urn:d"], ["xmlns:p", "urn:p"]);
  const none = { namespaceURI: "" };
  const reader = readerFrom([start("r", declarations), empty("a", none), empty("p:a", none), empty("a"), end]);
  expect(Array.from(nodesOf(reader), (node) => node.namespaceURI)).toEqual(["urn:d", "", "urn:p", "urn:d", "urn:d"]);
});
