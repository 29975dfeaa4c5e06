import type { TypeName } from "../type-name.js";
import { localOf, type Names } from "./names.js";

/** The keys of one object or choice. Each is a local name, unless that would collide. */
export class Keys {
  private readonly taken: Set<string>;

  /** `fixed` are the keys that the generator makes up itself. */
  constructor(
    private readonly names: Names,
    fixed: readonly string[] = [],
  ) {
    this.taken = new Set(fixed);
  }

  /**
   * The keys for these names. A key that collides gets `mark`. It gets a prefix too if another of the names has the
   * same local name, or if there is no mark.
   */
  add(names: readonly TypeName[], mark = ""): string[] {
    const counts = new Map<string, number>();
    for (const name of names) counts.set(localOf(name), (counts.get(localOf(name)) ?? 0) + 1);
    const wishes = names.map((name) => {
      const local = localOf(name);
      const isAlone = counts.get(local) === 1;
      if (isAlone && !this.taken.has(local)) return local;
      return mark + (isAlone && mark !== "" ? local : this.names.qualified(name));
    });
    return wishes.map((wish) => {
      let key = wish;
      while (this.taken.has(key)) key = `:${key}`;
      this.taken.add(key);
      return key;
    });
  }
}
