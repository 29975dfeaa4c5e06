// What a reader gives under a schema, also when the document or the set of schemas is not as it should be.
import { describe, expect, it } from "vitest";
import { createReader, readObject, readObjects, readObjectsAsync } from "xml-node-reader";
import { compileSchema, validate, validateAsync } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { xsd, XSI } from "../support/xsd.js";

const schema = compileSchema(
  xsd(
    `<element name="r"><complexType><choice maxOccurs="unbounded">
      <element name="p" type="t:Person"/><element name="n" type="t:Small" nillable="true"/>
    </choice></complexType></element>
    <complexType name="Person"><attribute name="age" type="int"/></complexType>
    <complexType name="Child"><complexContent><extension base="t:Person"/></complexContent></complexType>
    <simpleType name="Small"><restriction base="int"><maxInclusive value="9"/></restriction></simpleType>`,
    'targetNamespace="urn:t" elementFormDefault="qualified"',
  ),
);
const ROOT = `<r xmlns="urn:t" ${XSI}>`;
const paths = (errors) => errors.map((error) => error.path);

describe.each(backends)("on $name", ({ open }) => {
  it("keeps xsi:type as it is written", () => {
    const { p } = readObject(open(`${ROOT}<p xsi:type="Child" age="7"/><p age="40"/></r>`, { schema }));
    expect(p).toEqual([{ "@xsi:type": "Child", "@age": 7 }, { "@age": 40 }]);
  });

  it("gives a value that was reported as its text", () => {
    const errors = [];
    const xml = `${ROOT}<n>x</n><n>1</n><n>10</n><n/><n xsi:nil="true">2</n><p age="old"/></r>`;
    const reader = () => open(xml, { schema, onValidationError: (error) => errors.push(error) });
    expect([...readObjects(reader(), "n")]).toEqual(["x", 1, "10", "", "2"]);
    expect(errors).toHaveLength(5);
    expect([...readObjects(reader(), "p")]).toEqual([{ "@age": "old" }]);
    expect(Array.from(reader().elements("n"), (n) => n.readElementContentAsObject()).slice(0, 3)).toEqual([
      "x",
      1,
      "10",
    ]);
  });
});

describe("a document that is cut off", () => {
  const CUT = `${ROOT}<n>x</n><p age="old"/><n>1`;
  const FOUND = ["/r/n[1]", "/r/p[1]/@age"];

  it.each([
    ["validate", () => validate(CUT, schema)],
    ["validateAsync", () => validateAsync(streamed(CUT, 3), schema)],
    ["createReader", () => createReader(CUT, { schema })],
  ])("has its validation errors on what %s throws", async (_, action) => {
    const { code, validationErrors } = await failureOf(action);
    expect([code, paths(validationErrors)]).toEqual(["UNEXPECTED_END", FOUND]);
  });

  it("has those of its last record reported", async () => {
    const errors = [];
    const reader = createReader(streamed(CUT, 3), { schema, onValidationError: (error) => errors.push(error) });
    const { code } = await failureOf(() => readObjectsAsync(reader, "r").next());
    expect([code, paths(errors)]).toEqual(["UNEXPECTED_END", FOUND]);
  });
});

describe("two imports of one namespace", () => {
  const FILES = Object.fromEntries(
    ["a", "b"].map((name) => [`${name}.xsd`, xsd(`<element name="${name}" type="int"/>`, 'targetNamespace="urn:x"')]),
  );
  const MAIN = xsd(`<import namespace="urn:x" schemaLocation="a.xsd"/><import namespace="urn:x" schemaLocation="b.xsd"/>
    <element name="r"><complexType><sequence><any processContents="lax"/></sequence></complexType></element>`);
  const errorsIn = (name, resolveExternal) =>
    validate(`<r><${name} xmlns="urn:x">x</${name}></r>`, compileSchema([MAIN, FILES["a.xsd"]], { resolveExternal }))
      .length;

  it("are both read, although one is a source too", () => {
    expect(["a", "b"].map((name) => errorsIn(name, ({ systemId }) => FILES[systemId]))).toEqual([1, 1]);
  });

  it("have the source stand in when the resolver has nothing, or fails", () => {
    const fail = () => {
      throw new Error("No such file");
    };
    expect([undefined, () => null, fail].map((resolver) => errorsIn("a", resolver))).toEqual([1, 1, 1]);
  });
});
