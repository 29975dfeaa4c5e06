import { Code, skipName } from "../../core/chars.js";
import { predefinedEntity } from "../../core/predefined.js";
import { valueLimit } from "../../core/settings.js";
import { TextBuilder } from "../../core/strings.js";
import { tokenTooLong } from "../fault.js";
import { checkNCName, expected } from "../syntax/checks.js";
import { plainAmpersand, type Reference, scanReference } from "../syntax/references.js";
import type { Malformed, Page } from "../window/page.js";
import type { Entities, Entity, ReferenceContext } from "./entities.js";

/** The text between a pair of quotes. */
export interface Literal {
  readonly page: Page;
  readonly start: number;
  readonly end: number;
}

interface OpenLiteral {
  readonly page: Page;
  pos: number;
  readonly end: number;
  readonly entity: Entity | null;
}

/**
 * Copies a literal, and calls `special` at each of the `stops`. That moves `openLiteral.pos` on, and returns text to add or
 * an entity to expand in its place.
 */
function expand(
  entities: Entities,
  literal: Literal,
  stops: string,
  special: (openLiteral: OpenLiteral) => string | Entity,
): string {
  const value = new TextBuilder();
  const limit = valueLimit(entities.settings);
  const openLiterals: OpenLiteral[] = [{ page: literal.page, pos: literal.start, end: literal.end, entity: null }];
  while (openLiterals.length > 0) {
    const openLiteral = openLiterals[openLiterals.length - 1];
    const { page, end, pos: start } = openLiteral;
    let pos = start;
    while (pos < end && (page.text.charCodeAt(pos) > Code.Less || !stops.includes(page.text[pos]))) pos++;
    value.add(page.text.slice(start, pos));
    if (value.length > limit) throw literal.page.errorFor(literal.start, tokenTooLong(limit));
    openLiteral.pos = pos;
    if (pos === end) {
      if (openLiteral.entity !== null) openLiteral.entity.isOpen = false;
      openLiterals.pop();
      continue;
    }
    const next = special(openLiteral);
    if (typeof next === "string") value.add(next);
    else {
      const text = entities.open(next, page, pos);
      openLiterals.push({ page: text, pos: 0, end: text.text.length, entity: next });
    }
  }
  return value.take();
}

function takeReference(openLiteral: OpenLiteral, { settings }: Entities): Reference {
  const { page, pos } = openLiteral;
  const reference = scanReference(page, pos, settings) ?? plainAmpersand(page, pos, settings);
  openLiteral.pos = reference.end;
  return reference;
}

export function lessThanInValue(page: Page, pos: number): Malformed {
  const advice = 'Write it as "&lt;", or add the closing quote if that is missing.';
  return page.error(pos, "INVALID_SYNTAX", 'An attribute value may not contain "<"', advice);
}

// 3.3.3 Attribute-Value Normalization
/**
 * The value of an attribute. With no `site`, entities are left as written and only the syntax is checked. `unresolved`
 * is filled as the slot's field of that name.
 */
export function attributeValue(
  entities: Entities,
  literal: Literal,
  site: ReferenceContext | null,
  unresolved: number[] = [],
): string {
  let ampersands = 0;
  return expand(entities, literal, "&<\t\n\r", (openLiteral) => {
    const { page, pos } = openLiteral;
    const code = page.text.charCodeAt(pos);
    if (code === Code.Less) throw lessThanInValue(page, pos);
    if (code !== Code.Ampersand) {
      // In the document's own text, CR LF is one line end.
      openLiteral.pos += page.entity === "" && page.text.startsWith("\r\n", pos) ? 2 : 1;
      return " ";
    }
    const { name, char } = takeReference(openLiteral, entities);
    const meaning = name === "" ? char : (predefinedEntity(name) ?? (site && entities.resolve(name, site, page, pos)));
    if (meaning === null) unresolved.push(ampersands++);
    else if (typeof meaning === "string" && meaning.includes("&")) ampersands += meaning.split("&").length - 1;
    return meaning ?? `&${name};`;
  });
}

/** The name of the first entity that {@link attributeValue} has left as written. */
export function firstUnresolved(value: string, unresolved: readonly number[]): string {
  return value.split("&")[unresolved[0] + 1].split(";")[0];
}

/** The further normalisation of every attribute type but CDATA. It touches spaces alone. */
export function tokenizedValue(value: string): string {
  return value.includes(" ") ? value.split(" ").filter(Boolean).join(" ") : value;
}

// [69] PEReference ::= '%' Name ';'
/** The name in the parameter entity reference at `pos`. */
export function parameterName(page: Page, pos: number): string {
  const end = skipName(page.text, pos + 1);
  if (end === pos + 1) throw expected(page, end, 'an entity name after "%"', 'Write a plain "%" as "&#37;".');
  if (page.text.charCodeAt(end) !== Code.Semicolon) throw expected(page, end, '";"');
  return checkNCName(page, pos + 1, page.text.slice(pos + 1, end));
}

// 4.5 Construction of Entity Replacement Text
/** The replacement text of an entity. `parameter` gives the entity for a reference, or null to leave it out. */
export function replacementText(
  entities: Entities,
  literal: Literal,
  parameter: (name: string, page: Page, pos: number) => Entity | null,
): string {
  return expand(entities, literal, "&%", (openLiteral) => {
    const { page, pos } = openLiteral;
    if (page.text.charCodeAt(pos) === Code.Percent) {
      const name = parameterName(page, pos);
      openLiteral.pos += name.length + 2;
      return parameter(name, page, pos) ?? "";
    }
    const { name, char } = takeReference(openLiteral, entities);
    return name === "" ? char : `&${checkNCName(page, pos + 1, name)};`;
  });
}
