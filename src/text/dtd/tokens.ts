import { Class, CLASSES, Code, isNameToken, isNCName, isQName, skipName, skipSpace } from "../../core/chars.js";
import { overLimit } from "../fault.js";
import { found, invalidName } from "../syntax/checks.js";
import type { Malformed, Page } from "../window/page.js";
import { type Declarations, type Flaw, DtdPlace } from "./declarations.js";
import type { Entities, Entity } from "./entities.js";
import { type Literal, parameterName } from "./literals.js";

/** A text that is being read: a subset, or a parameter entity that it refers to. */
export interface OpenText {
  readonly page: Page;
  pos: number;
  readonly entity: Entity | null;
  /** Whether the text stands for whole declarations, and so may not end inside one. */
  readonly isWhole: boolean;
  /** Whether the text is, or is reached from, the external subset or an external entity. */
  readonly isExternal: boolean;
  readonly baseURI: string;
  /** How many INCLUDE sections that this text has started are still open. */
  openSections: number;
}

/** The tokens of a DTD, with its parameter entities expanded where the grammar allows them. */
export class DtdTokens {
  openText: OpenText;
  /** Whether a parameter entity was left unread. It might have overridden whatever is declared after it. */
  hasGap = false;
  /** The text in which each open INCLUDE section started. */
  readonly sections: OpenText[] = [];
  private readonly outer: OpenText[] = [];
  /** The open texts that stand for whole declarations, innermost last. */
  private readonly wholes: OpenText[];

  constructor(
    readonly entities: Entities,
    readonly declarations: Declarations,
    page: Page,
    pos: number,
    isExternal: boolean,
  ) {
    this.openText = { page, pos, entity: null, isWhole: true, isExternal, baseURI: page.baseURI, openSections: 0 };
    this.wholes = [this.openText];
  }

  /** The innermost text that must close the sections that it opens. */
  get whole(): OpenText {
    return this.wholes[this.wholes.length - 1];
  }

  /** Whether the text is not the internal subset's own. */
  get isOutside(): boolean {
    return this.openText.isExternal || this.outer.length > 0;
  }

  get place(): DtdPlace {
    return new DtdPlace(this.openText.page, this.openText.pos);
  }

  /** Counts a declaration or an attribute definition, or with `tenths` 1 a name in a list. */
  count(tenths = 10): void {
    const limit = this.entities.settings.maxDeclarations;
    if ((this.declarations.size += tenths) <= 10 * limit) return;
    throw this.openText.page.errorFor(
      this.openText.pos,
      overLimit("maxDeclarations", `The DTD has more than ${limit} declarations`),
    );
  }

  flaw(kind: Flaw["kind"], name = ""): void {
    if (kind !== "unread") this.count();
    this.declarations.flaws.push({ kind, name, place: this.place });
  }

  /** At a later part of a construct, which should stand in the same text as its start. */
  checkNesting(start: OpenText, kind: Flaw["kind"]): void {
    if (this.openText !== start) this.flaw(kind);
  }

  get isAtEnd(): boolean {
    return this.openText.pos === this.openText.page.text.length;
  }

  sees(token: string): boolean {
    return this.openText.page.text.startsWith(token, this.openText.pos);
  }

  take(token: string): boolean {
    if (!this.sees(token)) return false;
    this.openText.pos += token.length;
    return true;
  }

  expect(token: string): void {
    if (!this.take(token)) throw this.expected(`"${token}"`);
  }

  /**
   * Passes white space and parameter entity boundaries, inside a declaration or `between` two. True if there were any.
   */
  skipSpace(between = false): boolean {
    for (let skipped = false; ; skipped = true) {
      const { openText } = this;
      const { page, pos } = openText;
      openText.pos = skipSpace(page.text, pos);
      if (openText.pos > pos) continue;
      if (this.sees("%") && (between || CLASSES[page.text.charCodeAt(pos + 1)] & Class.Name)) this.enter(between);
      else if (!this.isAtEnd || !this.leave(between)) return skipped;
    }
  }

