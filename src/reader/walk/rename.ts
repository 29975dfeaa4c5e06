import { trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { XmlError } from "../../core/errors.js";
import { NameMap } from "../../core/maps.js";
import {
  declarationName,
  type Name,
  NO_NAME,
  Role,
  splitName,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
  XSI_NAMESPACE,
} from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { addAttribute, type Slot } from "../../core/slot.js";
import { inNamespace, intern, quote } from "../../core/strings.js";
import { ForwardingCursor } from "./forwarding-cursor.js";

/** The `renameNamespaces` setting, as it applies to each kind of name. */
class Renames {
  private readonly table: ReadonlyMap<string, string>;

  constructor(given: Readonly<Record<string, string>>) {
    this.table = new Map(Object.entries(given).map(([from, to]) => [from, intern(to)]));
  }

  /** The new namespace of an element, or of a declaration of the default namespace. */
  ofElement(uri: string): string {
    return this.table.get(uri) ?? (uri === "" || uri === XML_NAMESPACE ? uri : (this.table.get("*") ?? uri));
  }

  /** The new namespace of an attribute, or of a prefix's declaration. The keys `""` and `"*"` do not apply to these. */
  ofPrefix(uri: string): string {
    return uri === "" ? uri : (this.table.get(uri) ?? uri);
  }

  ofBinding(prefix: string, uri: string): string {
    return prefix === "" ? this.ofElement(uri) : this.ofPrefix(uri);
  }
}

/** Shows another cursor's nodes with their namespaces renamed, and with declarations that agree with the new names. */
class RenamingCursor extends ForwardingCursor {
  /** By depth, the open elements as they are shown. */
  private readonly names: Name[] = [];
  private readonly namespaces: string[] = [];
  /** The depth of the element that has just ended, whose scope the next move leaves. Infinity when there is none. */
  private ended = Infinity;
  /** The last start tag's name as the document has it. */
  private written = NO_NAME;
  /** The last element's namespace and its new one. Most elements share those of the one before. */
  private from = "";
  private to: string;

  constructor(
    inner: Cursor,
    private readonly renames: Renames,
  ) {
    super(inner, { scope: inner.scope.copy((prefix, uri) => renames.ofBinding(prefix, uri)) });
    this.to = renames.ofElement("");
  }

  advance(): boolean {
    const { node, scope } = this;
    if (scope.deepest >= this.ended) scope.leave(this.ended);
    this.ended = Infinity;
    if (this.inner.advance() === false) return false;
    if (node.kind === NodeKind.Element) this.renameStartTag(node);
    else if (node.kind === NodeKind.EndElement) this.renameEndTag(node);
    else if (node.kind === NodeKind.Attribute) this.renameAttribute(node);
    return true;
  }

  abandon(depth: number): void {
    this.inner.abandon?.(depth);
  }

  passText(onlySpace: boolean): void {
    this.inner.passText?.(onlySpace);
  }

  readLeaf(): string | null {
    const text = this.inner.readLeaf?.() ?? null;
    if (text !== null) this.renameEndTag(this.node);
    return text;
  }

  override ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return { name: this.names[depth] ?? NO_NAME, namespaceURI: this.namespaces[depth] ?? "" };
  }

  override idAttributeOf(): string | undefined {
    return this.inner.idAttributeOf?.(this.written.qualified);
  }

  private renameEndTag(node: Slot): void {
    const depth = (this.ended = node.depth);
    node.name = this.names[depth];
    node.namespaceURI = this.namespaces[depth];
  }

  private renameStartTag(node: Slot): void {
    const { name, depth } = node;
    if (node.namespaceURI !== this.from) this.to = this.renames.ofElement((this.from = node.namespaceURI));
    const uri = (node.namespaceURI = this.to);
    this.written = name;
    if (uri === "") node.name = name.unprefixed;
    for (let index = 0; index < node.attributeCount; index++) {
      if (this.attributes[index].name.role === Role.Plain) continue;
      this.renameAttributes(node);
      break;
    }
    if (this.scope.lookup(node.name.prefix) !== uri) this.declare(node.name.prefix, uri);
    this.names[depth] = node.name;
    this.namespaces[depth] = uri;
    if (node.isEmpty === true) this.ended = depth;
  }

  /** The slow path, for a tag with a declaration or a prefixed attribute. */
  private renameAttributes(node: Slot): void {
    const own = this.attributes.slice(0, node.attributeCount);
    const renamed = own.filter((slot) => this.renameAttribute(slot));
    const dropped = renamed.filter((slot) => this.isNeedless(slot));
    for (const { name, value } of own) if (name.role >= Role.Declaration) this.scope.apply(name, value, node.depth);
    if (dropped.length > 0) this.drop(new Set(dropped), own);
    for (const slot of own) {
      const { role, prefix } = slot.name;
      if (role !== Role.Prefixed) continue;
      // Under "*" an element changes its namespace, and an attribute with the same prefix does not.
      if (prefix === node.name.prefix && slot.namespaceURI !== node.namespaceURI) node.name = node.name.unprefixed;
      if (this.scope.lookup(prefix) !== slot.namespaceURI) this.declare(prefix, slot.namespaceURI);
      if (slot.namespaceURI === XSI_NAMESPACE && slot.name.localName === "type") this.renameType(slot);
    }
    if (renamed.some(({ name }) => name.role !== Role.Declaration)) this.checkUnique();
  }

  /** Renames an attribute, or the namespace that it declares. Returns whether anything has changed. */
  private renameAttribute(slot: Slot): boolean {
    const { name, namespaceURI } = slot;
    if (name.role === Role.Declaration) {
      const { value } = slot;
      slot.setValue(this.renames.ofBinding(name.declaredPrefix, value));
      return slot.value !== value;
    }
    slot.namespaceURI = this.renames.ofPrefix(namespaceURI);
    if (slot.namespaceURI === "") slot.name = name.unprefixed;
    return slot.namespaceURI !== namespaceURI;
  }

  /** Whether a renamed declaration is one that XML forbids, `xmlns:p=""`, or an `xmlns=""` that changes nothing. */
  private isNeedless({ name, value }: Slot): boolean {
    return name.role === Role.Declaration && value === "" && (name.prefix !== "" || this.scope.defaultNamespace === "");
  }

  /** Removes attributes. Their slots go behind the others, where the backend finds them for the next tag. */
  private drop(dropped: ReadonlySet<Slot>, own: readonly Slot[]): void {
    Object.assign(this.attributes, [...own.filter((slot) => !dropped.has(slot)), ...dropped]);
    this.node.attributeCount -= dropped.size;
  }

  /** A type that has ended up in no namespace loses its prefix, whose declaration has gone. */
  private renameType(slot: Slot): void {
    const { prefix, localName } = splitName(trimSpace(slot.value));
    if (this.scope.lookup(prefix) === "" && this.scope.defaultNamespace === "") slot.setValue(localName);
  }

  /** Binds a prefix on the current start tag, by the declaration that it has or by a new one. */
  private declare(prefix: string, uri: string): void {
    const { node } = this;
    const attributes = this.attributes as Slot[];
    const qualified = declarationName(prefix);
    let slot = attributes.find((each, index) => index < node.attributeCount && each.name.qualified === qualified);
    if (slot === undefined) {
      slot = addAttribute(node, attributes, splitName(qualified, intern), uri);
      slot.namespaceURI = XMLNS_NAMESPACE;
      // The added declaration has the place of its element.
      slot.origin = node.origin;
      slot.offset = slot.valueOffset = node.offset;
    }
    slot.setValue(uri);
    this.scope.bind(prefix, uri, node.depth);
  }

  private checkUnique(): void {
    const seen = new NameMap<true>();
    for (const slot of this.attributes.slice(0, this.node.attributeCount)) {
      const { name, namespaceURI } = slot;
      if (seen.get(namespaceURI, name.localName) === undefined) seen.set(namespaceURI, name.localName, true);
      else {
        const reason = `Renaming has made two attributes ${quote(name.localName)} ${inNamespace(namespaceURI)}`;
        const advice =
          'Keep their namespaces apart in the `renameNamespaces` setting. The key "*" renames elements alone.';
        throw new XmlError("DUPLICATE_ATTRIBUTE", reason, { ...this.locate(slot, false), advice });
      }
    }
  }
}

/** The cursor under the `renameNamespaces` setting. Without that it is the cursor itself. */
export function renamed(cursor: Cursor, table: Readonly<Record<string, string>> | undefined): Cursor {
  return table === undefined || Object.keys(table).length === 0
    ? cursor
    : new RenamingCursor(cursor, new Renames(table));
}
