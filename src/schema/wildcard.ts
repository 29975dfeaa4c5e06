import { alternatives, inNamespace } from "../core/strings.js";

export type Processing = "skip" | "lax" | "strict";

const STRENGTH: Record<Processing, number> = { skip: 0, lax: 1, strict: 2 };

/** A set of namespaces, or all but those. `""` stands for no namespace. */
export class Wildcard {
  constructor(
    private readonly isNegated: boolean,
    private readonly namespaces: readonly string[],
    readonly processing: Processing,
  ) {}

  allows(namespaceURI: string): boolean {
    return this.namespaces.includes(namespaceURI) !== this.isNegated;
  }

  isSubsetOf(other: Wildcard): boolean {
    if (!this.isNegated) return this.namespaces.every((uri) => other.allows(uri));
    return other.isNegated && other.namespaces.every((uri) => !this.allows(uri));
  }

  isWeakerThan(other: Wildcard): boolean {
    return STRENGTH[this.processing] < STRENGTH[other.processing];
  }

  overlaps(other: Wildcard): boolean {
    return (
      (this.isNegated && other.isNegated) ||
      [...this.namespaces, ...other.namespaces].some((uri) => this.allows(uri) && other.allows(uri))
    );
  }

  /** The union or the intersection, processed as this one is. Null when XML Schema 1.0 cannot express it. */
  combine(other: Wildcard, how: "union" | "intersection"): Wildcard | null {
    const join = (one: boolean, another: boolean) => (how === "union" ? one || another : one && another);
    const isNegated = join(this.isNegated, other.isNegated);
    const named = [...new Set([...this.namespaces, ...other.namespaces])];
    const namespaces = named.filter((uri) => join(this.allows(uri), other.allows(uri)) !== isNegated);
    const isExpressible = !isNegated || namespaces.length === 0 || (namespaces.includes("") && namespaces.length <= 2);
    return isExpressible ? new Wildcard(isNegated, namespaces, this.processing) : null;
  }

  /** What the wildcard takes, for a message. `noun` is "element" or "attribute". */
  describe(noun: string): string {
    if (!this.isNegated)
      return this.namespaces.length === 0 ? "nothing" : `any ${noun} ${alternatives(this.namespaces.map(inNamespace))}`;
    return `any ${noun}${this.namespaces.length === 0 ? "" : this.namespaces.length === 1 ? " in a namespace" : " in another namespace"}`;
  }
}

export const ANY_NAMESPACE = new Wildcard(true, [], "lax");
