import { Writable } from "node:stream";
import { describe, expect, it } from "vitest";
import {
  choice,
  exists,
  first,
  InvalidOperationError,
  keyed,
  lazy,
  many,
  nullable,
  one,
  oneOf,
  optional,
  otherAttributes,
  otherElements,
  readObject,
  readObjects,
  shape,
  toDecimal,
  transform,
  XmlError,
  XmlFormatError,
} from "xml-node-reader";
import { createWriter, nil, writeObject } from "xml-node-reader/writer";
import { failureOf } from "../support/readers.js";
import { XSI } from "../support/xsd.js";

const BARE = { omitXmlDeclaration: true };
const written = (value, kind, options) => writeObject(value, kind, { ...BARE, element: "r", ...options });

it("tells a value from a fallback whose content is in no key, as a set's is", () => {
  const words = transform(
    "string",
    (text) => new Set(text.split(" ")),
    (set) => [...set].join(" "),
  );
  const fields = { a: optional("a", words, new Set()) };
  expect([written({ a: new Set() }, fields), written({ a: new Set(["x"]) }, fields)]).toEqual([
    "<r />",
    "<r><a>x</a></r>",
  ]);
});
const NIL = 'xsi:nil="true"';
const day = transform(
  "string",
  (text) => text.split("/"),
  (parts) => parts.join("/"),
);

describe("a shape writes what its paths say", () => {
  it.each([
    [
      "shared parents",
      { a: one("p/a", "int"), k: one("p/@k", "int"), b: one("p/b", "int") },
      '<r><p k="2"><a>1</a><b>3</b></p></r>',
    ],
    ["a list in a wrapper", { tags: many("tags/tag", "string") }, "<r><tags><tag>a</tag><tag /></tags></r>"],
    ["an empty one", { tags: many("tags/tag", "string") }, "<r />"],
    ["lists of attributes", { x: many("p/@x", "int"), y: many("p/@y", "int") }, '<r><p x="1" y="2" /><p x="3" /></r>'],
    [
      "tests",
      { w: one("opt[@name='w']", "int"), h: one("opt[@name='h' and @n=2]/@v", "int") },
      '<r><opt name="w">1</opt><opt name="h" n="2" v="3" /></r>',
    ],
    ["a test that a field meets", many("a[@href]", { href: one("@href", "string") }), '<r><a href="x" /></r>'],
    [
      "positions",
      { second: one("c[2]", "int"), rows: many("row/c[2]", "int") },
      "<r><c /><c>2</c><row><c /><c>3</c></row><row><c /><c>4</c></row></r>",
    ],
    ["keys in attributes", keyed("e", "@k", "int"), '<r><e k="a">1</e><e k="__proto__">2</e></r>'],
    ["keys in children", keyed("e", "id", { id: "string", n: "int" }), "<r><e><id>a</id><n>1</n></e></r>"],
    [
      "keys as names",
      { e: keyed("*", "name()", "int"), a: keyed("@*", "local-name()", "int") },
      '<r k="3"><a>1</a><b>2</b></r>',
    ],
    ["a name in a field", many("a|b", { is: one("name()", "string"), n: one(".", "int") }), "<r><b>1</b><a>2</a></r>"],
    ["mixed content", many("b|text()", choice({ b: "string", "#text": "string" })), "<r>a<b>c</b>d<!---->e</r>"],
    [
      "a choice by an attribute",
      many("e", choice({ n: "int", "": "string" }, "@type")),
      '<r><e type="n">1</e><e>x</e></r>',
    ],
    ["a choice by type", one("e", choice({ T: "int" }, "@xsi:type")), `<r ${XSI}><e xsi:type="T">1</e></r>`],
    [
      "one node twice",
      { n: one("a", "int"), raw: one("a", "string"), top: first("b", "int"), all: many("b", "int") },
      "<r><a>007</a><b>1</b><b>2</b></r>",
    ],
    [
      "a null beside its attribute",
      { n: optional("n", "int"), why: one("n/@why", "string") },
      `<r ${XSI}><n why="x" ${NIL} /></r>`,
    ],
    [
      "nulls that must be there",
      { a: nullable("int"), b: many("b", "int?"), c: one("@c", "int?") },
      `<r ${XSI} c=""><a ${NIL} /><b ${NIL} /></r>`,
    ],
    [
      "fallbacks",
      { a: optional("a", "int", "none"), b: optional("@b", "int", 7), c: optional("c", "decimal", 0) },
      '<r b="7" />',
    ],
    ["a transform", { day }, "<r><day>1/2</day></r>"],
    [
      "markup",
      { i: "innerXml", o: "outerXml", t: "text" },
      '<r><i>a<b k="&lt;"></b><!--c--><![CDATA[<]]></i><o><p:x xmlns:p="urn:p" /></o><t>x</t></r>',
    ],
    [
      "what is left over",
      { a: "int", es: otherElements(), as: otherAttributes() },
      '<r xmlns:p="urn:p" xmlns:q="urn:q" p:k="q:v"><a>1</a><p:e>x<f /></p:e></r>',
    ],
    ["data", { d: "object" }, '<r><d k="1">t<a>1</a><a /></d></r>'],
    ["names", { q: "QName", l: one("@l", "QName[]") }, '<r xmlns:b="urn:b" xmlns:a="urn:a" l="b:y z"><q>a:x</q></r>'],
    [
      "prefixes that were read",
      { "dc:t": "string", l: one("@xml:lang", "string") },
      '<r xmlns:dc="urn:dc" xml:lang="de"><dc:t>x</dc:t></r>',
    ],
    [
      "keys that objects inherit",
      { constructor: "int?", toString: optional("@toString", "int") },
      '<r toString="1" />',
    ],
  ])("%s", (_, kind, xml) => expect(written(readObject(xml, kind), kind)).toBe(xml));

  it("leaves out the fields that only look", () => {
    const Item = {
      n: "int",
      has: exists("n"),
      shop: one("../@shop", "string"),
      up: one("..", { s: one("@shop", "string") }),
    };
    const [item] = readObjects('<all shop="s"><r><n>1</n></r></all>', "r", Item);
    expect([written(item, Item), written({ n: 1 }, Item)]).toEqual(Array(2).fill("<r><n>1</n></r>"));
  });

  it("takes the text of a value, numbers for decimals, and what is left out", () => {
    const kind = {
      i: "int",
      d: "decimal",
      l: "long",
      at: "dateTimeOffset",
      on: "calendarDate",
      o: "int?",
      m: many("m", "int"),
      z: "int?",
    };
    const value = { i: "007", d: 1e-7, l: 5, at: new Date(0), on: "2025-03-08", m: new Set([1]), z: nil };
    expect(written(value, kind)).toBe(
      `<r ${XSI}><i>007</i><d>0.0000001</d><l>5</l><at>1970-01-01T00:00:00Z</at><on>2025-03-08</on><m>1</m><z ${NIL} /></r>`,
    );
  });

  it("indents, but not where that would be read as text", () => {
    const kind = {
      a: { b: "int" },
      p: many("p", many("b|text()", choice({ b: { i: "int" }, "#text": "string" }))),
      t: "tree",
    };
    const value = readObject("<r><a><b>1</b></a><p><b><i>1</i></b></p><t><u><v/></u></t></r>", kind);
    expect(written(value, kind, { indent: true })).toBe(
      "<r>\n  <a>\n    <b>1</b>\n  </a>\n  <p><b><i>1</i></b></p>\n  <t><u><v /></u></t>\n</r>",
    );
  });
});

