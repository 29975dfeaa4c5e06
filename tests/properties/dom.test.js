import { DOMParser, XMLSerializer } from "@xmldom/xmldom";
import { expect, it } from "vitest";
import { loadDocument, readObject, selectValue, selectValues, XmlNodeReader } from "xml-node-reader";
import { trace } from "xml-node-reader/testing";
import xpath from "xpath";
import { seeded } from "../support/random.js";
import { share } from "./share.js";

/** A document that both parsers read alike. */
function randomXml({ chance, int, pick, some }) {
  const attributes = () =>
    [...new Set(some(0, 3, () => pick(["id", "k", "p:k", "class", "xmlns:q"])))].map(
      (name) => `${pick([" ", "\n "])}${name}${pick(["=", " = "])}"v${int(1, 4)}"`,
    );
  const child = (depth) =>
    depth < 3 && chance(0.6) ? element(depth + 1) : pick(["x", "\n  ", "<!--c-->", "<?p d?>", "<![CDATA[y]]>"]);
  function element(depth, name = pick(["a", "b", "p:a"])) {
    const tag = `<${name}${depth === 0 ? ' xmlns:p="urn:p"' : ""}${attributes().join("")}`;
    return depth > 0 && chance(0.2) ? `${tag}/>` : `${tag}>${some(1, 4, () => child(depth)).join("")}</${name}>`;
  }
  return `<?xml version="1.0"?>\n<!DOCTYPE a>${element(0)}`;
}

const PROPERTIES = [
  ...[
    "nodeType",
    "nodeName",
    "nodeValue",
    "localName",
    "prefix",
    "namespaceURI",
    "tagName",
    "data",
    "length",
    "value",
    "specified",
  ],
  ...["textContent", "lineNumber", "columnNumber", "constructor", "isConnected", "ownerDocument", "ownerElement"],
  ...[
    "parentNode",
    "firstChild",
    "lastChild",
    "previousSibling",
    "nextSibling",
    "childNodes",
    "children",
    "attributes",
  ],
];
const EXPRESSIONS = [
  "//a",
  "//z | //p:b | //processing-instruction('q')",
  "//@k",
  "//@p:k",
  "id('v1 v2')",
  "//text()",
  "//*[@k = 'v1']/node()[last()]",
  "//b | //p:a/@*",
  "//*[lang('en')]",
];
const namespaces = { p: "urn:p" };

const anAttribute = (node) => Array.from(node.attributes ?? []).find(({ name }) => !name.startsWith("xmlns")) ?? {};

/** Plain assignments, of which xmldom hears nothing. Some change what it serializes, and some do not. */
const ASSIGNMENTS = [
  ...["tagName", "nodeName", "localName"].map((key) => (node) => node.tagName && (node[key] = "b")),
  (node) => node.tagName && (node.tagName = node.nodeName = node.localName = "z"),
  (node) => node.tagName && (node.tagName = "p:a"),
  (node) => node.tagName === "b" && !node.prefix && !node.firstChild && (node.namespaceURI = "urn:n"),
  (node) => node.target && (node.target = "q"),
  (node) => node.nodeType === 3 && (node.nodeValue = null),
  (node, _, text) => node.data && (node.nodeValue = text),
  (node, _, text) => (anAttribute(node).value = text),
  // xmldom keeps the two apart, and a loaded tree does not.
  (node, _, text) => void Object.assign(anAttribute(node), { value: text, nodeValue: text }),
  (node) => (anAttribute(node).nodeName = "other"),
  ...["id", "k", "p:k"].map((name) => (node) => !node.getAttributeNode?.(name) && (anAttribute(node).name = name)),
];

