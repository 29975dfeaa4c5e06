import { parentOf } from "../dom/nodes.js";
import type { Compiled, Focus } from "./bindings.js";
import { rootOf } from "./model.js";
import { asNodeSet, NodeSet, Order } from "./node-set.js";
import { Axis } from "./package.js";
import { filterNodes, type Predicate, type Step } from "./steps.js";

/** A location path, from the context node, the root, or the result of another expression. */
export class Path implements Compiled {
  constructor(
    readonly origin: "context" | "root" | Compiled,
    readonly steps: readonly Step[],
    /** Whether only its being empty or not matters. */
    private readonly isTest: boolean,
  ) {}

  evaluate(focus: Focus): NodeSet {
    const { origin } = this;
    const { contextNode, bindings } = focus;
    if (typeof origin !== "string") return this.follow(asNodeSet(origin.evaluate(focus), "A path step"), focus);
    const start = origin === "root" ? rootOf(contextNode) : contextNode;
    // Siblings get the same result from a path that starts at the root or with "..".
    const anchor = origin === "root" ? start : this.steps[0]?.axis === Axis.Parent ? parentOf(contextNode) : null;
    const known = anchor === null ? undefined : bindings.lastResults.get(this);
    if (known?.anchor === anchor) return known.result;
    const result = this.follow(new NodeSet([start], Order.Disjoint), focus);
    if (anchor !== null) bindings.lastResults.set(this, { anchor, result });
    return result;
  }

  private follow(start: NodeSet, { bindings }: Focus): NodeSet {
    const last = this.steps.length - 1;
    return this.steps.reduce(
      (from, step, index) => step.apply(from, bindings, this.isTest && index === last ? 1 : Infinity),
      start,
    );
  }
}

/** `(expression)[predicate]` */
export class Filter implements Compiled {
  constructor(
    private readonly source: Compiled,
    private readonly predicates: readonly Predicate[],
  ) {}

  evaluate(focus: Focus): NodeSet {
    const from = asNodeSet(this.source.evaluate(focus), "A predicate");
    return new NodeSet(filterNodes(from.toArray(), this.predicates, focus.bindings), from.order);
  }
}

export class Union implements Compiled {
  constructor(readonly branches: readonly Compiled[]) {}

  evaluate(focus: Focus): NodeSet {
    return NodeSet.of(this.branches.flatMap((branch) => asNodeSet(branch.evaluate(focus), 'The operator "|"').nodes));
  }
}
