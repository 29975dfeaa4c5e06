import type { XmlTree } from "../core/tree.js";
import { FieldSpec } from "./specs.js";
import type { ObjectOf, XmlField, XmlKind } from "./types.js";

/** A field for context, which must match exactly once. It is not written. */
export function one<const Kind extends XmlKind>(
  path: `..${string}` | `/${string}`,
  kind: Kind,
): XmlField<ObjectOf<Kind>, "looks">;
/** A field that must match exactly once. */
export function one<const Kind extends XmlKind>(path: string, kind: Kind): XmlField<ObjectOf<Kind>, { kind: Kind }>;
export function one(path: string, kind: XmlKind): XmlField {
  return new FieldSpec("one", path, kind) as never;
}

/** A field that may match once. It is null when it does not, and for an element with `xsi:nil`. */
export function optional<const Kind extends XmlKind>(
  path: string,
  kind: Kind,
): XmlField<ObjectOf<Kind> | null, { optional: Kind }>;
/** A field that may match once, and gives `fallback` in place of null. */
export function optional<const Kind extends XmlKind>(
  path: string,
  kind: Kind,
  fallback: Exclude<ObjectOf<Kind>, null>,
): XmlField<Exclude<ObjectOf<Kind>, null>, { optional: Kind }>;
/** A field that may match once, and gives `fallback` in place of null. */
export function optional<const Kind extends XmlKind, const Fallback>(
  path: string,
  kind: Kind,
  fallback: Fallback,
): XmlField<Exclude<ObjectOf<Kind>, null> | Fallback, { optional: Kind }>;
export function optional(path: string, kind: XmlKind, ...fallback: unknown[]): XmlField {
  return withFallback(new FieldSpec("optional", path, kind), fallback);
}

/** As {@link optional}, but of several matches it takes the first. */
export function first<const Kind extends XmlKind>(
  path: string,
  kind: Kind,
): XmlField<ObjectOf<Kind> | null, { optional: Kind }>;
/** A field that takes the first of any number of matches, and gives `fallback` in place of null. */
export function first<const Kind extends XmlKind>(
  path: string,
  kind: Kind,
  fallback: Exclude<ObjectOf<Kind>, null>,
): XmlField<Exclude<ObjectOf<Kind>, null>, { optional: Kind }>;
/** A field that takes the first of any number of matches, and gives `fallback` in place of null. */
export function first<const Kind extends XmlKind, const Fallback>(
  path: string,
  kind: Kind,
  fallback: Fallback,
): XmlField<Exclude<ObjectOf<Kind>, null> | Fallback, { optional: Kind }>;
export function first(path: string, kind: XmlKind, ...fallback: unknown[]): XmlField {
  return withFallback(new FieldSpec("first", path, kind), fallback);
}

/** The fallback may be `undefined`, so it comes in a list that is empty when there is none. */
function withFallback(spec: FieldSpec, fallback: readonly unknown[]): XmlField {
  return Object.assign(spec, fallback.length > 0 && { extra: fallback[0] }) as never;
}

/** A field that gives all of its matches, in document order. */
export function many<const Kind extends XmlKind>(path: string, kind: Kind): XmlField<ObjectOf<Kind>[], { many: Kind }> {
  return new FieldSpec("many", path, kind) as never;
}

/** A field that tells whether anything matches. */
export function exists(path: string): XmlField<boolean, "looks"> {
  return new FieldSpec("exists", path, "text") as never;
}

/**
 * A field that gives an object with an entry for each match. `key` is a path from the match, such as `@name`, `key` or
 * `name()`. A missing or repeated key is an `XmlError`.
 */
export function keyed<const Kind extends XmlKind>(
  path: string,
  key: string,
  kind: Kind,
): XmlField<Record<string, ObjectOf<Kind>>, { keyed: Kind }> {
  return new FieldSpec("keyed", path, kind, key) as never;
}

/** A field that gives the child elements which no other field of its shape enters. */
export function otherElements(): XmlField<XmlTree[]> {
  return new FieldSpec("otherElements", "*", "tree") as never;
}

/** A field that gives the attributes which no other field of its shape reads, by their names as written. */
export function otherAttributes(): XmlField<Record<string, string>> {
  return new FieldSpec("otherAttributes", "@*", "string") as never;
}
