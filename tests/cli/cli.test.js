import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { createReader } from "xml-node-reader";
import { trace } from "xml-node-reader/testing";
import manifest from "../../package.json" with { type: "json" };
import { MAIN, run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

const SAMPLE = join(import.meta.dirname, "../../fixtures/bookstore.xml");

describe("nodes", () => {
  const expected = { status: 0, stdout: `${trace(createReader(readFileSync(SAMPLE)))}\n`, stderr: "" };

  it("prints the same on both backends, from a file, gzip or standard input", () => {
    expect(run(["nodes", SAMPLE])).toEqual(expected);
    expect(run(["nodes", scratchFolder().write("a.gz", gzipSync(readFileSync(SAMPLE))), "--backend", "text"])).toEqual(
      expected,
    );
    expect(run(["nodes", "-"], readFileSync(SAMPLE))).toEqual(expected);
  });

  it("prints JSON Lines", () => {
    expect(JSON.parse(run(["nodes", "-", "--json"], '<r k="1"/>').stdout)).toEqual({
      ...{
        nodeType: "Element",
        name: "r",
        namespaceURI: "",
        value: "",
        depth: 0,
        isEmptyElement: true,
        lineNumber: 1,
        linePosition: 2,
      },
      attributes: [{ name: "k", namespaceURI: "", value: "1", isDefault: false }],
    });
  });

  it("ends quietly when the pipe closes", async () => {
    const child = spawn(process.execPath, [
      MAIN,
      "nodes",
      "--backend=text",
      scratchFolder().write("a.xml", `<r>${"<i/>".repeat(200_000)}</r>`),
    ]);
    child.stdout.once("data", () => child.stdout.destroy());
    const [[status], errors] = await Promise.all([once(child, "close"), child.stderr.toArray()]);
    expect([status, errors]).toEqual([0, []]);
  });
});

describe("select", () => {
  it.each([
    [["//book[@genre=$g]/title", "--var", "g=novel"], "<title>Salt &amp; Slate</title>\n"],
    [["//book[price > 20]/@s:count", "--ns", "s=urn:example:stock"], 'stock:count="12"\n'],
    [["//price", "--as", "decimal"], "19.95\n42.5\n"],
    [["//book[2]/added", "--as", "dateTime"], "2025-11-30T08:30:00.000Z\n"],
    [["count(//book)"], "2\n"],
  ])("%j", (args, stdout) => {
    expect(run(["select", args[0], SAMPLE, ...args.slice(1)])).toEqual({ status: 0, stdout, stderr: "" });
  });

  it("gives nested matches whether it streams or not", () => {
    const xml = '<r xmlns="urn:d"><a>1<b><a>2</a></b></a><a>3</a></r>';
    for (const path of ["//a", "//a[text()]"])
      expect(run(["select", path, "-", "--ns", "=urn:d", "--as", "int"], xml).stdout).toBe("12\n2\n3\n");
  });

  it("prints a match before its input ends", async () => {
    const child = spawn(process.execPath, [MAIN, "select", "//i", "-"]);
    child.stdin.write("<r><i>1</i>");
    expect(String(await once(child.stdout, "data"))).toBe("<i>1</i>\n");
    child.stdin.end("</r>");
    expect((await once(child, "close"))[0]).toBe(0);
  });

  it("exits with 1 when nothing matches", () => {
    expect(run(["select", "//none", SAMPLE])).toEqual({ status: 1, stdout: "", stderr: "" });
  });
});

describe("extract", () => {
  it("writes Base64 or BinHex content", () => {
    const output = join(scratchFolder().path, "out");
    expect([
      run(["extract", "cover", SAMPLE, "--output", output]).status,
      readFileSync(output, "latin1").slice(0, 6),
    ]).toEqual([0, "GIF89a"]);
    expect([
      run(["extract", "b", "-", "-o", output, "--hex"], "<b>6869</b>").status,
      readFileSync(output, "utf8"),
    ]).toEqual([0, "hi"]);
  });

  it.each([`<b>${"AQID".repeat(99_999)}*</b>`, `<b>${"AQID".repeat(99_999)}`, "<other/>"])(
    "leaves files alone on failure %#",
    (xml) => {
      const folder = scratchFolder();
      const existing = folder.write("existing", "precious");
      for (const output of [existing, join(folder.path, "new")])
        expect(run(["extract", "b", "-", "-o", output], xml).status).toBe(1);
      expect([readdirSync(folder.path), readFileSync(existing, "utf8")]).toEqual([["existing"], "precious"]);
    },
  );
});

describe("check", () => {
  it("reports each bad file with its place, the flag that helps, and an excerpt", () => {
    const folder = scratchFolder();
    const [bad, cut] = [
      folder.write("bad.xml", "<r>\n&nbsp;</r>"),
      folder.write("cut.gz", gzipSync("<r/>").subarray(0, 12)),
    ];
    const { status, stderr } = run(["check", bad, SAMPLE, cut]);
    expect(status).toBe(1);
    expect(stderr).toContain(
      `${bad}:2:1: Entity "nbsp" is not declared. For the names that HTML has, pass --html-entities. Declare it in the DTD or pass it in --entity.\n  &nbsp;</r>\n  ^\n${cut}: The gzip`,
    );
    expect(run(["check", bad, "--entity", "nbsp= "])).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("reads external entities from one folder on request", () => {
    const folder = scratchFolder();
    folder.write("r.dtd", '<!ENTITY e "x">');
    const file = folder.write("a.xml", '<!DOCTYPE r SYSTEM "r.dtd"><r>&e;</r>');
    expect([run(["check", file]).status, run(["check", file, "--resolve-external", folder.path]).status]).toEqual([
      1, 0,
    ]);
  });
});

it.each([
  [[], /command is missing/],
  [["nodes"], /nodes FILE/],
  [["nodes", SAMPLE, "--bogus"], /--bogus/],
  [["nodes", SAMPLE, "--backend", "sax"], /--backend must be/],
  [["nodes", SAMPLE, "--max-depth", "many"], /--max-depth must be/],
  [["nodes", SAMPLE, "--hex"], /extract/],
  [["nodes", "no-such-file.xml"], /^no-such-file.xml: no such file/],
  [["select", "//a[", SAMPLE], /ends too early/],
  [["select", "//z:a", SAMPLE], /--ns/],
  [["select", "//a", SAMPLE, "--as", "number"], /"number"/],
  [["extract", "cover", SAMPLE], /--output/],
])("exits with 2 and no stack trace for %j", (args, message) => {
  const { status, stderr } = run(args);
  expect([status, /\n\s+at /.test(stderr)]).toEqual([2, false]);
  expect(stderr).toMatch(message);
});

it.each([
  ["nodes"],
  ["nodes", "--json"],
  ["select", "/r"],
  ["select", "/r", "--as", "string"],
  ["select", "/r", "--as", "int"],
  ["select", "string(/)"],
])("prints no raw control character from %s %s", (...args) => {
  const { stdout, stderr } = run(
    [...args, "-", "--no-check-characters"],
    '<r k="\x1b">\x1b\x9b&#13;<![CDATA[\x07]]><!--\x1b--></r>',
  );
  expect(stdout + stderr).toMatch(/1b/i);
  expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n]/u);
});

it("has help and a version", () => {
  expect(run(["--help"]).stdout).toContain("Examples");
  expect(run(["--version"]).stdout).toBe(`${manifest.version}\n`);
});

it.runIf(existsSync("/dev/full"))("blames the output for a full disk", () => {
  const { status, stderr } = run(["format", "-", "--output", "/dev/full"], "<r/>");
  expect([status, stderr]).toEqual([2, "/dev/full: no space left on device\n"]);
});
