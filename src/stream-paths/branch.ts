import { entryOf } from "../core/maps.js";
import type { Name } from "../core/names.js";
import { NameIndex, type NameTest, passesAttribute } from "./names.js";
import type { TagTest, PathStep, Tag } from "./steps.js";

/** The predicates that follow one step, each leading to a branch for the same node. */
export class Filters<End> {
  usesPosition = false;
  usesAttributes = false;
  /** Whether one of the predicates, or one that follows it, tests the element's content. */
  usesContent = false;
  readonly byPosition = new Map<number, Branch<End>>();
  readonly byValue = new NameIndex<Map<string, Branch<End>>>();
  readonly others = new Map<string, readonly [TagTest, Branch<End>]>();

  after(predicate: TagTest, created: Branch<End>): Branch<End> {
    const { key, onlyPosition, onlyValue } = predicate;
    this.usesPosition ||= predicate.usesPosition;
    this.usesAttributes ||= predicate.usesAttributes;
    this.usesContent ||= predicate.usesContent === true;
    if (onlyPosition !== undefined) return entryOf(this.byPosition, onlyPosition, () => created);
    if (onlyValue === undefined) return entryOf(this.others, key, () => [predicate, created] as const)[1];
    return entryOf(
      this.byValue.add(onlyValue.attribute, () => new Map()),
      onlyValue.value,
      () => created,
    );
  }

  /** Whether no start tag can pass two of the predicates. */
  get areExclusive(): boolean {
    const { byPosition, byValue, others } = this;
    const tests = Array.from(byValue.entries.values(), ({ test }) => test);
    const isOneAttribute = ({ localName, prefix }: NameTest) => localName !== undefined && prefix !== undefined;
    return Math.min(byPosition.size, 1) + tests.length + others.size === 1 && tests.every(isOneAttribute);
  }

  get branches(): Branch<End>[] {
    const byValue = Array.from(this.byValue.entries.values()).flatMap(({ value }) => [...value.values()]);
    return [...this.byPosition.values(), ...byValue, ...Array.from(this.others.values(), ([, branch]) => branch)];
  }

  /** The branches after the predicates that hold. `observer` hears of the attributes whose values those fix. */
  passed(tag: Tag, position: number, observer: FixObserver | null): Branch<End>[] {
    const { byPosition, byValue, others } = this;
    const placed = byPosition.size === 0 ? undefined : byPosition.get(position);
    const passed = placed === undefined ? [] : [placed];
    for (let index = 0; byValue.entries.size > 0 && index < tag.node.attributeCount; index++) {
      const attribute = tag.attributes[index];
      for (const { test, value: branches } of byValue.candidates(attribute.name.localName)) {
        const branch = passesAttribute(test, attribute) ? branches.get(attribute.value) : undefined;
        if (branch === undefined) continue;
        observer?.decideBy([test]);
        if (!passed.includes(branch)) passed.push(branch);
      }
    }
    if (others.size === 0) return passed;
    for (const [predicate, branch] of others.values()) {
      if (!predicate.holds(tag, position)) continue;
      if (predicate.fixed !== undefined) observer?.decideBy(predicate.fixed.map(({ attribute }) => attribute));
      passed.push(branch);
    }
    return passed;
  }
}

export interface FixObserver {
  /** A start tag has passed a test that fixes the values of these attributes. */
  decideBy(attributes: readonly NameTest[]): void;
}

/** For one open node: how many of its children have reached each step's filters. That gives a child's position. */
export type Counts = Map<object, number>;

/** Counts a child that has reached the filters, and gives its position. */
export function nextPosition(counts: Counts, filters: object): number {
  const position = (counts.get(filters) ?? 0) + 1;
  counts.set(filters, position);
  return position;
}

/** A step's name test, and whether the step leads to an attribute. */
export interface StepName {
  readonly test: NameTest;
  readonly isAttribute: boolean;
}

/** A place that paths lead to: what ends there, and the steps that go on. Paths with the same start share it. */
export class Branch<End> {
  readonly ends: End[] = [];
  children: NameIndex<Branch<End>> | null = null;
  attributes: NameIndex<Branch<End>> | null = null;
  text: Branch<End> | null = null;
  filters: Filters<End> | null = null;
  /** The branches after `//`, which hold for the node itself and for every element below it. */
  readonly deep: Branch<End>[] = [];
  /** Whether a path ends here or takes a step from here. False for a branch that only leads to filters. */
  isUsed = false;

  isDeep = false;
  countsAcross = false;
  /** For a branch after `//`: whether nested elements that each start this path can be followed by one thread. */
  isShared = false;
  /** Whether one node may reach this branch in two ways. */
  mayRepeat = false;
  private isBelowDeep = false;
  private isBelowAcross = false;
  private byFoldedName: Map<string, StepName[]> | null = null;

  /** Whether a path takes another step from here, or may end further down. */
  get goesOn(): boolean {
    return (
      this.children !== null || this.attributes !== null || this.text !== null || this.deep.length > 0 || this.isDeep
    );
  }

  /** The steps from here that have this local name in any letter case. Ask only once all paths have been added. */
  namesakes({ folded }: Name): readonly StepName[] | undefined {
    return (this.byFoldedName ??= this.foldNames()).get(folded);
  }

  private foldNames(): Map<string, StepName[]> {
    const names = new Map<string, StepName[]>();
    for (const index of [this.children, this.attributes]) {
      for (const { test } of index?.entries.values() ?? []) {
        if (test.folded !== undefined)
          entryOf(names, test.folded, () => []).push({ test, isAttribute: index === this.attributes });
      }
    }
    return names;
  }

  /** Adds a path from here. Returns the branch at its end. */
  add(steps: readonly PathStep[], end: End): Branch<End> {
    const deep: Branch<End>[] = [];
    const last = steps.reduce<Branch<End>>((branch, step) => {
      const next = branch.after(step);
      if (next.isDeep) deep.push(next);
      return next;
    }, this);
    if (deep.length > 1) for (const each of deep) each.isShared = false;
    last.isUsed = true;
    last.ends.push(end);
    return last;
  }

  private after(step: PathStep): Branch<End> {
    if (step.axis === "self") return (this.filters ??= new Filters()).after(step.predicate, this.next());
    this.isUsed = true;
    if (step.axis === "text") return (this.text ??= this.next());
    if (step.axis !== "anyDepth") {
      const index = step.axis === "child" ? (this.children ??= new NameIndex()) : (this.attributes ??= new NameIndex());
      return index.add(step.test, () => this.next());
    }
    const { countsAcross } = step;
    const known = this.deep.find((each) => each.countsAcross === countsAcross);
    if (known !== undefined) return known;
    const deep = Object.assign(this.next(), { isDeep: true, countsAcross, isShared: !countsAcross });
    // A branch that counts positions does so separately for each start, so its repeats are no duplicates.
    deep.mayRepeat = !countsAcross && deep.isBelowDeep;
    this.deep.push(deep);
    return deep;
  }

  private next(): Branch<End> {
    const next = new Branch<End>();
    next.isBelowDeep = this.isBelowDeep || this.isDeep;
    next.mayRepeat = next.isBelowAcross = this.isBelowAcross || this.countsAcross;
    return next;
  }
}
