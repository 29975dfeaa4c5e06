import type { Node } from "@xmldom/xmldom";
import { isAllSpace } from "../../core/chars.js";
import type { XmlLocation } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { Walk } from "../../reader/walk/walk.js";
import { isPutOff, noteLoaded, putOff } from "../edits.js";
import { ElementTable } from "../element-table.js";
import * as facts from "../facts.js";
import { LightCData, LightComment, LightElement, LightText, type Linked, openingLength } from "../light-nodes.js";
import { createAttribute, watchElement } from "./light-xmldom.js";
import { allowOddChildren, append } from "./odd-children.js";
import { TreeBuilder } from "./tree-builder.js";

const NO_ATTRIBUTES: facts.FlatAttributes = [];

/** The fast path: builds the tree of light nodes, and links them itself. */
export class LightBuilder extends TreeBuilder {
  /** The innermost open element, or null at the top. */
  private parent: LightElement | null = null;
  /**
   * The parent's last child so far. Elements and texts have a field each, so that each link is set by code that sees
   * one object layout.
   */
  private lastElement: LightElement | null = null;
  private lastText: LightText | null = null;
  private readonly table = new ElementTable();

  /**
   * `isHidden` is for a tree that only a reader gets. Most programs never ask that reader for a node, so the accessors
   * that notice edits are put off.
   */
  constructor(
    walk: Walk,
    private readonly isHidden: boolean,
  ) {
    super(walk);
    noteLoaded(this.root, this.table);
    this.restart();
  }

  override restart(top: Linked | null = null): void {
    const { elements } = this.table;
    super.restart(top);
    elements.length = 0;
    this.parent = this.lastElement = this.lastText = null;
    if (this.isHidden && !isPutOff(this.root)) putOff(this.root, () => elements.forEach(watchElement));
  }

  override clear(): boolean {
    const { root } = this;
    // A tree from which a node has been handed out cannot be reused, since the program may have kept that node.
    if (!isPutOff(root)) return false;
    root.firstChild = root.lastChild = null;
    root.documentElement = null;
    (root.childNodes as { length: number }).length = 0;
    this.restart();
    return true;
  }

  protected addElement(slot: Slot, location: XmlLocation): LightElement {
    const { parent, table } = this;
    const flat = slot.attributeCount === 0 ? NO_ATTRIBUTES : this.flatAttributes(slot);
    const element = new LightElement(this.root, slot.name, slot.namespaceURI, flat, table.elements.length, location);
    table.add(this.isHidden ? element : watchElement(element));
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

  protected close(location: XmlLocation): void {
    const element = this.parent!;
    element[facts.END_LINE] = location.lineNumber;
    element[facts.END_POSITION] = location.linePosition;
    this.table.close(element);
    const above = element.parentNode;
    this.parent = above === this.top ? null : (above as unknown as LightElement);
    this.lastElement = element;
    this.lastText = null;
  }

  protected addText(data: string, location: XmlLocation): LightText {
    const { parent } = this;
    const text = new LightText(this.root, data, location);
    if (parent === null) {
      if (!isAllSpace(data)) this.table.textCount = NaN;
      this.addRare(text as unknown as Linked);
    } else {
      this.table.textCount += this.lastText === null && data !== "" ? 1 : NaN;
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

  protected addSection({ kind, value }: Slot, location: XmlLocation): Linked {
    const node = new (kind === NodeKind.Comment ? LightComment : LightCData)(this.root, value, location);
    if (kind === NodeKind.CDATA) this.table.textCount = NaN;
    if (node.columnNumber !== undefined) node.columnNumber -= openingLength(node);
    return this.addRare(node as unknown as Linked);
  }

  protected addRare(node: Linked): Linked {
    const parent = (this.parent ?? this.top) as Linked;
    if (this.isOddIn(parent)) allowOddChildren(parent);
    append(parent, node);
    this.lastElement = this.lastText = null;
    return node;
  }

  protected attributeAt(flat: facts.FlatAttributes, at: number): Node {
    return createAttribute(this.root, flat, at);
  }
}
