import { nameOf, Role, splitName } from "../core/names.js";
import type { Slot } from "../core/slot.js";
import { intern } from "../core/strings.js";

/** By prefix, the namespaces that names are compared by. `""` is the default one, which may be `"*"` for any. */
export type Namespaces = ReadonlyMap<string, string>;

/** Which names a call, a loop or a step of a path takes. Each part is undefined when any will do. */
export class NameTest {
  constructor(
    readonly localName: string | undefined,
    /** The prefix that a name must have. It is set only when names are compared as they are written. */
    readonly prefix: string | undefined,
    readonly namespaceURI: string | undefined,
    /** The test as the path spells it. */
    readonly source = "",
  ) {}

  /** The test for a name as it is written, or for a local name and a namespace. Nothing in it is a wildcard. */
  static exactly(name: string, namespaceURI: string | undefined): NameTest {
    if (namespaceURI !== undefined) return new NameTest(name, undefined, namespaceURI, name);
    const { localName, prefix } = nameOf(name);
    return new NameTest(localName, prefix, undefined, name);
  }

  /** The local name in lower case, as in `Name.folded`. */
  get folded(): string | undefined {
    return this.localName?.toLowerCase();
  }

  /** Whether a node passes, given that its local name does. */
  passesNamespace({ name, namespaceURI }: Pick<Slot, "name" | "namespaceURI">): boolean {
    const { prefix } = this;
    return prefix === undefined
      ? this.namespaceURI === undefined || this.namespaceURI === namespaceURI
      : prefix === name.prefix;
  }

  matches(node: Pick<Slot, "name" | "namespaceURI">): boolean {
    return (this.localName === undefined || this.localName === node.name.localName) && this.passesNamespace(node);
  }
}

/**
 * Whether an attribute passes a path's test, given that its local name does. As in XPath, a namespace declaration is no
 * attribute, unless the path spells out its name.
 */
export function passesAttribute(test: NameTest, attribute: Slot): boolean {
  return test.passesNamespace(attribute) && (attribute.name.role !== Role.Declaration || test.prefix !== undefined);
}

/** The test for a path's `a`, `p:a`, `*:a`, `p:*` or `*`. A prefix that is not bound is compared as it is written. */
export function parseNameTest(source: string, namespaces: Namespaces, isAttribute = false): NameTest {
  const { prefix, localName } = splitName(source, intern);
  const local = localName === "*" ? undefined : localName;
  const uri = prefix === "" && isAttribute ? undefined : namespaces.get(prefix);
  if (source === "*" || prefix === "*" || (prefix === "" && uri === "*"))
    return new NameTest(local, undefined, undefined, source);
  return uri === undefined
    ? new NameTest(local, prefix, undefined, source)
    : new NameTest(local, undefined, uri, source);
}

/** A key that is equal for tests that take the same names. */
export const keyOfTest = ({ localName, prefix, namespaceURI }: NameTest): string =>
  `${localName} ${prefix ?? "*"} ${namespaceURI ?? "\0"}`;

export interface NameEntry<Value> {
  readonly test: NameTest;
  readonly value: Value;
}

/** Values by name test. Finding those for a name takes no longer when there are many. */
export class NameIndex<Value> {
  readonly entries = new Map<string, NameEntry<Value>>();
  /** The entries that may pass each local name, wildcards included. */
  private readonly byLocalName = new Map<string, NameEntry<Value>[]>();
  private readonly wildcards: NameEntry<Value>[] = [];

  /** The value for `test`, which `create` makes if the test is new. */
  add(test: NameTest, create: () => Value): Value {
    const { localName } = test;
    const key = keyOfTest(test);
    const known = this.entries.get(key);
    if (known !== undefined) return known.value;
    const entry = { test, value: create() };
    this.entries.set(key, entry);
    if (localName === undefined) for (const list of [this.wildcards, ...this.byLocalName.values()]) list.push(entry);
    else this.byLocalName.set(localName, [...this.candidates(localName), entry]);
    return entry.value;
  }

  /** The entries whose tests pass this local name. */
  candidates(localName: string): readonly NameEntry<Value>[] {
    return this.byLocalName.get(localName) ?? this.wildcards;
  }
}
