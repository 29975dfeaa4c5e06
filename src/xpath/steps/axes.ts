import { LightElement, LightText } from "../../dom/light-nodes.js";
import { type AnyNode, DomType, firstChildOf, isAttached, parentOf } from "../../dom/any-node.js";
import type { Bindings } from "../evaluate/bindings.js";
import { isNamespaceDeclaration, isVisible, nextAfter, nextIn } from "../model/data-model.js";
import { Axis, TestType } from "../syntax/syntax-tree.js";
import { NodeTest } from "./node-test.js";

/** Takes the next node of an axis. Returns false to stop the walk. */
export type Visitor = (node: AnyNode) => boolean;

export function isReverse(axis: Axis): boolean {
  return (
    axis === Axis.Ancestor || axis === Axis.AncestorOrSelf || axis === Axis.Preceding || axis === Axis.PrecedingSibling
  );
}

/** Visits the nodes of an axis in its own direction. */
export function walkAxis(axis: Axis, node: AnyNode, visit: Visitor, bindings: Bindings): void {
  switch (axis) {
    case Axis.Self:
      visit(node);
      break;
    case Axis.Child:
      follow(firstChildOf(node), nextSibling, visit);
      break;
    case Axis.Attribute:
      if (node.nodeType === DomType.Element) visitAttributes(node.attributes, visit);
      break;
    case Axis.Namespace:
      if (node.nodeType === DomType.Element) bindings.namespacesOf(node).every(visit);
      break;
    case Axis.Descendant:
    case Axis.DescendantOrSelf:
      if (axis === Axis.Descendant || visit(node)) follow(firstChildOf(node), (at) => nextIn(at, node), visit);
      break;
    case Axis.Parent:
      follow(parentOf(node), () => null, visit);
      break;
    case Axis.Ancestor:
    case Axis.AncestorOrSelf:
      if (axis === Axis.Ancestor || visit(node)) follow(parentOf(node), parentOf, visit);
      break;
    case Axis.FollowingSibling:
      follow(isAttached(node) ? null : node.nextSibling, nextSibling, visit);
      break;
    case Axis.PrecedingSibling:
      follow(isAttached(node) ? null : node.previousSibling, (at) => at.previousSibling, visit);
      break;
    case Axis.Following:
      follow(firstFollowing(node), (at) => nextIn(at, null), visit);
      break;
    case Axis.Preceding:
      visitPreceding(isAttached(node) ? parentOf(node) : node, visit);
  }
}

/**
 * The fast path for the two commonest steps: visits the children or the descendants that pass the test. Each
 * `instanceof` lets V8 compile the loads after it for one object layout.
 */
export function walkDown(node: AnyNode, isDeep: boolean, test: NodeTest, visit: Visitor, bindings: Bindings): void {
  const { isForElements } = test;
  const uri = isForElements ? test.namespaceIn(bindings) : undefined;
  const takesElements = isForElements || test.type === TestType.Node;
  const takesText = test.type === TestType.Text || test.type === TestType.Node;
  let at = node instanceof LightElement ? node.firstChild : firstChildOf(node);
  /** Whether `at` is known to be an element's first child, or to follow an element inside another. */
  let isAfterTag = node instanceof LightElement;
  let depth = isAfterTag ? 1 : 0;
  while (at !== null) {
    let below: AnyNode | null = null;
    let next: AnyNode | null;
    let parent: AnyNode | null;
    if (at instanceof LightElement) {
      if (takesElements && test.passesLight(at, uri) && !visit(at)) return;
      if (isDeep) below = at.firstChild;
      ({ nextSibling: next, parentNode: parent } = at);
      isAfterTag = true;
    } else if (at instanceof LightText) {
      if (takesText && ((isAfterTag && depth > 0 && at.length > 0) || isVisible(at)) && !visit(at)) return;
      ({ nextSibling: next, parentNode: parent } = at);
      isAfterTag = false;
    } else {
      if (test.passes(at, bindings) && isVisible(at) && !visit(at)) return;
      if (isDeep) below = at.firstChild;
      ({ nextSibling: next, parentNode: parent } = at);
      isAfterTag = false;
    }
    if (below !== null) depth++;
    for (at = below ?? next; at === null && parent !== node && parent !== null; depth--) {
      isAfterTag = true;
      if (parent instanceof LightElement) ({ nextSibling: at, parentNode: parent } = parent);
      else ({ nextSibling: at, parentNode: parent } = parent);
    }
  }
}

/** Visits the children from the last to the first. */
export function walkChildrenBackwards(node: AnyNode, visit: Visitor): void {
  follow(node.lastChild, (at) => at.previousSibling, visit);
}

const nextSibling = (node: AnyNode): AnyNode | null => node.nextSibling;

function follow(first: AnyNode | null, next: (node: AnyNode) => AnyNode | null, visit: Visitor): void {
  for (let at = first; at !== null; at = next(at)) if (isVisible(at) && !visit(at)) return;
}

function visitAttributes(attributes: ArrayLike<AnyNode>, visit: Visitor): void {
  for (let index = 0; index < attributes.length; index++) {
    if (!isNamespaceDeclaration(attributes[index]) && !visit(attributes[index])) return;
  }
}

/** An attribute comes before its element's children. */
function firstFollowing(node: AnyNode): AnyNode | null {
  if (!isAttached(node)) return nextAfter(node, null);
  const element = parentOf(node);
  return element && nextIn(element, null);
}

/** Goes backwards through the document, passing over the ancestors of `start`. */
function visitPreceding(start: AnyNode | null, visit: Visitor): void {
  let ancestor = start?.parentNode;
  for (let at = start; at !== null;) {
    if (at.previousSibling === null) at = at.parentNode;
    else for (at = at.previousSibling; at.lastChild !== null;) at = at.lastChild;
    if (at === null) return;
    if (at === ancestor) ancestor = at.parentNode;
    else if (isVisible(at) && !visit(at)) return;
  }
}
