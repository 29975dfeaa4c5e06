import type { Place, Turn } from "./tree.js";

/**
 * The values that a leaf's counters may have: the least and the greatest of each, outermost first. They are ranges
 * because in a model such as `(a{1,2}){2,9}` the children alone do not tell which iteration is which.
 */
export type CounterRanges = readonly number[];

/** Whether each counter from index `kept` on may have reached its minimum. */
export function mayLeave(leaf: Place, counts: CounterRanges, kept: number): boolean {
  const { counted } = leaf;
  for (let index = kept; index < counted.length; index++) if (counts[2 * index + 1] < counted[index].min) return false;
  return true;
}

/** The counts after a turn from one leaf, or from the start, to another. Null when the counters do not allow it. */
export function countsAfter(
  from: Place | null,
  counts: CounterRanges,
  { target, kept, isRepeat }: Turn,
  to: Place,
): CounterRanges | null {
  if (from !== null && !mayLeave(from, counts, kept)) return null;
  const next = counts.slice(0, 2 * kept);
  if (isRepeat && target.counted[kept - 1] === target) {
    const { min, max } = target;
    const least = next[2 * kept - 2] + 1;
    if (least > max) return null;
    // Of the counts that have reached the minimum, the lowest allows all that the higher ones do, so the range is cut
    // there.
    const enough = Math.max(min, 1);
    next[2 * kept - 2] = max === Infinity ? Math.min(least, enough) : least;
    next[2 * kept - 1] = Math.max(next[2 * kept - 2], Math.min(next[2 * kept - 1] + 1, enough));
  }
  while (next.length < 2 * to.counted.length) next.push(1);
  return next;
}

/** Merges two ranges of counts into one that allows exactly what either does. Null if no single range can. */
export function merged({ counted }: Place, first: CounterRanges, second: CounterRanges): CounterRanges | null {
  const covers = (one: CounterRanges, other: CounterRanges) =>
    counted.every(
      ({ min }, index) =>
        one[2 * index] <= other[2 * index] && one[2 * index + 1] >= Math.min(other[2 * index + 1], min),
    );
  if (covers(first, second)) return first;
  if (covers(second, first)) return second;
  const differing = counted.flatMap((_, index) =>
    first[2 * index] === second[2 * index] && first[2 * index + 1] === second[2 * index + 1] ? [] : [2 * index],
  );
  const [at] = differing;
  if (differing.length > 1 || first[at] > second[at + 1] + 1 || second[at] > first[at + 1] + 1) return null;
  return first.map((count, index) =>
    index === at ? Math.min(count, second[at]) : index === at + 1 ? Math.max(count, second[index]) : count,
  );
}
