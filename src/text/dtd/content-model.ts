import type { DtdInput } from "./dtd-input.js";

// [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>'
// [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children
/** Checks an element declaration. A reader that does not validate has no use for what it says. */
export function parseElementDeclaration(input: DtdInput): void {
  input.qualifiedName();
  input.requireSpace();
  if (!input.take("(")) {
    input.keyword(["EMPTY", "ANY"], 'EMPTY, ANY or "("');
    return;
  }
  input.skipSpace();
  if (input.take("#PCDATA")) parseMixed(input);
  else parseChildren(input);
}

// [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')'
function parseMixed(input: DtdInput): void {
  let hasNames = false;
  for (input.skipSpace(); input.take("|"); input.skipSpace()) {
    input.skipSpace();
    input.qualifiedName();
    hasNames = true;
  }
  input.expect(")");
  if (hasNames) input.expect("*");
  else input.take("*");
}

// [47] children ::= (choice | seq) ('?' | '*' | '+')?
// [48] cp ::= (Name | choice | seq) ('?' | '*' | '+')?
function parseChildren(input: DtdInput): void {
  const passQuantifier = () => ["?", "*", "+"].some((mark) => input.take(mark));
  /** For each open group, the separator that it uses, once it has shown one. */
  const separators = [""];
  for (;;) {
    for (input.skipSpace(); input.take("("); input.skipSpace()) separators.push("");
    input.qualifiedName();
    passQuantifier();
    for (input.skipSpace(); input.take(")"); input.skipSpace()) {
      passQuantifier();
      separators.pop();
      if (separators.length === 0) return;
    }
    const separator = (separators[separators.length - 1] ||= input.sees("|") ? "|" : ",");
    if (!input.take(separator)) throw input.expected(`"${separator}" or ")"`);
  }
}
