import { Code, skipSpace } from "../../core/chars.js";
import type { PseudoAttribute } from "../../core/pseudo-attributes.js";
import { checkRange } from "../characters.js";
import type { Page } from "../input/page.js";
import type { AttributeList } from "./attribute-list.js";
import { DtdInput } from "./dtd-input.js";
import type { Entities } from "./entities.js";
import { externalEntity, parseIdentifiers } from "./identifiers.js";
import { parseSubset } from "./subset.js";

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
  const input = new DtdInput(entities, page, "<!DOCTYPE".length, false);
  const { frame } = input;
  input.requireSpace();
  const nameOffset = frame.pos;
  const name = input.qualifiedName();
  const identifiers =
    input.skipSpace() && !input.sees("[") && !input.sees(">") ? parseIdentifiers(input, "entity") : [];
  entities.mayBeIncomplete = identifiers.length > 0 || dtdProcessing === "ignore";
  input.skipSpace();

  const attributeLists = new Map<string, AttributeList>();
  let subset = "";
  if (input.take("[")) {
    const start = frame.pos;
    if (dtdProcessing === "parse") parseSubset(input, attributeLists);
    else frame.pos = Math.max(start, text.lastIndexOf("]"));
    subset = text.slice(start, frame.pos);
    input.expect("]");
    frame.pos = skipSpace(text, frame.pos);
  }
  if (text.charCodeAt(frame.pos) !== Code.Greater || frame.pos + 1 < text.length)
    throw input.expected('the closing ">"');

  const wantsExternal = identifiers.length > 0 && dtdProcessing === "parse";
  const external = wantsExternal ? entities.read(externalEntity(identifiers, page.baseURI)) : null;
  if (external !== null) {
    const rest = new DtdInput(entities, external, 0, true);
    rest.hasGap = input.hasGap;
    parseSubset(rest, attributeLists);
  }
  return { name, nameOffset, identifiers, subset, attributeLists };
}
