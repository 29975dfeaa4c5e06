import { Advice, advise, phrase, setTo, supplying } from "../../core/advice.js";
import { isNCName } from "../../core/chars.js";
import type { ExternalEntity } from "../../core/external.js";
import { suppliedEntity } from "../../core/predefined.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { literal, quote } from "../../core/strings.js";
import { isWebAddress } from "../../core/uri.js";
import { documentTooLong, overLimit } from "../fault.js";
import { bareAmpersand } from "../syntax/references.js";
import type { Page } from "../window/page.js";
import type { Window } from "../window/window.js";
import { readExternal } from "./external.js";

/** A declared general or parameter entity. */
export class Entity {
  /** Whether the entity is being expanded, so that a reference to it would never end. */
  isOpen = false;
  isUnparsed = false;
  /** The window for scanning it as content, kept for its next use. */
  window: Window | null = null;

  constructor(
    readonly name: string,
    /** Its replacement text. For an external entity: undefined until asked for, then null if it was not supplied. */
    public page: Page | null | undefined,
    readonly external: ExternalEntity | null,
    /** Whether the entity is declared outside the internal subset's own text. */
    readonly isDeclaredOutside: boolean,
  ) {}
}

/** Where a reference stands. A default value outside the internal subset is exempt from the standalone rule. */
export type ReferenceContext = "content" | "attribute" | "outside default";

/** What the XML declaration says that bears on entities. */
export interface Declared {
  readonly version: string;
  readonly isStandalone: boolean;
}

export const notFetched = (address: string): Advice =>
  advise`${literal(address.slice(0, 200))} is a web address, and this library fetches nothing, so save a copy, and map the address to it with ${phrase({ is: "catalog" }, "catalogResolver")}.`;

/** The names from HTML that most often turn up in XML. */
const FROM_HTML =
  /^(?:nbsp|copy|reg|trade|[mn]dash|hellip|[lr][sda]quo|euro|pound|deg|times|middot|bull|\w\w?(?:acute|grave|uml|circ|tilde|cedil|lig))$/;

const LEAST_ALLOWANCE = 10_000_000;
const ALLOWANCE_PER_CHARACTER = 10;

/** The entities of one document, the rules for referring to them, and the guard on how far they expand. */
export class Entities {
  readonly general = new Map<string, Entity>();
  readonly parameter = new Map<string, Entity>();
  /** Whether declarations may exist that were not read, so that an undeclared name does not prove an error. */
  mayBeIncomplete: boolean;

  /** The first web address that was left unread. */
  private unreadAddress = "";
  spent: number;
  externalLength: number;

  /** The documents of a sequence share one allowance, so this one goes on with what the `earlier` one has spent. */
  constructor(
    readonly settings: ResolvedSettings,
    readonly document: Window,
    readonly declared: Declared,
    earlier: Entities | null = null,
  ) {
    this.mayBeIncomplete = settings.conformanceLevel === "fragment";
    this.spent = earlier?.spent ?? 0;
    this.externalLength = earlier?.externalLength ?? 0;
  }

  /**
   * What the reference at `pos` stands for: an entity whose text is known, plain text from the `entities` setting, or
   * null when it is to be reported unresolved.
   */
  resolve(name: string, site: ReferenceContext, page: Page, pos: number): Entity | string | null {
    const entity = this.general.get(name);
    const refuse = (why: string) => page.error(pos, "INVALID_ENTITY", `Entity ${quote(name)} ${why}`);
    if (entity?.isDeclaredOutside && this.declared.isStandalone && site !== "outside default") {
      throw refuse("is declared outside a document that says it is standalone");
    }
    if (entity?.isUnparsed) throw refuse("is unparsed data, which cannot be referred to");
    if (entity?.external && site !== "content") throw refuse("is external, so it cannot stand in an attribute value");
    if (entity !== undefined && this.textOf(entity) !== null) return entity;

    if (!isNCName(name)) throw bareAmpersand(page, pos);
    const supplied = suppliedEntity(this.settings.entities, name);
    if (supplied !== undefined) return supplied;
    this.checkReportable(
      name,
      entity,
      site === "outside default" || (this.mayBeIncomplete && !this.declared.isStandalone),
      page,
      pos,
    );
    return null;
  }