it("writes data without a shape", () => {
  const xml = '<r xmlns:p="urn:p" k="1"><a>1</a><a u="m">2</a><p:b><year>3</year></p:b></r>';
  expect(written(readObject(xml), null)).toBe(xml);
  expect(written({ "@n": 1, at: new Date(0), d: [toDecimal("1.5"), true], no: undefined, z: null }, null)).toBe(
    `<r ${XSI} n="1"><at>1970-01-01T00:00:00Z</at><d>1.5</d><d>true</d><z ${NIL} /></r>`,
  );
});

describe("namespaces", () => {
  const namespaces = { a: "urn:a", b: "urn:b" };
  const Feed = shape(
    { t: "string", c: many("b:c", { k: optional("@b:k", "int") }) },
    { namespaces, defaultNamespace: "urn:a", element: "f" },
  );

  it.each([
    [{}, '<f xmlns="urn:a" xmlns:b="urn:b"><t>x</t><b:c b:k="1" /></f>'],
    [
      { namespaces: { x: "urn:a", y: "urn:b" } },
      '<x:f xmlns:x="urn:a" xmlns:y="urn:b"><x:t>x</x:t><y:c y:k="1" /></x:f>',
    ],
    [
      { defaultNamespace: "urn:b" },
      '<a:f xmlns="urn:b" xmlns:a="urn:a" xmlns:b="urn:b"><a:t>x</a:t><c b:k="1" /></a:f>',
    ],
    [
      { schemaLocation: "my f.xsd" },
      `<f xmlns="urn:a" xmlns:b="urn:b" ${XSI} xsi:schemaLocation="urn:a my%20f.xsd"><t>x</t><b:c b:k="1" /></f>`,
    ],
  ])("are declared once, at the root, under %j", (options, xml) => {
    const sorted = (text) => text.replace(/(?: xmlns[^ >]*)+/, (all) => all.split(" ").sort().join(" "));
    expect(sorted(writeObject({ t: "x", c: [{ k: 1 }] }, Feed, { ...BARE, ...options }))).toBe(sorted(xml));
  });

  it("are declared only if they are used, and not again inside an element that has them", () => {
    expect(writeObject({ t: "x" }, Feed, BARE)).toBe('<f xmlns="urn:a"><t>x</t></f>');
    const writer = createWriter(null, BARE);
    writer.writeStartElement("z", "body", "urn:a");
    writer.writeObject({ t: "x" }, Feed);
    writer.writeEndElement();
    expect(writer.toString()).toBe('<z:body xmlns:z="urn:a"><z:f><z:t>x</z:t></z:f></z:body>');
  });

  const Open = shape(
    { e: many("a:e", { es: otherElements(), as: otherAttributes() }) },
    { namespaces, element: "a:r" },
  );

  it.each([
    '<a:r xmlns:a="urn:a" xmlns="urn:x"><a:e><t><u/></t></a:e></a:r>',
    '<r xmlns="urn:a"><e xmlns:p="urn:1" p:k="1"><p:t/></e><e xmlns:p="urn:2" p:k="2"><p:t q="p:v"/></e></r>',
    '<r xmlns="urn:a" xmlns:a="urn:other"><e><a:t/><t/></e><z:e xmlns:z="urn:a" xmlns=""><t/></z:e></r>',
  ])("of trees and other attributes come back from %s", (xml) => {
    const value = readObject(xml, Open);
    expect(readObject(writeObject(value, Open), Open)).toEqual(value);
  });

  it("must be given after a trip through JSON", async () => {
    const value = JSON.parse(JSON.stringify(readObject('<r xmlns="urn:a" xmlns:p="urn:p"><e p:k="1"/></r>', Open)));
    const error = await failureOf(() => writeObject(value, Open));
    expect([error.code, error.path, error.advice]).toEqual([
      "UNDECLARED_PREFIX",
      "/a:r/a:e[1]",
      expect.stringContaining("`namespaces`"),
    ]);
    expect(readObject(writeObject(value, Open, { namespaces: { p: "urn:p" } }), Open)).toEqual(value);
  });

  it("never move an element for the sake of a tree that a program has made", () => {
    const tree = { name: "t", namespaceURI: "urn:x", attributes: {}, children: [] };
    expect(written([tree], otherElements())).toBe('<r><t xmlns="urn:x" /></r>');
  });
});

