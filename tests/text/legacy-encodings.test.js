import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { XmlTextReader } from "xml-node-reader";
import { decodeAll, MULTI_BYTE, sequencesOf, SINGLE_BYTE } from "../support/encodings.js";

/** Where iconv-lite follows a vendor's table or an older edition, and so differs from the Encoding Standard. */
function isKnownDifference(encoding, [first, second], theirs) {
  // It has no character for these, or one for private use.
  if (/\uFFFD|\p{Co}/u.test(theirs)) return true;
  if (encoding === "koi8-u") return first === 0xae || first === 0xbe;
  if (encoding === "macintosh") return [0xbd, 0xdb].includes(first);
  if (encoding === "x-mac-cyrillic") return [0xa2, 0xb6, 0xff].includes(first);
  return encoding.startsWith("gb") && first === 0xa3 && second === 0xa0;
}

it.each([...SINGLE_BYTE, ...MULTI_BYTE])("decodes every byte and pair of %s as iconv-lite does", (encoding) => {
  const sequences = sequencesOf(encoding);
  const theirName =
    { "x-mac-cyrillic": "maccyrillic", big5: "big5hkscs", "iso-8859-8-i": "iso-8859-8" }[encoding] ?? encoding;
  const decoded = decodeAll(encoding, sequences);
  const compared = sequences
    .map((sequence, index) => ({
      sequence,
      ours: decoded[index],
      theirs: iconv.decode(Buffer.from(sequence), theirName),
    }))
    .filter(({ sequence, theirs }) => !isKnownDifference(encoding, sequence, theirs));
  expect(compared.filter(({ ours, theirs }) => ours !== theirs).slice(0, 9)).toEqual([]);
  expect(compared.length).toBeGreaterThan(MULTI_BYTE.includes(encoding) ? 7000 : 80);
});

it("has all 11,172 Korean syllables", () => {
  expect(
    new Set(decodeAll("euc-kr", sequencesOf("euc-kr")).filter((text) => /^[\uAC00-\uD7A3]$/.test(text))).size,
  ).toBe(11_172);
});

it.each([
  [["ks_c_5601-1987", "euc-kr", "cp949", "MS949", "x-windows-949", "EUC_KR"], [0x8c, 0x63], "똠"],
  [["big5-hkscs", "Big5_HKSCS", "cp950", "MS950"], [0x9d, 0xef], "嘅"],
  [["gb2312", "cp936", "ms936", "EUC_CN"], [0xa2, 0xe3], "€"],
  [["cp932", "ms932", "SJIS", "windows-31j"], [0x87, 0x40], "①"],
  [["Cp1251", "windows-1251"], [0xc0], "А"],
  [["ISO8859_2", "latin-2"], [0xa3], "Ł"],
  [["cp874", "TIS620"], [0xa1], "ก"],
  [["iso-8859-16"], [0xaa], "Ș"],
  [["KOI8_R"], [0xc1], "а"],
  [["MacRoman"], [0x80], "Ä"],
])("knows the names %j", (labels, content, text) => {
  const read = (label) =>
    new XmlTextReader(
      [`<?xml version="1.0" encoding="${label}"?><r>`, content, "</r>"].map((part) => Buffer.from(part)),
    ).readElementString();
  expect(labels.map(read)).toEqual(labels.map(() => text));
});
