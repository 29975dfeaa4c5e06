// Each short cut gives what the long way does.
import { expect, it, vi } from "vitest";
import { createReader, many, one, readObject, XmlError, XmlTextReader } from "xml-node-reader";
import { createWriter } from "xml-node-reader/writer";
import { XmlError as SourceError } from "../../src/core/errors.js";
import { VerbatimCopier } from "../../src/writer/verbatim.js";
import { seeded } from "../support/random.js";
import { chunked } from "../support/sources.js";
import { share } from "./share.js";

function outcomeOf(work) {
  try {
    return work();
  } catch (error) {
    return `${error.code} ${error.message}`;
  }
}

it("long Base64 and BinHex give the same bytes and errors in a large buffer as in one too small for the host's decoder", () => {
  const seen = { string: 0, object: 0 };
  for (let seed = 0; seed < share(1500); seed++) {
    const { chance, int, pick } = seeded(seed);
    const bytes = Buffer.alloc(int(300, 4000)).map(() => int(0, 255));
    const [encoding, method] = pick([
      ["base64", "readElementContentAsBase64"],
      ["hex", "readElementContentAsBinHex"],
    ]);
    let text = bytes.toString(encoding);
    if (chance(0.5))
      text = text.replace(RegExp(`.{${pick([76, 64, 75, 1001])}}`, "g"), pick(["$&\n", "$&\n  ", "$& "]));
    const isDamaged = chance(0.6);
    const at = int(0, text.length);
    // The low byte of U+0130 is a digit.
    if (isDamaged)
      text =
        text.slice(0, at) + pick(["-", "_", "=", "====", "\f", "é", "\u0130", "0", "g"]) + text.slice(at + int(0, 1));
    const read = (size) =>
      outcomeOf(() => {
        const reader = new XmlTextReader(`<r>${text}</r>`, { checkCharacters: false });
        const [buffer, parts] = [new Uint8Array(size + 4).subarray(1), []];
        reader.read();
        for (let count; (count = reader[method](buffer, 2, size)) > 0;) parts.push(buffer.slice(2, 2 + count));
        expect([buffer[1], buffer[size + 2]]).toEqual([0, 0]);
        return Buffer.concat(parts);
      });
    const expected = read(100);
    if (!isDamaged) expect(expected.equals(bytes)).toBe(true);
    expect(read(pick([385, 1000, 1024, 8000])).toString("hex"), `seed ${seed}`).toBe(expected.toString("hex"));
    seen[typeof expected]++;
  }
  expect(Math.min(seen.string, seen.object)).toBeGreaterThan(share(400));
});

it("leaves read the same from text as from a tree, under the settings that drop or add nodes", () => {
  for (let seed = 0; seed < share(1500); seed++) {
    const { chance, pick, some } = seeded(seed);
    const content = () => some(0, 2, () => pick(["1", " ", "\n ", "<!--c-->", "<?p?>", "<![CDATA[ ]]>"])).join("");
    const leaf = () =>
      pick([`<a>${content()}</a>`, `<a xml:space="preserve">${content()}</a>`, "<a/>", "<b/>", " ", "t"]);
    const xml = `<r>${some(1, 5, leaf).join("")}</r>`;
    const flags = ["ignoreWhitespace", "ignoreComments", "ignoreProcessingInstructions", "expandEmptyElements"];
    const settings = Object.fromEntries(flags.map((flag) => [flag, chance(0.5)]));
    const type = pick(["string", "int?", "int"]);
    const byHand = (reader) => {
      const values = [];
      while (reader.name === "a" || reader.readToFollowing("a"))
        values.push(type === "int" ? reader.readElementContentAsInt() : reader.readElementContentAsString());
      return values;
    };
    const byShape = (fields) => (reader) => readObject(reader, fields);
    for (const read of [
      byHand,
      ...[null, { a: many("a", type) }, { a: many("a", { v: one(".", type) }) }].map(byShape),
    ]) {
      const [text, tree] = ["text", "dom"].map((backend) => createReader(xml, { ...settings, backend }));
      expect(
        outcomeOf(() => read(text)),
        `seed ${seed}`,
      ).toStrictEqual(outcomeOf(() => read(tree)));
    }
  }
});

