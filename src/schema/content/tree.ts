import { entryOf, NameMap } from "../../core/maps.js";
import { ElementDeclaration, isGroup, type ModelGroup, type Particle } from "../components.js";
import type { Wildcard } from "../wildcard.js";

/** A way from one leaf to the first leaves of `target`, and what it asks of the counters. */
export interface Turn {
  readonly target: Place;
  /**
   * How many of the leaf's counters, outermost first, this turn keeps. Each of the others must have reached its
   * minimum.
   */
  readonly kept: number;
  /** Whether this turn starts `target` once more, and so adds one to its counter if it has one. */
  readonly isRepeat: boolean;
}

const NO_PLACES: readonly Place[] = [];

let places = 0;

/** One search for the leaves that may follow any of several. */
export class Search {
  readonly leaves: Leaf[] = [];
  /** How many places the search has entered. */
  steps = 0;
}

/** One use of a particle in a content model. A group that is referred to twice has two. */
export class Place {
  readonly children: readonly Place[];
  readonly term: Particle["term"];
  /** The least number of iterations. It is 0 if an iteration may be empty, since empty ones then make up the number. */
  readonly min: number;
  readonly max: number;
  /** The places from the top down to this one whose iterations must be counted. */
  readonly counted: readonly Place[];
  readonly depth: number;
  /** Whether the parent can start with this place. */
  private isFirst = true;
  /** In a sequence: the index of the next sibling that may not be left out. */
  private nextRequired = Infinity;
  readonly id = places++;
  /** Marks that keep a search from repeating itself: the last one that entered this place, left it, and went on to its siblings. */
  private enteredBy: Search | null = null;
  private leftBy: Search | null = null;
  private passedBy: Search | null = null;

  constructor(
    particle: Particle,
    readonly parent: Place | null,
    readonly index: number,
  ) {
    const { term, max } = particle;
    this.term = term;
    this.max = max;
    this.min = isEmptiable(particle) ? 0 : particle.min;
    const outer = parent?.counted ?? NO_PLACES;
    this.counted = this.min > 1 || (max > 1 && max !== Infinity) ? [...outer, this] : outer;
    this.depth = parent === null ? 0 : parent.depth + 1;
    this.children = isGroup(term) ? term.particles.map((child, at) => new Place(child, this, at)) : NO_PLACES;
    if (this.isSequence) this.linkChildren();
  }

  private linkChildren(): void {
    let previous = -1;
    for (const child of this.children) {
      child.isFirst = previous < 0;
      if (child.min === 0) continue;
      for (let at = Math.max(previous, 0); at < child.index; at++) this.children[at].nextRequired = child.index;
      previous = child.index;
    }
  }

  get isLeaf(): boolean {
    return !isGroup(this.term);
  }

  private get isSequence(): boolean {
    return (this.term as ModelGroup).compositor === "sequence";
  }

  /** Adds every leaf below this place. */
  addLeaves(leaves: Leaf[]): Leaf[] {
    if (this.isLeaf) leaves.push(this as Leaf);
    for (const child of this.children) child.addLeaves(leaves);
    return leaves;
  }

  /** Adds the leaves that this place can start with. */
  addFirst(leaves: Leaf[]): Leaf[] {
    if (this.isLeaf) leaves.push(this as Leaf);
    for (const child of this.children) {
      child.addFirst(leaves);
      if (this.isSequence && child.min > 0) break;
    }
    return leaves;
  }

  /** As `addFirst`, but no place is entered twice in one search. */
  enter(search: Search): void {
    if (this.enteredBy === search) return;
    this.enteredBy = search;
    search.steps++;
    if (this.isLeaf) search.leaves.push(this as Leaf);
    for (const child of this.children) {
      child.enter(search);
      if (this.isSequence && child.min > 0) break;
    }
  }

