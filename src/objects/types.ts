import type { XmlType, XmlValue } from "../convert/types.js";
import type { XmlError, XmlFormatError } from "../core/errors.js";
import type { XmlReaderSettings } from "../core/settings.js";
import type { XmlTree } from "../core/tree.js";

// `_Recipe` tells `InputOf` how the field or shape was made. No member uses it, so it never makes two types incompatible.

/** What {@link one}, {@link optional}, {@link many} and their kin give: where a value is found, and how it is read. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- See above.
export interface XmlField<Value = unknown, _Recipe = unknown> {
  /** Only the compiler sees this. */
  readonly "~field": { readonly value: Value };
}

/** What {@link shape}, {@link choice}, {@link oneOf}, {@link nullable} and {@link transform} give: a way to read a match. */
// eslint-disable-next-line @typescript-eslint/no-unused-vars -- See above.
export interface XmlShape<Value = unknown, _Recipe = unknown> {
  /** Only the compiler sees this. */
  readonly "~shape": { readonly value: Value };
}

/** The keys of an object, and where each is found. A kind alone stands for the child that is named as the key. */
export interface XmlFields {
  readonly [key: string]: XmlKind;
}

/** The part of a Standard Schema that is used. Those of zod, valibot and ArkType have it. */
export interface StandardSchemaLike<Output = unknown> {
  readonly "~standard": {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: Output } | undefined;
  };
}

// The other constructors count as functions here. Listing them would leave the parameter of `(text) => …` without a
// type.
/** How a match is read: as a type, all the text below it, markup, an object, a tree, by a field, or by a function or schema from its text. */
export type XmlKind =
  | Extract<XmlType, string | Uint8ArrayConstructor>
  | "text"
  | "innerXml"
  | "outerXml"
  | "object"
  | "tree"
  | XmlShape
  | XmlField
  | StandardSchemaLike
  | XmlFields
  | ((text: string) => unknown);

/** An element that was read without a shape. Under a `schema`, its values have their types instead. */
export type XmlData = string | { [key: string]: XmlData | XmlData[] | undefined };

// `infer Value` keeps the compiler from inferring through `XmlValue`, which doubles its time for a generated module.
/** The value that a shape, plain fields, a field or a kind gives. */
export type ObjectOf<Kind> = Kind extends "text" | "innerXml" | "outerXml"
  ? string
  : Kind extends "object"
    ? XmlData
    : Kind extends "tree"
      ? XmlTree
      : Kind extends StandardSchemaLike<infer Output>
        ? Output
        : Kind extends XmlType
          ? XmlValue<Kind> extends infer Value
            ? Value
            : never
          : Kind extends XmlShape<infer Value> | XmlField<infer Value>
            ? Value
            : Kind extends (text: string) => infer Result
              ? Result
              : { -readonly [Key in keyof Kind]: ObjectOf<Kind[Key]> } & {};

/** What a shape carries with it. Its namespaces come before those of the call or shape that uses it. */
export interface ShapeOptions extends Pick<ObjectOptions, "namespaces" | "defaultNamespace"> {
  /** The name that the element must have. */
  readonly element?: string | undefined;
  /**
   * Says that the fields name all that a schema allows, and gives that schema's namespace, or `""`. Generated shapes have
   * it. A document of another format or version is then an error, and so is an unknown element in mixed content.
   */
  readonly targetNamespace?: string | undefined;

  /** Says that the options below give all that a schema asks of a writer. Generated shapes have it. */
  readonly writable?: boolean | undefined;
  /**
   * The objects hold in their own keys all that writing needs: `xsi:` attributes under keys such as `"@xsi:type"`, and the
   * declarations that trees and `otherAttributes` use.
   */
  readonly plain?: boolean | undefined;
  /** For writing a type: the XML Schema patterns that its text must match. `100` is then written as `100.00` or `0100`. */
  readonly pattern?: string | readonly string[] | undefined;
  /** The same for each item of a list. */
  readonly itemPattern?: string | readonly string[] | undefined;
  /** For writing a type: an element's text goes into a CDATA section. */
  readonly cdata?: boolean | undefined;
  /** For writing fields: which keys must have a value, in the notation of a DTD, such as `"item, (iban | (bank, account?))"`. */
  readonly requires?: string | undefined;
  /** For writing fields: the order of the children's keys, if not that of the fields. An array holds kinds of `content`. */
  readonly order?: readonly (string | readonly string[])[] | undefined;
  /** For writing fields: the values of required keys that may be left out. */
  readonly fixed?: Readonly<Record<string, unknown>> | undefined;
  /** For writing fields: the element gets `xsi:nil` when it lacks the content that it would otherwise need. */
  readonly nillable?: boolean | undefined;
  /** For writing fields: the prefixes that the element declares, with `""` for the default namespace. */
  readonly declares?: Readonly<Record<string, string>> | undefined;
  /** For writing a choice by `xsi:type`: the name of each case's type, where that is not its key in the `targetNamespace`. */
  readonly types?: Readonly<Record<string, string>> | undefined;
}

/** How to read objects. */
export interface ObjectOptions {
  /** Prefixes and their namespaces. A name in a path that has one of these prefixes is compared by namespace. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The namespace of element names without a prefix, or `"*"` for any or none. */
  readonly defaultNamespace?: string | undefined;
  /** Without a shape: the names of children that make an array even when there is only one. `"*"` stands for all. */
  readonly arrays?: readonly string[] | undefined;
  /** Without a shape: keys have no prefixes. Names that then coincide make an array. */
  readonly localNames?: boolean | undefined;
  /** For `readObjects`: matches inside a record are records too, in the order of their start tags. */
  readonly nested?: boolean | undefined;
  /** Hears of each element, attribute and text that no field takes. With `"throw"`, the first is an error. */
  readonly onUnknown?: "throw" | ((error: XmlError & { readonly path: string }) => void) | undefined;
  /**
   * Hears of each value that does not convert. What it returns stands in for the value. If it returns nothing, the nearest
   * optional field, item of a list or record of the loop is absent. Where there is none, the error is thrown.
   */
  readonly onBadValue?:
    ((error: XmlFormatError & { readonly path: string; readonly text: string }) => unknown) | undefined;
  /** The settings of the reader that the call makes for a source. A reader has its own. */
  readonly settings?: XmlReaderSettings | undefined;
}
