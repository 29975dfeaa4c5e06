import { host } from "#host";

export type Data = Record<string, unknown>;

/** After this many copies, it pays to compile a copying function for this template alone. */
const COPIES_BEFORE_OWN = 40;

/**
 * V8 keeps an object as a hash table above these numbers of keys: the first for one from `JSON.parse`, the second for
 * any.
 */
const MOST_INLINE = 127;
const MOST_LAID_OUT = 1020;

const nullsFor = (keys: readonly string[]): Data => Object.fromEntries(keys.map((key) => [key, null]));

/** Makes the objects of a shape, with every key in order. `__proto__` is an ordinary key in them. */
export class Template {
  model: Data;
  /** The keys that start with an empty array, and with an empty object. */
  readonly lists: string[] = [];
  readonly tables: string[] = [];
  private copies = 0;
  private copier: (() => Data) | null = null;

  constructor(private readonly keys: readonly string[]) {
    this.model = nullsFor(keys);
  }

  /**
   * V8 copies an object in one go only where the code has met at most four layouts, and otherwise key by key, up to ten
   * times as slowly. So the fast path is a function for this layout alone.
   */
  copy(): Data {
    if (this.copier !== null) return this.copier();
    const isTable = this.keys.length > MOST_LAID_OUT;
    if (++this.copies === COPIES_BEFORE_OWN && !isTable) {
      this.compact();
      this.copier = this.compileCopier();
    }
    const data = isTable ? this.copyTable() : { ...this.model };
    for (const key of this.lists) data[key] = [];
    for (const key of this.tables) data[key] = {};
    return data;
  }

  /** `JSON.parse` leaves no spare room in an object, and its copies inherit that. */
  private compact(): void {
    if (this.keys.length <= MOST_INLINE)
      this.model = Object.assign(JSON.parse(JSON.stringify(nullsFor(this.keys))) as Data, this.model);
  }

  private copyTable(): Data {
    const data = Object.create(null) as Data;
    for (const key of this.keys) data[key] = this.model[key];
    return Object.setPrototypeOf(data, Object.prototype) as Data;
  }

  /** Compiles the copying function. The keys are passed as arguments, so no name becomes code. */
  private compileCopier(): (() => Data) | null {
    const { model, lists, tables } = this;
    const keys = [...lists, ...tables].map((_, index) => `key${index}`);
    const stores = keys.map((key, index) => `data[${key}] = ${index < lists.length ? "[]" : "{}"};`).join(" ");
    const make = host.compile(
      ["model", ...keys],
      `return () => { const data = { ...model }; ${stores} return data; };`,
    );
    return (make?.(model, ...lists, ...tables) as (() => Data) | undefined) ?? null;
  }
}
