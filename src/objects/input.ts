import type { Decimal } from "decimal.js";
import type { XmlCalendarDate, XmlDateTimeOffset, XmlDuration, XmlTime } from "../convert/dates.js";
import type { XmlQualifiedName, XmlType } from "../convert/types.js";
import type { XmlWritable } from "../convert/values.js";
import type { XmlTree } from "../core/tree.js";
import type { nil } from "./nil.js";
import type { ObjectOf, StandardSchemaLike, XmlField, XmlShape } from "./types.js";

// The types of what may be written.

type Nothing = null | typeof nil;

/**
 * Only arrays have `Symbol.unscopables`, which keeps them out of the second case. The compiler would compare an array with it through its iterator, and
 * stop checking three such levels down.
 */
type List<Item> =
  readonly Item[] | (object & { readonly [Symbol.unscopables]?: never } & (Iterable<Item> | AsyncIterable<Item>));

/** What may be written without a shape: data as `readObject` gives it, with values of any type. */
export type XmlDataInput =
  XmlWritable | typeof nil | { readonly [key: string]: XmlDataInput | List<XmlDataInput> | undefined };

/** An object with these values, in which the keys `Optional` may be left out. It is one flat type, for the sake of messages. */
type Keys<Values, Optional> = {
  readonly [Key in keyof Values as Key extends Optional ? never : Key]: Values[Key];
} & {
  readonly [Key in keyof Values as Key extends Optional ? Key : never]?: Values[Key] | undefined;
} extends infer Both
  ? { [Key in keyof Both]: Both[Key] } & object
  : never;

/** An element of text and optional attributes may also be given as its text alone. */
type OrBare<Values, Optional> =
  | Keys<Values, Optional>
  | ("value" extends keyof Values
      ? Exclude<keyof Values, Optional | "value"> extends never
        ? Values["value"]
        : never
      : never);

/** Whether a key whose value is of this type may be null or empty. */
type MayLack<Value> = null extends Value
  ? true
  : [Value] extends [readonly unknown[]]
    ? true
    : string extends keyof Value
      ? [Value] extends [object]
        ? true
        : false
      : false;

/** In `Defaults` a generated module lists, under each key, the types in which the schema supplies that key's value. */
type OptionalKeys<Value, Defaults> = {
  [Key in keyof Value]-?: MayLack<Value[Key]> extends true
    ? Key
    : Key extends keyof Defaults
      ? Value extends Defaults[Key]
        ? Key
        : never
      : never;
}[keyof Value];

/**
 * The input for a value of which only the type is known, as in a generated module. `Value` itself is among the cases, so
 * that the compiler accepts what was read without comparing it level by level.
 */
type Loose<Value, Defaults = unknown> = unknown extends Value
  ? unknown
  : Value extends string | undefined | symbol | XmlTree | ((...values: never[]) => unknown)
    ? Value
    : Value extends null
      ? Nothing
      : Value extends number | boolean | Date | XmlCalendarDate | XmlTime | XmlDuration | XmlQualifiedName
        ? Value | string | (Value extends XmlCalendarDate ? Pick<Value, "year" | "month" | "day"> : never)
        : Value extends bigint
          ? Value | number | string
          : Value extends readonly (infer Item)[]
            ? List<Loose<Item, Defaults>>
            : Value extends Uint8Array
              ? Uint8Array | string
              : Value extends XmlDateTimeOffset
                ? Value | Date | string
                : Value extends Decimal
                  ? Value | number | bigint | string
                  : | Value
                    | OrBare<{ [Key in keyof Value]: Loose<Value[Key], Defaults> }, OptionalKeys<Value, Defaults>>;

type ByRecipe<Value, Recipe> = Recipe extends { kind: infer Kind }
  ? InputOf<Kind>
  : Recipe extends { optional: infer Kind }
    ? InputOf<Kind> | Nothing | Exclude<Value, ObjectOf<Kind>>
    : Recipe extends { many: infer Kind }
      ? List<InputOf<Kind>>
      : Recipe extends { keyed: infer Kind }
        ? Readonly<Record<string, InputOf<Kind>>> | ReadonlyMap<string, InputOf<Kind>>
        : Recipe extends { choice: infer Cases }
          ? {
              [Key in keyof Cases]: Keys<
                { kind: `${Key & (string | number)}`; value: InputOf<Cases[Key]> },
                IsOptional<Cases[Key]> extends true ? "value" : never
              >;
            }[keyof Cases]
          : Recipe extends "own" | "looks"
            ? Value
            : Loose<Value, Recipe extends { defaults: infer Defaults } ? Defaults : unknown>;

type IsOptional<Kind> =
  Kind extends XmlField<unknown, infer Recipe>
    ? Recipe extends "looks" | { optional: unknown }
      ? true
      : MayLack<ObjectOf<Kind>>
    : Kind extends "object"
      ? false
      : MayLack<ObjectOf<Kind>>;

/**
 * What a shape can write. It is as {@link ObjectOf}, but a key that may be null or empty, or that has a default, may be left
 * out, a list may be any iterable, and a simple value may be given as its XML text.
 */
export type InputOf<Kind> = Kind extends "text" | "innerXml" | "outerXml"
  ? string
  : Kind extends "object"
    ? XmlDataInput
    : Kind extends "tree"
      ? XmlTree
      : Kind extends StandardSchemaLike
        ? ObjectOf<Kind>
        : Kind extends XmlType
          ? Loose<ObjectOf<Kind>> | (Kind extends `${string}[]${"" | "?"}` ? string : never)
          : Kind extends XmlShape<infer Value, infer Recipe>
            ? ByRecipe<Value, Recipe>
            : Kind extends XmlField<infer Value, infer Recipe>
              ? ByRecipe<Value, Recipe>
              : Kind extends (text: string) => infer Result
                ? Result
                : OrBare<
                    { [Key in keyof Kind]: InputOf<Kind[Key]> },
                    { [Key in keyof Kind]: IsOptional<Kind[Key]> extends true ? Key : never }[keyof Kind]
                  >;

/** `InputOf` for a parameter. The index keeps the compiler from inferring the shape from the value. */
export type InputFor<Kind> = [InputOf<Kind>][Kind extends unknown ? 0 : never];
