import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { run } from "../support/command.js";
import { scratchFolder } from "../support/files.js";
import { catalogOf, xsd } from "../support/xsd.js";

const [SCHEMA, ORDER] = ["order.xsd", "order.xml"].map((name) => join(import.meta.dirname, "../../fixtures", name));
const BAD = '<order>\n<placed>soon</placed>\n<item sku="AB-123"><quantity/><qty/></item></order>';

describe("check --schema", () => {
  it("prints every error, and nothing for a valid file", () => {
    const { status, stderr } = run(["check", "--schema", SCHEMA, "-", ORDER], BAD);
    expect([status, ...stderr.trimEnd().split("\n")]).toEqual([
      1,
      expect.stringMatching(/^<stdin>:2:2: \/order\/placed: .*"soon"/),
      '<stdin>:3:32: /order/item[1]/qty: "qty" is not allowed here. Expected "price" or the end of "item".',
    ]);
    expect(run(["check", "--schema", SCHEMA, ORDER])).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  it("follows relative imports, and its advice works for one on the web", () => {
    const folder = scratchFolder();
    const importing = (location) =>
      xsd(`<import namespace="urn:t" schemaLocation="${location}"/><element name="r" type="t:T"/>`);
    const type = xsd('<simpleType name="T"><restriction base="int"/></simpleType>', 'targetNamespace="urn:t"');
    const outside = folder.write("t.xsd", type);
    const [far, web] = [
      folder.write("main/far.xsd", importing("../t.xsd")),
      folder.write("main/web.xsd", importing("https://example.org/t.xsd")),
    ];
    const catalog = folder.write("catalog.xml", catalogOf('<uri name="urn:t" uri="t.xsd"/>'));
    const check = (...flags) => run(["check", "-", ...flags], "<r>1</r>");
    expect(check("--schema", web)).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/web.xsd:1:.*web address.*another --schema.*--catalog/),
    });
    for (const flags of [
      [far],
      [far, "--resolve-external", folder.path],
      [web, "--catalog", catalog],
      [web, "--schema", outside],
    ])
      expect(check("--schema", ...flags)).toMatchObject({ status: 0, stderr: "" });
    folder.write("main/copy.xsd", type);
    expect(check("--schema", web).stderr).toMatch(/copy.xsd" has that namespace/);
  });

  it("warns of an import that was not read", () => {
    const lax =
      '<element name="r"><complexType><sequence><any processContents="lax"/></sequence></complexType></element>';
    const schema = scratchFolder().write("a.xsd", xsd(`<import namespace="urn:t" schemaLocation="gone.xsd"/>${lax}`));
    expect(run(["check", "-", "--schema", schema], "<r><x/></r>")).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/a.xsd: warning: "gone.xsd" was not read.*"urn:t"/),
    });
  });

  it("needs neither the DTD of a document nor that of a schema", () => {
    const folder = scratchFolder();
    const schema = folder.write("a.xsd", `<!DOCTYPE schema SYSTEM "XMLSchema.dtd">${xsd('<element name="r"/>')}`);
    const document = folder.write("a.xml", '<!DOCTYPE r SYSTEM "r.dtd"><r/>');
    for (const flags of [[], ["--resolve-external", folder.path]])
      expect(run(["check", document, "--schema", schema, ...flags])).toMatchObject({ status: 0, stderr: "" });
  });

  it("does not let a document refer to what a schema may", () => {
    const folder = scratchFolder();
    folder.write("secret.txt", "SECRET");
    const schema = folder.write("in/a.xsd", xsd('<element name="r"/>'));
    const document = folder.write("in/a.xml", '<!DOCTYPE r [<!ENTITY e SYSTEM "../secret.txt">]><r>&e;</r>');
    const catalog = folder.write("catalog.xml", catalogOf(""));
    const { status, stdout } = run(["select", "/r", document, "--schema", schema, "--catalog", catalog]);
    expect([status, stdout]).toEqual([1, ""]);
  });

  it("demands a --root", () => {
    const statusFor = (root) => run(["check", ORDER, "--schema", SCHEMA, "--root", root]).status;
    expect(["order", "{}order", "item", "{urn:t}order", "a:b"].map(statusFor)).toEqual([0, 0, 1, 1, 2]);
  });

  it("gives advice that works for a missing catalog and a loose pattern", () => {
    expect(run(["check", ORDER, "--catalog", "gone.xml"])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/gone.xml: no such/),
    });
    const type = '<simpleType><restriction base="string"><pattern value="\\d+\\/\\d+"/></restriction></simpleType>';
    const schema = scratchFolder().write("a.xsd", xsd(`<element name="r">${type}</element>`));
    const check = (...flags) => run(["check", "-", "--schema", schema, ...flags], "<r>1/2</r>");
    expect(
      check(
        ...check()
          .stderr.match(/--tolerate \w+/)[0]
          .split(" "),
      ).status,
    ).toBe(0);
  });

  it("gives advice that works for a schema that is damaged or deep", () => {
    const folder = scratchFolder();
    const deep = `<element name="r"><complexType>${"<sequence>".repeat(450)}${"</sequence>".repeat(450)}</complexType></element>`;
    for (const [text, flags] of [
      [`\n<?xml version="1.0"?>${xsd('<element name="r"/>')}`, ["--tolerate", "leadingWhitespace"]],
      [xsd(deep), ["--max-depth", "500"]],
    ]) {
      const args = ["check", "-", "--schema", folder.write("s.xsd", text)];
      expect(run(args, "<r/>")).toMatchObject({ status: 2, stderr: expect.stringContaining(flags[0]) });
      expect(run([...args, ...flags], "<r/>")).toMatchObject({ status: 0, stderr: "" });
    }
  });

  it("names the schema document that is at fault or missing", () => {
    const folder = scratchFolder();
    const [main, part] = [
      folder.write("main.xsd", xsd('<include schemaLocation="part.xsd"/>')),
      folder.write("part.xsd", "\n<"),
    ];
    for (const [schema, start] of [
      [main, `${part}:2:`],
      [`${main}x`, `${main}x: no such file`],
    ]) {
      const { status, stderr } = run(["check", "--schema", schema, ORDER]);
      expect([status, stderr.slice(0, start.length)]).toEqual([2, start]);
    }
  });
});

