/** Each specimen, by the function that makes it. The entry is undefined until the function has been passed twice. */
const specimens = new Map<() => unknown, unknown>();

/**
 * Keeps a specimen alive for good. That is what `make` returns: a tiny reader or writer that has begun its work. When a
 * full collection finds no live object of a class, V8 drops the class's layout and all the code that was optimised for
 * it, and the next document takes several times as long. A program that reads only one document gains nothing, so the
 * specimen is made on the second call.
 */
export function keepSpecimen(make: () => unknown): void {
  if (specimens.get(make) !== undefined) return;
  if (!specimens.has(make)) specimens.set(make, undefined);
  // Null marks the entry first, since `make` may call this function again.
  else specimens.set(make, null).set(make, make());
}
