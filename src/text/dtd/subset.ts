import { ownString, quote } from "../../core/strings.js";
import { scanComment, scanInstruction } from "../syntax/sections.js";
import { Page } from "../window/page.js";
import { parseAttributeList } from "./attribute-list.js";
import { parseElementDeclaration } from "./content-model.js";
import { Entity } from "./entities.js";
import { externalEntity, parseIdentifiers } from "./identifiers.js";
import { replacementText } from "./literals.js";
import type { DtdTokens } from "./tokens.js";

// [28b] intSubset ::= (markupdecl | DeclSep)*
// [31] extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
/** Reads declarations up to the end of the external subset, or the `]` that closes the internal one. */
export function parseSubset(tokens: DtdTokens): void {
  for (;;) {
    tokens.skipSpace(true);
    const { openText, whole } = tokens;
    if (!tokens.isOutside && tokens.sees("]")) return;
    if (tokens.isAtEnd) {
      if (whole.openSections === 0 && openText.isExternal) return;
      throw tokens.expected(whole.openSections > 0 ? '"]]>"' : '"]"');
    }
    if (whole.openSections > 0 && tokens.take("]]>")) {
      whole.openSections--;
      tokens.checkNesting(tokens.sections.pop()!, "section");
    } else if (tokens.sees("<!--") || tokens.sees("<?")) passSection(tokens);
    else if (tokens.sees("<![")) parseConditionalSection(tokens);
    else if (tokens.take("<!")) parseDeclaration(tokens);
    else throw tokens.expected("a declaration");
  }
}

function passSection(tokens: DtdTokens): void {
  const { openText } = tokens;
  const scan = tokens.sees("<?") ? scanInstruction : scanComment;
  const section = scan(openText.page, openText.pos, tokens.entities.settings.checkCharacters);
  if (section === null) throw tokens.error("This comment or processing instruction is never closed");
  openText.pos = section.end;
}

// [29] markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl | PI | Comment
function parseDeclaration(tokens: DtdTokens): void {
  const { openText } = tokens;
  const keyword = tokens.keyword(["ELEMENT", "ATTLIST", "ENTITY", "NOTATION"]);
  tokens.count();
  tokens.requireSpace();
  if (keyword === "ELEMENT") parseElementDeclaration(tokens);
  else if (keyword === "ATTLIST") parseAttributeList(tokens);
  else if (keyword === "ENTITY") parseEntityDeclaration(tokens, openText.baseURI);
  else parseNotationDeclaration(tokens);
  tokens.skipSpace();
  tokens.expect(">");
  tokens.checkNesting(openText, "declaration");
}

// [71] GEDecl ::= '<!ENTITY' S Name S (EntityValue | ExternalID NDataDecl?) S? '>'
// [72] PEDecl ::= '<!ENTITY' S '%' S Name S (EntityValue | ExternalID) S? '>'
function parseEntityDeclaration(tokens: DtdTokens, baseURI: string): void {
  const { entities, isOutside } = tokens;
  const isParameter = tokens.take("%");
  if (isParameter) tokens.requireSpace();
  const name = ownString(tokens.plainName());
  tokens.requireSpace();

  let entity: Entity;
  if (tokens.seesLiteral) {
    const literal = tokens.literal();
    const text = ownString(replacementText(entities, literal, (...reference) => tokens.innerParameter(...reference)));
    const label = `entity ${quote(isParameter ? `%${name}` : name)}`;
    entity = new Entity(name, new Page(text, literal.page.locate(literal.start), baseURI, label), null, isOutside);
  } else {
    entity = new Entity(name, undefined, externalEntity(parseIdentifiers(tokens, "entity"), baseURI), isOutside);
    entity.isUnparsed = !isParameter && tokens.skipSpace() && tokens.take("NDATA");
    if (entity.isUnparsed) {
      tokens.requireSpace();
      const notation = { place: tokens.place, notation: tokens.plainName() };
      if (!entities.general.has(name)) tokens.declarations.unparsed.set(name, notation);
    }
  }
  const declared = isParameter ? entities.parameter : entities.general;
  if (!tokens.hasGap && !declared.has(name)) declared.set(name, entity);
}

// [82] NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>'
function parseNotationDeclaration(tokens: DtdTokens): void {
  const { notations } = tokens.declarations;
  const name = tokens.plainName();
  if (notations.has(name)) tokens.flaw("notation twice", name);
  notations.add(name);
  tokens.requireSpace();
  parseIdentifiers(tokens, "notation");
}

// [61] conditionalSect ::= '<![' S? ('INCLUDE' | 'IGNORE') S? '[' … ']]>'
function parseConditionalSection(tokens: DtdTokens): void {
  if (!tokens.openText.isExternal) throw tokens.error("A conditional section may not stand in the internal subset");
  const { openText } = tokens;
  tokens.expect("<![");
  tokens.skipSpace();
  const keyword = tokens.keyword(["INCLUDE", "IGNORE"]);
  tokens.skipSpace();
  tokens.expect("[");
  tokens.checkNesting(openText, "section");
  if (keyword === "INCLUDE") {
    tokens.whole.openSections++;
    tokens.sections.push(openText);
  } else {
    passIgnored(tokens);
    tokens.checkNesting(openText, "section");
  }
}

// [64] ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
function passIgnored(tokens: DtdTokens): void {
  for (let depth = 1; depth > 0;) {
    if (tokens.take("<![")) depth++;
    else if (tokens.take("]]>")) depth--;
    else if (!tokens.isAtEnd) tokens.openText.pos++;
    else if (!tokens.leave(false)) throw tokens.expected('"]]>"');
  }
}
