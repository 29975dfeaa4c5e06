import { describe, expect, it } from "vitest";
import { toDecimal, XmlFormatError, XmlTextReader } from "xml-node-reader";
import { failureOf } from "../support/readers.js";

function convert(type, text) {
  const reader = new XmlTextReader(`<v xmlns:p="urn:p">${text}</v>`);
  reader.read();
  return reader.readElementContentAs(type);
}

const utc = (text) => new Date(text);

it.each([
  ["string", " a\n", " a\n"],
  ["normalizedString", " a\tb\n", " a b "],
  ["token", " a \n b\u00a0 ", "a b\u00a0"],
  ["anyURI", " urn:a ", "urn:a"],
  ["boolean", " 1\n", true],
  ["byte", "-128", -128],
  ["short", "32767", 32767],
  ["int", "-0", 0],
  ["int", `${"0".repeat(400)}5`, 5],
  ["unsignedByte", "+255", 255],
  ["unsignedShort", "65535", 65535],
  ["unsignedInt", "4294967295", 4294967295],
  ["long", "9007199254740993", 9007199254740993n],
  ["unsignedLong", "18446744073709551615", 2n ** 64n - 1n],
  ["integer", `-1${"0".repeat(40)}`, -(10n ** 40n)],
  ["positiveInteger", "+1", 1n],
  ["nonNegativeInteger", "-0", 0n],
  ["negativeInteger", "-1", -1n],
  ["nonPositiveInteger", "0", 0n],
  ["double", "-0", -0],
  ["double", "5.", 5],
  ["double", "0.1", 0.1],
  ["double", "1234567.8901234", 1234567.8901234],
  ["double", "+INF", Infinity],
  ["double", "NaN", NaN],
  ["float", "0.1", Math.fround(0.1)],
  // The nearest double lies exactly between two floats, and the true value just above it.
  ["float", "1.00000005960464477539062500001", 1 + 2 ** -23],
  ["float", "1.000000059604644775390625", 1],
  ["dateTime", "2024-05-06T07:08:09", utc("2024-05-06T07:08:09Z")],
  ["dateTime", "2024-02-29T23:30:00.1239-01:30", utc("2024-03-01T01:00:00.123Z")],
  ["dateTime", "2024-12-31T24:00:00Z", utc("2025-01-01T00:00:00Z")],
  ["dateTime", "0050-06-01T00:00:00Z", utc("0050-06-01T00:00:00Z")],
  ["dateTime", "2024-05", utc("2024-05-01T00:00:00Z")],
  ["date", "2000-02-29+02:00", utc("2000-02-28T22:00:00Z")],
  ["QName", " p:a ", { localName: "a", namespaceURI: "urn:p", prefix: "p" }],
  ["language", " en-GB ", "en-GB"],
  ["Name", "a:b", "a:b"],
  ["ID", "é1", "é1"],
  ["NMTOKEN[]", "1 -a", ["1", "-a"]],
  ["gYear", "-12000Z", "-12000Z"],
  ["gYearMonth", "2024-02", "2024-02"],
  ["gMonth", "--12", "--12"],
  ["gMonthDay", "--02-29", "--02-29"],
  ["gDay", "---31+14:00", "---31+14:00"],
  ["base64Binary", "AQ ID\nBA", Uint8Array.of(1, 2, 3, 4)],
  ["hexBinary", "0aFf", Uint8Array.of(10, 255)],
  ["int[]", " 1\n2 ", [1, 2]],
  ["int[]", "", []],
  ["int?", " ", null],
  ["int[]?", "", null],
  ["string?", " ", " "],
  [String, "1", "1"],
  [Number, "1.5", 1.5],
  [Boolean, "false", false],
  [BigInt, "1", 1n],
  [Date, "2024-05-06", utc("2024-05-06T00:00:00Z")],
  [Uint8Array, "AQ==", Uint8Array.of(1)],
])("reads %s from %j", (type, text, value) => {
  expect(convert(type, text)).toStrictEqual(value);
});

