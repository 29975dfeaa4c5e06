import { pathToFileURL } from "node:url";
import { beforeEach, describe, expect, it } from "vitest";
import { createReader, XmlError } from "xml-node-reader";
import { catalogResolver, folderResolver, openSchema } from "xml-node-reader/node";
import { compileSchema, validate } from "xml-node-reader/schema";
import { scratchFolder } from "../support/files.js";
import { failureOf } from "../support/readers.js";
import { catalogOf, xsd } from "../support/xsd.js";

const TARGET = 'targetNamespace="urn:t"';
const TYPE = xsd('<simpleType name="T"><restriction base="int"/></simpleType>', TARGET);
const importing = (location) =>
  xsd(`<import namespace="urn:t" ${location && `schemaLocation="${location}"`}/><element name="r" type="t:T"/>`);
const verdicts = (schema, name = "r") =>
  ["1", "x"].map((text) => validate(`<${name}>${text}</${name.split(" ")[0]}>`, schema).length);

describe("openSchema", () => {
  let folder, type;
  beforeEach(() => {
    folder = scratchFolder();
    type = folder.write("common/t.xsd", TYPE);
  });
  const open = (location, options) => openSchema(folder.write("main/a.xsd", importing(location)), options);

  it.each(["../common/t.xsd", "..\\common\\t.xsd"])("follows %s", (location) => {
    expect(verdicts(open(location))).toEqual([0, 1]);
  });

  it("follows no absolute path or URL", () => {
    for (const location of [type, pathToFileURL(type).href, `file:${type}`, "https://example.org/t.xsd"])
      expect(() => open(location)).toThrow("was not read");
  });

  it.each(["https://example.org/t.xsd", ""])("finds the namespace of %j in a catalog", (location) => {
    const catalogs = [folder.write("catalog.xml", catalogOf('<uri name="urn:t" uri="common/t.xsd"/>'))];
    expect(verdicts(open(location, { catalogs }))).toEqual([0, 1]);
    expect(verdicts(compileSchema(importing(location), { resolveExternal: catalogResolver(catalogs) }))).toEqual([
      0, 1,
    ]);
  });

  it("says that it takes a path", () => {
    expect(() => openSchema(TYPE)).toThrow("must be a path or a file URL, not XML");
  });
});

describe("resolvers", () => {
  it("are tried in order, past a refusal", () => {
    const asked = [];
    const resolveExternal = [
      folderResolver(scratchFolder().path),
      (request) => (asked.push(request), null),
      () => TYPE,
    ];
    expect(verdicts(compileSchema(importing("t.xsd"), { resolveExternal }))).toEqual([0, 1]);
    expect(asked).toEqual([{ publicId: null, systemId: "t.xsd", baseURI: "", namespace: "urn:t" }]);
  });

  it("may say where they found something, for references and errors", async () => {
    const files = {
      "t.xsd": { source: xsd('<include schemaLocation="part.xsd"/>', TARGET), baseURI: "file:///real/t.xsd" },
      "file:///real/part.xsd": xsd("\n<element/>", TARGET),
    };
    const resolveExternal = ({ systemId, baseURI }) => files[systemId] ?? files[new URL(systemId, baseURI)];
    const error = await failureOf(() => compileSchema(importing("t.xsd"), { resolveExternal }));
    expect(error).toMatchObject({ baseURI: "file:///real/part.xsd", lineNumber: 2 });
  });

  it("may do so for a DTD too", () => {
    const resolveExternal = [
      ({ systemId, baseURI }) => (systemId === "e" ? baseURI : null),
      () => ({ source: '<!ENTITY e SYSTEM "e">', baseURI: "urn:real" }),
    ];
    expect(createReader('<!DOCTYPE r SYSTEM "d"><r>&e;</r>', { resolveExternal }).readElementString()).toBe("urn:real");
  });

  it.each([() => xsd(""), () => "<", () => [].missing()])(
    "that know nothing of an import without a location do no harm",
    (resolveExternal) => {
      expect(compileSchema(xsd('<import namespace="urn:t"/>'), { resolveExternal }).namespaces).toEqual([""]);
    },
  );
});