// Calls that would put a node inside or before itself are left out, since xmldom then makes a circle.
/** Each makes a call from the same random choices: `node` and `other` are nodes, and `text` is a short word. */
const CALLS = [
  // xmldom keeps an attribute's `nodeValue` apart from its `value`, and a loaded tree does not.
  ...PROPERTIES.map((property) => (node) => node[node.nodeType === 2 && property === "nodeValue" ? "value" : property]),
  ...["appendChild", "removeChild", "isEqualNode", "contains", "compareDocumentPosition"].map(
    (method) => (node, other) => (other.contains(node) && method === "appendChild" ? null : node[method](other)),
  ),
  (node, other) =>
    other.contains(node) || other === node.firstChild ? null : node.insertBefore(other, node.firstChild),
  (node, other) =>
    other.contains(node) || other === node.lastChild || !node.lastChild
      ? null
      : node.replaceChild(other, node.lastChild),
  (node) => node.appendChild(node.ownerDocument.createElement("b")),
  (node, _, text) => node.appendChild(node.ownerDocument.createTextNode(text)),
  (node) => node.parentNode.insertBefore(node.cloneNode(true), node),
  (node) => node.cloneNode(false),
  (node, other) => node.ownerDocument.importNode(other, true),
  (node) => node.normalize(),
  (node) => node.splitText(1),
  (node, _, text) => node.appendData(text),
  (node, _, text) => (node.data &&= text.slice(2)),
  (node, _, text) => (node.textContent = text),
  ...ASSIGNMENTS,
  ...["id", "k", "class", "xmlns:q", "xml:lang"].flatMap((name) => [
    (node) => node.getAttribute(name),
    (node) => node.getAttributeNode(name),
    (node, _, text) => node.setAttribute(name, text),
    (node) => node.removeAttribute(name),
  ]),
  (node, _, text) => node.setAttributeNS("urn:p", "p:k", text),
  (node) => node.removeAttributeNS("urn:p", "k"),
  (node) =>
    node.setAttributeNode(Object.assign(node.ownerDocument.createAttribute("k"), { value: "new", nodeValue: "new" })),
  (node) => [node.hasAttributes(), node.attributes.constructor, node.attributes.item(0)],
  (node, _, text) => [node.lookupNamespaceURI("q"), node.lookupNamespaceURI("p"), node.lookupPrefix(text)],
  (node) => node.getElementsByTagName("a"),
  (node) => node.getElementsByTagNameNS("urn:p", "*"),
  (node, _, text) => node.ownerDocument.getElementById(text),
  (node) => new XMLSerializer().serializeToString(node),
  (node) => xpath.select("count(.//*[@k])", node),
  (node) => trace(new XmlNodeReader(node, { expandEmptyElements: true })),
  ...EXPRESSIONS.map((expression) => (node) => selectValues(node, expression, "string", { namespaces })),
  (node) => selectValue(node, "concat(name(), count(preceding::node()), .)", "string"),
];

/** One tree, and the nodes and live lists that the calls have met. A node is shown as its place among them. */
class Subject {
  nodes = [];
  lists = [];

  constructor(document) {
    const add = (node) => {
      this.nodes.push(node);
      for (let child = node.firstChild; child; child = child.nextSibling) add(child);
    };
    add((this.document = document));
  }

  show(value) {
    if (value === null || typeof value !== "object") return value;
    if (value.nodeType)
      return { node: this.nodes.includes(value) ? this.nodes.indexOf(value) : this.nodes.push(value) - 1 };
    if (value.item && value.length > 0 && !this.lists.includes(value)) this.lists.push(value);
    return Array.from({ length: value.length }, (_, index) => this.show(value[index]));
  }

  call(action, node, other, text) {
    try {
      return this.show(action(this.nodes[node], this.nodes[other], text));
    } catch (error) {
      return error.name;
    }
  }
}

it("the same DOM calls, in any order, give the same on a loaded tree as on one from xmldom's parser", () => {
  let answered = 0;
  for (let seed = 0; seed < share(400); seed++) {
    const random = seeded(seed);
    const xml = randomXml(random);
    const [ours, theirs] = [loadDocument(xml), new DOMParser().parseFromString(xml, "text/xml")].map(
      (tree) => new Subject(tree),
    );
    for (let round = 0; round < 60; round++) {
      // The nodes of the prolog are left out of the edits, since xmldom lets them make a document that has no root.
      const choices = [
        random.pick(CALLS),
        random.int(4, theirs.nodes.length - 1),
        random.int(5, theirs.nodes.length - 1),
        `v${random.int(1, 4)}`,
      ];
      const expected = theirs.call(...choices);
      expect(ours.call(...choices), `seed ${seed}: ${choices.join(", ")}`).toEqual(expected);
      answered += Number(expected != null && !/Error$/.test(expected));
    }
    const state = (subject) => [
      String(subject.document),
      [...subject.lists].map((list) => subject.show(list)),
      subject.nodes.slice(0, 4).map((node) => [node.lineNumber, node.columnNumber]),
    ];
    expect(state(ours), `seed ${seed}`).toEqual(state(theirs));
  }
  expect(answered).toBeGreaterThan(share(8000));
});

it.each([
  ["a loaded tree", loadDocument],
  ["xmldom's own tree", (xml) => new DOMParser().parseFromString(xml, "text/xml")],
])("after plain assignments, XPath and the reader see %s as it serializes", (_, parse) => {
  const lookUp = (document) => EXPRESSIONS.map((each) => selectValues(document, each, "string", { namespaces }));
  const view = (document) => [lookUp(document), readObject(new XmlNodeReader(document))];
  for (let seed = 0; seed < share(400); seed++) {
    const random = seeded(seed);
    const { document, nodes } = new Subject(parse(randomXml(random)));
    for (let round = 0; round < 4; round++) {
      lookUp(document);
      const assign = random.pick(ASSIGNMENTS);
      assign(random.pick(nodes.slice(4)), null, `v${random.int(1, 4)}`);
      expect(view(document), `seed ${seed}: ${assign}`).toEqual(view(loadDocument(String(document))));
    }
  }
});
