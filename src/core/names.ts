import { Class, CLASSES, isQName } from "./chars.js";
import { intern } from "./strings.js";

export const XML_NAMESPACE = "http://www.w3.org/XML/1998/namespace";
export const XMLNS_NAMESPACE = "http://www.w3.org/2000/xmlns/";
export const XSD_NAMESPACE = "http://www.w3.org/2001/XMLSchema";
export const XSI_NAMESPACE = "http://www.w3.org/2001/XMLSchema-instance";

/** What an attribute of some name does to the scope. */
export const enum Role {
  Plain = 0,
  Prefixed = 1,
  /** `xmlns` or `xmlns:…` */
  Declaration = 2,
  Space = 3,
  Language = 4,
}

export function hashOfName(localName: string): number {
  let hash = 0;
  for (let at = 0; at < localName.length; at++) hash = (31 * hash + localName.charCodeAt(at)) & 0xffffff;
  return hash;
}

/** A name and its parts, split once and shared by every node that has it. */
export class Name {
  readonly role: Role;
  /** The hash of the local name. */
  readonly hash: number;
  /** A private field, since a loaded tree holds names, and a deep comparison of two trees must not see this cache. */
  #withAt = "";
  #folded = "";
  #unprefixed: Name | null = null;
  #isValid: boolean | null = null;
  #tags: unknown = null;

  constructor(
    readonly qualified: string,
    readonly prefix = "",
    readonly localName = qualified,
  ) {
    this.hash = hashOfName(localName);
    if (qualified === "xmlns" || prefix === "xmlns") this.role = Role.Declaration;
    else if (qualified === "xml:space") this.role = Role.Space;
    else if (qualified === "xml:lang") this.role = Role.Language;
    else this.role = prefix === "" ? Role.Plain : Role.Prefixed;
  }

  /** `@` and the name, which is an attribute's key in an object. */
  get withAt(): string {
    return (this.#withAt ||= intern(`@${this.qualified}`));
  }

  /** The local name in lower case, by which names that differ only in letter case are found. */
  get folded(): string {
    return (this.#folded ||= this.localName.toLowerCase());
  }

  /** Whether this is a valid qualified name. One from a tree or from a user's nodes need not be. */
  get isValid(): boolean {
    return (this.#isValid ??= isQName(this.qualified));
  }

  /** Where the writer keeps this name's markup. */
  get tags(): unknown {
    return this.#tags;
  }

  set tags(tags: unknown) {
    this.#tags = tags;
  }

  /** The local name as a name of its own. */
  get unprefixed(): Name {
    return this.prefix === "" ? this : (this.#unprefixed ??= new Name(this.localName));
  }

  /** The prefix that a namespace declaration of this name binds. */
  get declaredPrefix(): string {
    return this.prefix === "" ? "" : this.localName;
  }
}

export const NO_NAME = new Name("");

/** Splits a qualified name at its colon. Each part goes through `keep`. */
export function splitName(qualified: string, keep: (part: string) => string = String): Name {
  const colon = qualified.indexOf(":");
  if (colon <= 0) return new Name(keep(qualified));
  return new Name(keep(qualified), keep(qualified.slice(0, colon)), keep(qualified.slice(colon + 1)));
}

/** The name of the attribute that binds `prefix`. */
export function declarationName(prefix: string): string {
  return prefix === "" ? "xmlns" : `xmlns:${prefix}`;
}

/** Why `prefix` may not be bound to `uri`, or null when it may. */
export function bindingFault(prefix: string, uri: string): string | null {
  if (prefix === "xmlns" || uri === XMLNS_NAMESPACE) return 'The prefix "xmlns" and its namespace may not be declared';
  if ((prefix === "xml") !== (uri === XML_NAMESPACE)) return `Only the prefix "xml" and ${XML_NAMESPACE} go together`;
  return prefix !== "" && uri === "" ? "A prefix may not be bound to an empty namespace" : null;
}

const MOST_NAMES = 4096;
const LONGEST_KEPT = 256;
const names = new Map<string, Name>();

/** The parts of a name, from a bounded cache. */
export function nameOf(qualified: string): Name {
  return names.get(qualified) ?? addName(qualified);
}

function addName(qualified: string): Name {
  if (names.size === MOST_NAMES) names.clear();
  const name = splitName(qualified, intern);
  if (qualified.length <= LONGEST_KEPT) names.set(name.qualified, name);
  return name;
}

const NO_PREFIXES: readonly string[] = [];

/** The attributes whose value is a list of prefixes: those of Office's markup compatibility, of XSLT and of signatures. */
export const PREFIX_LISTS = new Set([
  ...["Ignorable", "MustUnderstand", "Requires"],
  ...["exclude-result-prefixes", "extension-element-prefixes", "stylesheet-prefix", "result-prefix"],
  "PrefixList",
]);

/**
 * The prefixes that a value may be using: the words before its colons, as in a QName or an XPath expression. `localName`
 * is that of the attribute, if the value is one's.
 */
export function prefixesIn(value: string, localName = ""): readonly string[] {
  if (PREFIX_LISTS.has(localName)) return value.match(/\S+/g) ?? NO_PREFIXES;
  let colon = value.indexOf(":");
  if (colon < 0) return NO_PREFIXES;
  const prefixes: string[] = [];
  for (; colon >= 0; colon = value.indexOf(":", colon + 1)) {
    let start = colon;
    while (start > 0 && value[start - 1] !== ":" && CLASSES[value.charCodeAt(start - 1)] & Class.Name) start--;
    if (CLASSES[value.charCodeAt(start)] & Class.NameStart && value[colon + 1] !== "/")
      prefixes.push(value.slice(start, colon));
  }
  return prefixes;
}
