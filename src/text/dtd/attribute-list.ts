import type { XmlLocation } from "../../core/errors.js";
import { type Name, splitName } from "../../core/names.js";
import { intern, ownString } from "../../core/strings.js";
import type { DtdInput } from "./dtd-input.js";
import { attributeValue, tokenizedValue } from "./literals.js";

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
export function parseAttributeList(input: DtdInput, lists: Map<string, AttributeList>): void {
  const element = intern(input.qualifiedName());
  while (input.skipSpace() && !input.sees(">")) {
    const location = input.frame.page.locate(input.frame.pos);
    const name = splitName(input.qualifiedName(), intern);
    input.requireSpace();
    const type = parseType(input);
    input.requireSpace();
    const fallback = parseDefault(input, type);

    const list = lists.get(element) ?? new AttributeList();
    if (input.hasGap || list.types.has(name.qualified)) continue;
    lists.set(element, list);
    list.types.set(name.qualified, type);
    list.hasTokenized ||= type !== "CDATA";
    if (type === "ID") list.id ??= name.qualified;
    if (fallback !== null) list.defaults.push({ name, location, ...fallback });
  }
}

// [54] AttType ::= StringType | TokenizedType | NotationType | Enumeration
function parseType(input: DtdInput): string {
  const type = input.sees("(") ? "ENUMERATION" : input.keyword(TYPES, "an attribute type");
  if (type === "NOTATION") input.requireSpace();
  else if (type !== "ENUMERATION") return type;
  input.expect("(");
  do {
    input.skipSpace();
    if (type === "NOTATION") input.plainName();
    else input.nameToken();
    input.skipSpace();
  } while (input.take("|"));
  input.expect(")");
  return type;
}

// [60] DefaultDecl ::= '#REQUIRED' | '#IMPLIED' | (('#FIXED' S)? AttValue)
function parseDefault(input: DtdInput, type: string): { value: string; valueLocation: XmlLocation } | null {
  if (input.take("#")) {
    if (input.keyword(["REQUIRED", "IMPLIED", "FIXED"]) !== "FIXED") return null;
    input.requireSpace();
  }
  const literal = input.literal();
  const site = input.isOutside ? "outside default" : "attribute";
  const value = attributeValue(input.entities, literal, input.hasGap ? null : site);
  return {
    value: ownString(type === "CDATA" ? value : tokenizedValue(value)),
    valueLocation: literal.page.locate(literal.start),
  };
}
