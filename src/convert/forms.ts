import { isName, isNameToken, isNCName } from "../core/chars.js";
import { parseMoment } from "./calendar.js";

// Lexical forms that typed reads and validation share. They take text whose white space has been collapsed.

export const INTEGER = /^[+-]?\d+$/;
export const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)$/;
export const DOUBLE = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/;

/** The least and the greatest value of each integer type. Null is no bound. */
export const INTEGER_RANGES = {
  integer: [null, null],
  nonPositiveInteger: [null, 0n],
  negativeInteger: [null, -1n],
  long: [-(2n ** 63n), 2n ** 63n - 1n],
  int: [-0x80000000n, 0x7fffffffn],
  short: [-0x8000n, 0x7fffn],
  byte: [-0x80n, 0x7fn],
  nonNegativeInteger: [0n, null],
  unsignedLong: [0n, 2n ** 64n - 1n],
  unsignedInt: [0n, 0xffffffffn],
  unsignedShort: [0n, 0xffffn],
  unsignedByte: [0n, 0xffn],
  positiveInteger: [1n, null],
} satisfies Record<string, [least: bigint | null, most: bigint | null]>;

/** The types that a typed read checks, and gives as a string. */
export const CHECKED_STRINGS = {
  // One pattern for any length would overflow the stack on millions of parts.
  language: (text: string): boolean =>
    /^[A-Za-z]{1,8}(?:-[A-Za-z\d]{1,8}){0,3}$/.test(text) ||
    text.split("-").every((part, index) => (index === 0 ? /^[A-Za-z]{1,8}$/ : /^[A-Za-z\d]{1,8}$/).test(part)),
  Name: isName,
  NCName: isNCName,
  NMTOKEN: isNameToken,
  ID: isNCName,
  IDREF: isNCName,
  ENTITY: isNCName,
  gYear: (text: string): boolean => parseMoment(text, "gYear") !== undefined,
  gYearMonth: (text: string): boolean => parseMoment(text, "gYearMonth") !== undefined,
  gMonth: (text: string): boolean => parseMoment(text, "gMonth") !== undefined,
  gMonthDay: (text: string): boolean => parseMoment(text, "gMonthDay") !== undefined,
  gDay: (text: string): boolean => parseMoment(text, "gDay") !== undefined,
};

/** Turns each tab and line break into a space. */
export function replaceSpace(text: string): string {
  return /[\t\n\r]/.test(text) ? text.replace(/[\t\n\r]/g, " ") : text;
}

/** The items of a list. */
export function itemsOf(text: string): string[] {
  return text.match(/[^ \t\n\r]+/g) ?? [];
}

/** Whether the text would be a URI reference once its spaces and other forbidden characters were escaped. */
export function isUri(text: string): boolean {
  if (/%(?![\dA-Fa-f]{2})/.test(text) || text.indexOf("#") !== text.lastIndexOf("#")) return false;
  // A colon before the first slash ends a scheme, and something must follow it.
  return !/^[^/?#:]*:/.test(text) || /^[A-Za-z][A-Za-z\d+.-]*:[^#]/.test(text);
}
