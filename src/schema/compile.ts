import type { Cursor } from "../core/cursor.js";
import { isStackOverflow, type XmlLimit } from "../core/errors.js";
import { type ValidationSettings, XmlSchemaSet } from "../core/schema.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { describe } from "../core/strings.js";
import { type DomNode, isNode } from "../dom/nodes.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { requireSync } from "../reader/walk/steps.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, XmlReader } from "../reader/xml-reader.js";
import { asChunk } from "../text/source/source.js";
import { scan } from "../text/xml-text-reader.js";
import { buildGlobals } from "./assemble/globals.js";
import { Budget } from "./budget.js";
import type { Globals } from "./components.js";
import { Library } from "./documents/library.js";
import { XmlSchemaError } from "./errors.js";
import { ValidatingCursor } from "./validate/cursor.js";

/**
 * One schema document. A string is always XML, never a path. A reader or a node may be on a `schema` inside another
 * document.
 */
export type XmlSchemaSource = string | Uint8Array | ArrayBuffer | DomNode | XmlReader;

/**
 * How to compile: the settings that bear on parsing, for every document that is read as text. `resolveExternal` also
 * reads what is imported, included or redefined, and `baseURI` is that of the sources which bring none. `maxNodes` also
 * bounds what the schema expands to, and `maxDepth`, which here is 400 by default, how deep its definitions depend on
 * each other.
 */
export type XmlSchemaOptions = Pick<
  XmlReaderSettings,
  | "resolveExternal"
  | "baseURI"
  | "encoding"
  | "tolerate"
  | "checkCharacters"
  | "conformanceLevel"
  | "dtdProcessing"
  | "entities"
  | "unresolvedEntities"
  | "namespaces"
  | Exclude<XmlLimit, "maxRecordLength">
>;

const OPTIONS: readonly string[] = [
  ...["resolveExternal", "baseURI", "encoding", "tolerate", "checkCharacters", "conformanceLevel", "dtdProcessing"],
  ...["entities", "unresolvedEntities", "namespaces"],
];
/** Building follows definitions by recursion, and this many fit the stack with room to spare. */
const MAX_DEPTH = 400;

class CompiledSchema extends XmlSchemaSet {
  readonly #globals: Globals;

  constructor(
    globals: Globals,
    readonly namespaces: readonly string[],
  ) {
    super();
    this.#globals = globals;
    Object.freeze(this);
  }

  validating(cursor: Cursor, settings: ValidationSettings): Cursor {
    return new ValidatingCursor(cursor, this.#globals, settings);
  }
}

function walkFor(source: unknown, settings: XmlReaderSettings): Walk {
  if (source instanceof XmlReader) return requireSync(walkOf(source));
  if (isNode(source)) return walkOf(new XmlNodeReader(source, settings));
  if (asChunk(source) !== undefined) return scan(source, settings);
  throw new TypeError(`A schema must be a string, bytes, a DOM node or a reader, not ${describe(source)}.`);
}

/**
 * Compiles schema documents, and all that they refer to, into one set. Throws `XmlSchemaError` for a schema that is not
 * correct or not complete, `XmlError` for a malformed one, and `XmlLimitError` for one that explodes.
 */
export function compileSchema(
  source: XmlSchemaSource | readonly XmlSchemaSource[],
  options?: XmlSchemaOptions,
): XmlSchemaSet {
  const { maxNodes, baseURI } = resolveSettings(options);
  const stray = Object.keys(options ?? {}).find((name) => !OPTIONS.includes(name) && !name.startsWith("max"));
  if (stray !== undefined) throw new TypeError(`\`${stray}\` is not an option of compileSchema.`);
  const sources: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (sources.length === 0) throw new TypeError("There must be at least one schema.");

  const budget = new Budget(maxNodes, options?.maxDepth ?? MAX_DEPTH);
  const library = new Library({ ...options }, budget);
  try {
    for (const each of sources) library.addSource(walkFor(each, library.settings), baseURI);
    library.complete();
    const namespaces = new Set(library.documents.map(({ targetNamespace }) => targetNamespace));
    return new CompiledSchema(buildGlobals(library, budget), Object.freeze([...namespaces]));
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new XmlSchemaError("The schema is nested too deeply to be compiled", baseURI);
  }
}
