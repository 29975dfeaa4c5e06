import type { Cursor } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import { declarationName, Name, nameOf, NO_NAME, XMLNS_NAMESPACE } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { predefinedEntity, suppliedEntity } from "../core/predefined.js";
import type { XmlRange } from "../core/range.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { asSpace } from "../core/spaces.js";
import { ElementReader, type Inherited, inheritedBy } from "./elements.js";
import * as facts from "./facts.js";
import { Flat } from "./facts.js";
import { ChildWalker } from "./child-walker.js";
import { locationOf } from "./light-nodes.js";
import { type AnyNode, documentOf, DomType, firstChildOf, isContainer, isDeclaration, nodeNameOf } from "./any-node.js";
import { readDeclaration, readDoctype } from "./prolog.js";
import { sourceMapOf } from "./source-map.js";

/** The DOM backend: it walks a tree without recursion, and never leaves its start node. */
export class TreeCursor implements Cursor {
  readonly node: Slot;
  readonly attributes: Slot[];
  readonly scope: Scope;
  readonly hasLineInfo: boolean;
  readonly isFragment: boolean;
  private readonly elements: ElementReader;
  private readonly walkers = [new ChildWalker()];
  private walker = this.walkers[0];
  /** How many walkers are open, less the one that the reader starts on. */
  private level = -1;
  /** The current node, when the next move goes into it. */
  private entering: AnyNode | null = null;
  private firstInside: AnyNode | null = null;

  constructor(
    readonly start: AnyNode,
    private readonly settings: ResolvedSettings,
    inherited = inheritedBy(start, settings.namespaces),
    hasLineInfo = locationOf(start).lineNumber > 0,
  ) {
    this.elements = new ElementReader(inherited);
    this.node = this.elements.node;
    this.attributes = this.elements.attributes;
    this.scope = this.elements.scope;
    this.hasLineInfo = hasLineInfo;
    this.isFragment = start.nodeType === DomType.Fragment || settings.conformanceLevel !== "document";
    this.entering = start;
  }

  advance(): boolean {
    if (this.entering !== null) this.enter(this.entering);
    const { node, scope, walker, level } = this;
    if (scope.deepest >= level) scope.leave(level);

    for (let next; (next = walker.take()) !== null;) {
      const { type } = walker;
      if (type === DomType.Element) this.showElement(next);
      else if (type !== DomType.Text) this.showOther(next, type);
      else if (!this.showText(next, walker)) continue;
      node.origin = next;
      return true;
    }
    node.reset(walker.endKind, walker.name, level - 1);
    node.namespaceURI = walker.namespaceURI;
    node.origin = level === 0 ? this.start : walker.parent;
    if (level === 0) return false;
    this.walker = this.walkers[--this.level];
    return true;
  }

  private enter(parent: AnyNode): void {
    const { walkers, node } = this;
    if (++this.level === walkers.length) walkers.push(new ChildWalker());
    const walker = (this.walker = walkers[this.level]);
    walker.name = node.name;
    walker.namespaceURI = node.namespaceURI;
    walker.endKind = node.kind === NodeKind.EntityReference ? NodeKind.EndEntity : NodeKind.EndElement;
    if (this.level > 0) walker.open(parent, this.firstInside, parent.lastChild);
    else if (isContainer(parent)) walker.open(parent, firstChildOf(parent), parent.lastChild);
    else walker.open(parent.parentNode ?? null, parent, parent);
    this.entering = null;
  }

  private knownText({ nodeName }: AnyNode): string | undefined {
    return predefinedEntity(nodeName) ?? suppliedEntity(this.settings.entities, nodeName);
  }

  private showElement(element: AnyNode): void {
    this.elements.read(element, this.level);
    this.firstInside = element.firstChild;
    if (this.firstInside !== null || ((element as facts.Facts)[facts.END_LINE] ?? -1) >= 0) this.entering = element;
    else this.node.isEmpty = true;
  }

  /** Adjacent text nodes read as one, and empty ones not at all. */
  private showText(first: AnyNode, walker: ChildWalker): boolean {
    const { node } = this;
    let text = first.data;
    while (walker.isTextNext) text += walker.take()!.data;
    if (text === "") return false;
    node.reset(asSpace(text) === null ? NodeKind.Text : this.scope.spaceKind, NO_NAME, this.level);
    node.setValue(text);
    return true;
  }

