import { host } from "#host";

export type Data = Record<string, unknown>;

/** After this many copies, a function of the template's own is worth the time to compile it. */
const COPIES_BEFORE_OWN = 40;

/** Makes the objects of a shape, with every key in order. `__proto__` is an ordinary key in them. */
export class Template {
  /** `JSON.parse` leaves no spare room in an object, and its copies inherit that. */
  readonly model: Data;
  /** The keys that start with an empty array. */
  readonly lists: string[] = [];
  private copies = 0;
  private copier: (() => Data) | null = null;

  constructor(keys: readonly string[]) {
    this.model = JSON.parse(`{${keys.map((key) => `${JSON.stringify(key)}:null`).join()}}`) as Data;
  }

  /**
   * V8 copies an object in one go only where the code has met at most four layouts, and otherwise key by key, up to ten
   * times as slowly. So the fast path is a function for this layout alone.
   */
  copy(): Data {
    if (this.copier !== null) return this.copier();
    if (++this.copies === COPIES_BEFORE_OWN) this.copier = this.compileCopier();
    const data = { ...this.model };
    for (const key of this.lists) data[key] = [];
    return data;
  }

  /** The keys are arguments, so no name becomes code. */
  private compileCopier(): (() => Data) | null {
    const keys = this.lists.map((_, index) => `key${index}`);
    const stores = keys.map((key) => `data[${key}] = [];`).join(" ");
    const make = host.compile(
      ["model", ...keys],
      `return () => { const data = { ...model }; ${stores} return data; };`,
    );
    return (make?.(this.model, ...this.lists) as (() => Data) | undefined) ?? null;
  }
}
