import type { AnyNode } from "../../dom/any-node.js";
import type { Bindings, Compiled, Focus } from "../evaluate/bindings.js";
import { stringValue } from "../model/data-model.js";
import { Axis } from "../syntax/syntax-tree.js";
import { someValue, type TextTest } from "./attribute-set.js";
import type { AxisStep } from "./step.js";
import { nextPassing, ordinalIn } from "./table-search.js";

/**
 * A path such as `a/b/@c`, of the kind that predicates are made of. It reaches each node once and in document order, so
 * the usual questions about it are answered with no node set made.
 */
export class NearPath {
  private constructor(private readonly steps: readonly AxisStep[]) {}

  /** Null unless the steps are of that kind. */
  static of(steps: readonly AxisStep[]): NearPath | null {
    const isNear = (step: AxisStep, index: number): boolean =>
      step.isPlainAttribute
        ? index === steps.length - 1
        : (step.axis === Axis.Child || step.axis === Axis.Self) && step.positional.length === 0;
    return steps.every(isNear) ? new NearPath(steps) : null;
  }

  /** Whether the path reaches a node whose string value passes `accepts`. If that is null, any node counts. */
  some(node: AnyNode, bindings: Bindings, accepts: TextTest | null, index = 0): boolean {
    if (index === this.steps.length) return accepts === null || accepts(stringValue(node));
    const step = this.steps[index];
    if (step.isPlainAttribute) return someValue(node, step.test, bindings, accepts);
    const { table } = bindings;
    const ordinal =
      table !== null && step.axis === Axis.Child && step.test.isForElements ? ordinalIn(table, node) : null;
    if (table === null || ordinal === null) return this.someByWalk(node, bindings, accepts, index);
    // The fast path makes no closure. Garbage from a first query would start a collection, which has to move the tree
    // that was just loaded.
    const end = table.endOf(ordinal);
    for (let at = ordinal + 1; (at = nextPassing(at, end, false, step.test, bindings)) < end; at = table.endOf(at)) {
      if (this.goesOn(table.elements[at] as unknown as AnyNode, bindings, accepts, index)) return true;
    }
    return false;
  }

  private goesOn(next: AnyNode, bindings: Bindings, accepts: TextTest | null, index: number): boolean {
    return this.steps[index].holdsLeading(next, bindings) && this.some(next, bindings, accepts, index + 1);
  }

  private someByWalk(node: AnyNode, bindings: Bindings, accepts: TextTest | null, index: number): boolean {
    let isFound = false;
    this.steps[index].walk(node, (next) => !(isFound = this.goesOn(next, bindings, accepts, index)), bindings);
    return isFound;
  }

  asBoolean(): Compiled {
    return { evaluate: ({ node, bindings }) => this.some(node, bindings, null) };
  }

  asString(): Compiled {
    const evaluate = ({ node, bindings }: Focus): string => {
      let first = "";
      this.some(node, bindings, (text) => {
        first = text;
        return true;
      });
      return first;
    };
    return { evaluate };
  }
}
