import { isNCName } from "./chars.js";
import type { XmlValidationError } from "./errors.js";
import { type ExternalSourceResolver, inTurn } from "./external.js";
import { bindingFault } from "./names.js";
import { XmlSchemaSet } from "./schema.js";
import { describe, didYouMean, quote } from "./strings.js";

/** The part of `AbortSignal` that a reader uses. */
export interface AbortSignalLike {
  readonly aborted: boolean;
  readonly reason?: unknown;
  addEventListener(type: "abort", listener: () => void): void;
  removeEventListener(type: "abort", listener: () => void): void;
}

/** A kind of damage that the `tolerate` setting lets through. The last three concern schemas. */
export type XmlTolerance =
  | "leadingWhitespace"
  | "trailingContent"
  | "bareAmpersand"
  | "invalidBytes"
  | "ambiguousContent"
  | "loosePatterns"
  | "unknownNamespaces";

export const PARSING_TOLERANCES: readonly XmlTolerance[] = [
  "leadingWhitespace",
  "trailingContent",
  "bareAmpersand",
  "invalidBytes",
];
const TOLERANCES: readonly XmlTolerance[] = [
  ...PARSING_TOLERANCES,
  "ambiguousContent",
  "loosePatterns",
  "unknownNamespaces",
];

/** How to read. Every setting is optional; an unknown one or a wrong value is a `TypeError`. */
export interface XmlReaderSettings {
  /** For `createReader`: load a DOM and replay it (the default), or scan the text. */
  readonly backend?: "dom" | "text" | undefined;
  /** Pass over `Whitespace` nodes. Significant white space stays. */
  readonly ignoreWhitespace?: boolean | undefined;
  /** Pass over comments. */
  readonly ignoreComments?: boolean | undefined;
  /** Pass over processing instructions. */
  readonly ignoreProcessingInstructions?: boolean | undefined;
  /** Read `<a/>` as a start and an end tag. */
  readonly expandEmptyElements?: boolean | undefined;
  /**
   * A fragment may have text and any number of elements at the top, and no DOCTYPE. A sequence is whole documents, one
   * after another. Default `"document"`.
   */
  readonly conformanceLevel?: "document" | "fragment" | "auto" | "sequence" | undefined;
  /** The kinds of damage to read past. Default none. */
  readonly tolerate?: readonly XmlTolerance[] | undefined;
  /** False lets control characters through, raw or as references, and references to surrogates. Default true. */
  readonly checkCharacters?: boolean | undefined;
  /** Apply the DOCTYPE's declarations (the default), pass over them, or refuse a DOCTYPE. */
  readonly dtdProcessing?: "parse" | "ignore" | "prohibit" | undefined;
  /** Extra entities, name to plain text. The document's own declarations come first. */
  readonly entities?: Readonly<Record<string, string>> | undefined;
  /** Supplies external subsets and entities. Several are tried in order. Without it nothing outside the input is read. */
  readonly resolveExternal?: ExternalSourceResolver | readonly ExternalSourceResolver[] | undefined;
  /** What an entity gives whose declaration or text was not read: an error (the default) or a node. */
  readonly unresolvedEntities?: "error" | "report" | undefined;
  /** Let `valueType` and the `…AsObject` reads follow `xsi:type`. */
  readonly useXsiType?: boolean | undefined;
  /**
   * Validate the nodes as they pass, supply defaults, and let `valueType` and the `…AsObject` reads follow the types.
   */
  readonly schema?: XmlSchemaSet | undefined;
  /** Hears of each validation error, and reading goes on. Without it the first one is thrown, and ends the reader. */
  readonly onValidationError?: ((error: XmlValidationError) => void) | undefined;
  /** The encoding of a byte source, whatever its mark and declaration say. */
  readonly encoding?: string | undefined;
  /** Prefixes that are bound before the first node. `""` is the default namespace. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /**
   * Reads the document as if it had each value's namespace in place of the key's. The key `""` stands for elements in no
   * namespace, and `"*"` for elements in any namespace that has no key.
   */
  readonly renameNamespaces?: Readonly<Record<string, string>> | undefined;
  /** Lets a tree remember where each node is spelt, for `rangeOf`. The text backend always knows. */
  readonly keepSource?: boolean | undefined;
  /** The document's own URI. */
  readonly baseURI?: string | undefined;
  /** Added to every line number. */
  readonly lineNumberOffset?: number | undefined;
  /** Added to the positions in the first line. */
  readonly linePositionOffset?: number | undefined;
  /** Aborting it releases the source, and reads fail with its reason. */
  readonly signal?: AbortSignalLike | undefined;
  /** How deep elements may nest. Default 10,000. */
  readonly maxDepth?: number | undefined;
  /** Attributes on one element. Default 10,000. */
  readonly maxAttributes?: number | undefined;
  /** Characters from declared entities and default attributes. Default 10 million, or 10 times the input so far. */
  readonly maxCharactersFromEntities?: number | undefined;
  /** Characters in one value that is held whole. Default 256 million. */
  readonly maxValueLength?: number | undefined;
  /** Characters in one record that an async loop over a stream holds whole. Default 64 million. */
  readonly maxRecordLength?: number | undefined;
  /** Nodes, attributes included, in a tree that the library builds. Default 5 million. */
  readonly maxNodes?: number | undefined;
  /** Declarations and attribute definitions in a DTD. Ten names in a model or an enumeration count as one. Default 500,000. */
  readonly maxDeclarations?: number | undefined;
  /** Characters in the document and from its entities. The default, 0, sets no limit. */
  readonly maxCharactersInDocument?: number | undefined;
}

