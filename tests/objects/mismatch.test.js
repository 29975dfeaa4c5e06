// A shape that misses an element altogether says so, and one that merely finds nothing does not.
import { describe, expect, it } from "vitest";
import { exists, keyed, lazy, many, one, optional, readObject, readObjects, shape } from "xml-node-reader";
import { compileDtd, compileSchema, generateTypes } from "xml-node-reader/schema";
import { evaluate } from "../support/generated.js";
import { failureOf } from "../support/readers.js";
import { earlyTrackModule, trackModule, ways } from "../support/shapes.js";
import { xsd } from "../support/xsd.js";

const ITEMS = { items: many("item", "int") };
const PREFIXED = '<a:r xmlns:a="u">\n<a:item>1</a:item></a:r>';
const Folder = lazy(() => shape({ name: optional("@name", "string"), folders: many("folder", Folder) }));

describe.each(ways)("on $name", ({ read, loop }) => {
  it.each([
    [PREFIXED, ITEMS, {}],
    ["<r>\n<Item>1</Item></r>", ITEMS, {}],
    ['<r xmlns="u">\n<item>1</item></r>', ITEMS, { defaultNamespace: "v" }],
    ["<r>\n<item>1</item></r>", ITEMS, { defaultNamespace: "v" }],
    ["<r><other/>\n<ITEM/></r>", { has: exists("item") }, {}],
    ['<r id="1">\n<Item/></r>', { id: one("@id", "int"), item: "int?" }, {}],
    ["<r><n/><box>\n<Item/></box></r>", { n: "string", box: ITEMS }, {}],
    ["<r><box>\n<Item/></box></r>", { items: many("box/item", "int") }, {}],
    ['<a:r xmlns:a="u"><a:box>\n<a:item/></a:box></a:r>', { items: many(".//item", "int") }, {}],
    ["<r>\n<Item/></r>", { own: one(".", ITEMS), other: "int?" }, {}],
    ['<r>\n<Item k="1"/></r>', { items: keyed("item", "@k", "string") }, {}],
    ["\n<r><item>1</item></r>", { items: many("r/item", "int") }, {}],
    ['\n<r id="1"/>', { id: optional("r/@id", "int") }, {}],
    ['\n<a:r xmlns:a="u"><a:item/></a:r>', { items: many("r/item", "string") }, {}],
  ])("refuses %j", async (xml, fields, options) => {
    expect(await failureOf(() => read(xml, fields, options))).toMatchObject({ code: "NAME_MISMATCH", lineNumber: 2 });
  });

  it.each([
    ["<r/>", ITEMS, { items: [] }],
    ["<r><other/></r>", ITEMS, { items: [] }],
    ["<r><item>1</item><Item>2</Item></r>", ITEMS, { items: [1] }],
    ["<r><n>1</n><Item/></r>", { n: "int", ...ITEMS }, { n: 1, items: [] }],
    ['<r xmlns:i="u"><i:author>A</i:author></r>', { author: "string?" }, { author: null }],
    ["<r><author>A</author></r>", { by: optional("i:author", "string") }, { by: null }],
    ['<r><item k="1"/><Item/></r>', { items: many("item[@k=2]", "string") }, { items: [] }],
    ["<r><n>1</n><Item/></r>", { own: one(".", ITEMS), n: "int" }, { own: { items: [] }, n: 1 }],
    ["<r><Item>1</Item></r>", { all: one(".", "text"), ...ITEMS }, { all: "1", items: [] }],
    ['<r xmlns:x="u"><x:box><x:item/></x:box></r>', { items: many(".//item", "int") }, { items: [] }],
    ['<folder name="a"><file/></folder>', Folder, { name: "a", folders: [] }],
    ['<folder name="a"/>', { names: many("folder/@name", "string") }, { names: [] }],
    [
      '<folder name="a"/>',
      { own: one("@name", "string"), sub: optional("folder/@name", "string") },
      { own: "a", sub: null },
    ],
    ["<r><other/></r>", { items: many("r/item", "int") }, { items: [] }],
    [
      '<category id="1"><name>x</name></category>',
      { id: one("@id", "int"), kids: many("category/name", "string") },
      { id: 1, kids: [] },
    ],
    [
      "<suite><case/></suite>",
      { suites: many("suite/@name", "string"), cases: many("suite/case", "string") },
      { suites: [], cases: [] },
    ],
    ["<r><r><item>1</item></r><item>2</item></r>", { items: many("r/item", "int") }, { items: [1] }],
  ])("still reads %j", async (xml, fields, expected) => {
    expect(await read(xml, fields)).toEqual(expected);
  });

  it("keeps the code of a missing field", async () => {
    expect(await failureOf(() => read(PREFIXED, { item: "int" }))).toMatchObject({ code: "UNEXPECTED_NODE" });
  });

  it("leaves a mismatch to a function of onUnknown, but not to throw", async () => {
    const paths = [];
    expect(await read(PREFIXED, ITEMS, { onUnknown: ({ path }) => paths.push(path) })).toEqual({ items: [] });
    expect(paths).toEqual(["/a:r/a:item"]);
    expect(await failureOf(() => read(PREFIXED, ITEMS, { onUnknown: "throw" }))).toMatchObject({
      code: "NAME_MISMATCH",
    });
  });

  it.each([
    [PREFIXED, "item"],
    ["<r>\n<Item/></r>", "item"],
    ['<s:Envelope xmlns:s="s"><s:Body><a:r xmlns:a="u">\n<a:item><n/></a:item></a:r></s:Body></s:Envelope>', "item"],
    [PREFIXED, "b:item"],
    ["<r>\n<List><item/></List></r>", "list/item"],
    ["\n<R><item/></R>", "/r/item"],
    ["<r>\n<Item/></r>", "entry|item"],
  ])("refuses a loop over %j for %s", async (xml, name) => {
    for (const fields of [null, { id: optional("../@id", "int") }])
      expect(await failureOf(() => loop(xml, name, fields, { onUnknown() {} }))).toMatchObject({
        code: "NAME_MISMATCH",
        lineNumber: 2,
      });
  });

  it.each([
    ["<r><other/></r>", "item", []],
    ["<r><Item/><item>1</item></r>", "item", ["1"]],
    ["<r><item/><Item/></r>", "item[@k]", []],
    ["<r><List/></r>", "list/item", []],
    ['<rss xmlns:itunes="i"><itunes:category><itunes:category/></itunes:category></rss>', "category", []],
    ["<rss><category/></rss>", "itunes:category", []],
  ])("still loops over %j for %s", async (xml, name, expected) => {
    expect(await loop(xml, name)).toEqual(expected);
  });

  const [SITEMAP, ATOM] = ["http://www.sitemaps.org/schemas/sitemap/0.9", "http://www.w3.org/2005/Atom"];
  it.each([
    [
      `<urlset xmlns="${SITEMAP}"><url><loc/></url></urlset>`,
      "image:loc",
      { namespaces: { image: "http://www.google.com/schemas/sitemap-image/1.1" } },
    ],
    [`<feed xmlns="${ATOM}"><entry><m:content xmlns:m="m"/></entry></feed>`, "content", { defaultNamespace: ATOM }],
    [`<feed xmlns="${ATOM}"><entry><m:content xmlns:m="m"/></entry></feed>`, "content", {}],
    [`<feed xmlns="${ATOM}"><entry><content/></entry></feed>`, "media:content", { namespaces: { media: "m" } }],
  ])("finds no records in %s for %s", async (xml, name, options) => {
    expect(await loop(xml, name, null, options)).toEqual([]);
  });

  it.each([
    ["trk", { defaultNamespace: "http://www.topografix.com/GPX/1/1" }],
    ["g:trk", { namespaces: { g: "http://www.topografix.com/GPX/1/1" } }],
  ])("refuses a loop for %s over another version", async (name, options) => {
    const xml = '<gpx xmlns="http://www.topografix.com/GPX/1/0"><trk/></gpx>';
    expect(await failureOf(() => loop(xml, name, null, options))).toMatchObject({ code: "NAME_MISMATCH" });
  });

  describe.each([
    ["today", trackModule()],
    ["by 0.3.0", earlyTrackModule()],
  ])("with a module that was generated %s", (_, { Point, Track }) => {
    const OLD = '<track xmlns="urn:t0"><point lat="1"><ele>4.5</ele></point></track>';

    it("refuses another version, and reads it under renameNamespaces", async () => {
      expect(await failureOf(() => loop(OLD, "point", Point))).toMatchObject({
        code: "NAME_MISMATCH",
        path: "/track/point",
      });
      const [point] = await loop(OLD, "point", Point, { settings: { renameNamespaces: { "urn:t0": "urn:t" } } });
      expect(point.ele).toBe(4.5);
    });

    it.each([OLD, "<track><name>N</name></track>", "<html><body>Not found</body></html>", "<error>Not found</error>"])(
      "refuses the root %s",
      async (xml) => expect(await failureOf(() => read(xml, Track))).toMatchObject({ code: "NAME_MISMATCH" }),
    );

    it("reads an empty root, and passes over what is new beside what is known", async () => {
      expect(await read('<track xmlns="urn:t"> </track>', Track)).toEqual({ name: null, point: [] });
      const { point } = await read('<track xmlns="urn:t"><new/><point lat="1"><new/></point></track>', Track);
      expect(point).toMatchObject([{ lat: 1, ele: null }]);
    });

    it("never drops a word from mixed content", async () => {
      const xml = '<point xmlns="urn:t"><note>It is <b>not</b> safe</note></point>';
      expect(await failureOf(() => read(xml, Point))).toMatchObject({ code: "UNKNOWN_CONTENT", path: "/point/note/b" });
      const heard = [];
      await read(xml, Point, { onUnknown: ({ path }) => heard.push(path) });
      expect(heard).toEqual(["/point/note/b"]);
    });
  });
});

