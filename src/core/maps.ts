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

/** Values by namespace and local name. Unlike a key that joins the two, it makes and hashes no long string. */
export class NameMap<Value> {
  private readonly byNamespace = new Map<string, Map<string, Value>>();

  get(namespaceURI: string, localName: string): Value | undefined {
    return this.byNamespace.get(namespaceURI)?.get(localName);
  }

  set(namespaceURI: string, localName: string, value: Value): void {
    entryOf(this.byNamespace, namespaceURI, () => new Map()).set(localName, value);
  }
}
