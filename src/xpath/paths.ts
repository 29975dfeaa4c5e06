import type { Compiled, Focus } from "./bindings.js";
import { rootOf } from "./model.js";
import { asNodeSet, NodeSet, Order } from "./node-set.js";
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
    if (origin === "context") return this.follow(new NodeSet([contextNode], Order.Disjoint), focus);
    if (origin !== "root") return this.follow(asNodeSet(origin.evaluate(focus), "A path step"), focus);

    const root = rootOf(contextNode);
    const known = bindings.absolutes.get(this);
    if (known?.root === root) return known.result;
    const result = this.follow(new NodeSet([root], Order.Disjoint), focus);
    bindings.absolutes.set(this, { root, result });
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
