import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, it } from "vitest";
import {
  createReader,
  formatValue,
  InvalidOperationError,
  loadDocument,
  parseValue,
  readMatches,
  readObject,
  toDecimal,
  XmlError,
  XmlFormatError,
  XmlTextReader,
  XmlValidationError,
} from "xml-node-reader";
import { compileDtd, compileSchema } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { createWriter, WriteState } from "xml-node-reader/writer";
import { at, failureOf } from "../support/readers.js";
import { xsd } from "../support/xsd.js";

function written(use, settings) {
  const writer = createWriter(null, { omitXmlDeclaration: true, ...settings });
  use(writer);
  writer.close();
  return writer.toString();
}

const inRoot = (use, settings) =>
  written((writer) => (writer.writeStartElement("r"), use(writer), writer.writeEndDocument()), settings);

describe("text", () => {
  it.each([
    [(w) => w.writeString("R & D; &amp;\r"), "<r>R &amp; D; &amp;amp;&#xD;</r>"],
    [(w) => w.writeAttributeString("k", '\r\n\t"'), '<r k="&#xD;&#xA;&#x9;&quot;" />'],
    [(w) => w.writeCData("x]]>y\r"), "<r><![CDATA[x]]]]><![CDATA[>y]]>&#xD;<![CDATA[]]></r>"],
    [(w) => [1, 2, 3, 4].forEach((byte) => w.writeBase64(Uint8Array.of(byte))), "<r>AQIDBA==</r>"],
    [(w) => w.writeSurrogateCharEntity("\uDE00", "\uD83D"), "<r>&#x1F600;</r>"],
    [(w) => w.writeValue({ localName: "T", namespaceURI: "urn:t", prefix: "t" }), '<r xmlns:t="urn:t">t:T</r>'],
    [(w) => w.writeValue([1n, true, new Date(0), toDecimal("1e-7")]), "<r>1 true 1970-01-01T00:00:00Z 0.0000001</r>"],
  ])("is written so that it reads back: %#", (use, expected) => expect(inRoot(use)).toBe(expected));

  it("is cut into chunks between characters, and keeps count of its lines", async () => {
    const text = `${"a".repeat(0x7fff)}😀&\n`.repeat(5);
    const chunks = [];
    const writer = createWriter((bytes) => void chunks.push(new TextDecoder("utf-8", { fatal: true }).decode(bytes)));
    writer.writeStartElement("r");
    writer.writeElementString("t", text);
    writer.flush();
    expect([chunks.length > 4, readObject(`${chunks.join("")}</r>`).t === text]).toEqual([true, true]);
    const error = await failureOf(() => writer.writeElementString("u", "a&\nb\x05"));
    expect([error.path, error.lineNumber, error.linePosition]).toEqual(["/r/u", 7, 2]);
  });

  it("may lose or replace what XML forbids", () => {
    const all = ["drop", "replace"].map((invalidCharacters) =>
      inRoot((w) => w.writeString("a\x05\uD800b"), { invalidCharacters }),
    );
    expect(all).toEqual(["<r>ab</r>", "<r>a\uFFFD\uFFFDb</r>"]);
    expect(() => inRoot((w) => w.writeComment("-\x05-x"), { invalidCharacters: "drop" })).toThrow(/"--"/);
  });
});

