import { collapseSpace, isAllSpace, isQName, trimSpace } from "../core/chars.js";
import { describe, ownString, quote } from "../core/strings.js";
import { parseBinary } from "./binary.js";
import { parseCalendarDate, parseDate, parseDateTime, parseDateTimeOffset, parseDuration, parseTime } from "./dates.js";
import { invalid } from "./failure.js";
import { CHECKED_STRINGS, itemsOf, replaceSpace } from "./forms.js";
import { bigInteger, parseBoolean, parseDecimal, parseDouble, parseFloat32, smallInteger } from "./numbers.js";
import type { XmlAtomMap, XmlNamespaceResolver, XmlQualifiedName, XmlType, XmlValue } from "./types.js";

type Parser<Value> = (text: string, resolver: XmlNamespaceResolver) => Value;

/** How text becomes a value of one type. */
export interface Conversion<Value> {
  /** Throws `XmlFormatError`, with no place, when the text does not convert. */
  readonly parse: Parser<Value>;
  /** Whether `xsi:nil` gives null. */
  readonly isNullable: boolean;
  readonly isList?: boolean;
  /** The name of the type, such as `"int"`, for advice. A user's function has none. */
  readonly type?: string;
}

/** The text as a token of this form. None of them has white space inside, and few have any around them. */
function tokenOf(text: string, isValid: (token: string) => boolean, type: string): string {
  const token = ownString(text);
  if (isValid(token) === true) return token;
  if (!isValid(trimSpace(text))) throw invalid(text, type);
  return ownString(trimSpace(text));
}

function parseQName(text: string, resolver: XmlNamespaceResolver): XmlQualifiedName {
  const token = tokenOf(text, isQName, "QName");
  const colon = token.indexOf(":");
  const prefix = colon < 0 ? "" : token.slice(0, colon);
  const localName = token.slice(colon + 1);
  const namespaceURI = resolver.lookupNamespace(prefix) ?? (prefix === "" ? "" : null);
  if (namespaceURI === null) throw invalid(text, "QName", `The prefix ${quote(prefix)} is not declared.`);
  return { localName, namespaceURI, prefix };
}

const parseToken = (text: string): string => ownString(collapseSpace(text));

function checkedString(type: keyof typeof CHECKED_STRINGS): Parser<string> {
  const isValid = CHECKED_STRINGS[type];
  return (text) => tokenOf(text, isValid, type);
}

type AtomName = keyof XmlAtomMap;

const PARSERS: { readonly [Type in AtomName]: Parser<XmlAtomMap[Type]> } = {
  string: ownString,
  normalizedString: (text) => ownString(replaceSpace(text)),
  token: parseToken,
  anyURI: parseToken,
  boolean: parseBoolean,
  byte: smallInteger("byte"),
  short: smallInteger("short"),
  int: smallInteger("int"),
  unsignedByte: smallInteger("unsignedByte"),
  unsignedShort: smallInteger("unsignedShort"),
  unsignedInt: smallInteger("unsignedInt"),
  long: bigInteger("long"),
  unsignedLong: bigInteger("unsignedLong"),
  integer: bigInteger("integer"),
  positiveInteger: bigInteger("positiveInteger"),
  nonNegativeInteger: bigInteger("nonNegativeInteger"),
  negativeInteger: bigInteger("negativeInteger"),
  nonPositiveInteger: bigInteger("nonPositiveInteger"),
  decimal: parseDecimal,
  float: parseFloat32,
  double: (text) => parseDouble(text),
  dateTime: parseDateTime,
  dateTimeOffset: parseDateTimeOffset,
  date: parseDate,
  calendarDate: parseCalendarDate,
  time: parseTime,
  duration: parseDuration,
  QName: parseQName,
  base64Binary: (text) => parseBinary(text, "base64Binary"),
  hexBinary: (text) => parseBinary(text, "hexBinary"),
  language: checkedString("language"),
  Name: checkedString("Name"),
  NCName: checkedString("NCName"),
  NMTOKEN: checkedString("NMTOKEN"),
  ID: checkedString("ID"),
  IDREF: checkedString("IDREF"),
  ENTITY: checkedString("ENTITY"),
  gYear: checkedString("gYear"),
  gYearMonth: checkedString("gYearMonth"),
  gMonth: checkedString("gMonth"),
  gMonthDay: checkedString("gMonthDay"),
  gDay: checkedString("gDay"),
};

