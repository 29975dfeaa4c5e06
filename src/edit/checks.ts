import { isAllSpace } from "../core/chars.js";
import { XmlError, type XmlErrorCode } from "../core/errors.js";
import { nameOf } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { ResolvedSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { locationOf } from "../dom/light-nodes.js";
import { type AnyNode, DomType, isDeclaration, nodeNameOf, parentOf } from "../dom/any-node.js";
import { sectionFault } from "../adapters/node-checks.js";
import { UNSAFE } from "../reader/markup/escapes.js";
import { invalidCharacter } from "../text/fault.js";

// What keeps an edited document well-formed. The editor's calls check before they change anything, and the printer checks
// what was done through the DOM.

/** An error at a node, or at its nearest ancestor that has a line. */
export function errorAt(node: AnyNode, code: XmlErrorCode, reason: string, advice = ""): XmlError {
  let placed = node;
  for (let above; locationOf(placed).lineNumber === 0 && (above = parentOf(placed)) !== null;) placed = above;
  return new XmlError(code, reason, { ...locationOf(placed), advice });
}

/** A node, for a message. */
export function describeNode(node: AnyNode): string {
  const type: DomType = node.nodeType;
  if (type === DomType.Element || type === DomType.Attribute)
    return `the ${type === DomType.Element ? "element" : "attribute"} ${quote(nodeNameOf(node))}`;
  if (type === DomType.Text || type === DomType.CData) return "a text";
  return type === DomType.Document
    ? "the document"
    : type === DomType.Comment
      ? "a comment"
      : `the node ${quote(node.nodeName)}`;
}

export function checkText(node: AnyNode, text: string): string {
  if (text.search(UNSAFE) < 0) return text;
  for (const [char] of text.matchAll(UNSAFE))
    if (char !== "\r") throw errorAt(node, "INVALID_CHARACTER", invalidCharacter(char.charCodeAt(0)).reason);
  return text;
}

export function checkName(node: AnyNode, name = nodeNameOf(node)): void {
  if (!nameOf(name).isValid) throw errorAt(node, "INVALID_NAME", `${quote(name)} is not a valid name`);
}

/** Throws unless a comment or a processing instruction can hold the value. */
export function checkSection(node: AnyNode, value: string): void {
  const isComment = node.nodeType === DomType.Comment;
  if (!isComment) checkName(node);
  const kind = isComment ? NodeKind.Comment : NodeKind.ProcessingInstruction;
  const fault = sectionFault(kind, isDeclaration(node) ? "" : nodeNameOf(node), checkText(node, value));
  if (fault !== null) throw errorAt(node, fault.code, fault.reason);
}

export function checkSpace(node: AnyNode, name: string, value: string): void {
  if (name === "xml:space" && !/^\s*(?:default|preserve)\s*$/.test(value))
    throw errorAt(node, "INVALID_XML_SPACE", `xml:space must be "default" or "preserve", not ${quote(value)}`);
}

/** Throws unless these may be the children of a document. */
export function checkTopLevel(nodes: readonly AnyNode[], { conformanceLevel }: ResolvedSettings): void {
  if (conformanceLevel === "sequence") return;
  const isDocument = conformanceLevel === "document" || nodes.some(({ nodeType }) => nodeType === DomType.Doctype);
  let roots = 0;
  for (const node of nodes) {
    const type: DomType = node.nodeType;
    const isText =
      type === DomType.Text ? !isAllSpace(node.data) : type === DomType.CData || type === DomType.EntityReference;
    if (isDeclaration(node) && node !== nodes[0])
      throw errorAt(node, "INVALID_DECLARATION", "Nothing may stand before the XML declaration");
    if (type === DomType.Doctype && roots > 0)
      throw errorAt(node, "INVALID_DTD", "The root must come after the doctype");
    if (isDocument && isText)
      throw errorAt(node, "TEXT_OUTSIDE_ROOT", "A document cannot have text outside its root element");
    if (type === DomType.Element && ++roots > 1 && isDocument)
      throw errorAt(node, "MULTIPLE_ROOTS", "A document cannot have a second root element");
  }
  if (isDocument && roots === 0) throw new XmlError("MISSING_ROOT", "The document would have no root element");
}
