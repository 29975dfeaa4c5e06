import { describe, expect, it } from "vitest";
import { createReader, loadDocument, XmlError, XmlLimitError } from "xml-node-reader";
import { compileSchema, validate, XmlSchemaError } from "xml-node-reader/schema";
import { seeded } from "../support/random.js";
import { failureOf } from "../support/readers.js";
import { utf8 } from "../support/sources.js";
import { WIDE, xsd } from "../support/xsd.js";

const TARGET = 'targetNamespace="urn:t"';
const INT = xsd('<element name="n" type="int"/>');
const root = (content) => `<element name="r"><complexType>${content}</complexType></element>`;

describe("sources", () => {
  const insideWsdl = () => {
    const reader = createReader(
      `<types xmlns:x="http://www.w3.org/2001/XMLSchema">${INT.replace('"int"', '"x:int"')}</types>`,
    );
    reader.readToFollowing("schema");
    return reader;
  };

  it.each([
    ["a string", () => INT],
    ["bytes", () => utf8(INT)],
    ["a DOM", () => loadDocument(INT)],
    ["a reader", () => createReader(INT)],
    ["a reader inside another document", insideWsdl],
    ["an array", () => [INT, xsd("", TARGET)]],
  ])("may be %s", (_, source) => {
    const schema = compileSchema(source());
    expect(["<n>1</n>", "<n>x</n>"].map((xml) => validate(xml, schema).length)).toEqual([0, 1]);
  });

  it("are asked for through the resolver, each once", () => {
    const asked = [];
    const schema = compileSchema(WIDE.main, {
      resolveExternal: ({ systemId }) => (asked.push(systemId), WIDE[systemId]),
    });
    expect([asked, schema.namespaces, validate(WIDE.document, schema)]).toEqual([
      ["imported", "redefined"],
      ["urn:t", "urn:u"],
      [],
    ]);
  });

  it("say which location was not read, and both ways to supply it work", async () => {
    const main = xsd(
      `<import namespace="urn:t" schemaLocation="https://example.com/t.xsd"/>${root('<attribute ref="t:a"/>')}`,
    );
    const other = xsd('<attribute name="a"/>', TARGET);
    expect((await failureOf(() => compileSchema(main))).message).toMatch(
      /https:\/\/example.com\/t.xsd.*`resolveExternal`.*another source/,
    );
    for (const schema of [compileSchema([main, other]), compileSchema(main, { resolveExternal: () => other })])
      expect(validate('<r xmlns:t="urn:t" t:a=""/>', schema)).toEqual([]);
  });

  it("need none for the xml: attributes", () => {
    const schema = compileSchema(
      xsd(`<import namespace="http://www.w3.org/XML/1998/namespace"/>${root('<attribute ref="xml:lang"/>')}`),
    );
    expect(['<r xml:lang="en"/>', '<r xml:lang="e n"/>'].map((xml) => validate(xml, schema).length)).toEqual([0, 1]);
  });

  it("may be damaged, and the advice works for one that is included", () => {
    const [main, resolveExternal] = [
      xsd('<include schemaLocation="part.xsd"/>'),
      () => `\n<?xml version="1.0"?>${INT}`,
    ];
    expect(() => compileSchema(main, { resolveExternal })).toThrow(/^part.xsd: .*"leadingWhitespace"/);
    expect(validate("<n>1</n>", compileSchema(main, { resolveExternal, tolerate: ["leadingWhitespace"] }))).toEqual([]);
  });

  it.each([[7], [[]], [INT, { ignoreComments: true }]])("are checked: %j", (...args) => {
    expect(() => compileSchema(...args)).toThrow(TypeError);
  });
});

