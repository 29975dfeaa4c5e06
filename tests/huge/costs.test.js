// Inputs whose cost once outgrew them. None is timed: each would run out of the heap or the test's time.
import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import * as xml from "xml-node-reader";
import { compileSchema, documentDtd, validate } from "xml-node-reader/schema";
import { COSTS, REFUSALS } from "../support/costs.js";
import { failureOf } from "../support/readers.js";
import { xsd } from "../support/xsd.js";

it.each(Object.entries(COSTS))("%s", async (_, { size, make, read, expected }) => {
  expect(await read(make(10 * size))).toBe(expected(10 * size));
});

it.each(Object.entries(REFUSALS))("refuses: %s", async (_, { setting, read }) => {
  expect((await failureOf(read)).setting).toBe(setting);
});

function inSmallHeap(megabytes, script) {
  const args = [
    `--max-old-space-size=${megabytes}`,
    "--input-type=module",
    "--eval",
    `import * as xml from "xml-node-reader"; ${script}`,
  ];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", cwd: import.meta.dirname });
  return stdout.trim() || stderr.slice(0, 500);
}

it.each([
  'xml.readObject(text, "string")',
  "xml.readObject(text)",
  'xml.readObject(text, xml.one(".|.", "string"))',
  "(reader.read(), reader.readElementContentAsString())",
])("joins four million pieces in a small heap: %s", (call) => {
  const script = `const text = Buffer.from("<r>" + "x<?a?>".repeat(4e6) + "</r>"), reader = new xml.XmlTextReader(text); console.log(${call}.length)`;
  expect(inSmallHeap(64, script)).toBe("4000000");
});

it("refuses an endless record of trees in a small heap", () => {
  const script = `async function* endless() { for (yield "<i>"; ; ) yield "<b/>".repeat(16000); }
    await xml.readObjectsAsync(endless(), "i", "tree").next().catch((error) => console.log(error.setting));`;
  expect(inSmallHeap(200, script)).toBe("maxRecordLength");
});

it("still reads a record of many elements from a stream", async () => {
  const stream = new Blob([`<r><i>${"<a><b>1</b></a>".repeat(150_000)}</i><i/></r>`]);
  const lengths = [];
  for await (const values of xml.readObjectsAsync(stream, "i", xml.many("a/b", "object"))) lengths.push(values.length);
  expect(lengths).toEqual([150_000, 0]);
});

it("gives readers for many matches under many namespaces in a small heap", () => {
  const script = `const declarations = Array.from({ length: 35 }, (_, n) => " xmlns:p" + n + "='u" + n + "'").join("");
    const readers = xml.selectReaders(xml.loadDocument("<r" + declarations + ">" + "<p><t/></p>".repeat(5e4) + "</r>"), "//t");
    console.log(readers.length, readers.at(-1).lookupNamespace("p34"))`;
  expect(inSmallHeap(150, script)).toBe("50000 u34");
});

it("validates a year, and the parts of a duration, of seven million digits", () => {
  const digits = "1".repeat(7e6);
  for (const [type, text] of Object.entries({
    date: `${digits}-01-01`,
    gYear: digits,
    time: `00:00:00.${digits}`,
    duration: `P${digits}YT1.${digits}S`,
  }))
    expect(validate(`<r>${text}</r>`, compileSchema(xsd(`<element name="r" type="${type}"/>`)))).toEqual([]);
});

it("validates by a model of 2,000 optional namesakes", () => {
  const documentWith = (count) =>
    `<!DOCTYPE r [<!ELEMENT r (${Array(2000).fill("a?")})><!ELEMENT a EMPTY>]><r>${"<a/>".repeat(count)}</r>`;
  expect([2000, 2001].map((count) => validate(documentWith(count), documentDtd).length)).toEqual([0, 1]);
});
