import { XPathError } from "../../core/errors.js";
import { describe, printable } from "../../core/strings.js";
import { handOut } from "../../dom/edits.js";
import { NodeSet } from "../model/node-set.js";
import { type Focus, isVariable, toValue, type XPathArgument, type XPathVariable } from "./bindings.js";
import type { Value } from "./values.js";

const toArgument = (value: Value): XPathArgument => (value instanceof NodeSet ? value.toArray().map(handOut) : value);

/** Calls the function of the `functions` option that has this index among the expression's free names. */
export function callUser(name: string, index: number, values: Value[], { bindings }: Focus): Value {
  const [call, given] = [bindings.functions[index], values.map(toArgument)];
  let result: unknown;
  try {
    result = call(...given);
  } catch (cause) {
    throw new XPathError(
      `The function ${name}() threw: ${printable(cause instanceof Error ? cause.message : describe(cause))}`,
      { cause },
    );
  }
  // The user's function may have edited the tree.
  bindings.forgetIds();
  if (isVariable(result)) return toValue(result as XPathVariable);
  throw new XPathError(
    `The function ${name}() must return a string, a number, a boolean or an array of nodes, not ${describe(result)}.`,
  );
}
