import type { Document, Element } from "@xmldom/xmldom";
import { formatAs } from "../convert/format.js";
import { bindingFault, declarationName, XMLNS_NAMESPACE } from "../core/names.js";
import { quote } from "../core/strings.js";
import { noteAssignment } from "../dom/edits.js";
import { scopeAt } from "../dom/elements.js";
import type { Linked } from "../dom/light-nodes.js";
import { type AnyNode, documentOf, DomType, isCharacterData, isDeclaration, nodeNameOf } from "../dom/any-node.js";
import { isNamespaceDeclaration, localNameOf, namespaceOf, representative } from "../xpath/model/data-model.js";
import { checkSection, checkSpace, checkText, describeNode, errorAt } from "./checks.js";
import { attach, childrenOf, detach } from "./links.js";
import type { Original } from "./original.js";
import { isText } from "./print/layout.js";
import type { NamedAttribute } from "./targets.js";

/** A change that has been checked, and can no longer fail. */
export type Change = () => void;

/** The text and CDATA nodes that XPath sees as this one. */
export function runOf(node: AnyNode): AnyNode[] {
  const run = [representative(node)];
  for (let next = run[0].nextSibling; isCharacterData(node) && next && isCharacterData(next); next = next.nextSibling)
    run.push(next);
  return run;
}

/** The prefixes that one edit of an element uses, and the declarations that it must add for them. */
export class TagPrefixes {
  private readonly added = new Map<string, string>();

  constructor(private readonly element: AnyNode) {}

  /** A prefix for the namespace: one that is in scope, or else `wanted`, or one like it. Only a name in a value may do without. */
  prefixFor(uri: string, wanted: string, mayBeDefault: boolean): string {
    const scope = scopeAt(this.element);
    const isBound = (prefix: string) =>
      (this.added.get(prefix) ?? scope.lookup(prefix)) === uri && (prefix !== "" || mayBeDefault);
    const known = [wanted, "", ...scope.bindings().keys(), "xml", ...this.added.keys()].find(isBound);
    if (known !== undefined) return known;
    if (uri === "")
      throw errorAt(this.element, "UNDECLARED_PREFIX", "A name in no namespace cannot stand under a default namespace");
    let prefix = wanted || "ns";
    for (let serial = 2; this.added.has(prefix) || scope.lookup(prefix) !== undefined; serial++)
      prefix = `${wanted || "ns"}${serial}`;
    this.added.set(prefix, uri);
    return prefix;
  }

  declare(): void {
    for (const [prefix, uri] of this.added)
      (this.element as unknown as Element).setAttributeNS(XMLNS_NAMESPACE, declarationName(prefix), uri);
  }
}

/** Of some text nodes that are to become one text: the one that takes it. A value that was CDATA stays so. */
export const keptOf = (texts: readonly AnyNode[]): AnyNode | undefined =>
  texts.find(({ nodeType }) => nodeType === DomType.CData) ?? texts.find(isText) ?? texts.at(0);

/** Makes `text` all of some text nodes, which may be none. */
export function replaceText(parent: AnyNode, texts: readonly AnyNode[], text: string): void {
  if (texts.length === 1 ? texts[0].data === text : texts.map(({ data }) => data).join("") === text) return;
  const kept = keptOf(texts);
  for (const node of texts) if (node !== kept) detach(node);
  if (kept !== undefined) (kept as Linked).data = text;
  else attach(parent, (documentOf(parent) as unknown as Document).createTextNode(text) as unknown as AnyNode, null);
  noteAssignment(documentOf(parent));
}

function checkDeclaration(element: AnyNode, prefix: string, uri: string): void {
  const bound = scopeAt(element).lookup(prefix);
  const fault =
    bindingFault(prefix, uri) ??
    (bound === undefined || bound === uri ? null : `The ${declarationName(prefix)} here is ${quote(bound)}`);
  if (fault !== null)
    throw errorAt(
      element,
      "INVALID_NAMESPACE",
      fault,
      "A node keeps its namespace, so only a new prefix can be declared.",
    );
}

/** Checks that the value can be set, and gives the change that does it. */
export function setting(target: AnyNode | NamedAttribute, value: unknown, original: Original): Change {
  const node = "element" in target ? target.element : target;
  const type: DomType = node.nodeType;
  const element =
    type === DomType.Element ? node : ((type === DomType.Attribute ? node.ownerElement : node.parentNode) ?? node);
  let prefixes: TagPrefixes | undefined;
  const text = checkText(
    node,
    typeof value === "string"
      ? value
      : formatAs(value, undefined, ({ prefix: wanted, localName, namespaceURI }) => {
          const prefix = (prefixes ??= new TagPrefixes(element)).prefixFor(namespaceURI, wanted, true);
          return prefix === "" ? localName : `${prefix}:${localName}`;
        }),
  );
  original.checkEditable(type === DomType.Attribute ? element : node);
  const change =
    "element" in target
      ? (original.settingFlat(target, text) ?? settingNamed(target, text, (prefixes ??= new TagPrefixes(element))))
      : settingNode(node, text, original);
  return prefixes === undefined ? change : () => (prefixes!.declare(), change());
}

function settingNamed(
  { element, prefix, localName, uri }: NamedAttribute,
  text: string,
  prefixes: TagPrefixes,
): Change {
  const isDeclaration = uri === XMLNS_NAMESPACE || (uri === "" && localName === "xmlns");
  if (isDeclaration) checkDeclaration(element, uri === "" ? "" : localName, text);
  const known = Array.from(element.attributes).find(
    (each) =>
      localNameOf(each) === localName && (isNamespaceDeclaration(each) ? isDeclaration : namespaceOf(each) === uri),
  );
  const name = known
    ? nodeNameOf(known)
    : uri === ""
      ? localName
      : `${isDeclaration ? prefix : prefixes.prefixFor(uri, prefix, false)}:${localName}`;
  checkSpace(element, name, text);
  if (known) return () => void ((known as Linked).value = text);
  return () =>
    (element as unknown as Element).setAttributeNS(isDeclaration ? XMLNS_NAMESPACE : uri || null, name, text);
}

function settingNode(node: AnyNode, text: string, original: Original): Change {
  const type: DomType = node.nodeType;
  if (type === DomType.Attribute) {
    if (isNamespaceDeclaration(node) && node.ownerElement)
      checkDeclaration(node.ownerElement, node.prefix ? node.localName! : "", text);
    checkSpace(node, nodeNameOf(node), text);
    return () => void ((node as Linked).value = text);
  }
  if (type === DomType.Comment || (type === DomType.Instruction && !isDeclaration(node))) {
    checkSection(node, text);
    return () => void ((node as Linked).data = text);
  }
  if (isCharacterData(node) && node.parentNode?.nodeType !== DomType.Document) {
    const run = runOf(node);
    for (const each of run) original.checkEditable(each);
    return () => replaceText(node.parentNode ?? node, run, text);
  }
  if (type !== DomType.Element) throw errorAt(node, "UNEXPECTED_NODE", `No value can be set on ${describeNode(node)}`);
  const children = childrenOf(node);
  if (children.some(({ nodeType }) => nodeType === DomType.Element))
    throw errorAt(
      node,
      "UNEXPECTED_NODE",
      `The element ${quote(nodeNameOf(node))} has child elements, which a text would replace`,
      "If that is meant, use setInnerXml.",
    );
  for (const child of children) original.checkEditable(child);
  return () => {
    for (const child of children) if (child.nodeType === DomType.EntityReference) detach(child);
    replaceText(node, children.filter(isCharacterData), text);
  };
}
