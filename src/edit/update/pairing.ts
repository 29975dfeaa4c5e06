import { entryOf } from "../../core/maps.js";
import type { Form } from "./forms.js";

// Decides which old item of a list each new one is, as a diff does with lines, in near-linear time.

/** What tells an item from its siblings: each of its keys with its value. */
const featuresOf = ({ inner, parts, key = "" }: Form): string[] =>
  inner
    ? featuresOf(inner).map((each) => `${key} ${each}`)
    : Array.from(parts ?? [], ([name, { id }]) => `${id} ${name}`);

/** The indexes of the longest rising run among the numbers that are not negative. */
export function longestRise(numbers: readonly number[]): Set<number> {
  const [ends, before] = [[] as number[], [] as number[]];
  for (const [index, number] of numbers.entries()) {
    if (number < 0) continue;
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (numbers[ends[middle]] < number) low = middle + 1;
      else high = middle;
    }
    before[index] = ends[low - 1] ?? -1;
    ends[low] = index;
  }
  const rise = new Set<number>();
  for (let index = ends.at(-1) ?? -1; index >= 0; index = before[index]) rise.add(index);
  return rise;
}

/** For each new item, the index of its old one, or -1. */
export function pairUp(olds: readonly Form[], news: readonly Form[]): number[] {
  const pairs = news.map(() => -1);
  const taken = new Set<number>();
  const pair = (index: number, old: number | undefined): void => {
    if (old !== undefined && pairs[index] < 0 && !taken.has(old)) taken.add((pairs[index] = old));
  };
  const freeOlds = (): number[] => [...olds.keys()].filter((old) => !taken.has(old));
  const freeNews = (): number[] => [...news.keys()].filter((index) => pairs[index] < 0);

  // Equal items: at both ends, then in their own places, then anywhere.
  const shift = olds.length - news.length;
  for (let index = 0; index < news.length && olds[index]?.id === news[index].id; index++) pair(index, index);
  for (let index = news.length - 1; index >= 0 && olds[index + shift]?.id === news[index].id; index--)
    pair(index, index + shift);
  for (const index of shift === 0 ? freeNews() : []) if (olds[index].id === news[index].id) pair(index, index);
  const byId = new Map<number, number[]>();
  for (const old of freeOlds().reverse()) entryOf(byId, olds[old].id, () => []).push(old);
  for (const index of freeNews()) pair(index, byId.get(news[index].id)?.pop());

  // Changed items, by the values that only one old item has.
  const owners = new Map<string, number>();
  for (const old of freeOlds())
    for (const feature of featuresOf(olds[old])) owners.set(feature, owners.has(feature) ? -1 : old);
  const candidates = freeNews().flatMap((index) => {
    const votes = new Map<number, number>();
    for (const old of featuresOf(news[index]).map((feature) => owners.get(feature) ?? -1))
      if (old >= 0) votes.set(old, (votes.get(old) ?? 0) + 1);
    return Array.from(votes, ([old, count]) => ({ index, old, count, distance: Math.abs(old - index) }));
  });
  for (const { index, old } of candidates.sort(
    (one, other) => other.count - one.count || one.distance - other.distance,
  ))
    pair(index, old);

  // The rest, where one stands in the place of another.
  for (const index of freeNews()) {
    const old = index === 0 ? 0 : pairs[index - 1] < 0 ? Infinity : pairs[index - 1] + 1;
    if (old < olds.length) pair(index, old);
  }
  return pairs;
}
