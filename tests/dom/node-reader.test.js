import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import { loadDocument, XmlError, XmlNodeReader, XmlSpace, XmlTextReader } from "xml-node-reader";
import { assertSameNodes, trace } from "xml-node-reader/testing";
import { doms } from "../support/doms.js";
import { at, rest } from "../support/readers.js";

function onFirst(node, settings) {
  const reader = new XmlNodeReader(node, settings);
  reader.read();
  return reader;
}

describe.each([...doms, { name: "loadDocument", parse: loadDocument }])("a tree from $name", ({ parse }) => {
  const XML = `<r xmlns="urn:d" xmlns:p="urn:p" xml:lang="de" xml:space="preserve"><a p:k="7"> <b/></a>t<![CDATA[c]]><!--n--><?pi d?></r>`;

  it("reads as its text does, once empty elements are expanded", () => {
    const xml = `<!DOCTYPE r PUBLIC "-//P" "s.dtd">${XML.replace("<b/>", "<b></b>")}`;
    const settings = { expandEmptyElements: true };
    assertSameNodes(new XmlNodeReader(parse(xml), settings), new XmlTextReader(xml, settings));
  });

  it("covers the start node and no sibling, in the scope that it inherits", () => {
    const reader = onFirst(parse(XML).documentElement.firstChild);
    expect([reader.depth, reader.namespaceURI, reader.lookupNamespace("p"), reader.xmlLang, reader.xmlSpace]).toEqual([
      0,
      "urn:d",
      "urn:p",
      "de",
      XmlSpace.Preserve,
    ]);
    expect(rest(reader)).toEqual(["SignificantWhitespace", "Element b", "EndElement a"]);
  });

  it("starts from every kind of node", () => {
    const document = parse(`<!DOCTYPE r>${XML}`);
    const [element, ...others] = Array.from(document.documentElement.childNodes);
    const fragment = document.createDocumentFragment();
    for (const name of ["x", "y"]) fragment.appendChild(document.createElement(name));
    expect(
      [element.attributes[0], ...others, document.doctype, fragment].map((node) => rest(new XmlNodeReader(node))),
    ).toEqual([
      ["Attribute p:k"],
      ["Text t"],
      ["CDATA c"],
      ["Comment n"],
      ["ProcessingInstruction pi"],
      ["DocumentType r"],
      ["Element x", "Element y"],
    ]);
  });

  it("reads an attribute that it starts on, and then ends", () => {
    const reader = onFirst(parse(XML).documentElement.firstChild.attributes[0]);
    expect([reader.depth, reader.readContentAsInt(), reader.readOuterXml(), reader.lookupNamespace("p")]).toEqual([
      0,
      7,
      'p:k="7"',
      "urn:p",
    ]);
    expect([reader.readAttributeValue(), at(reader), reader.depth, reader.read(), reader.eof]).toEqual([
      true,
      "Text 7",
      1,
      false,
      true,
    ]);
  });

  it("gives the DOM node under the cursor, in a subtree reader too", () => {
    const document = parse(XML);
    const element = document.documentElement.firstChild;
    const reader = new XmlNodeReader(document);
    expect(reader.node).toBeNull();
    const record = reader.elements("a").next().value;
    expect(record.node).toBe(element);
    record.moveToFirstAttribute();
    expect(record.node).toBe(element.attributes[0]);
  });

  it("joins adjacent text nodes and drops empty ones", () => {
    const document = parse("<r><e/></r>");
    const root = document.documentElement;
    root.insertBefore(document.createTextNode(""), root.firstChild);
    for (const text of [" ", "", "a", "b"]) root.appendChild(document.createTextNode(text));
    expect(rest(onFirst(root))).toEqual(["Element e", "Text  ab", "EndElement r"]);
  });

  it("resolves and declares the prefixes of a tree built in code", () => {
    const document = parse("<unused/>");
    const root = document.createElementNS("urn:p", "p:r");
    const child = root.appendChild(document.createElementNS("urn:d", "c"));
    child.appendChild(document.createElementNS(null, "plain"));
    root.setAttributeNS("urn:bare", "k", "1");
    root.setAttributeNS("urn:clash", "p:l", "2");
    child.setAttributeNS("urn:q", "q:m", "3");
    expect([onFirst(child).lookupNamespace("q"), onFirst(root).lookupNamespace("p")]).toEqual(["urn:q", "urn:p"]);
    expect(onFirst(root).readOuterXml()).toBe(
      '<p:r ns1:k="1" ns2:l="2" xmlns:ns2="urn:clash" xmlns:ns1="urn:bare" xmlns:p="urn:p"><c q:m="3" xmlns:q="urn:q" xmlns="urn:d"><plain xmlns="" /></c></p:r>',
    );
  });

  it("follows declarations that were set as plain attributes", () => {
    const document = parse("<unused/>");
    const root = document.createElement("svg");
    root.setAttribute("xmlns", "urn:svg");
    root.appendChild(document.createElement("g"));
    expect(onFirst(root).readOuterXml()).toBe('<svg xmlns="urn:svg"><g /></svg>');
  });

  it("never lets text turn into markup", () => {
    const root = parse("<r><![CDATA[x]]><!--y--></r>").documentElement;
    root.firstChild.appendData("]]><evil/>\r");
    root.lastChild.appendData("--><evil/>");
    expect(() => onFirst(root).readOuterXml()).toThrow(XmlError);
    root.removeChild(root.lastChild);
    expect(onFirst(loadDocument(onFirst(root).readOuterXml())).readElementContentAsString()).toBe("x]]><evil/>\r");
  });

  it("is read from its start node, although that has moved since the reader was made", () => {
    const root = parse("<r><a>1</a><b/></r>").documentElement;
    const reader = new XmlNodeReader(root.firstChild);
    root.removeChild(root.firstChild);
    expect(rest(reader)).toEqual(["Element a", "Text 1", "EndElement a"]);
  });

  describe("that changes during the read", () => {
    const changes = {
      "removes the current node": [(node) => node.parentNode.removeChild(node), "abcd"],
      "moves it to the end": [(node) => node.parentNode.appendChild(node), "abcd"],
      "moves it outside": [(node, outside) => outside.insertBefore(node, outside.firstChild), "abcd"],
      "appends a sibling": [(node) => node.parentNode.appendChild(node.cloneNode()), "abcd"],
      "inserts a sibling after it": [
        (node) => node.parentNode.insertBefore(node.cloneNode(), node.nextSibling),
        "abcd",
      ],
      "gives it a child": [(node) => node.appendChild(node.cloneNode()), "abcd"],
      "removes the next node": [(node) => node.nextSibling && node.parentNode.removeChild(node.nextSibling), "ac"],
      "removes everything": [(node) => (node.parentNode.textContent = ""), "a"],
    };

    it("visits no sibling twice when the caller removes three at once", () => {
      const root = parse("<r><a/><b/><c/><d/><e/><f/></r>").documentElement;
      const reader = onFirst(root);
      let names = "";
      for (; reader.read() && reader.depth > 0; names += reader.name) {
        const { node } = reader;
        if (reader.name === "c")
          for (const each of [node.previousSibling, node.nextSibling, node]) root.removeChild(each);
      }
      expect(names).toBe("abcef");
    });

    it.each(Object.entries(changes))("ends inside the start node when the caller %s", (_, [change, visited]) => {
      const root = parse("<r><start><a/><b/><c/><d/></start><outside><x/></outside></r>").documentElement;
      const reader = onFirst(root.firstChild);
      let names = "";
      for (; reader.read() && reader.depth > 0 && names.length < 99; names += reader.name)
        change(reader.node, root.lastChild);
      expect([names, at(reader), reader.read()]).toEqual([visited, "EndElement start", false]);
    });
  });
});

