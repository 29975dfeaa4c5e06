// Long values take ways of their own through the scanner and the decoders. Those give the same, and miss no fault.
import { expect, it } from "vitest";
import { createReader, XmlTextReader } from "xml-node-reader";
import { seeded } from "../support/random.js";
import { attempt } from "../support/readers.js";
import { chunked } from "../support/sources.js";
import { share } from "./share.js";

const ODD = [
  "\f",
  "\0",
  "-",
  "=",
  "\u0141",
  "😀",
  "\uD800",
  "\uFFFF",
  "]]>",
  "&#13;",
  "&#10;",
  "\r",
  "<!---->",
  " ",
  "0",
  "&",
];

function damaged(text, { chance, int, pick }) {
  const at = int(0, text.length);
  return chance(0.5) ? text : text.slice(0, at) + pick(ODD) + text.slice(at);
}

/** What reading gives, or the code of its error. */
const outcome = async (read) => ((result) => result.code ?? result)(await attempt(read));

it("binary content", async () => {
  let whole = 0;
  for (let seed = 0; seed < share(600); seed++) {
    const random = seeded(seed);
    const [encoding, method] = random.pick([
      ["base64", "readElementContentAsBase64"],
      ["hex", "readElementContentAsBinHex"],
    ]);
    const bytes = Buffer.alloc(random.pick([1, 2, 300, 301, 5000, 70_001])).map(
      (_, index) => (index * 2654435761) >>> 13,
    );
    const lines = new RegExp(`.{${random.pick([76, 64, 70, 75])}}`, "g");
    const text = damaged(
      bytes.toString(encoding).replace(lines, `$&${random.pick(["", "\n", "\r\n", "\r\n  "])}`),
      random,
    );
    const [xml, size] = [`<r><d>${text}</d><n/></r>`, random.pick([7, 300, 301, 4096, 100_000])];
    const read = (open, size) => () => {
      const [reader, buffer, parts] = [open(), Buffer.alloc(size), []];
      reader.readToFollowing("d");
      for (let count; (count = reader[method](buffer)) > 0;) parts.push(buffer.toString("hex", 0, count));
      return parts.join("") + reader.name;
    };
    // A buffer this small keeps the host's decoder out.
    const expected = await outcome(read(() => createReader(xml), 100));
    if (expected === `${bytes.toString("hex")}n`) whole++;
    expect((await outcome(read(() => new XmlTextReader(xml), size))) === expected, `seed ${seed}`).toBe(true);
  }
  expect(whole).toBeGreaterThan(share(300));
});

it("text", async () => {
  for (let seed = 0; seed < share(300); seed++) {
    const random = seeded(seed);
    const text = damaged(
      `${random.pick(["words and more", "漢字と語"])}${random.pick(["", "\r\n", "\n", "\r"])}`.repeat(9000),
      random,
    );
    const xml = random.chance(0.7) ? `<r>${text}</r>` : `<r><![CDATA[${text}]]></r>`;
    const read = (source) => outcome(() => new XmlTextReader(source).readElementString());
    // Chunks this small are scanned unit by unit.
    const expected = await read(chunked(xml.replace(/\r\n?/g, "\n"), 7));
    expect((await read(xml)) === expected, `seed ${seed}`).toBe(true);
  }
});
