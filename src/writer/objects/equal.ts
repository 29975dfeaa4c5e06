import { isList, isSimple } from "./texts.js";

/** A text that is the same for two values which hold the same. */
export function digestOf(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value !== "object" || value === null)
    return Object.is(value, -0) ? "-0" : `${typeof value} ${String(value)}`;
  if (value instanceof URL || (isSimple(value) && !("localName" in value)))
    return ArrayBuffer.isView(value) ? (value as Uint8Array).join() : JSON.stringify(value);
  if (isList(value)) return `[${Array.from(value, digestOf).join()}]`;
  const entries = Object.entries(value).filter(
    ([key, each]) => each !== undefined && (key !== "prefix" || !isSimple(value)),
  );
  return `{${entries
    .map((entry) => entry.map(digestOf).join())
    .sort()
    .join()}}`;
}

/** Whether two values hold the same, part for part. */
export function isSameValue(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object" || one === null || other === null)
    return Object.is(one, other);
  if (one.constructor !== other.constructor) return false;
  if (Array.isArray(one))
    return (
      one.length === (other as unknown[]).length && one.every((item, at) => isSameValue(item, (other as unknown[])[at]))
    );
  if (one.constructor !== Object) return digestOf(one) === digestOf(other);
  let count = 0;
  for (const key in one)
    if ((count++, !isSameValue((one as Record<string, unknown>)[key], (other as Record<string, unknown>)[key])))
      return false;
  return count === Object.keys(other).length;
}