it.each(["//item", "//item[quantity]"])("select %s --json gives typed records", (expression) => {
  expect(run(["select", expression, ORDER, "--json", "--schema", SCHEMA]).stdout).toBe(
    '{"@sku":"LN-204","quantity":3,"price":"19.95"}\n{"@sku":"RP-017","quantity":1}\n',
  );
  expect(run(["select", expression, "-", "--schema", SCHEMA], BAD)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/^<stdin>:2:2: /),
  });
});

it.each(["dom", "text"])("nodes shows the defaults on %s", (backend) => {
  expect(run(["nodes", ORDER, "--schema", SCHEMA, "--backend", backend]).stdout).toMatch(/currency="EUR"[^]*Text "1"/);
});

it("gives matched attributes their types", () => {
  const schema = scratchFolder().write(
    "s.xsd",
    xsd(
      '<element name="r"><complexType><attribute name="n" type="int"/><attribute name="on" type="boolean" default="1"/></complexType></element>',
    ),
  );
  expect(run(["select", "//@*", "-", "--json", "--schema", schema], '<r n="07"/>').stdout).toBe("7\ntrue\n");
});

it.each([["check"], ["nodes"], ["select", "/order"], ["select", "//item[price]"]])(
  "%s prints the validation errors of a document that is cut off",
  (...command) => {
    const { status, stderr } = run([...command, "-", "--schema", SCHEMA], BAD.slice(0, -12));
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^<stdin>:2:2: \/order\/placed/)]);
  },
);

it.each([
  ["UTF-16", "utf16le", "UTF-16", []],
  ["UTF-16 that declares UTF-8", "utf16le", "UTF-8", []],
  ["UTF-8 that declares UTF-16", "utf8", "UTF-16", []],
  ["Latin-1 that declares UTF-8", "latin1", "UTF-8", ["--encoding", "latin1"]],
  ["UTF-8 beside a document in Latin-1", "utf8", "UTF-8", ["--encoding", "latin1"]],
])("reads schema files in %s", (_, encoding, declared, flags) => {
  const folder = scratchFolder();
  const write = (name, content) =>
    folder.write(name, Buffer.from(`<?xml version="1.0" encoding="${declared}"?><!--é-->${xsd(content)}`, encoding));
  write("part.xsd", '<element name="é"/>');
  const main = write("main.xsd", '<include schemaLocation="part.xsd"/>');
  const document = Buffer.from("<é/>", flags[1] ?? "utf8");
  expect(run(["check", "-", "--schema", main, ...flags], document)).toMatchObject({ status: 0, stderr: "" });
});
