import type { DtdTokens } from "./tokens.js";

// [45] elementdecl ::= '<!ELEMENT' S Name S contentspec S? '>'
export function parseElementDeclaration(tokens: DtdTokens): void {
  const { place, declarations } = tokens;
  const name = tokens.qualifiedName();
  tokens.requireSpace();
  const content = parseContent(tokens);
  if (declarations.elements.has(name)) tokens.flaw("element twice", name);
  else declarations.elements.set(name, { content, place });
}

// [46] contentspec ::= 'EMPTY' | 'ANY' | Mixed | children
function parseContent(tokens: DtdTokens): string[] {
  const { openText } = tokens;
  if (!tokens.take("(")) return [tokens.keyword(["EMPTY", "ANY"], 'EMPTY, ANY or "("')];
  tokens.skipSpace();
  if (!tokens.take("#PCDATA")) return parseChildren(tokens, openText);

  // [51] Mixed ::= '(' S? '#PCDATA' (S? '|' S? Name)* S? ')*' | '(' S? '#PCDATA' S? ')'
  const content = ["#PCDATA"];
  for (tokens.skipSpace(); tokens.take("|"); tokens.skipSpace()) {
    tokens.skipSpace();
    tokens.count(1);
    content.push(tokens.qualifiedName());
  }
  tokens.expect(")");
  tokens.checkNesting(openText, "group");
  if (content.length > 1) tokens.expect("*");
  else tokens.take("*");
  return content;
}

// [47] children ::= (choice | seq) ('?' | '*' | '+')?
// [48] cp ::= (Name | choice | seq) ('?' | '*' | '+')?
function parseChildren(tokens: DtdTokens, first: DtdTokens["openText"]): string[] {
  const content = ["("];
  const take = (mark: string): boolean => tokens.take(mark) && content.push(mark) > 0;
  const takeQuantifier = () => take("?") || take("*") || take("+");
  /** For each open group: where it started, and the separator that it uses, once it has shown one. */
  const groups = [{ openText: first, separator: "" }];
  for (;;) {
    for (tokens.skipSpace(); take("("); tokens.skipSpace()) {
      tokens.count(1);
      groups.push({ openText: tokens.openText, separator: "" });
    }
    tokens.count(1);
    content.push(tokens.qualifiedName());
    takeQuantifier();
    for (tokens.skipSpace(); take(")"); tokens.skipSpace()) {
      tokens.checkNesting(groups.pop()!.openText, "group");
      takeQuantifier();
      if (groups.length === 0) return content;
    }
    const separator = (groups[groups.length - 1].separator ||= tokens.sees("|") ? "|" : ",");
    if (!take(separator)) throw tokens.expected(`"${separator}" or ")"`);
  }
}
