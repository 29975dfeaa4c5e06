import { collapseSpace, isQName } from "../core/chars.js";
import { XmlFormatError } from "../core/errors.js";
import { checkOptions, FLAG, isTable, NAMESPACES, type Requirement, STRING } from "../core/settings.js";
import { describe, quote, wordsOf } from "../core/strings.js";
import { checkKind } from "./compile/compile.js";
import { NAME_OPTIONS } from "./compile/namespaces.js";
import type { InputOf } from "./input.js";
import { isFields, KindSpec } from "./specs.js";
import type { ObjectOf, ShapeOptions, StandardSchemaLike, XmlFields, XmlKind, XmlShape } from "./types.js";

const areStrings = (value: unknown): boolean => [value].flat(2).every(STRING[1]);
const PATTERNS: Requirement = ["a string or an array of strings", areStrings];

const REQUIREMENTS: Record<keyof ShapeOptions, Requirement> = {
  ...NAME_OPTIONS,
  targetNamespace: STRING,
  element: ["an element's name", (value) => typeof value === "string" && isQName(value.replace(/^\*:/, ""))],
  writable: FLAG,
  pattern: PATTERNS,
  itemPattern: PATTERNS,
  plain: FLAG,
  cdata: FLAG,
  requires: STRING,
  order: ["an array of keys", (value) => Array.isArray(value) && areStrings(value)],
  fixed: ["an object", (value) => isTable(value, () => true)],
  nillable: FLAG,
  declares: NAMESPACES,
  types: ["an object of names", (value) => isTable(value, (_, name) => typeof name === "string" && isQName(name))],
};

/**
 * Checks the fields, or any other kind, and gives them options. Throws `TypeError`, naming the field, for a wrong path or
 * kind. A getter among them is called before the first read, so that a shape can contain itself.
 */
export function shape<const Fields extends XmlKind>(
  fields: Fields,
  options: ShapeOptions = {},
): XmlShape<ObjectOf<Fields>, { kind: Fields }> {
  const checked = checkOptions<ShapeOptions>("shape option", options, REQUIREMENTS, {});
  checkKind(fields);
  // The fields are copied, so that they cannot change after the check.
  const inner: unknown = isFields(fields)
    ? Object.defineProperties({}, Object.getOwnPropertyDescriptors(fields))
    : fields;
  return new KindSpec({ is: "shape", inner, options: checked }) as never;
}

/**
 * Reads a match by the case that fits it, as `{ kind, value }`. The keys are element names, with `"#text"` for text. With
 * `by`, an attribute such as `"@type"` or `"@xsi:type"`, they are its values, with `""` for its absence. `"*"` takes any
 * other; without it that is an `XmlError`.
 */
export function choice<const Cases extends XmlFields>(
  cases: Cases,
  by?: string,
): XmlShape<
  { [Key in keyof Cases]: { kind: `${Key & (string | number)}`; value: ObjectOf<Cases[Key]> } }[keyof Cases],
  { choice: Cases }
> {
  return new KindSpec({ is: "choice", cases, by }) as never;
}

/** One of these words. White space is collapsed, as in a token. Any other text is an `XmlFormatError`. */
export function oneOf<const Words extends readonly string[]>(...words: Words): XmlShape<Words[number]> {
  if (words.length === 0 || !words.every((word) => typeof word === "string")) {
    throw new TypeError(`oneOf takes one or more strings, not ${describe(words)}.`);
  }
  let known: ReadonlyMap<string, string> | undefined;
  const parse = (text: string): string => {
    known ??= new Map([
      ...words.map((word) => [collapseSpace(word), word] as const),
      ...words.map((word) => [word, word] as const),
    ]);
    const word = known.get(text) ?? known.get(collapseSpace(text));
    if (word !== undefined) return word;
    throw new XmlFormatError("INVALID_VALUE", `${quote(text)} is not ${wordsOf(words)}`);
  };
  return new KindSpec({ is: "conversion", conversion: { parse, isNullable: false, type: "oneOf" } }) as never;
}

/** The kind that `make` gives when it is first needed. So kinds can refer to each other, in any order. */
export function lazy<Value, Recipe = unknown>(make: () => XmlShape<Value, Recipe>): XmlShape<Value, Recipe> {
  if (typeof make !== "function") throw new TypeError(`lazy takes a function, not ${describe(make)}.`);
  let made: XmlShape<Value> | undefined;
  return new KindSpec({
    is: "lazy",
    get inner() {
      return (made ??= make());
    },
  }) as never;
}

/** Null for an element with `xsi:nil`, and otherwise the kind's value. */
export function nullable<const Kind extends XmlKind>(kind: Kind): XmlShape<ObjectOf<Kind> | null, { optional: Kind }> {
  return new KindSpec({ is: "nullable", inner: kind }) as never;
}

/** The kind's value. An element to which an `xsi:type` adds attributes is an `XmlError`, so that they are not lost unseen. */
export function unextended<const Kind extends XmlKind>(kind: Kind): XmlShape<ObjectOf<Kind>, { kind: Kind }> {
  return new KindSpec({ is: "unextended", inner: kind }) as never;
}

/** The kind's value, passed through a Standard Schema. Its issues are an `XmlFormatError`. `write` is the way back. */
export function transform<const Kind extends XmlKind, Output>(
  kind: Kind,
  read: StandardSchemaLike<Output>,
  write?: (value: Output) => ObjectOf<Kind> | InputOf<Kind>,
): XmlShape<Output, "own">;
/** The kind's value, passed through a function. What that throws is the cause of an `XmlFormatError`. `write` is the way back. */
export function transform<const Kind extends XmlKind, Output>(
  kind: Kind,
  read: (value: ObjectOf<Kind>) => Output,
  write?: (value: Output) => ObjectOf<Kind> | InputOf<Kind>,
): XmlShape<Output, "own">;
export function transform(kind: XmlKind, next: unknown, back?: unknown): XmlShape {
  return new KindSpec({ is: "transform", inner: kind, next, back }) as never;
}
