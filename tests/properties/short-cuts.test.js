// Each short cut gives what the long way does.
import { expect, it } from "vitest";
import { createReader, many, one, readObject, XmlTextReader } from "xml-node-reader";
import { seeded } from "../support/random.js";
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
