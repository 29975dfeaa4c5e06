import { describe, expect, it } from "vitest";
import {
  createReader,
  NotSupportedError,
  readMatches,
  readMatchesAsync,
  XmlTextReader,
  XPathError,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { at } from "../support/readers.js";
import { streamed } from "../support/sources.js";

const XML = `<r xmlns:p="urn:p"><i n="1" k="a"><i n="2"/></i><g><i n="3" k="b"/><p:i n="4"/></g><i n="5" k="b"><v>x</v></i></r>`;
const numbers = (records) => Array.from(records, (record) => record.getAttribute("n")).join("");

const CASES = [
  ["//i", "135"],
  ["/r/i", "15"],
  ["r/*/i", "23"],
  ["//i[@k = $kind]", "35"],
  ["/r/i[2] | //p:*", "45"],
  ["//i[1]", "13"],
  ["/descendant::i[3]", "3"],
  ["/descendant::i[position() != 2]", "135"],
  ["//*[@n > 2 and not(@k)]", "4"],
  ["//*[local-name() = 'i'][2]", "45"],
];
const options = { variables: { kind: "b" } };

describe.each(backends)("readMatches on $name", ({ open }) => {
  function on(name) {
    const reader = open(XML);
    reader.readToFollowing(name);
    return reader;
  }

  it.each(CASES)("yields the outermost matches of %s", (expression, expected) => {
    expect(numbers(readMatches(open(XML), expression, options))).toBe(expected);
  });

  it("starts from the current element, and ends on its end tag", () => {
    const reader = on("g");
    expect([numbers(readMatches(reader, "./i | p:i")), at(reader)]).toEqual(["34", "EndElement g"]);
    expect([numbers(readMatches(on("g"), "//i")), numbers(readMatches(on("r"), "/r/i"))]).toEqual(["3", "15"]);
    expect(numbers(readMatches(on("g").readSubtree(), "i"))).toBe("3");
  });

  it("carries on after a break", () => {
    const reader = open(XML);
    const [first] = readMatches(reader, "//i");
    expect([first.eof, numbers(readMatches(reader, "//i"))]).toEqual([false, "35"]);
  });

  it("refuses an unbound prefix", () => {
    expect(() => numbers(readMatches(open(XML), "//z:i"))).toThrow(XPathError);
  });
});

it.each(CASES)("streams %s", async (expression, expected) => {
  let found = "";
  for await (const record of readMatchesAsync(new XmlTextReader(streamed(XML, 3)), expression, options))
    found += record.getAttribute("n");
  expect(found).toBe(expected);
});

it.each([
  ["//v/..", /parent axis/, "5"],
  ["/r/i[last()]", /last\(\)/, "5"],
  ["(//i)[2]", /parentheses/, "2"],
])("takes %s on a DOM, and names what the text backend cannot do", (expression, part, expected) => {
  expect(numbers(readMatches(createReader(XML), expression))).toBe(expected);
  const attempt = () => readMatches(new XmlTextReader(XML), expression);
  expect(attempt).toThrow(NotSupportedError);
  expect(attempt).toThrow(new RegExp(`${part.source}.*readNode`));
});

it("does not guess at ancestors that have passed", () => {
  const reader = new XmlTextReader(XML);
  reader.readToFollowing("g");
  expect(() => numbers(readMatches(reader, "/r/g/i"))).toThrow(NotSupportedError);
});
