import { type AnyNode, DomType, isAttached, parentOf } from "../dom/nodes.js";
import type { Bindings } from "./bindings.js";
import { isNamespaceDeclaration, isVisible, nextAfter, nextIn } from "./model.js";
import { Axis } from "./package.js";

/** Takes the next node of an axis. Returns false to stop the walk. */
export type Visitor = (node: AnyNode) => boolean;

export function isReverse(axis: Axis): boolean {
  return (
    axis === Axis.Ancestor || axis === Axis.AncestorOrSelf || axis === Axis.Preceding || axis === Axis.PrecedingSibling
  );
}

/** Visits the nodes of an axis in its own direction. The package builds whole lists, so it cannot stop at `[1]`. */
export function walkAxis(axis: Axis, node: AnyNode, visit: Visitor, bindings: Bindings): void {
  switch (axis) {
    case Axis.Self:
      visit(node);
      break;
    case Axis.Child:
      follow(node.firstChild, nextSibling, visit);
      break;
    case Axis.Attribute:
      if (node.nodeType === DomType.Element) visitAttributes(node.attributes, visit);
      break;
    case Axis.Namespace:
      if (node.nodeType === DomType.Element) bindings.namespacesOf(node).every(visit);
      break;
    case Axis.Descendant:
    case Axis.DescendantOrSelf:
      if (axis === Axis.Descendant || visit(node)) follow(node.firstChild, (at) => nextIn(at, node), visit);
      break;
    case Axis.Parent:
      follow(parentOf(node), () => null, visit);
      break;
    case Axis.Ancestor:
    case Axis.AncestorOrSelf:
      if (axis === Axis.Ancestor || visit(node)) follow(parentOf(node), parentOf, visit);
      break;
    case Axis.FollowingSibling:
      follow(node.nextSibling, nextSibling, visit);
      break;
    case Axis.PrecedingSibling:
      follow(node.previousSibling, (at) => at.previousSibling, visit);
      break;
    case Axis.Following:
      follow(firstFollowing(node), (at) => nextIn(at, null), visit);
      break;
    case Axis.Preceding:
      visitPreceding(isAttached(node) ? parentOf(node) : node, visit);
  }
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
