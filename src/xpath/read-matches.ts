import type { Cursor } from "../core/cursor.js";
import { Kind, State } from "../core/node-type.js";
import { type AnyNode, DomType, parentOf } from "../dom/nodes.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { ElementMatcher } from "../paths/element-matcher.js";
import type { Choice, Chooser } from "../reader/move/loops.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { Bindings, checkXPathOptions, type XPathOptions } from "./evaluate/bindings.js";
import type { Program } from "./evaluate/compile.js";
import { asNodeSet } from "./evaluate/values.js";
import { programFor, type XPathExpression } from "./expression.js";
import { Path, Union } from "./paths/location-path.js";
import { isAnyDepth } from "./paths/step.js";
import { evaluateFor } from "./renamed-view.js";
import { branchOf, notStreamable, type StreamedPath, streamedPaths, tagAsNode, Watcher } from "./streaming.js";
import { Axis } from "./syntax/syntax-tree.js";

/** The element or document whose content the loop covers. */
function contextInTree(reader: XmlNodeReader, walk: Walk, floor: number): AnyNode {
  if (walk.state === State.Initial) return reader.startNode;
  let node = walk.owner.origin as AnyNode;
  for (let depth = walk.owner.depth; depth > floor; depth--) node = parentOf(node) ?? node;
  return node;
}

function matchInTree(reader: XmlNodeReader, program: Program, options: XPathOptions): Choice {
  const chooser: Choice["chooser"] = (walk, floor) => {
    const { nodes } = asNodeSet(evaluateFor(walk, program, contextInTree(reader, walk, floor), options), "readMatches");
    const matches = new Set<object | null>(nodes.filter((node) => node.nodeType === DomType.Element));
    return { matches: (element) => matches.has(element.origin) };
  };
  return { chooser, names: (walk) => endsAt(walk, program, options) };
}

/** Whether the last step of one of the expression's paths names the current element. */
function endsAt({ cursor }: Walk, program: Program, options: XPathOptions): boolean {
  const bindings = new Bindings(program, options, () => cursor.scope, false);
  const element = tagAsNode(cursor, false);
  const { root } = program;
  return (root instanceof Union ? root.branches : [root]).some(
    (path) => path instanceof Path && path.steps.at(-1)?.test.passes(element, bindings) && isOneStep(path),
  );
}

/** Whether the path can end at a child of its context. */
function isOneStep({ origin, steps }: Path): boolean {
  return origin === "root" || steps.filter((step) => step.axis !== Axis.Self && !isAnyDepth(step)).length === 1;
}

/** Whether the path means the same from any start, as `//item[@id]` does. */
function needsNoHistory({ steps }: StreamedPath): boolean {
  return steps.length === 1 && steps[0].axis === Axis.Descendant && !steps[0].isPositional;
}

/** Chooses elements as their start tags pass. */
class StreamChooser implements Chooser {
  watcher: Cursor | undefined = undefined;
  private readonly matcher = new ElementMatcher(() => this.tooLate());
  private bindings: Bindings | null = null;
  private readonly cursor: Cursor;
  private readonly isSubtree: boolean;

  constructor(
    walk: Walk,
    private readonly floor: number,
    private readonly program: Program,
    private readonly paths: readonly StreamedPath[],
    private readonly options: XPathOptions,
  ) {
    this.cursor = walk.cursor;
    this.isSubtree = walk.parent !== null;
    const { kind, depth } = walk.owner;
    if (kind === Kind.Element && depth === floor) this.startOnElement();
    else if (walk.loop?.isBroken || (floor >= 0 && walk.state !== State.Initial)) this.startMidway(depth);
  }

  matches(): boolean {
    if (this.bindings !== null) return this.matcher.matches(this.cursor);
    // A subtree reader before its first read starts at its element. A document's prefixes are its root element's.
    if (this.isSubtree) return this.startOnElement();
    this.start(this.paths, -1);
    return this.matcher.matches(this.cursor);
  }

  /** Starts paths at the open element at `depth`. The first call binds the expression's names. */
  private start(paths: readonly StreamedPath[], depth: number): void {
    const { cursor, matcher } = this;
    this.bindings ??= new Bindings(this.program, this.options, () => cursor.scope, false);
    matcher.start(branchOf(paths, this.bindings), depth);
    const countsDescendants = paths.some(({ steps }) =>
      steps.some((step) => step.axis === Axis.Descendant && step.isPositional),
    );
    if (countsDescendants) this.watcher ??= new Watcher(cursor, () => matcher.matches(cursor));
  }

  /** Makes the cursor's element the context. True when an absolute path selects that element itself. */
  private startOnElement(): boolean {
    const { depth } = this.cursor.node;
    const absolute = this.paths.filter((path) => path.isAbsolute);
    if (depth > 0 && !absolute.every(needsNoHistory)) {
      throw notStreamable(this.program, "an absolute path from below the root element, whose ancestors have passed,");
    }
    this.start(absolute, depth - 1);
    const isMatch = this.matcher.matches(this.cursor);
    this.start(
      this.paths.filter((path) => !path.isAbsolute),
      depth,
    );
    return isMatch;
  }

  /** Starts inside the context's content, with the cursor at `depth`. What has passed is not known. */
  private startMidway(depth: number): void {
    const isChild = depth === this.floor + 1;
    const canStart = (path: StreamedPath) =>
      needsNoHistory(path) ||
      (isChild && !path.isAbsolute && !path.steps.slice(0, 2).some((step) => step.isPositional));
    if (!this.paths.every(canStart)) throw this.tooLate();
    for (let open = this.floor; open < depth; open++) this.start(this.paths, open);
  }

  private tooLate(): Error {
    return notStreamable(this.program, "a path from the middle of an element, whose start has passed,");
  }
}

/** @internal The choice for an expression on the reader's backend. */
export function matching(
  reader: XmlReader,
  expression: string | XPathExpression,
  given: XPathOptions | undefined,
): Choice {
  walkOf(reader);
  const program = programFor(expression);
  const options = checkXPathOptions(given);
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
 * attributes and position, and unions, and throws `NotSupportedError` for anything else.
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
