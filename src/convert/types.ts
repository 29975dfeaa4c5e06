import type { Decimal } from "decimal.js";
import type { XmlBytes } from "./binary.js";
import type { XmlCalendarDate, XmlDateTimeOffset, XmlDuration, XmlTime } from "./dates.js";

/** A name with its prefix resolved. */
export interface XmlQualifiedName {
  readonly localName: string;
  readonly namespaceURI: string;
  readonly prefix: string;
}

/** Resolves the prefix of a `QName`. Every reader is one. */
export interface XmlNamespaceResolver {
  /** The URI that `prefix` stands for, or null. */
  lookupNamespace(prefix: string): string | null;
}

/** The value that each type of a single value gives. */
export interface XmlAtomMap {
  string: string;
  normalizedString: string;
  token: string;
  anyURI: string;
  boolean: boolean;
  byte: number;
  short: number;
  int: number;
  unsignedByte: number;
  unsignedShort: number;
  unsignedInt: number;
  long: bigint;
  unsignedLong: bigint;
  integer: bigint;
  positiveInteger: bigint;
  nonNegativeInteger: bigint;
  negativeInteger: bigint;
  nonPositiveInteger: bigint;
  decimal: Decimal;
  float: number;
  double: number;
  dateTime: Date;
  dateTimeOffset: XmlDateTimeOffset;
  date: Date;
  calendarDate: XmlCalendarDate;
  time: XmlTime;
  duration: XmlDuration;
  QName: XmlQualifiedName;
  base64Binary: XmlBytes;
  hexBinary: XmlBytes;
  language: string;
  Name: string;
  NCName: string;
  NMTOKEN: string;
  ID: string;
  IDREF: string;
  ENTITY: string;
  gYear: string;
  gYearMonth: string;
  gMonth: string;
  gMonthDay: string;
  gDay: string;
}

/** The value that each type name gives. */
export interface XmlTypeMap extends XmlAtomMap, XmlListMap {}

/** The value that each type of a list gives. */
export type XmlListMap = { [Name in keyof XmlAtomMap as `${Name}[]`]: XmlAtomMap[Name][] };

/** The name of a built-in XML Schema type, `"dateTimeOffset"` or `"calendarDate"`, with `[]` for a list of it. */
export type XmlTypeName = keyof XmlTypeMap;

/** What content can be read as: a type name, with `[]` for a list and `?` for null when empty, or a constructor. */
export type XmlType =
  | `${XmlTypeName}${"" | "?"}`
  | StringConstructor
  | NumberConstructor
  | BooleanConstructor
  | BigIntConstructor
  | DateConstructor
  | Uint8ArrayConstructor;

/**
 * The argument of generic code that adds `[]` to any type's name. `Item` is inferred only from a name that is known to be a
 * list of lists, such as `"int[][]"`, and then nothing is accepted.
 */
export type XmlListOf<Name extends XmlTypeName, Item extends string> = [Item] extends [never]
  ? `${Name}[]` | `${Item}[][]`
  : never;

/** The value that reading as `Type` gives. */
export type XmlValue<Type> = Type extends XmlTypeName
  ? XmlTypeMap[Type]
  : Type extends `${infer Required}?`
    ? XmlValue<Required> | null
    : Type extends `${infer Item}[]`
      ? XmlValue<Item>[]
      : Type extends Uint8ArrayConstructor
        ? XmlBytes
        : Type extends DateConstructor
          ? Date
          : Type extends (value: never) => infer Primitive
            ? Primitive
            : never;

/** What the `…AsObject` reads give: a string, or under `useXsiType` or a `schema` the value of any built-in type. */
export type XmlObject = XmlTypeMap[XmlTypeName] | null;
