import xpath from "xpath";
import type { AnyNode } from "../dom/nodes.js";

// The parts of the `xpath` package that its typings leave out. They are why its version is pinned.

/** A string, number, boolean or node set. */
export interface Value {
  stringValue(): string;
  numberValue(): number;
  booleanValue(): boolean;
}

export interface Context {
  contextNode: AnyNode;
  contextPosition: number;
  contextSize: number;
}

export interface Expression<In = Context> {
  evaluate(context: In): Value;
}

export interface Operation extends Expression {
  /** Absent on a negation. */
  readonly lhs?: Expression;
  readonly rhs: Expression;
}

export const enum TestType {
  AnyName = 0,
  AnyInNamespace = 1,
  Name = 2,
  Comment = 3,
  Text = 4,
  Instruction = 5,
  Node = 6,
}

export interface NodeTest {
  readonly type: TestType;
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

export interface Step {
  readonly axis: Axis;
  readonly nodeTest: NodeTest;
  readonly predicates: readonly Expression[];
}

export interface PathExpr extends Expression {
  readonly filter?: Expression;
  readonly filterPredicates?: readonly Expression[];
  readonly locationPath?: { readonly absolute: boolean; readonly steps: readonly Step[] };
}

export interface FunctionCall extends Expression {
  readonly functionName: string;
  readonly arguments: readonly Expression[];
}

export type Comparison = (left: Value, right: Value) => Value;

export interface XNodeSet extends Value {
  nodes: AnyNode[];
  size: number;
  equals(other: Value): Value;
  compareWithNodeSet(other: XNodeSet, compare: Comparison): Value;
}

type Class<Instance, Arguments extends unknown[] = []> = { new (...values: Arguments): Instance; prototype: Instance };

export interface Parser {
  tokenize(source: string): [types: number[], values: unknown[]];
  parse(source: string): { readonly expression: Expression };
}

interface Internals {
  readonly XPathParser: Class<Parser> & Readonly<Record<string, number>>;
  readonly Step: { readonly STEPNAMES: Readonly<Record<number, string>> };
  readonly FunctionResolver: Class<{
    getFunction(name: string, namespace: string): (context: Context, ...values: Expression[]) => Value;
  }>;
  readonly PathExpr: Class<PathExpr>;
  readonly FunctionCall: Class<FunctionCall>;
  readonly VariableReference: Class<Expression & { readonly variable: string }>;
  readonly BarOperation: Class<Operation>;
  readonly AndOperation: Class<Operation>;
  readonly OrOperation: Class<Operation>;
  readonly EqualsOperation: Class<Operation>;
  readonly NotEqualOperation: Class<Operation>;
  readonly LessThanOperation: Class<Operation>;
  readonly LessThanOrEqualOperation: Class<Operation>;
  readonly GreaterThanOperation: Class<Operation>;
  readonly GreaterThanOrEqualOperation: Class<Operation>;
  readonly XString: Class<Value & Expression, [string]>;
  readonly XNumber: Class<Value & Expression, [number | string]>;
  readonly XBoolean: Class<Value & Expression, [boolean]>;
  readonly XNodeSet: Class<XNodeSet>;
}

export const library = xpath as unknown as Internals;

/** Whether the expression was made by this class. It does not narrow, since the classes are alike in shape. */
export function is(expression: object, ...classes: readonly (new (...values: never[]) => object)[]): boolean {
  return classes.some((made) => expression instanceof made);
}