describe.each([
  [
    "INVALID_VALUE",
    {
      int: ["-", "1 2", "٣", "\u00a01"],
      double: [".", "1e", "Infinity", "inf", "0x1", "1,5"],
      decimal: ["1e3", "INF"],
      dateTime: [
        "2023-02-29",
        "1900-02-29",
        "0000-01-01",
        "2024-05-06T07:08",
        "2024-05-06T24:00:01",
        "2024-05-06T07:08:60",
        "07:08:09",
        "2024-05-06+14:01",
      ],
      date: ["2024-05-06T00:00:00", "2024-05"],
      time: ["25:00:00", "7:08:09"],
      duration: ["P", "PT", "P1DT", "P1S", "P-1D"],
      QName: ["z:a", "a:b:c", ""],
      language: ["", "en_GB", "1a"],
      NCName: ["a:b", "1"],
      gYear: ["0000", "24"],
      gYearMonth: ["2024-13"],
      gMonth: ["--12--"],
      gMonthDay: ["--02-30"],
      gDay: ["---32"],
      base64Binary: ["A", "AQ==AQ==", "AQ-_", "AQID=", "Ā"],
      hexBinary: ["0", "0g"],
      "int[]": ["1 x"],
    },
  ],
  [
    "VALUE_OUT_OF_RANGE",
    {
      byte: ["128"],
      unsignedInt: ["-1"],
      long: ["9223372036854775808", "9".repeat(400)],
      positiveInteger: ["0"],
      negativeInteger: ["0"],
      decimal: ["79228162514264337593543950335.1"],
    },
  ],
])("gives %s", (code, samples) => {
  it.each(Object.entries(samples).flatMap(([type, texts]) => texts.map((text) => [type, text])))(
    "for %s from %j",
    async (type, text) => {
      const error = await failureOf(() => convert(type, text));
      expect(error).toBeInstanceOf(XmlFormatError);
      expect(error).toMatchObject({ code, lineNumber: 1 });
    },
  );
});

it("keeps every digit of a decimal", () => {
  const digits = "1234567890.12345678901234567890123456789012345678901";
  expect(convert("decimal", digits).toFixed()).toBe(digits);
});

it("keeps the offset and every digit of a date-time", () => {
  const text = "2024-05-06T07:08:09.123456789-05:30";
  const value = convert("dateTimeOffset", text);
  expect([value.date.toISOString(), value.offsetMinutes, String(value), JSON.stringify(value)]).toEqual([
    "2024-05-06T12:38:09.123Z",
    -330,
    text,
    `"${text}"`,
  ]);
  expect(convert("dateTimeOffset", "2024-05-06T07:08:09").offsetMinutes).toBeNull();
});

it("reads times and durations by their parts", () => {
  expect({ ...convert("time", "07:08:09.25+01:00") }).toEqual({
    hours: 7,
    minutes: 8,
    seconds: 9.25,
    offsetMinutes: 60,
  });
  expect({ ...convert("duration", "-P1Y2M3DT4H5M6.5S") }).toEqual({
    negative: true,
    years: 1,
    months: 2,
    days: 3,
    hours: 4,
    minutes: 5,
    seconds: 6.5,
  });
});

it.each(["Int", "constructor", "int[][]", Object, undefined])("knows no type %s", (type) => {
  expect(() => convert(type, "1")).toThrow(TypeError);
});

describe("toDecimal", () => {
  it("gives a decimal with this library's settings", () => {
    const values = [0, " 1e-30 ", 12345678901234567890123n, toDecimal(0.5)].map((value) => toDecimal(value));
    expect(String(values.reduce((sum, value) => sum.plus(value)))).toBe(`12345678901234567890123.5${"0".repeat(28)}1`);
  });

  it.each([
    ["0x10", "XmlFormatError"],
    ["", "XmlFormatError"],
    [NaN, "RangeError"],
    [null, "TypeError"],
  ])("refuses %j", (value, name) => {
    expect(() => toDecimal(value)).toThrow(expect.objectContaining({ name }));
  });
});

// White space around a value leaves it to the slow path.
it.each([
  [
    "decimal",
    ["0", "-0", "-0.0", "7.", ".5", "100.00", "9999999", "10000000", "999999999999999", "0.1234567890123", "."],
  ],
  [
    "double",
    ["", "-", "-.", "--1", "1-2", "1.2.3", ...Array.from({ length: 15 }, (_, zeros) => `.${"0".repeat(zeros)}7`)],
  ],
  ["hexBinary", ["", "0a", "FFfe", "0", "0g", "g0", "é0", "00".repeat(64), "7f".repeat(65)]],
  ["calendarDate", ["2024-02-29", "2023-02-29", "0000-01-01", "0001-01-01", "2024-13-01", "2024-01-00", "-024-01-01"]],
  ["language", ["en", "de-CH-1996", "a-b-c-d-e", "1a", "en-", "abcdefghi", "en-abcdefghi"]],
  ["QName", ["a", "p:a", "é", "a:", ":a", "p:a:b", "1", "-a", "q:a"]],
])("the fast path for %s gives what the slow one does", (type, texts) => {
  function outcomeOf(text) {
    try {
      return convert(type, text);
    } catch (error) {
      return error.code;
    }
  }
  const outcomes = texts.map(outcomeOf);
  expect(outcomes).toStrictEqual(texts.map((text) => outcomeOf(` ${text} `)));
  expect(outcomes.lastIndexOf("INVALID_VALUE")).toBeGreaterThan(0);
});