it.each([
  ["decimal", "\\d+\\.\\d{2}", 100, "100.00"],
  ["decimal", "\\d+\\.\\d{2}", "19.9", "19.90"],
  ["decimal", "[+-]\\.\\d+", toDecimal("0.5"), "+.5"],
  ["int", "\\d{3}", 7, "007"],
  ["int", ["\\d+", ".{4}"], 0, "0000"],
  ["double", "\\d\\.\\d{3}E[+-]\\d\\d", 1250, "1.250E+03"],
  ["boolean", "0|1", true, "1"],
  ["hexBinary", "[0-9a-f]*", Uint8Array.of(171), "ab"],
  ["dateTime", ".*\\.\\d{3}\\+00:00", new Date(0), "1970-01-01T00:00:00.000+00:00"],
  ["int[]", "\\d\\d \\d{3}", [1, 2], "01 002"],
])("spells a %s as the pattern %s wants", (type, pattern, value, text) => {
  expect(written(value, shape(type, { pattern }))).toBe(`<r>${text}</r>`);
});

it.each([
  [{ a: { b: one("x//y", "int") } }, /field "a.b" cannot be written.*"\/\/"/],
  [{ a: (text) => text }, /field "a".*no way back.*transform\(kind, read, write\)/],
  [{ a: transform("int", String) }, /field "a".*no way back/],
  [{ a: many("*", "int") }, /field "a".*wildcard/],
  [{ a: optional("x/*/y", "int") }, /field "a".*wildcard/],
  [{ a: many("x[@n > 2]", "int") }, /field "a".*which attributes/],
  [{ a: many("x[position() > 2]", "int") }, /field "a".*position/],
  [{ all: many("o", "int"), w: one("o[@n='w']", "int") }, /field "all".*also read.*"w"/],
  [{ t: one("a", "tree"), b: one("a/b", "int") }, /field "b".*all that is read by the field "t"/],
  [{ items: many("i", { n: "int" }), ids: many("i/@id", "int") }, /field "ids".*which item/],
  [{ a: optional("@a|../@a", "int") }, /field "a".*context/],
  [shape({ a: "int?" }, { requires: "a | b" }), /"b" in its option `requires`/],
  [shape({ a: "int?" }, { requires: "(a" }), /malformed option `requires`/],
  [{ a: shape("int", { pattern: "(" }) }, /field "a".*malformed pattern/],
])("refuses the shape %#, before anything is written", async (kind, message) => {
  const chunks = [];
  const writer = createWriter((bytes) => chunks.push(bytes));
  const error = await failureOf(() => writer.writeObject({}, kind, { element: "r" }));
  expect([error.constructor, error.message, chunks]).toEqual([TypeError, expect.stringMatching(message), []]);
});

