import { collapseSpace, isQName } from "../core/chars.js";
import { XmlFormatError } from "../core/errors.js";
import { checkOptions, type Requirement, STRING } from "../core/settings.js";
import { describe, quote, wordsOf } from "../core/strings.js";
import { checkKind } from "./compile/compile.js";
import { NAME_OPTIONS } from "./compile/namespaces.js";
import { isFields, KindSpec } from "./specs.js";
import type { ObjectOf, ShapeOptions, StandardSchemaLike, XmlFields, XmlKind, XmlShape } from "./types.js";

const REQUIREMENTS: Record<keyof ShapeOptions, Requirement> = {
  ...NAME_OPTIONS,
  targetNamespace: STRING,
  element: ["an element's name", (value) => typeof value === "string" && isQName(value.replace(/^\*:/, ""))],
};

/**
 * Checks the fields, or any other kind, and gives them options. Throws `TypeError`, naming the field, for a wrong path or
 * kind. A getter among them is called before the first read, so that a shape can contain itself.
 */
export function shape<const Fields extends XmlKind>(
  fields: Fields,
  options: ShapeOptions = {},
): XmlShape<ObjectOf<Fields>> {
  const checked = checkOptions<ShapeOptions>("shape option", options, REQUIREMENTS, {});
  checkKind(fields);
  // A copy, so that what has been checked stays so.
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
  { [Key in keyof Cases]: { kind: `${Key & (string | number)}`; value: ObjectOf<Cases[Key]> } }[keyof Cases]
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
export function lazy<Value>(make: () => XmlShape<Value>): XmlShape<Value> {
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
export function nullable<const Kind extends XmlKind>(kind: Kind): XmlShape<ObjectOf<Kind> | null> {
  return new KindSpec({ is: "nullable", inner: kind }) as never;
}

/** The kind's value. An element to which an `xsi:type` adds attributes is an `XmlError`, so that they are not lost unseen. */
export function unextended<const Kind extends XmlKind>(kind: Kind): XmlShape<ObjectOf<Kind>> {
  return new KindSpec({ is: "unextended", inner: kind }) as never;
}

/** The kind's value, passed through a Standard Schema. Its issues are an `XmlFormatError`. */
export function transform<const Kind extends XmlKind, Output>(
  kind: Kind,
  next: StandardSchemaLike<Output>,
): XmlShape<Output>;
/** The kind's value, passed through a function. What that throws is the cause of an `XmlFormatError`. */
export function transform<const Kind extends XmlKind, Output>(
  kind: Kind,
  next: (value: ObjectOf<Kind>) => Output,
): XmlShape<Output>;
export function transform(kind: XmlKind, next: unknown): XmlShape {
  return new KindSpec({ is: "transform", inner: kind, next }) as never;
}
