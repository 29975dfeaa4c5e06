import type { Cursor } from "../core/cursor.js";
import { isStackOverflow } from "../core/errors.js";
import type { ExternalSource } from "../core/external.js";
import { type Validating, type ValidationSettings, XmlSchemaSet, type XmlUnreadReference } from "../core/schema.js";
import type { XmlReaderSettings } from "../core/settings.js";
import { describe } from "../core/strings.js";
import { type DomNode, isNode } from "../dom/any-node.js";
import { openWalk } from "../open/open-walk.js";
import { requireSync } from "../reader/walk/steps.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, XmlReader } from "../reader/xml-reader.js";
import { asChunk } from "../text/source/source.js";
import { buildGlobals } from "./assemble/globals.js";
import { Budget, MAX_DEPTH } from "./budget.js";
import type { Globals } from "./components.js";
import { Fetcher } from "./documents/fetch.js";
import { Gatherer } from "./documents/gather.js";
import { Library } from "./documents/library.js";
import { XmlSchemaError } from "./errors.js";
import { checkSchemaOptions, type XmlSchemaOptions } from "./options.js";
import { ValidatingCursor } from "./validate/cursor.js";

/**
 * One schema document, or a WSDL. A string is always XML, never a path. A reader or a node may be on a `schema` inside another
 * document. Text or bytes that have a URI of their own are `{ source, baseURI }`.
 */
export type XmlSchemaSource = string | Uint8Array | ArrayBuffer | DomNode | XmlReader | ExternalSource;

/** @internal */
export class CompiledSchema extends XmlSchemaSet {
  readonly namespaces: readonly string[];
  readonly #globals: Globals;

  constructor(
    globals: Globals,
    readonly unread: readonly XmlUnreadReference[],
  ) {
    super();
    this.#globals = globals;
    this.namespaces = Object.freeze([...globals.namespaces]);
    Object.freeze(this);
  }

  get globals(): Globals {
    return this.#globals;
  }

  validating(cursor: Cursor, settings: ValidationSettings): Validating {
    return new ValidatingCursor(cursor, this.#globals, settings);
  }
}

function walkFor(source: unknown, settings: XmlReaderSettings): Walk {
  if (source instanceof XmlReader) return requireSync(walkOf(source));
  if (isNode(source) || asChunk(source) !== undefined) return openWalk(source, settings);
  const { source: inner, baseURI } = (source ?? {}) as Partial<ExternalSource>;
  if (asChunk(inner) !== undefined) return openWalk(inner, { ...settings, baseURI });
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
  const { maxNodes, baseURI, tolerate } = checkSchemaOptions(options, "compileSchema");
  const sources: readonly unknown[] = Array.isArray(source) ? source : [source];
  if (sources.length === 0) throw new TypeError("There must be at least one schema.");

  const budget = new Budget(maxNodes, options?.maxDepth ?? MAX_DEPTH);
  const fetcher = new Fetcher({ ...options }, budget);
  try {
    const files = sources.map((each) => {
      const walk = walkFor(each, fetcher.settings);
      return fetcher.read(walk, walk.cursor.baseURI || baseURI);
    });
    const gathered = new Gatherer(files, fetcher, budget);
    if (gathered.documents.length === 0) {
      const [namespace] = gathered.whyUnread.keys();
      throw new XmlSchemaError("The WSDL has no schema", baseURI, { wayOut: gathered.adviceFor(namespace) });
    }
    return new CompiledSchema(buildGlobals(new Library(gathered), budget, tolerate), Object.freeze(gathered.unread));
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    throw new XmlSchemaError("The schema is nested too deeply to be compiled", baseURI);
  }
}
