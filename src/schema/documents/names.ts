import { itemsOf } from "../../convert/forms.js";
import { resolveName } from "../values/primitives.js";
import type { SchemaDocument } from "./node.js";

// A quick look at the local names that documents define and use, before anything is built.

const REFERRING = ["type", "base", "ref", "itemType", "memberTypes", "substitutionGroup"];

export function definedNames(documents: readonly SchemaDocument[]): Set<string> {
  return new Set(documents.flatMap(({ root }) => root.children.flatMap((node) => node.get("name") ?? [])));
}

/** The names that documents of one namespace use from it, and do not define. */
export function undefinedNames(documents: readonly SchemaDocument[], namespace: string): Set<string> {
  const defined = definedNames(documents);
  const lacking = new Set<string>();
  for (const node of documents.flatMap(({ root }) => root.all())) {
    for (const text of REFERRING.flatMap((attribute) => itemsOf(node.get(attribute) ?? ""))) {
      const [uri, localName = ""] = resolveName(text, node) ?? [];
      const isOwn = uri === namespace || (uri === "" && node.document.isChameleon);
      if (isOwn && !defined.has(localName)) lacking.add(localName);
    }
  }
  return lacking;
}
