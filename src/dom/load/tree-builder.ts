import type { Document, Node } from "@xmldom/xmldom";
import { Code } from "../../core/chars.js";
import { type Cursor, rangeAt } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import { NodeKind, State } from "../../core/node-type.js";
import { type Slot, DtdHint } from "../../core/slot.js";
import { asSpace } from "../../core/spaces.js";
import { ownString } from "../../core/strings.js";
import { loadXmldom } from "../../dependencies/index.js";
import type { Walk } from "../../reader/walk/walk.js";
import * as facts from "../facts.js";
import { Flat } from "../facts.js";
import type { Linked } from "../light-nodes.js";
import { SourceMap } from "../source-map.js";
import { NodeLimit } from "./node-limit.js";

/** Gives one of xmldom's own nodes its place. A reader reports `location`, and xmldom the start of the `opening`. */
export function placeNode(created: Node, location: XmlLocation, opening: string, start = location): Linked {
  const node = created as unknown as Linked;
  node[facts.LOCATION] = location;
  if (location.lineNumber === 0) return node;
  node.lineNumber = start.lineNumber;
  node.columnNumber = start.linePosition - opening.length;
  return node;
}

/** Builds an xmldom document from the nodes that a walk passes. A subclass makes and links the common kinds. */
export abstract class TreeBuilder {
  readonly document: Document = new (loadXmldom().DOMImplementation)().createDocument(null, "");
  protected readonly root = this.document as unknown as Linked;
  /** Where the nodes come from. It may be replaced by another over the same source. */
  cursor: Cursor;
  private readonly baseURI: string | undefined;
  protected readonly limit: NodeLimit;
  /** The element that was added last. */
  private element: object = {};
  /**
   * Set for a tree of a small part of the input. Values are then copied, since a slice would keep all the text around
   * it alive.
   */
  copiesValues = false;
  readonly sourceMap: SourceMap | null;
  /** The attributes that were flattened last. */
  private flat: facts.FlatAttributes | null = null;

  constructor(walk: Walk) {
    const { cursor } = walk;
    this.cursor = cursor;
    this.limit = new NodeLimit(walk);
    this.baseURI = this.root[facts.BASE_URI] = cursor.baseURI;
    const { renameNamespaces, keepSource } = walk.family.settings;
    this.sourceMap = keepSource && cursor.rangeOf !== undefined ? new SourceMap(this.root) : null;
    if (renameNamespaces !== undefined) this.root[facts.RENAMES] = JSON.stringify(renameNamespaces);
    if (walk.state !== State.Initial) this.noteLines();
  }

  protected abstract addElement(slot: Slot, location: XmlLocation): object;
  /** At the end tag of the innermost open element. */
  protected abstract close(location: XmlLocation): void;
  protected abstract addText(data: string, location: XmlLocation): object;
  /** Adds a comment or a CDATA section. */
  protected abstract addSection(slot: Slot, location: XmlLocation): object;
  protected abstract addRare(node: Linked): Linked;
  protected abstract attributeAt(flat: facts.FlatAttributes, at: number): Node;

  /** Starts again with an empty document, which is quicker than a new builder. False if that cannot be done. */
  clear(): boolean {
    return false;
  }

  /** The node that the outermost nodes go into. */
  protected top = this.root;

  /** Starts on another element in the same document, which goes into `top`. The caller has taken the last one out. */
  restart(top: Linked | null = null): void {
    this.top = top ?? this.root;
    this.limit.reset();
  }

  /** Whether the walk's node is one that `appendChild` would refuse in `parent`. */
  protected isOddIn(parent: Linked): boolean {
    const { kind } = this.cursor.node;
    const isAfterRoot = parent === this.root && this.document.documentElement !== null;
    return (
      kind === NodeKind.EntityReference ||
      (isAfterRoot && (kind === NodeKind.Element || kind === NodeKind.DocumentType))
    );
  }

