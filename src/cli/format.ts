import { Decimal } from "decimal.js";
import type { XmlQualifiedName } from "../convert/types.js";
import { Kind } from "../core/node-type.js";
import { printable } from "../core/strings.js";
import type { AnyNode } from "../dom/nodes.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { formatAttribute, MarkupWriter, reference } from "../reader/markup-writer.js";
import { walkOf } from "../reader/xml-reader.js";

/** What a terminal would obey: every control character but tab and line feed. */
const CONTROL = /[^\P{Cc}\t\n]/gu;

/** A match as XML, with control characters as references. */
export function formatNode(node: AnyNode): string {
  const walk = walkOf(new XmlNodeReader(node));
  const { node: slot, attributes } = walk.cursor;
  const writer = new MarkupWriter(CONTROL);
  while (walk.advance()) {
    if (slot.kind === Kind.Attribute) writer.output.add(formatAttribute(slot.name.qualified, slot.value));
    else if (slot.kind !== Kind.XmlDeclaration && slot.kind !== Kind.DocumentType) writer.write(slot, attributes);
  }
  return writer.output.take().replace(CONTROL, reference);
}

/** A converted value as text. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(formatValue).join(" ");
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Decimal) return value.toFixed();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  const name = value as Partial<XmlQualifiedName> | null;
  const text = name?.localName === undefined ? String(value) : `{${name.namespaceURI}}${name.localName}`;
  return text.replace(CONTROL, printable);
}
