import { Code } from "../core/chars.js";
import { type Name, Role, splitName, XML_NAMESPACE, XMLNS_NAMESPACE } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { OUTSIDE, Scope } from "../core/scope.js";
import { attributeSlot, Slot } from "../core/slot.js";
import { intern } from "../core/strings.js";
import { type Facts, SPELLING } from "./facts.js";
import { type AnyNode, DomType, isInHtml, parentOf } from "./nodes.js";

const MOST_NAMES = 4096;
const LONGEST_KEPT = 256;
const names = new Map<string, Name>();

/** The parts of a name, from a bounded cache. `prefix` and `localName` would be wrong on a DOM Level 1 node. */
export function nameOf(qualified: string): Name {
  let name = names.get(qualified);
  if (name === undefined) {
    if (names.size === MOST_NAMES) names.clear();
    name = splitName(qualified, intern);
    if (qualified.length <= LONGEST_KEPT) names.set(name.qualified, name);
  }
  return name;
}

/** Fills the slots for a tree's elements and keeps their scope, however the tree was made. */
export class ElementReader {
  readonly node = new Slot();
  readonly attributes: Slot[] = [];
  readonly scope: Scope;
  private readonly isHtml: boolean;
  /** A default namespace from a plain `setAttribute("xmlns", …)`, which elements without a namespace take on. */
  private looseDefault = "";

  /** Starts in the scope that `start` inherits. */
  constructor(start: AnyNode, namespaces: Readonly<Record<string, string>> | undefined) {
    this.scope = new Scope(namespaces);
    this.isHtml = isInHtml(start);
    const ancestors: AnyNode[] = [];
    for (let above = parentOf(start); above !== null; above = above.parentNode) {
      if (above.nodeType === DomType.Element) ancestors.push(above);
    }
    for (const ancestor of ancestors.reverse()) this.read(ancestor, OUTSIDE);
  }

  /** Makes `node` the start tag of `element`. */
  read(element: AnyNode, depth: number): void {
    const { node } = this;
    const name = nameOf(this.isHtml ? htmlName(element) : element.nodeName);
    const { attributes } = element;
    const count = attributes.length;
    node.reset(Kind.Element, name, depth);
    node.attributeCount = count;
    let hasSpecial = false;
    for (let index = 0; index < count; index++) {
      const slot = attributeSlot(this.attributes, index);
      this.readAttribute(attributes[index], slot);
      hasSpecial ||= slot.name.role !== Role.Plain;
    }
    if (hasSpecial) this.applyAttributes(depth);
    const uri = element.namespaceURI ?? "";
    node.namespaceURI = uri === this.scope.lookup(name.prefix) ? uri : this.reconcile(name.prefix, uri, depth);
  }

  readAttribute(attribute: AnyNode, slot: Slot): void {
    const { value } = attribute;
    const spelling = (attribute as Facts)[SPELLING];
    const { nodeName } = attribute;
    if (nodeName !== slot.name.qualified) slot.name = nameOf(nodeName);
    slot.namespaceURI = attribute.namespaceURI ?? "";
    slot.setValue(value);
    slot.quote = spelling === undefined ? Code.Quote : spelling.quote;
    slot.isDefault = spelling !== undefined && spelling.defaultValue === value;
    slot.origin = attribute;
  }

  private applyAttributes(depth: number): void {
    const { attributes, node } = this;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const { role, qualified } = slot.name;
      if (role === Role.Plain || role === Role.Prefixed) continue;
      if (qualified === "xmlns" && slot.namespaceURI === "") this.looseDefault = slot.source;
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

  /** A node's namespace differs from the declarations in scope. If it has one, that wins; if not, they do. */
  private reconcile(prefix: string, uri: string, depth: number): string {
    const declared = this.scope.lookup(prefix) ?? "";
    if (uri === "" && (prefix !== "" || declared === this.looseDefault)) return declared;
    this.scope.bind(prefix, uri, depth);
    return uri;
  }
}

/** In an HTML document `nodeName` is in capitals. */
export function htmlName({ prefix, localName, nodeName }: AnyNode): string {
  return prefix ? `${prefix}:${localName}` : (localName ?? nodeName);
}

/** The scope at a node, or at the root element for a document. */
export function scopeAt(node: AnyNode): Scope {
  const start = node.documentElement ?? node;
  const reader = new ElementReader(start, undefined);
  if (start.nodeType === DomType.Element) reader.read(start, OUTSIDE);
  return reader.scope;
}
