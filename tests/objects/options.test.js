// The options for a document that differs from its shape.
import { describe, expect, it } from "vitest";
import {
  choice,
  exists,
  first,
  keyed,
  many,
  one,
  oneOf,
  optional,
  otherAttributes,
  otherElements,
  readObject,
  readObjectAsync,
  readObjects,
  shape,
  transform,
  XmlError,
  XmlFormatError,
  XmlTextReader,
} from "xml-node-reader";
import { compileSchema, generateTypes } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { evaluate } from "../support/generated.js";
import { at, failureOf } from "../support/readers.js";
import { trackModule, ways } from "../support/shapes.js";
import { xsd, XSI } from "../support/xsd.js";

describe.each(ways)("on $name", ({ read, loop }) => {
  describe("onUnknown", () => {
    it.each([
      ['<r k="1"><a u="m">1</a><b k="2">x<c/></b>tail<b/></r>', { a: "int" }, "/r/@k /r/a/@u /r/b /r/text() /r/b[2]"],
      [`<r ${XSI} xsi:type="T" xml:lang="en">\n <a>1</a> <!--c--><![CDATA[ ]]></r>`, { a: "int" }, ""],
      ['<r><a k="1"><b>1</b><c/>x</a></r>', { b: one("a/b", "int") }, "/r/a/@k /r/a/c /r/a/text()"],
      ['<r><a k="1">x<b/></a></r>', { a: exists("a") }, "/r/a/@k /r/a/text() /r/a/b"],
      ['<r><a k="1">x</a></r>', { k: one("a/@k", "int") }, "/r/a/text()"],
      ['<r><a k="1">x<b n="2">y</b></a></r>', { a: one("a", "text") }, "/r/a/@k /r/a/b/@n"],
      ['<r><a k="1">x<b n="2">y</b></a></r>', { a: one("a", "innerXml") }, "/r/a/@k"],
      ['<r><a k="1">x<b n="2">y</b></a></r>', { a: one("a", "tree") }, ""],
      ['<r k="1"><a n="1"/></r>', { e: otherElements(), a: otherAttributes() }, ""],
      ['<r><a>1</a><a k="1">2</a></r>', { a: first("a", "int") }, "/r/a[2]"],
      ["<r>x<a/>y</r>", { t: first("text()", "string"), a: "string" }, "/r/text()"],
      ['<r><a t="n">1</a></r>', { a: choice({ n: "int" }, "@t") }, ""],
      ['<r><o n="w">1</o><o n="h">2</o></r>', { w: one("o[@n='w']", "int") }, "/r/o[2]"],
      [`<r ${XSI}><a xsi:nil="true" why="x"/></r>`, { a: "int?" }, "/r/a/@why"],
      ['<r><x k="1"><a>1</a><y/></x><z k="2"><y/></z></r>', { a: many(".//a", "int") }, "/r/x/@k /r/x/y /r/z"],
      [
        '<r n="1"><h><t>T</t><u/></h><a n="2"/></r>',
        { a: { n: one("../@n", "int"), t: one("../h/t", "string") } },
        "/r/h/u /r/a/@n",
      ],
    ])("hears what is left of %s", async (xml, fields, expected) => {
      const heard = [];
      const value = await read(xml, fields, { onUnknown: (error) => heard.push(error) });
      expect(value).toEqual(await read(xml, fields));
      expect(heard.map(({ path }) => path).join(" ")).toBe(expected);
      for (const error of heard)
        expect(error).toMatchObject({ constructor: XmlError, code: "UNKNOWN_CONTENT", lineNumber: 1 });
      const strict = read(xml, fields, { onUnknown: "throw" });
      if (expected === "") expect(await strict).toEqual(value);
      else await expect(strict).rejects.toMatchObject({ code: "UNKNOWN_CONTENT", path: heard[0].path });
    });

    it("hears nothing of what lies outside the records, and counts those", async () => {
      const heard = [];
      const onUnknown = ({ path, lineNumber }) => heard.push([path, lineNumber]);
      await loop('<r k="1"><h/><l><o/>x<o>\n<n/></o></l></r>', "o", {}, { onUnknown });
      expect(heard).toEqual([["/r/l/o[2]/n", 2]]);
    });

    it("passes on what its function throws", async () => {
      const own = new RangeError("Mine");
      const onUnknown = () => {
        throw own;
      };
      expect(await failureOf(() => read("<r><a/></r>", {}, { onUnknown }))).toBe(own);
    });
  });

  describe("onBadValue", () => {
    const BAD = '<r><a k="x">\n y </a></r>';

    it("is given the error, with the path and the text, and gives the stand-in", async () => {
      const heard = [];
      const onBadValue = (error) => heard.push(error);
      expect(await read(BAD, { k: one("a/@k", "int"), a: "int" }, { onBadValue })).toEqual({ k: 1, a: 2 });
      expect(heard).toMatchObject([
        { constructor: XmlFormatError, code: "INVALID_VALUE", path: "/r/a/@k", text: "x" },
        { path: "/r/a", text: "\n y " },
      ]);
    });

    it.each([
      [{ a: one("a", "int") }, { a: null }],
      [
        {
          a: one(
            "a",
            transform("int", (n) => n.toFixed()),
          ),
        },
        { a: null },
      ],
      [{ a: one("a", choice({ a: oneOf("z") })) }, { a: { kind: "a", value: null } }],
      [{ a: one("a", JSON.parse) }, { a: null }],
      [{ a: one("a", transform({}, JSON.parse)) }, { a: null }],
      [{ a: one("a/text()", "int") }, { a: null }],
    ])("takes null as a stand-in %#", async (fields, expected) => {
      expect(await read(BAD, fields, { onBadValue: () => null })).toEqual(expected);
    });

    const LIST = '<r><a k="p"><n>1</n></a><a k="q"><n>x</n></a><a k="s"><n>3</n></a></r>';
    it.each([
      [{ n: many("a/n", "int") }, { n: [1, 3] }],
      [{ a: many("a", { n: "int" }) }, { a: [{ n: 1 }, { n: 3 }] }],
      [{ a: many("a", { n: "int?" }) }, { a: [{ n: 1 }, { n: null }, { n: 3 }] }],
      [{ a: many("a", optional("n", "int", 0)) }, { a: [1, 0, 3] }],
      [{ a: many("a/n", { value: one(".", "int") }) }, { a: [{ value: 1 }, { value: 3 }] }],
      [
        {
          a: many(
            "a",
            transform(choice({ a: { n: "int" } }), ({ value }) => value.n),
          ),
        },
        { a: [1, 3] },
      ],
      [{ a: keyed("a", "@k", one("n", "int")) }, { a: { p: 1, s: 3 } }],
      [{ a: optional("a[2]", { n: "int" }) }, { a: null }],
    ])("leaves out the nearest thing that may be absent %#", async (fields, expected) => {
      expect(await read(LIST, fields, { onBadValue() {} })).toEqual(expected);
    });

    it("leaves out a record, also for its context, and throws where nothing may be absent", async () => {
      expect(await loop(LIST, "a", { n: "int" }, { onBadValue() {} })).toEqual([{ n: 1 }, { n: 3 }]);
      expect(
        await loop('<r><g k="x"><a/></g><g k="2"><a/></g></r>', "a", { k: one("../@k", "int") }, { onBadValue() {} }),
      ).toEqual([{ k: 2 }]);
      const error = await failureOf(() => read(BAD, { a: { k: one("@k", "int") } }, { onBadValue() {} }));
      expect(error).toMatchObject({ constructor: XmlFormatError, path: "/r/a/@k" });
    });
  });

  describe("nested", () => {
    const SUITES = '<all><s n="a"><c/><x><s n="b"><c/><c/><s n="c"/></s></x></s><s n="d"/></all>';
    const Suite = { n: one("@n", "string"), c: many("c", "string") };

    it("gives the records inside records, in the order of their start tags", async () => {
      const suites = await loop(SUITES, "s", Suite, { nested: true });
      expect(suites.map(({ n, c }) => n + c.length)).toEqual(["a1", "b2", "c0", "d0"]);
      expect(await loop(SUITES, "x//s", null, { nested: true })).toEqual([
        { "@n": "b", c: ["", ""], s: { "@n": "c" } },
        { "@n": "c" },
      ]);
      expect(await loop(SUITES, "s", { up: optional("../@n", "string") }, { nested: true })).toEqual(
        [null, null, "b", null].map((up) => ({ up })),
      );
    });

    it("counts an inner record as known, and leaves out a bad one alone", async () => {
      expect(await loop(SUITES, "s", Suite, { nested: true, onUnknown: "throw" })).toHaveLength(4);
      const some = await loop(SUITES, "s", { n: one("@n", oneOf("b", "d")) }, { nested: true, onBadValue() {} });
      expect(some).toEqual([{ n: "b" }, { n: "d" }]);
    });
  });

  it("takes the first of several matches with first", async () => {
    const fields = { a: first("a", "int"), b: first("b", "int"), c: first("c", "int", 0), k: first("a/@k", "int") };
    expect(await read('<r><a>1</a><a k="2">x</a><a k="3"/></r>', fields)).toEqual({ a: 1, b: null, c: 0, k: 2 });
    expect(await loop("<r><h>1</h><a/><h>2</h><a/></r>", "a", { h: first("../h", "int") })).toEqual([
      { h: 1 },
      { h: 1 },
    ]);
  });

  it("drops prefixes under localNames, and makes an array of what then coincides", async () => {
    const xml = '<r xmlns:p="u" k="1" p:k="2" p:n="3"><p:a>x</p:a><a>y</a><p:b>z</p:b></r>';
    expect(await read(xml, null, { localNames: true })).toEqual({ "@k": ["1", "2"], "@n": "3", a: ["x", "y"], b: "z" });
    expect((await read(xml, { o: one(".", "object") }, { localNames: true, arrays: ["b"] })).o.b).toEqual(["z"]);
  });

  it('makes an array of every child with arrays: ["*"]', async () => {
    expect(await read('<r k="1"><c><k>1</k></c></r>', null, { arrays: ["*"] })).toEqual({
      "@k": "1",
      c: [{ k: ["1"] }],
    });
  });
});

