/**
 * The namespaces that are in scope at one place. It never changes, so it may be kept. It holds what one element
 * declares, and shares the rest with the places around it.
 */
export class Bindings {
  private readonly own: ReadonlyMap<string, string>;
  /** The answers that have come from further out, which spare the places inside this one the same search. */
  private found: Map<string, string | undefined> | null = null;

  /** `rename` is applied to each namespace of `outer`. */
  constructor(
    private readonly outer: Bindings | null,
    private readonly declared: readonly (readonly [prefix: string, uri: string])[],
    private readonly rename?: (prefix: string, uri: string) => string,
  ) {
    this.own = new Map(declared);
  }

  get(prefix: string): string | undefined {
    if (this.own.has(prefix) || this.outer === null) return this.own.get(prefix);
    if (this.found?.has(prefix)) return this.found.get(prefix);
    let at = this.outer;
    while (at.outer !== null && at.rename === undefined && !at.own.has(prefix) && !at.found?.has(prefix)) at = at.outer;
    const inherited = at.get(prefix);
    const uri = inherited === undefined ? undefined : (this.rename?.(prefix, inherited) ?? inherited);
    (this.found ??= new Map()).set(prefix, uri);
    return uri;
  }

  /** The prefix of each declaration, outermost first. One that is declared again comes again. */
  get prefixes(): string[] {
    const levels = [this.declared];
    for (let at = this.outer; at !== null; at = at.outer) levels.push(at.declared);
    return levels.reverse().flatMap((declared) => declared.map(([prefix]) => prefix));
  }
}
