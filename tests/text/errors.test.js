import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { ReadState, XmlError, XmlLimitError, XmlTextReader } from "xml-node-reader";
import { backends, trace } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";

const MISTAKES = [
  ['\n<?xml version="1.0"?><r/>', "INVALID_DECLARATION", 2, 3, /very first.*blank line/],
  ['<?xml encoding="UTF-8"?><r/>', "INVALID_DECLARATION", 1, 7, /needs its version/],
  ["<r>Tom & Jerry</r>", "INVALID_REFERENCE", 1, 8, /"&amp;"/],
  ['<r href="?a=1&b=2"/>', "INVALID_REFERENCE", 1, 14, /"&amp;"/],
  ["<r>&lt;&amp </r>", "INVALID_REFERENCE", 1, 8, /"&amp;"/],
  ["<r>&lt;&amps;</r>", "UNDECLARED_ENTITY", 1, 8, /"amps"/],
  ["<r>&nbsp;</r>", "UNDECLARED_ENTITY", 1, 4, /"nbsp".*`entities`/],
  ["<r>a\x1bb</r>", "INVALID_CHARACTER", 1, 5, /U\+001B.*`checkCharacters`/],
  ["<r>&#1;</r>", "INVALID_CHARACTER", 1, 4, /`checkCharacters`/],
  ["<r>\uD800</r>", "INVALID_CHARACTER", 1, 4, /U\+D800/],
  ["<r>1 < 2</r>", "INVALID_SYNTAX", 1, 7, /"&lt;"/],
  ["<r>]]></r>", "INVALID_SYNTAX", 1, 4, /]]&gt;/],
  ["<r k=1/>", "INVALID_SYNTAX", 1, 6, /quoted/],
  ['<r k="1><a/></r>', "INVALID_SYNTAX", 1, 9, /closing quote/],
  ["<r><!-- a -- b --></r>", "INVALID_SYNTAX", 1, 11, /"--"/],
  ["<1r/>", "INVALID_NAME", 1, 2, /"1r"/],
  ["<a/>\n<b/>", "MULTIPLE_ROOTS", 2, 2, /`conformanceLevel`/],
  ["<a/>x", "TEXT_OUTSIDE_ROOT", 1, 5, /after the root/],
  ["<a><b></a>", "MISMATCHED_TAG", 1, 9, /"a" does not match the open element "b"/],
  ["<a>\n<b>te", "UNEXPECTED_END", 2, 6, /"b".*cut off/],
  ['<a k="1', "UNEXPECTED_END", 1, 8, /cut off/],
  ["<a><![CDATA[x]]", "UNEXPECTED_END", 1, 16, /CDATA/],
  ['<!DOCTYPE a [<!ENTITY e "x', "UNEXPECTED_END", 1, 27, /DOCTYPE/],
  ['<r k="1" k="2"/>', "DUPLICATE_ATTRIBUTE", 1, 10, /"k"/],
  ['<r xmlns:a="u" xmlns:b="u" a:k="" b:k=""/>', "DUPLICATE_ATTRIBUTE", 1, 35, /two prefixes/],
  ["<p:r/>", "UNDECLARED_PREFIX", 1, 2, /"xmlns:p".*`namespaces`/],
  ['<r xmlns:p=""/>', "INVALID_NAMESPACE", 1, 4, /empty namespace/],
  ['<r xml:space="keep"/>', "INVALID_XML_SPACE", 1, 4, /"keep"/],
  ["<!DOCTYPE r [<!ELEMENT r (a,b|c)>]><r/>", "INVALID_DTD", 1, 30, /"," or "\)"/],
  ['<!DOCTYPE r [<!ENTITY e "&e;">]><r>&e;</r>', "RECURSIVE_ENTITY", 1, 26, /"e" refers to itself/],
  ['<!DOCTYPE r [<!ENTITY e "<a>">]><r>&e;</a></r>', "INVALID_ENTITY", 1, 29, /in entity "e"/],
  ["", "MISSING_ROOT", 1, 1, /empty/],
  [' {"error": 404}', "NOT_XML", 1, 2, /JSON/],
  ["<!doctype html><html>", "NOT_XML", 1, 3, /HTML page/],
  ["<html><body><hr></body></html>", "MISMATCHED_TAG", 1, 19, /HTML page/],
  [gzipSync("<r/>"), "NOT_XML", 1, 1, /gzip.*Decompress/],
  [Buffer.from("PK\x03\x04rest"), "NOT_XML", 1, 1, /zip archive/],
];

