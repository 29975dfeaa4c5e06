import { namesSetting, withoutSetting } from "../../core/advice.js";
import type { Cursor } from "../../core/cursor.js";
import { placeIn, wayOutOf, XmlError } from "../../core/errors.js";
import type { ExternalSource, ExternalSourceResolver } from "../../core/external.js";
import { NodeKind } from "../../core/node-type.js";
import { type Validating, type ValidationSettings, XmlSchemaSet, type XmlUnreadReference } from "../../core/schema.js";
import { type ResolvedSettings, resolveSettings, type XmlReaderSettings } from "../../core/settings.js";
import { describe } from "../../core/strings.js";
import { DetectingDecoder } from "../../text/decode/encoding.js";
import type { Declarations } from "../../text/dtd/declarations.js";
import { Scanner } from "../../text/scanner.js";
import { asChunk } from "../../text/source/source.js";
import { Budget, MAX_DEPTH } from "../budget.js";
import type { Globals } from "../components.js";
import { XmlSchemaError } from "../errors.js";
import { checkSchemaOptions, type XmlSchemaOptions } from "../options.js";
import { DtdCursor } from "./cursor.js";
import { globalsOf } from "./globals.js";
import { Grammar } from "./grammar.js";
import { rememberSubsets } from "./subset-cache.js";

/** What the doctype in this text declares. */
function declarationsIn(prolog: string, settings: XmlReaderSettings): Declarations {
  const scanner = new Scanner(
    prolog,
    resolveSettings({ ...settings, conformanceLevel: "document", encoding: undefined }),
  );
  while (scanner.node.kind !== NodeKind.DocumentType) scanner.advance();
  void scanner.close();
  return scanner.node.declarations as Declarations;
}

const quoted = (text: string): string => (text.includes('"') ? `'${text}'` : `"${text}"`);

/** A tree keeps only the text of its doctype, so that is read once more. */
function declarationsOfTree(
  { node, attributes, baseURI = "" }: Cursor,
  isStandalone: boolean,
  settings: ResolvedSettings,
): Declarations {
  const identifiers = attributes.slice(0, node.attributeCount);
  const external = [identifiers.at(0)?.name.qualified ?? "", ...identifiers.map(({ value }) => quoted(value))].join(
    " ",
  );
  const declaration = isStandalone ? '<?xml version="1.0" standalone="yes"?>' : "";
  return declarationsIn(`${declaration}<!DOCTYPE ${node.name.qualified} ${external} [${node.value}]>`, {
    ...settings,
    baseURI,
  });
}

/** A document can be read without its DTD, and the scanner says so. That is no way out here. */
function withoutIgnoring(error: unknown, mayBePath: boolean): unknown {
  if (!(error instanceof XmlError) || !namesSetting(wayOutOf(error), "dtdProcessing")) return error;
  const wayOut = mayBePath
    ? "A string is the text of a DTD. For a file, use openSchema."
    : withoutSetting(wayOutOf(error), "dtdProcessing");
  const { lineNumber, linePosition, excerpt } = error;
  return new XmlError(error.code, error.reason, { lineNumber, linePosition, excerpt, wayOut });
}

abstract class DtdSet extends XmlSchemaSet {
  readonly namespaces: readonly string[] = Object.freeze([]);
  readonly unread: readonly XmlUnreadReference[] = Object.freeze([]);
}

class DocumentDtd extends DtdSet {
  readonly #grammars = new WeakMap<Declarations, { grammar: Grammar; maxNodes: number }>();

  constructor() {
    super();
    Object.freeze(this);
  }

  validating(cursor: Cursor, settings: ValidationSettings): Validating {
    rememberSubsets();
    const grammarFor = (isStandalone: boolean): Grammar => {
      const declarations =
        (cursor.node.declarations as Declarations | null) ??
        declarationsOfTree(cursor, isStandalone, settings as ResolvedSettings);
      const { maxNodes } = settings;
      let known = this.#grammars.get(declarations);
      if (known?.maxNodes !== maxNodes)
        this.#grammars.set(
          declarations,
          (known = { grammar: new Grammar(declarations, new Budget(maxNodes, MAX_DEPTH)), maxNodes }),
        );
      return known.grammar;
    };
    return new DtdCursor(cursor, grammarFor, settings);
  }
}

/**
 * The schema that stands for each document's own doctype. A document without one, or with a part of it that
 * `resolveExternal` does not supply, is not valid.
 */
export const documentDtd: XmlSchemaSet = /* @__PURE__ */ new DocumentDtd();

/** @internal */
export class CompiledDtd extends DtdSet {
  readonly #grammar: Grammar;

  constructor(grammar: Grammar) {
    super();
    this.#grammar = grammar;
    Object.freeze(this);
  }

  get globals(): Globals {
    return globalsOf(this.#grammar);
  }

  validating(cursor: Cursor, settings: ValidationSettings): Validating {
    return new DtdCursor(cursor, this.#grammar, settings);
  }
}

/**
 * Compiles the text of a DTD file, to validate documents whatever doctype they have. It supplies attribute defaults,
 * and no entities. Throws `XmlError` for a malformed DTD, and `XmlSchemaError` for one that is not valid in itself.
 */
export function compileDtd(
  source: string | Uint8Array | ArrayBuffer | ExternalSource,
  options?: XmlSchemaOptions,
): XmlSchemaSet {
  const settings = checkSchemaOptions(options, "compileDtd");
  const { source: inner = source, baseURI = settings.baseURI } = (source ?? {}) as Partial<ExternalSource>;
  let text = asChunk(inner);
  if (text === undefined)
    throw new TypeError(`A DTD must be a string or bytes, not ${describe(source)}. For a file, use openSchema.`);
  if (typeof text !== "string" && settings.encoding !== undefined) {
    const decoder = new DetectingDecoder(settings);
    const decoded = decoder.decode(text, true);
    if (decoder.fault === null) text = decoded;
  }

  const first: ExternalSource[] = [{ source: text, baseURI }];
  const resolveExternal: ExternalSourceResolver = (entity) => first.pop() ?? settings.resolveExternal?.(entity) ?? null;
  const name = baseURI.slice(baseURI.search(/[^\\/"]*$/)) || "the DTD";
  try {
    const declarations = declarationsIn(`<!DOCTYPE a SYSTEM "${name}">`, {
      ...settings,
      resolveExternal,
      dtdProcessing: "parse",
    });
    const grammar = new Grammar(declarations, new Budget(settings.maxNodes, options?.maxDepth ?? MAX_DEPTH));
    for (const { problem, place } of grammar.problems)
      throw new XmlSchemaError(`${problem.reason} (${problem.constraint})`, place.baseURI, {
        ...place.location,
        wayOut: problem.advice,
      });
    if (grammar.rules.size === 0) throw new XmlSchemaError("The DTD declares no element", baseURI);
    return new CompiledDtd(grammar);
  } catch (error) {
    throw placeIn(withoutIgnoring(error, typeof text === "string" && !text.includes("<")), baseURI);
  }
}
