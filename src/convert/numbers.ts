import type { Decimal } from "decimal.js";
import { Code, trimSpace } from "../core/chars.js";
import { describe } from "../core/strings.js";
import { loadDecimal } from "../dependencies/index.js";
import { invalid, outOfRange } from "./failure.js";
import { DECIMAL, DOUBLE, INTEGER, INTEGER_RANGES } from "./forms.js";
import { Spelling } from "./spelling.js";

const SPECIAL_DOUBLES = new Map([
  ["INF", Infinity],
  ["+INF", Infinity],
  ["-INF", -Infinity],
  ["NaN", NaN],
]);

const LARGEST_DECIMAL = "79228162514264337593543950335";

/** Up to this many digits, a whole number and its power of ten are exact, so their quotient is rounded only once. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14];

/** The fast path for the likes of `12` and, where `allowPoint` is set, `-3.25`. NaN for anything else. */
function plainNumber(text: string, allowPoint: boolean): number {
  if (text.length > EXACT_DIGITS) return NaN;
  let value = 0;
  let isNegative = false;
  let point = -1;
  for (let index = 0; index < text.length; index++) {
    const code = text.charCodeAt(index);
    if (code >= Code.Zero && code <= Code.Nine) value = value * 10 + (code - Code.Zero);
    else if (code === Code.Hyphen && index === 0) isNegative = true;
    else if (code === Code.Dot && allowPoint && point < 0) point = index;
    else return NaN;
  }
  const digits = text.length - (isNegative ? 1 : 0) - (point < 0 ? 0 : 1);
  if (digits === 0) return NaN;
  if (point >= 0) value /= POWERS_OF_TEN[text.length - 1 - point];
  return isNegative ? -value : value;
}

function lexical(text: string, form: RegExp, type: string): string {
  if (form.test(text)) return text;
  const trimmed = trimSpace(text);
  if (!form.test(trimmed)) throw invalid(text, type);
  return trimmed;
}

/** A parser for an integer type that fits a `number`. */
export function smallInteger(type: keyof typeof INTEGER_RANGES): (text: string) => number {
  const [least, most] = INTEGER_RANGES[type].map(Number);
  return (text) => {
    let value = plainNumber(text, false);
    if (Number.isNaN(value)) value = Number(lexical(text, INTEGER, type));
    if (value < least || value > most) throw outOfRange(text, type, `It holds ${least} to ${most}.`);
    return value === 0 ? 0 : value; // An integer has no negative zero.
  };
}

/** A parser for an integer type that needs a `bigint`. */
export function bigInteger(type: keyof typeof INTEGER_RANGES): (text: string) => bigint {
  const [least, most] = INTEGER_RANGES[type];
  return (text) => {
    const digits = lexical(text, INTEGER, type);
    // The range is checked on a double here, since a bigint takes seconds to make from millions of digits.
    const isVast = least !== null && most !== null && !Number.isFinite(Number(digits));
    const value = isVast ? null : toBigInt(digits);
    if (value === null || (least !== null && value < least) || (most !== null && value > most)) {
      throw outOfRange(text, type);
    }
    return value;
  };
}

/** The digits as a bigint, or null if they are too many for the engine. */
function toBigInt(digits: string): bigint | null {
  try {
    return BigInt(digits);
  } catch {
    return null;
  }
}

export function parseBoolean(text: string): boolean {
  if (text === "true") return true;
  if (text === "false") return false;
  const trimmed = trimSpace(text);
  if (trimmed === "true" || trimmed === "1") return true;
  if (trimmed === "false" || trimmed === "0") return false;
  throw invalid(text, "boolean", "It must be true, false, 1 or 0.");
}

let OwnDecimal: typeof Decimal | undefined;

function ownDecimal(value: Decimal.Value): Decimal {
  OwnDecimal ??= loadDecimal().clone({ defaults: true, precision: 100, toExpNeg: -9e15, toExpPos: 9e15 });
  return new OwnDecimal(value);
}

/** The decimal, which remembers its places if its text has zeros at the end of them. `text` is trimmed. */
function withPlaces(value: Decimal, text: string): Decimal {
  const point = text.charCodeAt(text.length - 1) === Code.Zero ? text.indexOf(".") : -1;
  return point < 0 ? value : Spelling.keep(value, text.length - point - 1);
}

/**
 * A decimal like those that are read: it prints without an exponent, reckons with 100 digits, and ignores what
 * `Decimal.set` changes. Throws `XmlFormatError` for a string that is no number, and `RangeError` for NaN or infinity.
 */
export function toDecimal(value: string | number | bigint | Decimal): Decimal {
  if (typeof value === "string") {
    const text = lexical(value, DOUBLE, "decimal");
    return withPlaces(ownDecimal(text), /e/i.test(text) ? "" : text);
  }
  if (typeof value !== "number" && typeof value !== "bigint" && !loadDecimal().isDecimal(value)) {
    throw new TypeError(`The value must be a string, a number, a bigint or a Decimal, not ${describe(value)}.`);
  }
  const decimal = ownDecimal(String(value));
  if (!decimal.isFinite()) throw new RangeError(`A decimal must be finite, not ${String(value)}.`);
  const places = typeof value === "object" ? Spelling.of(value) : undefined;
  return places === undefined ? decimal : Spelling.keep(decimal, places);
}

export function parseDecimal(text: string): Decimal {
  // A short whole number is exact as a double, and decimal.js takes that without parsing.
  const plain = plainNumber(text, true);
  if (Number.isInteger(plain)) return withPlaces(ownDecimal(plain), text);
  const digits = Number.isNaN(plain) ? lexical(text, DECIMAL, "decimal") : text;
  const value = withPlaces(ownDecimal(digits), digits);
  if (text.length >= LARGEST_DECIMAL.length && value.abs().greaterThan(LARGEST_DECIMAL))
    throw outOfRange(text, "decimal", `It holds ±${LARGEST_DECIMAL}.`);
  return value;
}

export function parseDouble(text: string, type = "double"): number {
  const plain = plainNumber(text, true);
  if (!Number.isNaN(plain)) return plain;
  if (DOUBLE.test(text)) return Number(text);
  return SPECIAL_DOUBLES.get(trimSpace(text)) ?? Number(lexical(text, DOUBLE, type));
}

const FLOAT_OVERFLOW = 2 ** 128;

export function parseFloat32(text: string): number {
  const double = parseDouble(text, "float");
  const nearest = Math.fround(double);
  if (nearest === double || !(Math.abs(double) < FLOAT_OVERFLOW)) return nearest;

  // Rounding to a double and then to a float goes wrong only when the double lies exactly between two floats. Then the
  // text's own digits decide.
  const other = 2 * double - (Number.isFinite(nearest) ? nearest : Math.sign(double) * FLOAT_OVERFLOW);
  if (Math.fround(other) !== other) return nearest;
  const side = ownDecimal(trimSpace(text)).comparedTo(exactly(double));
  return side === Math.sign(other - double) ? Math.fround(other) : nearest;
}

/** Every digit of a double that lies between two floats: it is a whole multiple of 2 ** -150. */
function exactly(double: number): string {
  return `${BigInt(double * 2 ** 150) * 5n ** 150n}e-150`;
}
