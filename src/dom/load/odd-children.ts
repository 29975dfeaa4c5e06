import type * as Xmldom from "@xmldom/xmldom";
import { loadXmldom } from "../../dependencies/index.js";
import { LightElement, type Linked, PARTS } from "../light-nodes.js";
import { type AnyNode, DomType } from "../any-node.js";

// A tree may hold what xmldom's `appendChild` refuses: entity references, and the several roots of a fragment.

export interface NodeList {
  [index: number]: AnyNode;
  length: number;
}

/** Gives the object members that are not enumerable. */
export function define(object: object, members: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(members)) {
    Object.defineProperty(object, key, { value, writable: true, configurable: true });
  }
}

/** `appendChild` without its checks. */
export function append(parent: Linked, child: Linked): void {
  const previous: Linked | null = parent.lastChild;
  child.previousSibling = previous;
  child.nextSibling = null;
  child.parentNode = parent;
  if (previous === null) parent.firstChild = child;
  else previous.nextSibling = child;
  parent.lastChild = child;
  if (parent instanceof LightElement && parent[PARTS]?.childNodes === undefined) return;
  const list = parent.childNodes as NodeList;
  list[list.length++] = child;
  if (parent.nodeType === DomType.Document && child.nodeType === DomType.Element) parent.documentElement ??= child;
}

/** Lets `cloneNode` and `importNode` copy a node that holds what `appendChild` refuses, and so copy its ancestors. */
export function allowOddChildren(parent: AnyNode): void {
  for (let at: AnyNode | null = parent; at !== null && !Object.hasOwn(at, "cloneNode"); at = at.parentNode) {
    define(at, { cloneNode: cloneOddNode, appendChild: appendOddChild });
  }
}

function appendOddChild(this: Xmldom.Node, child: Xmldom.Node): Xmldom.Node {
  if (child.nodeType !== DomType.EntityReference) return this.insertBefore(child, null);
  child.parentNode?.removeChild(child);
  append(this as unknown as Linked, child as unknown as Linked);
  return child;
}

function cloneOddNode(this: AnyNode, deep?: boolean): AnyNode {
  const shallowClone = (node: AnyNode): AnyNode => {
    const clone = (loadXmldom().Node.prototype as Xmldom.Node).cloneNode.call(node, false) as unknown as AnyNode;
    if (Object.hasOwn(node, "cloneNode")) allowOddChildren(clone);
    return clone;
  };
  const top = shallowClone(this);
  const pending = deep ? [[this, top]] : [];
  for (const [original, clone] of pending) {
    for (let child = original.firstChild; child !== null; child = child.nextSibling) {
      const copy = shallowClone(child);
      append(clone, copy);
      pending.push([child, copy]);
    }
  }
  return top;
}
