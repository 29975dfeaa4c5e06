// XPath's four types, as JavaScript's own where it has them, and the conversions and comparisons between them.

/** A node set, as far as its string values go. */
export abstract class ValueSet {
  private knownStringSet: ReadonlySet<string> | undefined = undefined;
  /** For the comparisons: the least and the greatest number among the string values. */
  range: readonly [least: number, greatest: number] | undefined = undefined;

  abstract get size(): number;
  abstract get strings(): readonly string[];
  /** The string value of the first node, or `""`. */
  abstract firstString(): string;

  get stringSet(): ReadonlySet<string> {
    return (this.knownStringSet ??= new Set(this.strings));
  }
}

export type Scalar = string | number | boolean;
export type Value = Scalar | ValueSet;

const NUMBER = /^[ \t\n\r]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\n\r]*$/;

export function parseNumber(text: string): number {
  return NUMBER.test(text) ? Number(text) : NaN;
}

export function toNumber(value: Value): number {
  if (typeof value === "number") return value;
  return typeof value === "boolean" ? Number(value) : parseNumber(toText(value));
}

export function toBoolean(value: Value): boolean {
  return typeof value === "object" ? value.size > 0 : Boolean(value);
}

export function toText(value: Value): string {
  if (typeof value === "string") return value;
  if (typeof value === "object") return value.firstString();
  const text = String(value);
  if (typeof value === "boolean" || !text.includes("e")) return text;
  // XPath has no exponent. JavaScript writes one only where the point lies outside the digits.
  const [, sign, first, rest = "", exponent] = /^(-?)(\d)(?:\.(\d+))?e(.*)$/.exec(text)!;
  const point = Number(exponent) + 1;
  return sign + (point > 0 ? (first + rest).padEnd(point, "0") : `0.${"0".repeat(-point)}${first}${rest}`);
}

// 3.4 Booleans

/** `=`, or with `isEqual` false `!=`. With a node set, the two are not each other's opposite. */
function equate(left: Value, right: Value, isEqual: boolean): boolean {
  if (typeof left === "boolean" || typeof right === "boolean")
    return (toBoolean(left) === toBoolean(right)) === isEqual;
  if (typeof left === "object")
    return typeof right === "object" ? equateSets(left, right, isEqual) : equateSet(left, right, isEqual);
  if (typeof right === "object") return equateSet(right, left, isEqual);
  return (typeof left === typeof right ? left === right : toNumber(left) === toNumber(right)) === isEqual;
}

/** Up to this many strings, a search is quicker than making a set. */
const FEW = 8;

function equateSet(set: ValueSet, value: string | number, isEqual: boolean): boolean {
  const { strings } = set;
  if (typeof value === "number") return strings.some((text) => (parseNumber(text) === value) === isEqual);
  if (!isEqual) return strings.some((text) => text !== value);
  return strings.length > FEW ? set.stringSet.has(value) : strings.includes(value);
}

function equateSets(left: ValueSet, right: ValueSet, isEqual: boolean): boolean {
  const [smaller, larger] = left.size < right.size ? [left, right] : [right, left];
  if (!isEqual && smaller.size > 0 && larger.stringSet.size > 1) return true;
  return smaller.strings.some((text) => equateSet(larger, text, isEqual));
}

/** The least and the greatest number among the string values. NaN when there is none. */
function rangeOf(set: ValueSet): readonly [number, number] {
  if (set.range !== undefined) return set.range;
  let least = NaN;
  let greatest = NaN;
  for (const text of set.strings) {
    const number = parseNumber(text);
    if (number < least || Number.isNaN(least)) least = number;
    if (number > greatest || Number.isNaN(greatest)) greatest = number;
  }
  return (set.range = [least, greatest]);
}

/** The number that a side of `<` or `<=` counts as. If any node of a set satisfies it, the one at that `end` does. */
function orderedAs(value: Value, other: Value, end: 0 | 1): number {
  if (typeof value !== "object") return toNumber(value);
  return typeof other === "boolean" ? Number(value.size > 0) : rangeOf(value)[end];
}

/** `<`, or with `orEqual` `<=`. */
function isLess(left: Value, right: Value, orEqual: boolean): boolean {
  const low = orderedAs(left, right, 0);
  const high = orderedAs(right, left, 1);
  return orEqual ? low <= high : low < high;
}

export const COMPARISONS = {
  "=": (left: Value, right: Value): boolean => equate(left, right, true),
  "!=": (left: Value, right: Value): boolean => equate(left, right, false),
  "<": (left: Value, right: Value): boolean => isLess(left, right, false),
  "<=": (left: Value, right: Value): boolean => isLess(left, right, true),
  ">": (left: Value, right: Value): boolean => isLess(right, left, false),
  ">=": (left: Value, right: Value): boolean => isLess(right, left, true),
};

// 3.5 Numbers
export const ARITHMETIC = {
  "+": (left: number, right: number): number => left + right,
  "-": (left: number, right: number): number => left - right,
  "*": (left: number, right: number): number => left * right,
  div: (left: number, right: number): number => left / right,
  mod: (left: number, right: number): number => left % right,
};
