import type { AnyNode } from "../../dom/any-node.js";
import type { Bindings } from "../evaluate/bindings.js";
import { NodeSet, Order } from "../model/node-set.js";
import { Axis, TestType } from "../syntax/syntax-tree.js";
import { mayHaveAttribute } from "./attribute-set.js";
import { NodeTest } from "./node-test.js";
import { filterNodes, isAnyDepth, type Move, AxisStep } from "./step.js";
import { indexedKind } from "./table-search.js";

// `//` stands for a step to every node. These are the ways to get the same result without that list.

/** With no positions to count, `//name` is one step down the descendant axis. This holds on a stream too. */
export function mergeDescents(steps: readonly AxisStep[]): AxisStep[] {
  const merged: AxisStep[] = [];
  for (const step of steps) {
    const previous = merged.at(-1);
    if (previous && isAnyDepth(previous) && step.axis === Axis.Child && !step.isPositional) {
      merged[merged.length - 1] = new AxisStep(Axis.Descendant, step.test, step.predicates);
    } else merged.push(step);
  }
  return merged;
}

/** `//name[position]`: finds the descendants that pass the test, and counts their positions under each parent. */
class CountedDescent implements Move {
  private readonly descent: AxisStep;

  constructor(private readonly step: AxisStep) {
    this.descent = new AxisStep(Axis.Descendant, step.test, step.leading);
  }

  apply(from: NodeSet, bindings: Bindings): NodeSet {
    const families = new Map<AnyNode | null, AnyNode[]>();
    let family: AnyNode[] = [];
    let lastParent: AnyNode | null = null;
    let order = Order.Sorted;
    for (const node of this.descent.apply(from, bindings, Infinity).toArray()) {
      const parent = node.parentNode;
      if (parent !== lastParent) {
        const known = families.get((lastParent = parent));
        if (known !== undefined) order = Order.Unknown;
        families.set(parent, (family = known ?? []));
      }
      family.push(node);
    }
    const nodes: AnyNode[] = [];
    for (const siblings of families.values()) {
      for (const node of filterNodes(siblings, this.step.positional, bindings)) nodes.push(node);
    }
    return new NodeSet(nodes, order);
  }
}

/** The `//` of `//@name`, which needs only the elements that may have such an attribute. A renamed one counts as an edit. */
class OwnerDescent implements Move {
  private readonly descent: AxisStep;

  constructor(private readonly localName: string | undefined) {
    this.descent = new AxisStep(
      Axis.DescendantOrSelf,
      new NodeTest({ type: TestType.AnyName }, Axis.DescendantOrSelf, () => 0),
      [],
    );
  }

  apply(from: NodeSet, bindings: Bindings): NodeSet {
    const { localName } = this;
    const elements = () => this.descent.apply(from, bindings, Infinity);
    if (localName === undefined || from.size !== 1) return elements();
    const owners = () => elements().nodes.filter((element) => mayHaveAttribute(element, localName));
    const indexed = indexedKind(from.nodes[0], `@${localName}`, owners);
    return indexed === null ? elements() : new NodeSet(indexed, Order.Sorted);
  }
}

/** The moves on a tree for steps that have been merged. */
export function planMoves(steps: readonly AxisStep[]): Move[] {
  return steps.flatMap((step, index): Move[] => {
    if (index > 0 && isAnyDepth(steps[index - 1]) && step.axis === Axis.Child) return [new CountedDescent(step)];
    const next = isAnyDepth(step) ? steps.at(index + 1) : undefined;
    if (next?.axis === Axis.Child) return [];
    return [next?.axis === Axis.Attribute ? new OwnerDescent(next.test.localName) : step];
  });
}
