import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, expect, it } from "vitest";
import { generateTypes } from "xml-node-reader/schema";
import { STRICTEST } from "../support/generated.js";
import { GENERATED } from "../support/generated-cases.js";
import { compile } from "../support/typescript.js";

// Inside the package, so that a module finds it by its name.
const folder = mkdtempSync(join(import.meta.dirname, ".generated-"));
afterAll(() => rmSync(folder, { recursive: true }));

const write = (name, code) => (writeFileSync(join(folder, name), code), join(folder, name));
const codes = GENERATED.map(({ schema, options }) => generateTypes(schema(), options));
const files = codes.map((code, index) => write(`module${index}.ts`, code));

it("compiles generated modules under the strictest options", () => {
  expect(compile(files, STRICTEST).errors).toBe("");
});

it("lets a new value leave out what may be null or empty, or has a default", () => {
  const use = `import { writeObject } from "xml-node-reader/writer"; import { readObject } from "xml-node-reader"; import { r } from "./module0.js";
    writeObject({ s: "x", a: 1, "@a": 1.5 }, r);
    writeObject(readObject("", r), r);
    // @ts-expect-error
    writeObject({ a: 1 }, r);
    // @ts-expect-error
    writeObject({ s: "x", z: 1 }, r);
    // @ts-expect-error
    writeObject({ s: "x", c: [true] }, r);`;
  expect(compile([write("use.ts", use)], STRICTEST).errors).toBe("");
});

it("has the compiler check a shape against its interface", () => {
  expect(compile([write("wrong.ts", codes[0].replace("c: number[];", "c: number;"))]).errors).toContain("TS2322");
});

it("lets a bundler drop the shapes that are not used", () => {
  const contents = `export { Base } from "./module${GENERATED.findIndex(({ what }) => what.includes("xsi:type"))}.ts"`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: folder },
    bundle: true,
    packages: "external",
    format: "esm",
    write: false,
  }).outputFiles;
  expect([text.includes('"@a"'), /@b|member|unit/.test(text)]).toEqual([true, false]);
});
