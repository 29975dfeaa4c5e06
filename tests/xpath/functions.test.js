import fontoxpath from "fontoxpath";
import { parseXmlDocument } from "slimdom";
import { describe, expect, it } from "vitest";
import {
  compileXPath,
  loadDocument,
  many,
  readMatches,
  readObject,
  selectNode,
  selectValue,
  selectValues,
  XPathError,
} from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";
import { xsd } from "../support/xsd.js";

const xml = '<r><a k="x.PDF">Straße</a><a k="y.txt">two\nlines</a><a k="😀">3</a></r>';

describe("the functions from XPath 2.0", () => {
  it.each([
    "ends-with(//a[1]/@k, 'PDF')",
    "ends-with(//a[1]/@k, 'pdf')",
    "ends-with('a', '')",
    "ends-with('', 'a')",
    "ends-with(//none, '')",
    "lower-case(//a[1]/@k)",
    "upper-case(//a[1])",
    "lower-case('ÀΣ İ')",
    "upper-case(//none)",
    "matches(//a[1]/@k, '\\.PDF$')",
    "matches('abracadabra', '^bra')",
    "matches('abc', '')",
    "matches(//a[3]/@k, '^.$')",
    "matches(//a[1], '^\\p{Lu}\\p{Ll}+$')",
    "matches('a-b', 'a\\-b')",
    "matches(//a[2], 'two.lines')",
    "matches(//none, 'a?')",
    "string-join(//a/@k, ', ')",
    "string-join(//none, '-')",
    "string-join(//a[3] | //a[1], '')",
    "string-join('a', '-')",
    "string-join(//a)",
  ])("agree with fontoxpath on %s", (expression) => {
    expect(selectValue(loadDocument(xml), expression, "string")).toBe(
      fontoxpath.evaluateXPathToString(expression, parseXmlDocument(xml)),
    );
  });

  // fontoxpath has no flags.
  it.each([
    ["'^TWO', 'i'", true],
    ["'^lines', 'm'", true],
    ["'^lines'", false],
    ["'o.l', 's'", true],
    ["'O.L', 'si'", true],
  ])("take flags in matches(…, %s)", (rest, expected) =>
    expect(selectValue(loadDocument(xml), `matches(//a[2], ${rest})`, "boolean")).toBe(expected),
  );

  it.each([
    ["'('", /no regular expression/],
    ["'a', 'g'", /flags i, m and s/],
  ])("refuse matches(…, %s)", async (rest, message) => {
    const error = await failureOf(() => selectValue(loadDocument(xml), `matches('a', ${rest})`, "boolean"));
    expect([error instanceof XPathError, error.message]).toEqual([true, expect.stringMatching(message)]);
  });

  it("work in the paths of a shape", () => {
    expect(readObject(xml, { found: many("a[ends-with(lower-case(@k), '.pdf')]", "string") })).toEqual({
      found: ["Straße"],
    });
  });
});

describe("functions of your own", () => {
  const ask = (expression, functions) => selectValue(loadDocument(xml), expression, "string", { functions });

  it("take and give strings, numbers, booleans and nodes", () => {
    const functions = {
      show: (...values) => JSON.stringify(values.map((value) => value.map?.((node) => node.nodeName) ?? value)),
      "my:back": (nodes) => nodes.toReversed(),
      two: () => 2,
    };
    expect(ask("show('a', 1, true(), //a[1]/@k | /r)", functions)).toBe('["a",1,true,["r","k"]]');
    expect(ask(compileXPath("my:back(//a)[1]/@k"), functions)).toBe("x.PDF");
    expect(ask("//a[two()]/@k", functions)).toBe("y.txt");
  });

  it.each(backends)("are given real nodes by readMatches on $name", ({ open }) => {
    const kept = [];
    const functions = {
      long: ([node]) => kept.push(node) > 0 && node.textContent.length > 1 && node.hasAttribute("k"),
    };
    expect(Array.from(readMatches(open(xml), "//a[long(.)]", { functions }), (a) => a.getAttribute("k"))).toEqual([
      "x.PDF",
      "y.txt",
    ]);
    expect(kept.map(String)).toEqual(xml.match(/<a.*?<\/a>/gs));
  });

  it("have their errors as the cause", async () => {
    const cause = new RangeError("mine");
    const error = await failureOf(() =>
      ask("f()", {
        f() {
          throw cause;
        },
      }),
    );
    expect([error instanceof XPathError, error.cause, error.message]).toEqual([
      true,
      cause,
      "The function f() threw: mine",
    ]);
  });

  it.each([undefined, null, {}, ["a"], Promise.resolve(1), 1n])("may not return %s", (result) => {
    expect(() => ask("f()", { f: () => result })).toThrow(/function f\(\) must return/);
  });

  it("must be given, and cannot replace XPath's own", () => {
    expect(() => ask("false() and toString()", {})).toThrow(/"toString".*`functions` option/);
    expect(() => ask("1", { count: () => 1 })).toThrow(/count\(\) is XPath's own/);
    expect(() => ask("1", { f: 1 })).toThrow(TypeError);
  });

  it.each(["//a[drop(.)]/@k", "/r/a[drop(.) = true()]/@k", "//a[boolean(drop(.))]/@k", "/r[a[not(not(drop(.)))]]/@*"])(
    "may edit the tree in %s",
    (expression) => {
      const document = loadDocument(xml);
      const drop = ([node]) => node.parentNode.removeChild(node) === node;
      const found = selectValues(document, expression, "string", { functions: { drop } });
      expect([found.sort(), selectValue(document, "count(//a)", "int")]).toEqual([
        expression.endsWith("@k") ? ["x.PDF", "y.txt", "😀"] : [],
        0,
      ]);
    },
  );

  it("lets the rest of the expression see its edits", () => {
    const drop = ([node]) => node.parentNode.removeChild(node) === node;
    const counts = "concat(count(//b), ' ', drop(//a), ' ', count(//b))";
    const document = loadDocument("<r><a><b/></a><b/></r>");
    expect(selectValue(document, counts, "string", { functions: { drop } })).toBe("2 true 1");
  });
});

it("a validation error leads to its node, whatever the namespaces", () => {
  const item = '<element name="i" maxOccurs="9"><complexType><attribute name="n" type="int"/></complexType></element>';
  const schema = compileSchema(
    xsd(`<element name="r"><complexType><sequence>${item}</sequence></complexType></element>`).replace(
      "<schema ",
      '<schema targetNamespace="urn:t" elementFormDefault="qualified" ',
    ),
  );
  const text = '<r xmlns="urn:t"><i n="1"/><t:i xmlns:t="urn:t" n="x"/><i n="y"/><odd/></r>';
  const nodes = validate(text, schema).map(({ xpath }) => selectNode(loadDocument(text), xpath));
  expect(nodes.map((node) => node.nodeValue ?? node.nodeName)).toEqual(["x", "y", "odd"]);
});

it("matches by Unicode beside a needless escape, and refuses what only XML Schema has", async () => {
  const matches = (pattern) => selectValue(loadDocument("<r/>"), `matches('AB-1', '${pattern}')`, "boolean");
  expect([String.raw`^\p{Lu}+\-\d$`, String.raw`^[\w-.]+$`, String.raw`^\\i`].map(matches)).toEqual([
    true,
    true,
    false,
  ]);
  for (const pattern of [String.raw`\i\c*`, "[a-z-[aeiou]]", String.raw`\p{IsBasicLatin}`, String.raw`[\w-.]\p{L}`])
    expect((await failureOf(() => matches(pattern))).message).toMatch(/no regular expression of JavaScript/);
});
