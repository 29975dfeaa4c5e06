import { XPathError } from "../../core/errors.js";
import { NodeSet } from "../nodes/node-set.js";
import { library } from "../syntax/syntax-tree.js";

// XPath's four types, as JavaScript's own where it has them, and the conversions and comparisons between them.

export type Value = string | number | boolean | NodeSet;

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
  // The package writes an exponent out, but would misplace the sign.
  return (value < 0 ? "-" : "") + new (library().XNumber)(Math.abs(value)).stringValue();
}

export function asNodeSet(value: Value, where: string): NodeSet {
  if (value instanceof NodeSet) return value;
  throw new XPathError(`${where} needs a node set, but got a ${typeof value}.`);
}

// 3.4 Booleans

/** `=`, or with `isEqual` false `!=`. With a node set, the two are not each other's opposite. */
export function equate(left: Value, right: Value, isEqual: boolean): boolean {
  if (typeof left === "boolean" || typeof right === "boolean")
    return (toBoolean(left) === toBoolean(right)) === isEqual;
  if (typeof left === "object")
    return typeof right === "object" ? equateSets(left, right, isEqual) : equateSet(left, right, isEqual);
  if (typeof right === "object") return equateSet(right, left, isEqual);
  return (typeof left === typeof right ? left === right : toNumber(left) === toNumber(right)) === isEqual;
}

/** Up to this many strings, a search is quicker than making a set. */
const FEW = 8;

function equateSet(set: NodeSet, value: string | number, isEqual: boolean): boolean {
  const { strings } = set;
  if (typeof value === "number") return strings.some((text) => (parseNumber(text) === value) === isEqual);
  if (!isEqual) return strings.some((text) => text !== value);
  return strings.length > FEW ? set.stringSet.has(value) : strings.includes(value);
}

function equateSets(left: NodeSet, right: NodeSet, isEqual: boolean): boolean {
  const [smaller, larger] = left.size < right.size ? [left, right] : [right, left];
  if (!isEqual && smaller.size > 0 && larger.stringSet.size > 1) return true;
  return smaller.strings.some((text) => equateSet(larger, text, isEqual));
}

/** The least and the greatest number among the string values. NaN when there is none. */
function rangeOf(set: NodeSet): readonly [number, number] {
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
export function isLess(left: Value, right: Value, orEqual: boolean): boolean {
  const low = orderedAs(left, right, 0);
  const high = orderedAs(right, left, 1);
  return orEqual ? low <= high : low < high;
}
