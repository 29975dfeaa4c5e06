import { entryOf } from "../../core/maps.js";
import { ElementDeclaration, isGroup, type Particle } from "../components.js";
import { expandedName } from "../values/primitives.js";
import type { Wildcard } from "../wildcard.js";

// Which children of a content model get a key of their own, and which need an array that keeps their order.

/** One child of a content model: all the particles for one element name, or all the wildcards. */
export interface Child {
  readonly leaves: Particle[];
  /** The elements that may stand there. Empty for the wildcards. */
  readonly members: readonly ElementDeclaration[];
  min: number;
  max: number;
  /** Whether the child's place among the others can vary, so that it must go into the ordered array. */
  isOrdered: boolean;
}

export interface Layout {
  readonly children: readonly Child[];
  /**
   * The children in an order that the model allows. The order of first appearance may be invalid, as for `(b, c) | (a,
   * b)`.
   */
  readonly inOrder: readonly Child[];
  readonly wildcards: readonly Wildcard[];
}

export const keyOfElement = ({ namespaceURI, localName }: ElementDeclaration): string =>
  expandedName(namespaceURI, localName);

/**
 * A graph of which child may come before which. An extra node, a joint, stands between two parts of a sequence. That
 * saves an edge from each child of the one part to each child of the other.
 */
class Precedence {
  private readonly after = new Map<object, object[]>();
  private readonly before = new Map<object, object[]>();

  add(first: object, second: object): void {
    entryOf(this.after, first, () => []).push(second);
    entryOf(this.before, second, () => []).push(first);
  }

  /** Sorts the nodes so that each follows those that can only come before it. Otherwise their order is kept. */
  sorted<Node extends object>(nodes: readonly Node[]): Node[] {
    const [seen, finished] = [new Set<object>(), [] as object[]];
    const open: { node: object | null; earlier: Iterator<object, undefined> }[] = [
      { node: null, earlier: nodes.values() },
    ];
    while (open.length > 0) {
      const { value: node } = open[open.length - 1].earlier.next();
      if (node === undefined) finished.push(open.pop()!.node!);
      else if (seen.size < seen.add(node).size) open.push({ node, earlier: (this.before.get(node) ?? []).values() });
    }
    const wanted = new Set<object>(nodes);
    return finished.filter((node): node is Node => wanted.has(node));
  }

  /** The node's strongly connected component: itself, and all that may come both before and after it. */
  around(node: object): object[] {
    const [later, earlier] = [this.after, this.before].map((edges) => {
      const reached = new Set([node]);
      for (const each of reached) for (const next of edges.get(each) ?? []) reached.add(next);
      return reached;
    });
    return [...later].filter((each) => earlier.has(each));
  }
}

type Counts = Map<Child, { min: number; max: number }>;

export function layoutOf(top: Particle | null, isMixed: boolean): Layout {
  const children = new Map<string, Child>();
  const wildcards: Wildcard[] = [];
  const precedence = new Precedence();

  function leafCounts(particle: Particle): Counts {
    const { term } = particle;
    const isElement = term instanceof ElementDeclaration;
    const members = isElement ? term.substitutes.filter(({ isAbstract }) => !isAbstract) : [];
    if (isElement && members.length === 0) return new Map();
    if (!isElement) wildcards.push(term as Wildcard);
    const key = isElement ? keyOfElement(term) : "*";
    const child = entryOf(children, key, () => ({ leaves: [], members, min: 0, max: 0, isOrdered: isMixed }));
    child.leaves.push(particle);
    return new Map([[child, { min: 1, max: 1 }]]);
  }

  function groupCounts(parts: readonly Counts[], compositor: string): Counts {
    const counts: Counts = new Map();
    const branches = new Map<Child, number>();
    let joint = {};
    for (const part of parts) {
      const next = {};
      for (const [child, { min, max }] of part) {
        const known = counts.get(child);
        if (known === undefined) counts.set(child, { min, max });
        else if (compositor === "choice")
          counts.set(child, { min: Math.min(known.min, min), max: Math.max(known.max, max) });
        else counts.set(child, { min: known.min + min, max: known.max + max });
        branches.set(child, (branches.get(child) ?? 0) + 1);
        if (compositor !== "sequence") continue;
        precedence.add(joint, child);
        precedence.add(child, next);
      }
      precedence.add(joint, (joint = next));
    }
    if (compositor === "choice")
      for (const [child, count] of counts) if (branches.get(child)! < parts.length) count.min = 0;
    return counts;
  }

  function countsIn(particle: Particle): Counts {
    const { term, min, max } = particle;
    const counts = isGroup(term) ? groupCounts(term.particles.map(countsIn), term.compositor) : leafCounts(particle);
    for (const [child, count] of counts) {
      child.isOrdered ||= max > 1 && counts.size > 1;
      // Counts are capped, since only none, one and several matter.
      counts.set(child, { min: Math.min(count.min * min, 1), max: Math.min(count.max * max, 2) });
    }
    return counts;
  }

  if (top !== null) for (const [child, count] of countsIn(top)) Object.assign(child, count);
  const all = [...children.values()];
  const owners = new Map<string, Child>();
  for (const child of all) {
    const circle =
      child.leaves.length > 1 ? precedence.around(child).filter((each): each is Child => "leaves" in each) : [];
    if (circle.length > 1) for (const each of circle) each.isOrdered = true;
    for (const name of child.members.map(keyOfElement)) {
      // If an element can substitute for two children, its name does not say which key it belongs under. Then all go
      // into the array.
      if (owners.has(name)) for (const each of all) each.isOrdered = true;
      owners.set(name, child);
    }
  }
  // No path can take all names but some, so an ordered wildcard brings every child into the array.
  if (children.get("*")?.isOrdered) for (const child of all) child.isOrdered = true;
  return {
    children: all,
    inOrder: all.some(({ leaves }) => leaves.length > 1) ? precedence.sorted(all) : all,
    wildcards,
  };
}