  /** Adds the walk's current node. Gives the DOM node, or null for an end tag. */
  add(): object | null {
    const { cursor } = this;
    const slot = cursor.node;
    const { kind } = slot;
    if (kind === NodeKind.EndEntity) return null;
    const location = cursor.locate(slot, false);
    if (kind === NodeKind.EndElement) {
      if (slot.dtdHints !== 0) this.keepDtdHints(this.element, DtdHint.EmptyEntity);
      this.close(location);
      this.sourceMap?.close(cursor);
      return null;
    }
    this.limit.count(slot);
    if (this.copiesValues)
      for (const each of [slot, ...cursor.attributes.slice(0, slot.attributeCount)])
        each.setValue(ownString(each.value));

    let node: object;
    if (kind === NodeKind.Element) node = this.element = this.addElement(slot, location);
    else if (kind === NodeKind.Text) node = this.addText(slot.value, location);
    else if (kind === NodeKind.Whitespace || kind === NodeKind.SignificantWhitespace) {
      node = this.addText(asSpace(slot.value)!, location);
    } else if (kind === NodeKind.Comment || kind === NodeKind.CDATA) node = this.addSection(slot, location);
    else node = this.addRare(this.createRare(slot, location));
    if (cursor.baseURI !== this.baseURI) (node as facts.Facts)[facts.BASE_URI] = cursor.baseURI;
    this.sourceMap?.add(
      node as Linked,
      cursor,
      kind === NodeKind.Element && slot.attributeCount > 0 ? this.flat : null,
    );
    if (slot.dtdHints !== 0) this.keepDtdHints(node, ~DtdHint.EmptyEntity);
    return node;
  }

  private keepDtdHints(node: facts.Facts, wanted: number): void {
    const slot = this.cursor.node;
    if ((slot.dtdHints & wanted) !== 0) node[facts.DTD_HINTS] = (node[facts.DTD_HINTS] ?? 0) | (slot.dtdHints & wanted);
    slot.dtdHints = 0;
  }

  /** A backend over a stream of nodes knows only later whether they have lines. */
  private noteLines(): void {
    if (this.cursor.hasLineInfo) this.root[facts.LOCATION] = { lineNumber: 1, linePosition: 0 };
  }

  /** Notes where the document ends, once the walk has got there. */
  finish(): Document {
    const { lineNumber, linePosition } = this.cursor.locate(this.cursor.node, false);
    this.noteLines();
    this.sourceMap?.finish();
    this.root[facts.END_LINE] = lineNumber;
    this.root[facts.END_POSITION] = linePosition;
    return this.document;
  }

  protected flatAttributes({ name, attributeCount }: Slot): facts.FlatAttributes {
    const { cursor } = this;
    const id = cursor.idAttributeOf?.(name.qualified);
    const flat: facts.FlatAttributes = new Array<string>(attributeCount * Flat.Count);
    for (let index = 0; index < attributeCount; index++) {
      const slot = cursor.attributes[index];
      this.writeAttribute(slot, slot.name.qualified === id, flat, index * Flat.Count);
    }
    return (this.flat = flat);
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
    flat[at + Flat.Name] = name;
    flat[at + Flat.Namespace] = slot.namespaceURI;
    flat[at + Flat.Value] = value;
    flat[at + Flat.Line] = lineNumber;
    flat[at + Flat.Position] = linePosition;
    if (isInUsualPlace && !isDefault && !isId && unresolved === null) {
      flat[at + Flat.Spelling] = quote === Code.Quote ? facts.DOUBLE_QUOTED : facts.SINGLE_QUOTED;
    } else flat[at + Flat.Spelling] = { quote, isDefault, isId, unresolved, valueLocation };
  }

  /** An attribute that belongs to no element. */
  createAttribute(slot: Slot): Node {
    const flat: facts.FlatAttributes = [];
    slot.setValue(ownString(slot.value));
    this.writeAttribute(slot, false, flat, 0);
    this.sourceMap?.addAttribute(flat, rangeAt(this.cursor, slot));
    return this.attributeAt(flat, 0);
  }

  private createRare(slot: Slot, location: XmlLocation): Linked {
    const { kind } = slot;
    // The scanner gives the start of a doctype as the place of its value.
    const start = kind === NodeKind.DocumentType ? this.cursor.locate(slot, true) : location;
    const opening = kind === NodeKind.DocumentType || kind === NodeKind.EntityReference ? "" : "<?";
    const node = placeNode(this.createFull(slot), location, opening, start);
    if (kind === NodeKind.XmlDeclaration || kind === NodeKind.DocumentType) {
      node[facts.PSEUDO_ATTRIBUTES] = this.pseudoAttributes().map((each) => ({
        quote: each.quote,
        location: this.cursor.locate(each, false),
        valueLocation: this.cursor.locate(each, true),
      }));
    }
    return node;
  }

  private createFull(slot: Slot): Node {
    const name = slot.name.qualified;
    if (slot.kind === NodeKind.DocumentType) return this.createDoctype(slot);
    if (slot.kind === NodeKind.EntityReference) return this.document.createEntityReference(name);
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