it.each(doms.slice(0, 2))("reads the declaration that $name keeps as an instruction", ({ parse }) => {
  const reader = onFirst(parse(`<?xml version="1.0" encoding='UTF-8'?><r/>`));
  expect([at(reader), reader.getAttribute("encoding"), reader.hasLineInfo(), reader.lineNumber]).toEqual([
    "XmlDeclaration xml",
    "UTF-8",
    false,
    0,
  ]);
});

it("reads an HTML document by its lower-case names", () => {
  const { body } = new JSDOM("<P CLASS=a>x<br>").window.document;
  expect(onFirst(body).readInnerXml()).toBe('<p class="a" xmlns="http://www.w3.org/1999/xhtml">x<br /></p>');
});

it("ends although the caller keeps inserting further ahead", () => {
  const root = loadDocument("<r><a/><a/><z/></r>").documentElement;
  // Straight onto the links, since xmldom renumbers every child at each insertion.
  const insertAfter = (node) =>
    (node.nextSibling = Object.assign(node.cloneNode(), { parentNode: root, nextSibling: node.nextSibling }));
  const reader = onFirst(root);
  while (reader.read() && reader.name === "a")
    if (reader.node.nextSibling?.nodeName === "a") insertAfter(reader.node.nextSibling);
  expect(at(reader)).toBe("Element z");
});

describe("entity reference nodes", () => {
  function tree() {
    const document = loadDocument('<!DOCTYPE r SYSTEM "r.dtd"><r>1&e;3</r>', { unresolvedEntities: "report" });
    return { document, root: document.documentElement, reference: document.documentElement.childNodes[1] };
  }

  it("are reported, entered on request, and expanded by content reads", () => {
    const { document, root, reference } = tree();
    reference.firstChild = reference.lastChild = Object.assign(document.createTextNode("2"), { parentNode: reference });
    expect(rest(onFirst(root))).toEqual(["Text 1", "EntityReference e", "Text 3", "EndElement r"]);
    const reader = onFirst(reference);
    reader.resolveEntity();
    expect(rest(reader)).toEqual(["Text 2", "EndEntity e"]);
    expect(onFirst(root).readElementContentAsInt()).toBe(123);
  });

  it("without a text make a content read throw, unless the settings supply one", () => {
    expect(() => onFirst(tree().root).readElementContentAsInt()).toThrow(/entity "e"/);
    expect(onFirst(tree().root, { entities: { e: "0" } }).readElementContentAsInt()).toBe(103);
  });
});

it("leaves the tree as it was", () => {
  const document = doms[0].parse('<r k="AQID">text<e/></r>');
  const before = String(document);
  const reader = onFirst(document);
  reader.moveToFirstAttribute();
  reader.readContentAsBase64(new Uint8Array(1));
  reader.read();
  reader.readValueChunk(2);
  trace(reader);
  expect(String(document)).toBe(before);
});

it("refuses what is no node", () => {
  expect(() => new XmlNodeReader("<r/>")).toThrow(/loadDocument/);
});
