import type { Document, Element } from "@xmldom/xmldom";
import { scopeAt } from "../dom/elements.js";
import type { Linked } from "../dom/light-nodes.js";
import type { AnyNode } from "../dom/any-node.js";

// An element from `createElement` is printed in the default namespace of its place, so paths must find it by that too.

/** For each document: the elements from `createElement` that have had no place in it yet. */
const unplaced = new WeakMap<AnyNode, Set<AnyNode>>();

function createElement(this: Document, name: string): Element {
  const element = (Object.getPrototypeOf(this) as Document).createElement.call(this, name);
  if (!name.includes(":")) unplaced.get(this as unknown as AnyNode)?.add(element as unknown as AnyNode);
  return element;
}

export function watchCreation(document: AnyNode): void {
  if (unplaced.has(document)) return;
  unplaced.set(document, new Set());
  Object.defineProperty(document, "createElement", { value: createElement, configurable: true, writable: true });
}

export function joinDefaults(document: AnyNode): void {
  const elements = unplaced.get(document);
  if (elements === undefined) return;
  for (const element of elements) {
    const line: AnyNode[] = [];
    for (let node: AnyNode | null = element; node !== null; node = node.parentNode) line.push(node);
    for (const node of line.at(-1) === document ? line.reverse().filter((each) => elements.delete(each)) : [])
      (node as Linked).namespaceURI ||=
        ((node as unknown as Element).getAttribute("xmlns") ?? scopeAt(node.parentNode!).defaultNamespace) || null;
  }
}
