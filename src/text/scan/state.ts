import { Scope } from "../../core/scope.js";
import { type ResolvedSettings, valueLimit } from "../../core/settings.js";
import { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import type { TextSource } from "../decode/text-source.js";
import type { AttributeList } from "../dtd/declarations.js";
import { type Declared, Entities, type Entity } from "../dtd/entities.js";
import { LineFinder } from "../window/line-finder.js";
import { type Malformed, Page } from "../window/page.js";
import { Window } from "../window/window.js";

import { type KnownName, UNKNOWN } from "./names.js";
import { Outline } from "./outline.js";

/** Text longer than this is handed over in chunks. */
const LONG_TEXT = 4_000_000;

const UNDECLARED: Declared = { version: "1.0", isStandalone: false };

/** An entity that is being read as content, and what to go back to at its end. */
interface OpenEntity {
  readonly entity: Entity;
  readonly outer: Window;
  readonly outerFloor: number;
}

/** All that the scanning functions share. They change it only once a token is complete. */
export class ScanState {
  readonly node = new Slot();
  readonly attributes: Slot[] = [];
  readonly scope: Scope;
  readonly outline: Outline;

  readonly document: Window;
  /** The document, or the innermost open entity. */
  window: Window;
  /** The page that the current node's offsets are in. */
  page: Page;

  /** The document's offset of the outermost reference that was last entered. */
  referenceStart = 0;
  /** The offsets of the current text, if it took the slow path and so may cross windows and entities. Otherwise null. */
  textSpan: { start: number; end: number } | null = null;
  /** The last doctype as it is spelt. Its page has normalised line ends. */
  doctype = "";

  /** How many elements are open, and their names and namespaces. */
  level = 0;
  readonly openNames: KnownName[] = [];
  readonly openNamespaces: string[] = [];
  /** How many of the open elements were opened outside the current entity, which may not close them. */
  floor = 0;
  /** The name of the last tag, and whether that opened an element: the grounds for guessing the next name. */
  lastName = UNKNOWN;
  isFirstChild = false;

  declared = UNDECLARED;
  attributeLists: ReadonlyMap<string, AttributeList> | null = null;
  readonly longestValue: number;
  readonly longText: number;
  private knownEntities: Entities | null = null;
  private earlierEntities: Entities | null = null;
  private readonly openEntities: OpenEntity[] = [];

  constructor(
    readonly settings: ResolvedSettings,
    textSource: TextSource,
  ) {
    const start = { lineNumber: 1 + settings.lineNumberOffset, linePosition: 1 + settings.linePositionOffset };
    this.scope = new Scope(settings.namespaces);
    this.outline = new Outline(settings, textSource.source.whole, () => this.forgetDocument());
    this.longestValue = valueLimit(settings);
    this.longText = Math.min(LONG_TEXT, this.longestValue);
    this.page = new Page("", start, settings.baseURI);
    const { rereader } = textSource;
    const lines = rereader === null ? null : new LineFinder(this.page, rereader);
    this.window = this.document = new Window(this.page, textSource, this.longestValue, lines);
  }

  /** The document's entities. They are made on first use, which most small messages never reach. */
  get entities(): Entities {
    return (this.knownEntities ??= new Entities(this.settings, this.document, this.declared, this.earlierEntities));
  }

  /** Nothing that one document of a sequence declares reaches the next. */
  private forgetDocument(): void {
    this.earlierEntities = this.knownEntities ?? this.earlierEntities;
    this.knownEntities = this.attributeLists = null;
    this.declared = UNDECLARED;
  }

  /** Goes on scanning in the text of an entity that has been opened by the reference at an offset of the window. */
  enterEntity(entity: Entity, text: Page, referenceAt: number): void {
    if (this.window === this.document) this.referenceStart = this.document.page.passed + referenceAt;
    this.openEntities.push({ entity, outer: this.window, outerFloor: this.floor });
    this.floor = this.level;
    this.window = entity.window ??= new Window(text);
    this.window.rewind();
  }

  /** At the end of the window: finds more text, in the document or after the entity. False at the very end. */
  nextWindow(): boolean {
    if (this.window === this.document) return this.document.extend();
    if (this.level > this.floor) throw this.endsInsideElement();
    const { entity, outer, outerFloor } = this.openEntities.pop()!;
    entity.isOpen = false;
    this.window = outer;
    this.floor = outerFloor;
    return true;
  }

  /** The error for a document or entity that ends inside `what`. */
  endsInside(what: string): Malformed {
    const { page, end } = this.window;
    if (this.window !== this.document)
      return page.error(end, "INVALID_ENTITY", `The entity's text ends inside ${what}`);
    return page.error(end, "UNEXPECTED_END", `The input ends inside ${what}`, "It may have been cut off.");
  }

  endsInsideElement(): Malformed {
    return this.endsInside(`the element ${quote(this.openNames[this.level - 1].name.qualified)}, which is not closed`);
  }
}
