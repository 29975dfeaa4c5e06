// The advice of each error about a shape is followed here, and must then give the data.
import * as valibot from "valibot";
import { describe, expect, it } from "vitest";
import { first, keyed, lazy, many, one, oneOf, optional, readObject, shape, transform } from "xml-node-reader";
import { z } from "zod";
import { failureOf } from "../support/readers.js";
import { trackModule, ways } from "../support/shapes.js";

const ITEMS = { items: many("item", "int") };
const ONE_ITEM = { items: [1] };
const PREFIXED = '<a:r xmlns:a="u"><a:item>1</a:item></a:r>';
const rename = (from, to) => ({ settings: { renameNamespaces: { [from]: to } } });
const point = (content) => `<point xmlns="urn:t">${content}</point>`;
const pointAs = (kinds, key) => transform(trackModule({ kinds }).Point, (value) => value[key]);
const ATOM = '<link xmlns="urn:atom" href="h"/>';
const DEPS = "<r><dep><id>a</id><version>1</version></dep></r>";
const { Point, track, default: AnyRoot } = trackModule();

describe.each(ways)("on $name", ({ read, loop }) => {
  // The document; the call that fails; its advice; the call that follows that; the data.
  it.each([
    [PREFIXED, [ITEMS], 'add the option defaultNamespace: "*"', [ITEMS, { defaultNamespace: "*" }], ONE_ITEM],
    [
      PREFIXED,
      [shape(ITEMS, { defaultNamespace: "v" })],
      'renameNamespaces: { "u": "v" }',
      [shape(ITEMS, { defaultNamespace: "v" }), rename("u", "v")],
      ONE_ITEM,
    ],
    ["<r><Item>1</Item></r>", [ITEMS], 'write "Item"', [{ items: many("Item", "int") }], ONE_ITEM],
    [
      PREFIXED.replaceAll("item", "Item"),
      [ITEMS],
      'write "Item" and add the option defaultNamespace: "*"',
      [{ items: many("Item", "int") }, { defaultNamespace: "*" }],
      ONE_ITEM,
    ],
    ["<r><item>1</item></r>", [{ items: many("r/item", "int") }], 'Write "item"', [ITEMS], ONE_ITEM],
    [
      "<r><item>1</item></r>",
      [{ n: one("r//item", "int") }],
      'Write ".//item"',
      [{ n: one(".//item", "int") }],
      { n: 1 },
    ],
    ...[track, AnyRoot].map((root) => [
      '<track xmlns="urn:t0"><name>N</name></track>',
      [root],
      'renameNamespaces: { "urn:t0": "urn:t" }',
      [transform(root, (all) => (all.value ?? all).name), rename("urn:t0", "urn:t")],
      "N",
    ]),
    [
      "<point><sats>4</sats></point>",
      [Point],
      'renameNamespaces: { "": "urn:t" }',
      [pointAs({}, "sats"), rename("", "urn:t")],
      4,
    ],
    ["<r><n/></r>", [{ n: optional("n", "int") }], 'read it as "int?"', [{ n: optional("n", "int?") }], { n: null }],
    [
      "<r><n/></r>",
      [{ n: optional("n", "int") }],
      "use the option `onBadValue`",
      [{ n: optional("n", "int") }, { onBadValue() {} }],
      { n: null },
    ],
    [point("<sats/>"), [Point], "--as TYPE=int?", [pointAs({ int: "int?" }, "sats")], null],
    [point("<fix>dgps</fix>"), [Point], "--as TYPE=token", [pointAs({ Fix: "token" }, "fix")], "dgps"],
    [point("<moving>True</moving>"), [Point], "--as TYPE=token", [pointAs({ boolean: "token" }, "moving")], "True"],
    ["<r>c</r>", [oneOf("a", "b")], 'read it as "token"', ["token"], "c"],
    [
      "<r>True</r>",
      ["boolean"],
      "(text) => /^(true|1)$/i.test(text.trim())",
      [(text) => /^(true|1)$/i.test(text.trim())],
      true,
    ],
    ['<r id="1"/>', [{ id: "int" }], 'the path "@id"', [{ id: one("@id", "int") }], { id: 1 }],
    ["<r><id>1</id></r>", [{ id: one("@id", "int") }], 'the path "id"', [{ id: one("id", "int") }], { id: 1 }],
    ['<r ID="1"/>', [{ id: one("@id", "int") }], 'write "@ID"', [{ id: one("@ID", "int") }], { id: 1 }],
    ...[`<link>l</link>${ATOM}`, `${ATOM}<link>l</link>`].map((links) => [
      `<r>${links}</r>`,
      [{ link: "string" }],
      'set the option defaultNamespace: ""',
      [{ link: "string" }, { defaultNamespace: "" }],
      { link: "l" },
    ]),
    ["<r><a>1</a><a>2</a></r>", [{ a: "int" }], "use first()", [{ a: first("a", "int") }], { a: 1 }],
    [
      DEPS,
      [{ v: one("dep[id='a']/version", "int") }],
      'keyed("dep", "id", fields)',
      [{ v: keyed("dep", "id", { version: "int" }) }],
      { v: { a: { version: 1 } } },
    ],
    [
      "<r><tag>a</tag></r>",
      [{ tag: ["string"] }],
      'many("tag", "string")',
      [{ tag: many("tag", "string") }],
      { tag: ["a"] },
    ],
    ...[z.number(), valibot.number()].map((schema) => [
      "<r>1.5</r>",
      [schema],
      'transform("double", schema)',
      [transform("double", schema)],
      1.5,
    ]),
    [
      "<r><a/></r>",
      [{}, { onUnknown: "throw" }],
      "give the option `onUnknown` a function",
      [{}, { onUnknown() {} }],
      {},
    ],
  ])("%s: %#", async (xml, failing, advice, following, expected) => {
    expect((await failureOf(() => read(xml, ...failing))).message).toContain(advice);
    expect(await read(xml, ...following)).toEqual(expected);
  });

  it.each([
    [PREFIXED, "item", 'add the option defaultNamespace: "*"', ["item", "int", { defaultNamespace: "*" }]],
    [PREFIXED, "b:item", 'add the option namespaces: { b: "u" }', ["b:item", "int", { namespaces: { b: "u" } }]],
    ['<r xmlns="urn:v1"><item>1</item></r>', "b:item", "urn:v1", ["*:item", "int"], { namespaces: { b: "urn:v2" } }],
    ["<r><Item>1</Item></r>", "item", 'write "Item"', ["Item", "int"]],
  ])("a loop over %s for %s", async (xml, name, advice, following, options) => {
    expect((await failureOf(() => loop(xml, name, "int", options))).advice).toContain(advice);
    expect(await loop(xml, ...following)).toEqual([1]);
  });
});

