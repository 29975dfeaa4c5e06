import { expect, it } from "vitest";
import { readObjectAsync, XmlTextReader } from "xml-node-reader";
import { failureOf } from "../support/readers.js";
import { streamed } from "../support/sources.js";

const reply = (charset, declared, encoding, mark = "") =>
  new Response(
    Buffer.from(`${mark}${declared && `<?xml version="1.0" encoding="${declared}"?>`}<r>Müller</r>`, encoding),
    {
      headers: { "content-type": `text/xml; charset=${charset}` },
    },
  );

it.each([
  ["utf-8", "ISO-8859-1", "utf8"],
  ["ISO-8859-1", "UTF-8", "utf8"],
  ['"windows-1252"', "", "latin1"],
  ["ISO-8859-1", "koi8-r", "latin1"],
  ["utf-8", "utf-16", "utf8"],
  ["nonsense", "ISO-8859-1", "latin1"],
  ["ISO-8859-1", "", "utf8", "\uFEFF"],
  ["utf-8", "", "utf16le", "\uFEFF"],
])("reads the charset %s with the declaration %j", async (...parts) => {
  expect(await readObjectAsync(reply(...parts))).toBe("Müller");
});

it.each([
  ["utf-8", "ISO-8859-1", /the declaration says "ISO-8859-1"/],
  ["ISO-8859-1", "utf-8", /header says "ISO-8859-1"/],
])("names the other encoding where UTF-8 fails: %s, %s", async (charset, declared, reason) => {
  expect((await failureOf(() => readObjectAsync(reply(charset, declared, "latin1")))).reason).toMatch(reason);
  const settings = { encoding: "ISO-8859-1" };
  expect(await readObjectAsync(reply(charset, declared, "latin1"), null, { settings })).toBe("Müller");
});

it.each(["\r\n--uuid:1\r\nContent-Type: application/xop+xml", "MIME-Version: 1.0"])(
  "says that %j is MIME",
  async (head) => {
    for (const size of [1, 1000]) {
      const { advice } = await failureOf(() =>
        readObjectAsync(new XmlTextReader(streamed(`${head}\r\n\r\n<r/>`, size))),
      );
      expect([/MIME/.test(advice), /fragment/.test(advice)]).toEqual([true, false]);
    }
  },
);