  private showOther(next: AnyNode, type: DomType): void {
    const { node, level } = this;
    if (type === DomType.Doctype) readDoctype(next, node, this.attributes);
    else if (isDeclaration(next)) readDeclaration(next, node, this.attributes);
    else if (type === DomType.Attribute) {
      node.reset(NodeKind.Attribute, NO_NAME, level);
      this.elements.readAttribute(next, node);
    } else if (type === DomType.Namespace) {
      node.reset(NodeKind.Attribute, nameOf(declarationName(next.nodeName)), level);
      node.namespaceURI = XMLNS_NAMESPACE;
      node.setValue(next.value);
    } else {
      // For the other kinds, the DOM's numbers are the reader's.
      const isNamed = type !== DomType.CData && type !== DomType.Comment;
      node.reset(next.nodeType, isNamed ? new Name(nodeNameOf(next)) : NO_NAME, level);
      node.setValue(next.data ?? next.nodeValue ?? "");
    }
    node.depth = level;
  }

  enterEntity(): boolean {
    const reference = this.node.origin as AnyNode;
    const data = this.knownText(reference);
    this.firstInside = reference.firstChild ?? (data === undefined ? null : looseText(data, reference));
    if (this.firstInside !== null) this.entering = reference;
    return this.entering !== null;
  }

  abandon(depth: number): void {
    if (depth < this.level) {
      this.walkers[depth + 1].close();
      this.walker.close();
    }
    this.firstInside = null;
  }

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    const origin = (slot.origin ?? this.node.origin) as facts.Facts;
    const { flat } = this.elements;
    const endLine = slot.kind === NodeKind.EndElement ? (origin[facts.END_LINE] ?? -1) : -1;
    if (endLine >= 0) return { lineNumber: endLine, linePosition: origin[facts.END_POSITION] ?? 0 };

    const isFlat = slot.origin === null && this.node.kind === NodeKind.Element && flat !== null;
    const spelling = isFlat ? (flat[slot.offset + Flat.Spelling] as facts.Spelling) : this.spellingOf(slot, origin);
    const location = isFlat ? facts.flatLocation(flat, slot.offset) : (spelling?.location ?? locationOf(origin));
    return ofValue && slot.kind === NodeKind.Attribute
      ? facts.valueLocationOf(slot.name, location, spelling)
      : location;
  }

  private spellingOf(slot: Slot, origin: facts.Facts): facts.Spelling | undefined {
    return slot.origin ? origin[facts.SPELLING] : origin[facts.PSEUDO_ATTRIBUTES]?.[this.attributes.indexOf(slot)];
  }

  rangeOf(slot: Slot, place: Cursor): XmlRange | null | undefined {
    return sourceMapOf(this.start)?.rangeOfSlot(slot, place);
  }

  get mark(): object {
    return this.node.origin!;
  }

  locateMark(node: object): XmlLocation {
    return locationOf(node);
  }

  get baseURI(): string {
    const document = documentOf(this.start);
    const own = (this.node.origin as facts.Facts | null)?.[facts.BASE_URI];
    const inherited = (document as facts.Facts)[facts.BASE_URI] ?? document.baseURI ?? "";
    return own ?? (this.settings.baseURI || (inherited === "about:blank" ? "" : inherited));
  }

  get hasAncestors(): boolean {
    return this.start.parentNode?.nodeType === DomType.Element;
  }

  ancestorAt(depth: number): ChildWalker {
    return this.walkers[depth + 1];
  }

  idAttributeOf(): string | undefined {
    const { attributes, node } = this;
    const { flat } = this.elements;
    const spellingOf = (slot: Slot) =>
      flat === null
        ? (slot.origin as facts.Facts | null)?.[facts.SPELLING]
        : (flat[slot.offset + Flat.Spelling] as facts.Spelling);
    return attributes.find((slot, index) => index < node.attributeCount && spellingOf(slot)?.isId)?.name.qualified;
  }
}

/** Reads `text` as one node that stands where `first` does. XPath sees text and CDATA next to each other that way. */
export class JoinedTextCursor extends TreeCursor {
  constructor(
    private readonly first: AnyNode,
    text: string,
    settings: ResolvedSettings,
    inherited: Inherited,
  ) {
    super(looseText(text, first.parentNode), settings, inherited, locationOf(first).lineNumber > 0);
    this.node.origin = first;
  }

  override advance(): boolean {
    const hasNode = super.advance();
    this.node.origin = this.first;
    return hasNode;
  }
}

/** A text node that is in no tree, although it names a parent. */
function looseText(data: string, parentNode: AnyNode | null): AnyNode {
  const links = { parentNode, nextSibling: null, ownerDocument: parentNode && documentOf(parentNode) };
  return { nodeType: DomType.Text, nodeName: "#text", nodeValue: data, data, ...links } as AnyNode;
}
