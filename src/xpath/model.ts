import { isAllSpace } from "../core/chars.js";
import { XmlError } from "../core/errors.js";
import { XML_NAMESPACE } from "../core/names.js";
import { quote, TextBuilder } from "../core/strings.js";
import { scopeAt } from "../dom/elements.js";
import { type AnyNode, DomType, isAttached, isDeclaration, parentOf } from "../dom/nodes.js";

// A DOM as XPath sees it.

/** Whether XPath has a node for this child. */
export function isVisible(child: AnyNode): boolean {
  const type: DomType = child.nodeType;
  if (type === DomType.Element) return true;
  if (type === DomType.Text) return child.parentNode?.nodeType !== DomType.Document || !isAllSpace(child.data);
  return type !== DomType.Doctype && type !== DomType.EntityReference && !isDeclaration(child);
}

export function isNamespaceDeclaration({ nodeName }: AnyNode): boolean {
  return nodeName === "xmlns" || nodeName.startsWith("xmlns:");
}

export function rootOf(node: AnyNode): AnyNode {
  let root = node;
  for (let above = parentOf(node); above !== null; above = above.parentNode) root = above;
  return root;
}

/** The node after `node` and its subtree in document order, without leaving `within`. */
export function nextAfter(node: AnyNode, within: AnyNode | null): AnyNode | null {
  for (let at: AnyNode | null = node; at !== null && at !== within; at = at.parentNode) {
    if (at.nextSibling !== null) return at.nextSibling;
  }
  return null;
}

export function nextIn(node: AnyNode, within: AnyNode | null): AnyNode | null {
  return node.firstChild ?? nextAfter(node, within);
}

export function stringValue(node: AnyNode): string {
  if (isAttached(node)) return node.value;
  const { firstChild } = node;
  if (firstChild === null) return node.nodeValue ?? "";
  if (firstChild.nodeType === DomType.Text && firstChild.nextSibling === null) return firstChild.data;

  const text = new TextBuilder();
  for (let at: AnyNode | null = firstChild; at !== null; at = nextIn(at, node)) {
    const type: DomType = at.nodeType;
    if (type === DomType.CData || (type === DomType.Text && isVisible(at))) text.add(at.data);
    else if (type === DomType.EntityReference && at.firstChild === null) {
      throw new XmlError("UNRESOLVED_ENTITY", `The text of entity ${quote(at.nodeName)} is not known`);
    }
  }
  return text.take();
}

export function localNameOf(node: AnyNode): string {
  return node.nodeType === DomType.Instruction ? node.nodeName : (node.localName ?? "");
}

/** New nodes for the namespaces in scope on an element. The DOM has none of its own. */
export function namespaceNodes(element: AnyNode): AnyNode[] {
  const bindings = [["xml", XML_NAMESPACE], ...scopeAt(element).bindings()];
  const links = { parentNode: null, firstChild: null, lastChild: null, previousSibling: null, nextSibling: null };
  const owners = { ownerElement: element, ownerDocument: element.ownerDocument };
  return bindings
    .filter(([prefix, uri], index) => uri !== "" && (prefix !== "xml" || index === 0))
    .map(([prefix, uri]) => {
      const names = { nodeName: prefix, localName: prefix, namespaceURI: null, nodeValue: uri, value: uri };
      return { nodeType: DomType.Namespace, ...names, ...links, ...owners } as AnyNode;
    });
}
