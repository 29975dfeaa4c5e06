import { CHECKED_STRINGS, INTEGER, INTEGER_RANGES } from "../../convert/forms.js";
import { XSD_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import type { AttributeDeclaration } from "../components.js";
import type { TypeName } from "../type-name.js";
import type { Facets } from "./facets.js";
import { PRIMITIVES, STRING } from "./primitives.js";
import { SimpleType } from "./simple-type.js";

const builtInName = (localName: string): TypeName => Object.freeze({ localName, namespaceURI: XSD_NAMESPACE });

export const ANY_SIMPLE_TYPE = new SimpleType(builtInName("anySimpleType"), null);

export function listOf(name: TypeName | null, itemType: SimpleType): SimpleType {
  const list = Object.assign(ANY_SIMPLE_TYPE.derive(name), {
    variety: "list",
    itemType,
    reachesRole: itemType.reachesRole,
  });
  list.facets.whiteSpace = "collapse";
  return list;
}

export function unionOf(name: TypeName | null, members: readonly SimpleType[]): SimpleType {
  return Object.assign(ANY_SIMPLE_TYPE.derive(name), {
    variety: "union",
    members,
    reachesRole: members.some((member) => member.reachesRole),
  });
}

const INTEGER_BASES: Record<keyof typeof INTEGER_RANGES, string> = {
  ...{ integer: "decimal", nonPositiveInteger: "integer", negativeInteger: "nonPositiveInteger" },
  ...{ long: "integer", int: "long", short: "int", byte: "short" },
  ...{ nonNegativeInteger: "integer", positiveInteger: "nonNegativeInteger", unsignedLong: "nonNegativeInteger" },
  ...{ unsignedInt: "unsignedLong", unsignedShort: "unsignedInt", unsignedByte: "unsignedShort" },
};
const NAME_BASES = {
  language: "token",
  NMTOKEN: "token",
  Name: "token",
  NCName: "Name",
  ID: "NCName",
  IDREF: "NCName",
  ENTITY: "NCName",
};

function createBuiltIns(): Map<string, SimpleType> {
  const types = new Map([["anySimpleType", ANY_SIMPLE_TYPE]]);
  const add = (name: string, base: string, members: Partial<SimpleType>, facets: Partial<Facets> = {}): void => {
    const type = Object.assign(types.get(base)!.derive(builtInName(name)), { builtIn: name }, members);
    Object.assign(type.facets, facets);
    types.set(name, type);
  };
  for (const primitive of PRIMITIVES) {
    add(
      primitive.name,
      "anySimpleType",
      { variety: "atomic", primitive },
      { whiteSpace: primitive === STRING ? "preserve" : "collapse" },
    );
  }
  add("normalizedString", "string", {}, { whiteSpace: "replace" });
  add("token", "normalizedString", {}, { whiteSpace: "collapse" });
  for (const [name, base] of Object.entries(NAME_BASES)) {
    const role = name === "ID" || name === "IDREF" || name === "ENTITY" ? name : null;
    add(name, base, { hasForm: CHECKED_STRINGS[name as keyof typeof NAME_BASES], role, reachesRole: role !== null });
  }
  for (const [name, base] of Object.entries(INTEGER_BASES)) {
    const [minInclusive, maxInclusive] = INTEGER_RANGES[name as keyof typeof INTEGER_RANGES].map((bound) =>
      bound === null ? undefined : { value: String(bound), text: String(bound) },
    );
    add(
      name,
      base,
      { hasForm: (text) => INTEGER.test(text) },
      { minInclusive, maxInclusive, fractionDigits: 0, fixed: ["fractionDigits"] },
    );
  }
  for (const [name, item] of Object.entries({ NMTOKENS: "NMTOKEN", IDREFS: "IDREF", ENTITIES: "ENTITY" })) {
    const list = listOf(builtInName(name), types.get(item)!);
    list.facets.minLength = 1;
    types.set(name, list);
  }
  return types;
}

/** The built-in simple types, by local name. */
export const BUILT_IN_TYPES: ReadonlyMap<string, SimpleType> = createBuiltIns();

/** The attributes that every element may have, by local name. */
export const XSI_ATTRIBUTES: ReadonlyMap<string, AttributeDeclaration> = new Map(
  Object.entries({
    type: BUILT_IN_TYPES.get("QName")!,
    nil: BUILT_IN_TYPES.get("boolean")!,
    schemaLocation: listOf(null, BUILT_IN_TYPES.get("anyURI")!),
    noNamespaceSchemaLocation: BUILT_IN_TYPES.get("anyURI")!,
  }).map(([localName, type]) => [localName, { localName, namespaceURI: XSI_NAMESPACE, type, constraint: null }]),
);
