import { pathToFileURL } from "node:url";
import { describe, expect, it } from "vitest";
import { createReader } from "xml-node-reader";
import { catalogResolver } from "xml-node-reader/node";
import { scratchFolder } from "../support/files.js";
import { catalogOf } from "../support/xsd.js";

/** A resolver over these catalogs. It gives the name of the file that it found, out of a, b, sub/a and sub/b. */
function over(entries, others = {}) {
  const folder = scratchFolder();
  for (const name of ["a", "b", "sub/a", "sub/b"]) folder.write(name, name);
  for (const [name, text] of Object.entries(others)) folder.write(name, catalogOf(text));
  const resolver = catalogResolver(folder.write("catalog.xml", catalogOf(entries)));
  return (request) => {
    const found = resolver({ publicId: null, systemId: "http://x/y/z", baseURI: "", ...request });
    return found && String(found.source);
  };
}

const PUBLIC = { publicId: "-//X//DTD Y//EN" };
const publicEntry = (uri) => `<public publicId=" -//X//DTD   Y//EN" uri="${uri}"/>`;

it.each([
  ["system", '<system systemId="http://x/y/z" uri="a"/><system systemId="http://x/y/z" uri="b"/>', {}, "a"],
  ["uri", '<uri name="http://x/y/z" uri="a"/>', {}, "a"],
  ["public", publicEntry("a"), PUBLIC, "a"],
  ["system before public", `${publicEntry("a")}<systemSuffix systemIdSuffix="z" uri="b"/>`, PUBLIC, "b"],
  ["prefer", `<group prefer="system">${publicEntry("a")}</group>${publicEntry("b")}`, PUBLIC, "b"],
  [
    "a wrapped public identifier",
    `<group prefer="system">${publicEntry("a")}</group>`,
    { systemId: "urn:publicid:-:X:DTD+Y:EN" },
    "a",
  ],
  ["the longest suffix", '<uriSuffix uriSuffix="z" uri="a"/><uriSuffix uriSuffix="y/z" uri="b"/>', {}, "b"],
  [
    "the longest rewrite",
    '<rewriteSystem systemIdStartString="http://x/" rewritePrefix="./"/><rewriteSystem systemIdStartString="http://x/y/" rewritePrefix="sub/"/>',
    { systemId: "http://x/y/b" },
    "sub/b",
  ],
  ["xml:base", '<group xml:base="sub/"><uri name="http://x/y/z" uri="a"/></group>', {}, "sub/a"],
  ["a normalized identifier", '<system systemId="http://x/é z" uri="a"/>', { systemId: "http://x/%C3%A9%20z" }, "a"],
  [
    "a location before its namespace",
    '<uri name="urn:t" uri="a"/><uri name="http://x/y/z" uri="b"/>',
    { namespace: "urn:t" },
    "b",
  ],
  ["a namespace", '<uri name="urn:t" uri="a"/>', { systemId: "", namespace: "urn:t" }, "a"],
  ["nothing in a foreign element", '<f:g xmlns:f="urn:f"><uri name="http://x/y/z" uri="a"/></f:g>', {}, null],
  [
    "nothing on the network",
    '<uri name="http://x/y/z" uri="http://x/other"/><nextCatalog catalog="http://x/c"/>',
    {},
    null,
  ],
  ["nothing that is not mapped", "", { systemId: "a" }, null],
])("maps %s", (_, entries, request, expected) => {
  expect(over(entries)(request)).toBe(expected);
});

it("asks next catalogs depth first, and ends a cycle", () => {
  const resolve = over('<nextCatalog catalog="one"/><nextCatalog catalog="two"/>', {
    one: '<nextCatalog catalog="catalog.xml"/><nextCatalog catalog="three"/>',
    two: '<uri name="http://x/y/z" uri="a"/>',
    three: '<uri name="http://x/y/z" uri="b"/><delegateSystem systemIdStartString="" catalog="three"/>',
  });
  expect([resolve(), resolve({ systemId: "other" })]).toEqual(["b", null]);
});

it("delegates longest first, and does not come back", () => {
  const delegates = ["-//", "-//X"].map(
    (start, index) => `<delegatePublic publicIdStartString="${start}" catalog="${index}"/>`,
  );
  const resolve = over(`${delegates.join("")}<nextCatalog catalog="next"/>`, {
    0: publicEntry("a"),
    1: `<group prefer="system">${publicEntry("b")}</group>`,
    next: '<public publicId="-//Z" uri="a"/>',
  });
  expect([resolve(PUBLIC), resolve({ publicId: "-//Z" })]).toEqual(["b", null]);
});

describe("errors", () => {
  it("name a catalog that is missing, malformed or something else", () => {
    const folder = scratchFolder();
    expect(() => catalogResolver(`${folder.path}/gone.xml`)).toThrow(/ENOENT.*gone.xml/);
    expect(() => catalogResolver(folder.write("cut.xml", catalogOf("").slice(0, -3)))).toThrow(/cut.xml: /);
    expect(() => catalogResolver(folder.write("no.xml", "<catalog/>"))).toThrow(/no.xml: This is not a catalog/);
    expect(() => catalogResolver(folder.write("half.xml", catalogOf('<uri uri="a"/>')))).toThrow(
      'needs the attribute "name"',
    );
  });

  it("name a missing next catalog only when nothing else maps the request", () => {
    const resolve = over('<nextCatalog catalog="gone"/><nextCatalog catalog="one"/>', {
      one: '<system systemId="http://x/y/z" uri="a"/>',
    });
    expect(resolve()).toBe("a");
    expect(() => resolve({ systemId: "other" })).toThrow(/gone" cannot be used/);
  });

  it("name a mapped file that is missing", () => {
    expect(over('<uri name="http://x/y/z" uri="gone"/>')).toThrow(/There is no file .*gone/);
  });
});

describe("a document", () => {
  function read(subset, name) {
    const folder = scratchFolder();
    folder.write("secret", "SECRET");
    folder.write("dtd/main.dtd", '<!ENTITY % local ""> %local; <!ENTITY % names SYSTEM "../names.ent"> %names;');
    folder.write("names.ent", '<!ENTITY name "Ada">');
    const doctype = '<!DOCTYPE catalog SYSTEM "gone.dtd">';
    const catalog = folder.write(
      "catalog.xml",
      doctype + catalogOf('<rewriteSystem systemIdStartString="http://x/" rewritePrefix="dtd/"/>'),
    );
    const baseURI = pathToFileURL(folder.write("a.xml", "")).href;
    return createReader(`<!DOCTYPE r SYSTEM "http://x/main.dtd" [${subset}]><r>&${name};</r>`, {
      resolveExternal: catalogResolver(catalog),
      baseURI,
    }).readElementString();
  }

  it("gets what a mapped file refers to", () => {
    expect(read("", "name")).toBe("Ada");
  });

  it.each([
    '<!ENTITY e SYSTEM "secret">',
    '<!ENTITY e SYSTEM "http://x/../secret">',
    '<!ENTITY e SYSTEM "http://x/%2e%2e/secret">',
    `<!ENTITY % local '<!ENTITY e SYSTEM "../secret">'>`,
  ])("gets no other file through %s", (subset) => {
    expect(() => read(subset, "e")).toThrow(/was not read|no file .*dtd.secret/);
  });
});