describe.each(backends)("on $name", ({ open }) => {
  it.each(MISTAKES)("%j gives %s", async (source, code, lineNumber, linePosition, message) => {
    const error = await failureOf(() => trace(open(source)));
    expect(error).toBeInstanceOf(XmlError);
    expect(error).toMatchObject({ code, lineNumber, linePosition });
    expect(error.message).toMatch(message);
  });

  it("shows an excerpt with a caret, and no control characters", async () => {
    const { message } = await failureOf(() => trace(open("<t>\n  <td>12&nbsp;kg\x1b</td>\n</t>")));
    expect(message).toBe(
      'Entity "nbsp" is not declared (line 2, position 9). For the names that HTML has, set `entities` to the exported `htmlEntities`. ' +
        "Declare it in the DTD or pass it in the `entities` setting.\n" +
        "  <td>12&nbsp;kg\\u001b</td>\n        ^",
    );
  });

  it.each([
    ["maxDepth", "<a><b><c/></b></a>", 3],
    ["maxAttributes", '<a b="" c=""/>', 2],
    ["maxAttributes", '<!DOCTYPE a [<!ATTLIST a c CDATA "">]><a b=""/>', 2],
    ["maxValueLength", "<a>12345</a>", 5],
    ["maxValueLength", "<a><![CDATA[12345]]></a>", 5],
    ["maxValueLength", '<a b="12345"/>', 5],
    ["maxValueLength", "<a><!--12345--></a>", 5],
    ["maxValueLength", "<a>     </a>", 5],
    ["maxCharactersInDocument", "<a>123</a>", 10],
    ["maxCharactersFromEntities", '<!DOCTYPE a [<!ENTITY e "123"><!ENTITY n "">]><a b="&e;">&e;&n;&amp;&#65;</a>', 7],
    ["maxCharactersFromEntities", '<!DOCTYPE a [<!ATTLIST a b CDATA "12">]><a/>', 3],
  ])("%s lets %j through at %i, and refuses it one below", async (setting, xml, limit) => {
    expect(trace(open(xml, { [setting]: limit }))).toContain("Element a");
    const error = await failureOf(() => trace(open(xml, { [setting]: limit - 1 })));
    expect(error).toBeInstanceOf(XmlLimitError);
    expect(error).toMatchObject({ setting, code: "LIMIT_EXCEEDED", lineNumber: 1 });
    expect(error.message).toContain(setting);
  });
});

it.each(["books.xml", "./data/books", "C:\\data\\books.xml", "https://example.com/feed"])(
  "says that %s is a path",
  (source) => {
    expect(() => new XmlTextReader(source).read()).toThrow(/path or URL.*openFile/);
  },
);

it("ends the reader at the first error, and does not let a loop hide that", () => {
  const reader = new XmlTextReader("<r><i>&bad;</i><i/></r>");
  const records = reader.elements("i");
  expect(() => records.next().value.read()).toThrow(XmlError);
  expect([reader.readState, reader.read()]).toEqual([ReadState.Error, false]);
  expect(() => records.next()).toThrow(/"bad"/);
});

it("exempts chunked reads from maxValueLength", () => {
  const reader = new XmlTextReader(`<r><b>${"AQID".repeat(50_000)}</b><t>${"x".repeat(99)}</t></r>`, {
    maxValueLength: 10,
  });
  reader.readToFollowing("b");
  expect(Buffer.concat([...reader.binaryChunks()])).toHaveLength(150_000);
  reader.read();
  expect(reader.readValueChunk(500)).toHaveLength(99);
});

it("refuses a token that never ends", async () => {
  function* endless() {
    for (yield "<r><!--"; ;) yield "x".repeat(10_000);
  }
  expect((await failureOf(() => trace(new XmlTextReader(endless(), { maxValueLength: 100 })))).setting).toBe(
    "maxValueLength",
  );
});
