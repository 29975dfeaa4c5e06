import { isNameToken, isNCName } from "../../core/chars.js";
import { quote, wordsOf } from "../../core/strings.js";
import type { AttributeDefinition } from "../../text/dtd/declarations.js";
import { Problem } from "../problem.js";
import type { ReferenceRole } from "../values/simple-type.js";

// 3.3.1 Attribute Types. Namespaces in XML, section 7, keeps colons out of all but name tokens.

interface TokenType {
  readonly constraint: string;
  readonly role: ReferenceRole | null;
  readonly isList: boolean;
}

export const TOKEN_TYPES: ReadonlyMap<string, TokenType> = /* @__PURE__ */ new Map(
  Object.entries({
    ID: { constraint: "ID", role: "ID", isList: false },
    IDREF: { constraint: "IDREF", role: "IDREF", isList: false },
    IDREFS: { constraint: "IDREF", role: "IDREF", isList: true },
    ENTITY: { constraint: "Entity Name", role: "ENTITY", isList: false },
    ENTITIES: { constraint: "Entity Name", role: "ENTITY", isList: true },
    NMTOKEN: { constraint: "Name Token", role: null, isList: false },
    NMTOKENS: { constraint: "Name Token", role: null, isList: true },
  } as const),
);

/** Why a normalized value does not have the form of its type, or null. */
export function malformedValue({ type, choices }: AttributeDefinition, value: string): Problem | null {
  if (type === "CDATA") return null;
  const tokens = TOKEN_TYPES.get(type);
  if (tokens === undefined) {
    if (choices.includes(value)) return null;
    const reason = `${quote(value)} is not allowed. Expected ${wordsOf(choices)}`;
    return new Problem(type === "NOTATION" ? "Notation Attributes" : "Enumeration", reason);
  }
  const hasForm = tokens.role === null ? isNameToken : isNCName;
  const isGood =
    tokens.isList && value.includes(" ") ? value.split(" ").every((each) => hasForm(each)) : hasForm(value);
  return isGood ? null : new Problem(tokens.constraint, `${quote(value)} is not a valid ${type}`);
}
