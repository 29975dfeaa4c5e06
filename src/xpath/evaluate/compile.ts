import { toNumber } from "../../stream-paths/values.js";
import { mergeDescents } from "../steps/double-slash.js";
import { Filter, LocationPath, Union } from "../steps/location-path.js";
import { NodeTest } from "../steps/node-test.js";
import { type Predicate, AxisStep } from "../steps/step.js";
import { invalidExpression, parse } from "../syntax/parse.js";
import {
  type CallSyntax,
  library,
  type OperationSyntax,
  type PathSyntax,
  type StepSyntax,
  type Syntax,
} from "../syntax/syntax-tree.js";
import type { Compiled, FreeNames } from "./bindings.js";
import { functionNamed } from "./functions.js";
import { type Operator, OPERATORS } from "./operators.js";
import { callUser } from "./user-call.js";
import type { Value } from "./values.js";

const NODE_SET_FUNCTIONS = ["name", "local-name", "namespace-uri", "count", "sum", "id", "string-join"];

/** What a result will be turned into. A number comes by way of a string. */
const enum Wanted {
  Anything,
  Boolean,
  String,
}

const OPERANDS: Record<Operator["kind"], Wanted> = {
  connective: Wanted.Boolean,
  comparison: Wanted.Anything,
  arithmetic: Wanted.String,
};

function pathFor(origin: LocationPath["origin"], steps: readonly AxisStep[], wanted: Wanted): Compiled {
  const path = new LocationPath(origin, steps, wanted === Wanted.Boolean);
  if (path.near === null || wanted === Wanted.Anything) return path;
  return wanted === Wanted.Boolean ? path.near.asBoolean() : path.near.asString();
}

/** What a predicate does that bears on how its step is taken. */
interface Uses {
  position: boolean;
}

class Constant implements Compiled {
  constructor(readonly value: Value) {}

  evaluate(): Value {
    return this.value;
  }
}

const isPath = (syntax: Syntax): syntax is PathSyntax => syntax instanceof library().PathExpr;
const isOperation = (syntax: Syntax, name: string): boolean => syntax instanceof library()[`${name}Operation`];

function operatorOf(syntax: Syntax): Operator | undefined {
  return Object.entries(OPERATORS).find(([name]) => isOperation(syntax, name))?.[1];
}

/** The place of `name` in the list, to which it is added if it is new. */
function indexIn(names: string[], name: string): number {
  return names.includes(name) ? names.indexOf(name) : names.push(name) - 1;
}

/** An expression, ready to run. The `xpath` package parses it, and its syntax tree is turned into objects of ours. */
export class Program implements FreeNames {
  readonly prefixes: string[] = [];
  readonly variables: string[] = [];
  readonly functions: string[] = [];
  readonly root: Compiled;
  private userCalls = 0;

  constructor(readonly source: string) {
    this.root = this.compile(parse(source), { position: false }, Wanted.Anything);
  }

  private compile(syntax: Syntax, uses: Uses, wanted: Wanted): Compiled {
    if (isPath(syntax)) return this.compilePath(syntax, uses, wanted);
    if ("functionName" in syntax) return this.compileCall(syntax, uses);
    if ("rhs" in syntax) return this.compileOperation(syntax, uses);
    if ("variable" in syntax) {
      const index = indexIn(this.variables, syntax.variable);
      return { evaluate: ({ bindings }) => bindings.variables[index] };
    }
    return new Constant(
      syntax instanceof library().XString ? syntax.stringValue() : (syntax as { numberValue(): number }).numberValue(),
    );
  }

  private compileOperation(syntax: OperationSyntax, uses: Uses): Compiled {
    const operator = operatorOf(syntax);
    const operand = (side: Syntax) => this.compile(side, uses, operator ? OPERANDS[operator.kind] : Wanted.Anything);
    if (operator !== undefined) return { evaluate: operator.bind(operand(syntax.lhs), operand(syntax.rhs)) };
    if (isOperation(syntax, "Bar")) {
      return new Union(
        [operand(syntax.lhs), operand(syntax.rhs)].flatMap((side) => (side instanceof Union ? side.branches : side)),
      );
    }
    const negated = operand(syntax.rhs);
    return { evaluate: (focus) => -toNumber(negated.evaluate(focus)) };
  }

