import { XSD_NAMESPACE } from "../../core/names.js";
import type { XmlTolerance } from "../../core/settings.js";
import type { Budget } from "../budget.js";
import {
  ANY_TYPE,
  type AttributeDeclaration,
  type ElementDeclaration,
  type Globals,
  type Type,
} from "../components.js";
import { ContentModel } from "../content/model.js";
import type { Library } from "../documents/library.js";
import { BUILT_IN_TYPES } from "../values/built-ins.js";
import { expandedName } from "../values/primitives.js";
import { attributeFor, attributeGroupFor } from "./attributes.js";
import { complexTypeFor } from "./complex-types.js";
import { Context } from "./context.js";
import { elementFor, groupFor } from "./elements.js";
import { simpleTypeFor } from "./simple-types.js";

/** Builds and checks every definition, whether or not anything uses it. */
export function buildGlobals(library: Library, budget: Budget, tolerate: readonly XmlTolerance[]): Globals {
  const context: Context = new Context(library, budget, tolerate, (node) =>
    (node.name === "simpleType" ? simpleTypeFor : complexTypeFor)(context, node),
  );
  const elements = new Map<string, ElementDeclaration>();
  const attributes = new Map<string, AttributeDeclaration>();
  const types = new Map<string, Type>();
  for (const type of [ANY_TYPE, ...BUILT_IN_TYPES.values()])
    types.set(expandedName(XSD_NAMESPACE, type.name!.localName), type);
  for (const node of library.all()) {
    const key = expandedName(node.document.targetNamespace, node.get("name")!);
    // The schema for schemas describes the built-in types in terms that no other schema may use.
    if (node.name.endsWith("Type") && types.has(key)) continue;
    if (node.name === "element") elements.set(key, elementFor(context, node));
    else if (node.name === "attribute") attributes.set(key, attributeFor(context, node));
    else if (node.name === "group") groupFor(context, node);
    else if (node.name === "attributeGroup") attributeGroupFor(context, node);
    else if (node.name !== "notation") types.set(key, context.typeFor(node));
    else if (!node.has("public") && !node.has("system")) throw node.error('A notation needs "public" or "system"');
  }
  context.finish();
  ANY_TYPE.model ??= new ContentModel(ANY_TYPE.particle!);
  const namespaces = new Set(library.documents.map(({ targetNamespace }) => targetNamespace));
  const prefixes = new Map<string, string>();
  for (const { root } of library.documents)
    for (const [prefix, uri] of root.namespaces) if (prefix !== "" && !prefixes.has(uri)) prefixes.set(uri, prefix);
  const { documentation } = context;
  return { elements, attributes, types, namespaces, prefixes, documentation, unread: library.gathered.whyUnread };
}