it("gives what a zod transform throws as the cause, and tells that from an asynchronous schema", async () => {
  const own = new RangeError("No such code");
  const throwing = z.string().transform(() => {
    throw own;
  });
  const error = await failureOf(() => readObject("<r>x</r>", throwing));
  expect(error).toMatchObject({ cause: own, reason: "The element does not convert: No such code" });
  expect(() =>
    readObject(
      "<r>x</r>",
      z.string().transform(async (text) => text),
    ),
  ).toThrow(/asynchronous/);
});

it("refuses a lazy kind that only leads to itself", () => {
  const Itself = lazy(() => Itself);
  const Wrapped = lazy(() => transform(Wrapped, String));
  const endless = () => lazy(endless);
  for (const kind of [Itself, Wrapped, endless()])
    expect(() => readObject("<r/>", kind)).toThrow(/only leads to itself/);
});

it("takes a test with 20,000 operators, and refuses one that is nested as deep", () => {
  const read = (test) => readObject('<r><a k="19999"/></r>', many(`a[${test}]/@k`, "int"));
  expect(read(Array.from({ length: 20_000 }, (_, index) => `@k=${index}`).join(" or "))).toEqual([19_999]);
  expect(read(`@k = 0${" + 1".repeat(19_999)}`)).toEqual([19_999]);
  for (const test of ["(".repeat(20_000), `${"-".repeat(20_000)}1`])
    expect(() => read(test)).toThrow(/nested more than/);
});

it("suggests an element for a missing element, before an attribute of a like name", () => {
  const read = () => readObject('<r ID="1"><n>1</n><Id>2</Id></r>', { n: "int", id: "int" });
  expect(read).toThrow(/"Id"/);
  expect(read).not.toThrow(/"@?ID"/);
});
