/** Up to this many names, searching them is quicker than a map. */
const FEW = 24;
/** Beyond this many, new names are not counted, so that memory stays flat. */
const MOST_NAMES = 10_000;

/** How many children of each name an element has had, for the positions in a path such as `/order/item[3]`. */
export class ChildCounts {
  private readonly names: string[] = [];
  private readonly counts: number[] = [];
  private size = 0;
  private more: Map<string, number> | null = null;

  clear(): void {
    this.size = 0;
    this.more = null;
  }

  /** Counts a child, and gives its position among those of its name. */
  add(name: string): number {
    const { names, counts } = this;
    for (let index = this.size - 1; index >= 0; index--) if (names[index] === name) return ++counts[index];
    if (this.size < FEW) {
      names[this.size] = name;
      return (counts[this.size++] = 1);
    }
    const more = (this.more ??= new Map<string, number>());
    const count = (more.get(name) ?? 0) + 1;
    if (count > 1 || more.size < MOST_NAMES) more.set(name, count);
    return count;
  }
}