it("writes left-over elements after a field with a position, where one would take its place", () => {
  const tree = (name) => ({ name, namespaceURI: "", attributes: {}, children: [] });
  const [a, rest] = [optional("a[1]", "int"), otherElements()];
  expect(written({ rest: [tree("b")], a: 1 }, { rest, a })).toBe("<r><b /><a>1</a></r>");
  expect(written({ a: 1, rest: [tree("a")] }, { a, rest })).toBe("<r><a>1</a><a /></r>");
  expect(written({ rest: [tree("b"), tree("a")], a: 1 }, { rest, a })).toBe("<r><a>1</a><b /><a /></r>");
  expect(written({ rest: new Set([tree("b")]), a: 1 }, { rest, a })).toBe("<r><b /><a>1</a></r>");
  expect(written({ rest: new Set([tree("a")]), a: 1 }, { rest, a })).toBe("<r><a>1</a><a /></r>");
  expect(() => written({ rest: new Set([tree("a")]), a: null }, { rest, a })).toThrow(/"rest" has an element "a"/);
  expect(() => written({ a: null, rest: [tree("a")] }, { a, rest })).toThrow(/"rest" has an element "a" where another/);
});

it("asks for the name of the element", () =>
  expect(() => writeObject({ a: 1 }, { a: "int" })).toThrow(/option `element`/));