  private compilePath(
    { filter, filterPredicates = [], locationPath }: PathSyntax,
    uses: Uses,
    wanted: Wanted,
  ): Compiled {
    let origin: LocationPath["origin"] = locationPath?.absolute ? "root" : "context";
    if (filter !== undefined) {
      const isWhole = filterPredicates.length === 0 && locationPath === undefined;
      origin = this.compile(filter, uses, isWhole ? wanted : Wanted.Anything);
      if (filterPredicates.length > 0) {
        origin = new Filter(
          origin,
          filterPredicates.map((predicate) => this.compilePredicate(predicate)),
        );
      }
      if (locationPath === undefined) return origin;
    }

    const steps = mergeDescents(locationPath!.steps.map((step) => this.compileStep(step)));
    return pathFor(origin, steps, wanted);
  }

  private compileStep({ axis, nodeTest, predicates }: StepSyntax): AxisStep {
    const test = new NodeTest(nodeTest, axis, (prefix) => indexIn(this.prefixes, prefix));
    return new AxisStep(
      axis,
      test,
      predicates.map((predicate) => this.compilePredicate(predicate)),
    );
  }

  private compilePredicate(syntax: Syntax): Predicate {
    const uses: Uses = { position: false };
    const { userCalls } = this;
    const expression = this.compile(syntax, uses, Wanted.Boolean);
    return {
      expression,
      isPositional: uses.position || mayBeNumber(syntax),
      onlyPosition:
        expression instanceof Constant && typeof expression.value === "number" ? expression.value : Infinity,
      isLast: isPath(syntax) && !syntax.locationPath && (syntax.filter as Partial<CallSyntax>).functionName === "last",
      mayEdit: this.userCalls > userCalls,
      syntax,
    };
  }

  private compileCall({ functionName: name, arguments: given }: CallSyntax, uses: Uses): Compiled {
    const known = functionNamed(name);
    if (known === undefined) {
      const index = indexIn(this.functions, name);
      const operands = given.map((operand) => this.compile(operand, uses, Wanted.Anything));
      this.userCalls++;
      return {
        evaluate: (focus) =>
          callUser(
            name,
            index,
            operands.map((operand) => operand.evaluate(focus)),
            focus,
          ),
      };
    }
    if (given.length < known.least || given.length > known.most) {
      throw invalidExpression(this.source, `calls ${name}() with the wrong number of arguments`);
    }

    const takesContext = given.length === 0 && known.most === 1;
    if (name === "position" || name === "last") uses.position = true;
    let wanted = NODE_SET_FUNCTIONS.includes(name) ? Wanted.Anything : Wanted.String;
    if (name === "not" || name === "boolean") wanted = Wanted.Boolean;
    const operands = takesContext
      ? [pathFor("context", [], wanted)]
      : given.map((operand) => this.compile(operand, uses, wanted));
    const { call } = known;
    if (operands.length === 1) return { evaluate: (focus) => call([operands[0].evaluate(focus)], focus) };
    return {
      evaluate: (focus) =>
        call(
          operands.map((operand) => operand.evaluate(focus)),
          focus,
        ),
    };
  }
}

/** Whether the value can be a number, which as a predicate means a position. */
function mayBeNumber(syntax: Syntax): boolean {
  if (isPath(syntax)) {
    const { filter, filterPredicates = [], locationPath } = syntax;
    return filter !== undefined && filterPredicates.length === 0 && locationPath === undefined && mayBeNumber(filter);
  }
  if ("functionName" in syntax) return functionNamed(syntax.functionName)?.givesNumber ?? true;
  if (syntax instanceof library().XString || isOperation(syntax, "Bar")) return false;
  return (operatorOf(syntax)?.kind ?? "arithmetic") === "arithmetic";
}
