import { noteRelinked } from "../dom/edits.js";
import { LightElement, type Linked, PARTS } from "../dom/light-nodes.js";
import { append, type NodeList } from "../dom/load/odd-children.js";
import { type AnyNode, documentOf, DomType } from "../dom/any-node.js";

// Adds and removes children in constant time. xmldom lists all of a parent's children anew at each change.

function fill(list: NodeList, parent: AnyNode): void {
  let length = 0;
  for (let child = parent.firstChild; child !== null; child = child.nextSibling) list[length++] = child;
  for (let index = length; index < list.length; index++) Reflect.deleteProperty(list, index);
  list.length = length;
}

/** Empties a list of children, and has it filled again when a program next looks into it. */
function expire(list: NodeList, parent: AnyNode): void {
  if (!Object.hasOwn(list, "length")) return;
  const prototype = Object.getPrototypeOf(list) as object;
  const filled = (): NodeList => (fill(Object.setPrototypeOf(list, prototype) as NodeList, parent), list);
  for (const key of Object.keys(list)) Reflect.deleteProperty(list, key);
  Object.setPrototypeOf(
    list,
    new Proxy(prototype, {
      get: (_, key): unknown => Reflect.get(filled(), key),
      has: (_, key) => key in filled(),
    }),
  );
}

function noteChange(parent: Linked): void {
  const isLight = parent instanceof LightElement;
  const list = (isLight ? parent[PARTS]?.childNodes : parent.childNodes) as NodeList | undefined;
  // Only a light element knows to fill its list before xmldom adds to that.
  if (list !== undefined) (isLight ? expire : fill)(list, parent);
  if (parent.nodeType === DomType.Document)
    parent.documentElement = Array.from(parent.childNodes).find(({ nodeType }) => nodeType === DomType.Element) ?? null;
  noteRelinked(documentOf(parent));
}

export function detach(node: Linked): void {
  const parent: Linked | null = node.parentNode;
  const [previous, next]: (Linked | null)[] = [node.previousSibling, node.nextSibling];
  if (parent === null) return;
  if (previous === null) parent.firstChild = next;
  else previous.nextSibling = next;
  if (next === null) parent.lastChild = previous;
  else next.previousSibling = previous;
  node.parentNode = node.previousSibling = node.nextSibling = null;
  noteChange(parent);
}

/** Puts a node that has no parent before `next`, or with null at the end. */
export function attach(parent: Linked, node: Linked, next: Linked | null): void {
  const previous: Linked | null = next === null ? parent.lastChild : next.previousSibling;
  if (next === null && parent.nodeType === DomType.Element && !(parent instanceof LightElement)) {
    append(parent, node);
    return noteRelinked(documentOf(parent));
  }
  node.parentNode = parent;
  node.previousSibling = previous;
  node.nextSibling = next;
  if (previous === null) parent.firstChild = node;
  else previous.nextSibling = node;
  if (next === null) parent.lastChild = node;
  else next.previousSibling = node;
  noteChange(parent);
}

export function childrenOf(parent: AnyNode): AnyNode[] {
  const children: AnyNode[] = [];
  for (let child = parent.firstChild; child !== null; child = child.nextSibling) children.push(child);
  return children;
}
