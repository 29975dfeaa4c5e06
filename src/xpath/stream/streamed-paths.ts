import { NotSupportedError } from "../../core/errors.js";
import { quote } from "../../core/strings.js";
import type { AnyNode } from "../../dom/any-node.js";
import type { Branch } from "../../stream-paths/branch.js";
import { branchFor } from "../../stream-paths/element-matcher.js";
import { NameTest } from "../../stream-paths/names.js";
import type * as paths from "../../stream-paths/steps.js";
import { type Bindings, type Compiled, focusOn } from "../evaluate/bindings.js";
import type { Program } from "../evaluate/compile.js";
import { Filter, LocationPath, Union } from "../steps/location-path.js";
import { holds, isAnyDepth, type Predicate, type AxisStep } from "../steps/step.js";
import { Axis, axisName, TestType } from "../syntax/syntax-tree.js";
import { type Reach, reachOf } from "./reach.js";

export function notStreamable(program: Program, part: string): NotSupportedError {
  return new NotSupportedError(
    `The text backend cannot stream ${part} in ${quote(program.source)}. ` +
      "Match the records with a simpler path, lift each out with readNode, and query that.",
  );
}

/** A path of child and descendant steps. For the command, its last step may go to attributes or text. */
export interface StreamedPath {
  readonly isAbsolute: boolean;
  readonly steps: readonly AxisStep[];
}

const isPlainSelf = ({ axis, test, predicates }: AxisStep): boolean =>
  axis === Axis.Self && test.type === TestType.Node && predicates.length === 0;

export const branchesOf = (expression: Compiled): readonly Compiled[] =>
  expression instanceof Union ? expression.branches : [expression];

/** False if the expression is a path whose result can hold no element. */
export function mayGiveElements(expression: Compiled): boolean {
  if (expression instanceof Union) return expression.branches.some(mayGiveElements);
  if (expression instanceof Filter) return mayGiveElements(expression.source);
  if (!(expression instanceof LocationPath)) return true;
  const { origin, steps } = expression;
  const start = typeof origin === "string" ? origin === "context" : mayGiveElements(origin);
  return steps.reduce((may, { axis, test }) => {
    const takesElements =
      test.isForElements || (test.type === TestType.Node && axis !== Axis.Attribute && axis !== Axis.Namespace);
    return takesElements && (may || axis !== Axis.Self);
  }, start);
}

function obstacleIn(step: AxisStep, isLast: boolean, mayTestContent: boolean): string | null {
  const { axis, test, predicates } = step;
  if (!isLast && isAnyDepth(step)) return null;
  if (axis !== Axis.Child && axis !== Axis.Descendant) return `the ${axisName(axis)} axis`;
  if (!test.isForElements) return "a test for nodes other than elements, such as text() or node(),";
  for (const { outside, content } of predicates.map(({ syntax }) => reachOf(syntax))) {
    if (outside !== null) return `a predicate with ${outside}`;
    if (content !== null && !mayTestContent) return `a predicate with ${content}, on any step but the last,`;
  }
  return null;
}

/** Whether the step takes attributes or text by their names and kinds alone. */
export function isToLeaves({ axis, test, predicates, isPlainAttribute }: AxisStep): boolean {
  return (
    isPlainAttribute ||
    ((axis === Axis.Child || axis === Axis.Descendant) && test.type === TestType.Text && predicates.length === 0)
  );
}

/**
 * The branches of the expression. Throws `NotSupportedError`, naming the part, when it cannot be streamed. For a loop, those
 * that give no elements are left out. The command, which hands out no reader, may test content on any step, and have
 * all the branches end on attributes or text.
 */
export function streamedPaths(program: Program, isForLoop: boolean): StreamedPath[] {
  const all = branchesOf(program.root);
  const takesLeaves = !isForLoop && !all.some(mayGiveElements);
  return (isForLoop ? all.filter(mayGiveElements) : all).map((path) => {
    if (!(path instanceof LocationPath) || typeof path.origin !== "string") {
      throw notStreamable(
        program,
        "anything but location paths (a function, a variable, or parentheses with a predicate)",
      );
    }
    const steps = path.steps.filter((step) => !isPlainSelf(step));
    if (steps.length === 0) throw notStreamable(program, "a path that takes no step down");
    for (const [index, step] of steps.entries()) {
      const isLast = index === steps.length - 1;
      const obstacle =
        isLast && takesLeaves && isToLeaves(step) ? null : obstacleIn(step, isLast, isLast || !isForLoop);
      if (obstacle !== null) throw notStreamable(program, obstacle);
    }
    return { isAbsolute: path.origin === "root", steps };
  });
}

export function testsContent({ predicates }: AxisStep): boolean {
  return predicates.some(({ syntax }) => reachOf(syntax).content !== null);
}

export function nameTestOf({ test }: AxisStep, bindings: Bindings): NameTest {
  return new NameTest(test.localName, undefined, test.namespaceIn(bindings));
}

/** The branch from which the paths start, for the matcher that shapes use too. `element` gives what a predicate is to test. */
export function branchOf(
  paths: readonly StreamedPath[],
  bindings: Bindings,
  element: (reach: Reach) => AnyNode,
): Branch<true> {
  let serial = 0;
  const filterFor = (
    predicate: Predicate,
    usesContent: boolean,
    reach = reachOf(predicate.syntax),
  ): paths.PathStep => ({
    axis: "self",
    predicate: {
      key: String(serial++),
      usesPosition: predicate.isPositional,
      usesAttributes: true,
      usesContent,
      holds: (_, position) => holds(predicate, focusOn(element(reach), bindings, position)),
    },
  });
  const stepsFor = (step: AxisStep): paths.PathStep[] => {
    const { axis, test, predicates, isPositional } = step;
    if (axis === Axis.Attribute) return [{ axis: "attribute", test: nameTestOf(step, bindings) }];
    const down: paths.PathStep[] = axis === Axis.Child ? [] : [{ axis: "anyDepth", countsAcross: isPositional }];
    if (axis === Axis.DescendantOrSelf) return down;
    if (test.type === TestType.Text) return [...down, { axis: "text" }];
    const filters = predicates.map((predicate) => filterFor(predicate, testsContent(step)));
    return [...down, { axis: "child", test: nameTestOf(step, bindings) }, ...filters];
  };
  return branchFor(paths.map(({ steps }) => ({ steps: steps.flatMap(stepsFor) })));
}