it.each([
  [(w) => w.writeString("\x05"), XmlError, /U\+0005, in \/r \(line 1, position 4\).*`invalidCharacters`/],
  [(w) => w.writeAttributeString("k", "\uD800"), XmlError, /U\+D800, in \/r\/@k/],
  [(w) => w.writeComment("a--b"), XmlError, /"--"/],
  [(w) => w.writeProcessingInstruction("p", "?>"), XmlError, /"\?>"/],
  [(w) => w.writeStartElement("a><b"), XmlError, /not a valid name/],
  [(w) => w.writeStartElement("p:a"), XmlError, /three arguments/],
  [(w) => w.writeAttributeString("p", "k", null, "1"), XmlError, /"p" is not declared/],
  [(w) => w.writeAttributeString("xmlns", "urn:f"), XmlError, /in writeStartElement/],
  [
    (w) => Array.from({ length: 40 }, (_, n) => w.writeAttributeString(`k${n % 39}`, "")),
    XmlError,
    /"k0" appears twice/,
  ],
  [(w) => w.writeEntityRef("nbsp"), XmlError, /writeDocType/],
  [(w) => w.writeValue(1.5, "int"), XmlFormatError, /not a valid int, in \/r/],
  [(w) => w.writeElementString("n", 5), TypeError, /use writeValue/],
  [(w) => w.writeNode("<a/>"), TypeError, /createReader/],
  [
    (w) => (w.writeString("x"), w.writeAttributeString("k", "1")),
    InvalidOperationError,
    /before its element's content/,
  ],
  [(w) => (w.writeEndElement(), w.writeStartElement("r")), InvalidOperationError, /second root.*"fragment"/],
  [(w) => w.close(), InvalidOperationError, /writeEndDocument/],
])("refuses wrong call %#, and then every other", async (use, Class, message) => {
  const writer = createWriter(null, { omitXmlDeclaration: true });
  writer.writeStartElement("r");
  const error = await failureOf(() => use(writer));
  expect([error instanceof Class, error.message, writer.writeState]).toEqual([
    true,
    expect.stringMatching(message),
    WriteState.Error,
  ]);
  for (const call of ["writeEndDocument", "close", "toString"]) expect(() => writer[call]()).toThrow(/has failed/);
});

it.each(["]><evil/><!--", "<!ENTITY e>", "]><_/><!--]"])("refuses the subset %s", (subset) => {
  expect(() => createWriter().writeDocType("r", null, null, subset)).toThrow(/doctype is not well-formed/);
});

describe("encodings", () => {
  const inEncoding = (encoding, use) => {
    const writer = createWriter(null, { encoding });
    use(writer);
    return writer;
  };

  it.each([
    "utf-8",
    "utf-16",
    "UTF-16BE",
    "ISO-8859-1",
    "us-ascii",
    "windows-1251",
    "iso-8859-15",
    "koi8-r",
    "macintosh",
  ])("%s reads back", (encoding) => {
    const text = "café € Ж\x85😀".repeat(9000);
    const writer = inEncoding(
      encoding,
      (w) => (w.writeStartElement("r"), w.writeString(text), w.writeCData("€Ж"), w.writeEndElement()),
    );
    expect([writer.toBytes(), writer.toString()].map((xml) => readObject(xml, "string") === `${text}€Ж`)).toEqual([
      true,
      true,
    ]);
    expect(writer.toString().slice(0, 38)).toBe('<?xml version="1.0" encoding="utf-8"?>');
  });

  it("make a reference of what they lack, where one can stand", () => {
    const bytes = inEncoding("latin1", (w) => w.writeElementString("r", "é€")).toBytes();
    expect(Buffer.from(bytes).toString("latin1")).toBe('<?xml version="1.0" encoding="iso-8859-1"?><r>é&#x20AC;</r>');
    for (const call of ["writeComment", "writeStartElement"])
      expect(() => inEncoding("latin1", (w) => w[call]("€"))).toThrow(/lacks the character U\+20AC/);
    expect(() => createWriter(null, { encoding: "shift_jis" })).toThrow(/single-byte/);
  });

  it("are not taken from a tree's old declaration", () => {
    const tree = loadDocument(
      Buffer.from('<?xml version="1.0" encoding="ISO-8859-1" standalone="yes"?><n>Müller</n>', "latin1"),
    );
    expect(Buffer.from(inEncoding("utf-8", (w) => w.writeNode(tree)).toBytes()).toString()).toBe(
      '<?xml version="1.0" encoding="utf-8" standalone="yes"?><n>Müller</n>',
    );
  });
});

