import { editCount, isAsLoaded, loadedElements } from "../dom/edits.js";
import { LightElement, ORDINAL } from "../dom/light-nodes.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import { asNumbered } from "./order.js";
import { TestType } from "./syntax.js";

/** Below this many elements, walking down is as quick as searching an index. */
const FEW = 64;

/** Elements in document order, and what is worked out about them when it is first needed. */
class ElementList {
  private knownParents: Int32Array | undefined = undefined;
  private knownUri: string | null | undefined = undefined;

  constructor(readonly elements: readonly LightElement[]) {}

  /** The ordinal of each one's parent, or -1 for the document. */
  get parents(): Int32Array {
    if (this.knownParents !== undefined) return this.knownParents;
    const { elements } = this;
    const parents = new Int32Array(elements.length);
    for (let at = 0; at < elements.length; at++) {
      const { parentNode } = elements[at];
      parents[at] = parentNode instanceof LightElement ? parentNode[ORDINAL] : -1;
    }
    return (this.knownParents = parents);
  }

  /** Whether they all have this namespace. Undefined stands for any. */
  areAllIn(uri: string | undefined): boolean {
    if (uri === undefined) return true;
    if (this.knownUri === undefined) {
      const first = this.elements.at(0)?.namespaceURI ?? null;
      this.knownUri = this.elements.every((element) => element.namespaceURI === first) ? (first ?? "") : null;
    }
    return this.knownUri === uri;
  }
}

/**
 * The elements of a document as it was loaded: all of them, and by local name. Going through the loader's list is several
 * times as quick as a walk, which has to wait for each node's memory before it can ask for the next.
 */
class ElementIndex {
  readonly all: ElementList;
  private readonly named = new Map<string, ElementList>();
  /** Room to mark elements, at their ordinal plus one. All zero between uses. */
  marks: Uint8Array | undefined = undefined;

  constructor(elements: readonly LightElement[]) {
    this.all = new ElementList(elements);
  }

  has(localName: string | undefined): boolean {
    return localName === undefined || this.named.has(localName);
  }

  listOf(localName: string | undefined): ElementList {
    if (localName === undefined) return this.all;
    if (!this.named.has(localName)) {
      const { elements } = this.all;
      const named: LightElement[] = [];
      for (let at = 0; at < elements.length; at++) if (elements[at].localName === localName) named.push(elements[at]);
      this.named.set(localName, new ElementList(named));
    }
    return this.named.get(localName)!;
  }
}

/** By the loader's list, so that an index goes when that does. */
const indexes = new WeakMap<object, ElementIndex>();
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

/** Null unless the document is as it was loaded. */
function indexOf(document: AnyNode | null | undefined): ElementIndex | null {
  const elements = document ? loadedElements(document) : null;
  if (elements === null) return null;
  if (!indexes.has(elements)) indexes.set(elements, new ElementIndex(elements));
  return indexes.get(elements)!;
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
 * serves: when the tree is not as it was loaded, or the subtree is small. Only a search of much of the document makes
 * the list for a name.
 */
export function indexedDescendants(
  node: AnyNode,
  localName: string | undefined,
  uri: string | undefined,
): readonly AnyNode[] | null {
  const isElement = node instanceof LightElement;
  if (!isElement && node !== node.ownerDocument) return null;
  const start = isElement ? node[ORDINAL] + 1 : 0;
  const end = isElement ? ordinalAfter(node) : Infinity;
  const index = end - start < FEW ? null : indexOf(node.ownerDocument);
  if (index === null) return null;
  const { length } = index.all.elements;
  if (!index.has(localName) && 4 * (Math.min(end, length) - start) < length) return null;
  const list = index.listOf(localName);
  const { elements } = list;
  const below = isElement ? elements.slice(firstFrom(elements, start), firstFrom(elements, end)) : elements;
  return (list.areAllIn(uri)
    ? below
    : below.filter((element) => (element.namespaceURI ?? "") === uri)) as unknown as AnyNode[];
}

/**
 * The same for the children of many parents: it goes through the elements of one name, unless there are far more of those.
 */
export function indexedChildren(
  parents: readonly AnyNode[],
  localName: string | undefined,
  uri: string | undefined,
): AnyNode[] | null {
  const index = parents.length >= FEW || parents.length === 1 ? indexOf(parents[0].ownerDocument) : null;
  if (index === null) return null;
  // The list for a name takes a look at every element to make, which only a step from a good part of them repays.
  if (!index.has(localName) && parents.length * FEW < index.all.elements.length) return null;
  const numbered = parents.length > 1 || hasManyChildren(parents[0]) ? asNumbered(parents) : null;
  if (numbered === null) return null;
  const list = index.listOf(localName);
  if (list.elements.length > FEW * (parents.length === 1 ? FEW * FEW : parents.length)) return null;

  const marks = (index.marks ??= new Uint8Array(index.all.elements.length + 1));
  for (const parent of numbered) marks[parent[ORDINAL] + 1] = 1;
  const [isAll, parentOrdinals] = [list.areAllIn(uri), list.parents];
  const children = list.elements.filter(
    (element, at) => marks[parentOrdinals[at] + 1] === 1 && (isAll || (element.namespaceURI ?? "") === uri),
  );
  for (const parent of numbered) marks[parent[ORDINAL] + 1] = 0;
  return children as unknown as AnyNode[];
}

function hasManyChildren(parent: AnyNode): boolean {
  if (!(parent instanceof LightElement) || ordinalAfter(parent) - parent[ORDINAL] < FEW * FEW) return false;
  let child = parent.firstChild;
  for (let count = 0; child !== null && count < FEW * FEW; count++) child = child.nextSibling;
  return child !== null;
}
