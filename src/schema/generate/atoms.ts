import { findConversion } from "../../convert/conversion.js";
import { isTable } from "../../core/settings.js";
import { describe, quote } from "../../core/strings.js";
import { ComplexType, type Globals } from "../components.js";
import { BUILT_IN_TYPES } from "../values/built-ins.js";
import type { Bound } from "../values/facets.js";
import type { SimpleType } from "../values/simple-type.js";

// Decides which of the reader's types, here called atoms, each simple type of a schema is read as.

export interface Atom {
  readonly name: string;
  readonly isList?: boolean;
  /** Whether empty text reads as null. Only the option `kinds` can ask for that. */
  readonly isNullable?: boolean;
  /** The allowed values, for an enumeration of strings. */
  readonly words?: readonly string[];
  /** Whether an integer type that would be a bigint is sure to fit a number. */
  readonly isNumber?: boolean;
}

/** The atoms that the option `kinds` chooses. `"*"` stands for every other type. */
export type Kinds = ReadonlyMap<SimpleType | "*", Atom>;

const NAMES_BY_TYPE = {
  boolean: "boolean",
  number: "byte short int unsignedByte unsignedShort unsignedInt float double",
  bigint: "long unsignedLong integer positiveInteger nonNegativeInteger negativeInteger nonPositiveInteger",
  Decimal: "decimal",
  Date: "dateTime date",
  XmlDateTimeOffset: "dateTimeOffset",
  XmlCalendarDate: "calendarDate",
  XmlTime: "time",
  XmlDuration: "duration",
  XmlQualifiedName: "QName",
  XmlBytes: "base64Binary hexBinary",
};
const TYPES = new Map(
  Object.entries(NAMES_BY_TYPE).flatMap(([type, names]) => names.split(" ").map((name) => [name, type])),
);

/** The TypeScript type of the values that a conversion gives. */
export const typeOfAtom = (name: string): string => TYPES.get(name) ?? "string";

/** The atoms for built-in types whose own conversion would lose a zone, change the digits, or does not exist. */
const STAND_INS = new Map([
  ["float", "double"],
  ["date", "calendarDate"],
  ["dateTime", "dateTimeOffset"],
  ["NOTATION", "QName"],
  ["anySimpleType", "string"],
]);

export function kindsFrom(given: unknown, { types }: Globals): Kinds {
  if (!isTable(given, (_, kind) => typeof kind === "string"))
    throw new TypeError(
      `The \`kinds\` option must be an object of type names and their kinds, not ${describe(given)}.`,
    );
  const simple = [...BUILT_IN_TYPES.values(), ...types.values()].filter(
    (type): type is SimpleType => !(type instanceof ComplexType),
  );
  const kinds = new Map<SimpleType | "*", Atom>();
  for (const [key, kind] of Object.entries(given as Record<string, string>)) {
    const [, name = "", list, mark] = /^(\w+)(\[])?(\?)?$/.exec(kind) ?? [];
    if (findConversion(name) === undefined)
      throw new TypeError(`${quote(kind)}, in \`kinds\`, is no type to read as, such as "string" or "int?".`);
    const named = simple.filter(({ name }) =>
      [name!.localName, `{${name!.namespaceURI}}${name!.localName}`].includes(key),
    );
    if (key !== "*" && named.length === 0)
      throw new TypeError(`${quote(key)}, in \`kinds\`, names no simple type. Give a local name, {uri}name or "*".`);
    for (const type of key === "*" ? (["*"] as const) : named)
      kinds.set(type, { name, isList: !!list, isNullable: !!mark });
  }
  return kinds;
}

