const specimens = new Map<() => unknown, unknown>();

/**
 * Keeps one empty object from `make` for good. When a full collection finds no live object of a class, V8 drops the class's
 * layout and all the code that was optimised for it. The next document would then take several times as long.
 */
export function keepSpecimen(make: () => unknown): void {
  if (specimens.has(make)) return;
  // Making it may lead here again.
  specimens.set(make, null).set(make, make());
}
