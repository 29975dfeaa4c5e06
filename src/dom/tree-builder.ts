import type { Document, Node } from "@xmldom/xmldom";
import { Code } from "../core/chars.js";
import type { Cursor } from "../core/cursor.js";
import { XmlLimitError, type XmlLocation } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import type { Walk } from "../reader/walk.js";
import { noteLoaded } from "./edits.js";
import { ElementTable } from "./element-table.js";
import * as facts from "./facts.js";
import { Field } from "./facts.js";
import { LightCData, LightComment, LightElement, LightText, type Linked, openingLength } from "./light-nodes.js";
import { asSpace } from "./spaces.js";
import { allowOddChildren, append, createAttribute, createDocument, watchElement } from "./xmldom.js";

const NO_ATTRIBUTES: facts.FlatAttributes = [];

/** Builds an xmldom document from the nodes that a walk passes. */
export class TreeBuilder {
  readonly document = createDocument();
  private readonly root = this.document as unknown as Linked;
  /** The innermost open element, or null at the top. */
  private parent: LightElement | null = null;
  /** Its last child so far, in the field for its class. That way each link is set by code that sees one shape. */
  private lastElement: LightElement | null = null;
  private lastText: LightText | null = null;
  private readonly cursor: Cursor;
  private readonly baseURI: string;
  private readonly table = new ElementTable();
  /** How many more nodes and attributes the tree may have. */
  private room: number;

  constructor(private readonly walk: Walk) {
    const { cursor } = walk;
    this.cursor = cursor;
    this.room = walk.family.settings.maxNodes;
    this.baseURI = this.root[facts.BASE_URI] = cursor.baseURI;
    if (cursor.hasLineInfo) this.root[facts.LOCATION] = { lineNumber: 1, linePosition: 0 };
    noteLoaded(this.root, this.table);
  }

  /** Adds the walk's current node. */
  add(): void {
    const { cursor, parent } = this;
    const slot = cursor.node;
    const { kind } = slot;
    if (kind === Kind.EndEntity) return;
    const location = cursor.locate(slot, false);
    if (kind === Kind.EndElement) return this.close(parent!, location);
    if ((this.room -= kind === Kind.Element ? 1 + slot.attributeCount : 1) < 0) throw this.tooManyNodes();

    let node: object;
    if (kind === Kind.Element) node = this.addElement(slot, location);
    else if (kind === Kind.Text) node = this.addText(slot.value, location);
    else if (kind === Kind.Whitespace || kind === Kind.SignificantWhitespace) {
      node = this.addText(asSpace(slot.value)!, location);
    } else node = this.addRare(this.createRare(slot, location));
    if (cursor.baseURI !== this.baseURI) (node as facts.Facts)[facts.BASE_URI] = cursor.baseURI;
  }

  /** Notes where the document ends, once the walk has got there. */
  finish(): Document {
    const { lineNumber, linePosition } = this.cursor.locate(this.cursor.node, false);
    this.root[facts.END_LINE] = lineNumber;
    this.root[facts.END_POSITION] = linePosition;
    return this.document;
  }

  private tooManyNodes(): unknown {
    const { walk } = this;
    const advice = 'Or read without a tree, through the text backend: `backend: "text"` or XmlTextReader.';
    const reason = `The tree would have more than ${walk.family.settings.maxNodes} nodes`;
    return walk.fail(new XmlLimitError("maxNodes", reason, { ...walk.location(), advice }));
  }

  private addElement(slot: Slot, location: XmlLocation): LightElement {
    const { parent, table } = this;
    const flat = slot.attributeCount === 0 ? NO_ATTRIBUTES : this.flatAttributes(slot);
    const element = new LightElement(this.root, slot.name, slot.namespaceURI, flat, table.elements.length, location);
    table.add(watchElement(element));
    if (parent === null) this.addRare(element as unknown as Linked);
    else {
      element.previousSibling = this.linkAfterLast(parent, element);
      element.parentNode = parent as unknown as Linked;
    }
    if (!slot.isEmpty) this.parent = element;
    this.lastElement = slot.isEmpty ? element : null;
    this.lastText = null;
    return element;
  }

  private close(element: LightElement, location: XmlLocation): void {
    element[facts.END_LINE] = location.lineNumber;
    element[facts.END_POSITION] = location.linePosition;
    this.table.close(element);
    const above = element.parentNode;
    this.parent = above === this.root ? null : (above as unknown as LightElement);
    this.lastElement = element;
    this.lastText = null;
  }

  private addText(data: string, location: XmlLocation): LightText {
    const { parent } = this;
    const text = new LightText(this.root, data, location);
    if (parent === null) this.addRare(text as unknown as Linked);
    else {
      text.previousSibling = this.linkAfterLast(parent, text);
      text.parentNode = parent as unknown as Linked;
    }
    this.lastElement = null;
    this.lastText = text;
    return text;
  }

