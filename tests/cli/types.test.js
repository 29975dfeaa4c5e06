import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { readObject } from "xml-node-reader";
import { run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { evaluate } from "../support/generated.js";
import { xsd, XSI } from "../support/xsd.js";

const SCHEMA = join(import.meta.dirname, "../../fixtures/order.xsd");

it("writes a module, and leaves the old one when it fails", () => {
  const file = scratchFolder().write("order.ts", "old");
  expect(run(["types", SCHEMA, "--root", "none", "-o", file])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Expected "order"'),
  });
  expect(readFileSync(file, "utf8")).toBe("old");
  const flags = ["--root", "order", "--as", "decimal=string", "--as", "int=double"];
  expect(run(["types", SCHEMA, ...flags, "-o", file])).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(readFileSync(file, "utf8")).toMatch(/quantity: number;\s+price: string \| null;/);
  expect(run(["types", SCHEMA, ...flags]).stdout).toBe(readFileSync(file, "utf8"));
});

it("keeps what an xsi:type adds to a built-in type, with --extensions", () => {
  const schema = scratchFolder().write(
    "r.xsd",
    xsd(`<element name="r" type="int"/>
    <complexType name="Size"><simpleContent><extension base="int"><attribute name="unit"/></extension></simpleContent></complexType>`),
  );
  const read = (...flags) =>
    readObject(`<r ${XSI} xsi:type="Size" unit="m">3</r>`, evaluate(run(["types", schema, ...flags]).stdout).r);
  expect(() => read()).toThrow("--extensions");
  expect(read("--extensions")).toEqual({ kind: "Size", value: { unit: "m", value: 3 } });
});

it("takes a DTD, which check --valid and --schema take too", () => {
  const folder = scratchFolder();
  const dtd = folder.write("r.dtd", "<!ELEMENT r EMPTY>");
  const [good, bad] = ["<r/>", "<r>x</r>"].map((root, index) =>
    folder.write(`${index}.xml`, `<!DOCTYPE r SYSTEM "r.dtd">${root}`),
  );
  expect(run(["types", dtd]).stdout).toContain("export interface r {}");
  for (const flags of [
    ["--schema", dtd],
    ["--valid", "--resolve-external", folder.path],
  ])
    expect([good, bad].map((file) => run(["check", file, ...flags]).status)).toEqual([0, 1]);
  expect(run(["check", "--valid", good])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/was not read.*--resolve-external/),
  });
});
