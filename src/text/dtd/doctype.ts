import { Code, skipSpace } from "../../core/chars.js";
import type { PseudoAttribute } from "../../core/pseudo-attributes.js";
import { checkRange } from "../syntax/checks.js";
import { Malformed, type Page } from "../window/page.js";
import type { AttributeList } from "./attribute-list.js";
import type { Entities } from "./entities.js";
import { externalEntity, parseIdentifiers } from "./identifiers.js";
import { parseSubset } from "./subset.js";
import { DtdTokens } from "./tokens.js";

export interface Doctype {
  readonly name: string;
  readonly nameOffset: number;
  readonly identifiers: readonly PseudoAttribute[];
  readonly subset: string;
  /** By element name. */
  readonly attributeLists: ReadonlyMap<string, AttributeList>;
}

// [28] doctypedecl ::= '<!DOCTYPE' S Name (S ExternalID)? S? ('[' intSubset ']' S?)? '>'
/** Parses the doctype that is all of `page`, and its external subset. Entity declarations go into `entities`. */
export function parseDoctype(page: Page, entities: Entities): Doctype {
  const { checkCharacters, dtdProcessing } = entities.settings;
  const { text } = page;
  checkRange(page, 0, text.length, checkCharacters);
  const tokens = new DtdTokens(entities, page, "<!DOCTYPE".length, false);
  const { frame } = tokens;
  tokens.requireSpace();
  const nameOffset = frame.pos;
  const name = tokens.qualifiedName();
  const hasIdentifiers = tokens.skipSpace() && !tokens.sees("[") && !tokens.sees(">");
  const parse = dtdProcessing === "ignore" ? identifiersIfSound : parseIdentifiers;
  const identifiers = hasIdentifiers ? parse(tokens, "entity") : [];
  entities.mayBeIncomplete = identifiers.length > 0 || dtdProcessing === "ignore";
  tokens.skipSpace();

  const attributeLists = new Map<string, AttributeList>();
  let subset = "";
  if (tokens.take("[")) {
    const start = frame.pos;
    if (dtdProcessing === "parse") parseSubset(tokens, attributeLists);
    else frame.pos = Math.max(start, text.lastIndexOf("]"));
    subset = text.slice(start, frame.pos);
    tokens.expect("]");
    frame.pos = skipSpace(text, frame.pos);
  }
  if (text.charCodeAt(frame.pos) !== Code.Greater || frame.pos + 1 < text.length)
    throw tokens.expected('the closing ">"');

  const wantsExternal = identifiers.length > 0 && dtdProcessing === "parse";
  const external = wantsExternal ? entities.read(externalEntity(identifiers, page.baseURI)) : null;
  if (external !== null) {
    const rest = new DtdTokens(entities, external, 0, true);
    rest.hasGap = tokens.hasGap;
    parseSubset(rest, attributeLists);
  }
  return { name, nameOffset, identifiers, subset, attributeLists };
}

/** A doctype that is ignored may have broken identifiers, as one copied from HTML often has. It then has none. */
function identifiersIfSound(tokens: DtdTokens): PseudoAttribute[] {
  const { frame } = tokens;
  const start = frame.pos;
  try {
    const identifiers = parseIdentifiers(tokens, "entity");
    tokens.skipSpace();
    if (tokens.sees("[") || tokens.sees(">")) return identifiers;
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
  }
  const subset = frame.page.text.indexOf("[", start);
  frame.pos = subset < 0 ? frame.page.text.length - 1 : subset;
  return [];
}
