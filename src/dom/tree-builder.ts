import { type Attr, type Document, DOMImplementation, type Element, type Node } from "@xmldom/xmldom";
import { Code } from "../core/chars.js";
import type { Cursor } from "../core/cursor.js";
import { XmlLimitError, type XmlLocation } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import type { Walk } from "../reader/walk.js";
import * as facts from "./facts.js";
import { asSpace } from "./spaces.js";

type Writable<Type> = { -readonly [Key in keyof Type]: Type[Key] };
type Built<Type extends Node = Node> = Writable<Type> & facts.Facts;

const implementation = new DOMImplementation();
const SINGLE_QUOTED: facts.Spelling = { quote: Code.Apostrophe };

/** Counts the nodes of a tree, and ends the reader when there are too many. */
export class NodeCounter {
  private room: number;

  constructor(private readonly walk: Walk) {
    this.room = walk.family.settings.maxNodes;
  }

  /** Counts the current node and its attributes. */
  count(): void {
    const { walk } = this;
    const { kind, attributeCount } = walk.owner;
    if (kind === Kind.EndElement || (this.room -= kind === Kind.Element ? 1 + attributeCount : 1) >= 0) return;
    const advice = 'Or read without a tree, through the text backend: `backend: "text"` or XmlTextReader.';
    const reason = `The tree would have more than ${walk.family.settings.maxNodes} nodes`;
    throw walk.fail(new XmlLimitError("maxNodes", reason, { ...walk.location(), advice }));
  }
}

/** Builds an xmldom document from the nodes that a walk passes. */
export class TreeBuilder {
  readonly document: Built<Document> = implementation.createDocument(null, "");
  private parent: Built = this.document;
  private readonly cursor: Cursor;
  private readonly counter: NodeCounter;
  private readonly baseURI: string;

  constructor(private readonly walk: Walk) {
    this.cursor = walk.cursor;
    this.counter = new NodeCounter(walk);
    this.baseURI = this.document[facts.BASE_URI] = walk.cursor.baseURI;
    this.document[facts.LINE] = Number(walk.cursor.hasLineInfo);
  }

  /** Adds the walk's current node. */
  add(): void {
    const { cursor, document, parent } = this;
    const slot = cursor.node;
    if (slot.kind === Kind.EndEntity) return;
    this.counter.count();
    const { lineNumber, linePosition } = cursor.locate(slot, false);
    if (slot.kind === Kind.EndElement) {
      parent[facts.END_LINE] = lineNumber;
      parent[facts.END_POSITION] = linePosition;
      this.parent = parent.parentNode!;
      return;
    }

    const node: Built = this.create(slot);
    append(parent, node);
    node[facts.LINE] = lineNumber;
    node[facts.POSITION] = linePosition;
    if (cursor.baseURI !== this.baseURI) node[facts.BASE_URI] = cursor.baseURI;
    if (slot.kind !== Kind.Element) return;
    if (parent === document) document.documentElement ??= node as Element;
    if (!slot.isEmpty) this.parent = node;
  }

  /** Notes where the document ends, once the walk has got there. */
  finish(): Document {
    const { lineNumber, linePosition } = this.cursor.locate(this.cursor.node, false);
    this.document[facts.END_LINE] = lineNumber;
    this.document[facts.END_POSITION] = linePosition;
    return this.document;
  }

  private create(slot: Slot): Node {
    const { document } = this;
    const name = slot.name.qualified;
    switch (slot.kind) {
      case Kind.Element:
        return this.createElement(slot);
      case Kind.CDATA: {
        // The factory refuses "]]>", which a tree built in code can hold.
        const section = document.createCDATASection("");
        section.appendData(slot.value);
        return section;
      }
      case Kind.Comment:
        return document.createComment(slot.value);
      case Kind.ProcessingInstruction:
        return document.createProcessingInstruction(name, slot.value);
      case Kind.XmlDeclaration:
        return this.withPseudoAttributes(document.createProcessingInstruction(name, slot.value));
      case Kind.DocumentType:
        return this.withPseudoAttributes(this.createDoctype(slot));
      case Kind.EntityReference:
        return document.createEntityReference(name);
      default: {
        const { value } = slot;
        return document.createTextNode(asSpace(value) ?? value);
      }
    }
  }

