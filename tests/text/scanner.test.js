import { describe, expect, it } from "vitest";
import { XmlTextReader } from "xml-node-reader";
import { assertSameNodes, backends, trace } from "xml-node-reader/testing";
import { rest } from "../support/readers.js";
import { chunked, utf8 } from "../support/sources.js";

describe.each(backends)("on $name", ({ open }) => {
  const textOf = (content, settings) => open(`<r>${content}</r>`, settings).readElementString();

  it("normalises line ends, and nothing else", () => {
    expect(textOf("a\r\nb\rc&#13;d\r\r\n")).toBe("a\nb\nc\rd\n\n");
    expect(textOf("\x85\u2028\uFFFD")).toBe("\x85\u2028\uFFFD");
  });

  it("normalises attribute values, and escapes the newline again", () => {
    const reader = open('<r k="x\r\ny&#10;z"/>');
    reader.read();
    expect([reader.getAttribute("k"), reader.readOuterXml()]).toEqual(["x y\nz", '<r k="x y&#xA;z" />']);
  });

  it("expands a reference once", () => {
    expect(textOf("&#x1F680;&#0065;&amp;#65;")).toBe("🚀A&#65;");
  });

  it("tells a name from the one that stood in its place before, whichever character differs", () => {
    for (let length = 1; length <= 10; length++) {
      const usual = "abcdefghij".slice(0, length);
      for (const char of usual) {
        const odd = usual.replace(char, "x");
        const reader = open(`<r>${`<${usual} ${usual}=""/>`.repeat(3)}<${odd} ${odd}="1"/></r>`);
        expect([reader.readToFollowing(odd), reader.getAttribute(odd)]).toEqual([true, "1"]);
        expect(() => trace(open(`<r><${usual}></${odd}></r>`))).toThrow(`"${odd}"`);
      }
    }
  });

  it("takes any name as an ordinary one", () => {
    const reader = open(
      '<constructor xmlns:__proto__="urn:p" __proto__="1" __proto__:toString="2"><__proto__/><xmlns/><𐀀翰翰翰翰/></constructor>',
    );
    reader.read();
    expect([
      reader.getAttribute("__proto__"),
      reader.getAttribute("toString", "urn:p"),
      reader.getAttribute("constructor"),
    ]).toEqual(["1", "2", null]);
    expect([reader.lookupNamespace("constructor"), ...rest(reader)]).toEqual([
      null,
      "Element __proto__",
      "Element xmlns",
      "Element 𐀀翰翰翰翰",
      "EndElement constructor",
    ]);
  });

  it("tells apart names that differ in one place, at any length", () => {
    const names = [1, 2, 3, 4, 5, 8, 9, 64, 65].flatMap((length) =>
      Array.from({ length }, (_, at) => "a".repeat(at) + "b" + "a".repeat(length - at - 1)),
    );
    const reader = open(
      `<r>${names
        .map((name) => `<${name}></${name}>`)
        .join("")
        .repeat(2)}</r>`,
    );
    reader.read();
    expect(Array.from(reader.children(), (child) => child.name)).toEqual([...names, ...names]);
  });

  it("lets control characters through only on request", () => {
    expect(textOf("\x01&#2;&#0;", { checkCharacters: false })).toBe("\x01\x02\0");
  });

  it("reads fragments, or settles the level by itself", () => {
    for (const conformanceLevel of ["fragment", "auto"]) {
      expect(rest(open("a<b/>&amp;<c/>", { conformanceLevel }))).toEqual([
        "Text a",
        "Element b",
        "Text &",
        "Element c",
      ]);
      expect(rest(open("", { conformanceLevel }))).toEqual([]);
    }
    expect(() => trace(open("<!DOCTYPE a><a/><a/>", { conformanceLevel: "auto" }))).toThrow(/second root/);
  });

  it("knows the place of a node far into a document", () => {
    const reader = open(`<r>${"<i>é</i>\r\n".repeat(9000)}  <last/></r>`);
    reader.readToFollowing("last");
    expect([reader.lineNumber, reader.linePosition]).toEqual([9001, 4]);
  });
});

describe("chunks", () => {
  const xml = `<?xml version="1.0"?><!DOCTYPE r [<!-- ] > --><!ENTITY e "]>">]><r w="12.5"><!--n--><?p ?>€😀\r\n<![CDATA[x]]]]>&amp;&e;]]</r>`;

  it.each([
    ["bytes", utf8(xml)],
    ["a string", xml],
  ])("of %s give the same nodes for every cut", (_, source) => {
    const whole = trace(new XmlTextReader(xml));
    for (let cut = 0; cut <= source.length; cut++)
      expect(trace(new XmlTextReader([source.slice(0, cut), source.slice(cut)]))).toBe(whole);
  });

  it("may reuse one buffer", () => {
    function* reusing(buffer = Buffer.alloc(2)) {
      for (const chunk of chunked(Buffer.from(xml), 2)) yield buffer.subarray(0, chunk.copy(buffer));
    }
    assertSameNodes(new XmlTextReader(reusing()), new XmlTextReader(xml));
  });

  it("must be all strings or all bytes", () => {
    for (const chunks of [["<r>", utf8("</r>")], [utf8("<r>"), "</r>"], [60]])
      expect(() => trace(new XmlTextReader(chunks))).toThrow(TypeError);
  });
});

it("reads an ArrayBuffer, and refuses what is no source", () => {
  expect(rest(new XmlTextReader(utf8("<r/>").buffer))).toEqual(["Element r"]);
  expect(() => new XmlTextReader(null)).toThrow(TypeError);
  expect(() => new XmlTextReader(Promise.resolve("<r/>"))).toThrow(/Await it/);
});
