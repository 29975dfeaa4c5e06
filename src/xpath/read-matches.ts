import { NotSupportedError } from "../core/errors.js";
import { State } from "../core/node-type.js";
import { quote } from "../core/strings.js";
import { type AnyNode, DomType, parentOf } from "../dom/any-node.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import type { LoopTarget } from "../reader/move/loops.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { Bindings, type XPathOptions } from "./evaluate/bindings.js";
import type { Program } from "./evaluate/compile.js";
import { checkXPathOptions } from "./evaluate/options.js";
import { asNodeSet } from "./evaluate/values.js";
import { programFor, type XPathExpression } from "./expression.js";
import { LocationPath } from "./steps/location-path.js";
import { isAnyDepth } from "./steps/step.js";
import { evaluateFor } from "./renamed-view.js";
import { StreamChooser } from "./stream/chooser.js";
import { branchesOf, mayGiveElements, nameTestOf, streamedPaths } from "./stream/streamed-paths.js";
import { Axis, TestType } from "./syntax/syntax-tree.js";

/** The element or document whose content the loop covers. */
function contextInTree(reader: XmlNodeReader, walk: Walk, floor: number): AnyNode {
  if (walk.state === State.Initial) return reader.startNode;
  let node = walk.owner.origin as AnyNode;
  for (let depth = walk.owner.depth; depth > floor; depth--) node = parentOf(node) ?? node;
  return node;
}

function matchInTree(reader: XmlNodeReader, program: Program, options: XPathOptions): LoopTarget {
  const chooser: LoopTarget["chooser"] = (walk, floor) => {
    const { nodes } = asNodeSet(evaluateFor(walk, program, contextInTree(reader, walk, floor), options), "readMatches");
    const matches = new Set<object | null>(nodes.filter((node) => node.nodeType === DomType.Element));
    return { matches: (element) => matches.has(element.origin) };
  };
  return { chooser, names: (walk) => endsAt(walk, program, options) };
}

/** Whether the last step of one of the expression's paths names the current element. */
function endsAt({ cursor }: Walk, program: Program, options: XPathOptions): boolean {
  const bindings = new Bindings(program, options, () => cursor.scope, false);
  return branchesOf(program.root).some((path) => {
    const last = path instanceof LocationPath && isOneStep(path) ? path.steps.at(-1) : undefined;
    const takesElements = last !== undefined && (last.test.isForElements || last.test.type === TestType.Node);
    return takesElements && nameTestOf(last, bindings).matches(cursor.node);
  });
}

/** Whether the path can end at a child of its context. */
function isOneStep({ origin, steps }: LocationPath): boolean {
  return origin === "root" || steps.filter((step) => step.axis !== Axis.Self && !isAnyDepth(step)).length === 1;
}

/** The choice for an expression on the reader's backend. */
function matching(
  reader: XmlReader,
  expression: string | XPathExpression,
  given: XPathOptions | undefined,
): LoopTarget {
  walkOf(reader);
  const program = programFor(expression);
  const options = checkXPathOptions(given);
  if (!mayGiveElements(program.root)) {
    throw new NotSupportedError(
      `${quote(program.source)} selects no elements, and readMatches yields nothing else. ` +
        "Match the element that has the attribute or the text and read it from the record, or use selectValues on a tree.",
    );
  }
  if (reader instanceof XmlNodeReader) return matchInTree(reader as XmlNodeReader, program, options);
  const paths = streamedPaths(program, true);
  return {
    chooser: (walk, floor) => new StreamChooser(walk, floor, program, paths, options),
    names: (walk) => endsAt(walk, program, options),
  };
}

/**
 * As `reader.elements`, with an expression choosing the elements. It is evaluated from the current element, or from
 * the document before the first read; matches that are not elements or lie outside that are not yielded. Throws
 * `XPathError` for a bad expression. The text backend takes child and descendant steps, name tests, predicates on
 * attributes and position, unions, and on the last step tests of content. It throws `NotSupportedError` for anything else, as
 * both do for an expression that can give no element.
 */
export function readMatches<Reader extends XmlReader>(
  reader: Reader,
  expression: string | XPathExpression,
  options?: XPathOptions,
): IterableIterator<Reader> {
  const choice = matching(reader, expression, options);
  return reader.records(choice);
}

/** The async form of {@link readMatches}. Each record has arrived whole, so sync calls work on it. */
export function readMatchesAsync<Reader extends XmlReader>(
  reader: Reader,
  expression: string | XPathExpression,
  options?: XPathOptions,
): AsyncIterableIterator<Reader> {
  const choice = matching(reader, expression, options);
  return reader.recordsAsync(choice);
}
