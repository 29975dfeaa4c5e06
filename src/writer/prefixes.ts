import { bindingFault, XML_NAMESPACE, XMLNS_NAMESPACE } from "../core/names.js";
import { quote } from "../core/strings.js";
import type { Faults } from "./faults.js";

const enum Declared {
  /** The binding was in force already. */
  Above,
  NotYet,
  Here,
}

interface Binding {
  prefix: string;
  uri: string;
  declared: Declared;
  /** The index of the binding of the same prefix that it hides, or -1. */
  hidden: number;
}

/** How many bindings there are before any element. */
const BUILT_IN = 3;

/**
 * The prefixes of the output. Each tag adds a binding for every prefix that it uses or declares, since as in .NET the one
 * that was used last is preferred, and a made-up prefix is numbered by them.
 */
export class Prefixes {
  /** Those from `count` on are spare. */
  private readonly bindings: Binding[] = [];
  private count = 0;
  /** Where those of the innermost tag start, and those of the tags above it. */
  private first = BUILT_IN;
  private readonly firsts: number[] = [];
  private readonly innermost = new Map<string, number>();
  private innermostDefault = -1;
  /** Whether the open tag needs a declaration that it has not been given. */
  hasMissing = false;

  constructor(private readonly faults: Faults) {
    this.add("xmlns", XMLNS_NAMESPACE, Declared.Above);
    this.add("xml", XML_NAMESPACE, Declared.Above);
    this.add("", "", Declared.Above);
  }

  open(): void {
    this.firsts.push(this.first);
    this.first = this.count;
  }

  close(): void {
    while (this.count > this.first) {
      const { prefix, hidden } = this.bindings[--this.count];
      this.setIndex(prefix, hidden);
    }
    this.first = this.firsts.pop()!;
  }

  private indexOf(prefix: string): number {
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

  /** The prefix that was last used for the namespace, unless it has been bound anew. */
  prefixOf(uri: string): string | null {
    let index = this.count - 1;
    while (index >= 0 && this.bindings[index].uri !== uri) index--;
    return index >= 0 && this.indexOf(this.bindings[index].prefix) === index ? this.bindings[index].prefix : null;
  }

  /** Whether the open tag can use the prefix for this namespace. */
  isFree(prefix: string, uri: string): boolean {
    const index = this.indexOf(prefix);
    return index < this.first || this.bindings[index].uri === uri;
  }

  madeUp(): string {
    const stem = `p${this.count - BUILT_IN}`;
    let prefix = stem;
    for (let serial = 0; this.indexOf(prefix) >= 0; serial++) prefix = stem + serial;
    return prefix;
  }

  /** Binds a prefix that a name in the open tag has. */
  use(prefix: string, uri: string): void {
    const index = this.indexOf(prefix);
    const isInForce = index >= 0 && this.bindings[index].uri === uri && prefix !== "xmlns";
    if (isInForce === false) this.check(prefix, uri);
    if (index < this.first) this.add(prefix, uri, isInForce ? Declared.Above : Declared.NotYet);
    if (isInForce === false) this.hasMissing = true;
  }

  /** Takes in a declaration that the open tag has. */
  declare(prefix: string, uri: string): void {
    this.check(prefix, uri);
    const index = this.indexOf(prefix);
    if (index < this.first) this.add(prefix, uri, Declared.Here);
    else this.bindings[index].declared = Declared.Here;
  }

  private check(prefix: string, uri: string): void {
    const fault = bindingFault(prefix, uri);
    if (fault !== null) throw this.faults.refuse("INVALID_NAMESPACE", fault);
    if (this.isFree(prefix, uri)) return;
    const what = prefix === "" ? "the default namespace" : `the prefix ${quote(prefix)}`;
    const reason = `This tag already has ${what} as ${quote(this.uriOf(prefix)!)}, so it cannot be ${quote(uri)}`;
    throw this.faults.refuse("INVALID_NAMESPACE", reason, "Give the element its namespace in writeStartElement.");
  }

  /** The declarations that the open tag still needs, the last one first. */
  takeMissing(): readonly Binding[] {
    this.hasMissing = false;
    return this.bindings
      .slice(this.first, this.count)
      .filter(({ declared }) => declared === Declared.NotYet)
      .reverse();
  }

  /** As the reader's `namespaces` setting has them. */
  get inScope(): Record<string, string> {
    return Object.fromEntries(this.bindings.slice(BUILT_IN, this.count).map(({ prefix, uri }) => [prefix, uri]));
  }
}
