import type * as Xmldom from "@xmldom/xmldom";
import { type Name, nameOf, Role, XMLNS_NAMESPACE } from "../../core/names.js";
import { noteAssignment, noteRenamedElement } from "../edits.js";
import * as facts from "../facts.js";
import { Flat } from "../facts.js";
import { FLAT, LightCData, LightComment, LightElement, LightText, NAME, Parts, PARTS } from "../light-nodes.js";
import type { AnyNode } from "../any-node.js";
import { addFacts, watchValue, type WritableAttribute } from "./attribute-facts.js";
import { define, type NodeList } from "./odd-children.js";

// All that makes light nodes xmldom nodes. It relies on the private members that internals.ts checks.

type Element = LightElement & Xmldom.Element;

let xmldom: typeof Xmldom;

const newList = (): NodeList => new (xmldom.NodeList as unknown as new () => NodeList)();

/** The property for a part that an element builds when it is first asked for. */
function part(key: keyof Parts, build: (element: Element) => unknown): PropertyDescriptor {
  return {
    get(this: Element) {
      return this[PARTS]?.[key] ?? setPart(this, key, build(this));
    },
    set(this: Element, value: unknown) {
      setPart(this, key, value);
    },
    configurable: true,
  };
}

function setPart(element: LightElement, key: keyof Parts, value: unknown): unknown {
  const parts = (element[PARTS] ??= new Parts());
  if (key === "attributes") parts.attributes = value;
  // This runs for each element of a walk, which `define` would slow by a tenth.
  else Object.defineProperty(parts, key, { value, writable: true, configurable: true });
  return value;
}

const ATTRIBUTES = { ...part("attributes", buildAttributes), enumerable: true };

const TAG_NAME = {
  get(this: LightElement): string {
    return this[NAME].qualified;
  },
  set(this: LightElement, name: unknown): void {
    this[NAME] = nameOf(String(name));
    noteRenamedElement(this.ownerDocument);
  },
  enumerable: true,
  configurable: true,
};

/**
 * Gives a new element `tagName` and `attributes`. They must be own properties for xmldom's cloning, and accessors so
 * that we notice their use.
 */
export function watchElement(element: LightElement): LightElement {
  Object.defineProperty(element, "tagName", TAG_NAME);
  return Object.defineProperty(element, "attributes", ATTRIBUTES);
}

function buildChildNodes(element: LightElement): NodeList {
  const list = newList();
  let length = 0;
  for (let child = element.firstChild; child !== null; child = child.nextSibling) list[length++] = child;
  list.length = length;
  return list;
}

function buildNamespaceMap(element: Element): Record<string, string> {
  const map = Object.create(null) as Record<string, string>;
  const flat = element[FLAT];
  if (flat === null) {
    // A deep copy may have the attribute nodes, and lack the map that was built with them.
    for (const { namespaceURI, name, value } of Array.from(element.attributes))
      if (namespaceURI === XMLNS_NAMESPACE) map[nameOf(name).declaredPrefix] = value;
    return map;
  }
  for (let at = 0; at < flat.length; at += Flat.Count) {
    const name = flat[at] as Name;
    if (name.role === Role.Declaration) map[name.declaredPrefix] = flat[at + Flat.Value] as string;
  }
  return map;
}

/** A `NamedNodeMap` without the two indexes that xmldom needs only for an edit. */
class LightAttributeMap {
  [index: number]: Xmldom.Attr;
  declare _nsIndex: Record<string, Record<string, Xmldom.Attr>>;
  declare _noNsIndex: Record<string, Xmldom.Attr>;

  constructor(
    readonly _ownerElement: LightElement,
    readonly length: number,
  ) {}
}

function buildIndexes(map: LightAttributeMap): LightAttributeMap {
  const table = () => Object.create(null) as Record<string, never>;
  define(map, { _nsIndex: table(), _noNsIndex: table() });
  for (const attribute of Array.from(map)) {
    const { namespaceURI, localName } = attribute;
    (namespaceURI ? (map._nsIndex[namespaceURI] ??= table()) : map._noNsIndex)[localName!] = attribute;
  }
  return map;
}

/**
 * Builds the element's attribute nodes. It avoids `setAttributeNode`, which would count as an edit and have every live
 * list made anew.
 */
function buildAttributes(element: Element): LightAttributeMap {
  const flat = element[FLAT]!;
  const map = new LightAttributeMap(element, flat.length / Flat.Count);
  for (let at = 0; at < flat.length; at += Flat.Count) {
    // The map must be built now: in xmldom, it keeps a declaration's first value when the node is assigned another.
    if ((flat[at] as Name).role === Role.Declaration) void (element as Element & Parts)._nsMap;
    const attribute = createAttribute(element.ownerDocument, flat, at);
    attribute.ownerElement = element;
    map[at / Flat.Count] = attribute;
  }
  element[FLAT] = null;
  return map;
}

