import type { Decimal } from "decimal.js";
import { trimSpace } from "../core/chars.js";
import { describe } from "../core/strings.js";
import { BinaryChecker, parseBinary } from "./binary.js";
import { type Conversion, conversionTo } from "./conversion.js";
import { parseDateTime } from "./dates.js";
import { invalid, outOfRange } from "./failure.js";
import {
  formatCalendarDate,
  formatDate,
  formatDateTime,
  formatDateTimeOffset,
  formatDuration,
  formatTime,
} from "./format-dates.js";
import { toDecimal } from "./numbers.js";
import { Spelling } from "./spelling.js";
import type { XmlQualifiedName, XmlType } from "./types.js";

// From values to text: the way back for each parser of conversion.ts.

/** The value is of a type that cannot be written as the one asked for. */
export class WrongValue extends TypeError {}

declare const btoa: (bytes: string) => string;

const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isBytes = (value: unknown): value is Uint8Array => tagOf(value) === "Uint8Array";

export function toBase64(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 6000)
    text += btoa(String.fromCharCode.apply(null, bytes.subarray(at, at + 6000) as unknown as number[]));
  return text;
}

const HEX = Array.from({ length: 256 }, (_, byte) => byte.toString(16).toUpperCase().padStart(2, "0"));

export const toHex = (bytes: Uint8Array): string => Array.from(bytes, (byte) => HEX[byte]).join("");

const SMALL = Array.from({ length: 1000 }, (_, number) => String(number));
const GROUPS = SMALL.map((digits) => digits.padStart(3, "0"));
const CENTS = SMALL.slice(0, 100).map((digits) => `.${digits.padStart(2, "0")}`.replace(/\.?0+$/, ""));

/**
 * The digits of a whole number from 0 up. `String(number)` would fill a cache in V8 that each garbage collection then
 * has to go through.
 */
const digitsOf = (whole: number): string =>
  whole < 1000 ? SMALL[whole] : digitsOf((whole / 1000) | 0) + GROUPS[whole % 1000];

export function formatDouble(value: number): string {
  // The fast path is for the likes of 12 and 19.95.
  const cents = Math.round(value * 100);
  if (value > 0 && cents < 2 ** 31 && cents / 100 === value)
    return digitsOf((cents / 100) | 0) + CENTS[(cents | 0) % 100];
  if (!Number.isFinite(value)) return String(value).replace("Infinity", "INF");
  const size = Math.abs(value);
  if (size === 0) return Object.is(value, -0) ? "-0" : "0";
  return size < 1e-6 || size >= 1e21 ? String(value).toUpperCase() : String(value);
}

/** The fewest digits that read as the same float. */
function formatFloat(value: number): string {
  const float = Math.fround(value);
  if (Number.isFinite(value) && !Number.isFinite(float)) throw outOfRange(String(value), "float");
  for (let digits = 1; digits < 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return formatDouble(short);
  }
  return formatDouble(float === 0 ? float : Number(float.toPrecision(9)));
}

/** As a decimal, a `Decimal` keeps the places that it was made with, and the sign of its zero, which `toFixed` drops. */
function formatDecimal(value: Decimal | number, type: string): string {
  const decimal = toDecimal(value);
  if (type !== "decimal") return decimal.toFixed();
  return (value.valueOf() === "-0" ? "-" : "") + decimal.toFixed(Spelling.of(decimal));
}

/** A string as the text of a type. Typed reads take some forms that XML Schema does not, and these are completed. */
function validForm(text: string, type: string): string {
  if (type === "double" || type === "float") return trimSpace(text) === "+INF" ? "INF" : text;
  if (type === "base64Binary" || type === "hexBinary") {
    if (new BinaryChecker(type).add(text).finish() !== undefined) return text;
    return (type === "hexBinary" ? toHex : toBase64)(parseBinary(text, type));
  }
  const short = type.startsWith("dateTime") && /^(\d{4}(?:-\d\d){0,2})(Z|[+-]\d\d:\d\d)?$/.exec(trimSpace(text));
  if (!short) return text;
  parseDateTime(text); // An error quotes what was given.
  return short[1] + "0000-01-01T00:00:00".slice(short[1].length) + (short[2] ?? "");
}

const BY_TYPEOF = new Map(
  Object.entries({ string: "string", number: "double", bigint: "integer", boolean: "boolean" }),
);
const BY_TAG = new Map(Object.entries({ Date: "dateTime", Uint8Array: "base64Binary", Decimal: "decimal" }));
const BY_FIELD = Object.entries({
  localName: "QName",
  date: "dateTimeOffset",
  years: "duration",
  hours: "time",
  year: "calendarDate",
});

