import { readFileSync } from "node:fs";
import { JSDOM } from "jsdom";
import { describe, expect, it } from "vitest";
import {
  createReader,
  loadDocument,
  readObject,
  readObjects,
  XmlError,
  XmlNodeType,
  XmlValidationError,
} from "xml-node-reader";
import { compileSchema, validate, validateAsync } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { failureOf, streams } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { WIDE, xsd, XSI } from "../support/xsd.js";

const schema = compileSchema(readFileSync(new URL("../../fixtures/order.xsd", import.meta.url)));
const wide = compileSchema(WIDE.main, { resolveExternal: ({ systemId }) => WIDE[systemId] });
const item = (content = "<quantity>3</quantity>", attributes = 'sku="AB-123"') =>
  `<item ${attributes}>${content}</item>`;
const order = (...items) => `<order><placed>2025-03-08</placed>${items.join("")}</order>`;
const summary = (errors) => errors.map(({ path, constraint }) => `${path} ${constraint}`);

describe("errors", () => {
  it("give the place, the path, what was found and what was expected", () => {
    const [error, ...others] = validate(order(item(), item("<quantity/>\n  <qty/>", 'sku="AB-124"')), schema);
    expect([error instanceof XmlValidationError, error instanceof XmlError, others]).toEqual([true, true, []]);
    expect(error).toMatchObject({
      code: "SCHEMA_VIOLATION",
      constraint: "cvc-complex-type.2.4",
      message:
        '/order/item[2]/qty: "qty" is not allowed here. Expected "price" or the end of "item" (line 2, position 4).',
    });
  });

  it("say when only the namespace differs", () => {
    expect(
      validate(order(item()).replace("<order", '<order xmlns="urn:x"'), schema).map(({ reason }) => reason),
    ).toEqual(['"order" is in the namespace "urn:x". Expected it in no namespace']);
  });

  it.each([
    ['n="1"', 'n="one"', "/r/head[1]/@n cvc-datatype-valid"],
    [' n="2"', "", "/r/member[1] cvc-complex-type.4"],
    ['n="3"', 'n="02"', "/r/head[2] cvc-identity-constraint.4.2.2"],
    ['wanted="2"', 'wanted="9"', "/r cvc-identity-constraint.4.3"],
    ['first="a"', 'first="b"', "/r/@first cvc-id.1"],
    ['first="a"', 'version="2"', "/r/@version cvc-au"],
    ['"Wider"', '"Narrower"', "/r/head[2]/@xsi:type cvc-elt.4.3"],
    ["<size/>", "<size>small</size>", "/r/size[1] cvc-datatype-valid"],
    ["<size/>", "<sizes><b/></sizes>", "/r/sizes cvc-complex-type.2.4"],
    ["<size/>", "<size/>text", "/r cvc-complex-type.2.3"],
    ["19.95", "19.955", "/r/member[1]/cost cvc-fractionDigits-valid"],
    ["19.95", "<b/>", "/r/member[1]/cost cvc-complex-type.2.2"],
    ['nil="true"/>', 'nil="true">x</when>', "/r/member[1]/when cvc-elt.3.2.1"],
    ["1 2 3", "1 2 3 4", "/r/all/y cvc-maxLength-valid"],
    ["AB CD12", "ab", "/r/all/x cvc-pattern-valid"],
    ["<x>AB CD12</x>", "", "/r/all cvc-complex-type.2.4"],
    [/<all>.*<\/all>/, "", "/r/prose cvc-complex-type.2.4"],
    ["P1DT2H", "1 day", "/r/u:wait cvc-datatype-valid"],
  ])("come one to a mistake: %s to %s", async (from, to, expected) => {
    const xml = WIDE.document.replace(from, to);
    const errors = validate(xml, wide);
    expect(summary(errors)).toEqual([expected]);
    expect(validate(loadDocument(xml), wide)).toEqual(errors);
    expect(await validateAsync(streamed(xml, 3), wide)).toEqual(errors);
  });

  it("stop at maxValidationErrors, and a malformed rest still throws", () => {
    const xml = order(item("<quantity/>", "").repeat(150));
    expect(
      [undefined, 3, Infinity].map((maxValidationErrors) => validate(xml, schema, { maxValidationErrors }).length),
    ).toEqual([100, 3, 150]);
    expect(() => validate(xml.slice(0, -1), schema)).toThrow(XmlError);
  });

  it("include a root that is not declared, whatever it says of itself", () => {
    const xml = `<other ${XSI} xmlns:xs="http://www.w3.org/2001/XMLSchema" xsi:type="xs:anyType" xsi:noNamespaceSchemaLocation="other.xsd"/>`;
    const asked = [];
    expect([
      summary(validate(xml, schema, { resolveExternal: (entity) => (asked.push(entity), null) })),
      asked,
    ]).toEqual([["/other cvc-elt.1"], []]);
  });

  it("leave out of identity constraints what a wildcard skips", () => {
    const unique = '<unique name="u"><selector xpath=".//a"/><field xpath="@k"/></unique>';
    const counts = ["skip", "lax"].map((how) => {
      const content = `<complexType><sequence><any processContents="${how}"/></sequence></complexType>`;
      return validate(
        '<r><b><a k="1"/><a k="1"/></b></r>',
        compileSchema(xsd(`<element name="r">${content}${unique}</element>`)),
      ).length;
    });
    expect(counts).toEqual([0, 1]);
  });
});

