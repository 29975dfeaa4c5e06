import { collapseSpace } from "../../core/chars.js";
import type { ExternalEntity } from "../../core/external.js";
import type { PseudoAttribute } from "../../core/pseudo-attributes.js";
import { found } from "../syntax/checks.js";
import type { DtdTokens } from "./tokens.js";

// [13] PubidChar
const NOT_PUBLIC_ID = /[^ \r\na-zA-Z0-9\-'()+,./:=?;!*#@$_%]/;

// [75] ExternalID ::= 'SYSTEM' S SystemLiteral | 'PUBLIC' S PubidLiteral S SystemLiteral
/** The identifiers as attributes named PUBLIC and SYSTEM. Only a notation may leave out the second. */
export function parseIdentifiers(tokens: DtdTokens, of: "notation" | "entity"): PseudoAttribute[] {
  const offset = tokens.openText.pos;
  const identifier = (name: string): PseudoAttribute => {
    const { page, start, end } = tokens.literal();
    const value = page.text.slice(start, end);
    const bad = name === "PUBLIC" ? value.search(NOT_PUBLIC_ID) : -1;
    if (bad >= 0)
      throw page.error(start + bad, "INVALID_DTD", `A public identifier may not contain ${found(value, bad)}`);
    return { name, value, quote: page.text.charCodeAt(end), offset, valueOffset: start };
  };

  const keyword = tokens.keyword(["SYSTEM", "PUBLIC"]);
  tokens.requireSpace();
  const first = identifier(keyword);
  if (keyword === "SYSTEM") return [first];
  if (of === "entity") tokens.requireSpace();
  else if (!tokens.skipSpace() || !tokens.seesLiteral) return [first];
  return [first, identifier("SYSTEM")];
}

export function externalEntity(identifiers: readonly PseudoAttribute[], baseURI: string): ExternalEntity {
  const publicId = identifiers.length > 1 ? collapseSpace(identifiers[0].value) : null;
  return { publicId, systemId: identifiers[identifiers.length - 1].value, baseURI };
}