it("throws a bad inner record in its turn, and goes on", () => {
  const records = readObjects('<s n="1"><s n="x"/><s n="3"/></s>', "s", one("@n", "int"), { nested: true });
  expect(records.next().value).toBe(1);
  expect(() => records.next()).toThrow(XmlFormatError);
  expect([...records]).toEqual([3]);
});

it.each([{ arrays: ["c/k"] }, { onUnknown: "warn" }, { onBadValue: 0 }, { nested: 1 }, { settings: { strict: true } }])(
  "refuses the options %j",
  (options) => expect(() => readObject("<r/>", null, options)).toThrow(TypeError),
);

it("gives its settings to the reader that it makes, and to no other", () => {
  const settings = { tolerate: ["bareAmpersand"] };
  expect(readObject("<r>a & b</r>", "string", { settings })).toBe("a & b");
  expect(() => readObject(new XmlTextReader("<r/>"), null, { settings })).toThrow(/give them to the call that made it/);
});

it.each(backends)("moves to the content first, on $name", ({ open }) => {
  for (const space of ["", "\n  <!-- c --><?pi?>\n"]) {
    const reader = open(`<r>${space}<a>1</a>${space}<b>2</b>${space}</r>`);
    reader.readStartElement();
    expect([readObject(reader, "int"), readObject(reader, "int")]).toEqual([1, 2]);
    expect(() => readObject(reader)).toThrow(/on a start tag, but it is on the end tag/);
    expect(at(reader)).toBe("EndElement r");
  }
});