  /** The parameter entity of the reference at `pos`, or null when it is left unread. */
  resolveParameter(name: string, page: Page, pos: number): Entity | null {
    this.mayBeIncomplete = true;
    const entity = this.parameter.get(name);
    if (entity !== undefined && this.textOf(entity) !== null) return entity;
    this.checkReportable(`%${name}`, entity, !this.declared.isStandalone || page.entity !== "", page, pos);
    return null;
  }

  /** Throws unless an entity without a text may be passed over or reported. */
  private checkReportable(
    name: string,
    entity: Entity | undefined,
    mayBeDeclared: boolean,
    page: Page,
    pos: number,
  ): void {
    const isReported = this.settings.unresolvedEntities === "report";
    const isGeneral = !name.startsWith("%");
    const orSupply = isGeneral ? " or pass it in the `entities` setting" : "";
    const orGoOn = advise`To go on without it, ${setTo("unresolvedEntities", "report")}.`;
    if (entity?.external) {
      if (isReported) return;
      const { systemId } = entity.external;
      const reason = `Entity ${quote(name)} is external, and ${quote(systemId)} was not read`;
      const advice = Advice.of(
        advise`${supplying("it")}${orSupply}.`,
        isWebAddress(systemId) && notFetched(systemId),
        orGoOn,
      );
      throw page.error(pos, "UNRESOLVED_ENTITY", reason, advice);
    }
    if (isReported && mayBeDeclared) return;
    const readsDtd = this.settings.dtdProcessing === "parse";
    const useHtml = phrase({ is: "htmlEntities" }, "set `entities` to the exported `htmlEntities`");
    const ifHtml = isGeneral && advise`For the names that HTML has, ${useHtml}.`;
    const isOutside = mayBeDeclared && readsDtd;
    const declare = isOutside
      ? Advice.of(
          advise`If an external DTD declares it, ${supplying("that")}.`,
          this.unreadAddress !== "" && notFetched(this.unreadAddress),
        )
      : readsDtd
        ? `Declare it in the DTD${orSupply}.`
        : "Pass it in the `entities` setting, since no DTD is read.";
    const advice =
      readsDtd && FROM_HTML.test(name)
        ? Advice.of(ifHtml, declare)
        : Advice.of(declare, !isOutside && ifHtml, mayBeDeclared && orGoOn);
    throw page.error(pos, "UNDECLARED_ENTITY", `Entity ${quote(name)} is not declared`, advice);
  }

  private textOf(entity: Entity): Page | null {
    if (entity.page === undefined) entity.page = entity.external && this.read(entity.external);
    return entity.page;
  }

  /** Reads an external subset or entity. Its text counts as input, once. */
  read(external: ExternalEntity): Page | null {
    const page = readExternal(external, this.settings, this.declared.version);
    if (page === null) this.noteUnread(external);
    else this.externalLength += page.text.length;
    return page;
  }

  noteUnread({ systemId }: ExternalEntity): void {
    if (isWebAddress(systemId)) this.unreadAddress ||= systemId;
  }

  /** Starts expanding an entity whose text is known, and returns that text. The caller resets `isOpen`. */
  open(entity: Entity, page: Page, pos: number): Page {
    if (entity.isOpen) throw page.error(pos, "RECURSIVE_ENTITY", `Entity ${quote(entity.name)} refers to itself`);
    const text = entity.page!;
    this.spend(text.text.length, page, pos);
    entity.isOpen = true;
    return text;
  }

  /** Counts characters that the document gets without spelling them out. Nothing is free, not even an empty text. */
  spend(count: number, page: Page, pos: number): void {
    this.spent += Math.max(count, 1);
    const read = this.document.offset + this.externalLength;
    const limit = this.settings.maxCharactersFromEntities ?? Math.max(LEAST_ALLOWANCE, ALLOWANCE_PER_CHARACTER * read);
    if (this.spent > limit) {
      const reason = `Entities and default attributes expand to more than ${limit} characters`;
      throw page.errorFor(pos, overLimit("maxCharactersFromEntities", reason));
    }
    this.checkDocumentLength(page, pos);
  }

  checkDocumentLength(page: Page, pos: number): void {
    const limit = this.settings.maxCharactersInDocument;
    if (limit > 0 && this.document.offset + this.spent > limit) throw page.errorFor(pos, documentTooLong(limit));
  }
}
