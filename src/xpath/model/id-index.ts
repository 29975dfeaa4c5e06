import type { Name } from "../../core/names.js";
import { editCount } from "../../dom/edits.js";
import { type Facts, Flat, isIdAttribute, type Spelling, SPELLING } from "../../dom/facts.js";
import { flatAttributesOf, NAME } from "../../dom/light-nodes.js";
import { type AnyNode, documentOf, DomType, nodeNameOf } from "../../dom/any-node.js";
import { nextIn, rootOf } from "./data-model.js";

interface Observer {
  observe(node: AnyNode, options: object): void;
  takeRecords(): ArrayLike<unknown>;
  disconnect(): void;
}

interface Host {
  readonly MutationObserver?: new (callback: () => void) => Observer;
}

type IdDocument = AnyNode & { readonly defaultView?: Host | null; getElementById?(id: string): AnyNode | null };

/** A function that tells whether the tree has changed since, or null where its DOM has no observers. */
function observe(root: AnyNode): (() => boolean) | null {
  const { MutationObserver } = (documentOf(root) as IdDocument).defaultView ?? (globalThis as unknown as Host);
  if (MutationObserver === undefined) return null;
  let hasChanged = false;
  const noteChange = (): void => {
    hasChanged = true;
    observer.disconnect();
  };
  const observer = new MutationObserver(noteChange);
  try {
    observer.observe(root, { subtree: true, childList: true, attributes: true });
  } catch {
    return null; // It belongs to another DOM.
  }
  return () => {
    if (observer.takeRecords().length > 0) noteChange();
    return hasChanged;
  };
}

/** The elements of one tree by ID: an attribute that the DTD declares as one, `xml:id`, or `id`. */
class IdIndex {
  readonly elements = new Map<string, AnyNode>();
  /** Whether {@link isCurrent} can tell every change. */
  readonly isExact: boolean;
  /** xmldom counts an edit in the document that made the node, wherever the node has moved since. */
  private readonly documents = new Set<AnyNode>();
  private readonly edits: number;
  /** The attributes whose new name or value nothing would count as an edit, and the names and values that they had. */
  private readonly uncounted: AnyNode[] = [];
  private readonly names: (string | undefined)[] = [];
  private readonly values: string[] = [];
  private readonly hasChanged: (() => boolean) | null;

  constructor(private readonly root: AnyNode) {
    for (let at: AnyNode | null = root; at !== null; at = nextIn(at, root)) {
      if (at === root || at.nodeType === DomType.Element) this.documents.add(documentOf(at));
      if (at.nodeType === DomType.Element) this.addElement(at);
    }
    this.edits = this.countEdits();
    this.hasChanged = Number.isNaN(this.edits) ? observe(root) : null;
    this.isExact = !Number.isNaN(this.edits) || this.hasChanged !== null;
  }

  /** Whether the DOM has told of an edit. */
  get isOutdated(): boolean {
    return this.hasChanged === null ? this.isExact && this.countEdits() !== this.edits : this.hasChanged();
  }

  get isCurrent(): boolean {
    if (this.isOutdated) return false;
    const { uncounted, names, values } = this;
    for (let index = 0; this.hasChanged === null && index < uncounted.length; index++) {
      if (uncounted[index].value !== values[index] || uncounted[index].name !== names[index]) return false;
    }
    return true;
  }

  /** For a DOM that tells of no edits: whether the element that was found for `id` is still the one. */
  stillHolds(id: string): boolean {
    const element = this.elements.get(id);
    if (element === undefined || rootOf(element) !== this.root) return false;
    if (((this.root as IdDocument).getElementById?.(id) ?? element) !== element) return false;
    return Array.from(element.attributes).some(
      (each) => each.value === id && isIdAttribute(nodeNameOf(each), undefined),
    );
  }

  private countEdits(): number {
    let count = 0;
    for (const document of this.documents) count += editCount(document);
    return count;
  }

  private addElement(element: AnyNode): void {
    const flat = flatAttributesOf(element);
    for (let at = 0; flat !== null && at < flat.length; at += Flat.Count) {
      const isId = isIdAttribute((flat[at] as Name).qualified, flat[at + Flat.Spelling] as Spelling);
      if (isId) this.add(flat[at + Flat.Value] as string, element);
    }
    for (const attribute of flat === null ? Array.from(element.attributes) : []) {
      const spelling = (attribute as Facts)[SPELLING];
      if (isIdAttribute(nodeNameOf(attribute), spelling)) this.add(attribute.value, element);
      if (NAME in attribute && attribute.ownerDocument === element.ownerDocument) continue;
      this.uncounted.push(attribute);
      this.names.push(attribute.name);
      this.values.push(attribute.value);
    }
  }

  private add(id: string, element: AnyNode): void {
    if (!this.elements.has(id)) this.elements.set(id, element);
  }
}

const indexes = new WeakMap<AnyNode, IdIndex>();

/** Lets go of the index of a document that has been edited, and so of the elements that were removed. */
export function dropStaleIds(document: AnyNode): void {
  if (indexes.get(document)?.isOutdated) indexes.delete(document);
}

/**
 * Finds elements by ID during one evaluation. An index lasts from one evaluation to the next, until its tree changes.
 */
export class IdFinder {
  /** The roots whose index has been made or found current, since nothing changes during an evaluation. */
  private readonly checked = new Set<AnyNode>();

  find(root: AnyNode, id: string): AnyNode | undefined {
    let index = indexes.get(root);
    if (!this.checked.has(root)) {
      if (index?.isExact === false && index.stillHolds(id)) return index.elements.get(id);
      if (index === undefined || !index.isExact || !index.isCurrent) indexes.set(root, (index = new IdIndex(root)));
      this.checked.add(root);
    }
    return index!.elements.get(id);
  }
}
