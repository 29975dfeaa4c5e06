import { nameOf } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { describe } from "../core/strings.js";
import { isTree, scopesOfData, type XmlTree } from "../core/tree.js";
import type { XmlNodeData } from "./node-data.js";

function startTagOf(tree: XmlTree): XmlNodeData {
  const { name, namespaceURI, attributes = {}, children } = tree;
  const scope = scopesOfData.get(tree);
  return {
    nodeType: NodeKind.Element,
    name,
    namespaceURI,
    isEmptyElement: children.length === 0,
    attributes: Object.entries(attributes).map(([name, value]) => {
      const { prefix } = nameOf(name);
      return { name, value, namespaceURI: prefix === "" ? undefined : scope?.get(prefix) };
    }),
  };
}

/** The nodes of a tree. One that contains itself runs into `maxDepth`. */
export function* nodesOfTree(top: XmlTree): Generator<XmlNodeData, void> {
  const open = [[top as unknown].values()];
  while (open.length > 0) {
    const { done, value: child } = open[open.length - 1].next();
    if (done) {
      if (open.pop() && open.length > 0) yield { nodeType: NodeKind.EndElement };
    } else if (typeof child === "string") yield { nodeType: NodeKind.Text, value: child };
    else if (isTree(child)) {
      yield startTagOf(child);
      if (child.children.length > 0) open.push(child.children.values());
    } else throw new TypeError(`The children of a tree must be trees and strings, not ${describe(child)}.`);
  }
}