/** The node for the attribute that starts at index `at`. */
export function createAttribute(document: AnyNode, flat: facts.FlatAttributes, at: number): WritableAttribute {
  const name = flat[at] as Name;
  const attribute = new LightAttribute(document, name) as LightAttribute & WritableAttribute;
  attribute.namespaceURI = (flat[at + Flat.Namespace] as string) || null;
  return addFacts(attribute, flat, at);
}

/** An attribute node as xmldom's `createAttribute` makes it, except that we notice when its `name` is assigned. */
class LightAttribute {
  declare [NAME]: string;
  ownerElement: object | null = null;
  childNodes = newList();
  specified = true;
  nodeName: string;
  localName: string;
  prefix: string | null;

  constructor(
    readonly ownerDocument: AnyNode,
    name: Name,
  ) {
    this.nodeName = this[NAME] = name.qualified;
    this.localName = name.localName;
    this.prefix = name.prefix || null;
    Object.defineProperty(this, "name", ATTRIBUTE_NAME);
  }
}

const ATTRIBUTE_NAME = {
  get(this: LightAttribute): string {
    return this[NAME];
  },
  set(this: LightAttribute & { value: string }, name: string): void {
    this[NAME] = name;
    watchValue(this);
    noteAssignment(this.ownerDocument);
  },
  enumerable: true,
  configurable: true,
};

/** A text's `data` is watched, since XPath has no node for a text that is empty or, outside the root, blank. */
const WATCHED_DATA = {
  get(this: LightText): string {
    return this._data ?? "";
  },
  set(this: LightText, data: string): void {
    const hadText = this.length > 0;
    Reflect.set(xmldom.Text.prototype as object, "data", data, this);
    if (hadText !== this.length > 0 || this.parentNode === this.ownerDocument) noteAssignment(this.ownerDocument);
  },
};

/** Makes the light classes inherit from xmldom's. */
export function inherit(loaded: typeof Xmldom): void {
  xmldom = loaded;
  const { Element, Attr, Text, CDATASection, Comment } = xmldom;
  const noChildren = newList();
  for (const [light, full] of [
    [LightElement, Element],
    [LightAttribute, Attr],
    [LightText, Text],
    [LightCData, CDATASection],
    [LightComment, Comment],
  ]) {
    const prototype = Object.setPrototypeOf(light.prototype, full.prototype as object) as object;
    define(prototype, { constructor: full, childNodes: noChildren });
  }
  for (const { prototype } of [LightText, LightCData]) Object.defineProperty(prototype, "data", WATCHED_DATA);
  Object.setPrototypeOf(LightAttributeMap.prototype, xmldom.NamedNodeMap.prototype);
  Reflect.deleteProperty(LightAttributeMap.prototype, "constructor");
  for (const key of ["_nsIndex", "_noNsIndex"] as const) {
    Object.defineProperty(LightAttributeMap.prototype, key, {
      get(this: LightAttributeMap) {
        return buildIndexes(this)[key];
      },
    });
  }
  Object.defineProperties(LightElement.prototype, {
    // Fallbacks for the elements of a hidden tree, which have no accessors of their own yet.
    tagName: { ...TAG_NAME, enumerable: false },
    attributes: { ...ATTRIBUTES, enumerable: false },
    childNodes: part("childNodes", buildChildNodes),
    _nsMap: part("_nsMap", buildNamespaceMap),
  });

  const inherited = Element.prototype as Xmldom.Element;
  define(LightElement.prototype, {
    // xmldom links a new last child and then adds it to `childNodes`, so the list must exist by then.
    insertBefore(this: Element, node: Xmldom.Node, child: Xmldom.Node | null) {
      void this.childNodes.length;
      return inherited.insertBefore.call(this, node, child);
    },
    replaceChild(this: Element, node: Xmldom.Node, child: Xmldom.Node) {
      void this.childNodes.length;
      return inherited.replaceChild.call(this, node, child);
    },
    getAttribute(this: Element, name: string): string | null {
      const flat = this[FLAT];
      if (flat === null) return inherited.getAttribute.call(this, name);
      for (let at = 0; at < flat.length; at += Flat.Count) {
        if ((flat[at] as Name).qualified === name) return flat[at + Flat.Value] as string;
      }
      return null;
    },
  });
}