it("lists what nothing supplied", () => {
  const main = xsd(
    `<include schemaLocation="part.xsd"/><import namespace="urn:t" schemaLocation="t.xsd"/><import namespace="urn:u"/>
    <import namespace="http://www.w3.org/XML/1998/namespace" schemaLocation="http://www.w3.org/2001/xml.xsd"/>`,
  );
  const unread = (location, namespace) => ({ location, namespace, baseURI: "main.xsd" });
  expect(compileSchema(main, { baseURI: "main.xsd" }).unread).toEqual([
    unread("part.xsd", ""),
    unread("t.xsd", "urn:t"),
    unread("", "urn:u"),
  ]);
  expect(compileSchema([main, TYPE], { baseURI: "main.xsd" }).unread).toEqual([
    unread("part.xsd", ""),
    unread("", "urn:u"),
  ]);
});

describe("an include without a namespace", () => {
  const own = '<simpleType name="Own"><restriction base="int"/></simpleType>';
  const main = xsd(
    `<include schemaLocation="https://example.org/part.xsd"/>${own}<element name="r" type="t:T"/>`,
    TARGET,
  );
  const part = (base) =>
    `<x:schema xmlns:x="http://www.w3.org/2001/XMLSchema"><x:simpleType name="T"><x:restriction base="${base}"/></x:simpleType></x:schema>`;

  it.each(["x:int", "Own"])("may be passed as another source, when it restricts %s", (base) => {
    expect(() => compileSchema(main)).toThrow("pass it as another source");
    for (const sources of [
      [main, part(base)],
      [part(base), main],
    ]) {
      const schema = compileSchema(sources);
      expect([verdicts(schema, 'r xmlns="urn:t"'), schema.unread]).toEqual([[0, 1], []]);
    }
  });
});

describe("a WSDL", () => {
  const wsdl = (content) =>
    `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:u="urn:t">${content}</definitions>`;
  const user = (head) => xsd(`${head}<element name="r" type="u:T"/>`);

  it.each([
    [
      "schemas that import each other",
      wsdl(`<types>${user('<import namespace="urn:t"/>')}${TYPE}</types><message name="m"/>`),
    ],
    [
      "schemas that leave the import out",
      wsdl(`<documentation>${TYPE}</documentation><types>${user("")}${TYPE}</types>`),
    ],
    ["a schema that imports a file", wsdl(`<types>${importing("t.xsd")}</types>`)],
    ["an import of another WSDL", wsdl('<import namespace="urn:w" location="other.wsdl"/>')],
    [
      "version 2.0",
      `<description xmlns="http://www.w3.org/ns/wsdl"><types>${importing("#t")}
      <import xmlns="http://www.w3.org/2001/XMLSchema" namespace="urn:t" schemaLocation="t.xsd"/></types></description>`,
    ],
  ])("may have %s", (_, source) => {
    const files = {
      "t.xsd": TYPE,
      "other.wsdl": wsdl(`<import location="other.wsdl"/><types>${importing("t.xsd")}</types>`),
    };
    const schema = compileSchema(source, { resolveExternal: ({ systemId }) => files[systemId] });
    expect([verdicts(schema), schema.unread]).toEqual([[0, 1], []]);
  });

  it("must have a schema", async () => {
    const error = await failureOf(() => compileSchema(wsdl('<import namespace="urn:w" location="other.wsdl"/>')));
    expect([error instanceof XmlError, error.message]).toEqual([
      true,
      expect.stringMatching(/no schema.*"other.wsdl" was not read/),
    ]);
  });
});

it("takes the built-in types for those that a schema for schemas describes", () => {
  const described =
    '<simpleType name="int"><restriction base="anySimpleType"/></simpleType><element name="r" type="int"/>';
  const schema = compileSchema(xsd(described, 'targetNamespace="http://www.w3.org/2001/XMLSchema"'));
  expect(verdicts(schema, 'r xmlns="http://www.w3.org/2001/XMLSchema"')).toEqual([0, 1]);
});