describe.each(backends)("a copy from $name", ({ open }) => {
  const XSI = "http://www.w3.org/2001/XMLSchema-instance";

  it.each([false, true])("keeps the declarations that its values use, and repeats none (indent: %s)", (indent) => {
    const source = `<all xmlns="urn:s" xmlns:t="urn:t" xmlns:u="urn:u" xmlns:no="urn:no" xmlns:xsi="${XSI}"><i xmlns="urn:s" xsi:type="t:Book">u:x&#13;</i></all>`;
    const xml = written(
      (writer) => {
        writer.writeStartElement("some", "urn:s");
        for (const record of readMatches(open(source), "//*:i")) writer.writeNode(record);
        writer.writeEndElement();
      },
      { indent },
    );
    expect(xml.replace(/\n */g, "")).toBe(
      `<some xmlns="urn:s"><i xsi:type="t:Book" xmlns:u="urn:u" xmlns:t="urn:t" xmlns:xsi="${XSI}">u:x&#xD;</i></some>`,
    );
  });

  it("declares a default namespace from above for a leaf after one that has none", () => {
    const reader = open('<r xmlns="urn:d" xmlns:p="urn:p"><p:a><b xmlns=""/><c/></p:a></r>');
    reader.readToFollowing("p:a");
    expect(written((writer) => writer.writeNode(reader))).toBe(
      '<p:a xmlns:p="urn:p"><b xmlns="" /><c xmlns="urn:d" /></p:a>',
    );
  });

  it("is under the reader's limits", () => {
    const copy = () => written((writer) => writer.writeNode(open('<r><a k="123456"/></r>', { maxValueLength: 5 })));
    expect(copy).toThrow(/maxValueLength/);
  });

  it("takes any node, and moves past it", () => {
    const reader = open('<r k="1">a<b/><!--c--></r>');
    const xml = written((writer) => {
      reader.read();
      writer.writeStartElement("s");
      writer.writeAttributes(reader);
      for (reader.read(); !reader.eof;) writer.writeNode(reader);
    });
    expect([xml, at(reader)]).toEqual(['<s k="1">a<b /><!--c--></s>', "None"]);
    expect(() => inRoot((writer) => writer.writeNode(reader))).toThrow(InvalidOperationError);
  });

  it("has default attributes unless it has their doctype", () => {
    const source = '<!DOCTYPE a [<!ATTLIST a k CDATA "1">]><a/>';
    expect(written((writer) => writer.writeNode(open(source)))).toBe(source.replace("/>", " />"));
    expect([undefined, false].map((defaults) => inRoot((writer) => writer.writeNode(open(source), defaults)))).toEqual([
      '<r><a k="1" /></r>',
      "<r><a /></r>",
    ]);
  });

  it("keeps references to entities that were not read", () => {
    const source = '<!DOCTYPE a SYSTEM "a.dtd"><a k="&amp;&e;x">&e;</a>';
    expect(written((writer) => writer.writeNode(open(source, { unresolvedEntities: "report" })))).toBe(source);
  });

  it.each([
    ["<r>\n <p>a<b>c</b></p><p><b>c</b>a</p></r>", "<r>\n  <p>a<b>c</b></p>\n  <p><b>c</b>a</p>\n</r>"],
    ["<r><p><b>New</b> <i>York</i></p></r>", "<r>\n  <p><b>New</b> <i>York</i></p>\n</r>"],
    ["<r> <a>\n</a>\n<!--c--> <b></b> </r>\n", "<r>\n  <a>\n</a>\n  <!--c-->\n  <b></b>\n</r>"],
    ['<r><a xml:space="preserve"><b><c/></b></a></r>', '<r>\n  <a xml:space="preserve"><b><c /></b></a>\n</r>'],
    ["<p><b><i/>\n<i/></b>a</p>", "<p><b><i />\n<i /></b>a</p>"],
  ])("indents %j, but not among text", (source, expected) => {
    expect(written((writer) => writer.writeNode(open(source)), { indent: true })).toBe(expected);
  });
});

it("copies trees of any kind", () => {
  const xml = '<p:a xmlns:p="urn:p" k="1">x<b /></p:a>';
  const sources = [
    new DOMParser().parseFromString(xml, "text/xml"),
    loadDocument(xml).documentElement,
    readObject(xml, "tree"),
    createReader(new XmlTextReader(xml)),
  ];
  expect(sources.map((source) => written((writer) => writer.writeNode(source)))).toEqual([xml, xml, xml, xml]);
});

