import * as v from "valibot";
import { describe, expect, it } from "vitest";
import {
  choice,
  exists,
  keyed,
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
  transform,
  XmlFormatError,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { z } from "zod";
import { failureOf } from "../support/readers.js";
import { XSI } from "../support/xsd.js";

const tree = (name, ...children) => ({ name, namespaceURI: "", attributes: {}, children });

describe.each(backends)("on $name", ({ open }) => {
  const read = (content, kind, options) => readObject(open(`<r ${XSI} xmlns:p="urn:p">${content}</r>`), kind, options);
  const failure = (...args) => failureOf(() => read(...args));

  describe("an element with text alone", () => {
    const Amount = shape({ value: one(".", "int"), unit: optional("@unit", "string", "kg"), rest: otherAttributes() });

    it("gives an object all of its keys", () => {
      expect(read('<a>1</a>\n <a unit="g" k="">2</a>\n <a>3</a >', many("a", Amount))).toStrictEqual([
        { value: 1, unit: "kg", rest: {} },
        { value: 2, unit: "g", rest: { k: "" } },
        { value: 3, unit: "kg", rest: {} },
      ]);
    });

    it.each([
      ["<a>1</a><a>2</a>", "int", /"a".* more than once/],
      ["<a>1</a><a>2</a>", Amount, /"a".* more than once/],
      ["\n<a>x</a>", Amount, /"a\.value".*line 2, position 2/],
      ["<a>1</a>", { value: one(".", "int"), unit: one("@unit", "string") }, /"a\.unit".* missing/],
      ["<a>1</b>", "int", /does not match/],
    ])("refuses %j", (content, kind, message) => {
      expect(() => read(content, { a: kind })).toThrow(message);
    });
  });

  it("tells a name's namespaces apart, however many have passed", () => {
    const content = Array.from({ length: 40 }, (_, index) => `<a xmlns="urn:${index % 20}">${index}</a>`).join("");
    expect(read(content, many("n:a", "int"), { namespaces: { n: "urn:3" } })).toEqual([3, 23]);
  });

  it.each([
    ["exists", "<a/>", { a: exists("a"), b: exists("b"), k: exists("a/@k") }, { a: true, b: false, k: false }],
    ["a fallback", '<b xsi:nil="1"/><c/><d>0</d>', many("*", optional(".", "int?", 7)), [7, 7, 0]],
    ["a fallback for no match", "", { a: optional("a", "int", undefined) }, { a: undefined }],
    ["keys from an attribute", '<t k="b" v="1"/><t k="a" v="2"/>', keyed("t", "@k", one("@v", "int")), { b: 1, a: 2 }],
    ["keys from a child", "<t><v>1</v><k>a</k></t>", keyed("t", "k", { v: "int" }), { a: { v: 1 } }],
    ["keys from names", "<a.b>1</a.b><p:c>2</p:c>", keyed("*", "name()", "int"), { "a.b": 1, "p:c": 2 }],
    ["keys from attributes' names", '<a x="1" p:y="2"/>', keyed("a/@*", "local-name()", "int"), { x: 1, y: 2 }],
    ["no keys", "", keyed("t", "@k", "int"), {}],
    ["words", "<a> IN\n</a><a>a  b</a>", many("a", oneOf("IN", "a b")), ["IN", "a b"]],
    ["nullable", '<a xsi:nil="true"/><a><b>1</b></a>', many("a", nullable({ b: "int" })), [null, { b: 1 }]],
    ["a transform", "<a>1</a><a>2</a>", transform(many("a", "int"), (all) => all.join("+")), "1+2"],
    [
      "zod",
      "<a>7</a>",
      { a: z.coerce.number(), b: one("a", transform("int", z.number().transform(String))) },
      { a: 7, b: "7" },
    ],
    ["valibot", "<a> x </a>", { a: v.pipe(v.string(), v.trim()) }, { a: "x" }],
    [
      "a schema that is a function",
      "<a/>",
      { a: Object.assign(() => 0, { "~standard": { validate: () => ({ value: 1 }) } }) },
      { a: 1 },
    ],
    ["runs of text", "a<![CDATA[b]]>&amp;<!--c-->d<e>f</e>g", many("text()", "string"), ["ab&", "d", "g"]],
    ["nested matches in the order of their starts", '<a k="1"><a k="2"/></a>', many(".//a", one("@k", "int")), [1, 2]],
    ["a node once, however it is reached", "<a>1</a>", one("a|*|.//a", "int"), 1],
    [
      "a choice by name",
      "x<a>1</a><p:a>2</p:a><b/>",
      many("*|text()", choice({ "#text": "string", a: "int", "*:a": "string", "*": "tree" })),
      [
        { kind: "#text", value: "x" },
        { kind: "a", value: 1 },
        { kind: "*:a", value: "2" },
        { kind: "*", value: tree("b") },
      ],
    ],
    [
      "a choice by an attribute",
      '<c t="b">1</c><c>2</c><c t="constructor">3</c>',
      many("c", choice({ b: "boolean", "": "int", "*": "string" }, "@t")),
      [
        { kind: "b", value: true },
        { kind: "", value: 2 },
        { kind: "*", value: "3" },
      ],
    ],
    [
      "what the other fields leave",
      '<e a="1" b="2" p:c="3" xmlns:q="urn:q"><x>1</x><y k="1"/><y/><z><w>2</w></z><u><s/></u><n/></e>',
      one("e", {
        a: one("@a", "int"),
        x: "int",
        y: exists("y[@k]"),
        w: one("z/w", "int"),
        s: exists(".//s"),
        inner: one(".", { b: one("@b", "int"), n: exists("n") }),
        elements: otherElements(),
        attributes: otherAttributes(),
      }),
      {
        a: 1,
        x: 1,
        y: true,
        w: 2,
        s: true,
        inner: { b: 2, n: true },
        elements: [tree("y"), tree("u", tree("s"))],
        attributes: { "p:c": "3" },
      },
    ],
    [
      "nothing left",
      "",
      { elements: otherElements(), attributes: otherAttributes() },
      { elements: [], attributes: {} },
    ],
  ])("reads %s", (_, content, kind, expected) => {
    expect(read(content, kind)).toStrictEqual(expected);
  });

  it("resolves xsi:type whatever the prefixes are", () => {
    const xml =
      '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:type="p:T"/><a xsi:type=" T "/><a xmlns:p="urn:q" xsi:type="p:U"/><a/>';
    const Typed = choice({ "t:T": "string", T: "string", U: "string", "": "string" }, "@xsi:type");
    expect(read(xml, many("a", Typed), { namespaces: { t: "urn:p" } }).map(({ kind }) => kind)).toEqual([
      "t:T",
      "T",
      "U",
      "",
    ]);
  });

  it("takes __proto__ as an ordinary key", () => {
    const { keys, others, whole } = read(
      '<e __proto__="1"/>',
      one("e", { keys: keyed(".", "@*/name()", {}), whole: one(".", "tree"), others: one(".", otherAttributes()) }),
    );
    for (const object of [keys, others, whole.attributes])
      expect([Object.keys(object), Object.getPrototypeOf(object)]).toEqual([["__proto__"], Object.prototype]);
  });

  it("reads a calendar date with no shift", () => {
    const date = read(" 2024-05-06+02:00 ", "calendarDate");
    expect([{ ...date }, String(date), JSON.stringify(date)]).toEqual([
      { year: 2024, month: 5, day: 6, offsetMinutes: 120 },
      "2024-05-06+02:00",
      '"2024-05-06+02:00"',
    ]);
    expect({ ...read("-12000-02-29", "calendarDate") }).toEqual({
      year: -12000,
      month: 2,
      day: 29,
      offsetMinutes: null,
    });
    for (const text of ["2023-02-29", "2024-05-06T00:00:00", ""])
      expect(() => read(text, "calendarDate")).toThrow(XmlFormatError);
  });

  it.each([
    [
      '<t k="a"/>\n<t k="a"/>',
      { f: keyed("t", "@k", "string") },
      "XmlError",
      /^The field "f" \(path "t"\) has the key "a" twice \(line 2,/,
    ],
    ["\n<t/>", { f: keyed("t", "@k", "string") }, "XmlError", /^The field "f" \(path "t\/@k"\) has no key \(line 2,/],
    [
      "\n<b/>",
      { f: many("*", choice({ a: "int" })) },
      "XmlError",
      /field "f".*no case for "b". Expected "a" \(line 2,.*add a case "\*"/,
    ],
    ["\n<a/>", { f: one("a", choice({ x: "int" }, "@t")) }, "XmlError", /without "@t".*line 2,.*add a case ""/],
    ["\n<f>UP</f>", { f: oneOf("IN", "OUT") }, "XmlFormatError", /field "f".*"UP" is not "IN" or "OUT" \(line 2,/],
    [
      '\n<a k="x"/>',
      { f: one("a/@k", z.email()) },
      "XmlFormatError",
      /field "f" \(path "a\/@k"\).*Invalid email address \(line 2,/,
    ],
    [
      "\n<f><n>1</n></f>",
      { f: transform({ n: "int" }, v.object({ n: v.string() })) },
      "XmlFormatError",
      /field "f".*n: Invalid type.*line 2,/,
    ],
    ["\n<f/>", { f: z.string().refine(() => Promise.resolve(true)) }, "XmlFormatError", /its schema is asynchronous/],
    ["\n<f>x</f>", { f: transform("int", () => expect.unreachable()) }, "XmlFormatError", /"x" is not a valid int/],
    ["<a/>\nx", { f: many("text()", "int") }, "XmlFormatError", /path "text\(\)".*line 1, position/],
    ["", shape({}, { element: "order" }), "XmlError", /^The element must be "order", but is "r"/],
  ])("says what is wrong with %j", async (content, kind, name, message) => {
    expect(await failure(content, kind)).toMatchObject({ name, message: expect.stringMatching(message) });
  });

  it.each([
    [
      "<p:a>1</p:a>",
      "a",
      /there is "p:a" in the namespace "urn:p".*defaultNamespace: "\*"/,
      "a",
      { defaultNamespace: "*" },
    ],
    ["<p:a><p:b>1</p:b></p:a>", "x:a/x:b", /namespaces: { x: "urn:p" }/, "x:a/x:b", { namespaces: { x: "urn:p" } }],
    ["<a>1</a>", "x:a", /there is "a" in no namespace.*write "\*:a"/, "*:a"],
    ['<a p:k="1"/>', "a/@k", /write "@\*:k"/, "a/@*:k"],
  ])("says how to take %s for the path %s", async (content, path, advice, mended, options) => {
    expect((await failure(content, { n: one(path, "int") })).message).toMatch(advice);
    expect(read(content, { n: one(mended, "int") }, options)).toEqual({ n: 1 });
  });

  it("lets a shape carry its namespaces, for nested fields and the name of a loop", () => {
    const Inner = shape({ b: "int" }, { defaultNamespace: "urn:q" });
    const Outer = shape(
      { a: { c: one("x:c", "int") }, inner: one("a", Inner) },
      { defaultNamespace: "urn:p", namespaces: { x: "urn:q" }, element: "e" },
    );
    const xml = '<r><e/><p:e xmlns:p="urn:p" xmlns="urn:q"><p:a><b>1</b><c>2</c></p:a></p:e></r>';
    expect([...readObjects(open(xml), "e", Outer, { defaultNamespace: "urn:other" })]).toEqual([
      { a: { c: 2 }, inner: { b: 1 } },
    ]);
  });

  it("reads a choice that contains itself, at any depth", () => {
    const Inline = choice({
      "#text": "string",
      get b() {
        return many("b|text()", Inline);
      },
    });
    let value = readObject(open(`${"<b>".repeat(9000)}x${"</b>".repeat(9000)}`), Inline);
    for (let depth = 0; depth < 9000; depth++) [value] = value.value;
    expect(value).toEqual({ kind: "#text", value: "x" });
  });
});
