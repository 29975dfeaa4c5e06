import type { DtdTokens } from "./tokens.js";

// [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>'
// [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children
/** Checks an element declaration. A reader that does not validate has no use for what it says. */
export function parseElementDeclaration(tokens: DtdTokens): void {
  tokens.qualifiedName();
  tokens.requireSpace();
  if (!tokens.take("(")) {
    tokens.keyword(["EMPTY", "ANY"], 'EMPTY, ANY or "("');
    return;
  }
  tokens.skipSpace();
  if (tokens.take("#PCDATA")) parseMixed(tokens);
  else parseChildren(tokens);
}

// [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')'
function parseMixed(tokens: DtdTokens): void {
  let hasNames = false;
  for (tokens.skipSpace(); tokens.take("|"); tokens.skipSpace()) {
    tokens.skipSpace();
    tokens.qualifiedName();
    hasNames = true;
  }
  tokens.expect(")");
  if (hasNames) tokens.expect("*");
  else tokens.take("*");
}

// [47] children ::= (choice | seq) ('?' | '*' | '+')?
// [48] cp ::= (Name | choice | seq) ('?' | '*' | '+')?
function parseChildren(tokens: DtdTokens): void {
  const passQuantifier = () => ["?", "*", "+"].some((mark) => tokens.take(mark));
  /** For each open group, the separator that it uses, once it has shown one. */
  const separators = [""];
  for (;;) {
    for (tokens.skipSpace(); tokens.take("("); tokens.skipSpace()) separators.push("");
    tokens.qualifiedName();
    passQuantifier();
    for (tokens.skipSpace(); tokens.take(")"); tokens.skipSpace()) {
      passQuantifier();
      separators.pop();
      if (separators.length === 0) return;
    }
    const separator = (separators[separators.length - 1] ||= tokens.sees("|") ? "|" : ",");
    if (!tokens.take(separator)) throw tokens.expected(`"${separator}" or ")"`);
  }
}
