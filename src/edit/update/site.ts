import { type AnyNode, DomType, parentOf } from "../../dom/any-node.js";
import { type Field, isSelf, type Shape } from "../../objects/compile/model.js";
import type { PathStep } from "../../stream-paths/steps.js";
import { childrenOf } from "../links.js";
import { isSpace } from "../print/layout.js";
import { runOf } from "../set.js";
import type { FreshNodes } from "./fresh.js";
import type { Journal } from "./journal.js";
import { follow, isElement, matchesOf, sharesChildren, stagesOf, stepFrom } from "./matches.js";
import { ChildOrder } from "./places.js";

const climb = (node: AnyNode, levels: number): AnyNode => (levels > 0 ? climb(parentOf(node)!, levels - 1) : node);

const hasPosition = (stage: readonly PathStep[]): boolean =>
  stage.some((step) => step.axis === "self" && step.predicate.usesPosition);

/** One field of one element, its host: finds, makes, adds and removes the nodes of its matches. */
export class Site {
  readonly isSelf: boolean;
  /** For a list: how many steps its path goes on below the node that each item has to itself, as `tag/@name` does one. */
  private readonly tail: number;
  private readonly orders = new Map<AnyNode, ChildOrder>();

  /** `outer` is the field at `"."` that leads to this one's shape. */
  constructor(
    private readonly journal: Journal,
    private readonly fresh: FreshNodes,
    readonly host: AnyNode,
    readonly shape: Shape,
    readonly field: Field,
    private readonly outer: Site | null,
  ) {
    const stages = stagesOf(field.paths[0].steps);
    const repeated = stages.findLastIndex((stage) => stage[0].axis === "child" && !hasPosition(stage));
    this.isSelf = field.paths.every(isSelf);
    this.tail = repeated < 0 ? 0 : stages.length - 1 - repeated;
    if (field.paths.some(({ steps }) => steps[0]?.axis === "text")) journal.keepSpace(host);
  }

  get isShared(): boolean {
    return sharesChildren(this.shape, this.field);
  }

  matches(): AnyNode[] {
    return matchesOf(this.host, this.shape, this.field);
  }

  /** The node that holds one item of a list. */
  unitOf(match: AnyNode): AnyNode {
    return climb(match, this.tail);
  }

  /** Whether each of these matches has a child node to itself, which can be moved and removed. */
  haveUnits(matches: readonly AnyNode[]): boolean {
    if (this.tail === 0)
      return this.field.paths.every(
        ({ steps }) => steps.length > 0 && steps.at(-1)!.axis !== "attribute" && !hasPosition(steps),
      );
    return !this.isShared && new Set(matches.map((match) => this.unitOf(match))).size === matches.length;
  }

  /** The match that the writer makes for a value, with the steps to it. Undefined if it makes none. */
  private write(value: unknown, trail: string): { match: AnyNode; stages: PathStep[][] } | undefined {
    const part = this.fresh.part(
      isElement(this.host) ? this.host : parentOf(this.host)!,
      this.shape,
      this.field,
      value,
      trail,
    );
    const [found] = this.field.paths.flatMap(({ steps }) =>
      follow(part, steps)
        .slice(-1)
        .map((match) => ({ match, stages: stagesOf(steps) })),
    );
    return found;
  }

  make(value: unknown, trail: string): AnyNode | undefined {
    return this.write(value, trail)?.match;
  }

  /**
   * Adds a match for a value, inside the elements that its path leads through as far as they exist. An item of a list shares
   * only the one of its own `index`.
   */
  add(value: unknown, trail: string, index: number | null = null): AnyNode | undefined {
    const { journal } = this;
    const { match, stages = [] } = this.write(value, trail) ?? {};
    let parent = this.host;
    for (const [depth, stage] of stages.entries()) {
      const below = stages.length - 1 - depth;
      const [node, known] = [climb(match!, below), stepFrom(parent, stage)];
      const next = below === 0 ? undefined : known.at(index !== null && below === this.tail ? index : 0);
      if (next !== undefined) parent = next;
      else if (node.nodeType === DomType.Attribute) {
        journal.declareFor(node, parent);
        journal.copyAttribute(parent, node);
      } else {
        // A step such as `c[3]` comes with the elements that must stand before it.
        const padded = hasPosition(stage)
          ? childrenOf(node.parentNode!).slice(stepFrom(parent, stage.slice(0, -1)).length, -1)
          : [];
        if (depth > 0) journal.endNil(parent);
        for (const each of [...padded, node])
          journal.insert(parent, journal.adopt(each, parent), this.placeOf(each, null, false, parent, depth) ?? null);
        break;
      }
    }
    return match;
  }

  /** As {@link ChildOrder.placeOf}. */
  placeOf(
    node: AnyNode,
    from: AnyNode | null,
    isFirst: boolean,
    parent = this.host,
    depth = 0,
  ): AnyNode | null | undefined {
    const order = this.orders.get(parent) ?? new ChildOrder(this.host, this.shape, parent, depth);
    const place = (this.orders.set(parent, order), order.placeOf(this.field, node, from, isFirst));
    return place === undefined && this.outer !== null ? this.outer.placeOf(node, from, isFirst, parent, depth) : place;
  }

  /** Removes a node, and the elements on the path to it that are left with nothing. */
  remove(node: AnyNode): void {
    const parent = parentOf(node)!;
    for (const each of runOf(node)) this.journal.remove(each);
    this.prune(parent);
  }

  prune(element: AnyNode): void {
    if (element === this.host || element.attributes.length > 0) return;
    for (let child = element.firstChild; child !== null; child = child.nextSibling) if (!isSpace(child)) return;
    this.remove(element);
  }
}
