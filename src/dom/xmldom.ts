import type * as Xmldom from "@xmldom/xmldom";
import { type Name, Role } from "../core/names.js";
import { loadXmldom } from "../packages/index.js";
import { noteAssignment, noteRenamedElement } from "./edits.js";
import { nameOf } from "./elements.js";
import * as facts from "./facts.js";
import { Field } from "./facts.js";
import {
  FLAT,
  LightCData,
  LightComment,
  LightElement,
  LightText,
  type Linked,
  NAME,
  Parts,
  PARTS,
} from "./light-nodes.js";
import { type AnyNode, DomType } from "./nodes.js";

// All that makes a loaded tree an xmldom tree. It relies on these internals of xmldom 0.9: the link fields, `_data`,
// `_nsMap`, and an attribute map's `_ownerElement` and indexes. edits.ts also reads a document's `_inc`.

type Element = LightElement & Xmldom.Element;
type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };
interface NodeList {
  [index: number]: AnyNode;
  length: number;
}

let xmldom: typeof Xmldom;

const newList = (): NodeList => new (xmldom.NodeList as unknown as new () => NodeList)();

function define(object: object, members: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(members)) {
    Object.defineProperty(object, key, { value, writable: true, configurable: true });
  }
}

/** The property for a part that an element builds when it is first asked for. */
function part(key: keyof Parts, build: (element: Element) => unknown): PropertyDescriptor {
  return {
    get(this: Element) {
      return (partsOf(this)[key] ??= build(this));
    },
    set(this: Element, value: unknown) {
      partsOf(this)[key] = value;
    },
    configurable: true,
  };
}

