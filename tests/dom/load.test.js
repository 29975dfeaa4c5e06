import { generateKeyPairSync } from "node:crypto";
import { Document, Element } from "@xmldom/xmldom";
import { describe, expect, it, onTestFinished, vi } from "vitest";
import { ExclusiveCanonicalization, SignedXml } from "xml-crypto";
import {
  createReader,
  InvalidOperationError,
  loadDocument,
  readNode,
  selectNodes,
  selectValue,
  selectValues,
  XmlNodeReader,
  XmlTextReader,
} from "xml-node-reader";
import { backends, trace } from "xml-node-reader/testing";
import xpath from "xpath";
import { flatAttributesOf } from "../../src/dom/light-nodes.js";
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

  it.each(["1", "2"])("stops calling an attribute a default once it is set to %s", (value) => {
    const root = loadDocument(XML).documentElement;
    root.setAttribute("d", value);
    const reader = new XmlNodeReader(root);
    reader.read();
    expect([reader.readOuterXml().includes(`d="${value}"`), root.getAttributeNode("d").specified]).toEqual([
      true,
      true,
    ]);
  });

  it("builds no attribute or list for a replay or a lookup of values", () => {
    const document = loadDocument('<r><i id="a" k="1" xml:lang="en"/><i k="2"/></r>');
    const built = () => selectNodes(document, "//*").map((element) => flatAttributesOf(element) === null);
    trace(new XmlNodeReader(document));
    expect(selectValue(document, "sum(//@k) + count(id('a')[@k = 1][lang('en')]) + /r/i[2]/@k", "int")).toBe(6);
    expect([selectValues(document, "//i/@k", "int"), document.documentElement.firstChild.getAttribute("k")]).toEqual([
      [1, 2],
      "1",
    ]);
    expect(built()).toEqual([false, false, false]);
    expect([selectNodes(document, "//@id").length, ...built()]).toEqual([1, false, true, false]);
  });

  it("does not make a live list start again when attributes are built", () => {
    const document = loadDocument('<r><i k="1"/><i k="2"/></r>');
    const list = document.getElementsByTagName("i");
    const names = vi.spyOn(Element.prototype, "getQualifiedName");
    onTestFinished(() => names.mockRestore());
    expect([list.item(0).attributes.length, list.item(1).attributes.length, names.mock.calls.length]).toEqual([
      1, 1, 0,
    ]);
  });

  it.each([
    ['<!DOCTYPE r SYSTEM "r.dtd"><r><a>1&e;3</a></r>', { unresolvedEntities: "report" }],
    ["<a/>text<b/>", { conformanceLevel: "fragment" }],
    ["<!DOCTYPE a><a/><!DOCTYPE b><b/>", { conformanceLevel: "sequence" }],
  ])("clones and imports %s", (xml, settings) => {
    const document = loadDocument(xml, settings);
    const root = document.documentElement;
    expect(String(document.cloneNode(true).cloneNode(true))).toBe(xml);
    expect([root.cloneNode(true), loadDocument("<o/>").importNode(root, true)].map(String)).toEqual([
      String(root),
      String(root),
    ]);
  });

  it("is signed and verified by xml-crypto", () => {
    const { privateKey, publicKey } = generateKeyPairSync("rsa", { modulusLength: 1024 });
    const canonicalizationAlgorithm = "http://www.w3.org/2001/10/xml-exc-c14n#";
    const signer = new SignedXml({
      privateKey,
      canonicalizationAlgorithm,
      signatureAlgorithm: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    });
    signer.addReference({
      xpath: "//*[local-name()='a']",
      transforms: [canonicalizationAlgorithm],
      digestAlgorithm: "http://www.w3.org/2001/04/xmlenc#sha256",
    });
    signer.computeSignature('<r xmlns:p="urn:p"><p:a z="1" p:b="2">x<![CDATA[<]]></p:a></r>');
    const document = loadDocument(signer.getSignedXml());
    const verifier = new SignedXml({ publicCert: publicKey });
    verifier.loadSignature(selectNodes(document, "//*:Signature")[0]);
    expect(verifier.checkSignature(String(document))).toBe(true);
    expect(new ExclusiveCanonicalization().process(document.documentElement.firstChild, {})).toBe(
      verifier.getSignedReferences()[0],
    );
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
