import { describe, expect, it } from "vitest";
import {
  choice,
  exists,
  keyed,
  many,
  nullable,
  one,
  optional,
  otherAttributes,
  readObject,
  shape,
  transform,
} from "xml-node-reader";
import { editDocument, rewrite } from "xml-node-reader/edit";
import { compileSchema, generateTypes } from "xml-node-reader/schema";
import { writeObject } from "xml-node-reader/writer";
import { bytesIn } from "../support/edits.js";
import { evaluate } from "../support/generated.js";
import { XSI, xsd } from "../support/xsd.js";

/** The source after its value has been read, changed and put back. */
function updated(source, kind, change, options) {
  const editor = editDocument(source);
  const value = readObject(editor.node, kind, options);
  editor.update(change(value) ?? value, kind, options);
  return editor.toString();
}

const ORDER = `<o:order xmlns:o="urn:o" ${XSI} paid='0' extra="x">
  <o:total>198.00</o:total>
  <!-- the lamp -->
  <o:line sku="A"><o:n>01</o:n><unknown/></o:line>
  <!-- the rope -->
  <o:line sku="B"><o:n>2</o:n></o:line> <!-- short -->
  <o:phone xsi:nil="true"/>
  <o:sizes> 1.0
    2.0 </o:sizes>
</o:order>`;

const Order = shape(
  {
    paid: one("@paid", "boolean"),
    currency: optional("@currency", "string", "EUR"),
    total: "decimal",
    note: "string?",
    lines: many("line", { sku: one("@sku", "string"), n: "int" }),
    phone: optional("phone", nullable("string")),
    sizes: "double[]",
    tags: many("tags/tag", "string"),
  },
  { element: "order", namespaces: { "": "urn:o" } },
);

const [LAMP, ROPE] = ORDER.match(/<o:line.*<\/o:line>/g);

