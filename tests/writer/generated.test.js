import { describe, expect, it } from "vitest";
import { readObject, XmlValidationError } from "xml-node-reader";
import { compileDtd, compileSchema, generateTypes, validate } from "xml-node-reader/schema";
import { nil, writeObject } from "xml-node-reader/writer";
import { evaluate } from "../support/generated.js";
import { GENERATED } from "../support/generated-cases.js";
import { earlyTrackModule, trackModule } from "../support/shapes.js";
import { xsd, XSI } from "../support/xsd.js";

const BARE = { omitXmlDeclaration: true };
const root = (content) => `<element name="r"><complexType>${content}</complexType></element>`;
const e = (name, attributes = "") => `<element name="${name}" type="int" ${attributes}/>`;
const group =
  (compositor) =>
  (parts, attributes = "") =>
    `<${compositor} ${attributes}>${parts.join("")}</${compositor}>`;
const [sequence, choice] = ["sequence", "choice"].map(group);
const MANY = 'minOccurs="0" maxOccurs="unbounded"';
const moduleFor = (content, attributes) => evaluate(generateTypes(compileSchema(xsd(content, attributes))));

it.each(GENERATED)("writes $what as it has read them", ({ schema, options, documents }) => {
  const { default: shape } = evaluate(generateTypes(schema(), options));
  for (const [xml] of documents) {
    const value = readObject(xml, shape);
    const again = writeObject(value, shape, { indent: true });
    expect(readObject(again, shape)).toEqual(value);
    expect(validate(again, schema()).length).toBeLessThanOrEqual(validate(xml, schema()).length);
  }
});

const EIGHT = (letter) =>
  `<group name="${letter}">${sequence([..."12345678"].map((n) => e(letter + n, 'minOccurs="0"')))}</group>`;
const between = (name) => sequence(['<group ref="t:g"/>', e(name), '<group ref="t:h"/>']);
const ABSTRACT = `<element name="r" type="t:A"/><complexType name="A" abstract="true"><attribute name="k" type="int"/></complexType>
  ${["B", "C"].map((name, n) => `<complexType name="${name}"><complexContent><restriction base="t:A"><attribute name="k" type="int" fixed="${n}"/></restriction></complexContent></complexType>`).join("")}`;

it.each([
  [
    "an order that is not that of first appearance",
    root(choice([sequence([e("b"), e("c")]), sequence([e("a"), e("b")])])),
    "<a>1</a><b>2</b>",
  ],
  [
    "content around a key",
    root(sequence([choice([e("a"), e("b")], MANY), e("c"), choice([e("d"), e("e")], MANY)])),
    "<b>1</b><a>2</a><c>3</c><e>4</e><d>5</d>",
  ],
  [
    "shared groups with a child between them",
    `${EIGHT("g")}${EIGHT("h")}${root(between("x"))}<complexType name="T">${between("y")}</complexType>`,
    "<g1>1</g1><x>2</x><h1>3</h1>",
  ],
  ["the nil branch of a choice", root(choice([e("a"), e("b", 'nillable="true"')])), '<b xsi:nil="true" />'],
  [
    "a nil in an optional sequence",
    root(sequence([e("a", 'nillable="true"'), e("b")], 'minOccurs="0"')),
    '<a xsi:nil="true" /><b>1</b>',
  ],
  [
    "a nil element with attributes",
    root(
      sequence([
        `<element name="a" nillable="true" minOccurs="0"><complexType>${sequence([e("b")])}<attribute name="k"/></complexType></element>`,
      ]),
    ),
    '<a k="1" xsi:nil="true" />',
  ],
  [
    "a prefix in a union",
    root('<sequence><element name="u"><simpleType><union memberTypes="int QName"/></simpleType></element></sequence>'),
    "<u>t:x</u>",
  ],
])("writes %s", (_, content, inner) => {
  const schema = compileSchema(xsd(content, 'targetNamespace="urn:t"'));
  const { r } = evaluate(generateTypes(schema));
  const xml = `<t:r xmlns:t="urn:t"${inner.includes("xsi:") ? ` ${XSI}` : ""}>${inner}</t:r>`;
  const value = readObject(xml, r);
  expect(writeObject(value, r, { ...BARE, schema })).toBe(xml);
  expect(writeObject(Object.fromEntries(Object.entries(value).reverse()), r, BARE)).toBe(xml);
});

describe("xsi:type", () => {
  it("has the namespace of its type, which need not be the element's", () => {
    const other = xsd(
      '<import namespace="urn:t"/><complexType name="D"><complexContent><extension base="t:B"><attribute name="k"/></extension></complexContent></complexType>',
      'targetNamespace="urn:o"',
    );
    const schema = compileSchema([
      xsd('<element name="r" type="t:B"/><complexType name="B"/>', 'targetNamespace="urn:t"'),
      other,
    ]);
    const { r } = evaluate(generateTypes(schema));
    expect(writeObject({ kind: "D", value: { k: "1" } }, r, { ...BARE, schema })).toMatch(
      /xmlns:(\w+)="urn:o".* xsi:type="\1:D"/,
    );
  });

  it("is the declared type for the case that takes any other", () => {
    const { schema, options } = GENERATED.find(({ what }) => what.startsWith("extensions"));
    const { r } = evaluate(generateTypes(schema(), options));
    const value = { plain: { kind: "*", value: 3 } };
    expect(readObject(writeObject(value, r, { schema: schema() }), r).plain).toEqual(value.plain);
  });

  it("is kept where an abstract type has only restrictions", () => {
    const schema = compileSchema(xsd(ABSTRACT, 'targetNamespace="urn:t"'));
    const { r, ofType } = evaluate(generateTypes(schema));
    const value = readObject(`<r xmlns="urn:t" ${XSI} xsi:type="C" k="1"/>`, r);
    expect(
      [value, ofType("B", { k: 0 })].map((each) => /type="(.*?)"/.exec(writeObject(each, r, { schema }))[1]),
    ).toEqual(["C", "B"]);
  });
});

