import { typeOfValue, WrongValue } from "../../convert/format.js";
import { type XmlError, XmlFormatError } from "../../core/errors.js";
import { nameOf } from "../../core/names.js";
import { alternatives, describe, didYouMean, quote } from "../../core/strings.js";
import { isTree, type XmlTree } from "../../core/tree.js";
import { type Field, isSelf, type Shape } from "../../objects/compile/model.js";
import { type ShapeRoutes, type Data, unknownKeyIn } from "./shape-routes.js";
import type { Draft } from "./draft.js";
import type { Route } from "./route.js";
import { isList } from "./texts.js";

// Checks of a value's form, with their errors.

export const missing = (draft: Draft): XmlError => draft.refuse("UNEXPECTED_NODE", "is missing");

/** A date or a promise has no keys, and would pass for an object that leaves all of them out. */
export const isData = (value: unknown): value is Data =>
  Object.prototype.toString.call(value) === "[object Object]" &&
  !isList(value) &&
  !(Symbol.asyncIterator in (value as object));

export function objectIn(draft: Draft, value: unknown): Data {
  if (isData(value)) return value;
  throw draft.refuse("INVALID_VALUE", `must be an object, not ${describe(value)}`);
}

/** Whether a field reads an attribute that may be left out. */
const isOptionalAttribute = ({ key, count, paths }: Field, { options }: Shape): boolean =>
  (count !== "one" || Object.hasOwn(options.fixed ?? {}, key)) &&
  paths.every(({ steps }) => steps[0]?.axis === "attribute");

/** The object for a value. A shape of a key `value` for its text, and of optional attributes, also takes that text alone. */
export function asData(shape: Shape, value: unknown): unknown {
  if (shape.role !== "object" || (isData(value) && typeOfValue(value) === undefined)) return value;
  // An object with a key such as `date` may look like a simple value.
  if (isData(value) && Object.keys(value).every((key) => Object.hasOwn(shape.template.model, key))) return value;
  const others = shape.fields.filter((field) => !isOptionalAttribute(field, shape));
  return others.length === 1 && others[0].key === "value" && others[0].paths.every(isSelf) ? { value } : value;
}

export function entriesOf(draft: Draft, table: unknown): Data[] {
  const pairs =
    isList(table) && !Array.isArray(table)
      ? Array.from(table as Map<unknown, unknown>)
      : Object.entries(objectIn(draft, table));
  return pairs.flatMap(([key, value]) => (value === undefined ? [] : { key, value }));
}

export function checkKeys(draft: Draft, data: Data, known: Pick<ShapeRoutes, "keys" | "keySet">): void {
  const key = unknownKeyIn(data, known);
  if (key !== null) throw unknownKey(draft, key, known.keys);
}

/** The first tree of an `otherElements` that, if it were written now, would be read back by a field such as `a[1]`. */
export function findUsurper(draft: Draft, { firsts }: Route, items: readonly unknown[]): XmlTree | undefined {
  const unwritten = firsts.filter(({ key }) => draft.childrenByStep?.has(key) !== true);
  return items
    .filter(isTree)
    .find(({ name, namespaceURI }) =>
      unwritten.some(({ test }) => test!.matches({ name: nameOf(name), namespaceURI })),
    );
}

export const adviceOnKey = (key: string, keys: readonly string[]): string =>
  didYouMean(key, keys) || (keys.length > 0 ? `Expected ${alternatives(keys.map(quote))}.` : "");

function unknownKey(draft: Draft, key: string, keys: readonly string[]): XmlError {
  const advice = adviceOnKey(key, keys);
  return draft.refuse("UNKNOWN_CONTENT", `has the key ${quote(key)}, which its shape lacks`, advice);
}

/** Turns the error of a conversion into one that names the key whose value does not fit. */
export function misfit(draft: Draft, error: unknown): unknown {
  if (error instanceof XmlFormatError && error.path === undefined)
    return draft.refuse(error.code, `does not fit: ${error.reason}`, error.advice, XmlFormatError);
  if (!(error instanceof WrongValue)) return error;
  return draft.refuse("INVALID_VALUE", `does not fit. ${error.message.replace(/\.$/, "")}`, "", XmlFormatError);
}