it("does not judge a loop over a part of a document", async () => {
  const reader = ways[0].open("<r><a><Item/></a></r>");
  reader.readToFollowing("a");
  expect([...readObjects(reader, "item")]).toEqual([]);
});

it("goes on with the next record after one that differs", () => {
  const records = readObjects("<r><o><Item/></o><o><item>2</item></o></r>", "o", ITEMS);
  expect(() => records.next()).toThrow(/has none of the children/);
  expect([...records]).toEqual([{ items: [2] }]);
});

it("does not take a shape that a person wrote for a generated one", () => {
  const names = { namespaces: { dc: "urn:dc" }, defaultNamespace: "*" };
  const Item = lazy(() => shape({ by: optional("dc:creator", "string") }, names));
  expect(readObject("<item><creator>A</creator></item>", Item)).toEqual({ by: null });
  const Text = shape({ content: many("i|text()", "string") }, names);
  expect(readObject("<p>a<b>x</b>c</p>", Text)).toEqual({ content: ["a", "c"] });
});

it("takes only the names of a generated shape's schema for its own", () => {
  const own =
    xsd(`<import namespace="urn:t"/><element name="r"><complexType><sequence><element name="item"><complexType>
    <sequence><element ref="t:author" minOccurs="0"/></sequence></complexType></element></sequence></complexType></element>`);
  const { r } = evaluate(
    generateTypes(compileSchema([own, xsd('<element name="author" type="string"/>', 'targetNamespace="urn:t"')])),
  );
  expect(readObject("<r><item><author>A</author></item></r>", r)).toEqual({ item: { author: null } });
});

