import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, it } from "vitest";
import { createReader, readObject, XmlLimitError } from "xml-node-reader";
import { openSchema } from "xml-node-reader/node";
import { compileDtd, documentDtd, validate, validateAsync, XmlSchemaError } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { scratchFolder } from "../support/files.js";
import { streamed, utf8 } from "../support/sources.js";

const constraints = (errors) => errors.map(({ constraint }) => constraint);
const EMPTY = "<!ELEMENT r EMPTY>";
const LIST = "<!ELEMENT r (a*)><!ELEMENT a EMPTY>";
const withAttribute = (definition) => `${LIST}<!ATTLIST a n ${definition}>`;

describe.each(backends)("documentDtd on $name", ({ open }) => {
  const check = (xml, external) =>
    constraints(
      validate(open(xml, { resolveExternal: () => external ?? null, unresolvedEntities: "report" }), documentDtd),
    );

  it.each([
    [LIST, "<r> <a/><!--c--><a></a></r>"],
    [`${LIST}<!ENTITY s "&#32;"><!ENTITY a "<a></a>">`, "<r>&a;&s;</r>"],
    ["<!ELEMENT r ((a,b)|(a,c))+><!ELEMENT a ANY><!ELEMENT b ANY><!ELEMENT c ANY>", "<r><a/><c/><a>x<b/></a><b/></r>"],
    ["<!ELEMENT r (#PCDATA|p:a)*><!ELEMENT p:a EMPTY><!ATTLIST r xmlns:p CDATA #FIXED 'urn:p'>", "<r>x<p:a/>&#32;</r>"],
    [`${withAttribute("IDREFS #IMPLIED i ID #IMPLIED")}`, '<r><a n=" x  x "/><a i="x"/></r>'],
    [`${withAttribute("ENTITY 'e'")}<!NOTATION g SYSTEM "g"><!ENTITY e SYSTEM "e" NDATA g>`, "<r><a/></r>"],
  ])("accepts %s %s", (subset, root) => {
    expect(check(`<!DOCTYPE r [${subset}]>${root}`)).toEqual([]);
  });

  it.each([
    ["Root Element Type", LIST, "<a/>"],
    ["Element Valid", LIST, "<r><b><c/></b></r>"],
    ["Element Valid", "<!ELEMENT r ANY>", "<r><b/></r>"],
    ["Element Valid", "<!ELEMENT r (r)>", "<r/>"],
    ["Element Valid", LIST, "<r>&#32;</r>"],
    ["Element Valid", LIST, "<r><![CDATA[]]></r>"],
    ["Element Valid", `${EMPTY}<!ENTITY e "">`, "<r>&e;</r>"],
    ["Element Valid", EMPTY, "<r><!--c--></r>"],
    ["Attribute Value Type", EMPTY, '<r xmlns="urn:x"/>'],
    ["Required Attribute", withAttribute("CDATA #REQUIRED"), "<r><a/></r>"],
    ["Fixed Attribute Default", withAttribute("CDATA #FIXED 'x'"), '<r><a n="y"/></r>'],
    ["Enumeration", withAttribute("(x|y) 'x'"), '<r><a n="z"/></r>'],
    ["ID", withAttribute("ID #IMPLIED"), '<r><a n="x"/><a n="x"/></r>'],
    ["ID", withAttribute("ID #IMPLIED"), '<r><a n="p:x"/></r>'],
    ["IDREF", withAttribute("IDREF #IMPLIED"), '<r><a n="x"/></r>'],
    ["Name Token", withAttribute("NMTOKENS #IMPLIED"), '<r><a n="x&#9;y"/></r>'],
    ["Entity Name", withAttribute("ENTITY #IMPLIED"), '<r><a n="x"/></r>'],
    ["ID Attribute Default", withAttribute("ID 'x'"), "<r/>"],
    ["One ID per Element Type", withAttribute("ID #IMPLIED m ID #IMPLIED"), "<r/>"],
    ["No Duplicate Tokens", withAttribute("(x|x) #IMPLIED"), "<r/>"],
    ["Attribute Default Value Syntactically Correct", withAttribute("NMTOKEN '?'"), "<r><a/></r>"],
    ["No Duplicate Types", "<!ELEMENT r (#PCDATA|r|r)*>", "<r/>"],
    ["Unique Element Type Declaration", EMPTY + EMPTY, "<r/>"],
    ["Notation Declared", `${EMPTY}<!ENTITY e SYSTEM "e" NDATA g>`, "<r/>"],
    ["Entity Declared", '<!ELEMENT r ANY><!ENTITY % p "">%p;', "<r>&e;</r>"],
  ])("finds %s in %s %s", (constraint, subset, root) => {
    expect(check(`<!DOCTYPE r [${subset}]>${root}`)).toEqual([constraint]);
  });

  it.each([
    ["Declaration", '<!ENTITY % p "EMPTY>"><!ELEMENT r %p;'],
    ["Group", '<!ENTITY % p "(r"><!ELEMENT r %p;)?>'],
    ["Conditional Section", `<!ENTITY % p "INCLUDE["><![%p;${EMPTY}]]>`],
  ])("finds a %s that a parameter entity cuts", (what, external) => {
    expect(check('<!DOCTYPE r SYSTEM "d"><r/>', external)).toEqual([`Proper ${what}/PE Nesting`]);
  });

  it.each(["<r> </r>", "<r><a/></r>", '<r><a n=" x"/></r>'])("finds that %s is not standalone", (root) => {
    const verdictWith = (standalone) =>
      check(
        `<?xml version="1.0" standalone="${standalone}"?><!DOCTYPE r SYSTEM "d">${root}`,
        withAttribute("NMTOKEN 'x'"),
      );
    expect([verdictWith("no"), verdictWith("yes")]).toEqual([[], ["Standalone Document Declaration"]]);
  });

  it.each([
    ["<r><a/></r>", "no DOCTYPE"],
    ['<!DOCTYPE r SYSTEM "r.dtd"><r><a/></r>', '"r.dtd" was not read'],
  ])("says why it cannot validate %s", (xml, reason) => {
    expect(validate(open(xml), documentDtd).map((error) => error.reason)).toEqual([expect.stringContaining(reason)]);
  });
});

