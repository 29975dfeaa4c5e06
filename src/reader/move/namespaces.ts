import { XML_NAMESPACE } from "../../core/names.js";
import { NodeKind, XmlNamespaceScope } from "../../core/node-type.js";
import { checkRange } from "../walk/arguments.js";
import type { Walk } from "../walk/walk.js";

export function namespacesInScope(walk: Walk, which: XmlNamespaceScope): Map<string, string> {
  checkRange("scope", which, XmlNamespaceScope.All, XmlNamespaceScope.Local);
  const { scope } = walk.cursor;
  if (which === XmlNamespaceScope.Local) {
    // Inside an element, the declarations of its start tag still count as the local ones.
    const { kind, depth } = walk.cursor.node;
    return scope.bindings(kind === NodeKind.Element || kind === NodeKind.EndElement ? depth : depth - 1);
  }
  const bindings = scope.bindings();
  if (bindings.get("") === "") bindings.delete("");
  return which === XmlNamespaceScope.All ? bindings.set("xml", XML_NAMESPACE) : bindings;
}
