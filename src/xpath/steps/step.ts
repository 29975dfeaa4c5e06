import type { AnyNode } from "../../dom/any-node.js";
import { toBoolean } from "../../stream-paths/values.js";
import { type Bindings, type Compiled, type Focus, focusOn } from "../evaluate/bindings.js";
import { rootOf } from "../model/data-model.js";
import { CountedSet, NodeSet, Order } from "../model/node-set.js";
import { Axis, type Syntax, TestType } from "../syntax/syntax-tree.js";
import { AttributeSet } from "./attribute-set.js";
import { isReverse, type Visitor, walkAxis, walkChildrenBackwards, walkDown } from "./axes.js";
import type { NodeTest } from "./node-test.js";
import { indexedKind, searchTable, tableOfTop } from "./table-search.js";

export interface Predicate {
  readonly expression: Compiled;
  /** Whether the node's position or the size of its list may matter. */
  readonly isPositional: boolean;
  /** The one position that the predicate accepts, if it is a plain number, and otherwise Infinity. */
  readonly onlyPosition: number;
  /** Whether the predicate is just `last()`. */
  readonly isLast: boolean;
  /**
   * Whether the predicate calls a user's function, which may edit the tree. It must then not run while a walk follows
   * the links.
   */
  readonly mayEdit: boolean;
  readonly syntax: Syntax;
}

export function holds({ expression }: Predicate, focus: Focus): boolean {
  const value = expression.evaluate(focus);
  return typeof value === "number" ? value === focus.position : toBoolean(value);
}

/** Applies predicates, one after the other, to nodes in the order that their positions count in. */
export function filterNodes(
  nodes: readonly AnyNode[],
  predicates: readonly Predicate[],
  bindings: Bindings,
): readonly AnyNode[] {
  let kept = nodes;
  for (const predicate of predicates) {
    if (kept.length === 0) break;
    const focus = focusOn(kept[0], bindings, 0, kept.length);
    kept = kept.filter((node) => {
      focus.node = node;
      focus.position++;
      return holds(predicate, focus);
    });
  }
  return kept;
}

/** What leads from one node set to the next. It may stop once it has `enough` nodes, in any order. */
export interface Move {
  apply(from: NodeSet, bindings: Bindings, enough: number): NodeSet;
}

/** One step of a location path. */
export class AxisStep implements Move {
  /** The predicates before the first that is positional or may edit, which can be tested node by node, and the rest. */
  readonly leading: readonly Predicate[];
  readonly positional: readonly Predicate[];
  readonly isPositional: boolean;
  /** Whether the step takes attributes by their names alone. */
  readonly isPlainAttribute: boolean;
  private readonly isDeep: boolean;

  constructor(
    readonly axis: Axis,
    readonly test: NodeTest,
    readonly predicates: readonly Predicate[],
  ) {
    const split = predicates.findIndex((predicate) => predicate.isPositional || predicate.mayEdit);
    this.leading = split < 0 ? predicates : predicates.slice(0, split);
    this.positional = predicates.slice(this.leading.length);
    this.isPositional = predicates.some((predicate) => predicate.isPositional);
    this.isPlainAttribute = axis === Axis.Attribute && predicates.length === 0 && test.type <= TestType.Name;
    this.isDeep = axis === Axis.Descendant || axis === Axis.DescendantOrSelf;
  }

  apply(from: NodeSet, bindings: Bindings, enough: number): NodeSet {
    const { axis, test } = this;
    if (this.isPlainAttribute) return new AttributeSet(from, test, bindings);
    const known =
      this.isDeep && from.size === 1 && this.predicates.length === 0 ? this.known(from.nodes[0], bindings) : null;
    if (known !== null) return known;
    if (this.isDeep) from.sort();
    if (this.isDeep || axis === Axis.Child) from.checkDisjoint();
    const nodes = this.positional.length > 0 ? this.selectEach(from, bindings) : this.selectAll(from, bindings, enough);
    if (from.size === 1 && isReverse(axis)) nodes.reverse();
    return new NodeSet(nodes, this.orderAfter(from));
  }

  /** Visits the nodes on the axis from `start` that pass the test. */
  walk(start: AnyNode, visit: Visitor, bindings: Bindings): void {
    const { axis, test } = this;
    if (bindings.isHtml || !(this.isDeep || axis === Axis.Child)) {
      walkAxis(axis, start, (node) => !test.passes(node, bindings) || visit(node), bindings);
    } else if (axis !== Axis.DescendantOrSelf || !test.passes(start, bindings) || visit(start)) {
      if (test.isForElements && searchTable(start, this.isDeep, test, visit, bindings)) return;
      const indexed = this.indexed(start, bindings);
      if (indexed === null) walkDown(start, this.isDeep, test, visit, bindings);
      else indexed.every((node) => visit(node));
    }
  }