/** The settings that have no default value. */
type Unset =
  | "schema"
  | "onValidationError"
  | "entities"
  | "resolveExternal"
  | "encoding"
  | "namespaces"
  | "renameNamespaces"
  | "signal"
  | "maxCharactersFromEntities";

/** Settings with the defaults filled in. */
export type ResolvedSettings = Pick<XmlReaderSettings, Exclude<Unset, "resolveExternal">> & {
  readonly [Key in Exclude<keyof XmlReaderSettings, Unset>]-?: NonNullable<XmlReaderSettings[Key]>;
} & { readonly resolveExternal?: ExternalSourceResolver | undefined };

const DEFAULTS: ResolvedSettings = {
  backend: "dom",
  ignoreWhitespace: false,
  ignoreComments: false,
  ignoreProcessingInstructions: false,
  expandEmptyElements: false,
  conformanceLevel: "document",
  tolerate: Object.freeze([]),
  checkCharacters: true,
  dtdProcessing: "parse",
  entities: undefined,
  resolveExternal: undefined,
  unresolvedEntities: "error",
  useXsiType: false,
  schema: undefined,
  onValidationError: undefined,
  encoding: undefined,
  namespaces: undefined,
  renameNamespaces: undefined,
  keepSource: false,
  baseURI: "",
  lineNumberOffset: 0,
  linePositionOffset: 0,
  signal: undefined,
  maxDepth: 10_000,
  maxAttributes: 10_000,
  maxCharactersFromEntities: undefined,
  maxValueLength: 256_000_000,
  maxRecordLength: 64_000_000,
  maxNodes: 5_000_000,
  maxDeclarations: 500_000,
  maxCharactersInDocument: 0,
};

/** What an option must be, in words and as a test. */
export type Requirement = readonly [description: string, accepts: (value: unknown) => boolean];

/** Whether `value` is an object literal whose entries all pass `accepts`. A `Map` would look empty, so it is not. */
export function isTable(value: unknown, accepts: (key: string, entry: unknown) => boolean): boolean {
  if (Object.prototype.toString.call(value) !== "[object Object]") return false;
  return Object.entries(value as object).every(([key, entry]) => accepts(key, entry));
}

function isBinding(prefix: string, uri: unknown): boolean {
  return typeof uri === "string" && (prefix === "" || isNCName(prefix)) && bindingFault(prefix, uri) === null;
}

function isRenaming(from: string, to: unknown): boolean {
  return to !== "*" && isBinding("", from) && isBinding("", to);
}

/** Frozen tables that have passed, so that one as long as `htmlEntities` is not checked again for each reader. */
const goodTables = new WeakSet<object>();

function isEntityTable(value: unknown): boolean {
  if (goodTables.has(value as object)) return true;
  const isGood = isTable(value, (name, text) => isNCName(name) && typeof text === "string");
  if (isGood && Object.isFrozen(value)) goodTables.add(value as object);
  return isGood;
}

export function oneOf(...choices: string[]): Requirement {
  return [`"${choices.join('" or "')}"`, (value) => choices.includes(value as string)];
}