  private createElement(slot: Slot): Element {
    const { cursor } = this;
    // createElementNS would check the name again, and refuse the legal element name "xmlns".
    const element = named(this.document.createElement(slot.name.qualified), slot);
    const id = slot.attributeCount > 0 ? cursor.idAttributeOf(slot.name.qualified) : undefined;
    for (let index = 0; index < slot.attributeCount; index++) {
      const attribute = this.createAttribute(cursor.attributes[index]);
      if (attribute.name === id) attribute[facts.IS_ID] = true;
      element.setAttributeNode(attribute);
    }
    return element;
  }

  createAttribute(slot: Slot): Built<Attr> {
    const { qualified } = slot.name;
    const attribute = named(this.document.createAttribute("a"), slot);
    attribute.name = attribute.nodeName = qualified;
    attribute.value = attribute.nodeValue = slot.value;
    const location = this.cursor.locate(slot, false);
    attribute[facts.LINE] = location.lineNumber;
    attribute[facts.POSITION] = location.linePosition;

    const valueLocation = this.cursor.locate(slot, true);
    if (slot.isDefault) (attribute as { specified: boolean }).specified = false;
    if (slot.isDefault || !isSamePlace(valueLocation, facts.usualValueLocation(location, qualified))) {
      const defaultValue = slot.isDefault ? attribute.value : undefined;
      attribute[facts.SPELLING] = { quote: slot.quote, defaultValue, valueLocation };
    } else if (slot.quote !== Code.Quote) attribute[facts.SPELLING] = SINGLE_QUOTED;
    return attribute;
  }

  /** xmldom's serializer expects the identifiers to have their quotes. */
  private createDoctype(slot: Slot): Node {
    const quoted = (name: string): string => {
      const identifier = this.pseudoAttributes().find((attribute) => attribute.name.qualified === name);
      if (identifier === undefined) return "";
      const mark = identifier.value.includes('"') ? "'" : String.fromCharCode(identifier.quote);
      return mark + identifier.value + mark;
    };
    const doctype = implementation.createDocumentType(
      slot.name.qualified,
      quoted("PUBLIC"),
      quoted("SYSTEM"),
      slot.value,
    );
    (doctype as Built).ownerDocument = this.document;
    return (this.document.doctype = doctype);
  }

  private pseudoAttributes(): Slot[] {
    return this.cursor.attributes.slice(0, this.cursor.node.attributeCount);
  }

  private withPseudoAttributes(node: Built): Node {
    node[facts.PSEUDO_ATTRIBUTES] = this.pseudoAttributes().map((slot) => ({
      quote: slot.quote,
      location: this.cursor.locate(slot, false),
      valueLocation: this.cursor.locate(slot, true),
    }));
    return node;
  }
}

function named<Type extends Element | Attr>(node: Type, { name, namespaceURI }: Slot): Built<Type> {
  const built: Built = node;
  built.namespaceURI = namespaceURI || null;
  built.prefix = name.prefix || null;
  built.localName = name.localName;
  return node;
}

function isSamePlace(first: XmlLocation, second: XmlLocation): boolean {
  return (
    first.lineNumber === 0 || (first.lineNumber === second.lineNumber && first.linePosition === second.linePosition)
  );
}

/** `appendChild` without its checks, which refuse entity references and the several roots of a fragment. */
function append(parent: Built, child: Built): void {
  const previous: Built | null = parent.lastChild;
  child.previousSibling = previous;
  child.nextSibling = null;
  child.parentNode = parent;
  if (previous === null) parent.firstChild = child;
  else previous.nextSibling = child;
  parent.lastChild = child;
  const children = parent.childNodes as unknown as { [index: number]: Node; length: number };
  children[children.length++] = child;
}
