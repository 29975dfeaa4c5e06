// What is written means what it was given, in the places where that is easy to get wrong.
import { describe, expect, it } from "vitest";
import {
  formatValue,
  loadDocument,
  one,
  otherAttributes,
  otherElements,
  parseValue,
  readObject,
  selectValue,
  toDecimal,
  XmlTextReader,
} from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { createWriter, writeObject } from "xml-node-reader/writer";
import { seeded } from "../support/random.js";
import { xsd } from "../support/xsd.js";

const BARE = { omitXmlDeclaration: true };
const ROOT = { ...BARE, element: "r" };

function copied(source, settings) {
  const writer = createWriter(null, { ...BARE, ...settings });
  writer.writeNode(source);
  return writer.toString();
}

describe("namespaces", () => {
  it.each([
    [{ title: "t", div: { "@xmlns": "urn:x", p: "" } }, '<r><title>t</title><div xmlns="urn:x"><p /></div></r>'],
    [{ "@xmlns": "urn:x", a: "" }, '<r xmlns="urn:x"><a /></r>'],
    [{ "@xmlns": "urn:x", a: { "@xmlns": "" } }, '<r xmlns="urn:x"><a xmlns="" /></r>'],
    [{ "@xmlns:p": "urn:p", "p:a": "" }, '<r xmlns:p="urn:p"><p:a /></r>'],
    [{ a: { "@xmlns:p": "urn:p", "p:b": "" } }, '<r><a xmlns:p="urn:p"><p:b /></a></r>'],
  ])("stay where %j declares them", (value, expected) => expect(writeObject(value, null, ROOT)).toBe(expected));

  it("take a declaration on the root beside the options that say the same", () => {
    const options = { ...ROOT, defaultNamespace: "urn:x", namespaces: { q: "urn:q" } };
    expect(writeObject({ "@xmlns": "urn:x", "q:a": "" }, null, options)).toBe(
      '<r xmlns="urn:x"><q:a xmlns:q="urn:q" /></r>',
    );
  });

  it("put markup into the default namespace of its place", () => {
    const options = { ...ROOT, defaultNamespace: "urn:d" };
    expect(writeObject({ a: 'a<x/><y xmlns=""/>', b: "<b><x/></b>" }, { a: "innerXml", b: "outerXml" }, options)).toBe(
      '<r xmlns="urn:d"><a>a<x /><y xmlns="" /></a><b><x /></b></r>',
    );
  });

  it("keep markup in no namespace if it was read so", () => {
    const [fields, options] = [{ a: "innerXml" }, { defaultNamespace: "urn:d" }];
    const value = readObject('<d:r xmlns:d="urn:d"><d:a><x/></d:a></d:r>', fields, options);
    expect(selectValue(loadDocument(writeObject(value, fields, { ...ROOT, ...options })), "count(//x)", "int")).toBe(1);
  });

  const OFFICE = `<d xmlns:mc="urn:mc" xmlns:a="urn:a" xmlns:b="urn:b" xmlns:wps="urn:wps" xmlns:c="urn:c"><p mc:Ignorable="a b"><Choice Requires="wps"/></p></d>`;
  const declared = (xml) => [...xml.matchAll(/xmlns:(\w+)/g)].map(([, prefix]) => prefix).sort();
  const onPart = (open) => ((reader) => (reader.readToFollowing("p"), reader))(open(OFFICE));

  it.each(backends)("keep the prefixes that a list names, in a copy from $name", ({ open }) => {
    for (const source of [onPart(open), loadDocument(onPart(open))])
      expect(declared(copied(source))).toEqual(["a", "b", "mc", "wps"]);
  });

  it("keep the prefixes that a list names, in objects", () => {
    const fields = { p: { more: otherAttributes(), Choice: { more: otherAttributes() } } };
    for (const kind of [fields, { all: otherElements() }])
      expect(declared(writeObject(readObject(OFFICE, kind), kind, ROOT))).toEqual(["a", "b", "mc", "wps"]);
  });

  it.each([undefined, false])("stay renamed under a doctype that defaults them (defaults: %s)", (defaults) => {
    const xml = '<!DOCTYPE r [<!ATTLIST r xmlns CDATA "urn:1" xmlns:p CDATA "urn:p">]><r><p:a/></r>';
    const writer = createWriter(null, BARE);
    writer.writeNode(new XmlTextReader(xml, { renameNamespaces: { "urn:1": "urn:2" } }), defaults);
    expect(writer.toString()).toMatch(/]><r xmlns="urn:2"><p:a \/><\/r>$/);
  });
});