describe("update", () => {
  it.each([
    ["a copy through JSON", (value) => JSON.parse(JSON.stringify(value))],
    ["other input for the same", ({ lines }) => ({ paid: "false", total: 198, lines: lines.values(), sizes: "1 2" })],
  ])("changes nothing for %s", (_, change) => expect(updated(ORDER, Order, change)).toBe(ORDER));

  it.each([
    [(order) => void (order.paid = true), "paid='0'", "paid='1'"],
    [(order) => void (order.currency = "USD"), 'extra="x"', 'extra="x" currency="USD"'],
    [(order) => void order.lines[0].n++, ">01<", ">2<"],
    [(order) => void (order.phone = "1"), '<o:phone xsi:nil="true"/>', "<o:phone>1</o:phone>"],
    [(order) => void (order.note = "<"), "</o:total>", "</o:total>\n  <o:note>&lt;</o:note>"],
    [(order) => void order.sizes.push(3), "2.0 ", "2.0 3 "],
    [(order) => void order.tags.push("t"), "</o:sizes>", "</o:sizes>\n  <o:tags>\n    <o:tag>t</o:tag>\n  </o:tags>"],
    [(order) => void order.lines.shift(), `  ${LAMP}\n`, ""],
    [(order) => void (order.lines = [{ sku: "B", n: 5 }]), / {2}<o:line sku="A".*\n([^]*)>2</, "$1>5<"],
    [
      (order) => void order.lines.push({ sku: "C", n: 3 }),
      "short -->",
      'short -->\n  <o:line sku="C">\n    <o:n>3</o:n>\n  </o:line>',
    ],
  ])("%s changes only that", (change, old, fresh) =>
    expect(updated(ORDER, Order, change)).toBe(ORDER.replace(old, fresh)),
  );

  it("moves an item with all that it holds", () => {
    expect(updated(ORDER, Order, (order) => void order.lines.reverse()).match(/<o:line.*<\/o:line>/g)).toEqual([
      ROPE,
      LAMP,
    ]);
  });

  it.each([
    [(order) => ({ ...order, total: 1, lines: [{ sku: "C", n: "x" }] }), /"lines\[0\]\.n" does not fit/],
    [(order) => ({ ...order, total: 1, lines: [...order.lines, { n: 1 }] }), /"lines\[2\]\.sku" is missing/],
    [(order) => ({ ...order, totl: 1 }), /the key "totl".*"total"/],
    [(order) => ({ ...order, paid: true, total: undefined }), /"total" is missing/],
  ])("refuses %s, and changes nothing", (change, message) => {
    const editor = editDocument(ORDER);
    expect(() => editor.update(change(readObject(editor.node, Order)), Order)).toThrow(message);
    expect(editor.toString()).toBe(ORDER);
  });

  it("minds a field that cannot be written only if it has changed", () => {
    const fields = {
      n: "int",
      all: many(".//n", "int"),
      has: exists("n"),
      loud: one("s", (text) => text.toUpperCase()),
    };
    const source = "<a><n>1</n><s>x</s></a>";
    expect(updated(source, fields, (value) => void value.n++)).toBe("<a><n>2</n><s>x</s></a>");
    for (const change of [{ all: [5] }, { has: false }, { loud: "Y" }])
      expect(() => updated(source, fields, (value) => ({ ...value, ...change }))).toThrow(
        /has changed, but its field cannot be written/,
      );
  });

  it("mends a document that does not read, but leaves one of another format alone", () => {
    const editor = editDocument("<a><!--c--><n>x</n></a>");
    editor.update({ n: 1, m: 2 }, { n: "int", m: "int" });
    expect(editor.toString()).toBe("<a><!--c--><n>1</n><m>2</m></a>");
    expect(() => editor.update({ paid: true, total: 1, sizes: [] }, Order)).toThrow(/"order"/);
  });

  it("puts a new element into its siblings' namespace, where the shape takes any", () => {
    const add = (value) => void value.b.push({ c: 2 });
    const source = "<p:a xmlns:p='u'><p:b><p:c>1</p:c></p:b></p:a>";
    expect(updated(source, { b: many("b", { c: "int" }) }, add, { defaultNamespace: "*" })).toBe(
      source.replace("</p:a>", "<p:b><p:c>2</p:c></p:b></p:a>"),
    );
  });

  it("adds no white space where a shape reads it", () => {
    const Para = { content: many("*|text()", choice({ "#text": "string", b: "string" })) };
    const add = ({ p }) => void p.content.push({ kind: "b", value: "y" });
    expect(updated("<a>\n  <p/>\n</a>", { p: Para }, add)).toBe("<a>\n  <p><b>y</b></p>\n</a>");
  });

  it("changes tables and trees entry by entry", () => {
    const fields = { table: keyed("e", "@k", "int"), rest: otherAttributes(), tree: one("t", "tree") };
    const source = "<a x='1' y='2'><e k='2'>02</e><e k='1'>01</e><t>a<!--c-->b<i k='&#49;'/></t></a>";
    const change = ({ tree }) => ({
      table: { 1: 1, 3: 3 },
      rest: { y: "2", z: "3" },
      tree: { ...tree, children: [...tree.children, "c"] },
    });
    expect(updated(source, fields, change)).toBe(
      "<a y='2' z='3'><e k='1'>01</e><e k='3'>3</e><t>a<!--c-->b<i k='&#49;'/>c</t></a>",
    );
  });

  it("works without a shape, at a match, and on a record", async () => {
    const source = "<a>\n  <b k='1'>x</b>\n  <c>&#49;</c>\n  <b/>\n</a>";
    expect(updated(source, null, (value) => void Object.assign(value.b[0], { "@k": 2 }))).toBe(
      source.replace("'1'", "'2'"),
    );
    const editor = editDocument(source);
    editor.update(2, "int", { at: "//c" });
    expect(() => editor.update("", null, { at: "//b" })).toThrow(/one element, not 2 matches/);
    const double = (record) => record.update(readObject(record.node, "int") * 2, "int");
    expect([editor.toString(), String(await bytesIn(rewrite(source, "//c", double)))]).toEqual(
      Array(2).fill(source.replace("&#49;", "2")),
    );
  });
});

const RULES = compileSchema(
  xsd(
    `<complexType name="Rule" abstract="true"><attribute name="on" type="string"/></complexType>
    ${["Allow", "Deny"].map((name) => `<complexType name="${name}"><complexContent><restriction base="t:Rule"/></complexContent></complexType>`).join("")}
    <element name="rules"><complexType><sequence>
      <element name="rule" type="t:Rule" maxOccurs="9"/>
      <element name="sum" minOccurs="0"><complexType><simpleContent><extension base="decimal"><attribute name="unit" default="EUR"/></extension></simpleContent></complexType></element>
      <element name="phone" type="string" nillable="true" minOccurs="0"/>
      <element name="n" type="int" default="7" minOccurs="0" maxOccurs="9"/>
      <element name="key" type="hexBinary" minOccurs="0"/>
      <any namespace="urn:x" processContents="skip" minOccurs="0"/>
    </sequence></complexType></element>`,
    'targetNamespace="urn:t" elementFormDefault="qualified"',
  ),
);
const SOURCE = `<rules xmlns="urn:t" ${XSI} xmlns:x="urn:x" xmlns:y="urn:y"><rule xsi:type="Deny" on="a"/><sum>1.50</sum><phone xsi:nil="true"/><n/><n xsi:type="s:short" xmlns:s="http://www.w3.org/2001/XMLSchema">2</n><key>0a</key><x:e y:k="1"/></rules>`;
const BARE = { omitXmlDeclaration: true };