describe.each([...backends, streams[2]])("a reader on $name", ({ open }) => {
  it("supplies defaults and reads by the schema's types", async () => {
    const reader = open(order(item("<quantity/><price>0.10</price>")), { schema });
    await reader.read();
    reader.moveToAttribute("currency");
    expect([reader.value, reader.isDefault, reader.schemaInfo.isDefault]).toEqual(["EUR", true, true]);
    await reader.readToFollowing("placed");
    expect(await reader.readElementContentAsObject()).toEqual(new Date("2025-03-08"));
    expect(reader.schemaInfo).toMatchObject({
      validity: "notKnown",
      typeName: { localName: "Item", namespaceURI: "" },
      isNil: false,
    });
    await reader.read();
    expect([
      reader.valueType,
      await reader.readElementContentAsObject(),
      String(await reader.readElementContentAsObject()),
    ]).toEqual(["int", 1, "0.1"]);
    expect([reader.nodeType, reader.schemaInfo.validity]).toEqual([XmlNodeType.EndElement, "valid"]);
  });

  it("validates what it skips, and ends at the first error", async () => {
    const reader = open(order(item("<quantity>many</quantity>")), { schema });
    await reader.read();
    expect((await failureOf(() => reader.skip())).path).toBe("/order/item[1]/quantity");
    expect(await reader.read()).toBe(false);
  });

  it("validates what a subtree leaves unread, and reads on with a handler", async () => {
    const errors = [];
    const reader = open(order(item("<quantity>many</quantity>"), item()), {
      schema,
      onValidationError: (error) => errors.push(error),
    });
    await reader.readToFollowing("item");
    await reader.readSubtree().close();
    while (await reader.read());
    expect(summary(errors)).toEqual([
      "/order/item[1]/quantity cvc-datatype-valid",
      "/order/item[2] cvc-identity-constraint.4.1",
    ]);
  });

  it("has no schemaInfo without a schema", async () => {
    const reader = open("<r/>");
    await reader.read();
    expect(reader.schemaInfo).toBe(null);
  });
});

describe.each(backends)("objects on $name", ({ open }) => {
  it("are typed by the schema, with an array wherever it allows several", () => {
    expect(readObject(open(order(item()), { schema }))).toEqual({
      "@currency": "EUR",
      placed: new Date("2025-03-08"),
      item: [{ "@sku": "AB-123", quantity: 3 }],
    });
  });

  it("come from a loop with their defaults", () => {
    expect([...readObjects(open(order(item("<quantity/>")), { schema }), "item", { quantity: "int" })]).toEqual([
      { quantity: 1 },
    ]);
  });
});

it("validates a foreign DOM, and an element as a root", () => {
  const { document } = new JSDOM(`<wrap>${order(item(), item())}</wrap>`, { contentType: "text/xml" }).window;
  expect(summary(validate(document.documentElement.firstChild, schema))).toEqual([
    "/order/item[2] cvc-identity-constraint.4.1",
  ]);
});

it("loads a document with its defaults, or throws", () => {
  const { documentElement } = loadDocument(order(item("<quantity/>")), { schema });
  expect([documentElement.getAttribute("currency"), documentElement.lastChild.textContent]).toEqual(["EUR", "1"]);
  expect(() => loadDocument(order(), { schema })).toThrow(XmlValidationError);
});

it("gives a list as an array, and a union as its matching member", () => {
  const valueOf = (name, xml = WIDE.document) => {
    const reader = createReader(xml, { schema: wide });
    reader.readToFollowing(name);
    return reader.readElementContentAsObject();
  };
  const sizes = ["9", "true", "large"].map((text) =>
    valueOf("size", WIDE.document.replace("<size/>", `<size>${text}</size>`)),
  );
  expect([valueOf("y"), ...sizes]).toEqual([[1, 2, 3], 9, true, "large"]);
});

it("follows XML Schema 1.0 where a typed read is wider or narrower", () => {
  const isValid = (type, text) =>
    validate(`<v>${text}</v>`, compileSchema(xsd(`<element name="v" type="${type}"/>`))).length === 0;
  expect([isValid("date", "12000-01-01"), isValid("decimal", "1".repeat(40)), isValid("double", "+INF")]).toEqual([
    true,
    true,
    false,
  ]);
});

it("checks its arguments", () => {
  expect(() => validate("<r/>", {})).toThrow(/compileSchema/);
  expect(() => validate("<r/>", schema, { maxValidationErrors: 0 })).toThrow(TypeError);
});

it("does not pass a document with an entity whose text is not known", () => {
  const xml = `<!DOCTYPE order SYSTEM "order.dtd">${order(item("<quantity>&n;</quantity>"))}`;
  expect(() => validate(xml, schema, { unresolvedEntities: "report" })).toThrow(/"n".*cannot be validated/);
  expect(validate(xml, schema, { entities: { n: "3" } })).toEqual([]);
});

it("counts positions among many different names", () => {
  const lax = compileSchema(xsd('<element name="r"/><element name="n" type="int"/>'));
  const others = Array.from({ length: 50 }, (_, index) => `<e${index}/>`).join("");
  expect(summary(validate(`<r>${others}<n>1</n>${others}<n>x</n></r>`, lax))).toEqual(["/r/n[2] cvc-datatype-valid"]);
});

it("validates each document of a sequence by itself", () => {
  const errors = validate(WIDE.document + WIDE.document.replace(' id="a"', ""), wide, { conformanceLevel: "sequence" });
  expect(summary(errors)).toEqual(["/r/@first cvc-id.1"]);
});
