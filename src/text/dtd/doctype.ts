import { Code, skipSpace } from "../../core/chars.js";
import type { ExternalEntity } from "../../core/external.js";
import type { PseudoAttribute } from "../../core/pseudo-attributes.js";
import { checkRange } from "../syntax/checks.js";
import { Malformed, type Page } from "../window/page.js";
import { Declarations } from "./declarations.js";
import type { Entities } from "./entities.js";
import { externalEntity, parseIdentifiers } from "./identifiers.js";
import { parseSubset } from "./subset.js";
import { DtdTokens } from "./tokens.js";

export interface Doctype {
  readonly name: string;
  readonly nameOffset: number;
  readonly identifiers: readonly PseudoAttribute[];
  readonly subset: string;
  readonly declarations: Declarations;
}

/** Adds the external subset to what `internal` has read. Null when it is not to be had. */
export function parseExternalSubset(entity: ExternalEntity, internal: DtdTokens): Declarations | null {
  const { entities, declarations, hasGap } = internal;
  const page = entities.read(entity);
  if (page !== null) parseSubset(Object.assign(new DtdTokens(entities, declarations, page, 0, true), { hasGap }));
  return page && declarations;
}

/**
 * The parser for external subsets. DTD validation replaces it by one that gives the same result, and caches the subsets
 * that it has read.
 */
export const EXTERNAL_SUBSETS = { parse: parseExternalSubset };

// [28] doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'
/** Parses the doctype that is all of `page`, and its external subset. Entity declarations go into `entities`. */
export function parseDoctype(page: Page, entities: Entities): Doctype {
  const { checkCharacters, dtdProcessing } = entities.settings;
  const { text } = page;
  checkRange(page, 0, text.length, checkCharacters);
  const tokens = new DtdTokens(entities, new Declarations(), page, "<!DOCTYPE".length, false);
  const { openText } = tokens;
  tokens.requireSpace();
  const nameOffset = openText.pos;
  const name = tokens.qualifiedName();
  const hasIdentifiers = tokens.skipSpace() && !tokens.sees("[") && !tokens.sees(">");
  const parse = dtdProcessing === "ignore" ? identifiersIfSound : parseIdentifiers;
  const identifiers = hasIdentifiers ? parse(tokens, "entity") : [];
  entities.mayBeIncomplete = identifiers.length > 0 || dtdProcessing === "ignore";
  tokens.skipSpace();

  let subset = "";
  if (tokens.take("[")) {
    const start = openText.pos;
    if (dtdProcessing === "parse") parseSubset(tokens);
    else openText.pos = Math.max(start, text.lastIndexOf("]"));
    subset = text.slice(start, openText.pos);
    tokens.expect("]");
    openText.pos = skipSpace(text, openText.pos);
  }
  if (text.charCodeAt(openText.pos) !== Code.Greater || openText.pos + 1 < text.length)
    throw tokens.expected('the closing ">"');

  let declarations = dtdProcessing === "parse" ? tokens.declarations : null;
  if (declarations && identifiers.length > 0)
    declarations = EXTERNAL_SUBSETS.parse(externalEntity(identifiers, page.baseURI), tokens);
  if (declarations === null) tokens.flaw("unread", dtdProcessing === "parse" ? identifiers.at(-1)!.value : "");
  return { name, nameOffset, identifiers, subset, declarations: declarations ?? tokens.declarations };
}

/** A doctype that is ignored may have broken identifiers, as one copied from HTML often has. It then has none. */
function identifiersIfSound(tokens: DtdTokens): PseudoAttribute[] {
  const { openText } = tokens;
  const start = openText.pos;
  try {
    const identifiers = parseIdentifiers(tokens, "entity");
    tokens.skipSpace();
    if (tokens.sees("[") || tokens.sees(">")) return identifiers;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
  }
  const subset = openText.page.text.indexOf("[", start);
  openText.pos = subset < 0 ? openText.page.text.length - 1 : subset;
  return [];
}