it.each(["", "|q"])("never drops a word from the mixed content of a DTD%s", (more) => {
  const { p } = evaluate(
    generateTypes(compileDtd(`<!ELEMENT p (#PCDATA|i${more})*><!ELEMENT i (#PCDATA)><!ELEMENT q EMPTY>`)),
  );
  const general = { p: one(".", p), z: exists("@z|@z") };
  for (const kind of [p, general])
    expect(() => readObject("<p>It is <i>so</i> <b>not</b> safe</p>", kind)).toThrow(/the element "b", at \/p\/b/);
});

it("does not let a generated wildcard hide a document of another version", () => {
  const content =
    '<sequence><element name="loc" type="string" minOccurs="0"/><any namespace="##other" processContents="skip" minOccurs="0"/></sequence>';
  const { Url } = evaluate(
    generateTypes(
      compileSchema(
        xsd(
          `<complexType name="Url">${content}</complexType>`,
          'targetNamespace="urn:t" elementFormDefault="qualified"',
        ),
      ),
    ),
  );
  for (const kind of [Url, { url: one(".", Url), z: exists("@z|@z") }]) {
    expect(() => readObject('<url xmlns="urn:t0"><loc>x</loc></url>', kind)).toThrow(/renameNamespaces/);
    expect(JSON.stringify(readObject('<url xmlns="urn:t"><loc xmlns="urn:u">x</loc></url>', kind))).toContain(
      '"children":["x"]',
    );
  }
});
