import { Document, Element } from "@xmldom/xmldom";
import { describe, expect, it } from "vitest";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  readNode,
  selectValue,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import xpath from "xpath";
import { at, failureOf } from "../support/readers.js";

describe("loadDocument", () => {
  const XML = `<!DOCTYPE r SYSTEM 'r.dtd' [<!ATTLIST r d CDATA "1">]><r xmlns:p="urn:p" p:k="v"><a>x</a><b/></r>`;

  it("gives a real xmldom tree that its methods and the xpath package work on", () => {
    const document = loadDocument(XML);
    const root = document.documentElement;
    expect([document instanceof Document, root instanceof Element, document.doctype.name]).toEqual([true, true, "r"]);
    expect([
      root.getAttributeNS("urn:p", "k"),
      root.lookupNamespaceURI("p"),
      root.getAttributeNode("d").specified,
    ]).toEqual(["v", "urn:p", false]);
    expect(xpath.select("string(/r/a)", document)).toBe("x");
    root.appendChild(root.firstChild);
    expect([root.childNodes.length, document.getElementsByTagName("a").length]).toEqual([2, 1]);
    expect(String(document)).toBe(
      `<!DOCTYPE r SYSTEM 'r.dtd' [<!ATTLIST r d CDATA "1">]><r xmlns:p="urn:p" p:k="v" d="1"><b/><a>x</a></r>`,
    );
  });

  it("stops calling an attribute a default once it is changed", () => {
    const root = loadDocument(XML).documentElement;
    root.setAttribute("d", "2");
    const reader = new XmlNodeReader(root);
    reader.read();
    expect(reader.readOuterXml()).toContain('d="2"');
  });

  it.each([
    ["a string", (xml) => xml],
    ["chunks", (xml) => [xml]],
  ])("refuses too many nodes from %s, and names the text backend", async (_, source) => {
    const xml = '<r k="1"><a/>text</r>';
    expect(loadDocument(source(xml), { maxNodes: 4 }).documentElement.childNodes).toHaveLength(2);
    const error = await failureOf(() => loadDocument(source(xml), { maxNodes: 3 }));
    expect([error.setting, error.linePosition, /backend: "text"/.test(error.message)]).toEqual(["maxNodes", 14, true]);
  });
});

it("createReader picks the backend by source and setting", () => {
  const readers = [
    createReader("<r/>"),
    createReader(Buffer.from("<r/>")),
    createReader(loadDocument("<r/>")),
    createReader("<r/>", { backend: "text" }),
    createReader(["<r/>"]),
  ];
  expect(readers.map((reader) => reader.constructor)).toEqual([
    XmlNodeReader,
    XmlNodeReader,
    XmlNodeReader,
    XmlTextReader,
    XmlTextReader,
  ]);
});

describe.each(backends)("readNode on $name", ({ open }) => {
  const XML = '<r xmlns:p="urn:p" k="1"><a><p:n>7</p:n></a>text</r>';

  it("lifts an element out with its namespaces, and moves past it", () => {
    const reader = open(XML);
    reader.readToFollowing("a");
    const node = readNode(reader);
    expect([String(node), selectValue(node, "/a/p:n", "int"), at(reader)]).toEqual([
      '<a xmlns:p="urn:p"><p:n>7</p:n></a>',
      7,
      "Text text",
    ]);
    expect([readNode(reader).nodeValue, at(reader)]).toEqual(["text", "EndElement r"]);
    expect(() => readNode(reader)).toThrow(InvalidOperationError);
  });

  it("takes the first node, an attribute in place, and null at the end", () => {
    const [fresh, onAttribute] = [open(XML), open(XML)];
    expect([String(readNode(fresh)), readNode(fresh)]).toEqual([XML, null]);
    onAttribute.read();
    onAttribute.moveToAttribute("k");
    expect([readNode(onAttribute).value, at(onAttribute)]).toEqual(["1", "Attribute k"]);
  });
});
