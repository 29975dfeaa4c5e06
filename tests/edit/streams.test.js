import { Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { describe, expect, it } from "vitest";
import { NotSupportedError, one, rangeOf, readObject, shape, XPathError } from "xml-node-reader";
import { rewrite, split } from "xml-node-reader/edit";
import { compileSchema } from "xml-node-reader/schema";
import { bytesIn, chunksIn } from "../support/edits.js";
import { chunked, streamed } from "../support/sources.js";
import { xsd } from "../support/xsd.js";

const FEED =
  '<feed xmlns="urn:f" xmlns:g="urn:g">\n  <title/>\n  <item><g:price>1</g:price></item>\n  <item><g:price>2</g:price></item>\n</feed>\n';
const FREE = FEED.replace(/>\d</g, ">0<");

const makeFree = (item) => item.set("g:price", 0);
const textIn = async (output) => String(await bytesIn(output));

/** A feed without an end, which tells how much of it has been taken, and whether it was released. */
function endless(last = Infinity, tail = "") {
  const state = { taken: 0, isReleased: false };
  state.source = (async function* () {
    try {
      yield "<feed>\n";
      while (state.taken++ < last) yield "<item><price>1</price></item>\n".repeat(100);
      yield tail;
    } finally {
      state.isReleased = true;
    }
  })();
  return state;
}

describe("rewrite", () => {
  it.each([
    ["a string", () => FEED],
    ["bytes", () => Buffer.from(FEED)],
    ["an iterable", () => chunked(FEED, 7)],
    ["a Node stream", () => Readable.from(chunked(Buffer.from(FEED), 7))],
    ["a web stream", () => new Blob([FEED]).stream()],
    ["a Response", () => new Response(FEED)],
  ])("reads %s", async (_, source) => {
    expect(await textIn(rewrite(source(), "//item", makeFree))).toBe(FREE);
  });

  it("is a body for a Response, and a source for a Readable", async () => {
    expect(await new Response(rewrite(FEED, "//item", makeFree)).text()).toBe(FREE);
    expect(await textIn(Readable.from(rewrite(FEED, "//item", makeFree)))).toBe(FREE);
  });

  it("waits for an async edit, which may read its record as an object", async () => {
    const Item = shape({ price: one("g:price", "int") }, { namespaces: { g: "urn:g" } });
    const output = rewrite(FEED, "//item", async (item) => {
      await new Promise((resolve) => setTimeout(resolve, 1));
      if (readObject(item.node, Item).price === 1) item.remove(".");
    });
    expect(await textIn(output)).toBe(FEED.replace("  <item><g:price>1</g:price></item>\n", ""));
  });

  it("lets a record use the entities from above", async () => {
    const doctype = '<!DOCTYPE a [<!ENTITY e "t">]>';
    const output = rewrite(`${doctype}<a><b>&e;</b></a>`, "//b[. = 't']", (b) => b.append(".", "<i>&e;</i>"));
    expect(await textIn(output)).toBe(`${doctype}<a><b>&e;<i>t</i></b></a>`);
  });

  it("validates by a schema, and writes none of its defaults", async () => {
    const b = '<element name="b" maxOccurs="9" type="int" default="1"/>';
    const schema = compileSchema(
      xsd(
        `<element name="a"><complexType><sequence>${b}</sequence><attribute name="k" default="d"/></complexType></element>`,
      ),
    );
    const run = (source, path) => textIn(rewrite(source, path, (each) => each.set("@j", 1), { settings: { schema } }));
    expect(await run("<a><b/><b></b></a>", "//b")).toBe('<a><b j="1"/><b j="1"></b></a>');
    expect(await run("<a><b/><b></b></a>", "/a")).toBe('<a j="1"><b/><b></b></a>');
    await expect(run("<a><b>x</b></a>", "//b")).rejects.toThrow(/int/);
  });

  it.each(["..", "/feed", "//title", "following-sibling::item"])(
    "refuses the path %s out of a record",
    async (path) => {
      await expect(textIn(rewrite(FEED, "//item", (item) => item.remove(path, { optional: true })))).rejects.toThrow(
        XPathError,
      );
    },
  );

  it("refuses at once an expression that does not stream", () => {
    for (const path of ["//item/..", "//item/@id"])
      expect(() => rewrite(FEED, path, makeFree)).toThrow(NotSupportedError);
  });

  it("names the line of the record whose edit has failed", async () => {
    const output = rewrite(FEED, "//item[2]", (item) => item.set("price", 0));
    await expect(textIn(output)).rejects.toMatchObject({
      code: "NO_MATCH",
      message: expect.stringMatching(/^In the record at line 4: /),
    });
  });

  it("refuses an edit that comes too late", async () => {
    const records = [];
    await textIn(rewrite(FEED, "//item", (item) => void records.push(item)));
    expect(() => makeFree(records[0])).toThrow(/has been written/);
  });

  it("gives all of a record, with its places and defaults, to a call after sets that needed little of it", async () => {
    const source = `<!DOCTYPE r [<!ATTLIST b k CDATA "d">]>\n<r xmlns:p="urn:p">${"\n <i><a>1</a> <b>\r\n<p:c/></b></i>".repeat(3)}</r>`;
    const kept = [];
    const output = rewrite(source, "//i", (record) => kept.push(record) && record.set("a", kept.length));
    expect(await textIn(output)).toBe(
      source.replace(
        />1</g,
        (
          (count) => () =>
            `>${++count}<`
        )(0),
      ),
    );
    const { node } = kept[2];
    const [b, c] = [node.lastChild, node.lastChild.lastChild];
    expect([node.textContent, b.getAttribute("k"), c.namespaceURI]).toEqual(["3 \n", "d", "urn:p"]);
    expect([b.lineNumber, b.columnNumber, c.lineNumber, c.columnNumber]).toEqual([7, 14, 8, 1]);
    expect(rangeOf(c).start).toBe(source.lastIndexOf("<p:c"));
    expect(() => kept[1].set("a", 0)).toThrow(/has been written/);
  });

  it("gives all records one document, so that a node from the first can go into any", async () => {
    let mark;
    const edit = (record) => record.append(".", (mark ??= record.document.createElement("m")).cloneNode());
    expect(await textIn(rewrite("<r xmlns='urn:r'><i><a/></i><i><a/></i></r>", "//i", edit))).toBe(
      "<r xmlns='urn:r'><i><a/><m/></i><i><a/><m/></i></r>",
    );
  });

  it("ends at maxNodes also where the edit catches that error", async () => {
    const edit = (record) => expect(() => record.node).toThrow(/more than 3 nodes/);
    const output = rewrite("<r><i><a/><a/><a/></i><i/></r>", "//i", edit, { settings: { maxNodes: 3 } });
    await expect(textIn(output)).rejects.toThrow(/^The tree would have more than 3 nodes/);
  });

  it("names the children that there are when a later record has no match", async () => {
    const output = rewrite("<r><i><a/></i><i><a/></i><i><A/></i></r>", "//i", (record) => record.set("a", 1));
    await expect(textIn(output)).rejects.toThrow(/There is "A", and letter case counts/);
  });

  it.each([5000, 8192, 65536])(
    "copies long stretches of UTF-8 from a buffer of %i bytes that is used again",
    async (size) => {
      const filler = (index) => `<t>${["plain ", "é😀河 "][index % 2].repeat(300 * index)}</t>`;
      const text = `\uFEFF<r>${Array.from({ length: 20 }, (_, index) => `${filler(index)}<i>1</i>`).join("")}</r>`;
      const buffer = Buffer.alloc(size);
      function* source() {
        for (const chunk of chunked(Buffer.from(text), size)) yield buffer.subarray(0, chunk.copy(buffer));
      }
      const output = await bytesIn(rewrite(source(), "//i", (record) => record.set(".", "é")));
      expect(output.equals(Buffer.from(text.replaceAll(">1<", ">é<")))).toBe(true);
    },
  );

  it("holds a record within maxRecordLength, and nothing outside one", async () => {
    const [long, settings] = ["x".repeat(300_000), { maxRecordLength: 1000, maxValueLength: 2000 }];
    const run = (source) => chunksIn(rewrite(streamed(source, 10_000), "//b", () => {}, { settings }));
    await expect(run(`<a><b>${"<c/>".repeat(500)}</b></a>`)).rejects.toMatchObject({ code: "LIMIT_EXCEEDED" });
    expect(Math.max(...(await run(`<a>${long}<b/></a>`)).map(({ length }) => length))).toBeLessThan(100_000);
  });

  it.each([
    ["no match", FEED, "//Item", "NO_MATCH"],
    ["a second root", `${FEED}<more/>`, "//item", "MULTIPLE_ROOTS"],
  ])("does not look whole after %s", async (_, source, path, code) => {
    let text = "";
    const take = async () => {
      for await (const chunk of rewrite(streamed(source, 5), path, makeFree)) text += Buffer.from(chunk);
    };
    await expect(take()).rejects.toMatchObject({ code });
    expect(text).not.toContain("</feed>");
  });
});

describe.each([
  ["rewrite", (source, options) => rewrite(source, "//item", (item) => item.set("price", 0), options)],
  ["split", (source, options) => split(source, "//item", { records: 100, ...options })],
])("%s", (_, run) => {
  it("reads only as fast as it is taken, and releases the source when the loop is left", async () => {
    const feed = endless();
    for await (const chunk of run(feed.source)) {
      await new Promise((resolve) => setTimeout(resolve, 10));
      expect(chunk.length).toBeGreaterThan(0);
      break;
    }
    expect(feed).toMatchObject({ isReleased: true, taken: expect.toSatisfy((count) => count < 5) });
  });

  it.each([
    ["a malformed source", "</wrong>"],
    ["a cut-off source", "<item>"],
  ])("releases %s", async (_, tail) => {
    const source = Readable.from(endless(3, tail).source);
    await expect(bytesIn(run(source))).rejects.toMatchObject({ name: "XmlError" });
    expect(source.destroyed).toBe(true);
  });

  it("ends on an abort, of its own signal or of a pipeline's", async () => {
    for (const isOwn of [true, false]) {
      const [feed, controller] = [endless(), new AbortController()];
      const sink = new Writable({ write: (_, __, done) => (controller.abort(), done()) });
      const { signal } = controller;
      await expect(
        pipeline(run(feed.source, isOwn ? { settings: { signal } } : {}), sink, isOwn ? {} : { signal }),
      ).rejects.toMatchObject({ name: "AbortError" });
      await expect.poll(() => feed.isReleased).toBe(true);
    }
  });

  it("ends in NO_MATCH without a record, unless that is optional", async () => {
    await expect(bytesIn(run("<a><Item/></a>"))).rejects.toThrow(/letter case/);
    expect(await textIn(run("<a/>", { optional: true }))).toBe("<a/>");
  });
});

describe("split", () => {
  it("repeats what stood before the first record, and gives what follows the last to the last part", async () => {
    const source =
      "<?xml version='1.0'?>\r\n<a k='1'>\r\n  <h/>\r\n  <g n='1'>\r\n    <r/>\r\n  </g>\r\n  <g n='2'>\r\n    <r/>\r\n    <r/>\r\n  </g>\r\n  <t/>\r\n</a>\r\n";
    const parts = (await chunksIn(split(source, "//r", { records: 2 }))).map(String);
    expect(parts).toEqual([
      source.replace("    <r/>\r\n    <r/>", "    <r/>").replace("  <t/>\r\n", ""),
      source.replace("    <r/>\r\n    <r/>", "    <r/>").replace("    <r/>\r\n", ""),
    ]);
  });

  it.each([undefined, {}, { records: 0 }, { records: 1.5 }])("refuses the options %j", (options) => {
    expect(() => split(FEED, "//item", options)).toThrow(/records/);
  });
});
