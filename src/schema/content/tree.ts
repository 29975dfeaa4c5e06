import { ElementDeclaration, isGroup, type ModelGroup, type Particle } from "../components.js";
import type { Wildcard } from "../wildcard.js";

/** A way from one leaf to the first leaves of `target`, and what it asks of the counters. */
export interface Turn {
  readonly target: Place;
  /** How many of the leaf's counters, outermost first, it keeps. Each of the others must have reached its least. */
  readonly kept: number;
  /** Whether it starts `target` once more, and so adds one to its counter if it has one. */
  readonly isRepeat: boolean;
}

/** One use of a particle in a content model. A group that is referred to twice has two. */
export class Place {
  readonly children: Place[];
  readonly term: Particle["term"];
  /** 0 if an iteration may be empty, since empty ones then make up the number. */
  readonly min: number;
  readonly max: number;
  /** The places from the top down to this one whose iterations must be counted. */
  readonly counted: readonly Place[];

  constructor(
    particle: Particle,
    readonly parent: Place | null,
    readonly index: number,
  ) {
    const { term, max } = particle;
    this.term = term;
    this.max = max;
    this.min = isEmptiable(particle) ? 0 : particle.min;
    const outer = parent?.counted ?? [];
    this.counted = this.min > 1 || (max > 1 && max !== Infinity) ? [...outer, this] : outer;
    this.children = isGroup(term) ? term.particles.map((child, at) => new Place(child, this, at)) : [];
  }

  get isLeaf(): boolean {
    return !isGroup(this.term);
  }

  private get isSequence(): boolean {
    return (this.term as ModelGroup).compositor === "sequence";
  }

  /** Adds every leaf below it. */
  addLeaves(leaves: Leaf[]): Leaf[] {
    if (this.isLeaf) leaves.push(this as Leaf);
    for (const child of this.children) child.addLeaves(leaves);
    return leaves;
  }

  /** Adds the leaves that it can start with. */
  addFirst(leaves: Leaf[]): Leaf[] {
    if (this.isLeaf) leaves.push(this as Leaf);
    for (const child of this.children) {
      child.addFirst(leaves);
      if (this.isSequence && child.min > 0) break;
    }
    return leaves;
  }

  /** The ways on from this leaf, innermost first, and whether the content may end after it. */
  turns(): { turns: Turn[]; mayEnd: boolean } {
    const turns: Turn[] = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- The loop climbs from this place.
    for (let at: Place = this; ; at = at.parent) {
      if (at.max > 1) turns.push({ target: at, kept: at.counted.length, isRepeat: true });
      if (at.parent === null) return { turns, mayEnd: true };
      const { children, counted, isSequence } = at.parent;
      for (let index = at.index + 1; isSequence && index < children.length; index++) {
        turns.push({ target: children[index], kept: counted.length, isRepeat: false });
        if (children[index].min > 0) return { turns, mayEnd: false };
      }
    }
  }
}

export type Leaf = Place & { readonly term: ElementDeclaration | Wildcard };

const emptiable = new WeakMap<ModelGroup, boolean>();

// 3.9.6 Particle Emptiable
export function isEmptiable({ min, term }: Particle): boolean {
  if (min === 0 || !isGroup(term)) return min === 0;
  if (!emptiable.has(term))
    emptiable.set(
      term,
      term.compositor === "choice" ? term.particles.some(isEmptiable) : term.particles.every(isEmptiable),
    );
  return emptiable.get(term)!;
}

const sizes = new WeakMap<ModelGroup, number>();

/** How many places the particle has, worked out without making them. */
export function sizeOf({ term }: Particle): number {
  if (!isGroup(term)) return term instanceof ElementDeclaration ? term.substitutes.length : 1;
  if (!sizes.has(term))
    sizes.set(
      term,
      term.particles.reduce((size, particle) => size + sizeOf(particle), 1),
    );
  return sizes.get(term)!;
}

/** The declaration by which a leaf takes an element, or its wildcard. Undefined when it does not take it. */
export function termFor(
  { term }: Leaf,
  localName: string,
  namespaceURI: string,
): ElementDeclaration | Wildcard | undefined {
  if (!(term instanceof ElementDeclaration)) return term.allows(namespaceURI) ? term : undefined;
  return term.substitutes.find((each) => each.localName === localName && each.namespaceURI === namespaceURI);
}
