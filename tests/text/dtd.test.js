import { describe, expect, it } from "vitest";
import { InvalidOperationError } from "xml-node-reader";
import { backends, trace } from "xml-node-reader/testing";
import { at, failureOf, rest } from "../support/readers.js";

const doc = (subset, body) => `<!DOCTYPE r [${subset}]>${body}`;

describe.each(backends)("the DTD on $name", ({ open }) => {
  /** The trace without the doctype. */
  const body = (xml, settings) =>
    trace(open(xml, settings))
      .split("\n")
      .slice(1)
      .map((line) => line.trim());

  it("supplies entities with markup, and default attributes", () => {
    expect(body(doc('<!ENTITY m "<b>x</b>"><!ATTLIST r v CDATA "1">', "<r>&m;</r>"))).toEqual([
      'Element r v="1" (default)',
      "Element b",
      'Text "x"',
      "EndElement b",
      "EndElement r",
    ]);
  });

  it("takes every name of the fifth edition", () => {
    const xml = '<!DOCTYPE 𐀀\u037f:\u200c SYSTEM "a"><r>&𐀀\u037f;<?𐀀?></r>';
    expect(rest(open(xml, { unresolvedEntities: "report" }))).toEqual([
      "DocumentType 𐀀\u037f:\u200c",
      "Element r",
      "EntityReference 𐀀\u037f",
      "ProcessingInstruction 𐀀",
      "EndElement r",
    ]);
  });

  it("joins text across entities", () => {
    expect(body(doc('<!ENTITY a "1&b;"><!ENTITY b "2<i/>3"><!ENTITY n "">', "<r>0&a;&n;4</r>")).slice(1, -1)).toEqual([
      'Text "012"',
      "Element i (empty)",
      'Text "34"',
    ]);
  });

  it("normalises by declared type, and keeps the first declaration", () => {
    const subset = `<!ENTITY s " a&#10;b "><!ATTLIST r t NMTOKENS #IMPLIED c CDATA #IMPLIED d (x|y) " x "><!ATTLIST r d CDATA "y" xmlns CDATA #FIXED "urn:d">`;
    expect(body(doc(subset, '<r t=" &s; c" c="&s;"/>'))).toEqual([
      'Element r{urn:d} t="a b c" c=" a b " d="x" (default) xmlns="urn:d" (default) (empty)',
    ]);
  });

  it("expands parameter entities between declarations", () => {
    expect(body(doc(`<!ENTITY % p "<!ENTITY e 'x'>">%p;`, "<r>&e;</r>"))[1]).toBe('Text "x"');
  });

  it.each(["parse", "ignore"])("finds the end of the subset under %s", (dtdProcessing) => {
    expect(rest(open(doc(`<!-- it's [1] > 0 --><!ENTITY e "]>">`, "<r/>"), { dtdProcessing }))).toEqual([
      "DocumentType r",
      "Element r",
    ]);
  });

  it("applies nothing under ignore, and is refused under prohibit", () => {
    const xml = doc('<!ATTLIST r v CDATA "1">', "<r/>");
    expect(body(xml, { dtdProcessing: "ignore" })).toEqual(["Element r (empty)"]);
    expect(() => body(xml, { dtdProcessing: "prohibit" })).toThrow(/`dtdProcessing`/);
  });

  it("takes supplied entities as plain text, after the document's own", () => {
    const entities = { nbsp: "\u00a0", tag: "<b>&x;", own: "theirs" };
    expect(body(doc('<!ENTITY own "mine">', '<r k="&tag;">&nbsp;&tag;&own;</r>'), { entities }).slice(0, 2)).toEqual([
      'Element r k="<b>&x;"',
      'Text "\u00a0<b>&x;mine"',
    ]);
  });

  describe("external entities", () => {
    const xml = `<!DOCTYPE r PUBLIC " -//A  B " "dtd/main.dtd" [<!ENTITY part SYSTEM "part.xml">]><r>&part;&deep;</r>`;
    const files = {
      "dtd/main.dtd": `<!ENTITY % on "INCLUDE"><![%on;[<!ENTITY % more SYSTEM "more.ent">%more;]]><![IGNORE[ <![ x ]]> <!junk ]]>`,
      "more.ent": Buffer.from(`<?xml encoding="latin1"?><!ENTITY % w "caf\xe9"><!ENTITY deep "%w;">`, "latin1"),
      "part.xml": `<?xml version="1.0" encoding="UTF-8"?>\r\n<p/>`,
    };

    it("come from the resolver, which learns where each was declared", () => {
      const asked = [];
      const resolveExternal = (entity) => (asked.push(entity), files[entity.systemId]);
      const reader = open(xml, { resolveExternal, baseURI: "file:///data/doc.xml" });
      reader.readToFollowing("p");
      expect([reader.baseURI, reader.lineNumber, ...rest(reader)]).toEqual([
        "file:///data/part.xml",
        2,
        "Text café",
        "EndElement r",
      ]);
      expect(asked).toEqual([
        { publicId: "-//A B", systemId: "dtd/main.dtd", baseURI: "file:///data/doc.xml" },
        { publicId: null, systemId: "more.ent", baseURI: "file:///data/dtd/main.dtd" },
        { publicId: null, systemId: "part.xml", baseURI: "file:///data/doc.xml" },
      ]);
    });

    it("are an error without one, which names the entity and the settings", async () => {
      const error = await failureOf(() => body(xml));
      expect(error.code).toBe("UNRESOLVED_ENTITY");
      expect(error.message).toMatch(/"part".*`resolveExternal`.*`unresolvedEntities`/);
      expect(() => body(doc('<!ENTITY % p SYSTEM "p.ent">%p;', "<r/>"))).toThrow(/"%p" is external/);
    });

    it("are reported on request, but never read as empty", () => {
      const reader = open('<!DOCTYPE r SYSTEM "r.dtd"><r k="a&u;">b&u;c</r>', { unresolvedEntities: "report" });
      reader.readToFollowing("r");
      expect(reader.getAttribute("k")).toBe("a&u;");
      expect(() => reader.resolveEntity()).toThrow(InvalidOperationError);
      expect(() => reader.readElementContentAsString()).toThrow(/entity "u" is not known/);
      expect([at(reader), ...rest(reader)]).toEqual(["EntityReference u", "Text c", "EndElement r"]);
    });

    it("stop later declarations from counting when one is left unread", () => {
      const skipped = doc('<!ENTITY % p SYSTEM "p.ent">%p;<!ATTLIST r v CDATA "1">', "<r/>");
      expect(body(skipped, { unresolvedEntities: "report" })).toEqual(["Element r (empty)"]);
    });

    it("may not declare what a standalone document uses", () => {
      const standalone = '<?xml version="1.0" standalone="yes"?><!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>';
      expect(() => body(standalone, { resolveExternal: () => '<!ENTITY e "x">' })).toThrow(/standalone/);
    });
  });
});

it.each([
  ["<!ELEMENT a EMPTY><!ENTITY e ''><!NOTATION n SYSTEM 'n'>", 3],
  ["<!ATTLIST a b CDATA '1' c CDATA '2'>", 3],
  [`<!ELEMENT a (${"b,".repeat(19)}b)>`, 3],
])("counts %s as %i declarations", (subset, count) => {
  const read = (maxDeclarations) =>
    backends[1].open(`<!DOCTYPE a [${subset}]><a/>`, { maxDeclarations }).readElementString();
  expect(read(count)).toBe("");
  expect(() => read(count - 1)).toThrow(expect.objectContaining({ setting: "maxDeclarations" }));
});
