import type { XmlLocation } from "../core/errors.js";

// What the loader knows and a W3C DOM has no place for. It is kept on the nodes, under symbols, since a WeakMap with
// millions of keys would take longer to fill than the tree.

export const LINE = Symbol("line");
export const POSITION = Symbol("position");
export const END_LINE = Symbol("end line");
export const END_POSITION = Symbol("end position");
export const SPELLING = Symbol("spelling");
export const PSEUDO_ATTRIBUTES = Symbol("pseudo-attributes");
export const BASE_URI = Symbol("base URI");
export const IS_ID = Symbol("is ID");

/** How an attribute was written, where that is not `name="value"`. */
export interface Spelling {
  readonly quote: number;
  /** The value that the DTD supplied. Once it is changed, the attribute is a default no more. */
  readonly defaultValue?: string | undefined;
  readonly location?: XmlLocation;
  readonly valueLocation?: XmlLocation;
}

export interface Facts {
  [LINE]?: number;
  [POSITION]?: number;
  /** Set on the document, and on an element that had an end tag. */
  [END_LINE]?: number;
  [END_POSITION]?: number;
  [SPELLING]?: Spelling;
  /** On the declaration and the doctype. */
  [PSEUDO_ATTRIBUTES]?: readonly Spelling[];
  /** On the document, and on the nodes that came from another entity. */
  [BASE_URI]?: string;
  [IS_ID]?: true;
}

/** Where the value of `name="value"` stands. */
export function usualValueLocation(location: XmlLocation, name: string): XmlLocation {
  return { lineNumber: location.lineNumber, linePosition: location.linePosition + name.length + 2 };
}

export function locationOf(node: object): XmlLocation {
  return { lineNumber: (node as Facts)[LINE] ?? 0, linePosition: (node as Facts)[POSITION] ?? 0 };
}
