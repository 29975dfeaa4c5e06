import type { XmlLocation } from "../../core/errors.js";
import { type Name, splitName } from "../../core/names.js";
import { intern, ownString } from "../../core/strings.js";
import { attributeValue, tokenizedValue } from "./literals.js";
import type { DtdTokens } from "./tokens.js";

export interface DefaultAttribute {
  readonly name: Name;
  readonly value: string;
  readonly location: XmlLocation;
  readonly valueLocation: XmlLocation;
}

/** What the DTD says about the attributes of one element type. */
export class AttributeList {
  /** The type of each declared attribute. */
  readonly types = new Map<string, string>();
  readonly defaults: DefaultAttribute[] = [];
  /** Whether any type is not CDATA, so that values need their spaces collapsed. */
  hasTokenized = false;
  id: string | undefined = undefined;
}

const TYPES = ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION"];

// [52] AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'
// [53] AttDef ::= S Name S AttType S DefaultDecl
export function parseAttributeList(tokens: DtdTokens, lists: Map<string, AttributeList>): void {
  const element = intern(tokens.qualifiedName());
  while (tokens.skipSpace() && !tokens.sees(">")) {
    const location = tokens.frame.page.locate(tokens.frame.pos);
    const name = splitName(tokens.qualifiedName(), intern);
    tokens.requireSpace();
    const type = parseType(tokens);
    tokens.requireSpace();
    const fallback = parseDefault(tokens, type);

    const list = lists.get(element) ?? new AttributeList();
    if (tokens.hasGap || list.types.has(name.qualified)) continue;
    lists.set(element, list);
    list.types.set(name.qualified, type);
    list.hasTokenized ||= type !== "CDATA";
    if (type === "ID") list.id ??= name.qualified;
    if (fallback !== null) list.defaults.push({ name, location, ...fallback });
  }
}

// [54] AttType ::= StringType | TokenizedType | NotationType | Enumeration
function parseType(tokens: DtdTokens): string {
  const type = tokens.sees("(") ? "ENUMERATION" : tokens.keyword(TYPES, "an attribute type");
  if (type === "NOTATION") tokens.requireSpace();
  else if (type !== "ENUMERATION") return type;
  tokens.expect("(");
  do {
    tokens.skipSpace();
    if (type === "NOTATION") tokens.plainName();
    else tokens.nameToken();
    tokens.skipSpace();
  } while (tokens.take("|"));
  tokens.expect(")");
  return type;
}

// [60] DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue)
function parseDefault(tokens: DtdTokens, type: string): { value: string; valueLocation: XmlLocation } | null {
  if (tokens.take("#")) {
    if (tokens.keyword(["REQUIRED", "IMPLIED", "FIXED"]) !== "FIXED") return null;
    tokens.requireSpace();
  }
  const literal = tokens.literal();
  const site = tokens.isOutside ? "outside default" : "attribute";
  const value = attributeValue(tokens.entities, literal, tokens.hasGap ? null : site);
  return {
    value: ownString(type === "CDATA" ? value : tokenizedValue(value)),
    valueLocation: literal.page.locate(literal.start),
  };
}
