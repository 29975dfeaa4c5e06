import { editCount, isAsLoaded } from "../dom/edits.js";
import { LightElement, LightText, ORDINAL } from "../dom/light-nodes.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import { nextAfter, nextIn } from "./model.js";
import { asNumbered } from "./order.js";
import { TestType } from "./syntax.js";

/** Below this many elements, walking down is as quick as searching an index. */
const FEW = 64;
const WALKS_BEFORE_INDEX = 3;

/** Elements in document order. */
class ElementList {
  readonly elements: LightElement[] = [];
  /** The ordinal of each one's parent, or -1 for the document. */
  readonly parents: number[] = [];
  /** The namespace that they all have, or undefined when they differ. */
  uri: string | undefined = "";

  add(element: LightElement): void {
    const { parentNode } = element;
    this.parents.push(parentNode instanceof LightElement ? parentNode[ORDINAL] : -1);
    const uri = element.namespaceURI ?? "";
    if (this.elements.push(element) === 1) this.uri = uri;
    else if (uri !== this.uri) this.uri = undefined;
  }
}

/** The elements of a document as it was loaded: all of them, and by local name. */
class ElementIndex {
  readonly all = new ElementList();
  readonly named = new Map<string, ElementList>();
  /** Room to mark elements, at their ordinal plus one. All zero between uses. */
  marks: Uint8Array | undefined = undefined;

  constructor(document: AnyNode) {
    for (let at: AnyNode | null = document; at !== null;) {
      // Each test of the class lets the loads after it see one shape.
      if (at instanceof LightElement) {
        let list = this.named.get(at.localName);
        if (list === undefined) this.named.set(at.localName, (list = new ElementList()));
        list.add(at);
        this.all.add(at);
        at = at.firstChild ?? at.nextSibling ?? nextAfter(at, null);
      } else if (at instanceof LightText) at = at.nextSibling ?? nextAfter(at.parentNode!, null);
      else at = nextIn(at, null);
    }
  }

  listOf(localName: string | undefined): ElementList | undefined {
    return localName === undefined ? this.all : this.named.get(localName);
  }
}

const indexes = new WeakMap<AnyNode, ElementIndex>();
const walksOf = new WeakMap<AnyNode, number>();
const otherLists = new WeakMap<
  AnyNode,
  Map<TestType | string, { readonly edits: number; readonly nodes: readonly AnyNode[] }>
>();

/**
 * The nodes of a whole document that are of one kind, such as text. `find` lists them, and is asked again only after an
 * edit.
 */
export function indexedKind(
  document: AnyNode,
  kind: TestType | string,
  find: () => readonly AnyNode[],
): readonly AnyNode[] | null {
  if (document.nodeType !== DomType.Document || !isAsLoaded(document)) return null;
  if (!otherLists.has(document)) otherLists.set(document, new Map());
  const lists = otherLists.get(document)!;
  const edits = editCount(document);
  if (lists.get(kind)?.edits !== edits) lists.set(kind, { edits, nodes: find() });
  return lists.get(kind)!.nodes;
}

/** Null for the first few searches. An index costs as much as that many walks, and many trees are asked only once. */
function indexOf(document: AnyNode): ElementIndex | null {
  if (!indexes.has(document)) {
    const walks = walksOf.get(document) ?? 0;
    walksOf.set(document, walks + 1);
    if (walks < WALKS_BEFORE_INDEX) return null;
    indexes.set(document, new ElementIndex(document));
  }
  return indexes.get(document)!;
}

