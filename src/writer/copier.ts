import type { Cursor } from "../core/cursor.js";
import { prefixesIn, Role, XSI_NAMESPACE } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { declaredURI } from "../reader/markup/prefixes.js";
import type { Serializer } from "./serializer.js";
import { Phase } from "./tags.js";

/** A node to copy. A cursor is one. */
export interface Original {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
  readonly scope: { lookup(prefix: string): string | undefined };
}

const isSchemaReference = ({ name, namespaceURI }: Slot): boolean =>
  name.localName === "type" && namespaceURI === XSI_NAMESPACE;

/** Whether an element's name is valid and has its namespace. One from a tree that was built in code may not. */
const isWhole = ({ name, namespaceURI }: Slot): boolean => name.isValid && (name.prefix === "" || namespaceURI !== "");

/** Writes nodes that have been read, so that they mean the same in their new place. */
export class Copier {
  /** Whether the copy goes inside an element, whose declarations it need not repeat. */
  private readonly isInside: boolean;
  /** The prefixes that the copy has declared itself. */
  private readonly declared = new Set<string>();
  /** Whether the output has the doctype that supplies the default attributes. */
  private hasDoctype = false;

  /**
   * `isPart` says that less than a document is copied, so that its values may use prefixes which are declared further
   * up.
   */
  constructor(
    private readonly writer: Serializer,
    private readonly isPart: boolean,
    private readonly withDefaults: boolean | undefined,
  ) {
    this.isInside = writer.open.length > 0;
  }

  write(original: Original): void {
    const { writer } = this;
    const { node } = original;
    const { kind } = node;
    if (kind === NodeKind.Element) this.startTag(original);
    else if (kind === NodeKind.EndElement) writer.endElement(true);
    else if (kind === NodeKind.Text || kind === NodeKind.Whitespace || kind === NodeKind.SignificantWhitespace) {
      if (this.isPart && kind === NodeKind.Text && writer.phase === Phase.Element) this.provideFor(node, original);
      if (kind !== NodeKind.Text && writer.open.length === 0) writer.whitespace(node.value);
      else writer.text(node.value);
    } else this.writeRare(original);
  }

  /** The fast path, for a start tag with no attributes and only text after it. False, with nothing done, for any other. */
  writeLeaf(cursor: Cursor): boolean {
    const { node } = cursor;
    const { name, namespaceURI } = node;
    if (node.attributeCount > 0 || node.isEmpty || !isWhole(node)) return false;
    const text = cursor.readLeaf?.() ?? null;
    if (text === null) return false;
    const { writer } = this;
    if (text !== "" && (!this.isPart || !text.includes(":"))) writer.leaf(name, namespaceURI, text);
    else {
      writer.startTag(name, namespaceURI);
      this.provide(prefixesIn(text), cursor);
      if (text !== "") writer.text(text);
      writer.endElement(true);
    }
    return true;
  }

  private writeRare(original: Original): void {
    const { writer } = this;
    const { node, attributes } = original;
    const { kind, name, value } = node;
    const pseudo = (wanted: string) =>
      attributes.find((slot, index) => index < node.attributeCount && slot.name.qualified === wanted)?.value ?? null;
    if (kind === NodeKind.CDATA && this.isPart) this.provideFor(node, original);
    if (kind === NodeKind.CDATA) writer.cdata(value);
    else if (kind === NodeKind.Comment) writer.comment(value);
    else if (kind === NodeKind.ProcessingInstruction) writer.instruction(name.qualified, value);
    else if (kind === NodeKind.EntityReference) writer.entityRef(name.qualified);
    else if (kind === NodeKind.Attribute) this.attribute(node, original);
    // Where the output cannot take a doctype, the copy does without it: entities come expanded, and defaults are
    // written out.
    else if (!writer.top.takesDoctype) return;
    else if (kind === NodeKind.DocumentType) {
      writer.docType(name.qualified, pseudo("PUBLIC"), pseudo("SYSTEM"), value || null);
      this.hasDoctype = true;
    } else if (writer.phase === Phase.Start) writer.declaration(pseudo("standalone"));
  }