export function atomOf(type: SimpleType, kinds: Kinds): Atom {
  for (let at: SimpleType | null = type; at !== null; at = at.base) if (kinds.has(at)) return kinds.get(at)!;
  if (kinds.has("*")) return kinds.get("*")!;
  if (type.variety === "list") return { ...atomOf(type.itemType!, kinds), isList: true, isNullable: false };
  if (type.variety === "union") return unionAtom(type, kinds);
  const { builtIn, primitive, facets } = type;
  if (facets.enumeration !== undefined && (primitive.name === "string" || primitive.name === "anyURI"))
    return {
      name: "string",
      words: [...new Set(Array.from(facets.enumeration.values(), (word) => type.normalize(word)))],
    };
  if (typeOfAtom(builtIn) === "bigint") return integerAtom(type);
  if (primitive.name === "string" && type.hasForm === null)
    return { name: { preserve: "string", replace: "normalizedString", collapse: "token" }[facets.whiteSpace] };
  return { name: STAND_INS.get(builtIn) ?? builtIn };
}

function integerAtom({ builtIn, facets }: SimpleType): Atom {
  const valuesOf = (...bounds: (Bound | undefined)[]) => bounds.flatMap((bound) => (bound ? Number(bound.text) : []));
  const listed = facets.enumeration
    ? Array.from(facets.enumeration.values(), (text) => Math.abs(Number(text)))
    : [Infinity];
  const most = Math.min(
    10 ** (facets.totalDigits ?? Infinity) - 1,
    listed.reduce((one, other) => Math.max(one, other)),
  );
  const size = Math.max(
    Math.min(most, ...valuesOf(facets.maxInclusive, facets.maxExclusive)),
    -Math.max(-most, ...valuesOf(facets.minInclusive, facets.minExclusive)),
  );
  return size < 2 ** 31
    ? { name: "int" }
    : size <= Number.MAX_SAFE_INTEGER
      ? { name: "integer", isNumber: true }
      : { name: builtIn };
}

function unionAtom(type: SimpleType, kinds: Kinds): Atom {
  const atoms = type.members.map((member) => atomOf(member, kinds));
  const [first] = atoms;
  if (atoms.every(({ words, isList }) => words !== undefined && !isList))
    return { name: "string", words: [...new Set(atoms.flatMap(({ words }) => words!))] };
  if (atoms.every((atom) => JSON.stringify(atom) === JSON.stringify(first))) return first;
  const keepsSpace = (member: SimpleType): boolean =>
    member.variety === "union" ? member.members.some(keepsSpace) : member.facets.whiteSpace !== "collapse";
  return { name: keepsSpace(type) ? "string" : "token" };
}

/** For a plain module: the atom that gives the text, in place of one whose values JSON cannot hold exactly. */
export function plainAtom(atom: Atom): Atom {
  const isExact = atom.isNumber || /^(?:string|boolean|number|XmlQualifiedName)$/.test(typeOfAtom(atom.name));
  return isExact && atom.name !== "double" ? atom : { ...atom, name: "token" };
}

/** The patterns that a text of the type must all match. */
function sourcesOf({ facets, variety, members }: SimpleType): string[] {
  const own = facets.patterns.map((choices) => choices.map(({ source }) => source).join("|"));
  // A union takes what any of its members does. The nearest single pattern is the alternation of each member's last
  // one.
  const last = variety === "union" ? members.map((member) => sourcesOf(member).at(-1)) : [undefined];
  return last.includes(undefined) ? own : [...own, last.join("|")];
}

/** The shape options for a type whose values have several spellings, of which its patterns may allow only some. */
export function patternsFor({ name, isList }: Atom, type: SimpleType): { pattern: string[]; itemPattern: string[] } {
  if (/^(?:string|XmlDuration|XmlQualifiedName)$/.test(typeOfAtom(name)) || name === "base64Binary")
    return { pattern: [], itemPattern: [] };
  const item = isList ? type.itemType : null;
  const hasNoExponent = (name === "double" || name === "float") && (item ?? type).primitive.name === "decimal";
  return {
    pattern: [...sourcesOf(type), ...(hasNoExponent ? ["[^E]*"] : [])],
    itemPattern: item === null ? [] : sourcesOf(item),
  };
}
