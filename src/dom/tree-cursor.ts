import { isAllSpace } from "../core/chars.js";
import type { Cursor } from "../core/cursor.js";
import { NOWHERE, type XmlLocation } from "../core/errors.js";
import { declarationName, Name, NO_NAME, XMLNS_NAMESPACE } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { predefinedEntity, suppliedEntity } from "../core/predefined.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { ElementReader, nameOf } from "./elements.js";
import * as facts from "./facts.js";
import { type AnyNode, documentOf, DomType, isDeclaration } from "./nodes.js";
import { readDeclaration, readDoctype } from "./prolog.js";

/** An open element or entity reference, or the level that the reader starts on. */
class Frame {
  parent: AnyNode | null = null;
  /** Where its children start in the cursor's `pending`. */
  mark = 0;
  name = NO_NAME;
  namespaceURI = "";
  endKind = Kind.EndElement;
}

/**
 * The DOM backend. On entering a node it lists the children, and later visits those that are still there. So the
 * caller may change the tree meanwhile: nothing is visited twice, and no link leads out of the start node.
 */
export class TreeCursor implements Cursor {
  readonly node: Slot;
  readonly attributes: Slot[];
  readonly scope: Scope;
  readonly isStream = false;
  readonly hasLineInfo: boolean;
  private readonly elements: ElementReader;
  /** The nodes still to visit, the next one at `top - 1`. */
  private readonly pending: AnyNode[] = [];
  private top = 0;
  private readonly frames = [new Frame()];
  private level = 0;
  /** The current node, when the next move goes into it. */
  private entering: AnyNode | null = null;
  private isAbandoned = false;

  constructor(
    readonly start: AnyNode,
    private readonly settings: ResolvedSettings,
  ) {
    this.elements = new ElementReader(start, settings.namespaces);
    this.node = this.elements.node;
    this.attributes = this.elements.attributes;
    this.scope = this.elements.scope;
    this.hasLineInfo = Boolean((start as facts.Facts)[facts.LINE]);
    if (start.nodeType === DomType.Document || start.nodeType === DomType.Fragment) this.listChildren(start);
    else this.pending[this.top++] = start;
  }

  advance(): boolean {
    const { node, scope, pending } = this;
    if (this.entering !== null) this.enter(this.entering);
    const { level } = this;
    if (scope.deepest >= level) scope.leave(level);

    const frame = this.frames[level];
    while (this.top > frame.mark) {
      const next = pending[--this.top];
      if ((next.parentNode === frame.parent || next === this.start) && this.show(next, frame)) {
        node.origin = next;
        return true;
      }
    }
    if (level === 0) {
      node.kind = Kind.EndElement;
      node.origin = this.start;
      return false;
    }
    node.reset(frame.endKind, frame.name, --this.level);
    node.namespaceURI = frame.namespaceURI;
    node.origin = frame.parent;
    return true;
  }

  private enter(parent: AnyNode): void {
    const { frames, node } = this;
    if (++this.level === frames.length) frames.push(new Frame());
    const frame = frames[this.level];
    frame.mark = this.top;
    frame.name = node.name;
    frame.namespaceURI = node.namespaceURI;
    frame.endKind = node.kind === Kind.Element ? Kind.EndElement : Kind.EndEntity;
    frame.parent = parent;
    if (!this.isAbandoned) this.listChildren(parent);
    if (frame.endKind === Kind.EndEntity && this.top === frame.mark) this.listKnownText(parent);
    this.entering = null;
    this.isAbandoned = false;
  }

  private listChildren(parent: AnyNode): void {
    const { pending } = this;
    let { top } = this;
    for (let child = parent.lastChild; child !== null; child = child.previousSibling) pending[top++] = child;
    this.top = top;
    this.frames[this.level].parent = parent;
  }

  private listKnownText(reference: AnyNode): void {
    const data = this.knownText(reference) ?? "";
    const text = { nodeType: DomType.Text, nodeName: "#text", nodeValue: data, data, parentNode: reference };
    this.pending[this.top++] = text as AnyNode;
  }

