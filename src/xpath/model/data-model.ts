import { isAllSpace } from "../../core/chars.js";
import { XmlError } from "../../core/errors.js";
import { type Name, nameOf, XML_NAMESPACE } from "../../core/names.js";
import { quote, TextBuilder } from "../../core/strings.js";
import { htmlName, scopeAt } from "../../dom/elements.js";
import { Flat } from "../../dom/facts.js";
import { flatAttributesOf, LightElement, LightText } from "../../dom/light-nodes.js";
import {
  type AnyNode,
  DomType,
  firstChildOf,
  hasPrefix,
  isAttached,
  isCharacterData,
  isDeclaration,
  isInHtml,
  lacksNamespaces,
  nodeNameOf,
  parentOf,
} from "../../dom/any-node.js";

// A DOM as XPath sees it.

/** Whether XPath has a node for this child. Text and CDATA next to each other are one, for which the first stands. */
export function isVisible(child: AnyNode): boolean {
  const type: DomType = child.nodeType;
  if (type === DomType.Element) return true;
  if (type !== DomType.Text && type !== DomType.CData) {
    return type !== DomType.Doctype && type !== DomType.EntityReference && !isDeclaration(child);
  }
  if (isCharacterData(child.previousSibling)) return false;
  return child.parentNode?.nodeType === DomType.Document ? !isAllSpace(joinedText(child)) : joinedText(child) !== "";
}

/** The text of `first` and of the text and CDATA that follow it. */
export function joinedText(first: AnyNode): string {
  let text = first.data;
  for (let at = first.nextSibling; isCharacterData(at); at = at!.nextSibling) text += at!.data;
  return text;
}

/** The node that stands for this one. */
export function representative(node: AnyNode): AnyNode {
  if (isCharacterData(node)) while (isCharacterData(node.previousSibling)) node = node.previousSibling!;
  return node;
}

export function isNamespaceDeclaration(attribute: AnyNode): boolean {
  const name = nodeNameOf(attribute);
  return name === "xmlns" || name.startsWith("xmlns:");
}

export function rootOf(node: AnyNode): AnyNode {
  let root = node;
  for (let above = parentOf(node); above !== null; above = above.parentNode) root = above;
  return root;
}

/** The node after `node` and its subtree in document order, without leaving `within`. */
export function nextAfter(node: AnyNode, within: AnyNode | null): AnyNode | null {
  for (let at: AnyNode | null = node; at !== null && at !== within; at = at.parentNode) {
    const next = at.nextSibling;
    if (next !== null) return next;
  }
  return null;
}

export function nextIn(node: AnyNode, within: AnyNode | null): AnyNode | null {
  return (node.parentNode === null ? firstChildOf(node) : node.firstChild) ?? nextAfter(node, within);
}

export function stringValue(node: AnyNode): string {
  if (node instanceof LightElement) {
    const only: object | null = node.firstChild;
    if (only === null) return "";
    if (only instanceof LightText && only.nextSibling === null) return only._data ?? "";
  } else if (isAttached(node)) return node.value;
  else if (isCharacterData(node)) return joinedText(node);
  else if (node.nodeType === DomType.Comment || node.nodeType === DomType.Instruction) return node.data;

  const text = new TextBuilder();
  for (let at = firstChildOf(node); at !== null; at = nextIn(at, node)) {
    const type: DomType = at.nodeType;
    if (type === DomType.CData || type === DomType.Text) {
      if (at.parentNode?.nodeType !== DomType.Document || isVisible(representative(at))) text.add(at.data);
    } else if (type === DomType.EntityReference && at.firstChild === null) {
      throw new XmlError("UNRESOLVED_ENTITY", `The text of entity ${quote(at.nodeName)} is not known`);
    }
  }
  return text.take();
}

export function qualifiedNameOf(node: AnyNode): string {
  const type: DomType = node.nodeType;
  if (type === DomType.Element) return isInHtml(node) ? htmlName(node) : nodeNameOf(node);
  return type === DomType.Attribute || type === DomType.Namespace || type === DomType.Instruction
    ? nodeNameOf(node)
    : "";
}

/**
 * The node's own namespace. One that has a prefix and none of its own gets it from the declarations, as in a reader, and
 * so does one that has been renamed with another prefix.
 */
export function namespaceOf(node: AnyNode): string {
  const type: DomType = node.nodeType;
  if (type !== DomType.Element && type !== DomType.Attribute) return "";
  const { prefix } = nameOf(qualifiedNameOf(node));
  const own = node.namespaceURI ?? "";
  if (type === DomType.Attribute && prefix === "") return hasPrefix(node, prefix) ? own : "";
  if (type === DomType.Element && isInHtml(node) && own !== "") return own;
  if (type === DomType.Element && lacksNamespaces(node)) return scopeAt(node).lookup(prefix) ?? "";
  return hasPrefix(node, prefix) && (own !== "" || prefix === "") ? own : (scopeAt(node).lookup(prefix) ?? own);
}

export function localNameOf(node: AnyNode): string {
  const name = qualifiedNameOf(node);
  if (!name.includes(":") || node.nodeType === DomType.Instruction) return name;
  // In an HTML element, the colon may be just a letter.
  if (node.nodeType === DomType.Element && isInHtml(node)) return node.localName ?? name;
  return namespaceOf(node) === "" ? name : nameOf(name).localName;
}

/** The value of one attribute, if the node is an element that has it. */
export function attributeValueOf(node: AnyNode, namespaceURI: string, localName: string): string | undefined {
  const flat = flatAttributesOf(node);
  if (flat === null) {
    const attributes = node.nodeType === DomType.Element ? Array.from(node.attributes) : [];
    return attributes.find((each) => localNameOf(each) === localName && namespaceOf(each) === namespaceURI)?.value;
  }
  for (let at = 0; at < flat.length; at += Flat.Count) {
    const isWanted = (flat[at] as Name).localName === localName && flat[at + Flat.Namespace] === namespaceURI;
    if (isWanted) return flat[at + Flat.Value] as string;
  }
  return undefined;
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
