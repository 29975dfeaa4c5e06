import { entryOf } from "../../core/maps.js";
import { type ComplexType, ElementDeclaration, isGroup, type Particle } from "../components.js";
import type { Wildcard } from "../wildcard.js";
import { type CounterRanges, countsAfter, mayLeave, merged } from "./counters.js";
import { type Leaf, Place, Search, termFor, type Turn } from "./tree.js";

/** A transition of the automaton: the leaf that matches a child, and the turn that leads there. */
export interface Edge {
  readonly turn: Turn;
  readonly to: State;
  readonly term: ElementDeclaration | Wildcard;
  readonly mayRepeat: boolean;
}

/** The edges for one name. Those for the same local name in other namespaces follow. */
interface EdgesByName {
  readonly localName: string;
  readonly namespaceURI: string;
  readonly edges: readonly Edge[];
  readonly next: EdgesByName | undefined;
}

const rankOf = ({ term }: Edge): number => (term instanceof ElementDeclaration ? 0 : 1);

/** How many names a state remembers. Through a wildcard, a document can bring any number. */
const MOST_REMEMBERED = 1000;

/** Orders the turns by preference: those of inner groups first, and a repeat before a move to a later sibling. */
const byNearness = ({ turn: one }: Edge, { turn: other }: Edge): number =>
  other.target.depth - one.target.depth || one.target.index - other.target.index;

/** The start of the content, or the point after a child that matched `leaf`. Its edges are found as they are needed. */
class State {
  readonly mayEnd: boolean;
  /** The edges for the first name that this state met. Most states meet only one, and so need no map. */
  private first: EdgesByName | null = null;
  private entries: Map<string, EdgesByName> | null = null;
  private remembered = 0;

  constructor(
    private readonly model: ContentModel,
    readonly leaf: Leaf | null,
  ) {
    this.mayEnd = leaf?.mayEnd ?? model.root.min === 0;
  }

  /** The transitions from this state: all of them, or those to one leaf. */
  turns(to?: Leaf): Turn[] {
    const { root } = this.model;
    const entrances = to?.entrances;
    if (this.leaf !== null) return this.leaf.turns(entrances);
    return entrances === undefined || entrances[0] === root ? [{ target: root, kept: 0, isRepeat: false }] : [];
  }

  edgesFor(localName: string, namespaceURI: string): readonly Edge[] {
    const { first } = this;
    if (first !== null && first.localName === localName && first.namespaceURI === namespaceURI) return first.edges;
    const next = this.entries?.get(localName);
    for (let entry = next; entry !== undefined; entry = entry.next)
      if (entry.namespaceURI === namespaceURI) return entry.edges;
    const entry = { localName, namespaceURI, edges: this.findEdges(localName, namespaceURI), next };
    if (first === null) this.first = entry;
    else if (this.remembered++ < MOST_REMEMBERED) (this.entries ??= new Map()).set(localName, entry);
    return entry.edges;
  }

  private findEdges(localName: string, namespaceURI: string): Edge[] {
    const { model } = this;
    const leaves = model.leavesFor(localName, namespaceURI);
    const mayRepeat = mayComeTwice(leaves);
    const edges = leaves.flatMap((leaf) =>
      this.turns(leaf).map((turn) => ({
        turn,
        term: termFor(leaf, localName, namespaceURI)!,
        to: model.stateAfter(leaf),
        mayRepeat,
      })),
    );
    return edges.toSorted(
      (one, other) => (model.isAmbiguous ? rankOf(one) - rankOf(other) : 0) || byNearness(one, other),
    );
  }
}

/** What the children of a complex type may be. Occurrences are counted, never spelt out. */
export class ContentModel {
  readonly root: Place;
  readonly leaves: readonly Leaf[];
  readonly isAll: boolean;
  readonly hasCounters: boolean;
  /** Whether two particles could match one child. An element then wins over a wildcard, and otherwise the first. */
  isAmbiguous = false;
  /** In a DTD no particle wins: all that match a child are followed. */
  followsAll = false;
  /** For an ambiguous model from a DTD: the cached answer of `mayRepeat` for each name that it has matched. */
  repeats: Map<string, boolean> | null = null;
  readonly start: State;
  private readonly states = new Map<Leaf, State>();
  /** The leaves by their local name. Wildcards and the heads of groups, which take many, are under `""`. */
  private byName: Map<string, Leaf[]> | null = null;