  private startTag(original: Original): void {
    const { writer } = this;
    const { node, attributes } = original;
    const { name, namespaceURI, attributeCount } = node;
    const repeated = this.isInside && attributeCount > 0 ? this.repeatedIn(original) : null;
    if (isWhole(node)) writer.startTag(name, namespaceURI);
    else
      writer.startElement(name.prefix, name.localName, namespaceURI === "" && name.prefix !== "" ? null : namespaceURI);
    for (let index = 0; index < attributeCount; index++)
      if (repeated?.has(attributes[index]) !== true) this.attribute(attributes[index], original);
    for (let index = 0; this.isPart && index < attributeCount; index++) this.provideFor(attributes[index], original);
    if (node.isEmpty) writer.endElement(false);
  }

  /**
   * The tag's namespace declarations that were in force in the output before the copy began, and so need not be
   * repeated.
   */
  private repeatedIn({ node, attributes }: Original): Set<Slot> | null {
    let repeated: Set<Slot> | null = null;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      const { role, declaredPrefix: prefix } = slot.name;
      if (role !== Role.Declaration) continue;
      if (!this.declared.has(prefix) && this.writer.prefixes.uriOf(prefix) === slot.value)
        (repeated ??= new Set()).add(slot);
      else this.declared.add(prefix);
    }
    return repeated;
  }

  attribute(slot: Slot, { node }: Original): void {
    const { writer } = this;
    const { name, namespaceURI, unresolved } = slot;
    if (slot.isDefault && this.leavesOut(slot, node)) return;
    if (name.isValid && unresolved === null) {
      if (name.role === Role.Plain && namespaceURI === "") return writer.plainAttribute(name, slot.value);
      const isPrefixed = name.role !== Role.Plain && name.role !== Role.Declaration;
      if (isPrefixed && writer.prefixedAttribute(name, namespaceURI, slot.value)) return;
    }
    writer.startAttribute(name.prefix, name.localName, namespaceURI === "" ? null : namespaceURI);
    if (name.role === Role.Declaration && (unresolved === null || declaredURI(slot, node) !== slot.value))
      writer.text(declaredURI(slot, node));
    else if (unresolved === null) writer.text(slot.value);
    else {
      const [first, ...others] = slot.value.split("&");
      writer.text(first);
      const references = new Set(unresolved);
      for (const [index, piece] of others.entries()) {
        const end = references.has(index) ? piece.indexOf(";") : -1;
        writer.entityRef(end < 0 ? "amp" : piece.slice(0, end));
        writer.text(piece.slice(end + 1));
      }
    }
    writer.endAttribute();
  }

  /** Whether a default attribute is to stay unwritten. A declaration that the doctype supplies is then in force all the same. */
  private leavesOut({ name, value, schema }: Slot, element: Slot): boolean {
    const isSupplied = this.hasDoctype && schema?.isDefault !== true;
    if (!isSupplied || name.role !== Role.Declaration) return !(this.withDefaults ?? !isSupplied);
    // It may have been renamed since the doctype supplied it.
    if (this.withDefaults || this.writer.doctype.defaultOf(element.name, name.qualified) !== value) return false;
    this.writer.prefixes.declare(name.declaredPrefix, value);
    return true;
  }

  /** Declares the prefixes that a value seems to use, as that of `xsi:type` does. */
  provideFor(slot: Slot, original: Original): void {
    const { value } = slot;
    if (slot.name.role !== Role.Declaration)
      this.provide(
        isSchemaReference(slot) && !value.includes(":") ? [""] : prefixesIn(value, slot.name.localName),
        original,
      );
  }

  private provide(prefixes: readonly string[], { scope }: Original): void {
    for (const prefix of prefixes) {
      const uri = scope.lookup(prefix);
      if (uri !== undefined && prefix !== "xmlns") this.writer.provide(prefix, uri);
    }
  }
}
