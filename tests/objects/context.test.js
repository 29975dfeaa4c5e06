import { describe, expect, it } from "vitest";
import {
  exists,
  InvalidOperationError,
  loadDocument,
  keyed,
  many,
  one,
  optional,
  readObject,
  readObjectAsync,
  readObjects,
  readObjectsAsync,
  XmlError,
} from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { failureOf } from "../support/readers.js";

const XML = '<r v="0"><t>T</t><g id="a"><h>1</h><i>1</i><i>2</i></g><g id="b"><h>2</h><i k="">3</i></g></r>';

/** The objects of a loop, with the message of each error in its place. */
function all(records) {
  for (const results = []; ;) {
    try {
      for (const record of records) results.push(record);
      return results;
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      results.push(error.message);
    }
  }
}

describe.each(backends)("on $name", ({ open }) => {
  function on(name) {
    const reader = open(XML);
    reader.readToFollowing(name);
    return reader;
  }

  it("gives each record the context of its own ancestors", () => {
    const Item = {
      n: one(".", "int"),
      id: one("../@id", "string"),
      h: one("../h", "int"),
      t: one("/r/t", "string"),
      v: one("../../@v", "int"),
    };
    expect([...readObjects(open(XML), "i", Item)].map((item) => Object.values(item).join(""))).toEqual([
      "1a1T0",
      "2a1T0",
      "3b2T0",
    ]);
  });

  it("reads a parent by a shape, and from a nested shape", () => {
    const Group = { id: one("@id", "string"), h: "int", name: one("name()", "string") };
    expect(readObject(open(XML), many("g/i", one("..", Group)))[2]).toEqual({ id: "b", h: 2, name: "g" });
  });

  it("says so when context comes too late, and goes on", () => {
    const xml = "<r><g><i/><h>1</h></g>\n<g><h>2</h><i/></g></r>";
    expect(all(readObjects(open(xml), "i", { h: optional("../h", "int") }))).toEqual([
      { h: null },
      expect.stringMatching(
        /^The field "h" \(path "..\/h"\) has a match that comes after an object was made without it \(line 1,/,
      ),
      { h: 2 },
    ]);
    expect(() => readObject(open(xml), many("g/i", exists("../h")))).toThrow(/comes after/);
    expect(() => [...readObjects(open(xml), "i", one("/r", "tree"))]).toThrow(/has not ended/);
  });

  it("minds bad data only in the context that a record uses", () => {
    const xml = "<r><g><h>x</h></g><g><h>2</h><i/></g>\n<g><h>y</h><i/></g></r>";
    expect(all(readObjects(open(xml), "i", one("../h", "int")))).toEqual([
      2,
      expect.stringMatching(/"y" is not a valid int \(line 2,/),
    ]);
  });

  it("refuses context that the reader had passed", () => {
    expect([...readObjects(on("g"), "i", one("../@id", "string"))]).toEqual(["a", "a"]);
    expect([...readObjects(on("r"), "i", one("/r/t", "string"))]).toEqual(["T", "T", "T"]);
    const afterHeader = on("h");
    readObject(afterHeader);
    for (const call of [
      () => readObject(on("i"), optional("../@id", "string")),
      () => [...readObjects(afterHeader, "i", optional("../h", "string"))],
      () => [...readObjects(on("g"), "i", exists("../../t"))],
      () => [...readObjects(on("g"), "i", many("/r/t", "string"))],
      () => [...readObjects(on("g").readSubtree(), "i", many("/r/t", "string"))],
    ])
      expect(call).toThrow(InvalidOperationError);
  });

  it("gives each document of a sequence its own context", () => {
    const reader = open("<r><t>1</t><i/></r><r><t>2</t><i/></r>", { conformanceLevel: "sequence" });
    expect([...readObjects(reader, "i", one("/r/t", "int"))]).toEqual([1, 2]);
  });

  it.each([
    ["r", "g[@id='b']/i", [3]],
    ["r", "g/i[2]|h", [1, 2, 2]],
    ["r", "./i", []],
    ["g", "i", [1, 2]],
    ["g", "//i", [1, 2, 3]],
    ["g", "/r/g[@id]/i", [1, 2, 3]],
    ["h", "//g/i", [1, 2, 3]],
    ["i", "/r/g/i", [1, 2, 3]],
  ])("from %s, takes the name %s", (start, name, expected) => {
    expect([...readObjects(on(start), name, "int")]).toEqual(expected);
  });

  it.each(["/r/g/i[1]", "//g[@id]/i", "//g[2]"])("refuses the name %s when what it tests has passed", (name) => {
    expect(() => [...readObjects(on("h"), name, "text")]).toThrow(InvalidOperationError);
  });
});

describe("a source in place of a reader", () => {
  it("may be text, bytes, chunks or a node", () => {
    for (const source of [XML, Buffer.from(XML), [XML.slice(0, 9), XML.slice(9)], loadDocument(XML)]) {
      expect([readObject(source, { t: "string" }), [...readObjects(source, "i", "int")]]).toEqual([
        { t: "T" },
        [1, 2, 3],
      ]);
    }
  });

  it("has no context above a node", () => {
    const group = loadDocument(XML).documentElement.lastChild;
    expect(() => readObject(group, optional("../@v", "int"))).toThrow(InvalidOperationError);
  });

  it("is read to its end", async () => {
    expect(() => readObject("<r/><r/>")).toThrow(/second root/);
    expect((await failureOf(() => readObjectAsync(new Blob(["<r/>x"])))).code).toBe("TEXT_OUTSIDE_ROOT");
  });

  it("is closed when the loop is left, or the read fails", async () => {
    let closed = 0;
    function* chunks() {
      try {
        yield* ["<r><i>1</i>", "<i>2</i>", "</r>"];
      } finally {
        closed++;
      }
    }
    async function* stream() {
      yield* chunks();
    }
    const [first] = readObjects(chunks(), "i", "int");
    for await (const item of readObjectsAsync(stream(), "i", "int")) if (item === first) break;
    expect(() => readObject(chunks(), "int")).toThrow(XmlError);
    expect(closed).toBe(3);
  });

  it("is left untouched by a call that is wrong", () => {
    const { body } = new Response(XML);
    expect(() => readObject(body)).toThrow(/use the …Async form/);
    expect(() => readObjects(body, "i")).toThrow(/use the …Async form/);
    expect(() => readObjectsAsync(body, "i", "itn")).toThrow(/has the kind "itn"/);
    expect(() => readObjectsAsync(body, "[")).toThrow(/`name` must be a path/);
    expect(body.locked).toBe(false);
  });
});

it("gives records the same list or table of context", () => {
  const [first, second] = readObjects('<r><h k="a">1</h><i/><i/></r>', "i", {
    list: many("../h", "int"),
    table: keyed("../h", "@k", "int"),
  });
  expect(first).toEqual({ list: [1], table: { a: 1 } });
  expect([first.list === second.list, first.table === second.table]).toEqual([true, true]);
});
