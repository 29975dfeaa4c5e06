import { BUILT_IN, Prefixes } from "../reader/markup/prefixes.js";

/** The prefixes of a writer's output, with .NET's rules for choosing one when a call gives only a namespace. */
export class WriterPrefixes extends Prefixes {
  /** The prefix that was last used for the namespace, unless it has since been bound to another. */
  prefixOf(uri: string): string | null {
    let index = this.count - 1;
    while (index >= 0 && this.bindings[index].uri !== uri) index--;
    return index >= 0 && this.indexOf(this.bindings[index].prefix) === index ? this.bindings[index].prefix : null;
  }

  /** The namespace that the outermost `level` of the open elements give a prefix. */
  uriAbove(prefix: string, level: number): string | undefined {
    const end = level >= this.depth ? this.count : level + 1 === this.depth ? this.first : this.firsts[level + 1];
    let index = this.indexOf(prefix);
    while (index >= end) index = this.bindings[index].hidden;
    return index < BUILT_IN ? undefined : this.bindings[index].uri;
  }

  /** A prefix that is not in use, such as `p1`. */
  madeUp(): string {
    const stem = `p${this.count - BUILT_IN}`;
    let prefix = stem;
    for (let serial = 0; this.indexOf(prefix) >= 0; serial++) prefix = stem + serial;
    return prefix;
  }

  /** The bindings in scope, in the form of the reader's `namespaces` setting. */
  get inScope(): Record<string, string> {
    return Object.fromEntries(this.bindings.slice(BUILT_IN, this.count).map(({ prefix, uri }) => [prefix, uri]));
  }
}
