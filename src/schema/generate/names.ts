import { XML_NAMESPACE, XSD_NAMESPACE } from "../../core/names.js";
import { ComplexType, type Globals, type Type } from "../components.js";
import type { TypeName } from "../type-name.js";
import { BUILT_IN_TYPES } from "../values/built-ins.js";
import { capitalized, identifier } from "./code.js";

/** The name without the prefix that it has in a DTD. */
export const localOf = ({ localName }: TypeName): string => localName.slice(localName.indexOf(":") + 1);

export function isBuiltIn({ name }: Type): boolean {
  return name?.namespaceURI === XSD_NAMESPACE && (name.localName === "anyType" || BUILT_IN_TYPES.has(name.localName));
}

/** Whether a type is one of the schema's own that the module exports. */
export function isExported(type: Type): boolean {
  return (
    type.name !== null && !isBuiltIn(type) && (type instanceof ComplexType || type.facets.enumeration !== undefined)
  );
}

/** Hands out the module's identifiers and prefixes. Those of global components do not depend on the option `roots`. */
export class Names {
  /** The prefix of each namespace that has been used. */
  readonly prefixes = new Map<string, string>();
  private readonly identifiers = new Map<object, string>();
  private readonly taken = new Set<string>();
  /** For each word, the next number to try after it. */
  private readonly counts = new Map<string, number>();
  private readonly reserved = new Map<string, string>();

  constructor({ elements, types, namespaces, prefixes }: Globals) {
    for (const uri of [...namespaces, ...prefixes.keys()]) this.reserve(uri, prefixes.get(uri));
    const named = [
      ...Array.from(elements.values(), (element) => ({ component: element, name: element, suffix: "" })),
      ...[...types.values()].filter(isExported).map((type) => ({ component: type, name: type.name!, suffix: "Type" })),
    ];
    // Names that are valid identifiers are claimed first, so that a name which had to be changed never takes their
    // place.
    for (const { component, name } of named) {
      if (identifier(name.localName) === name.localName && !this.taken.has(name.localName))
        this.identifiers.set(component, this.claim(name.localName));
    }
    for (const { component, name, suffix } of named) {
      if (this.identifiers.has(component)) continue;
      const prefix = this.reserved.get(name.namespaceURI) ?? "";
      const choices = [
        name.localName,
        name.localName.replace(/(?:Type)?$/, (end) => end || suffix),
        prefix + capitalized(name.localName),
      ].map(identifier);
      this.identifiers.set(component, this.claim(choices.find((each) => !this.taken.has(each)) ?? choices[1]));
    }
  }

  of(component: object): string | undefined {
    return this.identifiers.get(component);
  }

  has(word: string): boolean {
    return this.taken.has(word);
  }

  /** A new identifier that is like `hint`. */
  claim(hint: string): string {
    const word = identifier(hint);
    let name = word;
    for (let count = this.counts.get(word) ?? 2; this.taken.has(name); this.counts.set(word, ++count))
      name = `${word}${count}`;
    this.taken.add(name);
    return name;
  }

  /** The name as a path spells it, with a prefix if it has a namespace. */
  qualified({ localName, namespaceURI }: TypeName): string {
    if (namespaceURI === "") return localName;
    if (namespaceURI === XML_NAMESPACE) return `xml:${localName}`;
    const prefix = this.reserve(namespaceURI, undefined);
    this.prefixes.set(namespaceURI, prefix);
    return `${prefix}:${localName}`;
  }

  /** A word for the namespace, to make an identifier from. */
  prefixOf(uri: string): string {
    return this.reserve(uri, undefined) || "plain";
  }

  private reserve(uri: string, wish: string | undefined): string {
    if (uri !== "" && !this.reserved.has(uri)) {
      const used = new Set(this.reserved.values());
      const word = wish !== undefined && /^(?!xml)[a-z][\w-]*$/i.test(wish) ? wish : "ns";
      let prefix = word;
      for (let count = 2; used.has(prefix); count++) prefix = `${word}${count}`;
      this.reserved.set(uri, prefix);
    }
    return this.reserved.get(uri) ?? "";
  }
}
