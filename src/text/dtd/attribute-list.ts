import { splitName } from "../../core/names.js";
import { intern, ownString } from "../../core/strings.js";
import { AttributeList, type DefaultAttribute, DtdPlace } from "./declarations.js";
import { attributeValue, firstUnresolved, tokenizedValue } from "./literals.js";
import type { DtdTokens } from "./tokens.js";

const TYPES = ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION"];

// [52] AttlistDecl ::= '<!ATTLIST' S Name AttDef* S? '>'
// [53] AttDef ::= S Name S AttType S DefaultDecl
export function parseAttributeList(tokens: DtdTokens): void {
  const { attributeLists: lists, activeLists } = tokens.declarations;
  const element = intern(tokens.qualifiedName());
  while (tokens.skipSpace() && !tokens.sees(">")) {
    const { place } = tokens;
    tokens.count();
    const name = splitName(tokens.qualifiedName(), intern);
    tokens.requireSpace();
    // [54] AttType ::= StringType | TokenizedType | NotationType | Enumeration
    const type = tokens.sees("(") ? "ENUMERATION" : tokens.keyword(TYPES, "an attribute type");
    const choices = type === "NOTATION" || type === "ENUMERATION" ? parseChoices(tokens, type) : [];
    tokens.requireSpace();
    // [60] DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue)
    const presence = tokens.take("#") ? tokens.keyword(["REQUIRED", "IMPLIED", "FIXED"]) : "";
    if (presence === "FIXED") tokens.requireSpace();
    const fallback = presence === "" || presence === "FIXED" ? parseDefault(tokens, type) : null;

    const list = lists.get(element) ?? new AttributeList();
    if (tokens.hasGap || list.definitions.has(name.qualified)) continue;
    lists.set(element, list);
    const definition = { name, type, choices, presence, place, ...fallback };
    list.definitions.set(name.qualified, definition);
    list.hasTokenized ||= type !== "CDATA";
    if (type === "ID") list.id ??= name.qualified;
    if (fallback !== null) list.defaults.push(definition as DefaultAttribute);
    if (type !== "CDATA" || fallback !== null) activeLists.set(element, list);
  }
}

function parseChoices(tokens: DtdTokens, type: string): string[] {
  const choices = [];
  if (type === "NOTATION") tokens.requireSpace();
  tokens.expect("(");
  do {
    tokens.skipSpace();
    tokens.count(1);
    choices.push(ownString(type === "NOTATION" ? tokens.plainName() : tokens.nameToken()));
    tokens.skipSpace();
  } while (tokens.take("|"));
  tokens.expect(")");
  return choices;
}

function parseDefault(tokens: DtdTokens, type: string): Pick<DefaultAttribute, "value" | "valuePlace"> {
  const literal = tokens.literal();
  const site = tokens.isOutside ? "outside default" : "attribute";
  const unresolved: number[] = [];
  const value = attributeValue(tokens.entities, literal, tokens.hasGap ? null : site, unresolved);
  if (unresolved.length > 0 && !tokens.hasGap) tokens.flaw("undeclared", firstUnresolved(value, unresolved));
  return {
    value: ownString(type === "CDATA" ? value : tokenizedValue(value)),
    valuePlace: new DtdPlace(literal.page, literal.start),
  };
}
