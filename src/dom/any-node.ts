import { describe } from "../core/strings.js";

/** Any W3C DOM node: xmldom's, jsdom's, slimdom's or a browser's. */
export interface DomNode {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly nodeValue: string | null;
  readonly parentNode: DomNode | null;
  readonly firstChild: DomNode | null;
  readonly lastChild: DomNode | null;
  readonly previousSibling: DomNode | null;
  readonly nextSibling: DomNode | null;
}

/** A DOM node whose implementation calls its nodes `Node`. Results then have that type, and need no cast. */
export type DomNodeOf<Node> = DomNode & { compareDocumentPosition?(other: Node): number };

/** The DOM's own node types. */
export const enum DomType {
  Element = 1,
  Attribute = 2,
  Text = 3,
  CData = 4,
  EntityReference = 5,
  Instruction = 7,
  Comment = 8,
  Document = 9,
  Doctype = 10,
  Fragment = 11,
  /** What XPath's namespace axis gives. */
  Namespace = 13,
}

/** A node with the members that some kinds have. Each is read only on a kind that has it. */
export interface AnyNode extends DomNode {
  readonly parentNode: AnyNode | null;
  readonly firstChild: AnyNode | null;
  readonly lastChild: AnyNode | null;
  readonly previousSibling: AnyNode | null;
  readonly nextSibling: AnyNode | null;
  readonly ownerDocument?: AnyNode | null;
  readonly ownerElement?: AnyNode | null;
  readonly documentElement?: AnyNode | null;
  readonly namespaceURI?: string | null;
  readonly prefix?: string | null;
  readonly localName?: string | null;
  readonly tagName?: string;
  readonly name?: string;
  readonly target?: string;
  readonly specified?: boolean;
  readonly childNodes: ArrayLike<AnyNode>;
  readonly attributes: ArrayLike<AnyNode>;
  readonly value: string;
  readonly data: string;
  readonly publicId?: string | null;
  readonly systemId?: string | null;
  readonly internalSubset?: string | null;
  readonly contentType?: string;
  readonly baseURI?: string | null;
}

export function isNode(value: unknown): value is AnyNode {
  const node = value as Partial<DomNode> | null | undefined;
  return typeof node?.nodeType === "number" && typeof node.nodeName === "string";
}

export function checkNode(value: unknown): AnyNode {
  if (isNode(value)) return value;
  const hint = typeof value === "string" ? " Use `loadDocument` or `createReader` for XML text." : "";
  throw new TypeError(`Expected a DOM node, not ${describe(value)}.${hint}`);
}

/** Whether the node hangs on an element without being its child. */
export function isAttached(node: AnyNode): boolean {
  return node.nodeType === DomType.Attribute || node.nodeType === DomType.Namespace;
}

/** Whether the node only holds others, and is not itself read. */
export function isContainer(node: AnyNode): boolean {
  return node.nodeType === DomType.Document || node.nodeType === DomType.Fragment;
}

export function parentOf(node: AnyNode): AnyNode | null {
  return (isAttached(node) ? node.ownerElement : node.parentNode) ?? null;
}

export function documentOf(node: AnyNode): AnyNode {
  return node.ownerDocument ?? node;
}

export function isInHtml(node: AnyNode): boolean {
  const document = documentOf(node);
  // linkedom's documents have no content type.
  return document.contentType === undefined ? "body" in document : document.contentType === "text/html";
}

/** linkedom starts a document with a doctype that has no links, so that one is passed over. */
export function firstChildOf(node: AnyNode): AnyNode | null {
  const first = node.firstChild;
  if (node.nodeType !== DomType.Document || first === null || first.parentNode) return first;
  return node.childNodes[1] ?? null;
}

/**
 * The name that a serializer writes. In xmldom that is not `nodeName`, and either can be assigned without the other.
 * happy-dom leaves the `nodeName` of attributes and processing instructions empty.
 */
export function nodeNameOf(node: AnyNode): string {
  const type: DomType = node.nodeType;
  return (
    (type === DomType.Element ? node.tagName : type === DomType.Instruction ? node.target : node.name) ?? node.nodeName
  );
}

/** Whether the node's `namespaceURI` is that of `prefix`. It is not once a name with another prefix has been assigned. */
export function hasPrefix(node: AnyNode, prefix: string): boolean {
  return (node.prefix ?? "") === prefix;
}

/** Whether the element comes from linkedom, which knows no prefixes and puts everything into HTML's namespace. */
export function lacksNamespaces(element: AnyNode): boolean {
  return element.prefix === undefined;
}

export function isCharacterData(node: AnyNode | null): boolean {
  return node !== null && (node.nodeType === DomType.Text || node.nodeType === DomType.CData);
}

/** Whether the node is what xmldom makes of the XML declaration. */
export function isDeclaration(node: AnyNode): boolean {
  return node.nodeType === DomType.Instruction && nodeNameOf(node) === "xml";
}
