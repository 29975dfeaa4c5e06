import { expect, it } from "vitest";
import { readObjects, XmlTextReader } from "xml-node-reader";
import { compileSchema, validate } from "xml-node-reader/schema";
import { backends, trace } from "xml-node-reader/testing";
import { collectGarbage } from "../support/garbage.js";
import { at, rest } from "../support/readers.js";
import { xsd } from "../support/xsd.js";

it.each(backends)("reads a huge attribute and many siblings on $name", ({ open }) => {
  const reader = open(`<r k="${"x".repeat(200_000)}">${"<i/>".repeat(200_000)}</r>`);
  reader.read();
  expect([reader.getAttribute("k").length, [...reader.children()].length]).toEqual([200_000, 200_000]);
});

it("reads two million predefined references without touching a limit", () => {
  expect(
    new XmlTextReader(`<r>${"&lt;".repeat(2_000_000)}</r>`, { maxCharactersFromEntities: 1 }).readElementString(),
  ).toHaveLength(2_000_000);
});

it("lets readers take turns, with windows and entities of any length", () => {
  const sources = [3, 50, 30_000, 1_500_000].map((length) => {
    const entity = `<b k='${length}'/>${"t".repeat(Math.min(length, 40_000))}`;
    return `<!DOCTYPE r [<!ENTITY e "${entity}">]><r>${`<a>${length}</a>&e;`.repeat(20)}<c k="${"v".repeat(length)}"/><d/></r>`;
  });
  const alone = sources.map((source) => rest(new XmlTextReader(source)));
  const readers = sources.map((source) => new XmlTextReader(source));
  const together = sources.map(() => []);
  for (let turn = 0; readers.some((reader) => !reader.eof); turn++) {
    const index = (turn * turn + (turn >> 2)) % readers.length;
    if (readers[index].read()) together[index].push(at(readers[index]));
  }
  expect(together).toEqual(alone);
});

it("still finds duplicates and end tags after more names than its cache holds", () => {
  const attributes = Array.from({ length: 9000 }, (_, index) => ` n${index}=""`).join("");
  expect(rest(new XmlTextReader(`<outer><a${attributes}/></outer>`))).toHaveLength(3);
  expect(() => trace(new XmlTextReader(`<a${attributes} n0=""/>`))).toThrow(/"n0" appears twice/);
});

it("gives very long text whole or in pieces", () => {
  const text = "ab😀&".repeat(1_000_000);
  const open = () => {
    const reader = new XmlTextReader(`<r>${text.replaceAll("&", "&amp;")}<n/></r>`);
    reader.readStartElement();
    return reader;
  };
  const [whole, pieces, skipped] = [open(), open(), open()];
  let joined = "";
  for (let piece; (piece = pieces.readValueChunk(99_999)) !== "";) joined += piece;
  skipped.skip();
  expect([whole.value === text, joined === text, at(skipped)]).toEqual([true, true, "Element n"]);
});

it("validates Base64 that is longer than any value may be, in pieces", () => {
  const restriction = '<restriction base="base64Binary"><length value="3000000"/></restriction>';
  const schema = compileSchema(xsd(`<element name="b"><simpleType>${restriction}</simpleType></element>`));
  const check = (end) =>
    validate(["<b>", ...Array(1000).fill("AQID".repeat(1000)), `${end}</b>`], schema, { maxValueLength: 500_000 });
  expect(["", "AQID", "!"].map((end) => check(end).map(({ constraint }) => constraint))).toEqual([
    [],
    ["cvc-length-valid"],
    ["cvc-datatype-valid"],
  ]);
});

it("lets go of the input of earlier records, when each has less text than the last", () => {
  function* chunks() {
    yield "<r>";
    for (let count = 1000; count > 0; count--)
      yield Buffer.from(`<p>${"a<b/>".repeat(count)}${"z".repeat(20_000)}</p>`).toString();
    yield "</r>";
  }
  const heap = [];
  for (const { b } of readObjects(chunks(), "p")) {
    if (b.length !== 1000 && b.length !== 2) continue;
    collectGarbage();
    heap.push(process.memoryUsage().heapUsed);
  }
  expect(heap[1] - heap[0]).toBeLessThan(8e6);
});
