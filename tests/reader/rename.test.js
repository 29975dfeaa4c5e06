import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, it } from "vitest";
import {
  createReader,
  loadDocument,
  readMatches,
  readObject,
  selectNode,
  selectReaders,
  selectValue,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { assertSameNodes, backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";
import { xsd, XSI } from "../support/xsd.js";

const parse = (xml) => new DOMParser().parseFromString(xml, "text/xml");
const foreign = { name: "another parser's tree", open: (xml, settings) => new XmlNodeReader(parse(xml), settings) };

describe.each([...backends, foreign])("renameNamespaces on $name", ({ open }) => {
  it.each([
    [
      { a: "b" },
      '<r xmlns="a" xmlns:p="a" p:k="1"><p:c>t</p:c><d xmlns="z"/></r>',
      '<r xmlns="b" xmlns:p="b" p:k="1"><p:c>t</p:c><d xmlns="z"/></r>',
    ],
    [{ a: "b", b: "a" }, '<r xmlns="a"><c xmlns="b">t</c><c>t</c></r>', '<r xmlns="b"><c xmlns="a">t</c><c>t</c></r>'],
    [
      { "": "b" },
      '<r k="1"><c/><p:d xmlns:p="a"><e xmlns=""/></p:d></r>',
      '<r k="1" xmlns="b"><c/><p:d xmlns:p="a"><e xmlns="b"/></p:d></r>',
    ],
    [
      { a: "" },
      `<p:r xmlns:p="a" p:k="1" ${XSI} xsi:type="p:T"><c xmlns="a"/></p:r>`,
      `<r k="1" ${XSI} xsi:type="T"><c/></r>`,
    ],
    [{ a: "" }, '<r xmlns="z" xmlns:p="a"><p:c><d/></p:c></r>', '<r xmlns="z"><c xmlns=""><d xmlns="z"/></c></r>'],
    [
      { "*": "" },
      '<p:r xmlns:p="a" xmlns="z" p:k="1" xml:lang="en"><c>t</c></p:r>',
      '<r xmlns:p="a" p:k="1" xml:lang="en"><c>t</c></r>',
    ],
    [
      { "*": "b", z: "z" },
      '<p:r xmlns:p="a"><c/><d xmlns="z" p:k="1"/><p:e p:k="1"/></p:r>',
      '<p:r xmlns:p="b"><c/><d xmlns="z" p:k="1" xmlns:p="a"/><e p:k="1" xmlns:p="a" xmlns="b"/></p:r>',
    ],
  ])("reads as %j says: %s", (renameNamespaces, xml, written) => {
    assertSameNodes(open(xml, { renameNamespaces }), new XmlTextReader(written));
    expect(readObject(open(xml, { renameNamespaces }), "outerXml")).toBe(readObject(written, "outerXml"));
  });

  it("renames for lookups, QNames and validation", () => {
    const schema = compileSchema(xsd('<element name="r" type="QName"/>', 'targetNamespace="urn:t"'));
    const [xml, renameNamespaces] = ['<p:r xmlns:p="a">p:x</p:r>', { a: "urn:t" }];
    const reader = open(xml, { renameNamespaces, schema });
    reader.moveToContent();
    expect([reader.lookupNamespace("p"), reader.lookupPrefix("urn:t"), reader.lookupPrefix("a")]).toEqual([
      "urn:t",
      "p",
      null,
    ]);
    expect(reader.readElementContentAsObject().namespaceURI).toBe("urn:t");
    expect([validate(xml, schema, { renameNamespaces }).length, validate(xml, schema).length]).toEqual([0, 1]);
  });

  it("renames for readMatches", () => {
    const reader = open('<r xmlns="a"><i k="1">x</i><i>y</i></r>', { renameNamespaces: { a: "b" } });
    expect(
      Array.from(readMatches(reader, "//n:i[@k]", { namespaces: { n: "b" } }), (each) => each.readString()),
    ).toEqual(["x"]);
  });

  it("refuses to make two attributes one", async () => {
    const read = (renameNamespaces) => readObject(open('<r xmlns:p="a" k="1" p:k="2"/>', { renameNamespaces }));
    expect(await failureOf(() => read({ a: "" }))).toMatchObject({ code: "DUPLICATE_ATTRIBUTE" });
    expect(read({ "*": "" })).toEqual({ "@k": "1", "@p:k": "2" });
  });
});

it("renames a tree once, as it is loaded", () => {
  const settings = { renameNamespaces: { a: "b", b: "c" } };
  expect(String(loadDocument('<r xmlns="a"/>', settings))).toBe('<r xmlns="b"/>');
  const [match] = selectReaders(createReader('<r xmlns="a"/>', settings), "/*");
  expect([match.namespaceURI, match.node.namespaceURI]).toEqual(["b", "b"]);
});

it("lets XPath see the new names in a tree that it does not change", () => {
  const document = parse('<p:r xmlns:p="a"><p:i p:k="1">7</p:i></p:r>');
  const reader = new XmlNodeReader(document, { renameNamespaces: { a: "" } });
  expect(selectValue(reader, "/r/i[@k = 1]", "int")).toBe(7);
  expect(selectNode(reader, "//@k")).toBe(document.documentElement.firstChild.attributes[0]);
  expect(selectReaders(reader, "//i")[0].readOuterXml()).toBe('<i k="1">7</i>');
  expect(document.documentElement.namespaceURI).toBe("a");
});

it.each([
  { a: "*" },
  { a: 1 },
  { a: "http://www.w3.org/2000/xmlns/" },
  { "http://www.w3.org/XML/1998/namespace": "a" },
  ["a"],
])("refuses %j", (renameNamespaces) => expect(() => createReader("<r/>", { renameNamespaces })).toThrow(TypeError));
