import { Code } from "../core/chars.js";
import { type Name, nameOf, Role, XML_NAMESPACE, XMLNS_NAMESPACE } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { OUTSIDE, Scope } from "../core/scope.js";
import { attributeSlot, Slot } from "../core/slot.js";
import { DOUBLE_QUOTED, type Facts, Flat, type FlatAttributes, SPELLING, type Spelling } from "./facts.js";
import { FLAT, LightElement, NAME } from "./light-nodes.js";
import { type AnyNode, DomType, hasPrefix, isInHtml, lacksNamespaces, nodeNameOf, parentOf } from "./any-node.js";

/** What a node has from its ancestors. */
export type Inherited = Readonly<Pick<ElementReader, "scope" | "looseDefaults" | "isHtml">>;

/** `known` holds what elements hand on to their children. The readers of many matches in one tree share it. */
export function inheritedBy(
  start: AnyNode,
  namespaces: Readonly<Record<string, string>> | undefined,
  known?: Map<AnyNode, Inherited>,
): Inherited {
  const ancestors: AnyNode[] = [];
  let inherited: Inherited | undefined;
  for (let above = parentOf(start); above !== null && !(inherited = known?.get(above)); above = above.parentNode) {
    if (above.nodeType === DomType.Element) ancestors.push(above);
  }
  inherited ??= { scope: new Scope(namespaces), looseDefaults: undefined, isHtml: isInHtml(start) };
  let reader: ElementReader | null = null;
  for (const ancestor of ancestors.reverse()) {
    (reader ??= new ElementReader(inherited)).read(ancestor, OUTSIDE);
    if (reader.scope.hasChanges) {
      inherited = { scope: reader.scope, looseDefaults: reader.looseDefaults, isHtml: reader.isHtml };
      if (known !== undefined) reader = null;
    }
    known?.set(ancestor, inherited);
  }
  return inherited;
}

/** Fills the slots for a tree's elements and keeps their scope, however the tree was made. */
export class ElementReader {
  readonly node = new Slot();
  readonly attributes: Slot[] = [];
  readonly scope: Scope;
  readonly isHtml: boolean;
  /** The default namespaces from a plain `setAttribute("xmlns", …)`, which elements without a namespace take on. */
  looseDefaults: ReadonlySet<string> | undefined;
  /** The current element's attributes, if they have no nodes. Each slot's `offset` is then its index in here. */
  flat: FlatAttributes | null = null;

  constructor({ scope, looseDefaults, isHtml }: Inherited) {
    this.scope = new Scope(undefined, scope);
    this.looseDefaults = looseDefaults;
    this.isHtml = isHtml;
  }

  /** Makes `node` the start tag of `element`. */
  read(element: AnyNode, depth: number): void {
    const { node } = this;
    const isLight = element instanceof LightElement;
    const name = isLight ? element[NAME] : nameOf(this.isHtml ? htmlName(element) : nodeNameOf(element));
    const flat = (this.flat = isLight ? element[FLAT] : null);
    node.reset(NodeKind.Element, name, depth);
    if (flat === null ? this.readNodes(element.attributes) : this.readFlat(flat)) this.applyAttributes(depth);
    const uri = (isLight || this.isHtml || !lacksNamespaces(element) ? element.namespaceURI : null) ?? "";
    const declared = this.scope.lookup(name.prefix);
    const isAsDeclared = uri === declared || (declared !== undefined && !hasPrefix(element, name.prefix));
    node.namespaceURI = isAsDeclared ? declared : this.reconcile(name.prefix, uri, depth);
  }

  // `readFlat` and `readNodes` fill the attribute slots. They return whether any attribute has a prefix or
  // changes the scope.

  private readFlat(flat: FlatAttributes): boolean {
    let hasSpecial = false;
    let count = 0;
    for (let at = 0; at < flat.length; at += Flat.Count) {
      const slot = attributeSlot(this.attributes, count++);
      slot.name = flat[at] as Name;
      slot.namespaceURI = flat[at + Flat.Namespace] as string;
      slot.setValue(flat[at + Flat.Value] as string);
      spell(slot, flat[at + Flat.Spelling] as Spelling);
      slot.origin = null;
      slot.offset = at;
      if (slot.name.role !== Role.Plain) hasSpecial = true;
    }
    this.node.attributeCount = count;
    return hasSpecial;
  }

  private readNodes(attributes: ArrayLike<AnyNode>): boolean {
    const count = (this.node.attributeCount = attributes.length);
    let hasSpecial = false;
    for (let index = 0; index < count; index++) {
      const slot = attributeSlot(this.attributes, index);
      this.readAttribute(attributes[index], slot);
      if (slot.name.role !== Role.Plain) hasSpecial = true;
    }
    return hasSpecial;
  }

  readAttribute(attribute: AnyNode, slot: Slot): void {
    const qualified = nodeNameOf(attribute);
    if (qualified !== slot.name.qualified) slot.name = nameOf(qualified);
    slot.namespaceURI = hasPrefix(attribute, slot.name.prefix) ? (attribute.namespaceURI ?? "") : "";
    slot.setValue(attribute.value);
    spell(slot, (attribute as Facts)[SPELLING] ?? DOUBLE_QUOTED);
    slot.origin = attribute;
  }

  private applyAttributes(depth: number): void {
    const { attributes, node } = this;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const { role, qualified } = slot.name;
      if (role === Role.Plain || role === Role.Prefixed) continue;
      if (qualified === "xmlns" && slot.namespaceURI === "") this.noteLooseDefault(slot.source);
      slot.namespaceURI = role === Role.Declaration ? XMLNS_NAMESPACE : XML_NAMESPACE;
      this.scope.apply(slot.name, slot.source, depth);
    }
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const { role, prefix } = slot.name;
      if (role !== Role.Prefixed || slot.namespaceURI === this.scope.lookup(prefix)) continue;
      slot.namespaceURI = this.reconcile(prefix, slot.namespaceURI, depth);
    }
  }

  /** The set may be shared with other readers. */
  private noteLooseDefault(uri: string): void {
    if (!this.looseDefaults?.has(uri)) this.looseDefaults = new Set(this.looseDefaults).add(uri);
  }

  /**
   * Settles the namespace of a node that disagrees with the declarations in scope. The node's own namespace wins if it
   * has one.
   */
  private reconcile(prefix: string, uri: string, depth: number): string {
    const declared = this.scope.lookup(prefix) ?? "";
    if (uri === "" && (prefix !== "" || this.looseDefaults?.has(declared))) return declared;
    this.scope.bind(prefix, uri, depth);
    return uri;
  }
}

function spell(slot: Slot, spelling: Spelling): void {
  const isPlain = spelling === DOUBLE_QUOTED;
  slot.quote = isPlain ? Code.Quote : spelling.quote;
  slot.isDefault = !isPlain && spelling.isDefault === true;
  slot.unresolved = isPlain ? null : (spelling.unresolved ?? null);
}

/** In an HTML document `nodeName` is in capitals. */
export function htmlName({ prefix, localName, nodeName }: AnyNode): string {
  return prefix ? `${prefix}:${localName}` : (localName ?? nodeName);
}

/** The scope at a node, or at the root element for a document. */
export function scopeAt(node: AnyNode): Scope {
  const start = node.documentElement ?? node;
  const reader = new ElementReader(inheritedBy(start, undefined));
  if (start.nodeType === DomType.Element) reader.read(start, OUTSIDE);
  return reader.scope;
}
