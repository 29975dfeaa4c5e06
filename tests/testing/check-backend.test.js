import { expect, it } from "vitest";
import { nodesOf, nodesOfAsync, readerFrom, XmlNodeReader, XmlNodeType, XmlTextReader } from "xml-node-reader";
import { backends, checkBackend } from "xml-node-reader/testing";
import { doms } from "../support/doms.js";
import { streamed } from "../support/sources.js";
import { streamWrappers, wrappers } from "../support/wrapped.js";

const { Element, Text, Comment, CDATA, Whitespace } = XmlNodeType;

it.each([...backends, ...wrappers])("passes $name at once", ({ open }) => expect(checkBackend(open)).toBeUndefined());

it.each(streamWrappers)("passes $name in time", ({ open }) => expect(checkBackend(open)).resolves.toBeUndefined());

it.each(doms.filter(({ name }) => name !== "xmldom 0.8"))("passes a tree from $name", ({ parse }) =>
  expect(checkBackend((xml) => new XmlNodeReader(parse(xml)))).toBeUndefined(),
);

const changing = (change) => (xml) => readerFrom([...nodesOf(new XmlTextReader(xml))].flatMap(change));
const dropping = (type) => changing((node) => (node.nodeType === type ? [] : node));

class Lazy extends XmlTextReader {
  skip() {
    this.read();
  }
}

class Flat extends XmlTextReader {
  get depth() {
    return 0;
  }
}

function forgiving(xml) {
  try {
    return readerFrom([...nodesOf(new XmlTextReader(xml))]);
  } catch {
    return new XmlTextReader("<r/>");
  }
}

it.each([
  ["drops comments", dropping(Comment), /expected: Comment/],
  ["drops white space", dropping(Whitespace), /expected: Whitespace/],
  [
    "gives CDATA as text",
    changing((node) => (node.nodeType === CDATA ? { ...node, nodeType: Text } : node)),
    /expected: CDATA/,
  ],
  ["trims text", changing((node) => (node.nodeType === Text ? { ...node, value: node.value.trim() } : node)), /" x "/],
  ["cuts long text", changing((node) => ({ ...node, value: node.value.slice(0, 65536) })), /at node 302/],
  ["lowers names", changing((node) => ({ ...node, name: node.name.toLowerCase() })), /Mixed.Case/],
  [
    "reverses attributes",
    changing((node) => (node.nodeType === Element ? { ...node, attributes: node.attributes.toReversed() } : node)),
    /at node 1/,
  ],
  ["counts lines from 2", changing((node) => ({ ...node, lineNumber: node.lineNumber + 1 })), /on line 2/],
  ["forgets that a tag is empty", changing((node) => ({ ...node, isEmptyElement: false })), /in that it fails/],
  ["skips wrongly", (xml) => new Lazy(xml), /in skip\(\) on node 1/],
  ["has no depth", (xml) => new Flat(xml), /"depth":1/],
  ["takes malformed XML", forgiving, /takes malformed XML/],
])("catches a backend that %s", (_, open, message) => expect(() => checkBackend(open)).toThrow(message));

it("catches a wrong backend that is async", async () => {
  const open = (xml) => readerFrom(nodesOfAsync(new XmlTextReader(streamed(xml, 9), { ignoreComments: true })));
  await expect(checkBackend(open)).rejects.toThrow(/expected: Comment/);
});
