import { type AnyNode, DomType } from "../dom/nodes.js";
import { isReverse, walkAxis } from "./axes.js";
import { type Bindings, type Compiled, focusOn } from "./bindings.js";
import { NodeSet, Order } from "./node-set.js";
import { Axis, library, type NodeTest, TestType } from "./package.js";

const XHTML_NAMESPACE = "http://www.w3.org/1999/xhtml";

export interface Predicate {
  readonly expression: Compiled;
  /** Whether the node's position or the size of its list may matter. */
  readonly isPositional: boolean;
  /** The one position that it accepts, if it is a plain number, and otherwise Infinity. */
  readonly onlyPosition: number;
  /** The first part of it that needs more than a start tag, or null when there is none. */
  readonly needsTree: string | null;
}

export function holds({ expression }: Predicate, node: AnyNode, bindings: Bindings, position = 1, size = 1): boolean {
  const value = expression.evaluate(focusOn(node, bindings, position, size));
  return value instanceof library.XNumber ? value.numberValue() === position : value.booleanValue();
}

/** Applies predicates, one after the other, to nodes in the order that their positions count in. */
export function filterNodes(nodes: AnyNode[], predicates: readonly Predicate[], bindings: Bindings): AnyNode[] {
  let kept = nodes;
  for (const predicate of predicates) {
    const size = kept.length;
    kept = kept.filter((node, index) => holds(predicate, node, bindings, index + 1, size));
  }
  return kept;
}

/** Whether the node passes the test, on an axis whose name tests are for nodes of the `principal` type. */
export function passes(test: NodeTest, principal: DomType, node: AnyNode, bindings: Bindings): boolean {
  const type: DomType = node.nodeType;
  switch (test.type) {
    case TestType.Name:
      return type === principal && hasName(test, node, bindings);
    case TestType.AnyName:
      return type === principal;
    case TestType.AnyInNamespace:
      return type === principal && node.namespaceURI === bindings.namespaces.get(test.prefix!);
    case TestType.Text:
      return type === DomType.Text || type === DomType.CData;
    case TestType.Comment:
      return type === DomType.Comment;
    case TestType.Node:
      return true;
    default:
      // The package gives a test for one target no type of its own.
      return type === DomType.Instruction && (test.name ?? node.nodeName) === node.nodeName;
  }
}

function hasName({ prefix, localName = "" }: NodeTest, node: AnyNode, bindings: Bindings): boolean {
  const name = node.localName ?? node.nodeName;
  if (name !== localName && !bindings.isHtml) return false;
  const uri = node.namespaceURI ?? "";
  if (prefix) return name === localName && uri === bindings.namespaces.get(prefix);
  if (node.nodeType !== DomType.Element) return name === localName && uri === "";
  // As in browsers, a plain name in an HTML document means an HTML element, in any case.
  if (bindings.isHtml && bindings.defaultNamespace === undefined)
    return uri === XHTML_NAMESPACE && name === localName.toLowerCase();
  return name === localName && uri === (bindings.defaultNamespace ?? "");
}

/** One step of a location path. */
export class Step {
  private readonly principal: DomType;
  /** The predicates before the first positional one, which can be tested node by node, and the rest. */
  private readonly leading: readonly Predicate[];
  private readonly positional: readonly Predicate[];

  constructor(
    readonly axis: Axis,
    readonly test: NodeTest,
    readonly predicates: readonly Predicate[],
  ) {
    this.principal =
      axis === Axis.Attribute ? DomType.Attribute : axis === Axis.Namespace ? DomType.Namespace : DomType.Element;
    const split = predicates.findIndex((predicate) => predicate.isPositional);
    this.leading = split < 0 ? predicates : predicates.slice(0, split);
    this.positional = predicates.slice(this.leading.length);
  }

  get isPositional(): boolean {
    return this.positional.length > 0;
  }

  /** The nodes that the step reaches from `from`. It may stop once it has `enough` of them, in any order. */
  apply(from: NodeSet, bindings: Bindings, enough: number): NodeSet {
    const nodes = this.isPositional ? this.selectEach(from, bindings) : this.selectAll(from, bindings, enough);
    if (from.size === 1 && isReverse(this.axis)) nodes.reverse();
    return new NodeSet(nodes, this.orderAfter(from));
  }

  private accepts(node: AnyNode, bindings: Bindings): boolean {
    if (!passes(this.test, this.principal, node, bindings)) return false;
    for (const predicate of this.leading) if (!holds(predicate, node, bindings)) return false;
    return true;
  }

  /** Whether two of these nodes can reach the same node. */
  private overlaps(from: NodeSet): boolean {
    const { axis } = this;
    if (from.size < 2 || axis === Axis.Child || axis === Axis.Self || this.principal !== DomType.Element) return false;
    return from.order !== Order.Disjoint || (axis !== Axis.Descendant && axis !== Axis.DescendantOrSelf);
  }

  /** With no positions to count, a walk stops at the first node that an earlier one has seen, and so has seen the rest. */
  private selectAll(from: NodeSet, bindings: Bindings, enough: number): AnyNode[] {
    const nodes: AnyNode[] = [];
    const seen = this.overlaps(from) ? new Set<AnyNode>() : null;
    const visit = (node: AnyNode): boolean => {
      if (seen !== null && seen.size === seen.add(node).size) return false;
      return !this.accepts(node, bindings) || nodes.push(node) < enough;
    };
    // That needs ancestors to walk down before their descendants. The last node's preceding axis holds all the others'.
    const needsOrder = this.axis === Axis.Descendant || this.axis === Axis.DescendantOrSelf;
    const starts = this.axis === Axis.Preceding ? from.toArray().slice(-1) : needsOrder ? from.toArray() : from.nodes;
    for (const start of starts) if (nodes.length < enough) walkAxis(this.axis, start, visit, bindings);
    return nodes;
  }

  private selectEach(from: NodeSet, bindings: Bindings): AnyNode[] {
    const nodes: AnyNode[] = [];
    const { onlyPosition } = this.positional[0];
    for (const start of from.nodes) {
      const list: AnyNode[] = [];
      walkAxis(this.axis, start, (node) => !this.accepts(node, bindings) || list.push(node) < onlyPosition, bindings);
      for (const node of filterNodes(list, this.positional, bindings)) nodes.push(node);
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

/** `//name` stands for two steps. With no positions to count, one step down the descendant axis gives the same. */
export function mergeDescents(steps: readonly Step[]): Step[] {
  const merged: Step[] = [];
  for (const step of steps) {
    const previous = merged.at(-1);
    if (previous && isAnyDepth(previous) && step.axis === Axis.Child && !step.isPositional) {
      merged[merged.length - 1] = new Step(Axis.Descendant, step.test, step.predicates);
    } else merged.push(step);
  }
  return merged;
}

/** Whether the step is what `//` stands for. */
export function isAnyDepth({ axis, test, predicates }: Step): boolean {
  return axis === Axis.DescendantOrSelf && test.type === TestType.Node && predicates.length === 0;
}
