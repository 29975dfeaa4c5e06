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
  private knownBindings: ReadonlyMap<string, string> | null = null;

  /** `outer` is what was in scope before the first node. It must not change any more, so any number of scopes can share it. */
  constructor(
    namespaces?: Readonly<Record<string, string>>,
    private readonly outer: Scope | null = null,
  ) {
    if (outer !== null)
      ({
        defaultNamespace: this.defaultNamespace,
        language: this.language,
        space: this.space,
        spaceKind: this.spaceKind,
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
    let uri = prefix === "xmlns" ? XMLNS_NAMESPACE : this.prefixes?.get(prefix);
    for (let at = this.outer; uri === undefined && at !== null; at = at.outer) uri = at.prefixes?.get(prefix);
    return uri;
  }

  /** Whether any element has changed this scope. */
  get hasChanges(): boolean {
    return this.log.length > 0;
  }

  /** This scope's changes, after those of the scopes around it. */
  private get history(): readonly Undo[] {
    const logs = [this.log];
    for (let at = this.outer; at !== null; at = at.outer) logs.push(at.log);
    return logs.length === 1 ? this.log : logs.reverse().flat();
  }

  /** The innermost prefix that stands for `uri`. */
  prefixOf(uri: string): string | undefined {
    const binding = this.history.findLast(
      ({ role, prefix }) => role === Role.Declaration && this.lookup(prefix) === uri,
    );
    return binding?.prefix ?? ["", "xml", "xmlns"].find((prefix) => this.lookup(prefix) === uri);
  }

  /** The bindings in force that were made at `fromDepth` or below it, outermost first. */
  bindings(fromDepth = OUTSIDE): Map<string, string> {
    const made = this.history.filter(({ role, depth }) => role === Role.Declaration && depth >= fromDepth);
    return new Map(made.map(({ prefix }) => [prefix, this.lookup(prefix) ?? ""]));
  }

  /** All the bindings in force, as a map that may be kept. It is the same one until they change. */
  get snapshot(): ReadonlyMap<string, string> {
    return (this.knownBindings ??= this.bindings());
  }

  /** A scope that starts as this one is now, with each namespace passed through `rename`. */
  copy(rename = (_prefix: string, uri: string): string => uri): Scope {
    const copy = new Scope();
    for (const [prefix, uri] of this.snapshot) copy.bind(prefix, rename(prefix, uri), OUTSIDE);
    copy.set(Role.Space, "", this.space);
    copy.language = this.language;
    return copy;
  }

  change(role: Role, prefix: string, previous: string | undefined, value: string, depth: number): void {
    this.log.push({ depth, role, prefix, previous });
    this.deepest = depth;
    this.set(role, prefix, value);
  }

  private set(role: Role, prefix: string, value: string | undefined): void {
    this.knownBindings = null;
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
  const changes = log
    .slice(log.findLastIndex((undo) => undo.depth < depth) + 1)
    .map(({ role, prefix }) => ({ role, prefix, value: current(role, prefix)! }));
  return () => {
    for (const { role, prefix, value } of changes) scope.change(role, prefix, current(role, prefix), value, depth);
  };
}