  requireSpace(): void {
    if (!this.skipSpace()) throw this.expected("white space");
  }

  /** The entity for a reference inside a declaration, or null when it is left unread. */
  innerParameter(name: string, page: Page, pos: number): Entity | null {
    if (this.openText.isExternal) return this.parameter(name, page, pos);
    throw page.error(
      pos,
      "INVALID_DTD",
      "In the internal subset, a parameter entity may only stand between declarations",
    );
  }

  private parameter(name: string, page: Page, pos: number): Entity | null {
    const entity = this.entities.resolveParameter(name, page, pos);
    if (entity !== null) return entity;
    this.flaw(this.entities.parameter.has(name) ? "unread" : "undeclared", `%${name}`);
    if (!this.entities.declared.isStandalone) this.hasGap = true;
    return null;
  }

  private enter(isWhole: boolean): void {
    const { openText } = this;
    const { page, pos } = openText;
    const name = parameterName(page, pos);
    openText.pos += name.length + 2;
    const entity = isWhole ? this.parameter(name, page, pos) : this.innerParameter(name, page, pos);
    if (entity === null) return;
    const text = this.entities.open(entity, page, pos);
    const isExternal = openText.isExternal || entity.external !== null;
    const baseURI = entity.external === null ? openText.baseURI : text.baseURI;
    this.outer.push(openText);
    this.openText = { page: text, pos: 0, entity, isWhole, isExternal, baseURI, openSections: 0 };
    if (isWhole) this.wholes.push(this.openText);
  }

  /** At the end of a text: goes back to the one that referred to it, if that is allowed here. */
  leave(between: boolean): boolean {
    const { entity, isWhole, openSections } = this.openText;
    if (entity === null || (isWhole && (!between || openSections > 0))) return false;
    if (isWhole) this.wholes.pop();
    entity.isOpen = false;
    this.openText = this.outer.pop()!;
    return true;
  }

  /** The run of name characters here, which may be empty. */
  word(): string {
    const { page, pos } = this.openText;
    this.openText.pos = skipName(page.text, pos);
    return page.text.slice(pos, this.openText.pos);
  }

  /** One of the `keywords`. */
  keyword(keywords: readonly string[], what = keywords.join(" or ")): string {
    const { pos } = this.openText;
    const word = this.word();
    // The constant itself, which is quick to compare and holds on to no page.
    const known = keywords.find((each) => each === word);
    if (known !== undefined) return known;
    this.openText.pos = pos;
    throw this.expected(what);
  }

  qualifiedName(): string {
    return this.checkedWord(isQName);
  }

  plainName(): string {
    return this.checkedWord(isNCName);
  }

  nameToken(): string {
    return this.checkedWord(isNameToken);
  }

  private checkedWord(isValid: (word: string) => boolean): string {
    const { page, pos } = this.openText;
    const word = this.word();
    if (isValid(word)) return word;
    throw word === "" ? this.expected("a name") : invalidName(page, pos, word);
  }

  get seesLiteral(): boolean {
    const code = this.openText.page.text.charCodeAt(this.openText.pos);
    return code === Code.Quote || code === Code.Apostrophe;
  }

  literal(): Literal {
    if (!this.seesLiteral) throw this.expected("a quoted value");
    const { page, pos } = this.openText;
    const end = page.text.indexOf(page.text[pos], pos + 1);
    if (end < 0) throw this.error("This quote is never closed");
    this.openText.pos = end + 1;
    return { page, start: pos + 1, end };
  }

  expected(what: string): Malformed {
    return this.error(`Expected ${what} in the DTD, but found ${found(this.openText.page.text, this.openText.pos)}`);
  }

  error(reason: string): Malformed {
    return this.openText.page.error(this.openText.pos, "INVALID_DTD", reason);
  }
}
