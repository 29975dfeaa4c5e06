import { ownString, quote } from "../../core/strings.js";
import { Page } from "../input/page.js";
import { scanComment, scanInstruction } from "../sections.js";
import { type AttributeList, parseAttributeList } from "./attribute-list.js";
import { parseElementDeclaration } from "./content-model.js";
import type { DtdInput } from "./dtd-input.js";
import { Entity } from "./entities.js";
import { externalEntity, parseIdentifiers } from "./identifiers.js";
import { replacementText } from "./literals.js";

// [28b] intSubset ::= (markupdecl | DeclSep)*
// [31] extSubsetDecl ::= (markupdecl | conditionalSect | DeclSep)*
/** Reads declarations up to the end of the external subset, or the `]` that closes the internal one. */
export function parseSubset(input: DtdInput, lists: Map<string, AttributeList>): void {
  for (;;) {
    input.skipSpace(true);
    const { frame, whole } = input;
    if (!input.isOutside && input.sees("]")) return;
    if (input.isAtEnd) {
      if (whole.openSections === 0 && frame.isExternal) return;
      throw input.expected(whole.openSections > 0 ? '"]]>"' : '"]"');
    }
    if (whole.openSections > 0 && input.take("]]>")) whole.openSections--;
    else if (input.sees("<!--") || input.sees("<?")) passSection(input);
    else if (input.sees("<![")) parseConditionalSection(input);
    else if (input.take("<!")) parseDeclaration(input, lists);
    else throw input.expected("a declaration");
  }
}

function passSection(input: DtdInput): void {
  const { frame } = input;
  const scan = input.sees("<?") ? scanInstruction : scanComment;
  const section = scan(frame.page, frame.pos, input.entities.settings.checkCharacters);
  if (section === null) throw input.error("This comment or processing instruction is never closed");
  frame.pos = section.end;
}

// [29] markupdecl ::= elementdecl | AttlistDecl | EntityDecl | NotationDecl | PI | Comment
function parseDeclaration(input: DtdInput, lists: Map<string, AttributeList>): void {
  const { baseURI } = input.frame;
  const keyword = input.keyword(["ELEMENT", "ATTLIST", "ENTITY", "NOTATION"]);
  input.requireSpace();
  if (keyword === "ELEMENT") parseElementDeclaration(input);
  else if (keyword === "ATTLIST") parseAttributeList(input, lists);
  else if (keyword === "ENTITY") parseEntityDeclaration(input, baseURI);
  else parseNotationDeclaration(input);
  input.skipSpace();
  input.expect(">");
}

// [71] GEDecl ::= '<!ENTITY' S Name S (EntityValue | ExternalID NDataDecl?) S? '>'
// [72] PEDecl ::= '<!ENTITY' S '%' S Name S (EntityValue | ExternalID) S? '>'
function parseEntityDeclaration(input: DtdInput, baseURI: string): void {
  const { entities, isOutside } = input;
  const isParameter = input.take("%");
  if (isParameter) input.requireSpace();
  const name = ownString(input.plainName());
  input.requireSpace();

  let entity: Entity;
  if (input.seesLiteral) {
    const literal = input.literal();
    const text = ownString(replacementText(entities, literal, (...reference) => input.innerParameter(...reference)));
    const label = `entity ${quote(isParameter ? `%${name}` : name)}`;
    entity = new Entity(name, new Page(text, literal.page.locate(literal.start), baseURI, label), null, isOutside);
  } else {
    entity = new Entity(name, undefined, externalEntity(parseIdentifiers(input, "entity"), baseURI), isOutside);
    entity.isUnparsed = !isParameter && input.skipSpace() && input.take("NDATA");
    if (entity.isUnparsed) {
      input.requireSpace();
      input.plainName();
    }
  }
  const declared = isParameter ? entities.parameter : entities.general;
  if (!input.hasGap && !declared.has(name)) declared.set(name, entity);
}

// [82] NotationDecl ::= '<!NOTATION' S Name S (ExternalID | PublicID) S? '>'
function parseNotationDeclaration(input: DtdInput): void {
  input.plainName();
  input.requireSpace();
  parseIdentifiers(input, "notation");
}

// [61] conditionalSect ::= '<![' S? ('INCLUDE' | 'IGNORE') S? '[' … ']]>'
function parseConditionalSection(input: DtdInput): void {
  if (!input.frame.isExternal) throw input.error("A conditional section may not stand in the internal subset");
  input.expect("<![");
  input.skipSpace();
  const keyword = input.keyword(["INCLUDE", "IGNORE"]);
  input.skipSpace();
  input.expect("[");
  if (keyword === "INCLUDE") input.whole.openSections++;
  else passIgnored(input);
}

// [64] ignoreSectContents ::= Ignore ('<![' ignoreSectContents ']]>' Ignore)*
function passIgnored(input: DtdInput): void {
  for (let depth = 1; depth > 0;) {
    if (input.take("<![")) depth++;
    else if (input.take("]]>")) depth--;
    else if (!input.isAtEnd) input.frame.pos++;
    else if (!input.leave(false)) throw input.expected('"]]>"');
  }
}
