import { loadXPath } from "../../dependencies/index.js";

// The parts of the `xpath` package that its typings leave out: its parser and syntax tree. They are why its version is
// pinned.

export const enum TestType {
  AnyName = 0,
  AnyInNamespace = 1,
  Name = 2,
  Comment = 3,
  Text = 4,
  Instruction = 5,
  Node = 6,
}

export interface TestSyntax {
  /** The kind of test. It is missing from a test for a processing instruction with a given target. */
  readonly type?: TestType;
  readonly prefix?: string | null;
  readonly localName?: string;
  /** The target, in a test for processing instructions. */
  readonly name?: string;
}

export const enum Axis {
  Ancestor = 0,
  AncestorOrSelf = 1,
  Attribute = 2,
  Child = 3,
  Descendant = 4,
  DescendantOrSelf = 5,
  Following = 6,
  FollowingSibling = 7,
  Namespace = 8,
  Parent = 9,
  Preceding = 10,
  PrecedingSibling = 11,
  Self = 12,
}

export interface StepSyntax {
  readonly axis: Axis;
  readonly nodeTest: TestSyntax;
  readonly predicates: readonly Syntax[];
}

export interface PathSyntax {
  readonly filter?: Syntax;
  readonly filterPredicates?: readonly Syntax[];
  readonly locationPath?: { readonly absolute: boolean; readonly steps: readonly StepSyntax[] };
}

export interface CallSyntax {
  readonly functionName: string;
  readonly arguments: readonly Syntax[];
}

export interface OperationSyntax {
  /** The left operand. A negation has none. */
  readonly lhs: Syntax;
  readonly rhs: Syntax;
}

interface Literal {
  stringValue(): string;
  numberValue(): number;
}

export type Syntax = PathSyntax | CallSyntax | OperationSyntax | Literal | { readonly variable: string };

export interface Parser {
  tokenize(source: string): [types: number[], values: unknown[]];
  parse(source: string): { readonly expression: Syntax };
}

type Class<Instance, Arguments extends unknown[] = []> = new (...values: Arguments) => Instance;

interface Internals extends Readonly<Record<`${string}Operation`, Class<OperationSyntax>>> {
  readonly XPathParser: Class<Parser> & Readonly<Record<string, number>>;
  readonly Step: { readonly STEPNAMES: Readonly<Record<number, string>> };
  readonly PathExpr: Class<PathSyntax>;
  readonly XString: Class<Literal, [string]>;
}

let internals: Internals | undefined;

export function library(): Internals {
  return (internals ??= loadXPath() as Internals);
}

export function axisName(axis: Axis): string {
  return library().Step.STEPNAMES[axis];
}
