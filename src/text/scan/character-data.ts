import {
  Class,
  Code,
  isAllSpace,
  isHighSurrogate,
  isLowSurrogate,
  isSpace,
  normaliseLineEnds,
} from "../../core/chars.js";
import { Name, NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { predefinedEntity } from "../../core/predefined.js";
import { DtdHint } from "../../core/slot.js";
import { ownString, TextBuilder } from "../../core/strings.js";
import type { Entity } from "../dtd/entities.js";
import type { Literal } from "../dtd/literals.js";
import { tokenTooLong } from "../fault.js";
import { checkRange, passUnusual } from "../syntax/checks.js";
import { plainAmpersand, type Reference, scanReference } from "../syntax/references.js";
import { REFERENCE_FINDER } from "../window/finders.js";
import type { Page } from "../window/page.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";
import { skipCharacters, skipClass } from "./skip.js";
import type { ScanState } from "./state.js";

const shared = SHARED;

/** After its first part, a long text comes in chunks of at least this length. */
const LEAST_CHUNK = 0x4000;

/** Where the first of the `stops` is, or else the end of the text. */
function firstOf(stops: string, text: string): number {
  for (const stop of stops) {
    const at = text.indexOf(stop);
    if (at >= 0) text = text.slice(0, at);
  }
  return text.length;
}

/** The index of the first unit that is neither of class `plain`, nor in a surrogate pair, nor a harmless `]`. */
function skipPlain(window: Window, pos: number, plain: Class): number {
  const { codes } = shared.units;
  const { base, end } = window;
  for (;;) {
    pos = skipClass(base, pos, plain);
    if (isHighSurrogate(codes[base + pos]) && isLowSurrogate(codes[base + pos + 1])) pos += 2;
    else if (codes[base + pos] === Code.CloseBracket && pos + 1 < end && codes[base + pos + 1] !== Code.CloseBracket)
      pos++;
    else return pos;
  }
}

/**
 * The slow path: text with references, or CDATA, which may cross windows and entities. It keeps what it has scanned,
 * so it never goes over anything twice, however often it starves.
 */
export class CharacterData {
  /** Whether the node has been reported already, with only the start of its value. */
  isReported = false;
  private readonly text = new TextBuilder();
  private isSpace: boolean;
  private readonly page: Page;
  private readonly offset: number;
  /** An unresolved entity that stands at the start, and so is the node. */
  private unresolved = "";
  private hasCharacterReference = false;
  /**
   * Whether the text so far is all the document's own, and still has its line ends as they are spelt. It then has so many
   * `pairs` of CR LF, each of which is one character of the value.
   */
  private isAsSpelt: boolean;
  pairs = 0;
  /** The last chunk, if it has gone to a decoder unchecked. */
  private unchecked: Literal | null = null;
  private readonly span: { start: number; end: number };
  /** Whether an entity has been entered from the document, and has added nothing yet. */
  private isBeforeEntity = false;

  constructor(
    private readonly state: ScanState,
    private readonly isCData: boolean,
    /** From this length on, the node is reported with only the start of its value. */
    private readonly longText = state.longText,
  ) {
    this.isSpace = !isCData;
    this.isAsSpelt = state.window === state.document;
    this.page = state.window.page;
    this.offset = state.window.pos;
    const { document, referenceStart } = state;
    const start = state.window === document ? document.offset - (isCData ? "<![CDATA[".length : 0) : referenceStart;
    this.span = { start, end: start };
  }

  /** Scans to the end, or until the text counts as long, and reports the node. False when there is none to report. */
  report(): boolean {
    const { state } = this;
    const { node } = state;
    const isWhole = this.scan(this.longText);
    if (this.unresolved !== "") node.reset(NodeKind.EntityReference, new Name(this.unresolved), state.level);
    else if (this.isCData) node.reset(NodeKind.CDATA, NO_NAME, state.level);
    else if (this.text.length > 0)
      node.reset(this.isSpace ? state.scope.spaceKind : NodeKind.Text, NO_NAME, state.level);
    else {
      if (state.isFirstChild) node.dtdHints |= DtdHint.EmptyEntity;
      return false;
    }
    if (this.hasCharacterReference && this.isSpace) node.dtdHints |= DtdHint.CharacterReference;
    node.setValue(this.text.take());
    node.hasReturns = this.isAsSpelt;
    this.pairs = 0;
    node.isPartial = !isWhole;
    node.offset = this.offset;
    state.page = this.page;
    state.textSpan = this.span;
    return (this.isReported = true);
  }

  /** As `Cursor.nextChunk`. */
  nextChunk(isDecoding = false): string {
    const { unchecked, state } = this;
    this.unchecked = null;
    if (unchecked !== null && !isDecoding)
      checkRange(unchecked.page, unchecked.start, unchecked.end, state.settings.checkCharacters);
    const digits = isDecoding && this.isAsSpelt && this.text.length === 0 ? this.takeUnchecked(state.document) : "";
    state.node.hasReturns ||= digits !== "";
    if (digits !== "") return digits;
    state.node.isPartial = !this.scan(LEAST_CHUNK);
    this.pairs = 0;
    return this.isAsSpelt ? normaliseLineEnds(this.text.take()) : this.text.take();
  }

  /** The text up to the next markup or the end of a window, with no look at its characters. */
  private takeUnchecked(window: Window): string {
    if (window.pos === window.end && !window.extend()) return "";
    const { page, text, pos: start } = window;
    const end = (window.pos = start + firstOf("<&]", text.slice(start)));
    this.unchecked = { page, start, end };
    return text.slice(start, end);
  }

  /** The length of the value so far. */
  private get length(): number {
    return this.text.length - (this.isAsSpelt ? this.pairs : 0);
  }

  /** Called before text from elsewhere is added, whose carriage returns must stay. */
  private normalise(): void {
    if (this.isAsSpelt && this.text.length > 0) this.text.add(normaliseLineEnds(this.text.take()));
    this.isAsSpelt = false;
  }

  /** True at the end, false once it holds more than `enough`. White space goes on until its kind is known. */
  private scan(enough: number): boolean {
    const { state } = this;
    const isWhole = this.scanOn(enough);
    this.span.end =
      this.isBeforeEntity && state.window !== state.document ? state.referenceStart : state.document.offset;
    return isWhole;
  }

  private scanOn(enough: number): boolean {
    const { state } = this;
    if (state.level === 0 && state.outline.isBetweenDocuments) return this.scanGap(state.document);
    for (;;) {
      const { window } = state;
      this.takePlain(window);
      if (this.length > enough && !this.isSpace) return false;
      if (this.passSpecial(window)) return true;
    }
  }

  /** Between two documents: keeps the white space, and leaves any other character to the outline. */
  private scanGap(window: Window): true {
    const { outline, longestValue } = this.state;
    this.isAsSpelt = false;
    do {
      for (const { text, page } = window; window.pos < window.end; window.pos++) {
        if (text.charCodeAt(window.pos) === Code.Less) return true;
        if (text.startsWith("\r\n", window.pos)) continue;
        if (isSpace(text.charCodeAt(window.pos))) this.text.add(window.valueBetween(window.pos, window.pos + 1));
        else outline.checkPadding(page, window.pos);
        if (this.text.length > longestValue) throw this.page.errorFor(this.offset, tokenTooLong(longestValue));
      }
    } while (window.extend());
    return true;
  }

  private takePlain(window: Window): void {
    window.loadUnits();
    const { base, text } = window;
    if (this.isSpace) {
      this.take(window, skipClass(base, window.pos, Class.Space));
      const { longestValue } = this.state;
      if (this.length > longestValue) throw this.page.errorFor(this.offset, tokenTooLong(longestValue));
    }
    const start = window.pos;
    // Text that has come this far, and goes on at the start of a window, is likely to be long.
    const isLong = start === 0 && this.text.length + Number(this.isReported) > 0;
    const counted = isLong ? skipCharacters(base, firstOf(this.isCData ? "]" : "<&]", text), this) : start;
    const end = skipPlain(window, counted, Class.Space | (this.isCData ? Class.PlainCData : Class.PlainText));
    if (end > start) this.noteText(window.page, start);
    this.take(window, end, counted);
  }

  /** Adds the window's text up to `end`. Its line ends have been counted up to `counted`. */
  private take(window: Window, end: number, counted = window.pos): void {
    const { text, pos } = window;
    if (end === pos) return;
    if (this.isAsSpelt) this.pairs += text.slice(counted, end).split("\r\n").length - 1;
    this.text.add(this.isAsSpelt ? text.slice(pos, end) : window.valueBetween(pos, end));
    this.isBeforeEntity = false;
    window.pos = end;
  }

  /** The text has something else than white space at `pos`. */
  private noteText(page: Page, pos: number): void {
    if (this.isSpace && this.state.level === 0) this.state.outline.checkText(page, pos);
    this.isSpace = false;
  }

  /** Deals with whatever stopped the plain text. True when it ends the text. */
  private passSpecial(window: Window): boolean {
    const { state } = this;
    const { page, pos } = window;
    if (pos === window.end) {
      if (!this.isCData) return !state.nextWindow();
      if (window.extend()) return false;
      throw state.endsInside("a CDATA section");
    }
    switch (window.text.charCodeAt(pos)) {
      case Code.Less:
        return true;
      case Code.Ampersand:
        return this.passReference(window);
      case Code.CloseBracket:
        return this.passBracket(window);
      default:
        this.take(window, passUnusual(page, pos, state.settings.checkCharacters));
        this.noteText(page, pos);
        return false;
    }
  }

  // [21] CDEnd ::= ']]>'
  private passBracket(window: Window): boolean {
    const { page, pos } = window;
    this.noteText(page, pos);
    if (pos + 3 > window.end && !window.isFinal && window.extend()) return false;
    if (!window.text.startsWith("]]>", pos)) {
      this.take(window, pos + 1);
      return false;
    }
    if (!this.isCData) throw page.error(pos, "INVALID_SYNTAX", 'Text may not contain "]]>"', 'Write it as "]]&gt;".');
    window.pos += 3;
    return true;
  }

  private passReference(window: Window): boolean {
    const { state } = this;
    const { page, pos } = window;
    if (state.level === 0) state.outline.checkText(page, pos);
    const reference = scanReference(page, pos, state.settings) ?? this.unfinishedReference(window);
    if (reference === null) return false;

    const { name, char, end } = reference;
    const meaning = name === "" ? char : (predefinedEntity(name) ?? state.entities.resolve(name, "content", page, pos));
    if (meaning === null && (this.isReported || this.text.length > 0)) return true;
    this.normalise();
    window.pos = end;
    this.hasCharacterReference ||= name === "";
    this.isBeforeEntity &&= meaning !== null;
    if (meaning === null) this.unresolved = ownString(name);
    else if (typeof meaning === "string") this.add(meaning);
    else this.expand(meaning, page, pos);
    return meaning === null;
  }

  /** The window ends inside a reference. Null once it has more. */
  private unfinishedReference(window: Window): Reference | null {
    const { state } = this;
    const { page, pos } = window;
    if (window.extend(REFERENCE_FINDER)) return null;
    const isCutOff =
      window === state.document && (state.level > 0 || !state.settings.tolerate.includes("bareAmpersand"));
    if (isCutOff) throw state.endsInside("a reference");
    return plainAmpersand(page, pos, state.settings);
  }

  private expand(entity: Entity, page: Page, pos: number): void {
    const text = this.state.entities.open(entity, page, pos);
    if (entity.window !== null || /[<&]|]]>/.test(text.text)) {
      this.isBeforeEntity ||= this.state.window === this.state.document;
      this.state.enterEntity(entity, text, pos);
    } else {
      entity.isOpen = false;
      this.add(text.text);
    }
  }

  private add(text: string): void {
    this.isSpace &&= isAllSpace(text);
    this.isBeforeEntity &&= text === "";
    this.text.add(text);
  }
}
