import { isAllSpace } from "../core/chars.js";
import type { XmlValidationError } from "../core/errors.js";
import type { XmlSchemaSet } from "../core/schema.js";
import { type AbortSignalLike, checkOptions, FLAG, oneOf, type Requirement, requirementOf } from "../core/settings.js";
import { isWritable } from "./encodings.js";

/** How a writer writes. Every setting is optional. */
export interface XmlWriterSettings {
  /** Puts each element on a line of its own, except among text. */
  readonly indent?: boolean | undefined;
  /** One level of indentation. Two spaces by default. */
  readonly indentChars?: string | undefined;
  /** What ends an indented line. `"\n"` by default. The line ends in values are left as they are. */
  readonly newLineChars?: string | undefined;
  /** With `indent`, puts each attribute on a line of its own. */
  readonly newLineOnAttributes?: boolean | undefined;
  readonly omitXmlDeclaration?: boolean | undefined;
  /** A `"document"`, the default, has a declaration and one root. Under `"auto"` the calls decide. */
  readonly conformanceLevel?: "document" | "fragment" | "auto" | undefined;
  /** Whether closing ends the stream, and a failure destroys it. */
  readonly closeOutput?: boolean | undefined;
  /** UTF-8 by default; UTF-16; or a single-byte encoding, such as `"iso-8859-1"`. */
  readonly encoding?: string | undefined;
  /** What becomes of a character that XML forbids: an `"error"` by default, nothing, or U+FFFD. */
  readonly invalidCharacters?: "error" | "drop" | "replace" | undefined;
  /** Validates what is written. */
  readonly schema?: XmlSchemaSet | undefined;
  /** Hears of each validation error, and writing goes on. Without it the first one is thrown, and ends the writer. */
  readonly onValidationError?: ((error: XmlValidationError) => void) | undefined;
  /** Ends the writer with the signal's reason. */
  readonly signal?: AbortSignalLike | undefined;
}

type Unset = "schema" | "onValidationError" | "signal";

/** @internal */
export type WriterSettings = Pick<XmlWriterSettings, Unset> & {
  readonly [Key in Exclude<keyof XmlWriterSettings, Unset>]-?: NonNullable<XmlWriterSettings[Key]>;
};

const DEFAULTS: WriterSettings = {
  indent: false,
  indentChars: "  ",
  newLineChars: "\n",
  newLineOnAttributes: false,
  omitXmlDeclaration: false,
  conformanceLevel: "document",
  closeOutput: false,
  encoding: "utf-8",
  invalidCharacters: "error",
};

const SPACE: Requirement = [
  "a string of white space",
  (value: unknown): boolean => typeof value === "string" && isAllSpace(value),
];

const ENCODING: Requirement = [
  "UTF-8, UTF-16 or a single-byte encoding",
  (value: unknown): boolean => typeof value === "string" && isWritable(value),
];

/** @internal */
export const REQUIREMENTS: Record<keyof XmlWriterSettings, Requirement> = {
  indent: FLAG,
  indentChars: SPACE,
  newLineChars: SPACE,
  newLineOnAttributes: FLAG,
  omitXmlDeclaration: FLAG,
  conformanceLevel: requirementOf("conformanceLevel"),
  closeOutput: FLAG,
  encoding: ENCODING,
  invalidCharacters: oneOf("error", "drop", "replace"),
  schema: requirementOf("schema"),
  onValidationError: requirementOf("onValidationError"),
  signal: requirementOf("signal"),
};

/** @internal */
export function writerSettings(given: XmlWriterSettings | undefined): WriterSettings {
  return Object.freeze(checkOptions("setting", given ?? {}, REQUIREMENTS, DEFAULTS));
}