  private knownText({ nodeName }: AnyNode): string | undefined {
    return predefinedEntity(nodeName) ?? suppliedEntity(this.settings.entities, nodeName);
  }

  /** Fills the slots. False for a node that does not count. */
  private show(next: AnyNode, frame: Frame): boolean {
    const type: DomType = next.nodeType;
    if (type === DomType.Text) return this.showText(next, frame);
    if (type === DomType.Element) {
      this.elements.read(next, this.level);
      if (next.firstChild !== null || (next as facts.Facts)[facts.END_LINE] !== undefined) this.entering = next;
      else this.node.isEmpty = true;
    } else this.showOther(next, type);
    return true;
  }

  /** Adjacent text nodes read as one, and empty ones not at all. */
  private showText(first: AnyNode, frame: Frame): boolean {
    const { node, pending } = this;
    let text = first.data;
    while (this.top > frame.mark && pending[this.top - 1].nodeType === DomType.Text) {
      const next = pending[--this.top];
      if (next.parentNode === frame.parent) text += next.data;
    }
    if (text === "") return false;
    node.reset(isAllSpace(text) ? this.scope.spaceKind : Kind.Text, NO_NAME, this.level);
    node.setValue(text);
    return true;
  }

  private showOther(next: AnyNode, type: DomType): void {
    const { node, level } = this;
    if (type === DomType.Doctype) readDoctype(next, node, this.attributes);
    else if (isDeclaration(next)) readDeclaration(next, node, this.attributes);
    else if (type === DomType.Attribute) {
      node.reset(Kind.Attribute, NO_NAME, level);
      this.elements.readAttribute(next, node);
    } else if (type === DomType.Namespace) {
      node.reset(Kind.Attribute, nameOf(declarationName(next.nodeName)), level);
      node.namespaceURI = XMLNS_NAMESPACE;
      node.setValue(next.value);
    } else {
      // For the other kinds, the DOM's numbers are the reader's.
      const isNamed = type !== DomType.CData && type !== DomType.Comment;
      node.reset(next.nodeType, isNamed ? new Name(next.nodeName) : NO_NAME, level);
      node.setValue(next.nodeValue ?? "");
    }
    node.depth = level;
  }

  enterEntity(): boolean {
    const reference = this.node.origin as AnyNode;
    if (reference.firstChild !== null || this.knownText(reference) !== undefined) this.entering = reference;
    return this.entering !== null;
  }

  abandon(depth: number): void {
    if (depth < this.level) this.top = Math.min(this.top, this.frames[depth + 1].mark);
    this.isAbandoned = this.entering !== null;
  }

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    const origin = (slot.origin ?? this.node.origin) as facts.Facts;
    const endLine = slot.kind === Kind.EndElement ? origin[facts.END_LINE] : undefined;
    if (endLine !== undefined) return { lineNumber: endLine, linePosition: origin[facts.END_POSITION] ?? 0 };
    const location = facts.locationOf(origin);
    if (location.lineNumber === 0) return NOWHERE;
    const spelling = slot.origin
      ? origin[facts.SPELLING]
      : origin[facts.PSEUDO_ATTRIBUTES]?.[this.attributes.indexOf(slot)];
    if (!ofValue) return spelling?.location ?? location;
    return spelling?.valueLocation ?? facts.usualValueLocation(location, slot.name.qualified);
  }

  get baseURI(): string {
    const document = documentOf(this.start);
    const own = (this.node.origin as facts.Facts | null)?.[facts.BASE_URI];
    const inherited = (document as facts.Facts)[facts.BASE_URI] ?? document.baseURI ?? "";
    return own ?? (this.settings.baseURI || (inherited === "about:blank" ? "" : inherited));
  }

  idAttributeOf(): string | undefined {
    const { attributes, node } = this;
    const isId = (slot: Slot, index: number) =>
      index < node.attributeCount && (slot.origin as facts.Facts)[facts.IS_ID];
    return attributes.find(isId)?.name.qualified;
  }

  // A tree is all in memory, so the members for pieces and streams have nothing to do.

  nextPiece(): string {
    return "";
  }

  holdElement(): void {}

  refill(): Promise<void> {
    return Promise.resolve();
  }

  close(): undefined {}
}
