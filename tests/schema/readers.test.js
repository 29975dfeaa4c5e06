import { describe, expect, it } from "vitest";
import { createReader, InvalidOperationError, XmlTextReader } from "xml-node-reader";
import { compileSchema, validate, validateAsync } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { at } from "../support/readers.js";
import { streamed, utf8 } from "../support/sources.js";
import { xsd } from "../support/xsd.js";

const schema = compileSchema(
  xsd(`<element name="n" type="int" default="7"/>
    <element name="s"><simpleType><restriction base="string"><length value="1"/></restriction></simpleType></element>`),
);
const LIST = "<list><n>1</n><n/><n>x</n><n></n><s> </s><other/></list>";
const COUNTS = [0, 0, 1, 0, 0, 1];

describe.each(backends)("on $name", ({ open }) => {
  it("a new reader is validated as a document", () => {
    expect([validate(open("<n>1</n>"), schema), validate(open("<n>x</n>"), schema).length]).toEqual([[], 1]);
    expect(() => validate(open("<n>1</n><n/>"), schema)).toThrow("root");
  });

  it.each([{}, { ignoreWhitespace: true, expandEmptyElements: true }])(
    "each element is validated and passed, with %j",
    (settings) => {
      const reader = open(LIST, settings);
      reader.readStartElement();
      expect(COUNTS.map(() => validate(reader, schema).length)).toEqual(COUNTS);
      expect([at(reader), reader.schemaInfo]).toEqual(["EndElement list", null]);
    },
  );

  it("so is each record of a loop", () => {
    const reader = open(LIST);
    reader.moveToContent();
    expect(
      Array.from(reader.children(), (record) => validate(record, schema, { maxValidationErrors: 1 }).length),
    ).toEqual(COUNTS);
  });
});

it("a stream's elements and records are validated", async () => {
  const open = () => new XmlTextReader(streamed(utf8(LIST), 1));
  const [reader, counts] = [open(), []];
  expect(() => validate(reader, schema)).toThrow(InvalidOperationError);
  await reader.readStartElementAsync();
  while (await reader.isStartElementAsync()) counts.push((await validateAsync(reader, schema)).length);
  for await (const record of open().elementsAsync("n|s|other")) counts.push(validate(record, schema).length);
  expect(counts).toEqual([...COUNTS, ...COUNTS]);
});

it("a reader that has ended, or settings that come too late for it, are refused", () => {
  const reader = createReader("<n>x</n>");
  expect(() => validate(reader, schema, { maxDepth: 3 })).toThrow("give it to the reader");
  validate(reader, schema);
  expect(() => validate(reader, schema)).toThrow(InvalidOperationError);
});

it("a root can be demanded", () => {
  const reasons = (root) => validate("<n>1</n>", schema, { root }).map(({ reason }) => reason);
  expect(["n", "{}n", "s", "{urn:t}n"].map(reasons)).toEqual([
    [],
    [],
    ['The root is "n". Expected "s"'],
    [expect.stringMatching(/Expected "n" in .*urn:t/)],
  ]);
  expect(() => reasons("t:n")).toThrow(TypeError);
});
