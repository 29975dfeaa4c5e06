// The command on a file that nobody has described.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { describe, expect, it } from "vitest";
import { MAIN, run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

const XML = '<r xmlns:p="urn:p"><g id="a"><i>one\n two</i><i p:k="1"/></g><g><i/><p:i>3</p:i></g></r>';
const NO_TREE = ["--max-nodes", "1"];

describe("outline", () => {
  it("prints each path once", () => {
    expect(run(["outline", "-", ...NO_TREE], XML)).toEqual({
      status: 0,
      stderr: "",
      stdout: `Path        Count  Per parent  Sample
r               1  1
  g             2  2
    @id         1  0..1        "a"
    i           3  1..2        "one two"
      @p:k      1  0..1        "1"
    p:i         1  0..1        "3"

Namespaces
  "urn:p"  p
`,
    });
  });

  it("gives the same as data, for several files in one", () => {
    const file = scratchFolder().write("b.xml.gz", gzipSync('<r k="v"/>'));
    const { elements, namespaces, cut } = JSON.parse(run(["outline", "-", file, "--json"], XML).stdout);
    expect(elements).toMatchObject([
      {
        name: "r",
        count: 2,
        attributes: [{ name: "k", count: 1, sample: "v" }],
        children: [{ name: "g", perParent: { min: 0, max: 2 } }],
      },
    ]);
    expect([namespaces, cut]).toEqual([
      [{ namespaceURI: "urn:p", prefixes: ["p"] }],
      { elements: 0, attributes: 0, namespaces: 0 },
    ]);
  });

  it("stays bounded, and says what it cut", () => {
    const names = Array.from({ length: 6000 }, (_, index) => `<n${index} xmlns="urn:${index}"/>`).join("");
    const { stdout } = run(["outline", "-"], `<r>${"<a>".repeat(120)}${"</a>".repeat(120)}${names}</r>`);
    expect(stdout).toMatch(/^Cut: .* leaves out 1121 elements, 4800 namespaces\.\n$/m);
  });

  it("shows what came before an error, and escapes what a terminal would obey", () => {
    const { status, stdout, stderr } = run(["outline", "-"], "<r>&#x9B;2J<a>");
    expect([status, stdout, stderr]).toEqual([
      1,
      expect.stringMatching(/\\u009b2J.*\n {2}a /),
      expect.stringMatching(/cut off/),
    ]);
  });
});

describe("counting", () => {
  it.each([
    [["//i|//g", "--count", ...NO_TREE], "5\n", 0],
    [["count( //i )", ...NO_TREE], "3\n", 0],
    [["count(//i) + count(//g)"], "5\n", 0],
    [["//@*", "--count"], "2\n", 0],
    [["//none", "--count"], "0\n", 1],
    [["count(//none)"], "0\n", 0],
    [["1", "--count"], "", 2],
  ])("select %j", (args, stdout, status) => {
    expect(run(["select", ...args, "-"], XML)).toMatchObject({ stdout, status });
  });

  it.each([
    ["//e"],
    ["//e", "--count"],
    ["count(//e)"],
    ["count(//e[f])"],
    ["string(//e)"],
    ["//e", "--csv", "--field", "f=f"],
  ])("gives the namespace hint for %s %s", (...args) => {
    for (const xml of ['<r xmlns="urn:d"><e/></r>', '<r xmlns:d="urn:d"><d:e/></r>'])
      expect(run(["select", ...args, "-"], xml).stderr).toMatch(/"urn:d".*--ns '=\*'/);
  });
});

describe("rows and JSON", () => {
  it("writes cells that a CSV parser reads back, and that no spreadsheet runs", () => {
    const cells = ['a,"b"', "two\nlines", "", "-12.5", "+1e3", "=1+1", "-2+3", "@x", " =1", "\tx", "＝1", "a;=1"];
    const xml = `<r>${cells.map((cell) => `<c>${cell}</c>`).join("")}</r>`;
    const { stdout } = run(["select", "//c", "-", "--csv", "--field", "+c=."], xml);
    expect(stdout.startsWith(`'+c\r\n"a,""b"""\r\n`)).toBe(true);
    expect(parse(stdout).slice(1).flat()).toEqual(
      cells.map((cell, index) => (index < 5 || index === 11 ? cell : `'${cell}`)),
    );
  });

  it.each(["//i", "//i[not(x)]"])("takes context in the fields of %s", (expression) => {
    const fields = ["2=../@id", "k:decimal?=@p:k", "1:string*=../@*", "t=text()"].flatMap((field) => [
      "--field",
      field,
    ]);
    expect(run(["select", expression, "-", "--csv", ...fields], XML).stdout).toBe(
      '2,k,1,t\r\na,,"[""a""]","one\n two"\r\na,1,"[""a""]",\r\n,,[],\r\n',
    );
  });

  it("shapes JSON by --arrays and --tree", () => {
    const json = (...flags) => JSON.parse(run(["select", "/r", "-", "--json", ...flags], "<r>x<a/></r>").stdout);
    expect([json("--arrays", "a"), json("--tree").children]).toEqual([
      { a: [""], "#text": "x" },
      ["x", { name: "a", namespaceURI: "", attributes: {}, children: [] }],
    ]);
  });

  it.each([["--csv"], ["--count", "--json"], ["--tree", "--field", "a=a"]])("refuses %s %s", (...flags) => {
    expect(run(["select", "/r", "-", ...flags], XML)).toMatchObject({ status: 2, stdout: "" });
  });
});

describe("nodes", () => {
  it("loads a small file, and streams a large one or a pipe", () => {
    const folder = scratchFolder();
    const [small, large] = [folder.write("s.xml", XML), folder.write("l.xml", XML + " ".repeat(1e6))];
    const statusOf = (file) => run(["nodes", file, "--ignore-whitespace", ...NO_TREE], XML).status;
    expect([small, large, "-"].map(statusOf)).toEqual([1, 0, 0]);
  });

  it("ends quietly when its output is closed, though the input goes on", async () => {
    const child = spawn(process.execPath, [MAIN, "nodes", "-"], { env: {} });
    child.stdin.on("error", () => {}).write(`<r>${"<a/>".repeat(200_000)}`);
    await once(child.stdout, "data");
    child.stdout.destroy();
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
    expect([status, stderr]).toEqual([0, []]);
  });
});

it("checks the XML files below a folder, and counts them", () => {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({ "a.xml": XML, "in/B.XML": "<r>", "in/c.txt": "<", "none/d.txt": "" }))
    folder.write(name, text);
  expect(run(["check", folder.path])).toEqual({
    status: 1,
    stdout: "2 files checked, 1 failed.\n",
    stderr: expect.stringMatching(/^\S*B\.XML:1:4: /),
  });
  expect(run(["check", join(folder.path, "none")])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/no \.xml file/),
  });
});

it.each([
  ["outline", "--json", "--csv"],
  ["select", "--csv", "--hex"],
  ["check", "--schema", "--json"],
  ["nodes", "--backend", "--field"],
  ["extract", "--hex", "--schema"],
])("%s --help shows its own flags and an example", (command, own, other) => {
  const { stdout } = run([command, "--help"]);
  expect([own, other, `\n  xml-node-reader ${command} `].map((text) => stdout.includes(text))).toEqual([
    true,
    false,
    true,
  ]);
});
