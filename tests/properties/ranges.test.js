// The ranges of a document's nodes tile its text, whatever its line ends, mark, encoding and chunks, on every backend.
import { expect, it } from "vitest";
import {
  createReader,
  loadDocument,
  rangeOf,
  readMatches,
  selectNodes,
  XmlNodeType,
  XmlTextReader,
} from "xml-node-reader";
import { randomDocument } from "../support/documents.js";
import { seeded } from "../support/random.js";
import { chunked } from "../support/sources.js";
import { wrappers } from "../support/wrapped.js";
import { share } from "./share.js";

const withLineEnds = (xml, pick) => xml.replace(/\r?\n/g, () => pick());
const normalised = (text) => text.replace(/\r\n?/g, "\n");

/** Each node and attribute, with all that its spelling must not change, and its range. */
function listOf(reader) {
  const nodes = [];
  const describe = () => {
    const { nodeType, name, value, lineNumber, linePosition, isDefault } = reader;
    return { seen: { nodeType, name, value, lineNumber, linePosition, isDefault }, range: rangeOf(reader) };
  };
  while (reader.read()) {
    const node = { ...describe(), attributes: [] };
    while (reader.moveToNextAttribute()) node.attributes.push(describe());
    nodes.push(node);
  }
  return nodes;
}

function checkParts(text, { seen, range }) {
  if (range === null) return expect(seen.isDefault).toBe(true);
  const [name, value] = [range.name, range.value].map((span) => span && text.slice(span.start, span.end));
  if (name !== null) expect(name).toBe(seen.name);
  const isLiteral = seen.nodeType === XmlNodeType.DocumentType || !value?.includes("&");
  if (value === null || !isLiteral) return;
  const flat = (each) => each.replace(/\s+/g, " ").trim();
  if (seen.nodeType === XmlNodeType.Attribute) expect(flat(value)).toBe(flat(seen.value));
  else expect(normalised(value)).toBe(seen.value);
}

it("holds for random documents", () => {
  for (let seed = 0; seed < share(1000); seed++) {
    const random = seeded(seed);
    const plain = withLineEnds(randomDocument(random), () => "\n").replace(' encoding="UTF-8"', "");
    // A carriage return just before a line feed would make one line end of two.
    const ends = random.pick([["\r\n"], ["\r"], ["\n"], ["\n", "\r\n"]]);
    const mark = random.pick(["", "\uFEFF"]);
    const text = mark + withLineEnds(plain, () => random.pick(ends));
    const nodes = listOf(new XmlTextReader(text));

    const seen = (list) => list.map((node) => [node.seen, node.attributes.map((each) => each.seen)]);
    expect(seen(nodes), `seed ${seed}`).toEqual(seen(listOf(new XmlTextReader(plain))));
    let end = mark.length;
    for (const node of nodes) {
      // Only a reference to an entity can be shared by nodes, or belong to none.
      const between = text.slice(Math.min(end, node.range.start), Math.max(end, node.range.start));
      expect(between, `seed ${seed}`).toMatch(end > node.range.start ? /^&m;$/ : /^(?:&none;)*$/);
      ({ end } = node.range);
      for (const each of [node, ...node.attributes]) checkParts(text, each);
    }
    expect(end).toBe(text.length);

    const bytes = Buffer.from(text, random.pick(["utf8", "utf16le"]));
    const others = [
      new XmlTextReader(chunked(text, () => random.int(1, 9))),
      new XmlTextReader(chunked(bytes, () => random.int(1, 9))),
      createReader(bytes, { keepSource: true }),
      createReader(loadDocument(new XmlTextReader(text), { keepSource: true })),
      createReader(new XmlTextReader(text), { maxDepth: 100 }),
      wrappers[1].open(text),
    ];
    const document = loadDocument(text, { keepSource: true });
    selectNodes(document, "//@*");
    for (const reader of [...others, createReader(document)]) expect(listOf(reader), `seed ${seed}`).toEqual(nodes);

    // A test of content has each record read ahead, and then replayed.
    const ranges = (reader) =>
      Array.from(readMatches(reader, "/*/*[string(.) != '?']"), (record) => [rangeOf(record), listOf(record)]);
    expect(ranges(new XmlTextReader(chunked(text, 7))), `seed ${seed}`).toEqual(ranges(createReader(document)));
  }
});
