import { NOWHERE, type XmlLocation } from "../core/errors.js";
import type { Name } from "../core/names.js";
import { END_LINE, END_POSITION, type Facts, type FlatAttributes, LOCATION } from "./facts.js";
import type { AnyNode } from "./any-node.js";

// The common nodes of a loaded tree. Each has one fixed shape, and none of the lists and maps that xmldom gives every
// node. load/light-xmldom.ts makes them inherit from xmldom's classes, and builds those parts when they are asked for.
// xmldom clones a node by copying its own properties, and deep comparisons look only at those. So the names, the line
// numbers and `attributes` must be own properties, and caches must not be.

/** The element's `Name`, which the accessor `tagName` reads and writes. */
export const NAME = Symbol("name");

/** The attributes while they have no nodes, and null from then on. */
export const FLAT = Symbol("attributes");
/** The parts that have been built. */
export const PARTS = Symbol("parts");
/** The element's number in the document as it was loaded. */
export const ORDINAL = Symbol("ordinal");

/** A node as the builder sees it. */
export type Linked = { -readonly [Key in keyof AnyNode]: AnyNode[Key] } & Facts & {
    lineNumber?: number | undefined;
    columnNumber?: number | undefined;
  };

/**
 * An element's lists and maps, once one of them has been built. The two caches are added as properties that are not
 * enumerable. Private fields would not do, since a copy or a proxy of the element has none.
 */
export class Parts {
  attributes: unknown = undefined;
  declare childNodes: unknown;
  declare _nsMap: unknown;
}

export class LightElement {
  declare ownerDocument: AnyNode;
  declare parentNode: AnyNode | null;
  declare previousSibling: AnyNode | null;
  declare nextSibling: AnyNode | null;
  declare firstChild: AnyNode | null;
  declare lastChild: AnyNode | null;
  declare nodeName: string;
  declare tagName: string;
  declare localName: string;
  declare prefix: string | null;
  declare namespaceURI: string | null;
  declare lineNumber: number | undefined;
  declare columnNumber: number | undefined;
  declare [END_LINE]: number;
  declare [END_POSITION]: number;
  declare [FLAT]: FlatAttributes | null;
  declare [NAME]: Name;
  declare [PARTS]: Parts | null;
  declare [ORDINAL]: number;

  constructor(
    document: AnyNode,
    name: Name,
    namespaceURI: string,
    flat: FlatAttributes,
    ordinal: number,
    at: XmlLocation,
  ) {
    // The fields that a walk reads come first, so that they share a line of the processor's cache.
    this.nextSibling = this.firstChild = null;
    this[NAME] = name;
    this.namespaceURI = namespaceURI === "" ? null : namespaceURI;
    this.prefix = name.prefix === "" ? null : name.prefix;
    this.parentNode = null;
    this[FLAT] = flat;
    this[ORDINAL] = ordinal;
    this.ownerDocument = document;
    this.previousSibling = this.lastChild = null;
    this.nodeName = name.qualified;
    this.localName = name.localName;
    this.lineNumber = at.lineNumber === 0 ? undefined : at.lineNumber;
    this.columnNumber = at.lineNumber === 0 ? undefined : at.linePosition - "<".length;
    this[END_LINE] = -1;
    this[END_POSITION] = 0;
    this[PARTS] = null;
  }
}

/** xmldom keeps the text in `_data`. */
abstract class LightCharacters {
  declare nextSibling: AnyNode | null;
  declare parentNode: AnyNode | null;
  declare _data: string | null;
  declare length: number;
  declare previousSibling: AnyNode | null;
  declare ownerDocument: AnyNode;
  declare lineNumber: number | undefined;
  declare columnNumber: number | undefined;

  constructor(document: AnyNode, data: string, at: XmlLocation) {
    this.nextSibling = null;
    this.parentNode = null;
    this._data = data;
    this.length = data.length;
    this.previousSibling = null;
    this.ownerDocument = document;
    this.lineNumber = at.lineNumber === 0 ? undefined : at.lineNumber;
    this.columnNumber = at.lineNumber === 0 ? undefined : at.linePosition;
  }
}

export class LightText extends LightCharacters {}
export class LightCData extends LightCharacters {}
export class LightComment extends LightCharacters {}

/**
 * How much markup stands between the start of a node, which is its `columnNumber`, and the place that a reader reports.
 */
export function openingLength(node: object): number {
  if (node instanceof LightElement) return "<".length;
  if (node instanceof LightComment) return "<!--".length;
  return node instanceof LightCData ? "<![CDATA[".length : 0;
}

/** Where a reader places the node, if this library loaded it. */
export function locationOf(node: object): XmlLocation {
  const isLight = node instanceof LightElement || node instanceof LightText || openingLength(node) > 0;
  const { lineNumber, columnNumber = 0 } = node as Linked;
  if (!isLight || lineNumber === undefined) return (node as Facts)[LOCATION] ?? NOWHERE;
  return { lineNumber, linePosition: columnNumber + openingLength(node) };
}

/** The element's attributes if they have no nodes yet, and otherwise null. */
export function flatAttributesOf(element: object): FlatAttributes | null {
  return element instanceof LightElement ? element[FLAT] : null;
}
