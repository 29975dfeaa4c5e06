import { entryOf } from "../../core/maps.js";
import { functionNamed } from "../evaluate/functions.js";
import {
  Axis,
  axisName,
  type CallSyntax,
  type PathSyntax,
  type StepSyntax,
  type Syntax,
  TestType,
} from "../syntax/syntax-tree.js";

/** How many levels each axis goes down at least. An axis that is left out may lead anywhere. */
const DESCENT: Partial<Record<Axis, number>> = {
  [Axis.Child]: 1,
  [Axis.Descendant]: 1,
  [Axis.Attribute]: 1,
  [Axis.Self]: 0,
  [Axis.DescendantOrSelf]: 0,
  [Axis.FollowingSibling]: 0,
  [Axis.PrecedingSibling]: 0,
  [Axis.Parent]: -1,
};

/** How far below the tested element some nodes lie, at least. The nodes of a variable lie in another tree. */
type Depth = number;
const ELSEWHERE = Infinity;

const reaches = new WeakMap<Syntax, Reach>();

export const reachOf = (predicate: Syntax): Reach => entryOf(reaches, predicate, () => new Reach(predicate));

/** How far a predicate looks from the element that it tests. */
export class Reach {
  /** The first part that needs more than the start tag, for a message. */
  content: string | null = null;
  /** The first part that needs more than the element. */
  outside: string | null = null;
  /** The local names of the only children that the predicate looks at or into. Null if it may look at anything. */
  children: string[] | null = [];

  /** `depth` is how far below that element the context node lies. */
  constructor(predicate: Syntax, depth = 0) {
    this.visit(predicate, depth, true);
  }

  /** `isTop` is false inside a further predicate. */
  private visit(syntax: Syntax, depth: Depth, isTop: boolean): Depth {
    if ("functionName" in syntax) return this.visitCall(syntax, depth, isTop);
    if ("rhs" in syntax) {
      const sides = syntax.lhs === undefined ? [syntax.rhs] : [syntax.lhs, syntax.rhs];
      return Math.min(...sides.map((side) => this.visit(side, depth, isTop)));
    }
    return "filter" in syntax || "locationPath" in syntax ? this.visitPath(syntax, depth, isTop) : ELSEWHERE;
  }

  private visitCall({ functionName: name, arguments: given }: CallSyntax, depth: Depth, isTop: boolean): Depth {
    const known = functionNamed(name);
    if (name === "last" ? isTop : (name === "id" || name === "lang") && depth !== ELSEWHERE)
      this.outside ??= `${name}()`;
    if (given.length === 0 && known?.most === 1 && !name.includes("name")) this.content ??= `${name}()`;
    if (known === undefined || (depth === 0 && given.length === 0 && known.most === 1)) this.children = null;
    const least = Math.min(...given.map((operand) => this.visit(operand, depth, isTop)));
    // A user's function may return any node of the element that it has been given a part of.
    return known === undefined && least !== ELSEWHERE ? 0 : ELSEWHERE;
  }

  private visitPath({ filter, filterPredicates = [], locationPath }: PathSyntax, start: Depth, isTop: boolean): Depth {
    let depth = filter === undefined ? start : this.visit(filter, start, isTop);
    for (const predicate of filterPredicates) this.visit(predicate, depth, false);
    if (locationPath?.absolute && depth !== ELSEWHERE) this.outside ??= "a path that does not start at the element";
    for (const step of locationPath?.steps ?? []) depth = this.visitStep(step, depth);
    return depth;
  }

  private visitStep({ axis, nodeTest, predicates }: StepSyntax, from: Depth): Depth {
    const depth = from + (DESCENT[axis] ?? 0);
    const isSideways = axis === Axis.FollowingSibling || axis === Axis.PrecedingSibling;
    const part = `the ${axisName(axis)} axis`;
    if (from !== ELSEWHERE && (!(axis in DESCENT) || depth < Number(isSideways))) this.outside ??= part;
    if (from !== ELSEWHERE && axis !== Axis.Attribute) this.content ??= part;
    if (from === 0 && axis === Axis.Child && nodeTest.type === TestType.Name) this.children?.push(nodeTest.localName!);
    else if (isSideways || axis === Axis.Parent || (from === 0 && axis !== Axis.Attribute)) this.children = null;
    for (const predicate of predicates) this.visit(predicate, depth, false);
    return depth;
  }
}
