import { bindingFault, Role } from "../../core/names.js";
import type { AttributeDefinition } from "../../text/dtd/declarations.js";
import type { AttributeUse, Globals, Type } from "../components.js";
import { BUILT_IN_TYPES } from "../values/built-ins.js";
import type { Grammar } from "./grammar.js";

const STRING = BUILT_IN_TYPES.get("string")!;

function useFor({ name, type: keyword, choices, presence, value }: AttributeDefinition): AttributeUse {
  let type = BUILT_IN_TYPES.get(keyword) ?? STRING;
  if (choices.length > 0) {
    type = BUILT_IN_TYPES.get("token")!.derive(null);
    type.facets.enumeration = new Map(choices.map((word) => [word, word]));
  }
  const constraint = value === undefined ? null : { isFixed: presence === "FIXED", text: value, value: null };
  return { localName: name.qualified, namespaceURI: "", type, constraint, isRequired: presence === "REQUIRED" };
}

/** A DTD as the schema that says the same, for generating types. Validation does not read what this fills in. */
export function globalsOf({ rules, declarations }: Grammar): Globals {
  const supplied = new Map<Type, Record<string, string>>();
  for (const [name, { type, attributes }] of rules) {
    const bindings = [...attributes.values()].flatMap(({ name, value }) =>
      name.role === Role.Declaration && value !== undefined && bindingFault(name.declaredPrefix, value) === null
        ? [[name.declaredPrefix, value] as const]
        : [],
    );
    supplied.set(type, Object.fromEntries(bindings));
    type.attributes = [...attributes.values()].filter((each) => each.name.role !== Role.Declaration).map(useFor);
    if (declarations.elements.get(name)!.content.join() === "#PCDATA") type.simpleType = STRING;
  }
  return {
    elements: new Map(Array.from(rules, ([name, { declaration }]) => [name, declaration])),
    attributes: new Map(),
    types: new Map(),
    namespaces: new Set(),
    prefixes: new Map(),
    documentation: new Map(),
    declarations: supplied,
    unread: new Map(),
  };
}
