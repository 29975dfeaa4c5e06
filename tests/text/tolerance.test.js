import { describe, expect, it } from "vitest";
import { htmlEntities, XmlTextReader } from "xml-node-reader";
import { backends, trace } from "xml-node-reader/testing";
import { failureOf, rest } from "../support/readers.js";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const DECLARATION = '<?xml version="1.0"?>';

describe.each(backends)("on $name", ({ open }) => {
  const codeOf = async (source, settings) => (await failureOf(() => trace(open(source, settings)))).code;

  describe("leadingWhitespace", () => {
    const settings = { tolerate: ["leadingWhitespace"] };

    it("keeps line numbers true", () => {
      const reader = open(`\r\n\n  ${DECLARATION}\n<r/>`, settings);
      expect([reader.read(), reader.name, reader.lineNumber, reader.linePosition]).toEqual([true, "xml", 3, 5]);
      expect([reader.moveToContent(), reader.lineNumber]).toEqual([1, 4]);
    });

    it("finds the encoding after any amount of it", () => {
      const xml = bytes("\n".repeat(40_000), '<?xml version="1.0" encoding="koi8-r"?><r>', [0xc1], "</r>");
      expect(open(xml, settings).readElementString()).toBe("а");
      expect(open(Buffer.from(`\n ${DECLARATION}<r>é</r>`, "utf16le"), settings).readElementString()).toBe("é");
    });

    it("changes nothing else", async () => {
      expect(rest(open(" <?xml-style?><r/>", settings))).toEqual([
        "Whitespace",
        "ProcessingInstruction xml-style",
        "Element r",
      ]);
      expect(await codeOf(` <!--c-->${DECLARATION}<r/>`, settings)).toBe("INVALID_DECLARATION");
    });
  });

  it.each(["<r/>", "<r></r>"])("trailingContent ends at %s", (root) => {
    const reader = open(bytes(root, "<!--c--><b", [0xff, 0]), { tolerate: ["trailingContent"] });
    expect([rest(reader).length, reader.eof, reader.linePosition]).toEqual([
      root.split("<").length - 1,
      true,
      root.length + 1,
    ]);
  });

  it("bareAmpersand reads only what is no reference as text", async () => {
    const settings = { tolerate: ["bareAmpersand"] };
    const reader = open('<!DOCTYPE r [<!ENTITY e "a&b">]><r k="&&amp;&">&e; &1; &a:b; &#12 &lt&lt;&</r>', settings);
    reader.moveToContent();
    expect([reader.getAttribute("k"), reader.readElementContentAsString()]).toEqual([
      "&&&",
      "a&b &1; &a:b; &#12 &lt<&",
    ]);
    expect([
      await codeOf("<r>&name;</r>", settings),
      await codeOf("<r>&#0;</r>", settings),
      await codeOf("<r>&a", settings),
    ]).toEqual(["UNDECLARED_ENTITY", "INVALID_CHARACTER", "UNEXPECTED_END"]);
    expect(rest(open("a &b", { ...settings, conformanceLevel: "fragment" }))).toEqual(["Text a &b"]);
  });

  it.each([
    ["utf-8", [0xe2, 0x82, 0xf0, 0x9f, 0x41, 0x80], "\uFFFD\uFFFDA\uFFFD"],
    ["us-ascii", [0xe9, 0x41], "\uFFFDA"],
    ["shift_jis", [0x93, 0xfa, 0x81, 0x20], "日\uFFFD "],
    ["utf-16le", [0x3d, 0xd8, 0x41, 0, 0, 0xde], "\uFFFDA\uFFFD"],
  ])("invalidBytes replaces what %s does not have", (encoding, content, text) => {
    const tag = (markup) => Buffer.from(markup, encoding === "utf-16le" ? "utf16le" : "latin1");
    expect(
      open(bytes(tag("<r>"), content, tag("</r>")), { encoding, tolerate: ["invalidBytes"] }).readElementString(),
    ).toBe(text);
  });

  describe("a sequence", () => {
    const settings = { conformanceLevel: "sequence" };
    const first = `${DECLARATION}<!DOCTYPE a [<!ENTITY e "1"><!ATTLIST a k CDATA "d">]><a xmlns:p="urn:p">&e;</a>`;

    it("has each document's own prolog", () => {
      expect(rest(open(`<a/>\n\uFEFF\n${DECLARATION}<!DOCTYPE b><b/><c/>`, settings))).toEqual([
        ...["Element a", "Whitespace", "XmlDeclaration xml", "DocumentType b", "Element b", "Element c"],
      ]);
      expect(rest(open("", settings))).toEqual([]);
    });

    it("lets nothing that one declares reach the next", async () => {
      expect([await codeOf(`${first}<a>&e;</a>`, settings), await codeOf(`${first}<p:a/>`, settings)]).toEqual([
        "UNDECLARED_ENTITY",
        "UNDECLARED_PREFIX",
      ]);
      expect(trace(open(`${first}<!DOCTYPE a [<!ENTITY e "2">]><a>&e;</a>`, settings))).toMatch(
        /Element a\n {2}Text "2"/,
      );
    });

    it("wants whole documents", async () => {
      const inputs = [
        `<a/>${DECLARATION}`,
        `${DECLARATION}${DECLARATION}<a/>`,
        "<a/>text<b/>",
        `<a>${DECLARATION}</a>`,
        "<a/><b",
      ];
      expect(await Promise.all(inputs.map((xml) => codeOf(xml, settings)))).toEqual([
        ...["MISSING_ROOT", "INVALID_DECLARATION", "TEXT_OUTSIDE_ROOT", "INVALID_DECLARATION", "UNEXPECTED_END"],
      ]);
    });

    it("shares one allowance for entities", async () => {
      expect(await codeOf(first.repeat(3), { ...settings, maxCharactersFromEntities: 7 })).toBe("LIMIT_EXCEEDED");
    });
  });

  it("htmlEntities has HTML's names, as text", () => {
    expect(open("<r>&eacute;&LT;&NotEqualTilde;</r>", { entities: htmlEntities }).readElementString()).toBe(
      "é<\u2242\u0338",
    );
  });

  it("writes a lone surrogate, and a reference to an unread entity, back as references", () => {
    const xml = '<r t="&amp;nbsp;&nbsp;&amp;">&#xD800;&nbsp;</r>';
    const reader = open(`<!DOCTYPE r SYSTEM "r.dtd">${xml}`, { checkCharacters: false, unresolvedEntities: "report" });
    reader.moveToContent();
    expect(reader.readOuterXml()).toBe(xml);
  });
});

it("asks for nothing after the root under trailingContent", async () => {
  async function* connection() {
    yield "<r>1</r>";
    throw new Error("Read too far.");
  }
  const reader = new XmlTextReader(connection(), { tolerate: ["trailingContent"] });
  expect([await reader.readElementStringAsync(), reader.eof]).toEqual(["1", true]);
});

it("refuses an unknown tolerance", () => {
  expect(() => new XmlTextReader("<r/>", { tolerate: ["everything"] })).toThrow(/"bareAmpersand".*not \["everything"]/);
});