describe("a value that does not fit", () => {
  const Item = shape(
    {
      sku: one("@sku", "string"),
      n: "int",
      w: optional("w", oneOf("a", "b")),
      p: optional("p", shape("decimal", { pattern: "\\d+\\.\\d" })),
      day: optional("day", day),
      e: optional("e|f", choice({ e: "int", f: "int" })),
    },
    { requires: "(w | p)?" },
  );
  const good = { sku: "s", n: 1 };

  // A long list takes the fast path.
  describe.each([2, 5000])("as item %i", (count) => {
    it.each([
      [{ ...good, N: 1 }, XmlError, "UNKNOWN_CONTENT", "", /has the key "N".*Did you mean "n"/],
      [{ n: 1 }, XmlError, "UNEXPECTED_NODE", "", /\.sku" is missing/],
      [{ ...good, n: 1.5 }, XmlFormatError, "INVALID_VALUE", "/n", /\.n" does not fit: "1.5" is not a valid int/],
      [{ ...good, n: 2 ** 31 }, XmlFormatError, "VALUE_OUT_OF_RANGE", "/n", /out of range/],
      [{ ...good, n: nil }, XmlError, "INVALID_VALUE", "/n", /is nil/],
      [{ ...good, sku: 5 }, XmlFormatError, "INVALID_VALUE", "/@sku", /"string" does not take 5/],
      [{ ...good, w: "c" }, XmlFormatError, "INVALID_VALUE", "/w", /"c" is not "a" or "b"/],
      [{ ...good, p: 1.25 }, XmlFormatError, "INVALID_VALUE", "/p", /no spelling.*never rounded/],
      [{ ...good, w: "a", p: 1 }, XmlError, "UNEXPECTED_NODE", "", /both "w" and "p"/],
      [{ ...good, day: 5 }, XmlFormatError, "INVALID_VALUE", "/day", /refused by its transform/],
      [{ ...good, e: { kind: "g" } }, XmlError, "UNEXPECTED_NODE", "/*", /the kind is "e" or "f"/],
      ["text", XmlError, "INVALID_VALUE", "", /must be an object/],
    ])("is an error with its path: %j", async (item, Class, code, rest, message) => {
      const error = await failureOf(() =>
        written({ item: [...Array(count - 1).fill(good), item] }, { item: many("item", Item) }),
      );
      expect([error.constructor, error.code, error.path]).toEqual([Class, code, `/r/item[${count}]${rest}`]);
      expect(error.message).toMatch(message);
      expect(error.message).toContain(`"item[${count - 1}]`);
    });
  });

  it.each([
    [{ a: 1, b: "2" }, { a: one("x", "int"), b: one("x", "string") }, /another key gives the same node/],
    [{ a: "ab" }, { a: many("a", "string") }, /must be an array/],
    [{ a: [1, 2] }, { a: many("@a", "int") }, /room for one/],
    [{ a: "<b>" }, { a: "innerXml" }, /not well-formed/],
    [{ a: { name: "b", namespaceURI: "", attributes: {}, children: [] } }, { a: "tree" }, /its path does not take/],
    [{ a: new Date() }, { a: { b: "int?" } }, /must be an object/],
    [{ "a b": 1 }, null, /not a valid name/],
    [{ a: { n: 1 } }, { a: one("a[@n > 2]", { n: one("@n", "int") }) }, /does not pass the test/],
  ])("is refused: %j", (value, kind, message) => expect(() => written(value, kind)).toThrow(message));
});

describe("depth", () => {
  const Node = lazy(() => shape({ next: optional("n", Node), all: many("m", Node) }));

  it("does not overflow the stack", () => {
    let [value, data, tree] = [{}, "", ""];
    for (let depth = 0; depth < 50_000; depth++)
      [value, data, tree] = [
        { next: value },
        { n: data },
        { name: "n", namespaceURI: "", attributes: {}, children: [tree] },
      ];
    const lengths = [written(value, Node), written(data, null), written([tree], otherElements())].map(
      ({ length }) => length,
    );
    expect(lengths).toEqual([350_005, 350_005, 350_007]);
  });

  it("is not endless, but one object may stand in two places", () => {
    const [a, leaf] = [{}, {}];
    a.all = [leaf, { next: { next: a } }];
    expect(() => written(a, Node)).toThrow(/contains itself/);
    expect(() => written(a, null)).toThrow(/contains itself/);
    expect(written({ all: [leaf, { next: leaf }] }, Node)).toBe("<r><m /><m><n /></m></r>");
  });
});

describe("a list that is no array", () => {
  const Report = shape(
    { title: "string", rows: many("rows/row", { id: one("@id", "int") }), end: "int" },
    { element: "r" },
  );
  const state = { given: 0, isClosed: false };
  async function* rows(count, last = { id: 0 }) {
    Object.assign(state, { given: 0, isClosed: false });
    try {
      while (++state.given < count) yield { id: state.given };
      yield last;
    } finally {
      state.isClosed = true;
    }
  }

  it("is taken no faster than the sink takes the output", async () => {
    let [xml, mostAhead] = ["", 0];
    const write = (chunk, _, done) => {
      xml += chunk;
      mostAhead = Math.max(mostAhead, state.given - xml.length / 18);
      setTimeout(done);
    };
    const writer = createWriter(new Writable({ write }));
    await writer.writeObjectAsync({ title: "t", rows: rows(100_000), end: 1 }, Report);
    await writer.closeAsync();
    expect([readObject(xml, Report).rows.length, mostAhead < 20_000]).toEqual([100_000, true]);
  });

  it("is closed after an error, which ends the writer", async () => {
    const writer = createWriter();
    await expect(writer.writeObjectAsync({ title: "t", rows: rows(3, { id: "x" }), end: 1 }, Report)).rejects.toThrow(
      /rows\[2]\.id/,
    );
    await new Promise(setImmediate);
    expect(state.isClosed).toBe(true);
    expect(() => writer.close()).toThrow(/has failed/);
  });

  it("is given up when the signal is aborted", async () => {
    const stuck = { [Symbol.asyncIterator]: () => ({ next: () => new Promise(() => {}) }) };
    const writer = createWriter(null, { signal: AbortSignal.timeout(5) });
    await expect(writer.writeObjectAsync({ title: "t", rows: stuck, end: 1 }, Report)).rejects.toThrow(/timeout/);
  });

  it("needs the async call if it is async", () => {
    expect(() => writeObject({ title: "t", rows: rows(1), end: 1 }, Report)).toThrow(InvalidOperationError);
  });
});
