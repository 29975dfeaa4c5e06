import { expect, it } from "vitest";
import { readObject } from "xml-node-reader";
import { compileSchema, generateTypes, validate } from "xml-node-reader/schema";
import { evaluate } from "../support/generated.js";

const wsdl = (
  content,
) => `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
  xmlns:s="http://www.w3.org/2001/XMLSchema" xmlns:t="urn:t" targetNamespace="urn:t">${content}</definitions>`;
const types = (content) => `<types><s:schema targetNamespace="urn:t">${content}</s:schema></types>`;

const rpc = (use, part = 'type="s:token"') => `
  <message name="In"><part name="sku" ${part}/><part name="count" type="s:int"/><part name="token" type="s:string"/></message>
  <message name="Out"><part name="return" type="s:boolean"/></message>
  <portType name="Stock"><operation name="reserve"><input message="t:In"/><output message="t:Out"/></operation></portType>
  ${["A", "B"]
    .map(
      (name) => `<binding name="${name}" type="t:Stock"><soap:binding style="rpc"/><operation name="reserve">
      <input><soap:body use="${use}" namespace="urn:calls" parts="sku count"/></input><output><soap:body use="${use}" namespace="urn:calls"/></output>
    </operation></binding>`,
    )
    .join("")}`;
const call = (content) => `<c:reserve xmlns:c="urn:calls">${content}</c:reserve>`;

it("compiles a WSDL that returns a DataSet, and takes its messages", () => {
  const schema = compileSchema(
    wsdl(
      types(
        '<s:element name="Result"><s:complexType><s:sequence><s:element ref="s:schema"/><s:any/></s:sequence></s:complexType></s:element>',
      ),
    ),
  );
  const result = (first) =>
    `<t:Result xmlns:t="urn:t">${first}<d:diffgram xmlns:d="urn:diffgram"><row>1</row></d:diffgram></t:Result>`;
  const own = '<schema xmlns="http://www.w3.org/2001/XMLSchema" id="Set"><element name="row"/></schema>';
  expect([own, ""].map((first) => validate(result(first), schema).length)).toEqual([0, 1]);
  expect(readObject(result(own), evaluate(generateTypes(schema)).Result)).toMatchObject({
    schema: { otherElements: [{ name: "element" }] },
    otherElements: [{ name: "d:diffgram" }],
  });
});

it.each([
  ["no types", rpc("literal")],
  [
    "a type of its own",
    types('<s:simpleType name="Sku"><s:restriction base="s:token"/></s:simpleType>') + rpc("literal", 'type="t:Sku"'),
  ],
])("validates and generates the bodies of rpc/literal, with %s", (_, content) => {
  const schema = compileSchema(wsdl(content));
  const good = call("<sku>A</sku><count>2</count>");
  const bodies = [
    good,
    '<c:reserveResponse xmlns:c="urn:calls"><return>true</return></c:reserveResponse>',
    call("<sku>A</sku><count>x</count>"),
    call("<sku>A</sku>"),
  ];
  expect(bodies.map((body) => validate(body, schema).length)).toEqual([0, 0, 1, 1]);
  expect(readObject(good, evaluate(generateTypes(schema)).reserve)).toEqual({ sku: "A", count: 2 });
});

it("refuses rpc/encoded by name", () => {
  expect(() => compileSchema(wsdl(rpc("encoded")))).toThrow(/rpc\/encoded/);
  const schema = compileSchema(wsdl(types("") + rpc("encoded")));
  expect(() => generateTypes(schema)).toThrow(/rpc\/encoded/);
  expect(validate(call(""), schema)[0].message).toMatch(/rpc\/encoded/);
});