describe("under a schema", () => {
  const schema = compileSchema(
    xsd(
      '<element name="r"><complexType><sequence><element name="n" type="int" default="1" maxOccurs="9"/></sequence><attribute name="k" type="boolean"/></complexType></element>',
    ),
  );

  it("writes what is valid, and nothing that the schema supplies", () => {
    expect(
      inRoot((w) => (w.writeAttributeString("k", "1"), w.writeElementString("n", ""), w.writeElementString("n", "2")), {
        schema,
      }),
    ).toBe('<r k="1"><n /><n>2</n></r>');
  });

  it.each([
    [(w) => w.writeElementString("n", "x"), "/r/n[1]"],
    [(w) => w.writeElementString("m", "1"), "/r/m"],
    [(w) => w.writeEndElement(), "/r"],
  ])("throws from the call at fault: %#", async (use, path) => {
    const writer = createWriter(null, { schema });
    writer.writeStartElement("r");
    const error = await failureOf(() => use(writer));
    expect([error instanceof XmlValidationError, error.path]).toEqual([true, path]);
  });

  it.each([
    ["a schema", schema, "m"],
    ["a DTD", compileDtd("<!ELEMENT r (n)><!ELEMENT n EMPTY>"), "m"],
    ["a schema, at the root", schema, null],
  ])("judges a name by %s in the call that gives it", (_, schema, child) => {
    const heard = [];
    const writer = createWriter(null, { schema, omitXmlDeclaration: true, onValidationError: (e) => heard.push(e) });
    for (const name of child === null ? ["x"] : ["r", child]) writer.writeStartElement(name);
    const found = () => heard.map(({ path, linePosition }) => [path, linePosition]);
    const expected = child === null ? [["/x", 2]] : [["/r/m", 5]];
    expect(found()).toEqual(expected);
    writer.writeEndDocument();
    expect(found()).toEqual(expected);
  });

  it("goes on under a handler", () => {
    const heard = [];
    const xml = inRoot((w) => (w.writeAttributeString("k", "x"), w.writeElementString("n", "y")), {
      schema,
      onValidationError: ({ path }) => heard.push(path),
    });
    expect([xml, heard]).toEqual(['<r k="x"><n>y</n></r>', ["/r/@k", "/r/n[1]"]]);
  });
});

describe("formatValue", () => {
  it.each([
    ["decimal", "0.00000012"],
    ["double", "INF"],
    ["double", "-0"],
    ["double", "1E-7"],
    ["float", "19.99"],
    ["long", "-9007199254740993"],
    ["boolean", "false"],
    ["dateTime", "2024-05-06T07:08:00Z"],
    ["dateTime", "0001-01-01T00:00:00.5Z"],
    ["dateTimeOffset", "2024-05-06T07:08:09.000000039+02:00"],
    ["date", "2024-05-06"],
    ["date", "2024-05-06+02:00"],
    ["calendarDate", "-0044-03-15Z"],
    ["time", "07:08:09.000000039"],
    ["duration", "-P1Y2DT0.000000039S"],
    ["duration", "PT0S"],
    ["hexBinary", "00FF"],
    ["base64Binary", "AQI="],
    ["int[]", "1 2"],
    ["int?", ""],
  ])("gives back the %s %j", (type, text) => {
    const value = parseValue(text, type);
    expect(formatValue(value, type)).toBe(text);
    if (type !== "decimal")
      expect(formatValue(structuredClone(value), type)).toBe(
        type === "dateTimeOffset" ? text.replace(".000000039", "") : text,
      );
  });

  it("prints what an edited value holds, with the digits that still apply", () => {
    const value = parseValue("2024-05-06T07:08:09.123456Z", "dateTimeOffset");
    value.offsetMinutes = -90;
    expect(formatValue(value, "dateTimeOffset")).toBe("2024-05-06T05:38:09.123456-01:30");
    value.date.setUTCFullYear(2025);
    expect(formatValue(value, "dateTimeOffset")).toBe("2025-05-06T05:38:09.123-01:30");
  });

  it.each([
    [300, "byte"],
    [NaN, "decimal"],
    [1e39, "float"],
    [new Date(NaN), "dateTime"],
    [new Date(1234), "date"],
    [{ year: 2023, month: 2, day: 29 }, "calendarDate"],
    [["a b"], "token[]"],
    ["x", "int"],
  ])("refuses %s as %s", (value, type) => expect(() => formatValue(value, type)).toThrow(XmlFormatError));

  it.each([
    [true, "int"],
    [null, "int"],
    [undefined, "string"],
    [1, "int[]"],
  ])("does not take %s for %s", (value, type) => expect(() => formatValue(value, type)).toThrow(TypeError));
});