  constructor(particle: Particle) {
    this.root = new Place(particle, null, 0);
    this.leaves = this.root.addLeaves([]);
    this.isAll = isGroup(particle.term) && particle.term.compositor === "all";
    this.hasCounters = this.leaves.some((leaf) => leaf.counted.length > 0);
    this.start = new State(this, null);
  }

  stateAfter(leaf: Leaf): State {
    return entryOf(this.states, leaf, () => new State(this, leaf));
  }

  /** The leaves that take this name. Those that have it as their own name come first. */
  leavesFor(localName: string, namespaceURI: string): Leaf[] {
    const byName = (this.byName ??= indexOf(this.leaves));
    const candidates = [...(localName === "" ? [] : (byName.get(localName) ?? [])), ...(byName.get("") ?? [])];
    return candidates.filter((leaf) => termFor(leaf, localName, namespaceURI) !== undefined);
  }

  /** Whether two children may have this name. */
  mayRepeat(localName: string, namespaceURI: string): boolean {
    return mayComeTwice(this.leavesFor(localName, namespaceURI));
  }

  /** How a child of this name would be taken anywhere in the content, declarations first. For use after a mistake. */
  anyTermFor(localName: string, namespaceURI: string): ElementDeclaration | Wildcard | undefined {
    const terms = this.leavesFor(localName, namespaceURI).map((leaf) => termFor(leaf, localName, namespaceURI)!);
    return terms.find((term) => term instanceof ElementDeclaration) ?? terms.at(0);
  }
}

function indexOf(leaves: readonly Leaf[]): Map<string, Leaf[]> {
  const byName = new Map<string, Leaf[]>();
  for (const leaf of leaves) {
    const { term } = leaf;
    const key = term instanceof ElementDeclaration && term.substitutes.length === 1 ? term.localName : "";
    entryOf(byName, key, () => []).push(leaf);
  }
  return byName;
}

/** Whether one of the leaves is in something that repeats, or two of them are not in different branches of a choice. */
function mayComeTwice(leaves: readonly Leaf[]): boolean {
  const seen = new Set<Place>();
  for (const leaf of leaves) {
    let at: Place | null = leaf;
    for (; at !== null && !seen.has(at); at = at.parent) {
      if (at.max > 1) return true;
      seen.add(at);
    }
    if (at !== null && isGroup(at.term) && at.term.compositor !== "choice") return true;
  }
  return false;
}

export function modelOf(type: ComplexType): ContentModel | null {
  return type.model as ContentModel | null;
}

/** With more readings than this, one search of the model is quicker than the edges of each. */
const FEW_THREADS = 4;
const NO_COUNTS: CounterRanges = [];

/** One way in which the children so far match the model. Counters and ambiguous models can leave several open. */
interface Thread {
  readonly state: State;
  counts: CounterRanges;
}

/** How far one element's children have come through a content model. It is used again for other elements. */
export class Progress {
  model!: ContentModel;
  /** The current state, while there is only one reading and no counter, which is nearly always. */
  private state!: State;
  private usesThreads = false;
  threads: readonly Thread[] = [];
  /** The leaves of an `all` group that have been taken. */
  private readonly taken = new Set<Leaf>();
  /** The steps that the last child took, if the model had to be searched for it. */
  steps = 0;

  begin(model: ContentModel): void {
    this.model = model;
    this.state = model.start;
    this.usesThreads = model.hasCounters;
    if (model.hasCounters) this.threads = [{ state: model.start, counts: [] }];
    else if (model.isAll) this.taken.clear();
  }

  /** Takes the next child. Undefined, with nothing changed, when it is not allowed here. */
  take(localName: string, namespaceURI: string): Edge | undefined {
    const { model } = this;
    if (this.usesThreads)
      return this.needsSearch
        ? this.takeBySearch(localName, namespaceURI)
        : this.takeInThreads(localName, namespaceURI, []);
    const edges = this.state.edgesFor(localName, namespaceURI);
    if (edges.length === 0) return undefined;
    if (model.isAll) return edges.find(({ to }) => this.taken.size < this.taken.add(to.leaf!).size);
    if (edges.length > 1 && model.followsAll) {
      this.useThreads();
      return this.takeInThreads(localName, namespaceURI, []);
    }
    this.state = edges[0].to;
    return edges[0];
  }

