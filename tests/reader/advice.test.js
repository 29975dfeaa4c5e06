// Advice that names no setting is followed here, and must then give the data. text/advice.test.js has the settings.
import { gunzipSync, gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import {
  createReader,
  loadDocument,
  loadDocumentAsync,
  many,
  one,
  optional,
  readMatches,
  readNode,
  readObject,
  readObjects,
  selectValue,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { folderResolver, openFile } from "xml-node-reader/node";
import { compileSchema, validate } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { xsd, XSI } from "../support/xsd.js";

/** Each row is what the error says, the call that fails, the call that follows the advice, and what that gives. */
function follow(rows) {
  it.each(rows)("%s", async (says, wrong, right, data) => {
    expect((await failureOf(wrong)).message).toMatch(says);
    expect(await right()).toEqual(data);
  });
}

const onRoot = (reader) => (reader.moveToContent(), reader);

describe.each(backends)("on $name", ({ open }) => {
  /** A row for a document that is mended. */
  const mended = (says, wrong, right, data) => [
    says,
    () => readObject(open(wrong)),
    () => readObject(open(right)),
    data,
  ];
  /** A row for a field that is mended. */
  const field = (says, content, wrong, right, data) => {
    const read = (v) => () => readObject(open(`<r>${content}</r>`), { v }).v;
    return [says, read(wrong), read(right), data];
  };
  const nested = () => onRoot(open("<r><a>1</a></r>"));
  const MAIL_DATE = "Mon, 07 Apr 2025 18:55:38 GMT";

  follow([
    field(/If it may be, use optional\(\)\.(?!.*\?)/, "", one("@n", "double?"), optional("@n", "double?"), null),
    field(/use optional/, "", "int", optional("v", "int"), null),
    field(/Did you mean "double"/, "<v>1.5</v>", "number", "double", 1.5),
    field(/Did you mean "dateTime\?"/, "", "datetime?", "dateTime?", null),
    field(/use many/, "<v>a</v><v>b</v>", "string", many("v", "string"), ["a", "b"]),
    field(/drop the "\[]" and use many/, "<v>a b</v><v>c</v>", "string[]", many("v", "string"), ["a b", "c"]),
    field(/Read it with a shape/, "<v><a>1</a></v>", "string", { a: "int" }, { a: 1 }),
    field(/or as "text"/, "<v><a>1</a></v>", "string", "text", "1"),
    field(/Read a time alone as "time"/, "<v>12:00:00</v>", "dateTime", "time", expect.objectContaining({ hours: 12 })),
    field(/Read it as "dateTime"/, "<v>1970-01-01T00:00:01</v>", "date", "dateTime", new Date(1000)),
    field(/use \(text\) => new Date/, `<v>${MAIL_DATE}</v>`, "dateTime", (text) => new Date(text), new Date(MAIL_DATE)),

    mended(/Write a plain "<" as "&lt;"/, "<r>1 < 2</r>", "<r>1 &lt; 2</r>", "1 < 2"),
    mended(/Write it as "&lt;"/, '<r k="<"/>', '<r k="&lt;"/>', { "@k": "<" }),
    mended(/Write it as "]]&gt;"/, "<r>]]></r>", "<r>]]&gt;</r>", "]]>"),
    mended(/Write a plain ampersand as "&amp;"/, "<r>& </r>", "<r>&amp; </r>", "& "),
    mended(/"&#37;"/, '<!DOCTYPE r [<!ENTITY e "5% ">]><r/>', '<!DOCTYPE r [<!ENTITY e "5&#37; ">]><r>&e;</r>', "5% "),
    mended(/Add an "xmlns:p" attribute/, "<p:r/>", '<p:r xmlns:p="urn:p"/>', ""),
    mended(/Remove it, or what stands before it/, '<!----><?xml version="1.0"?><r/>', "<!----><r/>", ""),
    mended(/Decompress it first/, gzipSync("<r>1</r>"), gunzipSync(gzipSync("<r>1</r>")), "1"),

    [
      /Call read\(\) or moveToContent/,
      () => open("<r>1</r>").readElementContentAsInt(),
      () => onRoot(open("<r>1</r>")).readElementContentAsInt(),
      1,
    ],
    [/with readObject/, () => nested().readElementContentAsString(), () => readObject(nested()), { a: "1" }],
    [/with readInnerXml/, () => nested().readElementContentAsString(), () => nested().readInnerXml(), "<a>1</a>"],
    [
      /or use readObjects/,
      () => [...nested().elements("a")][0].readString(),
      () => [...readObjects(nested(), "a")],
      ["1"],
    ],
    [
      /use readMatches/,
      () => open("<r/>").elements("r/a"),
      () => Array.from(readMatches(open("<r><a/></r>"), "r/a"), (a) => a.name),
      ["a"],
    ],
    [
      /Leave its prefix out/,
      () => nested().elements("p:a", ""),
      () => Array.from(nested().elements("a", ""), (a) => a.name),
      ["a"],
    ],
    [
      /Read from the record instead/,
      (reader = open("<r><a>1</a><a/></r>")) => Array.from(reader.elements("a"), () => reader.readElementString()),
      () => Array.from(nested().elements("a"), (record) => record.readElementString()),
      ["1"],
    ],
    [
      /with a new reader/,
      (reader = nested()) => [readObject(reader), ...readObjects(reader, "a")],
      () => [...readObjects(nested(), "a")],
      ["1"],
    ],
  ]);
});

describe("for sources and trees", () => {
  const FILE = "fixtures/order.xml";
  const text = (xml = "<r><a>1</a></r>", settings = undefined) => new XmlTextReader(xml, settings);
  const lifted = (reader) => selectValue(readNode(reader), "a", "int");
  const long = () => onRoot(text("<r>abcdef</r>", { maxValueLength: 3 }));
  const stream = (settings) => text(streamed("<r><a>1</a></r>", 1), settings);
  const external = (systemId, resolveExternal) => () =>
    readObject(text(`<!DOCTYPE r [<!ENTITY e SYSTEM "${systemId}">]><r>&e;</r>`, { resolveExternal }));

  follow([
    [/Open a file with `openFile`/, () => createReader(FILE), () => onRoot(openFile(FILE)).name, "order"],
    [
      /Await it first/,
      () => createReader(Promise.resolve("<r/>")),
      async () => onRoot(createReader(await Promise.resolve("<r/>"))).name,
      "r",
    ],
    [
      /Pass a clone\(\)/,
      async (response = new Response("<r/>")) => (await response.text()) && createReader(response),
      async (response = new Response("<r/>"), clone = response.clone()) =>
        (await response.text()) && createReader(clone).readAsync(),
      true,
    ],
    [
      /use the …Async form/,
      () => loadDocument(streamed("<r/>", 1)),
      async () => String(await loadDocumentAsync(streamed("<r/>", 1))),
      "<r/>",
    ],
    [
      /Use `loadDocument`/,
      () => new XmlNodeReader("<r/>"),
      () => onRoot(new XmlNodeReader(loadDocument("<r/>"))).name,
      "r",
    ],
    [
      /`backend: "text"`/,
      () => createReader("<r><a/></r>", { maxNodes: 1 }),
      () => readObject(createReader("<r><a/></r>", { maxNodes: 1, backend: "text" })),
      { a: "" },
    ],
    [/lift the element out with readNode/, () => selectValue(text(), "a", "int"), () => lifted(text()), 1],
    [
      /lift each out with readNode/,
      () => readMatches(text(), "r[last()]"),
      () => Array.from(readMatches(text(), "r"), lifted),
      [1],
    ],
    [
      /Pass it in the `namespaces` option/,
      () => selectValue(loadDocument("<r/>"), "p:r", "int"),
      () => selectValue(loadDocument("<r/>"), "p:r", "int", { namespaces: { p: "urn:p" } }),
      null,
    ],
    [
      /Pass it in the `variables` option/,
      () => selectValue(loadDocument("<r/>"), "$v", "int"),
      () => selectValue(loadDocument("<r/>"), "$v", "int", { variables: { v: 1 } }),
      1,
    ],
    [
      /with readValueChunk/,
      () => long().readElementString(),
      (reader = long()) => (reader.read(), reader.readValueChunk(3) + reader.readValueChunk(3)),
      "abcdef",
    ],
    [
      /with readSubtree and async calls/,
      () => stream({ maxRecordLength: 5 }).elementsAsync("r").next(),
      async (reader = stream({ maxRecordLength: 5 })) => (
        await reader.readAsync(),
        reader.readSubtree().readToFollowingAsync("a")
      ),
      true,
    ],
    [
      /is a web address.*save a copy/,
      external("https://example.com/e", folderResolver(".")),
      external("https://example.com/e", () => "copy"),
      "copy",
    ],
    [/have the resolver decode it/, external("e", () => Buffer.from("é", "latin1")), external("e", () => "é"), "é"],
  ]);
});

describe("for schemas", () => {
  const T = 'targetNamespace="urn:t" elementFormDefault="qualified"';
  const check = (xml, ...sources) => {
    const [error] = validate(xml, compileSchema(sources));
    if (error) throw error;
    return "valid";
  };
  const schemas = (says, xml, wrong, right) => [
    says,
    () => check(xml, ...[wrong].flat()),
    () => check(xml, ...[right].flat()),
    "valid",
  ];
  const documents = (says, schema, wrong, right) => [
    says,
    () => check(wrong, ...[schema].flat()),
    () => check(right, ...[schema].flat()),
    "valid",
  ];
  const root = (content) => `<element name="r"><complexType>${content}</complexType></element>`;
  const patterned = (pattern) =>
    xsd(
      `<element name="r"><simpleType><restriction base="string"><pattern value="${pattern}"/></restriction></simpleType></element>`,
    );
  const TYPE = xsd('<simpleType name="T"><restriction base="int"/></simpleType>', T);
  const USER = '<element name="r" type="t:T"/>';
  const GROUP = xsd(`${root('<sequence><element ref="t:head"/></sequence>')}<element name="head" abstract="true"/>`, T);
  const MEMBER = xsd('<element name="m" substitutionGroup="t:head"/>', T);
  const STRICT = [
    xsd(`${root('<sequence><any namespace="##other"/></sequence>')}<element name="a"/>`, T),
    xsd('<element name="a"/>', 'targetNamespace="urn:u"'),
  ];
  const derived = (content) => xsd(root(`<${content}><extension base="int"/></${content}>`));

  follow([
    schemas(
      /pattern "\^\\d\+\$"\. In XML Schema "\^" and "\$" are ordinary/,
      "<r>1</r>",
      patterned("^\\d+$"),
      patterned("\\d+"),
    ),
    schemas(/Add an import/, "<r>1</r>", [xsd(USER), TYPE], [xsd(`<import namespace="urn:t"/>${USER}`), TYPE]),
    schemas(
      /The web address .* was not read.*pass it as another source/,
      "<r>1</r>",
      xsd(`<import namespace="urn:t" schemaLocation="https://example.com/t"/>${USER}`),
      [xsd(`<import namespace="urn:t" schemaLocation="https://example.com/t"/>${USER}`), TYPE],
    ),
    schemas(/Use simpleContent/, "<r>1</r>", derived("complexContent"), derived("simpleContent")),
    schemas(/leave the attribute out/, "<r/>", xsd(root(""), 'targetNamespace=""'), xsd(root(""))),
    schemas(
      /Put it into an annotation/,
      "<r/>",
      xsd(root("hi")),
      xsd(root("<annotation><documentation>hi</documentation></annotation>")),
    ),
    schemas(/^(?!.*"head").*Compile the schema that declares its members/, '<r xmlns="urn:t"><m/></r>', GROUP, [
      GROUP,
      MEMBER,
    ]),
    documents(/Expected "m" \(/, [GROUP, MEMBER], '<r xmlns="urn:t"/>', '<r xmlns="urn:t"><m/></r>'),
    documents(
      /does not declare.*Expected it in the namespace "urn:u"/,
      STRICT,
      '<r xmlns="urn:t"><a xmlns="urn:x"/></r>',
      '<r xmlns="urn:t"><a xmlns="urn:u"/></r>',
    ),
    documents(/Expected it in the namespace "urn:t"/, STRICT[0], "<a/>", '<a xmlns="urn:t"/>'),
    documents(
      /Name a type that is derived from it in xsi:type/,
      xsd(
        `${USER}<complexType name="T" abstract="true"/><complexType name="U"><complexContent><extension base="t:T"/></complexContent></complexType>`,
        T,
      ),
      '<r xmlns="urn:t"/>',
      `<r xmlns="urn:t" ${XSI} xsi:type="U"/>`,
    ),
  ]);

  it("offers no namespace that the wildcard would refuse", () => {
    expect(() => check('<r xmlns="urn:t"><a xmlns="urn:x"/></r>', STRICT[0])).toThrow(/^(?!.*urn:t).*does not declare/);
  });
});