function partsOf(element: LightElement): Parts {
  return (element[PARTS] ??= new Parts());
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

/** Gives a new element the two properties that must be its own, and yet tell when they are used. */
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

function buildNamespaceMap(element: LightElement): Record<string, string> {
  const map = Object.create(null) as Record<string, string>;
  const flat = element[FLAT] ?? [];
  for (let at = 0; at < flat.length; at += Field.Count) {
    const name = flat[at] as Name;
    if (name.role === Role.Declaration) map[name.declaredPrefix] = flat[at + Field.Value] as string;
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

/** Not through `setAttributeNode`, which would count as an edit and have every live list made anew. */
function buildAttributes(element: Element): LightAttributeMap {
  const flat = element[FLAT]!;
  const map = new LightAttributeMap(element, flat.length / Field.Count);
  for (let at = 0; at < flat.length; at += Field.Count) {
    if ((flat[at] as Name).role === Role.Declaration) partsOf(element)._nsMap ??= buildNamespaceMap(element);
    const attribute = createAttribute(element.ownerDocument, flat, at);
    attribute.ownerElement = element;
    map[at / Field.Count] = attribute;
  }
  element[FLAT] = null;
  return map;
}

/** The node for the attribute that starts at index `at`. */
export function createAttribute(document: AnyNode, flat: facts.FlatAttributes, at: number): Writable<Xmldom.Attr> {
  const name = flat[at] as Name;
  const spelling = flat[at + Field.Spelling] as facts.Spelling;
  const attribute = new LightAttribute(document, name) as LightAttribute & Writable<Xmldom.Attr> & facts.Facts;
  attribute.namespaceURI = (flat[at + Field.Namespace] as string) || null;
  attribute.value = attribute.nodeValue = flat[at + Field.Value] as string;
  attribute[facts.SPELLING] = spelling;
  const location = (attribute[facts.LOCATION] = facts.flatLocation(flat, at));
  if (location.lineNumber > 0) {
    // xmldom's parser places an attribute at its opening quote.
    const { lineNumber, linePosition } = facts.valueLocationOf(name, location, spelling);
    attribute.lineNumber = lineNumber;
    attribute.columnNumber = linePosition - 1;
  }
  if (spelling.isDefault) (attribute as { specified: boolean }).specified = false;
  if (spelling.isDefault || spelling.unresolved || facts.isIdAttribute(name.qualified, spelling)) watchValue(attribute);
  return attribute;
}

/** What xmldom's `createAttribute` gives, but for a `name` that tells when it is assigned. */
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

const VALUE = Symbol("value");
type Watched = Linked & { [VALUE]: string };

const WATCHED_VALUE = {
  get(this: Watched): string {
    return this[VALUE];
  },
  set(this: Watched, value: string): void {
    this[VALUE] = value;
    this.specified = true;
    this[facts.SPELLING] = { ...this[facts.SPELLING]!, isDefault: false, unresolved: null };
    noteAssignment(this.ownerDocument!);
  },
  enumerable: true,
  configurable: true,
};

/** xmldom sets a value by assigning it, and counts that as no edit. Some facts hold only until then. */
function watchValue(attribute: { value: string }): void {
  (attribute as Watched)[VALUE] = attribute.value;
  Object.defineProperty(attribute, "value", WATCHED_VALUE);
}

/** Whether XPath has a node for a text depends on its being empty or, outside the root, blank. */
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

function inherit(): void {
  xmldom = loadXmldom();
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
    childNodes: part("childNodes", buildChildNodes),
    _nsMap: part("_nsMap", buildNamespaceMap),
  });

  const inherited = Element.prototype as Xmldom.Element;
  define(LightElement.prototype, {
    // xmldom links a new last child and then adds it to `childNodes`, so the list must exist by then.
    insertBefore(this: Element, node: Xmldom.Node, child: Xmldom.Node | null) {
      void this.childNodes;
      return inherited.insertBefore.call(this, node, child);
    },
    replaceChild(this: Element, node: Xmldom.Node, child: Xmldom.Node) {
      void this.childNodes;
      return inherited.replaceChild.call(this, node, child);
    },
    getAttribute(this: Element, name: string): string | null {
      const flat = this[FLAT];
      if (flat === null) return inherited.getAttribute.call(this, name);
      for (let at = 0; at < flat.length; at += Field.Count) {
        if ((flat[at] as Name).qualified === name) return flat[at + Field.Value] as string;
      }
      return null;
    },
  });
}

export function createDocument(): Xmldom.Document {
  if (xmldom === undefined) inherit();
  return new xmldom.DOMImplementation().createDocument(null, "");
}

/** `appendChild` without its checks, which refuse entity references and the several roots of a fragment. */
export function append(parent: Linked, child: Linked): void {
  const previous: Linked | null = parent.lastChild;
  child.previousSibling = previous;
  child.nextSibling = null;
  child.parentNode = parent;
  if (previous === null) parent.firstChild = child;
  else previous.nextSibling = child;
  parent.lastChild = child;
  if (parent instanceof LightElement && parent[PARTS]?.childNodes === undefined) return;
  const list = parent.childNodes as NodeList;
  list[list.length++] = child;
  if (parent.nodeType === DomType.Document && child.nodeType === DomType.Element) parent.documentElement ??= child;
}

/** Lets `cloneNode` and `importNode` copy a node that holds what `appendChild` refuses, and so copy its ancestors. */
export function allowOddChildren(parent: AnyNode): void {
  for (let at: AnyNode | null = parent; at !== null && !Object.hasOwn(at, "cloneNode"); at = at.parentNode) {
    define(at, { cloneNode: cloneOddNode, appendChild: appendOddChild });
  }
}

function appendOddChild(this: Xmldom.Node, child: Xmldom.Node): Xmldom.Node {
  if (child.nodeType !== DomType.EntityReference) return this.insertBefore(child, null);
  child.parentNode?.removeChild(child);
  append(this as unknown as Linked, child as unknown as Linked);
  return child;
}

function cloneOddNode(this: AnyNode, deep?: boolean): AnyNode {
  const shallowClone = (node: AnyNode): AnyNode => {
    const clone = (xmldom.Node.prototype as Xmldom.Node).cloneNode.call(node, false) as unknown as AnyNode;
    if (Object.hasOwn(node, "cloneNode")) allowOddChildren(clone);
    return clone;
  };
  const top = shallowClone(this);
  const pending = deep ? [[this, top]] : [];
  for (const [original, clone] of pending) {
    for (let child = original.firstChild; child !== null; child = child.nextSibling) {
      const copy = shallowClone(child);
      append(clone, copy);
      pending.push([child, copy]);
    }
  }
  return top;
}
