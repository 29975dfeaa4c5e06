import { type AnyNode, parentOf } from "../../dom/any-node.js";
import type { Compiled, Focus } from "../evaluate/bindings.js";
import { asNodeSet } from "../evaluate/values.js";
import { asNumbered, byOrdinal } from "../model/document-order.js";
import { rootOf } from "../model/data-model.js";
import { NodeSet, Order } from "../model/node-set.js";
import { Axis } from "../syntax/syntax-tree.js";
import { planMoves } from "./double-slash.js";
import { NearPath } from "./predicate-shortcut.js";
import { filterNodes, type Move, type Predicate, type AxisStep } from "./step.js";

/** A location path, from the context node, the root, or the result of another expression. */
export class LocationPath implements Compiled {
  readonly near: NearPath | null;
  private readonly moves: readonly Move[];
  private readonly startsUpwards: boolean;

  constructor(
    readonly origin: "context" | "root" | Compiled,
    readonly steps: readonly AxisStep[],
    /** Whether all that matters is if the result is empty. */
    private readonly isTest: boolean,
  ) {
    this.near = origin === "context" ? NearPath.of(steps) : null;
    this.moves = planMoves(steps);
    this.startsUpwards = steps.at(0)?.axis === Axis.Parent;
  }

  evaluate(focus: Focus): NodeSet {
    const { origin } = this;
    const { node, bindings } = focus;
    if (typeof origin !== "string") return this.follow(asNodeSet(origin.evaluate(focus), "A path step"), focus);
    if (origin === "context" && !this.startsUpwards) return this.follow(new NodeSet([node], Order.Disjoint), focus);

    // Siblings get the same result from a path that starts at the root or with "..".
    const start = origin === "root" ? rootOf(node) : node;
    const anchor = origin === "root" ? start : (parentOf(node) ?? null);
    const known = bindings.lastResults.get(this);
    if (known?.anchor === anchor) return known.result;
    const result = this.follow(new NodeSet([start], Order.Disjoint), focus);
    if (anchor !== null) bindings.lastResults.set(this, { anchor, result });
    return result;
  }

  private follow(start: NodeSet, { bindings }: Focus): NodeSet {
    const { moves } = this;
    let nodes = start;
    for (let index = 0; index < moves.length; index++) {
      nodes = moves[index].apply(nodes, bindings, this.isTest && index === moves.length - 1 ? 1 : Infinity);
    }
    return nodes;
  }
}

/** `(expression)[predicate]` */
export class Filter implements Compiled {
  constructor(
    readonly source: Compiled,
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
    const all = this.branches.map((branch) => asNodeSet(branch.evaluate(focus), 'The operator "|"'));
    const sets = all.filter((set) => set.size > 0);
    if (sets.length < 2) return sets.at(0) ?? all[0];
    const nodes: AnyNode[] = [];
    for (const set of sets) for (const node of set.nodes) nodes.push(node);
    const sorted = asNumbered(nodes)?.slice().sort(byOrdinal);
    if (sorted === undefined) return NodeSet.of(nodes);
    return new NodeSet(
      sorted.filter((node, index) => index === 0 || node !== sorted[index - 1]),
      Order.Sorted,
    );
  }
}