  /** Adds the leaves that may follow this one, in a model without counters. A whole search takes time in proportion to the model. */
  leave(search: Search): void {
    if (this.leftBy === search) return;
    this.leftBy = search;
    if (this.max > 1) this.enter(search);
    const { parent, nextRequired } = this;
    const siblings = parent?.isSequence ? parent.children : NO_PLACES;
    for (
      let at = this.index + 1;
      at < siblings.length && at <= nextRequired && siblings[at].passedBy !== search;
      at++
    ) {
      siblings[at].passedBy = search;
      siblings[at].enter(search);
    }
    if (nextRequired === Infinity) parent?.leave(search);
  }

  /** This place, and each group above it whose first child it can be, indexed by depth. */
  get entrances(): (Place | undefined)[] {
    const above = this.parent !== null && this.isFirst ? this.parent.entrances : [];
    above[this.depth] = this;
    return above;
  }

  /** Whether the content may end after this place. */
  get mayEnd(): boolean {
    return this.nextRequired === Infinity && (this.parent?.mayEnd ?? true);
  }

  /**
   * The turns that may follow this leaf, starting with those of its innermost group. Given the `entrances` of another leaf, it
   * gives only the turns to that one, without a search of the whole model.
   */
  turns(entrances?: readonly (Place | undefined)[]): Turn[] {
    const turns: Turn[] = [];
    // eslint-disable-next-line @typescript-eslint/no-this-alias -- The loop climbs from this place.
    for (let at: Place = this; ; at = at.parent) {
      const entrance = entrances?.[at.depth];
      if (at.max > 1 && (entrances === undefined || entrance === at))
        turns.push({ target: at, kept: at.counted.length, isRepeat: true });
      if (at.parent === null) return turns;
      const { children, counted, isSequence } = at.parent;
      const { index, nextRequired } = at;
      const only = entrance?.parent === at.parent ? [entrance] : NO_PLACES;
      const candidates = !isSequence
        ? NO_PLACES
        : entrances === undefined
          ? children.slice(index + 1, nextRequired + 1)
          : only;
      for (const target of candidates)
        if (target.index > index && target.index <= nextRequired)
          turns.push({ target, kept: counted.length, isRepeat: false });
      if (nextRequired !== Infinity) return turns;
    }
  }
}

export type Leaf = Place & { readonly term: ElementDeclaration | Wildcard };

const emptiable = new WeakMap<ModelGroup, boolean>();

// 3.9.6 Particle Emptiable
export function isEmptiable({ min, term }: Particle): boolean {
  if (min === 0 || !isGroup(term)) return min === 0;
  return entryOf(emptiable, term, ({ compositor, particles }) =>
    compositor === "choice" ? particles.some(isEmptiable) : particles.every(isEmptiable),
  );
}

/** Counts the places of a particle without making them. */
function counter(countOf: (element: ElementDeclaration) => number): (particle: Particle) => number {
  const sizes = new WeakMap<ModelGroup, number>();
  const count = ({ term }: Particle): number => {
    if (!isGroup(term)) return term instanceof ElementDeclaration ? countOf(term) : 1;
    return entryOf(sizes, term, ({ particles }) => particles.reduce((size, particle) => size + count(particle), 1));
  };
  return count;
}

export const placesIn = /* @__PURE__ */ counter(() => 1);
/** Counts a particle's places, with each substitution group spelt out as a choice. */
export const sizeOf = /* @__PURE__ */ counter(({ substitutes }) => substitutes.length);

/** For the head of a substitution group: its members. All the models that use it share this. */
const groups = new WeakMap<ElementDeclaration, NameMap<ElementDeclaration>>();

function membersOf({ substitutes }: ElementDeclaration): NameMap<ElementDeclaration> {
  const members = new NameMap<ElementDeclaration>();
  for (const member of substitutes) members.set(member.namespaceURI, member.localName, member);
  return members;
}

/** The declaration by which a leaf takes an element, or its wildcard. Undefined when it does not take it. */
export function termFor(
  { term }: Leaf,
  localName: string,
  namespaceURI: string,
): ElementDeclaration | Wildcard | undefined {
  if (!(term instanceof ElementDeclaration)) return term.allows(namespaceURI) ? term : undefined;
  if (term.substitutes.length === 1)
    return term.localName === localName && term.namespaceURI === namespaceURI ? term : undefined;
  return entryOf(groups, term, membersOf).get(namespaceURI, localName);
}
