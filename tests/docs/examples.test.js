// Runs every example in the README and docs; package/types.test.js checks their types. In `console` blocks, each command
// must print the lines below it.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { transformSync } from "esbuild";
import { expect, it } from "vitest";
import { blocks, examples, root, textOf, userFolder } from "./pages.js";

const commands = blocks(/^```console\n([^]*?)^```/gm).flatMap(({ match }) =>
  match[1]
    .split(/^\$ /m)
    .slice(1)
    .map((entry) => entry.split(/(?<=^.*)\n/)),
);

const folder = userFolder();

it.each(examples)("runs example $index of $page", ({ name, code, printed }) => {
  const isTest = code.includes("vitest");
  const file = join(folder, `${name}${isTest ? ".test" : ""}.mjs`);
  writeFileSync(file, transformSync(code, { loader: "ts", target: "es2022" }).code);
  const args = isTest ? [join(root, "node_modules/vitest/vitest.mjs"), "run", file] : [file];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    encoding: "utf8",
    env: { PATH: process.env.PATH },
  });
  expect(status, stderr).toBe(0);
  if (!isTest) expect(stdout).toBe(printed);
});

it.each(commands)("runs %s", (command, printed) => {
  const script = command.replace("xml-node-reader", `"${process.execPath}" "${join(root, "dist/cli/main.js")}"`);
  const { stdout, stderr } = spawnSync(script, { cwd: folder, encoding: "utf8", shell: true });
  expect(stdout + stderr).toBe(printed);
});

it("has only examples in the README that are JavaScript too", () => {
  for (const example of examples.filter(({ page }) => page === "README.md")) {
    const { status, stderr } = spawnSync(process.execPath, ["--check", "--input-type=module"], {
      input: example.code,
      env: {},
    });
    expect(status, String(stderr)).toBe(0);
  }
});

it("shows the sample of Getting started as it is", () =>
  expect(textOf("docs/getting-started.md")).toContain(textOf("fixtures/shipment.xml")));

const anchorsOf = (page) =>
  textOf(page)
    .match(/(?<=^#+ ).*/gm)
    .map((heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );

it("links only to files and headings that exist", () => {
  const broken = blocks(/\]\(([^)#:]*)(?:#([^)]*))?\)/g).filter(({ page, match: [, file, anchor] }) => {
    const target = file === "" ? page : join(dirname(page), file);
    return !existsSync(join(root, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  });
  expect(broken.map(({ page, match }) => page + match[0])).toEqual([]);
});

it("lists every error code and setting", () => {
  const report = textOf("docs/api/index.api.md");
  const codes = report.match(/type XmlErrorCode = .*/)[0].match(/[A-Z_]{6,}/g);
  const settings = report.match(/interface XmlReaderSettings [^}]*/)[0].match(/\w+(?=\?:)/g);
  const missing = (names, page) => names.filter((name) => !textOf(page).includes(`\`${name}\``));
  expect([...missing(codes, "docs/errors.md"), ...missing(settings, "docs/settings.md")]).toEqual([]);
});
