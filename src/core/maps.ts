/** What a `Map` and a `WeakMap` share. */
interface Table<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The value of a key, which `create` makes if the key is new. */
export function entryOf<Key, Value>(map: Table<Key, Value>, key: Key, create: (key: Key) => NoInfer<Value>): Value {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create(key)));
  return value;
}