describe("a new document", () => {
  const source = xsd(
    `<element name="r"><complexType>${sequence([choice([e("a"), sequence([e("b"), e("c", 'minOccurs="0"')])]), e("n", 'minOccurs="0" nillable="true"'), e("m", 'minOccurs="0"'), '<element name="sum" type="t:Sum" minOccurs="0"/>'])}
    <attribute name="v" type="decimal" use="required" fixed="1.0"/></complexType></element>
    <simpleType name="Sum"><restriction base="decimal"><pattern value="\\d+\\.\\d{2}"/><maxInclusive value="500"/></restriction></simpleType>`,
    'targetNamespace="urn:t" elementFormDefault="qualified"',
  );
  const schema = compileSchema(source);
  const { r } = evaluate(generateTypes(schema));

  it("has the schema's namespace as the default, its fixed attributes and its spellings", () => {
    expect(writeObject({ sum: 100, n: nil, b: 1 }, r, { ...BARE, schema })).toBe(
      `<r xmlns="urn:t" ${XSI} v="1.0"><b>1</b><n xsi:nil="true" /><sum>100.00</sum></r>`,
    );
  });

  it.each([
    [{}, 'needs one of "a" or "b"'],
    [{ a: 1, c: 1 }, 'has both "a" and "c"'],
    [{ c: 1 }, 'lacks "b"'],
    [{ a: 1, m: nil }, "is nil, which its shape does not allow"],
    [{ a: 1, sum: 0.001 }, "never rounded"],
  ])("is refused without a schema: %j", (value, message) => expect(() => writeObject(value, r)).toThrow(message));

  it("is validated under a schema", () =>
    expect(() => writeObject({ a: 1, sum: 501 }, r, { schema })).toThrow(XmlValidationError));

  it("may be one element of a type", () => {
    expect(writeObject({ ele: 1 }, trackModule().Point, { ...BARE, element: "point" })).toBe(
      '<point xmlns="urn:t"><ele>1</ele></point>',
    );
  });
});

it("declares the namespaces that a DTD supplies, where it allows them", () => {
  const dtd = compileDtd(`<!ELEMENT r (a)><!ATTLIST r xmlns CDATA #FIXED "urn:r"><!ELEMENT a EMPTY>
    <!ATTLIST a xmlns:x CDATA #FIXED "urn:x" x:k CDATA #IMPLIED>`);
  expect(writeObject({ a: { k: "1" } }, evaluate(generateTypes(dtd)).r, { ...BARE, schema: dtd })).toBe(
    '<r xmlns="urn:r"><a x:k="1" xmlns:x="urn:x" /></r>',
  );
});

it("says to generate an earlier module again", () => {
  const head = 'import { lazy, one, optional, shape } from "xml-node-reader";\nexport const r = ';
  const child = (name) => `lazy(() => shape("int", { element: "${name}" }))`;
  const fields = `{ b: one("b", ${child("b")}), c: optional("c", ${child("c")}), a: optional("a", ${child("a")}) }`;
  const options = ['{ element: "r" }', '{ element: "r", targetNamespace: "" }'];
  const fromDtds = options.map((each) => evaluate(`${head}lazy(() => shape(${fields}, ${each}));`).r);
  for (const shape of [earlyTrackModule().track, earlyTrackModule().default, ...fromDtds])
    expect(() => writeObject({}, shape)).toThrow(/Generate it again/);
  const own = evaluate(`${head}lazy(() => shape(${fields}, { element: "r", writable: false }));`).r;
  expect(writeObject({ b: 1 }, own, BARE)).toBe("<r><b>1</b></r>");
});

it.each(["", 'note: optional("note", "string"),'])("writes a recursive shape that a person wrote: %s", (more) => {
  const { r } = evaluate(`import { lazy, many, one, optional, shape } from "xml-node-reader";
    export const r = lazy(() => shape({ name: one("name", "string"), ${more} folder: many("folder", r) }, { element: "folder" }));`);
  expect(writeObject({ name: "a", folder: [{ name: "b" }] }, r, BARE)).toBe(
    "<folder><name>a</name><folder><name>b</name></folder></folder>",
  );
});

it("keeps the lines of a module short", () => {
  const names = Array.from({ length: 60 }, (_, n) => `aRatherLongName${n}`);
  const words = `<simpleType name="W"><restriction base="token">${names.map((name) => `<enumeration value="${name}"/>`).join("")}</restriction></simpleType>`;
  const content = `${words}<complexType name="C">${choice(names.map((name) => e(name)))}</complexType>${root(
    choice(
      names.slice(0, 7).map((name) => e(name)),
      MANY,
    ),
  )}`;
  const code = generateTypes(compileSchema(xsd(content)));
  expect(code.split("\n").filter((line) => line.length > 120)).toEqual([]);
  expect(readObject(`<r><${names[6]}>1</${names[6]}></r>`, moduleFor(content).r).content).toEqual([
    { kind: names[6], value: 1 },
  ]);
});
