import { describe, expect, it } from "vitest";
import { backends, trace } from "xml-node-reader/testing";
import { failureOf, rest } from "../support/readers.js";

const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;

function utf32le(text) {
  return Buffer.from(Uint32Array.from([...text], (char) => char.codePointAt(0)).buffer);
}

const WIDE = {
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(text, "utf16le").swap16(),
  "UTF-32LE": utf32le,
  "UTF-32BE": (text) => utf32le(text).swap32(),
};

describe.each(backends)("encodings on $name", ({ open }) => {
  const textOf = (source, settings) => open(source, settings).readElementString();

  it("drops a byte-order mark, in bytes or in a string", () => {
    const xml = '\uFEFF<?xml version="1.0"?><r>a</r>';
    for (const source of [xml, bytes(xml)])
      expect(rest(open(source))).toEqual(["XmlDeclaration xml", "Element r", "Text a", "EndElement r"]);
    expect(textOf(bytes("<r>\uFEFF</r>"))).toBe("\uFEFF");
  });

  it.each(Object.keys(WIDE))("reads %s with or without a mark or a declaration", (name) => {
    for (const start of ["\uFEFF", "", "\n", `\uFEFF${declaring(name.slice(0, 6))}`, declaring(name.toLowerCase())]) {
      expect(textOf(WIDE[name](`${start}<r>é€😀</r>`))).toBe("é€😀");
    }
  });

  it("ignores the declared encoding of a string", () => {
    expect(textOf(`${declaring("UTF-16")}<r>é</r>`)).toBe("é");
  });

  it.each([
    ["windows-1252", [0x80, 0x92], "€’"],
    ["CP1252", [0x9f], "Ÿ"],
    ["ISO-8859-1", [0x80, 0xe9], "\x80é"],
    ["Latin1", [0x92], "\x92"],
    ["iso-8859-15", [0xa4], "€"],
    ["KOI8-R", [0xc1], "а"],
    ["Shift_JIS", [0x93, 0xfa], "日"],
    ["ISO-2022-JP", [0x1b, 0x24, 0x42, 0x46, 0x7c, 0x1b, 0x28, 0x42], "日"],
    ["GB18030", [0x84, 0x31, 0xa4, 0x37], "\uFFFD"],
  ])("reads %s", (label, content, text) => {
    expect(textOf(bytes(declaring(label), "<r>", content, "</r>"))).toBe(text);
  });

  it("lets the setting overrule the mark and the declaration", () => {
    expect(textOf(bytes(declaring("UTF-16"), "<r>é</r>"), { encoding: "utf-8" })).toBe("é");
    expect(textOf(bytes("\uFEFF<r>", [0xe9], "</r>"), { encoding: "latin1" })).toBe("é");
    expect(textOf(WIDE["UTF-16BE"](`\uFEFF${declaring("UTF-8")}<r>é</r>`), { encoding: "UTF-16" })).toBe("é");
    expect(() => open(bytes("<r/>"), { encoding: "klingon" })).toThrow(TypeError);
  });

  it.each([
    ["UTF-8 declared as UTF-16", bytes(declaring("UTF-16"), "<r/>"), "ENCODING_MISMATCH", 1, 1],
    ["UTF-16 declared as UTF-8", WIDE["UTF-16LE"](`\uFEFF${declaring("UTF-8")}<r/>`), "ENCODING_MISMATCH", 1, 1],
    ["an unknown encoding", bytes(declaring("klingon"), "<r/>"), "UNSUPPORTED_ENCODING", 1, 1],
    ["undeclared Latin-1", bytes("<r>\ncaf", [0xe9], "</r>"), "INVALID_BYTES", 2, 4],
    ["a bad byte in a tag", bytes('<r k="é', [0xff], '"/>'), "INVALID_BYTES", 1, 8],
    ["a cut character before a whole one", bytes("<r>é", [0xf0, 0x9f], "😀</r>"), "INVALID_BYTES", 1, 5],
    ["a high byte in ASCII", bytes(declaring("us-ascii"), "\n<r>", [0xe9], "</r>"), "INVALID_BYTES", 2, 4],
    ["bad Shift_JIS", bytes(declaring("shift_jis"), "\n<r>", [0x93, 0xfa, 0x81, 0x20], "</r>"), "INVALID_BYTES", 2, 5],
    ["half a UTF-16 pair", WIDE["UTF-16LE"]("\uFEFF<r>a\uD83Db</r>"), "INVALID_BYTES", 1, 5],
    ["a UTF-32 value beyond Unicode", bytes(utf32le("<r>"), [0, 0, 0x11, 0]), "INVALID_BYTES", 1, 4],
  ])("refuses %s, and names the setting", async (_, source, code, lineNumber, linePosition) => {
    const error = await failureOf(() => trace(open(source)));
    expect(error).toMatchObject({ code, lineNumber, linePosition });
    expect(error.message).toContain("`encoding` setting");
  });
});

it.each([
  ["utf-8", [0xe2, 0x82]],
  ["utf-16le", [0x3d, 0xd8]],
  ["utf-16le", [0x41]],
  ["shift_jis", [0x83]],
])("reports %s that is cut inside a character as cut off", (encoding, rest) => {
  const bytes = Buffer.concat([Buffer.from("<r>a", encoding === "utf-16le" ? encoding : "latin1"), Buffer.from(rest)]);
  for (const { open } of backends)
    expect(() => open(bytes, { encoding }).readElementString()).toThrow(
      expect.objectContaining({ code: "UNEXPECTED_END", advice: "It may have been cut off." }),
    );
});
