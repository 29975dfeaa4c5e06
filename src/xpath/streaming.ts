import type { Cursor } from "../core/cursor.js";
import { NotSupportedError } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import { ForwardingCursor } from "../reader/walk/forwarding-cursor.js";
import { type Bindings, focusOn } from "./evaluate/bindings.js";
import type { Program } from "./evaluate/compile.js";
import { Path, Union } from "./paths/location-path.js";
import { holds, isAnyDepth, type Step } from "./paths/step.js";
import { Axis, axisName, TestType } from "./syntax/syntax-tree.js";

export function notStreamable(program: Program, part: string): NotSupportedError {
  return new NotSupportedError(
    `The text backend cannot stream ${part} in ${quote(program.source)}. ` +
      "Match the records with a simpler path, lift each out with readNode, and query that.",
  );
}

/** A path of child and descendant steps whose predicates need only a start tag. */
export interface StreamedPath {
  readonly isAbsolute: boolean;
  readonly steps: readonly Step[];
}

function obstacleIn(step: Step, isLast: boolean): string | null {
  const { axis, test, predicates } = step;
  if (!isLast && isAnyDepth(step)) return null;
  if (axis !== Axis.Child && axis !== Axis.Descendant) return `the ${axisName(axis)} axis`;
  if (!test.isForElements) return "a test for nodes other than elements, such as text() or node(),";
  const part = predicates.find((predicate) => predicate.needsTree !== null)?.needsTree;
  return part ? `a predicate with ${part}` : null;
}

/** The branches of the expression. Throws `NotSupportedError`, naming the part, when it cannot be streamed. */
export function streamedPaths(program: Program): StreamedPath[] {
  const { root } = program;
  return (root instanceof Union ? root.branches : [root]).map((path) => {
    if (!(path instanceof Path) || typeof path.origin !== "string") {
      throw notStreamable(
        program,
        "anything but location paths (a function, a variable, or parentheses with a predicate)",
      );
    }
    const steps = path.steps.filter(
      (step) => step.axis !== Axis.Self || step.test.type !== TestType.Node || step.predicates.length > 0,
    );
    if (steps.length === 0) throw notStreamable(program, "a path that takes no step down");
    for (const [index, step] of steps.entries()) {
      const obstacle = obstacleIn(step, index === steps.length - 1);
      if (obstacle !== null) throw notStreamable(program, obstacle);
    }
    return { isAbsolute: path.origin === "root", steps };
  });
}

/** A step that waits for elements below some context element. */
interface Thread {
  readonly steps: readonly Step[];
  readonly index: number;
  /** For each predicate, how many elements have reached it. Null when no position matters. */
  readonly counts: number[] | null;
}

/** The start tag as a node without children, for the predicates. */
export function tagAsNode({ node, attributes }: Cursor, withAttributes: boolean): AnyNode {
  const asNode = ({ name, namespaceURI }: Slot, nodeType: DomType, value: string, list: object[]) =>
    ({
      nodeType,
      nodeName: name.qualified,
      prefix: name.prefix,
      localName: name.localName,
      namespaceURI,
      value,
      attributes: list,
    }) as unknown as AnyNode;
  const own = withAttributes ? attributes.slice(0, node.attributeCount) : [];
  return asNode(
    node,
    DomType.Element,
    "",
    own.map((slot) => asNode(slot, DomType.Attribute, slot.value, [])),
  );
}

/** Follows paths through start tags as they pass, in memory that grows only with their depth. */
export class PathMatcher {
  /** By depth: the threads that wait for elements there. */
  private readonly waiting: (readonly Thread[])[] = [];
  private readonly hasPredicates: boolean;
  /** Whether a step counts descendants, which includes those inside a match. */
  readonly countsDescendants: boolean;

  constructor(
    paths: readonly StreamedPath[],
    private readonly bindings: Bindings,
  ) {
    const steps = paths.flatMap((path) => path.steps);
    this.hasPredicates = steps.some((step) => step.predicates.length > 0);
    this.countsDescendants = steps.some((step) => step.axis === Axis.Descendant && step.isPositional);
  }

  /** Starts the paths at the element or document whose children have `depth`. */
  start(paths: readonly StreamedPath[], depth: number): void {
    const threads = [...(this.waiting[depth] ?? [])];
    for (const { steps } of paths) addThread(threads, steps, 0);
    this.waiting[depth] = threads;
  }

  /** Takes in the cursor's start tag. True when a path ends there. */
  matches(cursor: Cursor): boolean {
    const { depth } = cursor.node;
    const threads = this.waiting[depth] ?? [];
    const below: Thread[] = [];
    this.waiting[depth + 1] = below;
    if (threads.length === 0) return false;

    const element = tagAsNode(cursor, this.hasPredicates);
    let isMatch = false;
    for (const thread of threads) {
      const { steps, index } = thread;
      const { axis } = steps[index];
      if (axis === Axis.DescendantOrSelf) addThread(below, steps, index);
      else if (this.accepts(thread, element)) {
        if (index === steps.length - 1) isMatch = true;
        else addThread(below, steps, index + 1);
      }
      if (axis !== Axis.Descendant) continue;
      if (thread.counts === null) addThread(below, steps, index);
      else below.push(thread);
    }
    return isMatch;
  }

  private accepts({ steps, index, counts }: Thread, element: AnyNode): boolean {
    const { test, predicates } = steps[index];
    if (!test.passes(element, this.bindings)) return false;
    return predicates.every((predicate, at) =>
      holds(predicate, focusOn(element, this.bindings, counts === null ? 1 : ++counts[at])),
    );
  }
}

/** Adds a thread for one context element, unless the list has one that would do the same. */
function addThread(threads: Thread[], steps: readonly Step[], index: number): void {
  const step = steps[index];
  const isOwn = step.axis === Axis.Descendant && step.isPositional;
  if (!isOwn && threads.some((thread) => thread.steps === steps && thread.index === index)) return;
  threads.push({ steps, index, counts: step.isPositional ? step.predicates.map(() => 0) : null });
  if (step.axis === Axis.DescendantOrSelf) addThread(threads, steps, index + 1);
}

/** A cursor that tells `onElement` of each start tag that it passes. */
export class Watcher extends ForwardingCursor {
  constructor(
    inner: Cursor,
    private readonly onElement: () => void,
  ) {
    super(inner);
  }

  advance(): boolean {
    if (!this.inner.advance()) return false;
    if (this.node.kind === Kind.Element) this.onElement();
    return true;
  }
}
