import { Bindings } from "./bindings.js";
import { trimSpace } from "./chars.js";
import { type Name, Role, XML_NAMESPACE, XMLNS_NAMESPACE } from "./names.js";
import { NodeKind } from "./node-type.js";

/** The depth of whatever was in scope before the first node. */
export const OUTSIDE = -1;

/** What to put back when the element at `depth` ends. */
interface Undo {
  readonly depth: number;
  readonly role: Role;
  readonly prefix: string;
  readonly previous: string | undefined;
  readonly value: string;
  /** The bindings after this change, once they have been asked for. */
  snapshot: Bindings | null | undefined;
}

/** What an element inherits: namespaces, `xml:space` and `xml:lang`. One set of current values and an undo log. */
export class Scope {
  defaultNamespace = "";
  language = "";
  space = "";
  /** The kind of a node that is all white space. */
  spaceKind = NodeKind.Whitespace;
  /** The depth of the innermost element that changed anything. */
  deepest = OUTSIDE;
  private prefixes: Map<string, string> | undefined = undefined;
  readonly log: Undo[] = [];
  /** The bindings from before the first node. */
  private outer: Bindings | null = null;

  /** With `outer`, the scope starts as that one is now. */
  constructor(namespaces?: Readonly<Record<string, string>>, outer: Scope | null = null) {
    if (outer !== null)
      ({
        defaultNamespace: this.defaultNamespace,
        language: this.language,
        space: this.space,
        spaceKind: this.spaceKind,
        snapshot: this.outer,
      } = outer);
    if (namespaces) for (const [prefix, uri] of Object.entries(namespaces)) this.bind(prefix, uri, OUTSIDE);
  }

  /** Applies an attribute whose role is `Declaration`, `Space` or `Language`. */
  apply(name: Name, value: string, depth: number): void {
    if (name.role === Role.Declaration) this.bind(name.declaredPrefix, value, depth);
    else if (name.role === Role.Space) this.change(Role.Space, "", this.space, trimSpace(value), depth);
    else this.change(Role.Language, "", this.language, value, depth);
  }

  bind(prefix: string, uri: string, depth: number): void {
    this.change(Role.Declaration, prefix, this.lookup(prefix), uri, depth);
  }

  /** Undoes the changes of the elements at `depth` and below it. */
  leave(depth: number): void {
    const { log } = this;
    while (this.deepest >= depth) {
      const { role, prefix, previous } = log.pop()!;
      this.set(role, prefix, previous);
      this.deepest = log.length === 0 ? OUTSIDE : log[log.length - 1].depth;
    }
  }

  lookup(prefix: string): string | undefined {
    if (prefix === "") return this.defaultNamespace;
    if (prefix === "xml") return XML_NAMESPACE;
    return prefix === "xmlns" ? XMLNS_NAMESPACE : (this.prefixes?.get(prefix) ?? this.outer?.get(prefix));
  }

  /** Whether any element has changed this scope. */
  get hasChanges(): boolean {
    return this.log.length > 0;
  }

  /** The prefix of each declaration at `fromDepth` or below it, outermost first. */
  private declared(fromDepth = OUTSIDE): string[] {
    const own = this.log.filter(({ role, depth }) => role === Role.Declaration && depth >= fromDepth);
    return [...((fromDepth <= OUTSIDE && this.outer?.prefixes) || []), ...own.map(({ prefix }) => prefix)];
  }

  /** The innermost prefix that stands for `uri`. */
  prefixOf(uri: string): string | undefined {
    return ["xmlns", "xml", "", ...this.declared()].findLast((prefix) => this.lookup(prefix) === uri);
  }

  /** The bindings in force that were made at `fromDepth` or below it, outermost first. */
  bindings(fromDepth = OUTSIDE): Map<string, string> {
    return new Map(this.declared(fromDepth).map((prefix) => [prefix, this.lookup(prefix) ?? ""]));
  }

  /** The bindings in force, to be kept. Null if nothing is declared. It is the same object until they change. */
  get snapshot(): Bindings | null {
    const { log } = this;
    let at = log.length;
    while (at > 0 && log[at - 1].snapshot === undefined) at--;
    let snapshot = at === 0 ? this.outer : (log[at - 1].snapshot as Bindings | null);
    for (let declared: [string, string][] = []; at < log.length; at++) {
      const { role, prefix, value, depth } = log[at];
      if (role === Role.Declaration) declared.push([prefix, value]);
      if (depth === log.at(at + 1)?.depth) continue;
      if (declared.length > 0) [snapshot, declared] = [new Bindings(snapshot, declared), []];
      log[at].snapshot = snapshot;
    }
    return snapshot;
  }

  /** A scope that starts as this one is now, with each namespace passed through `rename`. */
  copy(rename?: (prefix: string, uri: string) => string): Scope {
    const copy = new Scope(undefined, this);
    if (rename === undefined || copy.outer === null) return copy;
    copy.outer = new Bindings(copy.outer, [], rename);
    copy.defaultNamespace = copy.outer.get("") ?? "";
    return copy;
  }

  change(role: Role, prefix: string, previous: string | undefined, value: string, depth: number): void {
    this.log.push({ depth, role, prefix, previous, value, snapshot: undefined });
    this.deepest = depth;
    this.set(role, prefix, value);
  }

  private set(role: Role, prefix: string, value: string | undefined): void {
    if (value === undefined) this.prefixes?.delete(prefix);
    else if (role === Role.Language) this.language = value;
    else if (role === Role.Space) {
      this.space = value;
      this.spaceKind = value === "preserve" ? NodeKind.SignificantWhitespace : NodeKind.Whitespace;
    } else if (prefix === "") this.defaultNamespace = value;
    else (this.prefixes ??= new Map()).set(prefix, value);
  }
}

/** Returns a function that repeats the changes which the element at `depth` has made to the scope. */
export function changesAt(scope: Scope, depth: number): () => void {
  const { log } = scope;
  const current = (role: Role, prefix: string): string | undefined =>
    role === Role.Declaration ? scope.lookup(prefix) : role === Role.Space ? scope.space : scope.language;
  const changes = log.slice(log.findLastIndex((undo) => undo.depth < depth) + 1);
  return () => {
    for (const { role, prefix, value } of changes) scope.change(role, prefix, current(role, prefix), value, depth);
  };
}
