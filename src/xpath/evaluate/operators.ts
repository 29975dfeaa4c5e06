import { ARITHMETIC, COMPARISONS, toBoolean, toNumber } from "../../stream-paths/values.js";
import { LocationPath } from "../steps/location-path.js";
import type { Compiled, Focus } from "./bindings.js";
import { type Value } from "./values.js";

export interface Operator {
  /** What the operator converts its operands to, and whether it gives a number. */
  readonly kind: "connective" | "comparison" | "arithmetic";
  readonly bind: (left: Compiled, right: Compiled) => (focus: Focus) => Value;
}

type Compare = (left: Value, right: Value) => boolean;

function comparison(compare: Compare): Operator {
  const bind: Operator["bind"] = (left, right) =>
    compareNear(left, right, compare) ??
    compareNear(right, left, (near, other) => compare(other, near)) ??
    ((focus) => compare(left.evaluate(focus), right.evaluate(focus)));
  return { kind: "comparison", bind };
}

/** A node set compares with a string or a number as one of its nodes does, so the set itself is not needed. */
function compareNear(path: Compiled, other: Compiled, compare: Compare): ((focus: Focus) => boolean) | null {
  const near = path instanceof LocationPath ? path.near : null;
  if (near === null) return null;
  return (focus) => {
    const value = other.evaluate(focus);
    if (typeof value !== "string" && typeof value !== "number") return compare(path.evaluate(focus), value);
    return near.some(focus.node, focus.bindings, (text) => compare(text, value));
  };
}

function arithmetic(reckon: (left: number, right: number) => number): Operator {
  return {
    kind: "arithmetic",
    bind: (left, right) => (focus) => reckon(toNumber(left.evaluate(focus)), toNumber(right.evaluate(focus))),
  };
}

/** The binary operators but `|`, by the package's names for them. */
export const OPERATORS: Readonly<Record<string, Operator>> = {
  Or: {
    kind: "connective",
    bind: (left, right) => (focus) => toBoolean(left.evaluate(focus)) || toBoolean(right.evaluate(focus)),
  },
  And: {
    kind: "connective",
    bind: (left, right) => (focus) => toBoolean(left.evaluate(focus)) && toBoolean(right.evaluate(focus)),
  },
  Equals: comparison(COMPARISONS["="]),
  NotEqual: comparison(COMPARISONS["!="]),
  LessThan: comparison(COMPARISONS["<"]),
  LessThanOrEqual: comparison(COMPARISONS["<="]),
  GreaterThan: comparison(COMPARISONS[">"]),
  GreaterThanOrEqual: comparison(COMPARISONS[">="]),
  Plus: arithmetic(ARITHMETIC["+"]),
  Minus: arithmetic(ARITHMETIC["-"]),
  Multiply: arithmetic(ARITHMETIC["*"]),
  Div: arithmetic(ARITHMETIC["div"]),
  Mod: arithmetic(ARITHMETIC["mod"]),
};
