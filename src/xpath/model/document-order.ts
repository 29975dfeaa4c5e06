import { isAsLoaded } from "../../dom/edits.js";
import { LightElement, ORDINAL } from "../../dom/light-nodes.js";
import { type AnyNode, DomType, isAttached, parentOf } from "../../dom/any-node.js";

/** The nodes as elements of one document that is as it was loaded, so that their ordinals give their order. Or null. */
export function asNumbered(nodes: readonly AnyNode[]): readonly (AnyNode & LightElement)[] | null {
  const document = nodes.at(0)?.ownerDocument;
  if (!document || !isAsLoaded(document)) return null;
  for (const node of nodes) if (!(node instanceof LightElement) || node.ownerDocument !== document) return null;
  return nodes as (AnyNode & LightElement)[];
}

export const byOrdinal = (first: LightElement, second: LightElement): number => first[ORDINAL] - second[ORDINAL];

/** Whether none of these nodes, which are in document order, contains another. It gives up on a very deep tree. */
export function areDisjoint(nodes: readonly AnyNode[]): boolean {
  let patience = 32 * nodes.length;
  for (let index = 1; index < nodes.length; index++) {
    const before = nodes[index - 1];
    const above = before.parentNode;
    for (let at = nodes[index].parentNode ?? parentOf(nodes[index]); at !== above && at !== null; at = at.parentNode) {
      if (at === before || --patience < 0) return false;
    }
  }
  return true;
}

/** Sorts distinct nodes into document order. */
export function inDocumentOrder(nodes: readonly AnyNode[]): AnyNode[] {
  return asNumbered(nodes)?.slice().sort(byOrdinal) ?? sortByMarks(nodes);
}

/**
 * Sorts the nodes of any tree. It compares no two nodes: it marks them and their ancestors, and walks the marked part
 * of the tree.
 */
function sortByMarks(nodes: readonly AnyNode[]): AnyNode[] {
  const marks = new Map<AnyNode, Mark>();
  const stack: Mark[] = [];
  for (const node of nodes) {
    let below: Mark | null = null;
    for (let at: AnyNode | null = node; ; at = parentOf(at)) {
      if (at === null) {
        stack.push(below!);
        break;
      }
      const known = marks.get(at);
      const mark: Mark = known ?? { node: at, isWanted: false, below: null };
      if (below === null) mark.isWanted = true;
      else (mark.below ??= []).push(below);
      if (known !== undefined) break;
      marks.set(at, (below = mark));
    }
  }

  const sorted: AnyNode[] = [];
  stack.reverse();
  for (let mark = stack.pop(); mark !== undefined; mark = stack.pop()) {
    if (mark.isWanted) sorted.push(mark.node);
    if (mark.below === null) continue;
    const below = mark.below.length === 1 ? mark.below : sortBelow(mark.node, mark.below, marks);
    for (let index = below.length - 1; index >= 0; index--) stack.push(below[index]);
  }
  return sorted;
}

interface Mark {
  readonly node: AnyNode;
  isWanted: boolean;
  /** The marked nodes whose parent this is, in no order. */
  below: Mark[] | null;
}

/** Namespace nodes, then attributes, then children. */
function sortBelow(parent: AnyNode, below: readonly Mark[], marks: ReadonlyMap<AnyNode, Mark>): Mark[] {
  const children = below.filter(({ node }) => !isAttached(node));
  if (children.length === below.length) return sortSiblings(children, marks);
  const namespaces = below.filter(({ node }) => node.nodeType === DomType.Namespace);
  const attributes = Array.from(parent.attributes).flatMap((attribute) => marks.get(attribute) ?? []);
  return namespaces.concat(attributes, sortSiblings(children, marks));
}

/** Searches outwards from one of them, so that near neighbours in a long list are sorted at once. */
function sortSiblings(siblings: Mark[], marks: ReadonlyMap<AnyNode, Mark>): Mark[] {
  if (siblings.length < 2) return siblings;
  const before: Mark[] = [];
  const after = [siblings[0]];
  let left = siblings[0].node.previousSibling;
  let right = siblings[0].node.nextSibling;
  while (before.length + after.length < siblings.length && (left ?? right) !== null) {
    const leftMark = left && marks.get(left);
    const rightMark = right && marks.get(right);
    if (leftMark) before.push(leftMark);
    if (rightMark) after.push(rightMark);
    left &&= left.previousSibling;
    right &&= right.nextSibling;
  }
  return before.reverse().concat(after);
}
