import { describe } from "../core/strings.js";
import { conversionTo } from "./conversion.js";
import { loadFormatter } from "./formatter.js";
import type { XmlNamespaceResolver, XmlObject, XmlType, XmlValue } from "./types.js";

/** What can be written as text: any value that a typed read gives. */
export type XmlWritable = XmlObject | Uint8Array | readonly XmlObject[];

/** Text as a value of `type`, as a typed read gives it. A `QName` needs the `resolver`. Throws `XmlFormatError`. */
export function parseValue<Type extends XmlType>(
  text: string,
  type: Type,
  resolver: XmlNamespaceResolver = { lookupNamespace: () => null },
): XmlValue<Type> {
  if (typeof text !== "string") throw new TypeError(`The text must be a string, not ${describe(text)}.`);
  return conversionTo(type).parse(text, resolver);
}

/** A value as the text of `type`. A string is taken as that text, and checked. Throws `XmlFormatError` if the type cannot hold it. */
export function formatValue(value: XmlWritable, type: XmlType): string {
  conversionTo(type);
  return loadFormatter().formatAs(value, type);
}