/** The type that a value is written as when none is given. Undefined for what no read gives. */
export function typeOfValue(value: unknown): string | undefined {
  if (typeof value !== "object" || value === null) return BY_TYPEOF.get(typeof value);
  return BY_TAG.get(tagOf(value)) ?? BY_FIELD.find(([field]) => field in value)?.[1];
}

const isInteger = (type: string): boolean => /(?:byte|short|int|long|integer)$/i.test(type);

/** The text of a value as `type`. Undefined if a value of its `own` type cannot be written as that. */
function formatAtom(value: unknown, own: string | undefined, type: string): string | undefined {
  const isNumber = own === "double" || own === "integer" || own === "decimal";
  if (own === "string") return validForm(value as string, type);
  if (isNumber && (type === "double" || type === "float"))
    return (type === "float" ? formatFloat : formatDouble)(Number(value));
  if (isNumber && (type === "decimal" || isInteger(type))) {
    if (own === "integer" || Number.isSafeInteger(value)) return String(value);
    if (!Number.isFinite(Number(value)) && own === "double") throw invalid(String(value), type);
    return own === "double" && Number.isInteger(value)
      ? String(BigInt(value as number))
      : formatDecimal(value as Decimal | number, type);
  }
  if (own === "base64Binary" && type.endsWith("Binary"))
    return (type === "hexBinary" ? toHex : toBase64)(value as Uint8Array);
  const [isDay, isInstant] = [
    type === "date" || type === "calendarDate",
    type === "dateTime" || type === "dateTimeOffset",
  ];
  if (own === "dateTime")
    return isDay ? formatDate(value as Date) : isInstant ? formatDateTime(value as Date) : undefined;
  if (own === "dateTimeOffset" && isInstant) return formatDateTimeOffset(value as never);
  if (own === "calendarDate" && isDay) return formatCalendarDate(value as never);
  if (own !== type) return undefined;
  if (type === "time") return formatTime(value as never);
  if (type === "duration") return formatDuration(value as never);
  if (type === "boolean") return String(value);
  const { prefix, localName } = value as XmlQualifiedName;
  return prefix ? `${prefix}:${localName}` : localName;
}

const ANY_PREFIX = { lookupNamespace: () => "" };

/** Lets a writer choose the prefix of each QName. */
type Qualify = (name: XmlQualifiedName) => string;

/** As `formatAs`, for a single value. The text is parsed again to check it. */
export function formatChecked(value: unknown, type: string | undefined, qualify?: Qualify): string {
  const own = typeOfValue(value);
  const atom = type ?? own;
  const text =
    own === "QName" && atom === own && qualify
      ? qualify(value as XmlQualifiedName)
      : atom && formatAtom(value, own, atom);
  if (
    text === undefined &&
    atom?.endsWith("Binary") &&
    typeof value === "object" &&
    value !== null &&
    ("0" in value || "data" in value)
  )
    throw new WrongValue(
      `The type "${atom}" takes bytes or their text, and these look like bytes that have been through JSON. Turn them back with ` +
        `Uint8Array.from(${"0" in value ? "Object.values(value)" : "value.data"}), or generate the types with the option \`plain\`.`,
    );
  if (text === undefined)
    throw new WrongValue(`${atom ? `The type "${atom}"` : "A writer"} does not take ${describe(value)}.`);
  // What does not read back is refused, with the reader's own reason.
  if (atom !== "string" && !(own === "base64Binary" || (own === "double" && atom === own)))
    conversionTo(atom as XmlType).parse(text, ANY_PREFIX);
  return text;
}

/** The text of a value as `type`, or without one as its own type. */
export function formatAs(value: unknown, type: XmlType | undefined, qualify?: Qualify): string {
  const {
    type: name,
    isList = Array.isArray(value),
    isNullable = true,
  }: Partial<Conversion<unknown>> = type === undefined ? {} : conversionTo(type);
  const atom = name?.replace(/\W+$/, "");
  if (value === null && isNullable) return "";
  if (!isList) return formatChecked(value, atom, qualify);
  if (!Array.isArray(value)) throw new WrongValue(`The type "${name}" takes an array, not ${describe(value)}.`);
  return joinItems(Array.from(value, (item) => formatChecked(item, atom, qualify)));
}

/** The text of a list. */
export function joinItems(items: readonly string[]): string {
  const bad = items.find((item) => /^$|[ \t\r\n]/.test(item));
  if (bad !== undefined)
    throw invalid(bad, "item of a list", "White space divides the items, so each must be one word.");
  return items.join(" ");
}
