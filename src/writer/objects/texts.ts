import { type Conversion, findConversion } from "../../convert/conversion.js";
import { formatChecked, formatDouble, joinItems, typeOfValue, WrongValue } from "../../convert/format.js";
import { INTEGER_RANGES, itemsOf } from "../../convert/forms.js";
import { collapseSpace } from "../../core/chars.js";
import { XmlFormatError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { alternatives, describe, quote } from "../../core/strings.js";
import { Is, type Kind } from "../../objects/compile/model.js";
import { quotePattern } from "../../xsd-regex/parse.js";
import type { Pattern } from "../../xsd-regex/pattern.js";
import { fits, patternsOf, spell } from "./spelling.js";

export type TextKind = Kind & { readonly is: Is.Text };

const ANY_PREFIX = { lookupNamespace: () => "" };

export const isList = (value: unknown): value is Iterable<unknown> =>
  typeof value === "object" && value !== null && Symbol.iterator in value;

/** Whether the value is a single value of some type, and not an element with keys. */
export function isSimple(value: unknown): boolean {
  if (typeof value !== "object" || value === null) return true;
  const type = typeOfValue(value);
  if (type === "QName") return Object.keys(value).sort().join() === "localName,namespaceURI,prefix";
  return (
    type === "base64Binary" || (type !== undefined && typeof (value as { toJSON?: unknown }).toJSON === "function")
  );
}

/** Turns the values of one type into text. */
export class Formatter {
  /** The type of the value, or of each item. */
  readonly type: string;
  /** The fast path: the text of a value that needs no check. Null for any other. */
  readonly quick: (value: unknown) => string | null;
  private readonly conversion: Conversion<unknown>;
  private readonly patterns: readonly Pattern[];
  private readonly itemPatterns: readonly Pattern[];

  constructor({ conversion, options }: TextKind) {
    this.conversion = conversion;
    this.type = conversion.type!.replace(/\W+$/, "");
    this.patterns = patternsOf(options?.pattern);
    this.itemPatterns = patternsOf(options?.itemPattern);
    this.quick = conversion.isList || options !== undefined ? () => null : quickFor(this.type);
  }

  /** The items of a list, or the one value of any other type. */
  itemsIn(value: unknown): unknown[] {
    if (!this.conversion.isList) return [value];
    if (typeof value === "string") return itemsOf(value);
    if (isList(value)) return Array.from(value);
    throw new WrongValue(`The type "${this.conversion.type}" takes an array, not ${describe(value)}.`);
  }

  /** Throws `TypeError` or `XmlFormatError` for a value that the type cannot hold. A string is taken as the type's text. */
  format(value: unknown): string {
    const { conversion, type, patterns, itemPatterns } = this;
    if (type === "oneOf") return conversion.parse(formatChecked(value, "string"), ANY_PREFIX) as string;
    if (value === "" && conversion.isNullable) return "";
    const items = this.itemsIn(value).map((item) => formatChecked(item, type));
    const text = conversion.isList ? joinItems(items) : items[0];
    if (patterns.length + itemPatterns.length === 0) return text;
    if (fits(collapseSpace(text), patterns) && items.every((item) => fits(item, itemPatterns))) return text;
    const { parse } = findConversion(type)!;
    const plain = items.map((item) => formatChecked(parse(item, ANY_PREFIX), type));
    const spelt = spell(plain, type, patterns, itemPatterns);
    if (spelt !== null) return spelt;
    const sources = alternatives([...patterns, ...itemPatterns].map(({ source }) => quotePattern(source)));
    throw new XmlFormatError("INVALID_VALUE", `${quote(text)} has no spelling that matches the pattern ${sources}`, {
      advice: "A value is never rounded to fit.",
    });
  }

  /**
   * The text of a value, or null in place of an error. A list that is no array gives null too, since it can be gone
   * through only once.
   */
  tryFormat(value: unknown): string | null {
    try {
      return this.conversion.isList && !Array.isArray(value) ? null : this.format(value);
    } catch {
      return null;
    }
  }

  /** Whether `text` reads as the value whose text is `own`. */
  agrees(own: string, text: string): boolean {
    try {
      const plain = (each: string) => {
        const formatted = this.format(this.conversion.parse(each, ANY_PREFIX) ?? "");
        return this.type === "decimal" ? formatted.replace(/(\.\d*[1-9])0+\b|\.0+\b/g, "$1") : formatted;
      };
      return plain(own) === plain(text);
    } catch {
      return false;
    }
  }
}

function quickFor(type: string): Formatter["quick"] {
  if (type === "string" || type === "normalizedString" || type === "token" || type === "anyURI")
    return (value) => (typeof value === "string" ? value : null);
  if (type === "double") return (value) => (typeof value === "number" ? formatDouble(value) : null);
  if (type === "boolean") return (value) => (value === true ? "true" : value === false ? "false" : null);
  if (type !== "decimal" && !Object.hasOwn(INTEGER_RANGES, type)) return () => null;
  const [least, most] = type === "decimal" ? [] : INTEGER_RANGES[type as keyof typeof INTEGER_RANGES];
  const [low, high] = [Number(least ?? -Infinity), Number(most ?? Infinity)];
  return (value) =>
    typeof value === "number" && Number.isSafeInteger(value) && value >= low && value <= high
      ? formatDouble(value + 0)
      : null;
}

const formatters = new WeakMap<object, Formatter>();

export function formatterOf(kind: TextKind): Formatter {
  return entryOf(formatters, kind.options === undefined ? kind.conversion : kind, () => new Formatter(kind));
}

export const textKind = (type: string): TextKind => ({ is: Is.Text, conversion: findConversion(type)! });
