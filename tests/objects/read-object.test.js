import { describe, expect, it } from "vitest";
import {
  choice,
  InvalidOperationError,
  keyed,
  loadDocument,
  many,
  one,
  oneOf,
  optional,
  readObject,
  readObjectAsync,
  readObjects,
  readObjectsAsync,
  shape,
  transform,
  XmlError,
  XmlFormatError,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { at, failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";

describe.each(backends)("on $name", ({ open }) => {
  const read = (xml, ...rest) => readObject(open(xml), ...rest);

  it.each(["string", "int", "text", "outerXml", "object", { city: "string?" }, { city: "string" }, (text) => text])(
    "gives null for an optional element that is nil, as %j",
    (kind) => {
      for (const nil of ['<a i:nil="true"/>', '<a k="1" i:nil=" 1 "></a>']) {
        const xml = `<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance">${nil}<b>2</b></r>`;
        expect(read(xml, { a: optional("a", kind), b: "int" })).toEqual({ a: null, b: 2 });
      }
    },
  );

  describe("without a shape", () => {
    it.each([
      ["<r> 007 </r>", " 007 "],
      ["<r/>", ""],
      ['<r xmlns="urn:d" xmlns:p="urn:p">a<!--c--><![CDATA[b]]></r>', "ab"],
      ['<r k="1"/>', { "@k": "1" }],
      ['<r k="1"> </r>', { "@k": "1", "#text": " " }],
      ["<r>\n <a>1</a>\n <b/>\n <a>2</a><a>3</a></r>", { a: ["1", "2", "3"], b: "" }],
      ["<r> <b>x</b> y <i/> </r>", { b: "x", i: "", "#text": "  y  " }],
      ["<r>1<a>2<b> <c/> </b>3</a>4<a>5</a></r>", { a: [{ b: { c: "" }, "#text": "23" }, "5"], "#text": "14" }],
      ['<r xmlns:p="urn:p" p:k="v"><p:a/></r>', { "@p:k": "v", "p:a": "" }],
    ])("reads %s", (xml, data) => {
      expect(read(xml)).toStrictEqual(data);
    });

    it("holds all of an element's own text to maxValueLength", () => {
      const limited = (xml) => readObject(open(xml, { maxValueLength: 4 }));
      expect(limited("<r>12<a>1234</a>34</r>")).toEqual({ a: "1234", "#text": "1234" });
      for (const xml of ["<r>12<a/>345</r>", "<r><a>12345</a></r>"])
        expect(() => limited(xml)).toThrow(/maxValueLength/);
    });

    it("makes arrays of the names that are asked for", () => {
      expect(read("<r><a>1</a><b><a/><a/></b></r>", null, { arrays: ["a"] })).toEqual({ a: ["1"], b: { a: ["", ""] } });
    });

    it("treats __proto__ and its kin as ordinary keys", () => {
      const data = read("<r><__proto__><x>1</x></__proto__><__proto__/><constructor>c</constructor><toString/></r>");
      expect([JSON.stringify(data), Object.getPrototypeOf(data)]).toEqual([
        '{"__proto__":[{"x":"1"},""],"constructor":"c","toString":""}',
        Object.prototype,
      ]);
    });
  });

  it("takes children in any order, and passes over the others", () => {
    const Point = shape({
      lat: one("@lat", "double"),
      ele: "double?",
      when: one("time", Date),
      pulse: optional("extensions/*/*:hr", "int"),
      links: many("link", { href: one("@href", "anyURI"), text: "string?" }),
    });
    const xml = `<p lat="1.5"><link href="a"/><other><time/></other><time>2020-01-01</time><link href="b"><text>t</text></link>
      <extensions><x><g:hr xmlns:g="urn:g">70</g:hr></x></extensions></p>`;
    const point = read(xml, Point);
    expect(point).toStrictEqual({
      lat: 1.5,
      ele: null,
      when: new Date("2020-01-01"),
      pulse: 70,
      links: [
        { href: "a", text: null },
        { href: "b", text: "t" },
      ],
    });
    expect(Object.keys(point)).toEqual(["lat", "ele", "when", "pulse", "links"]);
  });

  it("reads one element in every way at once", () => {
    const kinds = ["text", "innerXml", "outerXml", "object"];
    const fields = {
      ...Object.fromEntries(kinds.map((kind) => [kind, one("a", kind)])),
      b: one("a/b", (text) => text.length),
      own: one(".", { k: one("a/@k", "outerXml") }),
    };
    expect(read('<r><a k="&lt;">1<b>23</b></a></r>', fields)).toEqual({
      ...{ text: "123", innerXml: "1<b>23</b>", outerXml: '<a k="&lt;">1<b>23</b></a>' },
      ...{ object: { "@k": "<", b: "23", "#text": "1" }, b: 2, own: { k: 'k="&lt;"' } },
    });
  });

  it("gives null for what is empty or nil only if the type allows it", () => {
    const xml = '<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><a/><b i:nil="true"/></r>';
    expect(
      read(xml, { a: one("a", "int?"), b: "string?", s: optional("a", "string"), ["__proto__"]: many("c", "int") }),
    ).toEqual({ a: null, b: null, s: "", ["__proto__"]: [] });
    expect(() => read(xml, { a: optional("a", "int") })).toThrow(XmlFormatError);
  });

  it("compares names as written, and by namespace where the options cover them", () => {
    const xml = '<r xmlns="urn:1" xmlns:x="urn:1" xmlns:y="urn:2" k="a" y:k="b"><i>1</i><x:i>2</x:i><y:i>3</y:i></r>';
    const values = (path, options) => read(xml, { all: many(path, "string") }, options).all.join("");
    expect(["i", "x:i", "*:i", "@*", "@*:k", "p:i"].map((path) => values(path))).toEqual([
      "1",
      "2",
      "123",
      "ab",
      "ab",
      "",
    ]);
    const options = { namespaces: { p: "urn:2" }, defaultNamespace: "urn:1" };
    expect(["i", "p:i", "y:i", "@p:k", "@k"].map((path) => values(path, options))).toEqual(["12", "3", "3", "b", "a"]);
    expect(values("i", { defaultNamespace: "*" })).toBe("123");
  });

  it("lets a shape contain itself, as deep as maxDepth allows", () => {
    const Tree = shape({
      get a() {
        return optional("a", Tree);
      },
    });
    const xml = "<a>".repeat(10_000) + "</a>".repeat(10_000);
    for (const fields of [Tree, null]) {
      let depth = 0;
      for (let data = read(xml, fields); data; data = data.a) depth++;
      expect(depth).toBe(fields ? 10_000 : 9999);
    }
  });

  it("does so too where every other level has paths that overlap", () => {
    const Plain = {
      get a() {
        return optional("a", Overlapping);
      },
    };
    const Overlapping = { a: optional("a", Plain), id: optional("@id|@id", "int") };
    let depth = 0;
    for (let data = read("<a>".repeat(10_000) + "</a>".repeat(10_000), Plain); data; data = data.a) depth++;
    expect(depth).toBe(10_000);
  });

  it("gives an element before its attribute where one path takes both", () => {
    const fields = { all: many("a|a/@k", "string") };
    expect(read('<r><a k="2">1</a><a k="4">3</a></r>', fields).all).toEqual(["1", "2", "3", "4"]);
  });

  it("reads by what a plain object of fields holds at each call", () => {
    const xml = '<r xmlns:p="urn:p"><a>1</a><p:b><c>2</c></p:b></r>';
    const inner = { c: "int" };
    const fields = { a: "int", b: optional("p:b", inner) };
    expect(read(xml, fields)).toEqual({ a: 1, b: { c: 2 } });
    [fields.a, inner.c] = ["string", "long"];
    expect(read(xml, fields)).toEqual({ a: "1", b: { c: 2n } });
    expect(read(xml, fields, { namespaces: { p: "urn:other" } })).toEqual({ a: "1", b: null });
    expect([2, 3].map((factor) => read(xml, { a: (text) => factor * text }).a)).toEqual([2, 3]);
    const fallbacks = [0, -0, "0", undefined, null, [], []];
    for (const fallback of fallbacks) expect(read(xml, { z: optional("z", "int", fallback) }).z).toBe(fallback);
  });

  it.each([
    ["<i>\n<m/></i>", XmlError, /"n" \(path "n"\) is missing \(line 2,.*optional/],
    ["<i><n>1</n>\n<n>2</n></i>", XmlError, /"n" \(path "n"\) matches more than once \(line 3,.*many/],
    ["<i>\n<n>\nx</n></i>", XmlFormatError, /"n" \(path "n"\) does not convert: "\\nx" is not a valid int \(line 3,/],
    ["<i><n>1<b/></n></i>", XmlError, /"n".*holds the element "b".*"text"/],
    ['<i><n>1</n><l><m\nk="x"/></l></i>', XmlFormatError, /"list.k" \(path "l\/m\/@k"\).*line 3,/],
    ["<i><n>1</n><f>bad</f></i>", XmlFormatError, /"f".*does not convert: bad/],
  ])("names the field, the path and the line for %j, and goes on", async (record, type, message) => {
    const fail = (text) => {
      throw new Error(text);
    };
    const fields = { n: "int", list: many("l", { k: one("m/@k", "int") }), f: optional("f", fail) };
    const xml = `<r>\n${record}<i><n>7</n></i></r>`;
    const reader = open(xml);
    reader.readToFollowing("i");
    const error = await failureOf(() => readObject(reader, fields));
    expect([error.constructor, at(reader), readObject(reader, fields).n, at(reader)]).toEqual([
      type,
      "Element i",
      7,
      "EndElement r",
    ]);
    expect(error.message).toMatch(message);

    const records = readObjects(open(xml), "i", fields);
    expect(() => records.next()).toThrow(message);
    expect([...records].map(({ n }) => n)).toEqual([7]);
  });

  it("loops as `elements` does, and the objects outlive the loop", () => {
    const reader = open('<r xmlns:p="urn:p"><i><i>1</i></i><g><p:i>2</p:i></g><i>3</i></r>');
    for (const first of readObjects(reader, "*:i")) {
      expect(first).toEqual({ i: "1" });
      break;
    }
    expect([at(reader), [...readObjects(reader, "*:i")], reader.eof]).toEqual(["EndElement i", ["2", "3"], true]);
  });

  it("needs a start tag", () => {
    const reader = open("<r>text</r>");
    reader.read();
    reader.read();
    expect(() => readObject(reader)).toThrow(InvalidOperationError);
  });

  it("is named by the errors that it helps with", () => {
    const reader = open("<r><d>Mon, 09 Apr 2018 18:55:38 GMT</d><e><b/></e></r>");
    reader.readToFollowing("d");
    expect(() => reader.readElementContentAsDateTime()).toThrow(/"string".*new Date/);
    reader.readToFollowing("e");
    expect(() => reader.readElementContentAsString()).toThrow(/readObject/);
  });
});

it.each([
  [{ a: "itn" }, /field "a" has the kind "itn"/],
  [{ a: { b: one("x///y", "int") } }, /field "a.b".*unexpected "\/" at position 4/],
  [{ a: many("x[y]", "int") }, /field "a".*tests the content/],
  [{ a: many("x[last()]", "int") }, /field "a".*cannot call last/],
  [{ a: many("x[@k='1]", "int") }, /field "a".*unexpected/],
  [{ a: many("x/../y", "int") }, /field "a".*"\.\." after its start/],
  [{ a: many("x//.", "int") }, /field "a".*needs a name/],
  [{ a: many("x|", "int") }, /field "a".*ends too early/],
  [{ a: one("..", "text") }, /field "a" would read all of an ancestor/],
  [{ a: one("@k", "tree") }, /field "a" is an attribute/],
  [{ a: keyed("x", "k[", "int") }, /field "a" has the path "k\["/],
  [{ a: choice({ b: "itn" }) }, /field "a.b" has the kind "itn"/],
  [{ a: choice({ "b c": "int" }) }, /field "a" has the case "b c"/],
  [{ a: choice({ b: "int" }, "type") }, /field "a" needs an attribute/],
  [{ a: transform("int", 1) }, /field "a" needs a function/],
  [{ a: one("@x/y", "int") }, /field "a".*"@x" is not a step/],
  [{ a: one("@x", {}) }, /field "a" is an attribute/],
  [{ a: one(1, "int") }, /field "a" needs a string/],
  [{ a: one("a", many("b", "itn")) }, /field "a" has the kind "itn"/],
  [{ "two words": "int" }, /field "two words"/],
  [
    {
      get a() {
        return undefined;
      },
    },
    /field "a" has the kind undefined/,
  ],
  [
    {
      get a() {
        return one(".", this);
      },
    },
    /field "a" contains its own shape/,
  ],
  [
    (function endless() {
      return {
        get a() {
          return many("a", endless());
        },
      };
    })(),
    /makes a new shape each time/,
  ],
  [["a"], /must be an object of fields/],
])("refuses wrong shape %# before anything is read", (fields, message) => {
  const reader = new XmlTextReader("not XML");
  for (const call of [() => readObject(reader, fields), () => readObjects(reader, "a", fields)]) {
    expect(call).toThrow(TypeError);
    expect(call).toThrow(message);
  }
  expect(reader.readState).toBe(0);
});

it("refuses a wrong name or option", () => {
  const reader = new XmlTextReader("<r/>");
  for (const call of [
    ...["a/@k", "../a", "a/text()", "a/name()", ".", ""].map((name) => () => readObjects(reader, name)),
    () => shape({}, { elements: "a" }),
    () => oneOf(),
    () => readObjects(reader),
    () => readObject(reader, null, { array: [] }),
  ])
    expect(call).toThrow(TypeError);
});

it("goes on after a bad record on a stream, and stops at a malformed one", async () => {
  const records = readObjectsAsync(new XmlTextReader(streamed("<r><i>x</i><i>2</i><i>", 3)), "i", {
    n: one(".", "int"),
  });
  expect((await failureOf(() => records.next())).code).toBe("INVALID_VALUE");
  expect((await records.next()).value).toEqual({ n: 2 });
  expect((await failureOf(() => records.next())).code).toBe("UNEXPECTED_END");
  expect(await readObjectAsync(new XmlTextReader(streamed("<r><i>1</i></r>", 1)))).toEqual({ i: "1" });
});

it.each([1, 7, 99])("holds a streamed record to maxRecordLength exactly, in chunks of %i", async (size) => {
  const text = "<r><i>1</i><i>22</i><i>333</i></r>";
  const records = readObjectsAsync(new XmlTextReader(streamed(text, size), { maxRecordLength: 9 }), "i", "int");
  expect([(await records.next()).value, (await records.next()).value]).toEqual([1, 22]);
  const error = await failureOf(() => records.next());
  expect([error.setting, error.linePosition]).toEqual(["maxRecordLength", 22]);
  expect(await failureOf(() => records.next())).toBe(error);
});

it.each([3, 200, 1500])("gives each of many objects with %i fields its own keys and arrays", (count) => {
  const keys = ["__proto__", ...Array.from({ length: count }, (_, index) => `f${index}`)];
  const fields = Object.fromEntries(
    keys.map((key, index) => [key, index % 2 ? optional(key, "int", 7) : many(key, "int")]),
  );
  const objects = [...readObjects(`<r>${"<i><__proto__>1</__proto__></i>".repeat(60)}</r>`, "i", fields)];
  const expected = keys.map((key, index) => [key, index % 2 ? 7 : index === 0 ? [1] : []]);
  for (const object of [objects[0], objects[59]]) {
    expect(Object.entries(object)).toEqual(expected);
    expect(Object.getPrototypeOf(object)).toBe(Object.prototype);
  }
  expect(new Set(objects.map(({ f1 }) => f1)).size).toBe(60);
});

it("refuses an endless record", async () => {
  async function* endless() {
    for (yield "<i>"; ;) yield "<a>1</a>";
  }
  const records = readObjectsAsync(new XmlTextReader(endless(), { maxRecordLength: 999 }), "i");
  expect((await failureOf(() => records.next())).setting).toBe("maxRecordLength");
});

it("does not pass an unread entity off as nothing", () => {
  const document = loadDocument('<!DOCTYPE r SYSTEM "r.dtd"><r><i><a>1&e;</a></i><i><a>2</a></i></r>', {
    unresolvedEntities: "report",
  });
  const objects = (fields, settings) => readObjects(new XmlNodeReader(document, settings), "i", fields);
  const records = objects({ a: "int" });
  expect(() => records.next()).toThrow(/entity "e"/);
  expect([...records]).toEqual([{ a: 2 }]);
  expect(objects({ a: "innerXml" }).next().value).toEqual({ a: "1&e;" });
  expect(objects({ a: "innerXml", n: one("a", "int") }, { entities: { e: "0" } }).next().value).toEqual({
    a: "10",
    n: 10,
  });
});