it("a copy from text gives the same output and errors as one through a wrapper, which shows it every node", () => {
  const copyRun = vi.spyOn(VerbatimCopier.prototype, "copyRun");
  let refused = 0;
  for (let seed = 0; seed < share(10_000); seed++) {
    const { chance, int, pick, some } = seeded(seed);
    const oddness = pick([0.01, 0.04]);
    const mostly = (usual, odd) => pick(chance(oddness) ? odd : usual);
    const ODD = [">", "]]>", "&", "&#65;", "&apos;", "&e;", "\r", "\x01", "😀", "\uD83D", "\uFFFF", "'", '"', " k="];
    const text = () => some(0, 2, () => mostly(["t", " ", "\n", "\t", "é", "p:x", "&amp;", "&gt;", "/"], ODD)).join("");
    const attribute = (index) =>
      mostly([" "], ["", "  ", "\n"]) +
      (chance(0.1)
        ? pick(['xmlns=""', 'xmlns="urn:d"', 'k0="v"', 'xml:lang="en"'])
        : mostly([`k${index}`], ["xmlns:p", "p:k", "xml:space", "1"]) +
          mostly([`="${text()}"`, '="v"'], ["='v'", ' = "v"', '="<"']));
    const element = (depth) => {
      const name = mostly(["a", "b.c", depth === 1 ? "p:a" : "a"], ["p:b", "é", "-"]);
      const start = `<${name}${some(0, mostly([2], [10]), attribute).join("")}`;
      if (chance(0.2)) return start + mostly(["/>", " />"], ["  />", "\n/>"]);
      const child = () => (depth < 3 ? text() + mostly([element(depth + 1)], ["<!--c-->", "<![CDATA[c]]>"]) : "");
      return `${start}>${some(0, 3 - depth, child).join("")}${text()}</${mostly([name], [`${name} `, name, "ab"])}>`;
    };
    const subset = pick(["", "", '<!ATTLIST a d CDATA "1" k0 NMTOKEN #IMPLIED>']);
    const doctype = chance(0.5) ? "" : `<!DOCTYPE r [<!ENTITY e "<a>1</a> <a/>">${subset}]>`;
    const xml = `${doctype}<r xmlns:p="urn:p"${pick(["", ' xmlns="urn:d"'])}>${some(1, 3, () => element(1)).join("")}</r>`;
    const limits = [{ maxDepth: 2 }, { maxAttributes: 1 }, { maxValueLength: 5 }, { checkCharacters: false }];
    const settings = chance(0.3) ? pick(limits) : {};
    const [size, start, outer] = [
      pick([1000, 1000, int(1, 40)]),
      pick([null, "r", "a", "p:a", "p:a"]),
      pick([null, "", "urn:d"]),
    ];
    const encoding = chance(0.9) ? "utf-8" : "us-ascii";
    const copy = (wrap) =>
      outcomeOf(() => {
        const reader = new XmlTextReader(chunked(xml, size), settings);
        const writer = createWriter(null, { encoding, conformanceLevel: "auto" });
        if (start !== null && !reader.readToFollowing(start)) return [];
        if (outer !== null) writer.writeStartElement("out", outer);
        writer.writeNode(wrap(reader));
        writer.writeEndDocument();
        return [writer.toString(), reader.nodeType, reader.name, reader.linePosition];
      });
    const expected = copy((reader) => createReader(reader));
    expect(
      copy((reader) => reader),
      `seed ${seed}`,
    ).toEqual(expected);
    if (typeof expected === "string") refused++;
  }
  const runs = copyRun.mock.results.filter(({ value }) => value).length;
  copyRun.mockRestore();
  expect(refused).toBeGreaterThan(share(600));
  // The spy sees only the source. The built package has a class of its own.
  if (XmlError === SourceError) expect(runs).toBeGreaterThan(share(1000));
});
