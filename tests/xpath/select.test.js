import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import {
  compileXPath,
  createReader,
  loadDocument,
  NotSupportedError,
  selectNode,
  selectNodes,
  selectReaders,
  selectValue,
  XmlFormatError,
  XPathError,
} from "xml-node-reader";
import { doms } from "../support/doms.js";
import { at, failureOf, rest } from "../support/readers.js";

const XML = `<?xml version="1.0"?>\n<!DOCTYPE r>\n<r xmlns:p="urn:p" xml:lang="en-GB"><i k="1" id="one"><v>10</v></i><i k="2"><v>20</v><div>😀b</div></i><p:i><q xmlns:z="urn:z">z:n</q></p:i><d xmlns="urn:d"><e k="3"/></d></r>\n`;
const names = (nodes) => nodes.map((node) => node.nodeName);

describe.each([...doms, { name: "loadDocument", parse: loadDocument }])("on a tree from $name", ({ parse }) => {
  const document = parse(XML);

  it("sees no declaration, doctype, outer white space or xmlns attribute", () => {
    expect(names(selectNodes(document, "/node() | /r/@*"))).toEqual(["r", "xml:lang"]);
    expect(selectValue(document, "starts-with(/, '10')", "boolean")).toBe(true);
  });

  it("gives nodes in document order, each once", () => {
    expect(names(selectNodes(document, "//v/.. | //v | //i/@k | //div/preceding::*"))).toEqual([
      "i",
      "k",
      "v",
      "i",
      "k",
      "v",
    ]);
    expect([selectNode(document, "//v").textContent, selectNode(document, "//none")]).toEqual(["10", null]);
  });

  it("resolves prefixes from the options, then from the context", () => {
    expect(names(selectNodes(document, "//p:i"))).toEqual(["p:i"]);
    expect(names(selectNodes(document, "//p:e", { namespaces: { p: "urn:d" } }))).toEqual(["e"]);
    expect([
      selectNodes(document, "//e"),
      names(selectNodes(document, "//e[@k]", { defaultNamespace: "urn:d" })),
    ]).toEqual([[], ["e"]]);
  });

  it("takes variables as values, never as syntax", () => {
    const variables = { text: "1' or '1'='1", position: 2, yes: true, nodes: selectNodes(document, "//i") };
    const count = (expression) => selectValue(document, `count(${expression})`, "int", { variables });
    expect(["//i[@k = $text]", "//i[$position]", "//i[$yes]", "$nodes/v"].map(count)).toEqual([0, 1, 2, 2]);
  });

  it.each([
    ["sum(//v) div 4", "double", 7.5],
    ["1 div 0", "double", Infinity],
    ["//i[2]/v", "long", 20n],
    ["//none", "int", null],
    ["//q", "QName", { localName: "n", namespaceURI: "urn:z", prefix: "z" }],
    ["concat(//v, //i[2]/div, ' ', count (child :: r), 2*3)", "string", "10😀b 16"],
    ["count(//i[contains('😀b', div) and concat('', *) = 20])", "int", 1],
    ["concat(string-length(//div), substring(//div, 2), translate(//div, '😀b', 'x'))", "string", "2bx"],
    ["string(-0.0000001)", "string", "-0.0000001"],
    ["concat(name(//p:i), local-name(//p:i), namespace-uri(//p:i), local-name(//v/text()))", "string", "p:iiurn:p"],
    ["id('none one')/v", "int", 10],
    ["count(//v[lang('en')])", "int", 2],
    ["count(//q/namespace::* | //q/namespace::z)", "int", 3],
    ["//i/@k = /r/*/*/@k - 1 and //v > //i/@k and //v != //v and not(//i/@k > //v)", "boolean", true],
  ])("evaluates %s", (expression, type, value) => {
    expect(selectValue(document, expression, type)).toEqual(value);
  });

  it("stays right after the tree has changed", () => {
    const changing = parse("<r><a/><b/></r>");
    const expression = compileXPath("//b | //a");
    expect(names(selectNodes(changing, expression))).toEqual(["a", "b"]);
    changing.documentElement.appendChild(changing.documentElement.firstChild);
    expect(names(selectNodes(changing, expression))).toEqual(["b", "a"]);
  });
});

it.each([
  ["//a[", /ends too early/],
  ["//a]/b", /unexpected "]" at position 4/],
  ["//a[@k='x]", /never closed at position 8/],
  ["", /empty/],
  ["sideways::a", /axis "sideways"/],
  ["//none/z:a", /prefix "z".*`namespaces`/],
  ["//none[$constructor]", /"\$constructor".*`variables`/],
  ["//none[matches(., 'x')]", /"matches"/],
  ["count()", /number of arguments/],
  ["1 + 1", /node set.*number/],
  ["'a' | /r", /node set.*string/],
  [`${"-".repeat(100_000)}1`, /nested too deeply/],
])("refuses bad expression %#", async (expression, message) => {
  const error = await failureOf(() => selectNodes(loadDocument(XML), expression));
  expect(error).toBeInstanceOf(XPathError);
  expect(error.message).toMatch(message);
});

it("refuses wrong options, and places a failed conversion", async () => {
  const document = loadDocument(XML);
  for (const options of [{ namespace: {} }, { variables: { a: {} } }])
    expect(() => selectNodes(document, "/", options)).toThrow(TypeError);
  const error = await failureOf(() => selectValue(document, "//div", "int"));
  expect([error instanceof XmlFormatError, error.lineNumber]).toEqual([true, 3]);
});

it("mixes lookups with cursor reads", () => {
  const reader = createReader(XML);
  reader.readToFollowing("i");
  const [first, second] = selectReaders(reader, "../i");
  expect([rest(second).length, first.getAttribute("k"), selectValue(reader, "v", "int"), at(reader)]).toEqual([
    7,
    "1",
    10,
    "Element i",
  ]);
  expect(selectReaders(reader, "@k | v/text() | namespace::p").map(at)).toEqual([
    "Attribute xmlns:p",
    "Attribute k",
    "Text 10",
  ]);
  expect(() => selectNodes(createReader(XML, { backend: "text" }), "/")).toThrow(NotSupportedError);
});

it("finds IDs that the DTD declares", () => {
  expect(
    selectValue(loadDocument('<!DOCTYPE r [<!ATTLIST i key ID #IMPLIED>]><r><i key="a">1</i></r>'), "id('a')", "int"),
  ).toBe(1);
});

it("matches HTML elements by their plain names", () => {
  expect(selectValue(new JSDOM("<ul><LI class=a>7</ul>").window.document, "//ul/LI[@class='a']", "int")).toBe(7);
});

it("works on a tree as deep as maxDepth allows", () => {
  const document = loadDocument(`${"<a>".repeat(10_000)}7${"</a>".repeat(10_000)}`);
  const expressions = [
    "count(//a//a)",
    "count(//a/ancestor::a | //text())",
    "string(/)",
    "sum(/a)",
    "count(//a[not(a)]/preceding::*)",
    "count(id('x'))",
    "(//a/..)[last()]",
  ];
  expect(expressions.map((expression) => selectValue(document, expression, "int"))).toEqual([
    9999, 10_000, 7, 7, 0, 0, 7,
  ]);
});