  /** After a mistake: goes on both as if this child were there, if it is allowed, and as if it were not. */
  takeOrLeave(localName: string, namespaceURI: string): void {
    if (this.model.isAll) return;
    this.useThreads();
    this.takeInThreads(localName, namespaceURI, [...this.threads]);
  }

  private get needsSearch(): boolean {
    return this.model.followsAll && this.usesThreads && this.threads.length > FEW_THREADS;
  }

  private search(): Leaf[] {
    const search = new Search();
    for (const { state } of this.threads) state.leaf!.leave(search);
    this.steps = search.steps;
    return search.leaves;
  }

  private takeBySearch(localName: string, namespaceURI: string): Edge | undefined {
    const { model } = this;
    const leaves = this.search().filter((leaf) => termFor(leaf, localName, namespaceURI) !== undefined);
    if (leaves.length === 0) return undefined;
    this.threads = leaves.map((leaf) => ({ state: model.stateAfter(leaf), counts: NO_COUNTS }));
    const [target] = leaves;
    const mayRepeat = entryOf((model.repeats ??= new Map<string, boolean>()), localName, () =>
      model.mayRepeat(localName, namespaceURI),
    );
    return { turn: { target, kept: 0, isRepeat: false }, to: this.threads[0].state, term: target.term, mayRepeat };
  }

  private useThreads(): void {
    this.threads = this.readings;
    this.usesThreads = true;
  }

  private get readings(): readonly Thread[] {
    return this.usesThreads ? this.threads : [{ state: this.state, counts: [] }];
  }

  private takeInThreads(localName: string, namespaceURI: string, threads: Thread[]): Edge | undefined {
    let first: Edge | undefined;
    const reached = this.model.followsAll ? new Set<State>() : null;
    for (const { state, counts } of this.threads) {
      let winner: Edge | undefined;
      for (const edge of state.edgesFor(localName, namespaceURI)) {
        if (reached?.has(edge.to)) continue;
        const next = countsAfter(state.leaf, counts, edge.turn, edge.to.leaf!);
        if (next === null || (this.model.isAmbiguous && edge.to !== (winner ??= edge).to)) continue;
        if (first === undefined || rankOf(edge) < rankOf(first)) first = edge;
        if (reached?.add(edge.to)) threads.push({ state: edge.to, counts: next });
        else addThread(threads, edge.to, next);
      }
    }
    if (first !== undefined) this.threads = threads;
    return first;
  }

  get mayEnd(): boolean {
    const { model, taken } = this;
    if (model.isAll)
      return taken.size === 0 ? model.start.mayEnd : model.leaves.every((leaf) => leaf.min === 0 || taken.has(leaf));
    if (!this.usesThreads) return this.state.mayEnd;
    return this.threads.some(
      ({ state, counts }) => state.mayEnd && (state.leaf === null || mayLeave(state.leaf, counts, 0)),
    );
  }

  /** A key that is equal for two points in one model that expect the same leaves. */
  get key(): string {
    if (this.model.isAll) return Array.from(this.taken, ({ id }) => id).join();
    if (this.needsSearch) return `after ${this.threads.map(({ state }) => state.leaf!.id).join()}`;
    const keyOf = ({ state, counts }: Thread) =>
      [
        ...state.turns().map(({ target, isRepeat }) => target.id + (isRepeat ? "+" : "")),
        counts.length > 0 && state.leaf!.counted.at(-1)!.id,
        ...counts,
      ].join();
    return this.readings.map(keyOf).join(";");
  }

  /** The leaves that may come next. */
  expected(): Leaf[] {
    if (this.needsSearch) return this.search();
    if (this.model.isAll) return this.model.leaves.filter((leaf) => !this.taken.has(leaf));
    const leaves = this.readings.flatMap(({ state, counts }) =>
      state
        .turns()
        .flatMap((turn) =>
          turn.target.addFirst([]).filter((leaf) => countsAfter(state.leaf, counts, turn, leaf) !== null),
        ),
    );
    return [...new Set(leaves)];
  }
}

/** Adds a reading, and merges it with the existing ones where it can. */
function addThread(threads: Thread[], state: State, counts: CounterRanges): void {
  for (let index = 0; index < threads.length; index++) {
    const both = threads[index].state === state ? merged(state.leaf!, threads[index].counts, counts) : null;
    if (both === null) continue;
    threads.splice(index, 1);
    counts = both;
    index = -1;
  }
  threads.push({ state, counts });
}
