import { host } from "#host";
import type { ExternalEntity, ExternalSource, ExternalSourceResolver } from "../../core/external.js";
import { Declarations } from "../../text/dtd/declarations.js";
import { EXTERNAL_SUBSETS, parseExternalSubset } from "../../text/dtd/doctype.js";
import { Entities, Entity } from "../../text/dtd/entities.js";
import { DtdTokens } from "../../text/dtd/tokens.js";
import { resolved, type XmlChunk } from "../../text/source/source.js";

// Many documents share one large DTD. What was made of it is used again when nothing that went into it differs: the
// document declares nothing itself, the settings are the same, and the resolver gives the same text for every file.

interface Subset {
  /** All that bears on parsing, apart from the files. */
  readonly conditions: readonly unknown[];
  /** The subset's own file, and then each that it asked for. */
  readonly files: { readonly request: ExternalEntity; readonly answer: ExternalSource | null }[];
  readonly declarations: Declarations;
  readonly general: readonly Entity[];
  readonly spent: number;
  readonly length: number;
}

const MOST_SUBSETS = 8;
const MOST_CHARACTERS = 10_000_000;

/** The cached subsets, the latest first. */
let subsets: Subset[] = [];

const isSameText = (one: XmlChunk, other: XmlChunk): boolean =>
  typeof one === "string" || typeof other === "string" ? one === other : host.areEqual(one, other);

const isSame = (one: ExternalSource | null, other: ExternalSource | null): boolean =>
  one === null || other === null
    ? one === other
    : one.baseURI === other.baseURI && isSameText(one.source, other.source);

function conditionsOf({ systemId }: ExternalEntity, { settings, declared }: Entities): unknown[] {
  const { checkCharacters, tolerate, unresolvedEntities, entities = {}, maxValueLength } = settings;
  const limits = [
    maxValueLength,
    settings.maxDeclarations,
    settings.maxCharactersFromEntities,
    settings.maxCharactersInDocument,
  ];
  const table = Object.isFrozen(entities) ? entities : JSON.stringify(entities);
  return [
    systemId,
    declared.version,
    declared.isStandalone,
    checkCharacters,
    tolerate.join(),
    unresolvedEntities,
    table,
    ...limits,
  ];
}

/** Parses a subset apart from any document, and notes what went into it. */
function parseAlone(request: ExternalEntity, first: ExternalSource, { entities, openText }: DtdTokens): Subset {
  const files: Subset["files"] = [];
  const resolveExternal: ExternalSourceResolver = (asked) => {
    const answer = files.length === 0 ? first : resolved(entities.settings.resolveExternal, asked);
    // The answer is copied, since the resolver may use its buffer again.
    files.push({ request: asked, answer: answer && { ...answer, source: answer.source.slice() } });
    return answer;
  };
  const own = new Entities({ ...entities.settings, resolveExternal }, entities.document, entities.declared);
  own.mayBeIncomplete = true;
  const declarations = parseExternalSubset(request, new DtdTokens(own, new Declarations(), openText.page, 0, false))!;
  const conditions = conditionsOf(request, entities);
  return {
    conditions,
    files,
    declarations,
    general: [...own.general.values()],
    spent: own.spent,
    length: own.externalLength,
  };
}

function parseOrReuse(request: ExternalEntity, internal: DtdTokens): Declarations | null {
  const { entities, declarations, openText } = internal;
  const { elements, attributeLists, notations, flaws } = declarations;
  const { general, parameter, settings } = entities;
  if (flaws.length > 0 || [elements, attributeLists, notations, general, parameter].some(({ size }) => size > 0))
    return parseExternalSubset(request, internal);

  const first = resolved(settings.resolveExternal, request);
  if (first === null) {
    entities.noteUnread(request);
    return null;
  }
  const conditions = conditionsOf(request, entities);
  const subset =
    subsets.find(
      (known) =>
        known.conditions.every((each, index) => each === conditions[index]) &&
        known.files.every((file, index) =>
          isSame(file.answer, index === 0 ? first : resolved(settings.resolveExternal, file.request)),
        ),
    ) ?? parseAlone(request, first, internal);
  if (subset.length + subset.spent < MOST_CHARACTERS)
    subsets = [subset, ...subsets.filter((each) => each !== subset)].slice(0, MOST_SUBSETS);

  // An entity holds the state of its use, so each document has its own.
  for (const { name, page, external, isUnparsed } of subset.general)
    general.set(name, Object.assign(new Entity(name, page, external, true), { isUnparsed }));
  for (const file of subset.files) if (file.answer === null) entities.noteUnread(file.request);
  entities.externalLength += subset.length;
  if (subset.spent > 0) entities.spend(subset.spent, openText.page, 0);
  return subset.declarations;
}

export function rememberSubsets(): void {
  EXTERNAL_SUBSETS.parse = parseOrReuse;
}
