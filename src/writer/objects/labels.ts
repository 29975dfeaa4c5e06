import { type Name, nameOf, NO_NAME, splitName, XSI_NAMESPACE } from "../../core/names.js";
import type { Namespaces, NameTest } from "../../stream-paths/names.js";

/** The name of an element, an attribute or a type, before the output's prefixes have been chosen. */
export class Label {
  /** A key that is equal for two labels of the same name. */
  readonly key: string;
  /**
   * The name with its prefix. If the label has a namespace, the prefix is valid only for the output whose number is
   * `chosenFor`.
   */
  name: Name;
  chosenFor = 0;

  constructor(
    readonly localName: string,
    /** Null if the name is written as it is, in whatever namespace its prefix has there. */
    readonly uri: string | null,
    /** The prefix. If the label has a namespace, this is only a preference. */
    readonly prefix = "",
    /** Whether the name should be in the default namespace if it can, and not get a prefix. */
    readonly prefersDefault = prefix === "",
    /** Whether any namespace will do, as for `*:name`. */
    readonly isIndifferent = false,
  ) {
    this.name = uri === null ? nameOf(prefix === "" ? localName : `${prefix}:${localName}`) : NO_NAME;
    this.key = uri === null ? this.name.qualified : uri === "" ? localName : `${localName} ${uri}`;
  }

  /** The name as an error message spells it. */
  get spelt(): string {
    return this.prefersDefault || this.prefix === "" ? this.localName : `${this.prefix}:${this.localName}`;
  }
}

export const asWritten = ({ localName, prefix }: Name): Label => new Label(localName, null, prefix);

export const xsi = (localName: string): Label => new Label(localName, XSI_NAMESPACE, "xsi");
export const XSI_NIL = xsi("nil");
export const XSI_TYPE = xsi("type");

/**
 * The namespaces by which a shape's names are understood. In a generated shape, a name that may be in any namespace is
 * written in none.
 */
export interface Vocabulary {
  readonly namespaces: Namespaces;
  readonly isGenerated: boolean;
}

/** The label of the nodes that pass a test. `localName` is for a test that takes any. */
export function labelOf(test: NameTest, { namespaces, isGenerated }: Vocabulary, localName = test.localName!): Label {
  const { namespaceURI: uri, prefix, source } = test;
  if (prefix !== undefined) return new Label(localName, null, prefix);
  if (uri === undefined) return isGenerated ? new Label(localName, "") : new Label(localName, null, "", true, true);
  const own = splitName(source).prefix;
  const wish = own || ([...namespaces].find(([each, bound]) => each !== "" && bound === uri)?.[0] ?? "");
  return new Label(localName, uri, uri === "" ? "" : wish, isGenerated || own === "");
}

/** The label as a node, to ask a test about. */
export const probeOf = ({ localName, prefix, uri, name }: Label): { name: Name; namespaceURI: string } => ({
  name: uri === null ? name : splitName(prefix === "" ? localName : `${prefix}:${localName}`),
  namespaceURI: uri ?? "",
});
