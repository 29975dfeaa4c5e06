import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, lstatSync, openSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { describe, expect, it } from "vitest";
import { MAIN, run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";

const printed = (...lines) => ({ status: 0, stdout: lines.map((line) => `${line}\n`).join(""), stderr: "" });

describe("select", () => {
  const XML =
    '<r><i id="9007199254740993"><p>0.10</p><t>a</t><t>b</t><i id="2"><p>1</p><b>AQI=</b><d>2020-01-01</d></i></i></r>';

  it.each(["//i", "//i[p]"])("prints the matches of %s as JSON, nested ones too", (expression) => {
    const fields = [
      "id:long=@id",
      "price:decimal=p",
      "tags:string*=t",
      "bytes:base64Binary?=b",
      "day:date?=d",
      "note=n",
    ];
    expect(run(["select", expression, "-", ...fields.flatMap((field) => ["--field", field])], XML)).toEqual(
      printed(
        '{"id":"9007199254740993","price":"0.1","tags":["a","b"],"bytes":null,"day":null,"note":null}',
        '{"id":"2","price":"1","tags":[],"bytes":"AQI=","day":"2020-01-01T00:00:00.000Z","note":null}',
      ),
    );
    expect(run(["select", expression, "-", "--json"], XML).stdout.split("\n")[1]).toBe(
      '{"@id":"2","p":"1","b":"AQI=","d":"2020-01-01"}',
    );
  });

  it.each([
    [["//@id"], '"9007199254740993"', '"2"'],
    [["//p", "--as", "double"], "0.1", "1"],
    [["count(//t)"], "2"],
  ])("prints %j as JSON", ([expression, ...flags], ...lines) => {
    expect(run(["select", expression, "-", "--json", ...flags], XML)).toEqual(printed(...lines));
  });

  it.each([
    ["n:int=n", 1, /<stdin>:1:5: The field "n".*missing.*end its type in "\?"/],
    ["t=t", 1, /more than once.*end its type in "\*"/],
    ["n:itn=n", 2, /field "n" has the kind "itn"/],
    ["n", 2, /NAME=PATH/],
  ])("explains what is wrong with --field %s", (field, status, message) => {
    expect(run(["select", "//i", "-", "--field", field], XML)).toEqual({
      status,
      stdout: "",
      stderr: expect.stringMatching(message),
    });
  });

  it("takes several files, and goes on after a bad one", () => {
    const folder = scratchFolder();
    const files = ["<i>1</i>", "<none/>", "<i>", "<i>2</i>"].map((xml, index) => folder.write(`${index}.xml`, xml));
    expect(run(["select", "/i", ...files, "--json"])).toEqual({
      status: 1,
      stdout: '"1"\n"2"\n',
      stderr: expect.stringContaining("2.xml:1:4"),
    });
    expect(run(["select", "/i", files[0], files[1]])).toEqual(printed("<i>1</i>"));
  });

  it.each(["//i", "//i/.."])("points to --ns when a default namespace hides %s", (expression) => {
    const xml = '<p:r xmlns:p="urn:p"><i xmlns="urn:d"/></p:r>';
    expect(run(["select", expression, "-"], xml)).toEqual({
      status: 1,
      stdout: "",
      stderr: expect.stringMatching(/"urn:d".*--ns '=\*'/),
    });
    expect(run(["select", expression, "-", "--ns", "=*"], xml).status).toBe(0);
  });

  it("keeps a reference to an unread entity in an attribute", () => {
    const xml = '<!DOCTYPE r SYSTEM "r.dtd"><r t="a&nbsp;b&amp;"/>';
    expect(run(["select", "/r | /r/@t", "-", "--unresolved-entities", "report"], xml)).toEqual(
      printed('<r t="a&nbsp;b&amp;" />', 't="a&nbsp;b&amp;"'),
    );
  });

  it("takes in little while nobody reads its output", async () => {
    const child = spawn(process.execPath, [MAIN, "select", "//i", "-"]);
    const chunk = `<i>${"x".repeat(90)}</i><other>${"y".repeat(400)}</other>`.repeat(100);
    const drained = () =>
      once(child.stdin, "drain", { signal: AbortSignal.timeout(700) }).then(
        () => true,
        () => false,
      );
    child.stdin.on("error", () => {}).write("<r><i/>");
    await once(child.stdout, "readable");
    let chunks = 1;
    while (chunks * chunk.length < 20e6 && (child.stdin.write(chunk) || (await drained()))) chunks++;
    expect(chunks * chunk.length).toBeLessThan(10e6);

    // It has only been waiting: once its output is read, every record comes.
    child.stdin.end("</r>");
    const [output, [status]] = await Promise.all([text(child.stdout), once(child, "close")]);
    expect([status, output.trimEnd().split("\n").length]).toEqual([0, 1 + 100 * chunks]);
  });
});

describe("extract", () => {
  it("needs nothing after the element", () => {
    expect(run(["extract", "b", "-", "-o", "-"], "<r><b>aGk=</b>")).toEqual({ status: 0, stdout: "hi", stderr: "" });
  });

  it.skipIf(process.platform === "win32")(
    "appends to a redirected /dev/stdout, and writes through a dangling link",
    () => {
      const folder = scratchFolder();
      const [source, log, link] = [
        folder.write("a.xml", "<b>aGk=</b>"),
        folder.write("log", "before "),
        join(folder.path, "link"),
      ];
      const descriptor = openSync(log, "a");
      spawnSync(process.execPath, [MAIN, "extract", "b", source, "-o", "/dev/stdout"], {
        stdio: ["ignore", descriptor],
      });
      closeSync(descriptor);
      symlinkSync("target", link);
      run(["extract", "b", source, "-o", link]);
      expect([
        readFileSync(log, "utf8"),
        lstatSync(link).isSymbolicLink(),
        readFileSync(join(folder.path, "target"), "utf8"),
      ]).toEqual(["before hi", true, "hi"]);
    },
  );
});

it.each([
  '\n<?xml version="1.0"?><r/>',
  '<r/><?xml version="1.0"?><r/>',
  "<r/>\0",
  "<r>&</r>",
  "<r>&nbsp;</r>",
  "<r>&#xD83D;&#xDE00;</r>",
  "<!DOCTYPE r [<!ELEMENT>]><r/>",
  '<?xml version="1.0" encoding="IBM850"?><r/>',
  Buffer.from("<r>\xff</r>", "latin1"),
])("names a flag that reads %j", (input) => {
  const flags = run(["check", "-"], input)
    .stderr.match(/[Pp]ass (--no-check-characters|--html-entities|--[\w-]+ [\w-]+)/)[1]
    .split(" ");
  expect(run(["check", "-", ...flags], input)).toEqual(printed());
});

describe("select without a tree", () => {
  const items = Array.from({ length: 30 }, (_, n) => `<p id="${n}"><n>${n}</n><t>a<![CDATA[<]]>${n}<!--c-->z</t></p>`);
  const XML = `<r xmlns:x="urn:x" x:k="v">\n${items.join("\n")}</r>`;

  it.each([
    ["//p[n > 27]"],
    ["//p[n > 27]/t", "--json"],
    ["//p[n > 27]", "--field", "id:int=@id", "--field", "k=../@x:k"],
    ["//p[n > 27]/@id", "--as", "int"],
    ["//@*"],
    ["//t/text()"],
    ["//text() | //p/@id", "--json"],
    ["/r/text()", "--count"],
  ])("gives for %s what a tree gives", (expression, ...flags) => {
    const loaded = run(["select", `(${expression})[true()]`, "-", ...flags], XML);
    expect([loaded.status, run(["select", expression, "-", "--max-nodes", "20", ...flags], XML)]).toEqual([0, loaded]);
  });

  it("counts whatever it streams", () => {
    expect(run(["select", "count(//p[n < 4]/t/text())", "-", "--max-nodes", "20"], XML)).toEqual(printed("8"));
  });

  it("names a form that streams when the tree is too large", () => {
    const { stderr } = run(["select", "//p[last()]", "-", "--max-nodes", "20"], XML);
    const [, form] = /as in (.*@id)/.exec(stderr);
    expect(
      run(["select", form, "-", "--max-nodes", "20"], `<r>${'<item id="7"><price>6</price></item>'.repeat(30)}</r>`)
        .status,
    ).toBe(0);
  });

  it.each([
    [["//n/text()"], ["FILE:1", "FILE:1"]],
    [
      ["//n", "--count"],
      ["FILE:1", "FILE:1"],
    ],
    [
      ["/r", "--json"],
      ['{"file":"FILE","value":{"n":"1"}}', '{"file":"FILE","value":{"n":"1"}}'],
    ],
    [
      ["/r", "--csv", "--field", "n=n"],
      ["file,n\r", "FILE,1\r", "FILE,1\r"],
    ],
  ])("says which file a row of %j came from", ([expression, ...flags], lines) => {
    const file = scratchFolder().write("a.xml", "<r><n>1</n></r>");
    expect(run(["select", expression, file, file, "--with-filename", ...flags])).toEqual(
      printed(...lines.map((line) => line.replace("FILE", file))),
    );
  });
});

describe("format", () => {
  const XML = Buffer.from(
    '<?xml version="1.0" encoding="ISO-8859-1"?>\n<r>\n\t<p><b>é</b> <i>x</i></p><q/></r>\n',
    "latin1",
  );
  const DECLARATION = '<?xml version="1.0" encoding="utf-8"?>';

  it("indents or minifies, but not among text", () => {
    expect(run(["format", "-"], XML)).toEqual(
      printed(DECLARATION, "<r>", "  <p><b>é</b> <i>x</i></p>", "  <q />", "</r>"),
    );
    expect(run(["format", "-", "--minify"], XML).stdout).toBe(`${DECLARATION}<r><p><b>é</b> <i>x</i></p><q /></r>`);
  });

  it("leaves the output as it was when the input is malformed", () => {
    const file = scratchFolder().write("out.xml", "old");
    expect([run(["format", "-", "-o", file], "<r><a></r>").status, readFileSync(file, "utf8")]).toEqual([1, "old"]);
    expect([run(["format", "-", "-o", file], "<r/>").status, readFileSync(file, "utf8")]).toEqual([
      0,
      `${DECLARATION}\n<r />\n`,
    ]);
  });
});
