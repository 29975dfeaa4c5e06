import type { AnyNode } from "../../dom/nodes.js";
import type { Bindings, Compiled, Focus } from "../evaluate/bindings.js";
import { stringValue } from "../nodes/model.js";
import { Axis } from "../syntax/syntax-tree.js";
import { someValue, type TextTest } from "./attribute-set.js";
import type { Step } from "./step.js";

/**
 * A path such as `a/b/@c`, of the kind that predicates are made of. It reaches each node once and in document order, so
 * the usual questions about it are answered with no node set made.
 */
export class NearPath {
  private constructor(private readonly steps: readonly Step[]) {}

  /** Null unless the steps are of that kind. */
  static of(steps: readonly Step[]): NearPath | null {
    const isNear = (step: Step, index: number): boolean =>
      step.isPlainAttribute
        ? index === steps.length - 1
        : (step.axis === Axis.Child || step.axis === Axis.Self) && !step.isPositional;
    return steps.every(isNear) ? new NearPath(steps) : null;
  }

  /** Whether it reaches a node whose string value passes `accepts`, or with null any node. */
  some(node: AnyNode, bindings: Bindings, accepts: TextTest | null, index = 0): boolean {
    if (index === this.steps.length) return accepts === null || accepts(stringValue(node));
    const step = this.steps[index];
    if (step.isPlainAttribute) return someValue(node, step.test, bindings, accepts);
    let isFound = false;
    const visit = (next: AnyNode): boolean =>
      !(isFound = step.holdsLeading(next, bindings) && this.some(next, bindings, accepts, index + 1));
    step.walk(node, visit, bindings);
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
