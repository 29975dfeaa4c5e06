import { describe, expect, it } from "vitest";
import {
  InvalidOperationError,
  ReadState,
  XmlError,
  XmlFormatError,
  XmlNamespaceScope,
  XmlNodeType,
  XmlReader,
  XmlSpace,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { at, failureOf, rest } from "../support/readers.js";

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:xs="http://www.w3.org/2001/XMLSchema"';

describe.each(backends)("on $name", ({ open }) => {
  function on(name, xml, settings) {
    const reader = open(xml, settings);
    reader.readToFollowing(name);
    return reader;
  }

  describe("attributes", () => {
    const xml = `<r xmlns:p="urn:p" a='1' p:b=" 2 3 "/>`;

    it("are found by index, name, or local name and namespace", () => {
      const reader = on("r", xml);
      expect([reader.getAttribute(1), reader.getAttribute("p:b"), reader.getAttribute("b", "urn:p")]).toEqual([
        "1",
        " 2 3 ",
        " 2 3 ",
      ]);
      expect([reader.getAttribute("b"), reader.getAttribute("a", null)]).toEqual([null, "1"]);
      expect(() => reader.getAttribute(3)).toThrow(RangeError);
    });

    it("convert, with the attribute's place in an error", async () => {
      const reader = on("r", xml);
      expect([reader.getAttributeAs("int[]", "b", "urn:p"), reader.getAttributeAs("int", "none")]).toEqual([
        [2, 3],
        null,
      ]);
      expect(await failureOf(() => reader.getAttributeAs("int", "p:b"))).toMatchObject({
        code: "INVALID_VALUE",
        linePosition: 26,
      });
    });

    it("have a quote, a depth and a value node", () => {
      const reader = on("r", xml);
      reader.moveToAttribute("a");
      expect([reader.quoteChar, reader.depth, reader.isEmptyElement]).toEqual(["'", 1, false]);
      expect([reader.readAttributeValue(), at(reader), reader.depth, reader.readAttributeValue()]).toEqual([
        true,
        "Text 1",
        2,
        false,
      ]);
      expect([reader.moveToElement(), reader.isEmptyElement, reader.moveToElement()]).toEqual([true, true, false]);
    });
  });

  describe("scope", () => {
    const xml = `<r xmlns="urn:d" xmlns:p="urn:p" xml:lang="de"><a xmlns:p="urn:inner" xml:space="preserve"> </a><b> </b></r>`;

    it("holds until the end tag", () => {
      const reader = on("a", xml);
      expect(reader.getNamespacesInScope(XmlNamespaceScope.Local)).toEqual(new Map([["p", "urn:inner"]]));
      reader.read();
      expect([at(reader), reader.xmlSpace, reader.xmlLang]).toEqual(["SignificantWhitespace", XmlSpace.Preserve, "de"]);
      reader.read();
      expect([reader.lookupNamespace("p"), reader.lookupPrefix("urn:p")]).toEqual(["urn:inner", null]);
      reader.read();
      expect([reader.lookupNamespace("p"), reader.lookupPrefix("urn:d"), reader.xmlSpace]).toEqual([
        "urn:p",
        "",
        XmlSpace.None,
      ]);
    });

    it("reaches into a subtree, which invents no attributes", () => {
      const subtree = on("b", xml).readSubtree();
      subtree.read();
      expect([subtree.attributeCount, subtree.lookupNamespace("p"), subtree.namespaceURI]).toEqual([
        0,
        "urn:p",
        "urn:d",
      ]);
    });

    it("resolves a QName in the element's own scope, or by a resolver", () => {
      const source = `<r><q xmlns:p="urn:own">p:x</q><n xmlns:p="urn:next"/></r>`;
      expect(on("q", source).readElementContentAs("QName", null)).toEqual({
        localName: "x",
        namespaceURI: "urn:own",
        prefix: "p",
      });
      expect(on("q", source).readElementContentAs("QName", { lookupNamespace: () => "urn:mine" }).namespaceURI).toBe(
        "urn:mine",
      );
    });
  });

  describe("xsi", () => {
    const xml = `<r ${XSI}><a xsi:type="xs:int">7</a><b xsi:nil="true"/><c xsi:type="own">8</c></r>`;

    it("types the object reads only under useXsiType", () => {
      const [plain, typed] = [on("a", xml), on("a", xml, { useXsiType: true })];
      expect([plain.valueType, typed.valueType]).toEqual(["string", "int"]);
      expect([1, 2, 3].map(() => plain.readElementContentAsObject())).toEqual(["7", "", "8"]);
      expect([1, 2, 3].map(() => typed.readElementContentAsObject())).toEqual([7, null, "8"]);
      const inside = on("a", xml, { useXsiType: true });
      inside.read();
      expect(inside.readContentAsObject()).toBe(7);
    });

    it("gives null for nil only to a nullable type", () => {
      expect(on("b", xml).readElementContentAs("int?")).toBeNull();
      expect(() => on("b", xml).readElementContentAs("int")).toThrow(XmlFormatError);
    });
  });

  describe("settings", () => {
    const xml = "<r> <?pi?>a<!--c-->b<e k='1'/></r>";

    it("pass over kinds of node without joining the text around them", () => {
      const settings = { ignoreWhitespace: true, ignoreComments: true, ignoreProcessingInstructions: true };
      expect(rest(open(xml, settings))).toEqual(["Element r", "Text a", "Text b", "Element e", "EndElement r"]);
    });

    it("expand empty elements", () => {
      const reader = on("e", xml, { expandEmptyElements: true });
      expect([reader.isEmptyElement, reader.read(), at(reader), reader.attributeCount, reader.depth]).toEqual([
        false,
        true,
        "EndElement e",
        0,
        1,
      ]);
    });

    it("give a fragment its context", () => {
      const settings = {
        conformanceLevel: "fragment",
        namespaces: { p: "urn:p" },
        baseURI: "file:///a.xml",
        lineNumberOffset: 10,
        linePositionOffset: 5,
      };
      const reader = on("p:a", "text<p:a/>\n<b/>", settings);
      expect([reader.namespaceURI, reader.baseURI, reader.lineNumber, reader.linePosition]).toEqual([
        "urn:p",
        "file:///a.xml",
        11,
        11,
      ]);
      reader.readToFollowing("b");
      expect([reader.lineNumber, reader.linePosition]).toEqual([12, 2]);
    });

    it.each([
      [{ ignoreWhiteSpace: true }, /"ignoreWhiteSpace".*"ignoreWhitespace"/],
      [{ maxDepth: -1 }, /maxDepth/],
      [{ maxNodes: "5" }, /maxNodes/],
      [{ dtdProcessing: "Parse" }, /dtdProcessing/],
      [{ entities: new Map([["a", "b"]]) }, /entities/],
      [{ namespaces: { xml: "urn:x" } }, /namespaces/],
      [{ signal: {} }, /signal/],
    ])("refuse %o by name", (settings, message) => {
      expect(() => open("<r/>", settings)).toThrow(TypeError);
      expect(() => open("<r/>", settings)).toThrow(message);
    });

    it("stop the reader when the signal is aborted", async () => {
      const controller = new AbortController();
      const reader = on("r", xml, { signal: controller.signal });
      controller.abort();
      expect([await failureOf(() => reader.read()), reader.readState]).toEqual([
        controller.signal.reason,
        ReadState.Error,
      ]);
    });
  });

  describe("subtrees and loops", () => {
    const xml = "<r><i><a>1</a><a>2</a></i><i><a>3</a></i></r>";

    it("nest", () => {
      const groups = Array.from(open(xml).elements("i"), (item) =>
        Array.from(item.children("a"), (a) => a.readElementContentAsInt()),
      );
      expect(groups).toEqual([[1, 2], [3]]);
    });

    it("cover the document from its declaration", () => {
      const reader = open(`<?xml version="1.0"?>${xml}`);
      reader.read();
      expect([...reader.elements("a")]).toHaveLength(3);
    });

    it("close a record when the loop goes on, and a subtree when its parent moves", () => {
      expect([...open(xml).elements("i")].map((item) => item.readState)).toEqual([ReadState.Closed, ReadState.Closed]);
      const reader = on("i", xml);
      const subtree = reader.readSubtree();
      reader.read();
      expect([subtree.read(), at(reader)]).toEqual([false, "Element a"]);
    });

    it("refuse to go on after the body has moved the outer reader", () => {
      const reader = open(xml);
      expect(() => Array.from(reader.elements("i"), () => reader.skip())).toThrow(InvalidOperationError);
    });

    it("are disposable", () => {
      const reader = on("i", xml);
      reader.readSubtree()[Symbol.dispose]();
      expect(at(reader)).toBe("EndElement i");
      reader[Symbol.dispose]();
      expect([reader.readState, reader.read()]).toEqual([ReadState.Closed, false]);
    });
  });

  describe("content", () => {
    it("comes as binary chunks", () => {
      const bytes = Buffer.from(Array.from({ length: 70_000 }, (_, index) => index));
      const reader = on("b", `<r><b>${bytes.toString("hex")}</b><n/></r>`);
      const chunks = [...reader.binaryChunks("hexBinary")];
      expect([chunks.length, Buffer.concat(chunks).equals(bytes), at(reader)]).toEqual([2, true, "Element n"]);
    });

    it("refuses data after padding wherever the calls fall", () => {
      for (const size of [1, 2, 9]) {
        const reader = on("b", "<b>AQ==<!--c-->AQ==</b>");
        expect(() => {
          while (reader.readElementContentAsBase64(new Uint8Array(size)) > 0);
        }).toThrow(/after its "=" padding/);
      }
    });

    it("does not let readElementString take a child's text for the element's", () => {
      expect(() => open("<a><b>x</b></a>").readElementString()).toThrow(XmlError);
    });

    it("leaves a CDATA section whole in readOuterXml", () => {
      const xml = "<r><![CDATA[a\x7f\x85\t]]></r>";
      expect(on("r", xml).readOuterXml()).toBe(xml);
    });

    it("keeps returns and tabs through readOuterXml", () => {
      expect(on("r", `<r k="&#9;&#13;">&#13;</r>`).readOuterXml()).toBe(`<r k="&#x9;&#xD;">&#xD;</r>`);
    });
  });
});

it("names node types and states both ways, with .NET's numbers", () => {
  expect([XmlNodeType.Element, XmlNodeType.EndElement, XmlNodeType[17], ReadState.EndOfFile]).toEqual([
    1,
    15,
    "XmlDeclaration",
    3,
  ]);
});

it("tells names and name tokens", () => {
  expect(["a:b", ":a", "1a", "", "a b"].map(XmlReader.isName)).toEqual([true, true, false, false, false]);
  expect(["1a", "", "a b"].map(XmlReader.isNameToken)).toEqual([true, false, false]);
});
