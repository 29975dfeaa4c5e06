export const utf8 = (text) => new TextEncoder().encode(text);

/** The string or bytes in chunks. `size` is a number, or a function that gives the next size. */
export function* chunked(source, size) {
  for (let start = 0; start < source.length;)
    yield source.slice(start, (start += typeof size === "number" ? size : size()));
}

/** The same, as a stream. */
export async function* streamed(source, size) {
  yield* chunked(source, size);
}