function listOf(parse: Parser<unknown>): Parser<unknown[]> {
  return (text, resolver) => itemsOf(text).map((item) => parse(item, resolver));
}

function orNull(parse: Parser<unknown>): Parser<unknown> {
  // White space is content to the string types. Every other type ignores it.
  const keepsSpace = parse === PARSERS.string || parse === PARSERS.normalizedString;
  return (text, resolver) => ((keepsSpace ? text === "" : isAllSpace(text)) ? null : parse(text, resolver));
}

/** All conversions by type name. A list or nullable type is added when it is first asked for. */
const conversions = new Map<unknown, Conversion<unknown>>(
  Object.entries(PARSERS).map(([type, parse]) => [type, { parse, isNullable: false, isList: false, type }]),
);

/** The conversions by type name, for callers that know theirs. Filled key by key, it would be a slow hash table in V8. */
export const TO = Object.fromEntries(conversions) as { [Type in AtomName]: Conversion<XmlAtomMap[Type]> };

function derivedConversion(type: string): Conversion<unknown> | undefined {
  const [, name, list, mark] = /^(\w+)(\[])?(\?)?$/.exec(type) ?? [];
  const atom = conversions.get(name)?.parse;
  if (atom === undefined) return undefined;
  const parse = list ? listOf(atom) : atom;
  conversions.set(type, { parse: mark ? orNull(parse) : parse, isNullable: !!mark, isList: !!list, type });
  return conversions.get(type);
}

/**
 * The types that constructors stand for, by the constructor's name. One may come from another realm, or be the `Date`
 * that a test framework has put in.
 */
const CONSTRUCTORS = new Map<string, AtomName>([
  ["String", "string"],
  ["Number", "double"],
  ["Boolean", "boolean"],
  ["BigInt", "integer"],
  ["Date", "dateTime"],
  ["Uint8Array", "base64Binary"],
]);

/** The conversion for `type`, if that is an {@link XmlType}. */
export function findConversion(type: unknown): Conversion<unknown> | undefined {
  if (typeof type === "string") return conversions.get(type) ?? derivedConversion(type);
  if (typeof type !== "function") return undefined;
  // A test framework's fake `Date` may have any name, so it is recognised by its static methods.
  return conversions.get(CONSTRUCTORS.get("UTC" in type && "now" in type ? "Date" : type.name));
}

/** Whether `useXsiType` follows this built-in type. It gives the others as the strings that they are, unchecked. */
export function isSchemaType(name: string): name is AtomName {
  return (
    Object.hasOwn(PARSERS, name) &&
    name !== "dateTimeOffset" &&
    name !== "calendarDate" &&
    !Object.hasOwn(CHECKED_STRINGS, name)
  );
}

/** The names that other languages have for a type. */
const OTHER_NAMES = { number: "double", bigint: "integer", bool: "boolean", str: "string", bytes: "base64Binary" };

/** A question that suggests the type which an unknown one stands for, after a space. `""` when there is none. */
export function typeMeantBy(given: unknown): string {
  const [, name = "", suffix] = /^(?:xsd?:)?(\w+)((?:\[])?\??)$/.exec(typeof given === "string" ? given : "") ?? [];
  const known = [...Object.entries(OTHER_NAMES), ...Object.keys(PARSERS).map((each) => [each, each])];
  const meant = known.find(([each]) => each.toLowerCase() === name.toLowerCase())?.[1];
  return meant === undefined ? "" : ` Did you mean "${meant}${suffix}"?`;
}

/** The conversion for `type`. Throws `TypeError` when there is none. */
export function conversionTo<Type extends XmlType>(type: Type): Conversion<XmlValue<Type>> {
  const conversion = findConversion(type);
  if (conversion !== undefined) return conversion as Conversion<XmlValue<Type>>;
  throw new TypeError(
    `The type must be a constructor such as Number, or one of ${Object.keys(PARSERS).join(", ")}, ` +
      `with [] for a list and ? for null; not ${describe(type)}.${typeMeantBy(type)}`,
  );
}