it("reads a Response or a Request", async () => {
  expect(await readObjectAsync(new Response("<r>1</r>"), "int")).toBe(1);
  expect(await readObjectAsync(new Request("https://example.com/", { method: "POST", body: "<r>2</r>" }), "int")).toBe(
    2,
  );
  await expect(readObjectAsync(new Response(null))).rejects.toMatchObject({ code: "MISSING_ROOT" });
  expect(() => readObject(new Response("<r/>"))).toThrow(/Async/);
});

it("generates a float as the number that was written", () => {
  const xml = '<point xmlns="urn:t"><ele>19.99</ele></point>';
  expect(readObject(xml, trackModule().Point).ele).toBe(19.99);
  expect(readObject(xml, { ele: "float" }).ele).toBe(Math.fround(19.99));
});

it("keeps the items of a SOAP array in a generated shape", () => {
  const ENCODING = "http://schemas.xmlsoap.org/soap/encoding/";
  const encoding = xsd(
    '<complexType name="Array"><sequence><any minOccurs="0" maxOccurs="unbounded" processContents="lax"/></sequence></complexType>',
    `targetNamespace="${ENCODING}"`,
  );
  const own = xsd(
    `<import namespace="${ENCODING}"/><complexType name="Words"><complexContent><restriction base="e:Array"/></complexContent></complexType>`,
    `xmlns:e="${ENCODING}"`,
  );
  const { Words } = evaluate(generateTypes(compileSchema([own, encoding])));
  expect(readObject("<w><item>a</item></w>", Words).otherElements).toMatchObject([{ name: "item", children: ["a"] }]);
});

it("binds a path that several shapes have by the namespaces of each", () => {
  const boundTo = (p) => shape({ n: one("p:n", "int") }, { namespaces: { p } });
  const xml = '<n xmlns="urn:a">1</n><n xmlns="urn:b">2</n>';
  expect(readObject(`<r><a>${xml}</a><b>${xml}</b></r>`, { a: boundTo("urn:a"), b: boundTo("urn:b") })).toEqual({
    a: { n: 1 },
    b: { n: 2 },
  });
});