describe("a generated module", () => {
  const { rules, ofType } = evaluate(generateTypes(RULES));

  it("does not guess the type of a copy, which update leaves as it is", () => {
    const copy = (value) => ({ ...value, rule: [{ ...value.rule[0], on: "b" }] });
    expect(() => writeObject(copy(readObject(SOURCE, rules)), rules)).toThrow(
      /type is not known.*ofType\(type, value\).*plain/,
    );
    expect(updated(SOURCE, rules, copy)).toBe(SOURCE.replace('on="a"', 'on="b"'));
    expect(writeObject({ rule: [ofType("Deny", {})], sum: 5 }, rules, BARE)).toMatch(
      /<rule xsi:type="Deny" \/><sum>5<\/sum>/,
    );
  });

  it("refuses a required list that is empty or left out, and bytes that have been through JSON", () => {
    for (const value of [{}, { rule: [] }]) expect(() => writeObject(value, rules)).toThrow(/lacks "rule"/);
    expect(() => updated(SOURCE, rules, (value) => void value.rule.pop())).toThrow(/lacks "rule"/);
    const key = JSON.parse(JSON.stringify(Uint8Array.of(10)));
    expect(() => writeObject({ rule: [ofType("Deny", {})], key }, rules)).toThrow(/through JSON.*Object\.values/);
  });
});

describe("a plain module", () => {
  const { rules } = evaluate(generateTypes(RULES, { plain: true }));
  const value = JSON.parse(JSON.stringify(readObject(SOURCE, rules)));

  it("holds all that writing needs in its own keys", () => {
    expect(value).toEqual({
      rule: [{ on: "a", "@xsi:type": { localName: "Deny", namespaceURI: "urn:t", prefix: "" } }],
      sum: { unit: null, value: "1.50" },
      phone: null,
      "phone/@xsi:nil": true,
      n: ["", 2],
      "n[2]/@xsi:type": { localName: "short", namespaceURI: "http://www.w3.org/2001/XMLSchema", prefix: "s" },
      key: "0a",
      otherElements: [
        { name: "x:e", namespaceURI: "urn:x", attributes: { "y:k": "1", "xmlns:y": "urn:y" }, children: [] },
      ],
    });
    expect(readObject(writeObject(value, rules), rules)).toEqual(value);
  });

  it("lets a value take the place of a nil, and a type be changed, but not left out", () => {
    expect(writeObject({ ...value, phone: "1" }, rules)).toContain("<phone>1</phone>");
    const allow = (read) => void (read.rule[0]["@xsi:type"].localName = "Allow");
    expect(updated(SOURCE, rules, allow)).toBe(SOURCE.replace("Deny", "Allow"));
    expect(() => writeObject({ rule: [{}] }, rules)).toThrow(/"@xsi:type"/);
  });
});

it("never binds the prefix of a copied attribute to another namespace", () => {
  const fields = { b: { rest: otherAttributes() } };
  const value = readObject('<a xmlns:p="urn:outer"><b xmlns:p="urn:inner" p:k="1"/></a>', fields);
  value.b.rest = { ...value.b.rest };
  expect(() => writeObject(value, fields, { element: "a" })).toThrow(
    expect.objectContaining({ code: "UNDECLARED_PREFIX" }),
  );
  expect(writeObject(value, fields, { element: "a", namespaces: { p: "urn:inner" } })).toContain('xmlns:p="urn:inner"');
});

it("takes a bare value for text with optional attributes, unless that is an object of the shape's keys", () => {
  const fields = { value: optional(".", "calendarDate"), year: optional("@year", "int") };
  const write = (value) => writeObject(value, fields, { ...BARE, element: "d" });
  expect([write("2025-03-08"), write({ year: 2025, month: 3, day: 8 })]).toEqual(Array(2).fill("<d>2025-03-08</d>"));
  expect(write({ year: 1999 })).toContain('year="1999"');
});

it("writes a field with the option cdata as CDATA", () => {
  const fields = { a: shape("string", { cdata: true }), b: transform(shape("int", { cdata: true }), String, Number) };
  expect(writeObject({ a: "<]]>", b: "1" }, fields, { ...BARE, element: "r", indent: true })).toBe(
    "<r>\n  <a><![CDATA[<]]]]><![CDATA[>]]></a>\n  <b><![CDATA[1]]></b>\n</r>",
  );
  expect(updated("<r><a/><b>1</b></r>", fields, (value) => void (value.a = "<"))).toBe(
    "<r><a><![CDATA[<]]></a><b>1</b></r>",
  );
});
