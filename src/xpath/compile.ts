import { quote } from "../core/strings.js";
import type { Compiled, FreeNames } from "./bindings.js";
import { FUNCTIONS } from "./functions.js";
import {
  Axis,
  type Expression,
  type FunctionCall,
  is,
  library,
  type Operation,
  type PathExpr,
  TestType,
  type Step as StepSyntax,
} from "./package.js";
import { invalidExpression, parse } from "./parse.js";
import { Filter, Path, Union } from "./paths.js";
import { mergeDescents, type Predicate, Step } from "./steps.js";

const CONNECTIVES = [library.AndOperation, library.OrOperation];
const COMPARISONS = [
  ...[library.EqualsOperation, library.NotEqualOperation, library.LessThanOperation],
  ...[library.LessThanOrEqualOperation, library.GreaterThanOperation, library.GreaterThanOrEqualOperation],
];
const CONTEXT_NODE = new Path("context", [], false);
const NAME_FUNCTIONS = ["name", "local-name", "namespace-uri"];

/** What an expression takes from its context, beside the node's name and attributes. */
interface Uses {
  position: boolean;
  /** The first part that needs more than a start tag, for a message. */
  tree: string | null;
}

/**
 * An expression, ready to run. The package's syntax tree keeps its operators and constants; its paths, unions and
 * function calls are replaced with ones that work in linear time. The package's own objects are left as they are.
 */
export class Program implements FreeNames {
  readonly prefixes = new Set<string>();
  readonly variables = new Set<string>();
  readonly root: Compiled;

  constructor(readonly source: string) {
    this.root = this.compile(parse(source), { position: false, tree: null }, false);
  }

  /** `isTest` says that the result will only be taken as a boolean. */
  private compile(syntax: Expression, uses: Uses, isTest: boolean): Compiled {
    if (is(syntax, library.PathExpr)) return this.compilePath(syntax, uses, isTest);
    if (is(syntax, library.FunctionCall)) return this.compileCall(syntax as FunctionCall, uses);
    if (syntax instanceof library.VariableReference) {
      const name = syntax.variable;
      this.variables.add(name);
      return { evaluate: ({ bindings }) => bindings.variables.get(name)! };
    }
    if (!("rhs" in syntax)) return syntax;

    const { lhs, rhs } = syntax as Operation;
    const operand = (side: Expression) => this.compile(side, uses, is(syntax, ...CONNECTIVES));
    if (!is(syntax, library.BarOperation)) {
      return Object.assign(Object.create(syntax) as Compiled, { lhs: lhs && operand(lhs), rhs: operand(rhs) });
    }
    return new Union([operand(lhs!), operand(rhs)].flatMap((side) => (side instanceof Union ? side.branches : side)));
  }

  private compilePath(
    { filter, filterPredicates = [], locationPath }: PathExpr,
    uses: Uses,
    isTest: boolean,
  ): Compiled {
    let origin: Path["origin"] = locationPath?.absolute ? "root" : "context";
    if (filter !== undefined) {
      origin = this.compile(filter, uses, isTest && filterPredicates.length === 0 && locationPath === undefined);
      if (filterPredicates.length > 0) {
        origin = new Filter(
          origin,
          filterPredicates.map((predicate) => this.compilePredicate(predicate)),
        );
        uses.tree ??= "a predicate on an expression in parentheses";
      }
      if (locationPath === undefined) return origin;
    }
    const steps = mergeDescents(locationPath!.steps.map((step) => this.compileStep(step)));
    const beyondTag = steps.find(
      (step, index) => index > 0 || step.axis !== Axis.Attribute || step.predicates.length > 0,
    );
    if (origin !== "context") uses.tree ??= "a path that does not start at the element";
    else if (beyondTag) uses.tree ??= `the ${library.Step.STEPNAMES[beyondTag.axis]} axis`;
    return new Path(origin, steps, isTest);
  }

  private compileStep({ axis, nodeTest, predicates }: StepSyntax): Step {
    const isNameTest = nodeTest.type === TestType.Name || nodeTest.type === TestType.AnyInNamespace;
    if (isNameTest && nodeTest.prefix) this.prefixes.add(nodeTest.prefix);
    return new Step(
      axis,
      nodeTest,
      predicates.map((predicate) => this.compilePredicate(predicate)),
    );
  }

  private compilePredicate(syntax: Expression): Predicate {
    const uses: Uses = { position: false, tree: null };
    const expression = this.compile(syntax, uses, true);
    return {
      expression,
      isPositional: uses.position || mayBeNumber(syntax),
      onlyPosition: expression instanceof library.XNumber ? expression.numberValue() : Infinity,
      needsTree: uses.tree,
    };
  }

  private compileCall({ functionName: name, arguments: given }: FunctionCall, uses: Uses): Compiled {
    const known = FUNCTIONS.get(name);
    if (known === undefined)
      throw invalidExpression(this.source, `calls ${quote(name)}, which is not an XPath 1.0 function`);
    if (given.length < known.least || given.length > known.most) {
      throw invalidExpression(this.source, `calls ${name}() with the wrong number of arguments`);
    }
    const takesContext = given.length === 0 && known.most === 1;
    if (name === "position" || name === "last") uses.position = true;
    if (["last", "id", "lang"].includes(name) || (takesContext && !NAME_FUNCTIONS.includes(name)))
      uses.tree ??= `${name}()`;

    const isTest = name === "not" || name === "boolean";
    const operands = takesContext ? [CONTEXT_NODE] : given.map((operand) => this.compile(operand, uses, isTest));
    return {
      evaluate: (focus) =>
        known.call(
          focus,
          operands.map((operand) => operand.evaluate(focus)),
        ),
    };
  }
}

/** Whether the value can be a number, which as a predicate means a position. */
function mayBeNumber(syntax: Expression): boolean {
  if (is(syntax, library.PathExpr)) {
    const { filter, filterPredicates = [], locationPath } = syntax as PathExpr;
    return filter !== undefined && filterPredicates.length === 0 && locationPath === undefined && mayBeNumber(filter);
  }
  if (is(syntax, library.FunctionCall)) return FUNCTIONS.get((syntax as FunctionCall).functionName)!.givesNumber;
  return !is(syntax, library.XString, library.BarOperation, ...CONNECTIVES, ...COMPARISONS);
}
