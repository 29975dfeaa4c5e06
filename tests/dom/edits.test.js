import assert from "node:assert";
import { setImmediate } from "node:timers/promises";
import { DOMParser } from "@xmldom/xmldom";
import { describe, expect, it, vi } from "vitest";
import { createReader, loadDocument, selectNodes, selectValue, XmlNodeReader } from "xml-node-reader";
import { trace } from "xml-node-reader/testing";
import { collectGarbage } from "../support/garbage.js";

const count = (document, path) => selectNodes(document, path).length;

/** Each way by which a program gets hold of a loaded tree. */
const LOADERS = Object.entries({
  loadDocument,
  "a lookup on a new reader": (xml) => selectNodes(createReader(xml), "/")[0],
  "a reader's node"(xml) {
    const reader = createReader(xml);
    reader.moveToContent();
    return reader.node.ownerDocument;
  },
  "a record's node"(xml) {
    for (const record of createReader(xml).elements("a")) return record.node.ownerDocument;
  },
});

it.each(LOADERS)("finds an element by the name that was assigned to it, in a tree from %s", (_, load) => {
  const document = load("<r><a/><a/></r>");
  expect(count(document, "//a")).toBe(2);
  Object.assign(document.documentElement.firstChild, { tagName: "z", nodeName: "z", localName: "z" });
  expect([count(document, "//a"), count(document, "//z")]).toEqual([1, 1]);
  expect(trace(new XmlNodeReader(document.cloneNode(true)))).toMatch(/Element z.*\n.*Element a/);
});

it.each([
  ["<r>a<b/>c</r>", {}, 2],
  ["<r>a<![CDATA[b]]>c<b/><![CDATA[d]]></r>", {}, 2],
  ["<r>a<!---->b</r>", { ignoreComments: true }, 1],
  ["a<r>b</r> ", { conformanceLevel: "fragment" }, 2],
])("finds each run of text in %s once, whatever is done to the list", (xml, settings, runs) => {
  const document = loadDocument(xml, settings);
  for (const path of ["//text()", "//*"]) selectNodes(document, path).length = 0;
  expect([count(document, "//text()"), count(document, "//*") > 0]).toEqual([runs, true]);
  expect(selectValue(document, "count(//text())", "int")).toBe(runs);
});

it("takes a null text for an empty one", () => {
  const document = loadDocument("<r><a>x</a></r>");
  selectNodes(document, "//text()")[0].nodeValue = null;
  expect(selectValue(document, "count(//text())", "int")).toBe(0);
  expect([selectValue(document, "/r[a = '']/a", "string"), count(document, "//text()")]).toEqual(["", 0]);
});

it.each(["//a", "//text()", "//node()", "//comment()", "//@id", "id('x')"])(
  "lets go of a removed subtree at the next lookup after %s",
  async (path) => {
    const document = loadDocument('<r><a id="x">text<!--c--></a><b/></r>');
    const removed = (() => {
      expect(count(document, path)).toBeGreaterThan(0);
      return new WeakRef(document.documentElement.removeChild(document.documentElement.firstChild));
    })();
    expect(count(document, "/r/b")).toBe(1);
    // While V8 compiles a function in the background, it may hold on to a node for a moment.
    await vi.waitFor(
      async () => {
        await setImmediate();
        collectGarbage();
        expect([removed.deref()?.nodeName, document.nodeType]).toEqual([undefined, 9]);
      },
      { timeout: 20_000 },
    );
  },
);

describe.each([
  ["assert.deepEqual", assert.deepEqual],
  ["assert.deepStrictEqual", assert.deepStrictEqual],
  ["toEqual", (one, other) => expect(one).toEqual(other)],
  ["toStrictEqual", (one, other) => expect(one).toStrictEqual(other)],
  ["a comparison of structured clones", (one, other) => assert.deepEqual(structuredClone(one), structuredClone(other))],
])("%s", (_, compare) => {
  const XML = '<r k="1" xmlns:p="urn:p"><a>x</a><!--c--></r>';
  const EDITS = [
    () => {},
    (root) => [root.attributes, root.childNodes, root.lookupNamespaceURI("p"), selectNodes(root, "//@k | //text()")],
    (root) => (root.attributes[0].value = "2"),
    (root) => root.setAttribute("l", ""),
    (root) => (root.firstChild.firstChild.data = "y"),
  ];
  function isEqual(parse, xml, edit) {
    const [one, other] = [parse(XML), parse(xml)];
    edit(other.documentElement);
    try {
      compare(one, other);
      return true;
    } catch (error) {
      if (error.name !== "AssertionError") throw error;
      return false;
    }
  }

  it.each(LOADERS)("tells trees from %s apart as it does xmldom's own", (_, load) => {
    const others = [XML, ...["1", "k", "urn:p", "x<", "c--"].map((part) => XML.replace(part, `z${part.slice(1)}`))];
    const verdicts = (parse) => others.flatMap((xml) => EDITS.map((edit) => isEqual(parse, xml, edit)));
    const ours = verdicts(load);
    expect(ours).toEqual(verdicts((xml) => new DOMParser().parseFromString(xml, "text/xml")));
    expect(ours.filter(Boolean)).toHaveLength(2);
  });
});

const isObject = (value) => typeof value === "object" && value !== null;

/** A deep copy that keeps prototypes, and of the own properties those that are enumerable or else all. */
function copyOf(value, isAll, copies = new Map()) {
  if (!isObject(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const copy = Array.isArray(value) ? [] : Object.create(Object.getPrototypeOf(value));
  copies.set(value, copy);
  for (const key of Reflect.ownKeys(value)) {
    const { enumerable } = Object.getOwnPropertyDescriptor(value, key);
    if (enumerable || isAll)
      Object.defineProperty(copy, key, { value: copyOf(value[key], isAll, copies), writable: true, enumerable });
  }
  return copy;
}

/** A proxy whose properties are proxies too, as a reactive framework makes. */
function watched(value, proxies = new Map()) {
  if (!isObject(value)) return value;
  const get = (...args) => watched(Reflect.get(...args), proxies);
  if (!proxies.has(value)) proxies.set(value, new Proxy(value, { get }));
  return proxies.get(value);
}

describe.each([
  ["an untouched element", () => {}],
  ["an element whose lists are built", (root) => [root.attributes, root.childNodes]],
])("%s", (_, touch) => {
  function element() {
    const root = loadDocument('<r xmlns="urn:d" xmlns:p="urn:p" k="1"><a>x</a><b/></r>').documentElement;
    touch(root);
    return root;
  }

  it.each([
    ["a copy of its enumerable properties", (root) => copyOf(root, false)],
    ["a copy of all its properties", (root) => copyOf(root, true)],
    ["a proxy", (root) => watched(root)],
  ])("works as %s", (_, change) => {
    const root = change(element());
    expect(Array.from(root.childNodes, (child) => child.nodeName)).toEqual(["a", "b"]);
    expect([root.attributes.length, root.getAttribute("k")]).toEqual([3, "1"]);
    expect(["", "p"].map((prefix) => root.firstChild.lookupNamespaceURI(prefix))).toEqual(["urn:d", "urn:p"]);
  });
});

it("looks a prefix up as xmldom does, after its declaration has been assigned another value", () => {
  const [ours, theirs] = [loadDocument, (xml) => new DOMParser().parseFromString(xml, "text/xml")].map((parse) => {
    const root = parse('<r xmlns:p="urn:p"/>').documentElement;
    root.attributes[0].value = "urn:q";
    return root.lookupNamespaceURI("p");
  });
  expect(ours).toBe(theirs);
});