  /** Sets the links that lead to a new last child. Returns the child before it. */
  private linkAfterLast(parent: LightElement, child: object): Linked | null {
    const previous: Linked | null = parent.lastChild;
    const node = child as Linked;
    if (this.lastText !== null) this.lastText.nextSibling = node;
    else if (this.lastElement !== null) this.lastElement.nextSibling = node;
    else if (previous === null) parent.firstChild = node;
    else previous.nextSibling = node;
    parent.lastChild = node;
    return previous;
  }

  private addRare(node: Linked): Linked {
    const { kind } = this.cursor.node;
    const parent = (this.parent ?? this.root) as Linked;
    const isAfterRoot = (kind === Kind.Element || kind === Kind.DocumentType) && this.document.documentElement !== null;
    if (isAfterRoot || kind === Kind.EntityReference) allowOddChildren(parent);
    append(parent, node);
    this.lastElement = this.lastText = null;
    return node;
  }

  private flatAttributes({ name, attributeCount }: Slot): facts.FlatAttributes {
    const { cursor } = this;
    const id = cursor.idAttributeOf(name.qualified);
    const flat: facts.FlatAttributes = new Array<string>(attributeCount * Field.Count);
    for (let index = 0; index < attributeCount; index++) {
      const slot = cursor.attributes[index];
      this.writeAttribute(slot, slot.name.qualified === id, flat, index * Field.Count);
    }
    return flat;
  }

  private writeAttribute(slot: Slot, isId: boolean, flat: facts.FlatAttributes, at: number): void {
    const { name, quote, isDefault, value } = slot;
    const { lineNumber, linePosition } = this.cursor.locate(slot, false);
    const valueLocation = this.cursor.locate(slot, true);
    const unresolved = slot.unresolved !== null && value.includes("&") ? slot.unresolved : null;
    const isInUsualPlace =
      lineNumber === 0 ||
      (valueLocation.lineNumber === lineNumber &&
        valueLocation.linePosition === linePosition + name.qualified.length + 2);
    flat[at + Field.Name] = name;
    flat[at + Field.Namespace] = slot.namespaceURI;
    flat[at + Field.Value] = value;
    flat[at + Field.Line] = lineNumber;
    flat[at + Field.Position] = linePosition;
    if (isInUsualPlace && !isDefault && !isId && unresolved === null) {
      flat[at + Field.Spelling] = quote === Code.Quote ? facts.DOUBLE_QUOTED : facts.SINGLE_QUOTED;
    } else flat[at + Field.Spelling] = { quote, isDefault, isId, unresolved, valueLocation };
  }

  /** An attribute that belongs to no element. */
  createAttribute(slot: Slot): Node {
    const flat: facts.FlatAttributes = [];
    this.writeAttribute(slot, false, flat, 0);
    return createAttribute(this.root, flat, 0);
  }

  private createRare(slot: Slot, location: XmlLocation): Linked {
    const { kind } = slot;
    if (kind === Kind.Comment || kind === Kind.CDATA) {
      const node = new (kind === Kind.Comment ? LightComment : LightCData)(this.root, slot.value, location);
      if (node.columnNumber !== undefined) node.columnNumber -= openingLength(node);
      return node as unknown as Linked;
    }
    const node = this.createFull(slot) as unknown as Linked;
    node[facts.LOCATION] = location;
    if (kind === Kind.XmlDeclaration || kind === Kind.DocumentType) {
      node[facts.PSEUDO_ATTRIBUTES] = this.pseudoAttributes().map((each) => ({
        quote: each.quote,
        location: this.cursor.locate(each, false),
        valueLocation: this.cursor.locate(each, true),
      }));
    }
    if (location.lineNumber === 0) return node;
    // The scanner gives the start of a doctype as the place of its value.
    const start = kind === Kind.DocumentType ? this.cursor.locate(slot, true) : location;
    node.lineNumber = start.lineNumber;
    node.columnNumber =
      start.linePosition - (kind === Kind.DocumentType || kind === Kind.EntityReference ? 0 : "<?".length);
    return node;
  }

  private createFull(slot: Slot): Node {
    const name = slot.name.qualified;
    if (slot.kind === Kind.DocumentType) return this.createDoctype(slot);
    if (slot.kind === Kind.EntityReference) return this.document.createEntityReference(name);
    return this.document.createProcessingInstruction(name, slot.value);
  }

  /** xmldom's serializer expects the identifiers to have their quotes. */
  private createDoctype({ name, value }: Slot): Node {
    const { document } = this;
    const quoted = (keyword: string): string => {
      const identifier = this.pseudoAttributes().find((attribute) => attribute.name.qualified === keyword);
      if (identifier === undefined) return "";
      const mark = identifier.value.includes('"') ? "'" : String.fromCharCode(identifier.quote);
      return mark + identifier.value + mark;
    };
    const doctype = document.implementation.createDocumentType(
      name.qualified,
      quoted("PUBLIC"),
      quoted("SYSTEM"),
      value,
    );
    Object.assign(document, { doctype: document.doctype ?? doctype });
    return Object.assign(doctype, { ownerDocument: document });
  }

  private pseudoAttributes(): Slot[] {
    return this.cursor.attributes.slice(0, this.cursor.node.attributeCount);
  }
}
