import { Code } from "../core/chars.js";
import type { XmlLocation } from "../core/errors.js";
import type { Name } from "../core/names.js";

// What the loader knows and a W3C DOM has no place for. It is kept on the nodes, under symbols, since a WeakMap with
// millions of keys would take longer to fill than the tree. Clones do not get it.

export const LOCATION = Symbol("location");
export const END_LINE = Symbol("end line");
export const END_POSITION = Symbol("end position");
export const SPELLING = Symbol("spelling");
export const PSEUDO_ATTRIBUTES = Symbol("pseudo-attributes");
export const BASE_URI = Symbol("base URI");
export const DTD_HINTS = Symbol("DTD hints");
export const RENAMES = Symbol("renames");
export const LOADED_FROM = Symbol("loaded from");

/** How an attribute was written, and what the DTD says of it. */
export interface Spelling {
  readonly quote: number;
  readonly isDefault?: boolean;
  readonly isId?: boolean;
  /** As in the attribute's slot. It holds for the value that was loaded. */
  readonly unresolved?: readonly number[] | null;
  readonly location?: XmlLocation;
  /** The value's place, if it is not just after `name="`. */
  readonly valueLocation?: XmlLocation;
}

export const DOUBLE_QUOTED: Spelling = { quote: Code.Quote };
export const SINGLE_QUOTED: Spelling = { quote: Code.Apostrophe };

export interface Facts {
  /**
   * The place of a node that is not a light one. A light node's place is worked out from its `lineNumber` and
   * `columnNumber`.
   */
  [LOCATION]?: XmlLocation;
  /**
   * The place of an element's end tag, or of the document's end. For an element without an end tag the line is -1, or
   * missing.
   */
  [END_LINE]?: number;
  [END_POSITION]?: number;
  [SPELLING]?: Spelling;
  /** The spelling of the pseudo-attributes of an XML declaration or a doctype. */
  [PSEUDO_ATTRIBUTES]?: readonly Spelling[];
  /** The base URI of the document, and of each node that came from an external entity. */
  [BASE_URI]?: string;
  /** The slot's `dtdHints`, on the few nodes that have any. An element has those of its end tag too. */
  [DTD_HINTS]?: number;
  /** On a document that was loaded under `renameNamespaces`: that setting, as JSON. */
  [RENAMES]?: string;
  /** On an attribute of a tree with `keepSource`: the list that it was loaded into, and its index there. */
  [LOADED_FROM]?: { readonly flat: FlatAttributes; readonly at: number };
}

/** An element's attributes before they have nodes: for each, the fields of {@link Flat} in turn. */
export type FlatAttributes = (Name | string | number | Spelling)[];

export const enum Flat {
  Name = 0,
  Namespace = 1,
  Value = 2,
  Line = 3,
  Position = 4,
  Spelling = 5,
  Count = 6,
}

export function flatLocation(flat: FlatAttributes, at: number): XmlLocation {
  return { lineNumber: flat[at + Flat.Line] as number, linePosition: flat[at + Flat.Position] as number };
}

/** Where an attribute's value stands, given where its name does. */
export function valueLocationOf(name: Name, location: XmlLocation, spelling: Spelling | undefined): XmlLocation {
  const { lineNumber, linePosition } = location;
  if (lineNumber === 0) return location;
  return spelling?.valueLocation ?? { lineNumber, linePosition: linePosition + name.qualified.length + 2 };
}

/** Whether `id()` finds an element by this attribute. */
export function isIdAttribute(name: string, spelling: Spelling | undefined): boolean {
  return name === "id" || name === "xml:id" || spelling?.isId === true;
}