describe("a schema that is not correct", () => {
  it("names its document and line", async () => {
    const resolveExternal = () => xsd('\n\n<element name="a" type="nothing"/>');
    const error = await failureOf(() =>
      compileSchema(xsd('<include schemaLocation="part.xsd"/>'), { baseURI: "file:///s/main.xsd", resolveExternal }),
    );
    expect(error).toBeInstanceOf(XmlSchemaError);
    expect(error).toMatchObject({ code: "INVALID_SCHEMA", baseURI: "file:///s/part.xsd", lineNumber: 3 });
    expect(error.message).toMatch(/^file:\/\/\/s\/part.xsd: .*"nothing"/);
  });

  it.each([
    root('<assert test="true()"/>'),
    root("<openContent><any/></openContent>"),
    root('<sequence><any notQName="a"/></sequence>'),
    '<element name="r"><alternative type="int"/></element>',
    '<element name="r" type="dateTimeStamp"/>',
    '<override schemaLocation="a"/>',
  ])("is told when it uses XML Schema 1.1: %s", (content) => {
    expect(() => compileSchema(xsd(content))).toThrow(/1\.1/);
  });

  it.each([
    [
      root('<sequence><element name="a" minOccurs="0"/><element name="a"/></sequence>'),
      /ambiguous.*"a"|"a".*ambiguous/,
    ],
    ['<simpleType name="A"><restriction base="t:A"/></simpleType>', /itself/],
    ['<element name="r" type="int" default="x"/>', /"x"/],
    ['<simpleType name="A"><restriction base="string"><pattern value="[a"/></restriction></simpleType>', /"\[a"/],
  ])("says why: %s", (content, reason) => {
    expect(() => compileSchema(xsd(content, TARGET))).toThrow(reason);
  });
});

describe("bounds", () => {
  it("counts a large maxOccurs", () => {
    const schema = compileSchema(
      xsd(
        root(
          '<sequence minOccurs="3" maxOccurs="999999"><element name="a" minOccurs="2" maxOccurs="999999"/><element name="b"/></sequence>',
        ),
      ),
    );
    expect([2, 3, 500].map((times) => validate(`<r>${"<a/><a/><b/>".repeat(times)}</r>`, schema).length)).toEqual([
      1, 0, 0,
    ]);
  });

  it("refuses groups that double at each level", () => {
    const groups = Array.from(
      { length: 40 },
      (_, level) =>
        `<group name="g${level}"><sequence>${`<group ref="t:g${level + 1}"/>`.repeat(2)}</sequence></group>`,
    );
    const bomb = xsd(
      `${groups.join("")}<group name="g40"><sequence><element name="a"/></sequence></group>${root('<group ref="t:g0"/>')}`,
      TARGET,
    );
    expect(() => compileSchema(bomb)).toThrow(XmlLimitError);
  });

  it("refuses a resolver's endless chain of includes", () => {
    let count = 0;
    const resolveExternal = () => xsd(`<include schemaLocation="n${count++}"/>`);
    expect(() => compileSchema(resolveExternal(), { resolveExternal })).toThrow(XmlLimitError);
  });

  it("refuses a chain of definitions that is too long for the stack", () => {
    const types = Array.from(
      { length: 20_000 },
      (_, at) => `<simpleType name="s${at}"><restriction base="t:s${at + 1}"/></simpleType>`,
    );
    expect(() =>
      compileSchema(xsd(`${types.join("")}<simpleType name="s20000"><restriction base="int"/></simpleType>`, TARGET)),
    ).toThrow(XmlError);
  });

  it("stays right on a pattern with more states than it may remember", () => {
    const schema = compileSchema(
      xsd(
        '<element name="r"><simpleType><restriction base="string"><pattern value="[ab]*a[ab]{14}"/></restriction></simpleType></element>',
      ),
    );
    const { pick, some } = seeded(1);
    const start = some(9000, 9000, () => pick(["a", "b"])).join("");
    expect(["a", "b"].map((letter) => validate(`<r>${start}${letter}${"b".repeat(14)}</r>`, schema).length)).toEqual([
      0, 1,
    ]);
  });

  it("matches a pattern on which backtracking would never end", () => {
    const schema = compileSchema(
      xsd(
        '<element name="r"><simpleType><restriction base="string"><pattern value="([a-z]+ ?)*"/></restriction></simpleType></element>',
      ),
    );
    expect(["", "!"].map((end) => validate(`<r>${"a".repeat(50_000)}${end}</r>`, schema).length)).toEqual([0, 1]);
  });
});

it("compiles a substitution group of thousands that hundreds of types use", () => {
  const each = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
  const use = '<sequence><element ref="t:h" maxOccurs="unbounded"/></sequence>';
  const members = each(5000, (index) => `<element name="e${index}" substitutionGroup="t:h"/>`);
  const types = each(500, (index) => `<complexType name="T${index}">${use}</complexType>`);
  const schema = compileSchema(xsd(`${root(use)}<element name="h"/>${members}${types}`, TARGET));
  const errorsFor = (child) => validate(`<r xmlns="urn:t"><${child}/></r>`, schema).length;
  expect([errorsFor("e4999"), errorsFor("e5000")]).toEqual([0, 1]);
});
