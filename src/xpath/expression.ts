import { isStackOverflow, XPathError } from "../core/errors.js";
import { entryOf } from "../core/maps.js";
import { describe } from "../core/strings.js";
import { fenceOf, tableOf } from "../dom/edits.js";
import { scopeAt } from "../dom/elements.js";
import { type AnyNode, documentOf, isInHtml } from "../dom/any-node.js";
import { Bindings, focusOn, type XPathOptions } from "./evaluate/bindings.js";
import { Program } from "./evaluate/compile.js";
import type { Value } from "./evaluate/values.js";
import { dropStaleIds } from "./model/id-index.js";
import { representative } from "./model/data-model.js";
import { dropStaleLists } from "./steps/table-search.js";

/** A parsed XPath 1.0 expression. It holds no document and no bindings, so it can be used again and again. */
export interface XPathExpression {
  /** The text that the expression was parsed from. */
  readonly source: string;
}

/** Parses an expression once, for any function that takes one. Throws `XPathError` when it is malformed. */
export function compileXPath(expression: string): XPathExpression {
  return programFor(expression);
}

const MOST_CACHED = 256;
/** A query in a loop is usually the same string each time. */
const cache = new Map<string, Program>();

const compile = (expression: string): Program => guarded(() => new Program(expression));

/** @internal */
export function programFor(expression: string | XPathExpression): Program {
  if (expression instanceof Program) return expression;
  if (typeof expression !== "string") {
    throw new TypeError(`The expression must be a string or come from compileXPath, not ${describe(expression)}.`);
  }
  if (cache.size === MOST_CACHED) cache.clear();
  return entryOf(cache, expression, compile);
}

/** @internal */
export function evaluate(program: Program, node: AnyNode, options: XPathOptions): Value {
  const document = documentOf(node);
  fenceOf(document)?.(program.source, node);
  // A user's function may edit the tree, after which the table is wrong.
  const table = program.functions.length > 0 ? null : tableOf(document);
  dropStaleLists(document);
  dropStaleIds(document);
  const bindings = new Bindings(program, options, () => scopeAt(node), isInHtml(node), table);
  return guarded(() => program.root.evaluate(focusOn(representative(node), bindings)));
}

/** Nothing recurses over a document, but everything does over the expression. */
function guarded<Result>(run: () => Result): Result {
  try {
    return run();
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new XPathError("The XPath expression is nested too deeply.", { cause: error });
  }
}