const isCount = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
export const FLAG: Requirement = ["true or false", (value: unknown): boolean => typeof value === "boolean"];
const OFFSET: Requirement = ["a whole number from 0 up", isCount];
export const FUNCTION: Requirement = ["a function", (value: unknown): boolean => typeof value === "function"];
export const LIMIT: Requirement = [
  "a whole number from 0 up, or Infinity",
  (value: unknown): boolean => isCount(value) || value === Infinity,
];
export const STRING: Requirement = ["a string", (value: unknown): boolean => typeof value === "string"];
export const NAMESPACES: Requirement = [
  "an object of prefixes and their URIs",
  (value: unknown): boolean => isTable(value, isBinding),
];

const REQUIREMENTS: Record<keyof XmlReaderSettings, Requirement> = {
  backend: oneOf("dom", "text"),
  ignoreWhitespace: FLAG,
  ignoreComments: FLAG,
  ignoreProcessingInstructions: FLAG,
  expandEmptyElements: FLAG,
  conformanceLevel: oneOf("document", "fragment", "auto", "sequence"),
  tolerate: [
    `an array of ${oneOf(...TOLERANCES)[0]}`,
    (value) => Array.isArray(value) && value.every((each) => TOLERANCES.includes(each as XmlTolerance)),
  ],
  checkCharacters: FLAG,
  dtdProcessing: oneOf("parse", "ignore", "prohibit"),
  entities: ["an object of entity names and their text", isEntityTable],
  resolveExternal: ["a function or an array of functions", (value) => [value].flat().every(FUNCTION[1])],
  unresolvedEntities: oneOf("error", "report"),
  useXsiType: FLAG,
  schema: ["what compileSchema gives", (value) => value instanceof XmlSchemaSet],
  onValidationError: FUNCTION,
  encoding: STRING,
  namespaces: NAMESPACES,
  renameNamespaces: [
    'an object of namespaces and those to read them as, such as { "urn:v1": "urn:v2" }, but none of XML\'s own',
    (value) => isTable(value, isRenaming),
  ],
  keepSource: FLAG,
  baseURI: STRING,
  lineNumberOffset: OFFSET,
  linePositionOffset: OFFSET,
  signal: ["an AbortSignal", (value) => typeof (value as AbortSignalLike | null)?.addEventListener === "function"],
  maxDepth: LIMIT,
  maxAttributes: LIMIT,
  maxCharactersFromEntities: LIMIT,
  maxValueLength: LIMIT,
  maxRecordLength: LIMIT,
  maxNodes: LIMIT,
  maxDeclarations: LIMIT,
  maxCharactersInDocument: LIMIT,
};

/** Checks each of the `given` options, which messages call `noun`, and lays them over the defaults. */
export function checkOptions<Options extends object>(
  noun: string,
  given: unknown,
  requirements: Record<string, Requirement>,
  defaults: Options,
): Options {
  if (typeof given !== "object" || given === null || Symbol.iterator in given) {
    throw new TypeError(`The ${noun}s must be an object, not ${describe(given)}.`);
  }
  const options = { ...defaults } as Record<string, unknown>;
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(requirements, key)) {
      throw new TypeError(`Unknown ${noun} ${quote(key)}. ${didYouMean(key, Object.keys(requirements))}`.trimEnd());
    }
    if (value === undefined) continue;
    const [description, accepts] = requirements[key];
    if (!accepts(value)) throw new TypeError(`The \`${key}\` ${noun} must be ${description}, not ${describe(value)}.`);
    options[key] = value;
  }
  return options as Options;
}

export function resolveSettings(given: XmlReaderSettings | undefined): ResolvedSettings {
  if (given === undefined) return DEFAULTS;
  const settings = checkOptions("setting", given, REQUIREMENTS, DEFAULTS);
  const { resolveExternal } = given;
  return typeof resolveExternal === "object"
    ? { ...settings, resolveExternal: inTurn([...resolveExternal]) }
    : settings;
}

/** Somewhat less than the longest string that V8 can make. */
const LONGEST_STRING = 530_000_000;

/** The length of the longest value that may be held whole. */
export function valueLimit(settings: { readonly maxValueLength: number }): number {
  return Math.min(settings.maxValueLength, LONGEST_STRING);
}

/** Throws the signal's reason once it is aborted. */
export function checkSignal(signal: AbortSignalLike | undefined): void {
  if (signal?.aborted) throw signal.reason;
}

/** The check of a reader's setting, for the settings that a writer has too. */
export function requirementOf(setting: keyof XmlReaderSettings): Requirement {
  return REQUIREMENTS[setting];
}
