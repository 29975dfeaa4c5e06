// Every `ts` block in the README and docs is compiled strictly and run. A `text` block right after one is what it must
// print. In `console` blocks, each command must print the lines below it.
import { spawnSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { compile } from "../support/typescript.js";

const root = resolve(import.meta.dirname, "../..");
const pages = [
  "README.md",
  ...readdirSync(join(root, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), "utf8");
const blocks = (pattern) =>
  pages.flatMap((page) => [...textOf(page).matchAll(pattern)].map((match, index) => ({ page, index, match })));

const examples = blocks(/^```ts\n([^]*?)^```\n(?:\n```text\n([^]*?)^```)?/gm);
const commands = blocks(/^```console\n([^]*?)^```/gm).flatMap(({ match }) =>
  match[1]
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => entry.split(/(?<=^.*)\n/)),
);

const folder = mkdtempSync(join(tmpdir(), "xml-docs-"));
const fileOf = ({ page, index, match }) =>
  join(folder, `${page.replace(/\W/g, "-")}-${index}${match[1].includes("vitest") ? ".test" : ""}.mts`);
let errors;

beforeAll(() => {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/xml-node-reader"), "junction");
  for (const name of ["@xmldom", "vitest", "fflate"])
    symlinkSync(join(root, "node_modules", name), join(folder, "node_modules", name), "junction");
  cpSync(join(root, "fixtures"), folder, { recursive: true });
  for (const example of examples) writeFileSync(fileOf(example), example.match[1]);
  errors = compile(examples.map(fileOf), { noEmit: false, typeRoots: [join(root, "node_modules/@types")] }).errors;
}, 120_000);

afterAll(() => rmSync(folder, { recursive: true }));

it("compiles every example", () => {
  expect([examples.length > 0, errors]).toEqual([true, ""]);
});

it.each(examples)("runs example $index of $page", (example) => {
  const file = fileOf(example).replace(/mts$/, "mjs");
  const isTest = file.endsWith(".test.mjs");
  const args = isTest ? [join(root, "node_modules/vitest/vitest.mjs"), "run", file] : [file];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    env: { PATH: process.env.PATH },
  });
  expect(status, stderr).toBe(0);
  if (!isTest) expect(stdout).toBe(example.match[2] ?? "");
});

it.each(commands)("runs %s", (command, printed) => {
  const script = command.replace("xml-node-reader", `"${process.execPath}" "${join(root, "dist/cli/main.js")}"`);
  const { stdout, stderr } = spawnSync(script, { cwd: folder, encoding: "utf8", shell: true });
  expect(stdout + stderr).toBe(printed);
});

it("has only examples in the README that are JavaScript too", () => {
  for (const example of examples.filter(({ page }) => page === "README.md")) {
    const { status, stderr } = spawnSync(process.execPath, ["--check", "--input-type=module"], {
      input: example.match[1],
      env: {},
    });
    expect(status, String(stderr)).toBe(0);
  }
});

it("links only to files that exist", () => {
  const links = blocks(/\]\(([^)#:]+)(?:#[^)]*)?\)/g).map(({ page, match }) => join(root, dirname(page), match[1]));
  expect(links.filter((link) => !existsSync(link))).toEqual([]);
});

it("lists every error code and setting", () => {
  const report = textOf("docs/api/index.api.md");
  const codes = report.match(/type XmlErrorCode = .*/)[0].match(/[A-Z_]{6,}/g);
  const settings = report.match(/interface XmlReaderSettings [^}]*/)[0].match(/\w+(?=\?:)/g);
  expect([...codes, ...settings].filter((name) => !textOf("docs/settings.md").includes(`\`${name}\``))).toEqual([]);
});