describe("values", () => {
  it.each(["12.50", "100.00", "0.0", "-0.10", "12", "1200", "0.00000012"])("keep the places of %s", (text) => {
    for (const value of [parseValue(` ${text} `, "decimal"), parseValue(text, "decimal"), toDecimal(toDecimal(text))]) {
      expect(formatValue(value, "decimal")).toBe(text);
      expect(writeObject(value, "decimal", ROOT)).toBe(`<r>${text}</r>`);
    }
  });

  it("show the places nowhere else", () => {
    const value = toDecimal("12.50");
    expect([String(value), formatValue(value.plus(1), "decimal"), formatValue(toDecimal("12.0"), "int")]).toEqual([
      "12.5",
      "13.5",
      "12",
    ]);
    expect(value).toStrictEqual(toDecimal("12.5"));
    expect(
      writeObject({ a: value, b: toDecimal("12.5") }, { a: one("@k", "decimal"), b: one("@k", "decimal") }, ROOT),
    ).toBe('<r k="12.5" />');
  });

  it("refuse a time of day as a date", () =>
    expect(() => formatValue(new Date("2025-03-08T15:07:00Z"), "date")).toThrow(/time of day/));

  it.each(["2025-03-09+08:53", "2025-03-09+13:00", "2025-03-09-12:00", "0001-01-01+01:00"])(
    "keep the day of %s",
    (text) => expect(formatValue(parseValue(text, "date"), "date")).toBe(text),
  );

  it.each(["+02:00", "+05:30", "-09:30"])("take midnight in %s as a date", (zone) =>
    expect(formatValue(new Date(`2025-03-09T00:00:00${zone}`), "date")).toBe(`2025-03-09${zone}`),
  );

  it.each(["0001-01-01T00:00:00+01:00", "9999-12-31T23:59:59.999-05:00"])("write %s again", (text) =>
    expect(formatValue(parseValue(text, "dateTime"), "dateTime")).toBe(text),
  );

  it.each([
    ["2025-03-08", "dateTime", "2025-03-08T00:00:00"],
    ["2025-05:00", "dateTimeOffset", "2025-01-01T00:00:00-05:00"],
    ["QQ", "base64Binary", "QQ=="],
    ["QUJD\nQQ==", "base64Binary", "QUJD\nQQ=="],
    ["AB CD", "hexBinary", "ABCD"],
    ["+INF", "double", "INF"],
  ])("complete %j as a %s", (text, type, expected) => expect(formatValue(text, type)).toBe(expected));

  it.each([
    "dateTime",
    "date",
    "time",
    "duration",
    "base64Binary",
    "hexBinary",
    "float",
    "decimal",
    "unsignedInt",
    "boolean",
  ])("write a string as a %s only if that is valid", (type) => {
    const schema = compileSchema(xsd(`<element name="r" type="${type}"/>`));
    const pieces = [
      "2025",
      "-03",
      "-08",
      "T",
      "24:00:00",
      "10:00:00",
      "Z",
      "+",
      "-",
      "0",
      "1",
      ".",
      " ",
      "=",
      "QR",
      "INF",
      "P",
      "D",
      "2025-03-08",
    ];
    const random = seeded(1);
    let accepted = 0;
    for (let count = 0; count < 3000; count++) {
      const given = random.some(1, 3, () => random.pick(pieces)).join("");
      let text;
      try {
        text = formatValue(given, type);
      } catch {
        continue;
      }
      accepted++;
      expect(validate(`<r>${text}</r>`, schema), given).toEqual([]);
    }
    expect(accepted).toBeGreaterThan(0);
  });
});

describe("indenting", () => {
  const INDENT = { indent: true };

  it.each(backends)("stays out of inherited xml:space on $name", ({ open }) => {
    const reader = open('<r xml:space="preserve"><a><b/><c/></a></r>');
    reader.readToFollowing("a");
    expect(copied(reader, INDENT)).toBe("<a><b /><c /></a>");
  });

  it("stays out of an element that a doctype gives xml:space", () => {
    const subset = '<!ATTLIST a xml:space (preserve) #FIXED "preserve">';
    const writer = createWriter(null, { ...BARE, ...INDENT });
    writer.writeDocType("r", null, null, subset);
    for (const name of "rab") writer.writeStartElement(name);
    writer.writeEndDocument();
    for (const xml of [
      writer.toString(),
      copied(new XmlTextReader(`<!DOCTYPE r [${subset}]><r><a><b/></a></r>`), INDENT),
    ])
      expect(xml).toContain("<r>\n  <a><b /></a>\n</r>");
  });

  it("gives no text to an element that has only a comment", () =>
    expect(copied(loadDocument("<r><name><!--none--></name></r>"), INDENT)).toBe(
      "<r>\n  <name><!--none--></name>\n</r>",
    ));

  it("puts attributes on lines of their own, as .NET does", () => {
    const source = () => new XmlTextReader('<a k="v" xmlns="urn:a"><c>t<d k="v"/></c></a>');
    expect(copied(source(), { ...INDENT, newLineOnAttributes: true })).toBe(
      '<a\n  k="v"\n  xmlns="urn:a">\n  <c>t<d\n      k="v" /></c>\n</a>',
    );
    expect(copied(source(), { newLineOnAttributes: true })).not.toContain("\n");
  });
});

it.each([
  ["iso-8859-9", "iso-8859-9", "ğ€", "\xF0&#x20AC;"],
  ["latin5", "iso-8859-9", "ğ", "\xF0"],
  ["TIS-620", "tis-620", "ก€", "\xA1&#x20AC;"],
  ["windows-1254", "windows-1254", "€", "\x80"],
  ["iso-8859-7", "iso-8859-7", "α€‘", "\xE1&#x20AC;&#x2018;"],
  ["koi8-u", "koi8-u", "їў", "\xA7&#x45E;"],
])("writes %s so that every table reads it alike", (encoding, name, text, expected) => {
  const writer = createWriter(null, { encoding });
  writer.writeElementString("r", text);
  expect(Buffer.from(writer.toBytes()).toString("latin1")).toBe(
    `<?xml version="1.0" encoding="${name}"?><r>${expected}</r>`,
  );
  expect(readObject(writer.toBytes())).toBe(text);
});

it("saves an attribute's nodeValue", () => {
  const document = loadDocument('<r id="old"/>');
  document.documentElement.attributes[0].nodeValue = "new";
  expect([copied(document), selectValue(document, "count(id('new'))", "int")]).toEqual(['<r id="new" />', 1]);
});
