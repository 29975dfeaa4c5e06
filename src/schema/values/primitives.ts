import { BinaryChecker, type BinaryType } from "../../convert/binary.js";
import { type CalendarType, DURATION, type Moment, parseMoment } from "../../convert/calendar.js";
import { DECIMAL, DOUBLE, isUri } from "../../convert/forms.js";
import { parseDouble, parseFloat32 } from "../../convert/numbers.js";
import type { XmlNamespaceResolver } from "../../convert/types.js";
import { isQName } from "../../core/chars.js";
import {
  compareDecimals,
  compareDurations,
  compareMoments,
  digitsOf,
  type Duration,
  durationKey,
  momentKey,
} from "./order.js";

/** The value space of a primitive type. */
export interface Primitive<Value = unknown> {
  readonly name: string;
  /** The value of text whose white space has been dealt with, or undefined when it has none. */
  parse(text: string, resolver: XmlNamespaceResolver): Value | undefined;
  /** A string that is the same for equal values. */
  key(value: Value): string;
  /** Compares two values, for a type with an order. NaN when there is none between these two. */
  compare?(first: Value, second: Value): number;
  /** A value's length, for a type that takes length facets. NaN when those always hold. */
  length?(value: Value): number;
}

export function characterCount(text: string): number {
  let count = text.length;
  if (!/[\uD800-\uDBFF]/.test(text)) return count;
  for (let index = 0; index < text.length; index++) if (text.codePointAt(index)! > 0xffff) count--;
  return count;
}

const itself = (text: string): string => text;

function floating(name: string, parse: (text: string) => number): Primitive<number> {
  return {
    name,
    parse: (text) =>
      DOUBLE.test(text) || text === "INF" || text === "-INF" || text === "NaN" ? parse(text) : undefined,
    key: String,
    compare: (first, second) => (first === second || Object.is(first, second) ? 0 : Math.sign(first - second)),
  };
}

function calendar(name: CalendarType): Primitive<Moment> {
  return { name, parse: (text) => parseMoment(text, name), key: momentKey, compare: compareMoments };
}

function binary(name: BinaryType): Primitive<{ readonly text: string; readonly length: number }> {
  return {
    name,
    parse(text) {
      const length = new BinaryChecker(name).add(text).finish();
      return length === undefined ? undefined : { text, length };
    },
    key: ({ text }) => (name === "hexBinary" ? text.toUpperCase() : text.replaceAll(" ", "")),
    length: ({ length }) => length,
  };
}

/** The namespace in what `expandedName` gives. */
export const namespaceIn = (key: string): string => key.slice(1, key.lastIndexOf("}"));

/** The key of a name in a namespace. */
export function expandedName(namespaceURI: string, localName: string): string {
  return `{${namespaceURI}}${localName}`;
}

/** A qualified name's two parts, or undefined when it is malformed or its prefix is not declared. */
export function resolveName(
  text: string,
  resolver: XmlNamespaceResolver,
): [namespaceURI: string, localName: string] | undefined {
  if (!isQName(text) || text.startsWith("xmlns:")) return undefined;
  const colon = text.indexOf(":");
  const uri = colon < 0 ? (resolver.lookupNamespace("") ?? "") : resolver.lookupNamespace(text.slice(0, colon));
  return uri === null ? undefined : [uri, text.slice(colon + 1)];
}

function qualified(name: string): Primitive<string> {
  return {
    name,
    parse(text, resolver) {
      const parts = resolveName(text, resolver);
      return parts && expandedName(...parts);
    },
    key: itself,
    length: () => NaN,
  };
}

const BOOLEANS = new Map([
  ["true", true],
  ["1", true],
  ["false", false],
  ["0", false],
]);

export const STRING: Primitive<string> = { name: "string", parse: itself, key: itself, length: characterCount };

const DECIMAL_SPACE: Primitive<string> = {
  name: "decimal",
  parse: (text) => (DECIMAL.test(text) ? text : undefined),
  key(text) {
    const { isNegative, whole, fraction } = digitsOf(text);
    return `${isNegative ? "-" : ""}${whole}.${fraction}`;
  },
  compare: compareDecimals,
};

const DURATION_SPACE: Primitive<Duration> = {
  name: "duration",
  // A typed read also takes a point with no digit on one side.
  parse: (text) => (/\D\.|\.\D/.test(text) ? undefined : (DURATION.exec(text) ?? undefined)),
  key: durationKey,
  compare: compareDurations,
};

export const PRIMITIVES: readonly Primitive[] = [
  STRING,
  { ...STRING, name: "anyURI", parse: (text) => (isUri(text) ? text : undefined) },
  { name: "boolean", parse: (text) => BOOLEANS.get(text), key: String },
  DECIMAL_SPACE,
  floating("float", parseFloat32),
  floating("double", (text) => parseDouble(text)),
  DURATION_SPACE,
  ...(["dateTime", "time", "date", "gYearMonth", "gYear", "gMonthDay", "gDay", "gMonth"] as const).map(calendar),
  binary("hexBinary"),
  binary("base64Binary"),
  qualified("QName"),
  qualified("NOTATION"),
];
