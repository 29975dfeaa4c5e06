import { XML_NAMESPACE, XMLNS_NAMESPACE } from "../../core/names.js";
import type { Slot } from "../../core/slot.js";

const enum Declared {
  /** The binding was in force before this tag. */
  Above,
  NotYet,
  Here,
}

interface Binding {
  prefix: string;
  uri: string;
  declared: Declared;
  /** The index of the outer binding of the same prefix, which this one hides, or -1. */
  hidden: number;
}

/** The value to write for a declaration. In a tree built in code it can contradict the element's own name, which wins. */
export function declaredURI(declaration: Slot, element: Slot): string {
  const isOwn = element !== declaration && declaration.name.declaredPrefix === element.name.prefix;
  return isOwn ? element.namespaceURI : declaration.value;
}

/** How many bindings there are before any element. */
export const BUILT_IN = 3;

/**
 * The prefixes of the output. Each tag adds a binding for every prefix that it uses or declares, since as in .NET the one
 * that was used last is preferred, and a made-up prefix is numbered by them.
 */
export class Prefixes {
  /** The stack of bindings. The entries from `count` on are spare. */
  protected readonly bindings: Binding[] = [];
  protected count = 0;
  /** The index at which the innermost tag's bindings start, and the same for the tags above it. */
  protected first = BUILT_IN;
  protected readonly firsts: number[] = [];
  protected depth = 0;
  private readonly innermost = new Map<string, number>();
  private innermostDefault = -1;
  /** Whether the open tag needs a declaration that it has not been given. */
  hasMissing = false;

  /** `check` may refuse a binding that is new. */
  constructor(private readonly check?: (prefix: string, uri: string) => void) {
    this.add("xmlns", XMLNS_NAMESPACE, Declared.Above);
    this.add("xml", XML_NAMESPACE, Declared.Above);
    this.add("", "", Declared.Above);
  }

  open(): void {
    this.firsts[this.depth++] = this.first;
    this.first = this.count;
  }

  close(): void {
    while (this.count > this.first) {
      const { prefix, hidden } = this.bindings[--this.count];
      this.setIndex(prefix, hidden);
    }
    this.first = this.firsts[--this.depth];
  }

  protected indexOf(prefix: string): number {
    return prefix === "" ? this.innermostDefault : (this.innermost.get(prefix) ?? -1);
  }

  private setIndex(prefix: string, index: number): void {
    if (prefix === "") this.innermostDefault = index;
    else if (index < 0) this.innermost.delete(prefix);
    else this.innermost.set(prefix, index);
  }

  private add(prefix: string, uri: string, declared: Declared): void {
    if (this.count === this.bindings.length) this.bindings.push({ prefix, uri, declared, hidden: -1 });
    const binding = this.bindings[this.count];
    binding.prefix = prefix;
    binding.uri = uri;
    binding.declared = declared;
    binding.hidden = this.indexOf(prefix);
    this.setIndex(prefix, this.count++);
  }

  uriOf(prefix: string): string | null {
    const index = this.indexOf(prefix);
    return index < 0 ? null : this.bindings[index].uri;
  }

  /** The prefix that was last declared for the namespace, if it still stands for that namespace. */
  private declaredFor(uri: string): string | undefined {
    return this.bindings.findLast(
      ({ prefix, declared }, index) =>
        index < this.count && (declared !== Declared.Above || index < BUILT_IN) && this.uriOf(prefix) === uri,
    )?.prefix;
  }

  /** Whether the open tag can use the prefix for this namespace. */
  isFree(prefix: string, uri: string): boolean {
    const index = this.indexOf(prefix);
    return index < this.first || this.bindings[index].uri === uri;
  }

  /** Binds a prefix for an attribute, and returns it. In a tree built in code, the `wanted` one may be missing or taken. */
  useForAttribute(wanted: string, uri: string): string {
    let prefix = wanted;
    for (let serial = 0; prefix === "" || !this.isFree(prefix, uri);) prefix = this.declaredFor(uri) || `ns${++serial}`;
    this.use(prefix, uri);
    return prefix;
  }

  /** Binds a prefix that a name in the open tag has. */
  use(prefix: string, uri: string): void {
    const index = this.indexOf(prefix);
    const isInForce = index >= 0 && this.bindings[index].uri === uri && prefix !== "xmlns";
    if (isInForce === false) this.check?.(prefix, uri);
    if (index < this.first) this.add(prefix, uri, isInForce ? Declared.Above : Declared.NotYet);
    if (isInForce === false) this.hasMissing = true;
  }

  /** Takes in a declaration that the open tag has. */
  declare(prefix: string, uri: string): void {
    this.check?.(prefix, uri);
    const index = this.indexOf(prefix);
    if (index < this.first) this.add(prefix, uri, Declared.Here);
    else Object.assign(this.bindings[index], { uri, declared: Declared.Here });
  }

  /** The declarations that the open tag still needs, the last one first. */
  takeMissing(): readonly Binding[] {
    if (!this.hasMissing) return [];
    this.hasMissing = false;
    return this.bindings
      .slice(this.first, this.count)
      .filter(({ declared }) => declared === Declared.NotYet)
      .reverse();
  }
}
