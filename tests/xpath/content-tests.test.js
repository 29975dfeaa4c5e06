import { describe, expect, it } from "vitest";
import { NotSupportedError, readMatches, readMatchesAsync, XmlTextReader } from "xml-node-reader";
import { compileSchema } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { at, failureOf, rest } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { xsd } from "../support/xsd.js";

const xml = '<r><p id="a"><n>5</n><p id="b"><n>30</n></p><t/></p><p id="c"><n>40</n></p><p id="d"><n>50</n></p></r>';
const ids = (records) => Array.from(records, (record) => record.getAttribute("id"));

describe.each(backends)("a test of content on $name", ({ open }) => {
  it.each([
    ["//p[n > 20]", ["b", "c", "d"]],
    ["/r/p[n > 20][2]", ["d"]],
    ["/r/p[2][n > 20]", ["c"]],
    ["/descendant::p[n > 1][2]", ["b"]],
    ["/descendant::p[n > 1][position() != 2]", ["a", "c", "d"]],
    ["//p[not(p) and n[last()] = 40]", ["c"]],
  ])("finds %s", (expression, expected) => expect(ids(readMatches(open(xml), expression))).toEqual(expected));

  it("lets the reader above go on from a match inside a candidate that failed", () => {
    const reader = open(xml);
    reader.readToFollowing("r");
    for (const record of readMatches(reader.readSubtree(), ".//p[n > 20]")) if (record) break;
    expect([at(reader), ...rest(reader).slice(0, 3)]).toEqual([
      "EndElement p",
      "Element t",
      "EndElement p",
      "Element p",
    ]);
  });

  it("keeps typed values, defaults, and an invalid value as text", () => {
    const record =
      '<element name="p" maxOccurs="9"><complexType><sequence><element name="n" type="int" maxOccurs="2"/></sequence><attribute name="u" type="boolean" default="true"/></complexType></element>';
    const schema = compileSchema(
      xsd(`<element name="r"><complexType><sequence>${record}</sequence></complexType></element>`),
    );
    const heard = [];
    const reader = open("<r><p><n>1</n></p><p><n>x</n><n>7</n></p></r>", {
      schema,
      onValidationError: (error) => heard.push(error.path),
    });
    const values = Array.from(readMatches(reader, "//p[n = 7]"), (p) => [
      p.moveToAttribute("u") && p.isDefault && p.readContentAsObject(),
      ...Array.from(p.children(), (n) => n.readElementContentAsObject()),
    ]);
    expect([values, heard]).toEqual([[[true, "x", 7]], ["/r/p[2]/n[1]"]]);
  });

  it.each(["//@id", "//p/text()", "//comment() | //@*", "(//@id)[1]", "/"])(
    "refuses %s, which gives no element",
    (expression) => {
      expect(() => readMatches(open(xml), expression)).toThrow(NotSupportedError);
    },
  );
});

it.each([
  ["//p[../t]", "the parent axis"],
  ["//p[n/../../t]", "the parent axis"],
  ["//p[following-sibling::p]", "the following-sibling axis"],
  ["//p[n[ancestor::r]]", "the ancestor axis"],
  ["//p[n = /r/t]", "a path that does not start at the element"],
  ["//p[n][last()]", "last()"],
  ["//p[n[lang('en')]]", "lang()"],
  ["//p[n > 1]/t", "on any step but the last"],
])("names the part of %s that cannot be streamed", (expression, part) => {
  expect(() => readMatches(new XmlTextReader(xml), expression)).toThrow(part);
});

it("holds a candidate within maxRecordLength, whether or not it passes", async () => {
  const long = `<r><p>${"<n>1</n>".repeat(200)}</p></r>`;
  const settings = { maxRecordLength: 500 };
  const errors = [
    await failureOf(() => ids(readMatches(new XmlTextReader(long, settings), "//p[n = 2]"))),
    await failureOf(() => readMatchesAsync(new XmlTextReader(streamed(long, 50), settings), "//p[n = 2]").next()),
  ];
  expect(errors.map(({ setting }) => setting)).toEqual(["maxRecordLength", "maxRecordLength"]);
  expect(ids(readMatches(new XmlTextReader(long, settings), "/r/p/n[. = 1]"))).toHaveLength(200);
  // An element that only has the candidates' name is not held.
  expect(ids(readMatches(new XmlTextReader(long, settings), "/r/q/p[n = 2]"))).toEqual([]);
});
