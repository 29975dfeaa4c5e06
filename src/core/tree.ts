import type { Bindings } from "./bindings.js";

/** An element with all that it holds but comments and processing instructions. It is plain JSON. */
export interface XmlTree {
  /** As written, with its prefix. */
  name: string;
  namespaceURI: string;
  /** The attributes by their names as written. Namespace declarations are among them. */
  attributes: Record<string, string>;
  /** Elements and text, in document order. */
  children: (XmlTree | string)[];
}

/**
 * @internal The namespaces that were in scope where a tree, a table of attributes or the result of `readObject` was read. Their
 * prefixes may need those. They are kept apart, so that the data stays plain.
 */
export const scopesOfData = new WeakMap<object, Bindings>();

/** @internal For the result of `readObject`: the prefixes that some part of it uses for another namespace than its element does. */
export const reboundInData = new WeakMap<object, readonly string[]>();

export function isTree(value: unknown): value is XmlTree {
  const tree = value as Partial<XmlTree> | null | undefined;
  return typeof tree?.name === "string" && Array.isArray(tree.children);
}