  /** The fast path for the likes of `//*` and `//text()`, from what the loader has noted or an earlier query has found. */
  private known(start: AnyNode, bindings: Bindings): NodeSet | null {
    const { type } = this.test;
    const table = tableOfTop(start, bindings);
    if (table !== null && type === TestType.AnyName)
      return new NodeSet(table.elements as unknown as AnyNode[], Order.Sorted);
    if (this.axis !== Axis.Descendant) return null;
    if (table !== null && type === TestType.Text && !Number.isNaN(table.textCount))
      return new CountedSet(table.textCount, () => this.indexed(start, bindings)!);
    const indexed = this.indexed(start, bindings);
    return indexed === null ? null : new NodeSet(indexed, Order.Sorted);
  }

  private indexed(start: AnyNode, bindings: Bindings): readonly AnyNode[] | null {
    const { test } = this;
    if (!this.isDeep || test.isForElements || test.type === TestType.Instruction) return null;
    return indexedKind(start, test.type, () => {
      const nodes: AnyNode[] = [];
      walkDown(start, true, test, (node) => nodes.push(node) > 0, bindings);
      return nodes;
    });
  }

  holdsLeading(node: AnyNode, bindings: Bindings): boolean {
    if (this.leading.length === 0) return true;
    const focus = focusOn(node, bindings);
    for (const predicate of this.leading) if (!holds(predicate, focus)) return false;
    return true;
  }

  /** Whether two of these nodes can reach the same node. */
  private overlaps(from: NodeSet): boolean {
    const { axis } = this;
    if (from.size < 2 || axis === Axis.Child || axis === Axis.Self || axis === Axis.Attribute) return false;
    return axis !== Axis.Namespace && !(this.isDeep && from.order === Order.Disjoint);
  }

  private selectAll(from: NodeSet, bindings: Bindings, enough: number): AnyNode[] {
    const { axis, test } = this;
    const nodes: AnyNode[] = [];
    const take = (node: AnyNode): boolean => !this.holdsLeading(node, bindings) || nodes.push(node) < enough;
    const starts = axis === Axis.Preceding ? lastOfEachTree(from.toArray()) : from.nodes;
    if (axis === Axis.Preceding || !this.overlaps(from)) {
      for (let index = 0; index < starts.length && nodes.length < enough; index++)
        this.walk(starts[index], take, bindings);
      return nodes;
    }
    // With no positions to count, a walk stops at the first node that an earlier walk has seen, since that walk has
    // seen the rest too. On an axis that goes down, ancestors must therefore walk before their descendants.
    const seen = new Set<AnyNode>();
    const visit = (node: AnyNode) => seen.size < seen.add(node).size && (!test.passes(node, bindings) || take(node));
    for (const start of starts) if (nodes.length < enough) walkAxis(axis, start, visit, bindings);
    return nodes;
  }

  private selectEach(from: NodeSet, bindings: Bindings): AnyNode[] {
    const nodes: AnyNode[] = [];
    const { onlyPosition, isLast } = this.positional[0];
    const isFromEnd = isLast && this.axis === Axis.Child;
    const most = isFromEnd ? 1 : onlyPosition;
    let list: AnyNode[] = [];
    const take = (node: AnyNode): boolean => !this.holdsLeading(node, bindings) || list.push(node) < most;
    const takeIfPasses = (node: AnyNode): boolean => !this.test.passes(node, bindings) || take(node);
    for (const start of from.nodes) {
      if (isFromEnd) walkChildrenBackwards(start, takeIfPasses);
      else this.walk(start, take, bindings);
      if (list.length === 0) continue;
      for (const node of filterNodes(list, this.positional, bindings)) nodes.push(node);
      list = [];
    }
    return this.overlaps(from) ? [...new Set(nodes)] : nodes;
  }

  private orderAfter(from: NodeSet): Order {
    const isDisjoint = from.order === Order.Disjoint;
    switch (this.axis) {
      case Axis.Self:
        return from.order;
      case Axis.Attribute:
      case Axis.Namespace:
        return from.order === Order.Unknown ? Order.Unknown : Order.Disjoint;
      case Axis.Child:
        return isDisjoint ? Order.Disjoint : Order.Unknown;
      case Axis.Descendant:
      case Axis.DescendantOrSelf:
        return isDisjoint ? Order.Sorted : Order.Unknown;
      default:
        return from.size === 1 ? Order.Sorted : Order.Unknown;
    }
  }
}

/** The last node's preceding axis holds those of all the others in its tree. */
function lastOfEachTree(sorted: readonly AnyNode[]): readonly AnyNode[] {
  if (sorted.length < 2 || rootOf(sorted[0]) === rootOf(sorted[sorted.length - 1])) return sorted.slice(-1);
  return [...new Map(sorted.map((node) => [rootOf(node), node])).values()];
}

/** Whether the step is what `//` stands for. */
export function isAnyDepth({ axis, test, predicates }: AxisStep): boolean {
  return axis === Axis.DescendantOrSelf && test.type === TestType.Node && predicates.length === 0;
}
