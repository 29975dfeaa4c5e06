import { Code, skipSpace, trimSpace } from "../core/chars.js";
import { Name, nameOf } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { endOf, pseudoAttributeAt } from "../core/pseudo-attributes.js";
import { addAttribute, type Slot } from "../core/slot.js";
import type { AnyNode } from "./any-node.js";

/** Fills the slots from the processing instruction that stands for the XML declaration. */
export function readDeclaration(instruction: AnyNode, node: Slot, attributes: Slot[]): void {
  const text = trimSpace(instruction.data);
  node.reset(NodeKind.XmlDeclaration, nameOf("xml"), 0);
  node.setValue(text);
  for (
    let pair = pseudoAttributeAt(text, 0);
    pair !== null;
    pair = pseudoAttributeAt(text, skipSpace(text, endOf(pair)))
  ) {
    addAttribute(node, attributes, nameOf(pair.name), pair.value).quote = pair.quote;
  }
}

/** Fills the slots from a doctype. xmldom keeps the quotes around its identifiers; other DOMs do not. */
export function readDoctype(doctype: AnyNode, node: Slot, attributes: Slot[]): void {
  node.reset(NodeKind.DocumentType, new Name(doctype.name ?? doctype.nodeName), 0);
  node.setValue(doctype.internalSubset ?? "");
  const identifiers = { PUBLIC: doctype.publicId, SYSTEM: doctype.systemId };
  for (const [name, identifier] of Object.entries(identifiers)) {
    if (!identifier) continue;
    const isQuoted = /^(["'])[^]*\1$/.test(identifier);
    const slot = addAttribute(node, attributes, nameOf(name), isQuoted ? identifier.slice(1, -1) : identifier);
    slot.quote = isQuoted ? identifier.charCodeAt(0) : Code.Quote;
  }
}
