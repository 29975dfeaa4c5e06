/** Whether two values hold the same. It is for fallbacks, which are small. */
export function isDeepEqual(one: unknown, other: unknown): boolean {
  if (typeof one !== "object" || typeof other !== "object" || one === null || other === null || one === other)
    return Object.is(one, other);
  if (Object.getPrototypeOf(one) !== Object.getPrototypeOf(other)) return false;
  if (!Object.is(one.valueOf?.(), other.valueOf?.()) && typeof one.valueOf?.() !== "object") return false;
  const [entries, others] = [Object.entries(one), new Map(Object.entries(other))];
  return entries.length === others.size && entries.every(([key, value]) => isDeepEqual(value, others.get(key)));
}
