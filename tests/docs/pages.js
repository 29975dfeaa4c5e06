import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { afterAll } from "vitest";
import { openSchema } from "xml-node-reader/node";
import { generateTypes } from "xml-node-reader/schema";

export const root = resolve(import.meta.dirname, "../..");
export const textOf = (page) => readFileSync(join(root, page), "utf8");

const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

/** Every match of `pattern` in the README and the docs. */
export const blocks = (pattern) =>
  pages.flatMap((page) => [...textOf(page).matchAll(pattern)].map((match, index) => ({ page, index, match })));

/** The `ts` blocks. A `text` block right after one is what it must print. */
export const examples = blocks(/^```ts\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm).map(
  ({ page, index, match: [, code, printed = ""] }) => ({
    page,
    index,
    name: `${page.replace(/\W/g, "-")}-${index}`,
    code,
    printed,
  }),
);

/** A folder with the package installed and its samples copied, as the README says. It lasts for one file of tests. */
export function userFolder() {
  const folder = mkdtempSync(join(tmpdir(), "xml-docs-"));
  afterAll(() => rmSync(folder, { recursive: true }));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/xml-node-reader"), "junction");
  for (const name of ["@xmldom", "vitest", "fflate"])
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
  cpSync(join(root, "fixtures"), folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  // The modules that the docs have the command write or the user save, and what a compiler would make of them.
  const generated = ["order", "payment"].map((name) => [name, generateTypes(openSchema(join(folder, `${name}.xsd`)))]);
  const saved = blocks(/^```ts (\w+)\.ts\n([^]*?)^```/gm).map(({ match }) => match.slice(1));
  for (const [name, code] of [...generated, ...saved]) {
    writeFileSync(join(folder, `${name}.ts`), code);
    writeFileSync(join(folder, `${name}.js`), transformSync(code, { loader: "ts" }).code);
  }
  return folder;
}
