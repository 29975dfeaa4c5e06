/** The specimens by their makers. One that has been asked for only once is still undefined. */
const specimens = new Map<() => unknown, unknown>();

/**
 * Keeps what `make` gives for good: a tiny job that has begun. When a full collection finds no live object of a class, V8 drops the
 * class's layout and all the code that was optimised for it. The next document would then take several times as long.
 * A program with a single job has no use for it, so it is made on the second call.
 */
export function keepSpecimen(make: () => unknown): void {
  if (specimens.get(make) !== undefined) return;
  if (!specimens.has(make)) specimens.set(make, undefined);
  // Making it may lead here again.
  else specimens.set(make, null).set(make, make());
}
