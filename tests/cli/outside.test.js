// Files, folders and archives as people really have them.
import { linkSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { folderResolver, openFile, openSchema } from "xml-node-reader/node";
import { run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { catalogOf, xsd } from "../support/xsd.js";

const FINE = { status: 0, stderr: "" };
const inU = (type, name = "u") => xsd(`<element name="${name}" type="${type}"/>`, 'targetNamespace="urn:u"');
const importing = (...locations) =>
  xsd(locations.map((location) => `<import namespace="urn:u" schemaLocation="${location}"/>`).join(""));

describe("gzip", () => {
  const data = gzipSync(`<r>${Array.from({ length: 50_000 }, (_, index) => `<i>${index}</i>`).join("")}</r>`);
  const last = (bytes, ...flags) => {
    const { status, stdout, stderr } = run(["select", "//i", "-", "--as", "int", ...flags], bytes);
    return { status, stderr, last: stdout.trimEnd().split("\n").at(-1) };
  };

  it("gives every record before the bytes that follow the data, and passes those on request", () => {
    const bytes = Buffer.concat([data, Buffer.from("\r\n--boundary--")]);
    expect(last(bytes)).toMatchObject({
      status: 1,
      last: "49999",
      stderr: expect.stringContaining("--tolerate trailingContent"),
    });
    expect(last(bytes, "--tolerate", "trailingContent")).toEqual({ ...FINE, last: "49999" });
  });

  it("reads several members, a header with a name, and padding", () => {
    const named = gzipSync("<r><i>1</i>");
    const header = Buffer.from([...named.subarray(0, 3), 8, ...named.subarray(4, 10), 0x61, 0]);
    expect(last(Buffer.concat([header, named.subarray(10), gzipSync("<i>2</i></r>"), Buffer.alloc(99)]))).toEqual({
      ...FINE,
      last: "2",
    });
  });

  it.each([data.subarray(0, -3), data.subarray(0, 9999), Buffer.concat([data.subarray(0, -8), Buffer.alloc(8)])])(
    "reports damage %#",
    (bytes) => {
      expect(last(bytes)).toMatchObject({ status: 1, stderr: expect.stringContaining("damaged or cut off") });
    },
  );
});

it("finds a DTD and its modules in the folder that was named, wherever the document is", () => {
  const { path, write } = scratchFolder();
  write("dtds/art.dtd", '<!ENTITY % m SYSTEM "parts/m.mod">%m;<!ELEMENT art (#PCDATA)>');
  write("dtds/parts/m.mod", '<!ENTITY % n SYSTEM "n.ent">%n;');
  write("dtds/parts/n.ent", '<!ENTITY who "Ann">');
  write("secret.txt", "secret");
  const document = write("docs/a.xml", '<!DOCTYPE art SYSTEM "art.dtd"><art>&who;</art>');
  const spy = write("docs/b.xml", '<!DOCTYPE art [<!ENTITY e SYSTEM "../secret.txt">]><art>&e;</art>');
  for (const flags of [
    ["--resolve-external", join(path, "dtds")],
    ["--schema", join(path, "dtds/art.dtd")],
  ]) {
    expect(run(["select", "/art", document, "--as", "string", ...flags])).toEqual({ ...FINE, stdout: "Ann\n" });
    expect(run(["select", "/art", spy, ...flags])).toMatchObject({ status: 1, stdout: "" });
  }
});

it("warns when a catalog's namespace entry wins over a location that exists", () => {
  const { write } = scratchFolder();
  const [own, main] = [write("v2.xsd", inU("int")), write("main.xsd", importing("v2.xsd"))];
  write("v1.xsd", inU("date"));
  const catalog = write("catalog.xml", catalogOf('<uri name="urn:u" uri="v1.xsd"/>'));
  expect(openSchema(main, { catalogs: catalog }).unread).toMatchObject([{ location: "v2.xsd" }]);
  const check = (...flags) =>
    run(["check", "-", "--catalog", catalog, "--schema", main, ...flags], '<u xmlns="urn:u">1</u>');
  expect(check().stderr).toMatch(/warning: "v2.xsd" was not read, since a catalog .* in another --schema/);
  expect(check("--schema", own)).toMatchObject(FINE);
});

it("keeps the query of a rewritten address", () => {
  const { write } = scratchFolder();
  write("copy/Svc.svc", "<html/>");
  write("copy/Svc.svc?xsd=xsd0", inU("int"));
  write("copy/b.xsd", inU("int", "b"));
  const catalogs = write(
    "catalog.xml",
    catalogOf('<rewriteURI uriStartString="https://example.com/" rewritePrefix="copy/"/>'),
  );
  const schema = openSchema(
    write("main.xsd", importing("https://example.com/Svc.svc?xsd=xsd0", "https://example.com/b.xsd?v=2")),
    { catalogs },
  );
  expect([schema.namespaces, schema.unread]).toEqual([["", "urn:u"], []]);
});

it("lists an unread import although another has its namespace", () => {
  const { write } = scratchFolder();
  const [a, main] = [write("a.xsd", inU("int")), write("main.xsd", importing("a.xsd", "b.xsd"))];
  for (const paths of [[main], [main, a]]) expect(openSchema(paths).unread).toMatchObject([{ location: "b.xsd" }]);
  expect(openSchema([main, write("copy.xsd", inU("int", "b"))]).unread).toEqual([]);
});

it("takes a file: URL that is given as a string", () => {
  const { path, write } = scratchFolder();
  const [document, schema, folder] = [write("a b.xml", '<u xmlns="urn:u">1</u>'), write("u.xsd", inU("int")), path].map(
    (each) => pathToFileURL(each).href,
  );
  expect(
    openFile(document, { schema: openSchema(schema), resolveExternal: folderResolver(folder) }).readElementString(),
  ).toBe("1");
  expect(run(["check", document, "--schema", schema])).toMatchObject(FINE);
});

it("never writes types over one of their sources", () => {
  const { path, write } = scratchFolder();
  const [imported, main] = [write("u.xsd", inU("int")), write("main.xsd", importing("u.xsd"))];
  linkSync(main, join(path, "link.ts"));
  for (const output of [main, imported, join(path, "link.ts")]) {
    expect(run(["types", main, "--output", output])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("would overwrite"),
    });
    expect(readFileSync(output, "utf8")).toMatch(/^<schema/);
  }
});

it("says which kinds of file in a folder it has left out, and checks them with --ext", () => {
  const { path, write } = scratchFolder();
  for (const name of ["a.svg", "b.SVG", "c.csproj"]) write(name, "<broken>");
  write("d.xml", "<r/>");
  expect(run(["check", path])).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/Not checked: 2 .svg, 1 .csproj.*--ext/),
  });
  expect(run(["check", path, "--ext", "svg,.csproj"])).toMatchObject({
    status: 1,
    stdout: "4 files checked, 3 failed.\n",
  });
});

it("puts no apostrophe before a typed value", () => {
  const fields = ["d:duration=@d", "n:double=@n", "t=@d"].flatMap((field) => ["--field", field]);
  expect(run(["select", "/r", "-", "--csv", ...fields], '<r d="-P1D" n="-INF"/>').stdout).toBe(
    "d,n,t\r\n-P1D,-INF,'-P1D\r\n",
  );
});

it("prints JSON that is nested 9,000 deep", () => {
  const xml = `${"<a>".repeat(9000)}<b>1</b><b k="2"/>${"</a>".repeat(9000)}`;
  expect(run(["select", "/a", "-", "--json"], xml).stdout).toBe(
    `${'{"a":'.repeat(8999)}{"b":["1",{"@k":"2"}]}${"}".repeat(8999)}\n`,
  );
  expect(run(["select", "/a", "-", "--tree"], xml)).toMatchObject(FINE);
});
