import type { Cursor } from "../core/cursor.js";
import { NotSupportedError } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import type { Branch } from "../paths/branch.js";
import { branchFor } from "../paths/element-matcher.js";
import { NameTest } from "../paths/names.js";
import type * as paths from "../paths/steps.js";
import { ForwardingCursor } from "../reader/walk/forwarding-cursor.js";
import { type Bindings, type Compiled, focusOn } from "./evaluate/bindings.js";
import type { Program } from "./evaluate/compile.js";
import { Path, Union } from "./paths/location-path.js";
import { holds, isAnyDepth, type Predicate, type Step } from "./paths/step.js";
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

/** Whether the branch of a union can select no element. */
function isForLeaves(path: Compiled): boolean {
  const last = path instanceof Path ? path.steps.at(-1) : undefined;
  return last !== undefined && (last.axis === Axis.Attribute || last.test.type === TestType.Text);
}

/**
 * The branches of the expression. Throws `NotSupportedError`, naming the part, when it cannot be streamed. With
 * `isForElements`, the branches of a union that select text or attributes are left out.
 */
export function streamedPaths(program: Program, isForElements: boolean): StreamedPath[] {
  const { root } = program;
  const all = root instanceof Union ? root.branches : [root];
  return (isForElements && !all.every(isForLeaves) ? all.filter((path) => !isForLeaves(path)) : all).map((path) => {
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

/** The branch from which the paths start, for the matcher that shapes use too. */
export function branchOf(paths: readonly StreamedPath[], bindings: Bindings): Branch<true> {
  let serial = 0;
  const filterFor = (predicate: Predicate): paths.Step => ({
    axis: "self",
    predicate: {
      key: String(serial++),
      usesPosition: predicate.isPositional,
      usesAttributes: true,
      holds: (tag, position) => holds(predicate, focusOn(tagAsNode(tag, true), bindings, position)),
    },
  });
  const stepsFor = ({ axis, test, predicates, isPositional }: Step): paths.Step[] => {
    const down: paths.Step[] = axis === Axis.Child ? [] : [{ axis: "anyDepth", countsAcross: isPositional }];
    if (axis === Axis.DescendantOrSelf) return down;
    const name = new NameTest(test.localName, undefined, test.namespaceIn(bindings));
    return [...down, { axis: "child", test: name }, ...predicates.map(filterFor)];
  };
  return branchFor(paths.map(({ steps }) => ({ steps: steps.flatMap(stepsFor) })));
}

/** The start tag as a node without children, for the predicates. */
export function tagAsNode({ node, attributes }: paths.Tag, withAttributes: boolean): AnyNode {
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
