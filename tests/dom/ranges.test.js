import { describe, expect, it } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  rangeOf,
  readNode,
  selectNode,
  XmlTextReader,
} from "xml-node-reader";
import { compileSchema } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { xsd } from "../support/xsd.js";

const KEEP = { keepSource: true };
const spelt = (text, range) =>
  range && [range, range.name, range.value].map((span) => span && text.slice(span.start, span.end));

describe.each(backends)("on $name", ({ open }) => {
  function all(text, settings) {
    const [reader, parts] = [open(text, { ...KEEP, ...settings }), []];
    while (reader.read()) {
      do parts.push(spelt(text, rangeOf(reader)));
      while (reader.moveToNextAttribute());
    }
    return parts;
  }

  it("gives each kind of node its markup, name and value", () => {
    expect(
      all(`\uFEFF<!DOCTYPE r\r\n SYSTEM 's' [\r\n]><r k = 'a&amp;'>x\r\n<![CDATA[c]]><!--n--><?p d?>&u;</r >`, {
        unresolvedEntities: "report",
      }),
    ).toEqual([
      ["<!DOCTYPE r\r\n SYSTEM 's' [\r\n]>", "r", "\r\n"],
      ["SYSTEM 's'", "SYSTEM", "s"],
      ["<r k = 'a&amp;'>", "r", null],
      ["k = 'a&amp;'", "k", "a&amp;"],
      ["x\r\n", null, "x\r\n"],
      ["<![CDATA[c]]>", null, "c"],
      ["<!--n-->", null, "n"],
      ["<?p d?>", "p", "d"],
      ["&u;", "u", null],
      ["</r >", "r", null],
    ]);
  });

  it("gives what an entity supplies the outermost reference", () => {
    const parts = all(`<!DOCTYPE r [<!ENTITY a "<i k='1'/>"><!ENTITY b "&a;">]><r>x&b;y</r>`);
    expect(parts.slice(2, -1).map(([whole]) => whole)).toEqual(["x", "&b;", "&b;", "y"]);
  });

  it("gives null for what a schema or a setting supplies", () => {
    const type =
      '<complexType><simpleContent><extension base="int"><attribute name="k" default="1"/></extension></simpleContent></complexType>';
    const schema = compileSchema(xsd(`<element name="r" default="7">${type}</element>`));
    const tag = ["<r/>", "r", null];
    expect(all("<r/>", { schema })).toEqual([tag, null, null, null]);
    expect(all("<r/>", { expandEmptyElements: true })).toEqual([tag, null]);
    expect(all("<r/>", { renameNamespaces: { "": "urn:r" } })).toEqual([tag, null]);
  });
});

it("runs a DOM element through its end tag, and stays after edits", () => {
  const text = '<r><a k="1">x</a><b/></r>';
  const document = loadDocument(text, KEEP);
  const [a, b, k] = ["//a", "//b", "//@k"].map((path) => selectNode(document, path));
  b.setAttributeNode(a.removeAttributeNode(k));
  expect(
    [document, a, b, k, document.createElement("c"), a.cloneNode()].map((node) => spelt(text, rangeOf(node))),
  ).toEqual([[text, null, null], ['<a k="1">x</a>', "a", "x"], ["<b/>", "b", null], ['k="1"', "k", "1"], null, null]);
});

it("keeps ranges in a node that is lifted from a reader", () => {
  const text = '<r><a k="1">x</a></r>';
  const reader = new XmlTextReader(text, KEEP);
  reader.readToFollowing("a");
  reader.moveToFirstAttribute();
  expect(spelt(text, rangeOf(readNode(reader)))[0]).toBe('k="1"');
  reader.moveToElement();
  expect(spelt(text, rangeOf(readNode(reader)))[0]).toBe('<a k="1">x</a>');
});

it("finds the end of a text that comes in pieces", () => {
  const reader = new XmlTextReader(`<r>${"x\r\n".repeat(3e6)}</r>`);
  reader.readStartElement();
  expect([rangeOf(reader).end, reader.value.length]).toEqual([3 + 9e6, 6e6]);
});

it("names the setting that a tree lacks", () => {
  const reader = createReader("<r/>");
  reader.read();
  for (const subject of [reader, reader.node]) {
    expect(() => rangeOf(subject)).toThrow(InvalidOperationError);
    expect(() => rangeOf(subject)).toThrow(/keepSource/);
  }
});