it("names the setting that keeps the DTD from being read", () => {
  const [{ advice }] = validate('<!DOCTYPE r SYSTEM "r.dtd"><r/>', documentDtd, { dtdProcessing: "ignore" });
  expect(advice).toBe('Set `dtdProcessing` to "parse".');
});

describe("an external subset that documents share", () => {
  const xml = (subset = "") => `<!DOCTYPE r SYSTEM "main" [${subset}]><r>&e;</r>`;
  const files = () => ({
    main: utf8('<!ENTITY % model "ANY"><!ENTITY % p SYSTEM "part">%p;<!ELEMENT r %model;>'),
    part: '<!ENTITY e "x">',
  });
  const errorsWith = (texts, subset) =>
    validate(xml(subset), documentDtd, { resolveExternal: ({ systemId }) => texts[systemId] }).length;

  it("is not used again once a file or the document changes it", () => {
    const texts = files();
    expect([errorsWith(texts), errorsWith(texts), errorsWith(texts, '<!ENTITY % model "(r)">')]).toEqual([0, 0, 2]);
    expect(errorsWith({ ...texts, part: '<!ENTITY e "<a/>">' })).toBe(1);
    texts.main.set(utf8("(r)"), 18);
    expect(errorsWith(texts)).toBe(2);
  });

  it("still counts against the limits", () => {
    const settings = { resolveExternal: ({ systemId }) => files()[systemId] };
    expect(validate(xml(), documentDtd, settings)).toEqual([]);
    expect(() => validate(xml(), documentDtd, { ...settings, maxCharactersFromEntities: 5 })).toThrow(XmlLimitError);
  });
});

it("validates each document of a sequence by its own doctype, on a stream", async () => {
  const text = `<!DOCTYPE r [${EMPTY}]><r/><r/><!DOCTYPE r [${LIST}]><r><a/></r>`;
  const errors = await validateAsync(streamed(utf8(text), 3), documentDtd, { conformanceLevel: "sequence" });
  expect(constraints(errors)).toEqual(["Document Type Declaration"]);
});

it("validates another parser's tree by its doctype", () => {
  const tree = new DOMParser().parseFromString(
    `<!DOCTYPE r [${withAttribute("(x) 'x'")}]><r><a/><a n="y"/></r>`,
    "text/xml",
  );
  expect(validate(tree, documentDtd)).toMatchObject([{ path: "/r/a[2]/@n", constraint: "Enumeration" }]);
});

describe("compileDtd", () => {
  const dtd = compileDtd(withAttribute("NMTOKEN 'x' p:t CDATA 't' xmlns:p CDATA #FIXED 'urn:p'"));

  it("supplies defaults, whatever the doctype", () => {
    const reader = createReader('<!DOCTYPE other SYSTEM "gone"><r><a/><a n=" y "/></r>', { schema: dtd });
    expect(readObject(reader)).toEqual({ a: ["x", "y"].map((n) => ({ "@n": n, "@p:t": "t" })) });
  });

  it("validates any DOM, and takes a root", () => {
    const tree = new DOMParser().parseFromString("<r><a>x</a></r>", "text/xml");
    expect(validate(tree, dtd)).toMatchObject([{ path: "/r/a[1]", constraint: "Element Valid" }]);
    expect(constraints(validate("<a/>", dtd, { root: "r" }))).toEqual(["Root Element Type"]);
  });

  it("is what openSchema uses for a .dtd file, and names the file at fault", () => {
    const folder = scratchFolder();
    const main = folder.write("main/a.dtd", '<!ENTITY % p SYSTEM "../part.mod">%p;');
    folder.write("part.mod", EMPTY);
    expect(validate("<r/>", openSchema(main))).toEqual([]);
    folder.write("part.mod", `${EMPTY}\n${EMPTY}`);
    expect(() => openSchema(main)).toThrow(/part.mod: .*declared twice.*line 2/);
  });

  it("gives no advice that is meant for documents", () => {
    expect(() => compileDtd("a.dtd")).toThrow("For a file, use openSchema");
    expect(() => compileDtd("<!ELEMENT r>")).toThrow(/^Expected white space(?![^]*dtdProcessing)/);
  });

  it("refuses a DTD that is wrong, empty or too deep", () => {
    for (const source of [EMPTY + EMPTY, ""]) expect(() => compileDtd(source)).toThrow(XmlSchemaError);
    expect(() => compileDtd(`<!ELEMENT r ${"(".repeat(50_000)}r${")".repeat(50_000)}>`)).toThrow(XmlLimitError);
  });

  it("matches a model that backtracking would never finish", () => {
    const model = compileDtd(
      `<!ELEMENT r (${"a?,".repeat(60)}${"a,".repeat(60)}b)><!ELEMENT a EMPTY><!ELEMENT b EMPTY>`,
    );
    expect([59, 60, 120, 121].map((count) => validate(`<r>${"<a/>".repeat(count)}<b/></r>`, model).length)).toEqual([
      1, 0, 0, 1,
    ]);
  });
});
