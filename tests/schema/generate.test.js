import { describe, expect, it } from "vitest";
import { readObject, readObjects } from "xml-node-reader";
import { compileDtd, compileSchema, generateTypes, validate } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { evaluate } from "../support/generated.js";
import { GENERATED, withMoney } from "../support/generated-cases.js";
import { xsd, XSI } from "../support/xsd.js";

const moduleFor = (source, options) => evaluate(generateTypes(compileSchema(source), options));
const root = (content) => `<element name="r"><complexType>${content}</complexType></element>`;

describe.each(backends)("on $name", ({ open }) => {
  it.each(GENERATED)("reads $what", ({ schema, options, documents }) => {
    const module = evaluate(generateTypes(schema(), options));
    for (const [xml, expected] of documents) expect(readObject(open(xml), module.default).value).toEqual(expected);
  });

  it.each(["<plain>3</plain>", "<preset/>", "<either>3</either>", '<nil xsi:nil="true"/>'])(
    "refuses to lose the attribute that an xsi:type adds to %s",
    (element) => {
      const xml = `<r ${XSI}>${element.replace(/\w+/, '$& xsi:type="Money" unit="EUR"')}</r>`;
      expect(validate(xml, withMoney())).toEqual([]);
      expect(() => readObject(open(xml), evaluate(generateTypes(withMoney())).r)).toThrow(
        /adds the attribute "unit", which would be lost.*extensions: true/,
      );
    },
  );
});

it("exports each element and named type, and with roots only what those need", () => {
  const source = xsd(
    `<element name="a" type="t:T"/><element name="T" type="t:Color"/><element name="b-c.d"/><element name="class"/><complexType name="T"/>
    <simpleType name="Color"><restriction base="token"><enumeration value="red"/></restriction></simpleType>`,
    'targetNamespace="urn:t"',
  );
  const exported = (options) => Object.keys(moduleFor(source, options)).sort();
  expect(exported()).toEqual(["Color", "T", "TType", "a", "bCD", "class_", "default"]);
  expect(exported({ roots: ["{urn:t}a"] })).toEqual(["TType", "a", "default"]);
  expect(() => readObject('<a xmlns="urn:other"/>', moduleFor(source).a)).toThrow("must be");
});

it("gives shapes that a loop finds by a plain name, whatever the prefixes", () => {
  const source = xsd(
    '<complexType name="T"><sequence><element name="n" type="int"/></sequence></complexType>',
    'targetNamespace="urn:t" elementFormDefault="qualified"',
  );
  expect([...readObjects('<p:r xmlns:p="urn:t"><p:i><p:n>1</p:n></p:i></p:r>', "i", moduleFor(source).T)]).toEqual([
    { n: 1 },
  ]);
});

it("keeps documentation as a comment", () => {
  const note = "<annotation><documentation>Ends */ throw 1; /* @internal</documentation></annotation>";
  const code = generateTypes(compileSchema(xsd(`<element name="r">${note}</element>`)));
  expect(code).toContain("/** Ends *\\/ throw 1; /* &#64;internal */\nexport type r ");
});

it.each([
  [
    "a group",
    (count, each) =>
      `<group name="G"><sequence>${each((n) => `<element name="e${n}"/>`)}</sequence></group>${each((n) => `<complexType name="T${n}"><sequence><group ref="t:G"/><element name="own${n}"/></sequence></complexType>`)}`,
  ],
  [
    "mixed content",
    (count, each) =>
      `<group name="G"><choice>${each((n) => `<element name="e${n}"/>`)}</choice></group>${each((n) => `<complexType name="T${n}" mixed="true"><choice><group ref="t:G"/><element name="own${n}"/></choice></complexType>`)}`,
  ],
  [
    "a chain of extensions",
    (count, each) =>
      `<complexType name="T${count}"/>${each((n) => `<complexType name="T${n}"><complexContent><extension base="t:T${n + 1}"><attribute name="a${n}"/></extension></complexContent></complexType>`)}`,
  ],
])("grows in proportion to %s", (_, content) => {
  const sizeAt = (count) => {
    const each = (text) => Array.from({ length: count }, (_, n) => text(n)).join("");
    return generateTypes(compileSchema(xsd(content(count, each), 'targetNamespace="urn:t"'))).length;
  };
  expect(sizeAt(80) / sizeAt(20)).toBeLessThan(4.5);
});

it.each([
  [{ roots: ["R"] }, 'no global element "R". Expected "r"'],
  [{ kinds: { money: "string" } }, "names no simple type"],
  [{ kinds: { decimal: "number" } }, "is no type to read as"],
  [{ kinds: { decimal: "int" } }, 'The default of "n" cannot be read as int'],
])("refuses %j", (options, message) => {
  const schema = compileSchema(xsd(root('<attribute name="n" type="decimal" default="1.5"/>')));
  expect(() => generateTypes(schema, options)).toThrow(message);
});

it("gives the same bytes each time, also for a DTD that has validated meanwhile", () => {
  const dtd = compileDtd("<!ELEMENT r (#PCDATA)><!ATTLIST r a (x|y) 'x'>");
  expect(generateTypes(dtd)).toBe(generateTypes(dtd));
});

it("breaks long lines, and the module still reads", () => {
  const names = Array.from({ length: 40 }, (_, n) => `colour${n}`);
  const words = names.map((name) => `<enumeration value="${name}"/>`).join("");
  const type = `<simpleType><restriction base="token">${words}</restriction></simpleType>`;
  const elements = names.map((name) => `<element name="${name}" type="int"/>`).join("");
  const source = xsd(root(`<choice maxOccurs="unbounded">${elements}</choice><attribute name="c">${type}</attribute>`));
  const code = generateTypes(compileSchema(source));
  expect(code.split("\n").filter((line) => line.length > 120)).toEqual([]);
  expect(readObject('<r c="colour39"><colour38>1</colour38></r>', evaluate(code).r)).toEqual({
    c: "colour39",
    content: [{ kind: "colour38", value: 1 }],
  });
});
