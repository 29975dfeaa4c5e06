import { type Branch, type Counts, type Filters, type FixObserver, nextPosition } from "./branch.js";
import type { Tag } from "./steps.js";

const NONE: readonly never[] = [];

/** A linked list of a thread's further owners, innermost first. */
export interface Owners<Owner> {
  readonly owner: Owner;
  readonly next: Owners<Owner> | null;
}

/** Hears of the elements that the paths do not simply take, for the messages about near misses. */
export interface ThreadObserver<End, Owner> extends FixObserver {
  /** No step from the branch takes the element's name. */
  passOver(branch: Branch<End>, owner: Owner): void;
  /** A step matches the element's name, but has tests in brackets that the element may yet fail. */
  test(owner: Owner): void;
}

/**
 * Follows any number of paths at once, in memory that grows only with the depth. A thread is a branch that an open node
 * has reached, with an owner for whom it is followed. The threads of all open nodes share one stack.
 */
export class Threads<End, Owner> {
  readonly branches: Branch<End>[] = [];
  readonly owners: Owner[] = [];
  /**
   * The further owners of each thread. Nested elements may each start the same path with `//`. They share its threads,
   * or the cost would grow with the square of the depth.
   */
  readonly outerOwners: (Owners<Owner> | null)[] = [];
  /** The threads of the innermost open node go from `first` up to `count`. */
  first = 0;
  count = 0;
  private readonly counts: (Counts | null)[] = [];
  private readonly firsts: number[] = [];
  private level = 0;

  constructor(private readonly observer: ThreadObserver<End, Owner> | null = null) {}

  /** Opens a node that no path has reached. */
  open(): void {
    this.firsts[this.level++] = this.first;
    this.first = this.count;
  }

  /** Closes the innermost open node. */
  close(): void {
    this.count = this.first;
    this.first = this.firsts[--this.level];
  }

  /** Adds a thread to the innermost open node: the paths from `branch` on are followed from there. */
  add(branch: Branch<End>, owner: Owner, counts: Counts | null = null, outer: Owners<Owner> | null = null): void {
    if (branch.mayRepeat && this.has(branch, owner)) return;
    const at = this.count++;
    this.branches[at] = branch;
    this.owners[at] = owner;
    this.outerOwners[at] = outer;
    this.counts[at] = counts ?? (branch.countsAcross ? new Map() : null);
    for (let index = 0; index < branch.deep.length; index++) this.startDeep(branch.deep[index], owner);
  }

  private startDeep(branch: Branch<End>, owner: Owner): void {
    let at = branch.isShared ? this.first : this.count;
    while (at < this.count && this.branches[at] !== branch) at++;
    if (at === this.count) return this.add(branch, owner);
    if (this.owners[at] !== owner) this.outerOwners[at] = { owner: this.owners[at], next: this.outerOwners[at] };
    this.owners[at] = owner;
  }

  private has(branch: Branch<End>, owner: Owner): boolean {
    for (let at = this.first; at < this.count; at++)
      if (this.branches[at] === branch && this.owners[at] === owner) return true;
    return false;
  }

  /** Opens a child element, with the threads that its start tag leads to. */
  openElement(tag: Tag): void {
    const { branches, owners, first, count } = this;
    const { node } = tag;
    this.open();
    for (let thread = first; thread < count; thread++) {
      const { children, isDeep, countsAcross } = branches[thread];
      if (isDeep)
        this.add(branches[thread], owners[thread], countsAcross ? this.counts[thread] : null, this.outerOwners[thread]);
      let isNamed = false;
      const candidates = children === null ? NONE : children.candidates(node.name.localName);
      for (let index = 0; index < candidates.length; index++) {
        const { test, value } = candidates[index];
        if (!test.passesNamespace(node)) continue;
        isNamed = true;
        if (value.filters !== null) this.observer?.test(owners[thread]);
        this.reach(value, thread, tag);
      }
      if (!isNamed) this.observer?.passOver(branches[thread], owners[thread]);
    }
  }

  /** Opens a run of text, with the threads that end on it. */
  openText(tag: Tag): void {
    const { branches, first, count } = this;
    this.open();
    for (let thread = first; thread < count; thread++) {
      const { text } = branches[thread];
      if (text !== null) this.reach(text, thread, tag);
    }
  }

  private reach(branch: Branch<End>, from: number, tag: Tag): void {
    if (branch.isUsed) this.add(branch, this.owners[from], null, this.outerOwners[from]);
    if (branch.filters !== null) this.filter(branch.filters, from, tag);
  }

  protected filter(filters: Filters<End>, from: number, tag: Tag): void {
    const position = filters.usesPosition
      ? nextPosition((this.counts[from] ??= new Map<object, number>()), filters)
      : 0;
    for (const branch of filters.passed(tag, position, this.observer)) this.reach(branch, from, tag);
  }
}