/** The index of the first element whose ordinal is at least `ordinal`. */
function firstFrom(elements: readonly LightElement[], ordinal: number): number {
  let low = 0;
  for (let high = elements.length; low < high;) {
    const middle = (low + high) >>> 1;
    if (elements[middle][ORDINAL] < ordinal) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The ordinal of the first element after this one's subtree, or -1 when that is not near at hand. */
function ordinalAfter(element: AnyNode): number {
  let at: AnyNode | null = element;
  for (let steps = 0; steps < FEW; steps++) {
    const next: AnyNode | null = at.nextSibling;
    if (next instanceof LightElement) return next[ORDINAL];
    if ((at = next ?? at.parentNode) === null) return Infinity;
  }
  return -1;
}

/**
 * The elements below `node` that have this local name and namespace, or any, in document order. Null where no index
 * serves: when the tree is not as it was loaded, or the subtree is small. Only searches of a whole document lead to an
 * index.
 */
export function indexedDescendants(
  node: AnyNode,
  localName: string | undefined,
  uri: string | undefined,
): readonly AnyNode[] | null {
  const document = node.ownerDocument;
  if (!document || !isAsLoaded(document)) return null;
  const isElement = node instanceof LightElement;
  if (!isElement && node !== document) return null;
  const start = isElement ? node[ORDINAL] + 1 : 0;
  const end = isElement ? ordinalAfter(node) : Infinity;
  if (end - start < FEW) return null;

  if (isElement && node.parentNode?.nodeType !== DomType.Document && !indexes.has(document)) return null;
  const index = indexOf(document);
  if (index === null) return null;
  const list = index.listOf(localName);
  if (list === undefined) return [];
  const { elements } = list;
  const below = isElement ? elements.slice(firstFrom(elements, start), firstFrom(elements, end)) : elements;
  const isAll = uri === undefined || uri === list.uri;
  return (isAll ? below : below.filter((element) => (element.namespaceURI ?? "") === uri)) as unknown as AnyNode[];
}

/**
 * The same for the children of many parents. A walk has to wait for each node's memory before it can ask for the next,
 * so going through the elements of one name is quicker, unless there are far more of those.
 */
export function indexedChildren(
  parents: readonly AnyNode[],
  localName: string | undefined,
  uri: string | undefined,
): AnyNode[] | null {
  const numbered =
    parents.length >= FEW || (parents.length === 1 && hasManyChildren(parents[0])) ? asNumbered(parents) : null;
  if (numbered === null) return null;
  const document = numbered[0].ownerDocument;
  // An index takes a walk through the whole document to make, which only a step from a good part of it repays.
  if (!indexes.has(document) && parents.length * FEW < elementCount(document)) return null;
  const index = indexOf(document);
  if (index === null) return null;
  const list = index.listOf(localName);
  if (list === undefined) return [];
  if (list.elements.length > FEW * (parents.length === 1 ? FEW * FEW : parents.length)) return null;

  const marks = (index.marks ??= new Uint8Array(index.all.elements.length + 1));
  for (const parent of numbered) marks[parent[ORDINAL] + 1] = 1;
  const isAll = uri === undefined || uri === list.uri;
  const children = list.elements.filter(
    (element, at) => marks[list.parents[at] + 1] === 1 && (isAll || (element.namespaceURI ?? "") === uri),
  );
  for (const parent of numbered) marks[parent[ORDINAL] + 1] = 0;
  return children as unknown as AnyNode[];
}

/** Only asked of a tree that has an index already, since for one parent it would not pay to make one. */
function hasManyChildren(parent: AnyNode): boolean {
  if (!(parent instanceof LightElement) || ordinalAfter(parent) - parent[ORDINAL] < FEW * FEW) return false;
  let child = indexes.has(parent.ownerDocument) ? parent.firstChild : null;
  for (let count = 0; child !== null && count < FEW * FEW; count++) child = child.nextSibling;
  return child !== null;
}

/** One more than the ordinal of the document's last element. */
function elementCount(document: AnyNode): number {
  let count = 0;
  for (let at = document.lastChild; at !== null; at = at instanceof LightElement ? at.lastChild : at.previousSibling) {
    if (at instanceof LightElement) count = at[ORDINAL] + 1;
  }
  return count;
}
