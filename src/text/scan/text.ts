import { Class, Code, isAllSpace, isHighSurrogate, isLowSurrogate, isSpace } from "../../core/chars.js";
import { Name, NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { predefinedEntity } from "../../core/predefined.js";
import { DtdHint } from "../../core/slot.js";
import { intern, ownString, TextBuilder } from "../../core/strings.js";
import type { Entity } from "../dtd/entities.js";
import { tokenTooLong } from "../fault.js";
import { passUnusual } from "../syntax/checks.js";
import { plainAmpersand, type Reference, scanReference } from "../syntax/references.js";
import { REFERENCE_FINDER } from "../window/finders.js";
import type { Page } from "../window/page.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";
import { skipClass } from "./skip.js";
import type { ScanState } from "./state.js";

const shared = SHARED;

/** After its first part, a long text comes in chunks of at least this length. */
const LEAST_CHUNK = 0x4000;

// [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
/** The fast path: text that stands for itself and ends in this window. False, with nothing changed, for any other. */
export function scanPlainText(state: ScanState, window: Window): boolean {
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const first = codes[base + start];
  if (first < Code.Space && scanIndentation(state, window) === true) return true;
  let pos = skipClass(base, start, Class.PlainText);
  const hasReturns = codes[base + pos] === Code.Return;
  if (hasReturns === true) {
    if (window !== state.document) return false;
    pos = skipClass(base, pos, Class.PlainText | Class.Space);
  }
  const isSpace = first <= Code.Space && skipClass(base, start, Class.Space) === pos;
  if (state.level === 0 && isSpace === false) return false;
  if (codes[base + pos] !== Code.Less && (state.level > 0 || !window.endsAt(pos)))
    return state.level > 0 && scanEscapedText(state, window, pos, hasReturns) === true;
  if (pos - start > state.longText) return false;

  const { node } = state;
  node.reset(isSpace ? state.scope.spaceKind : NodeKind.Text, NO_NAME, state.level);
  node.source = window.text;
  node.hasReturns = hasReturns;
  node.start = node.offset = start;
  node.end = window.pos = pos;
  return true;
}

/** Where the next markup starts, if that is in this window and any text before it is all of the class. Otherwise -1. */
export function plainTextEnd({ window, longText }: ScanState, plain: Class): number {
  window.loadUnits();
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const lineFeed = base + (codes[base + start] === Code.Return && (plain & Class.Space) !== 0 ? start + 1 : start);
  let pos = codes[lineFeed] === Code.LineFeed ? indentationEnd(lineFeed) - base : start;
  if (codes[base + pos] !== Code.Less) pos = skipClass(base, pos, plain);
  return codes[base + pos] === Code.Less && pos - start <= longText ? pos : -1;
}

/** Where the spaces, or else the tabs, after a line break end. Both places are in the shared array. */
function indentationEnd(lineBreak: number): number {
  const { codes, view } = shared.units;
  let at = lineBreak + 1;
  const filler = codes[at] === Code.Tab ? Code.Tab : Code.Space;
  while (view.getInt32(2 * at, true) === filler * 0x10001) at += 2;
  return codes[at] === filler ? at + 1 : at;
}

/** The values of line breaks with indentation, by its length: spaces at even places and tabs at odd ones. */
const indentations = new Array<string | null>(128).fill(null);

/** The fast path for indentation, the commonest text of all. Its value comes from a table. */
function scanIndentation(state: ScanState, window: Window): boolean {
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const lineFeed = codes[base + start] === Code.Return && window === state.document ? start + 1 : start;
  if (codes[base + lineFeed] !== Code.LineFeed) return false;
  const isTab = codes[base + lineFeed + 1] === Code.Tab;
  const at = indentationEnd(base + lineFeed);
  const length = at - base - lineFeed;
  if (codes[at] !== Code.Less || length > 64 || length > state.longText) return false;

  const { node } = state;
  node.reset(state.scope.spaceKind, NO_NAME, state.level);
  const index = 2 * length - (isTab ? 1 : 2);
  node.source = indentations[index] ??= intern(window.text.slice(lineFeed, lineFeed + length));
  node.hasReturns = false;
  node.end = length;
  node.offset = start;
  window.pos = lineFeed + length;
  return true;
}

/** The fast path for text with the five predefined entities in it. `pos` is where the plain text at its start ends. */
function scanEscapedText(state: ScanState, window: Window, pos: number, hasReturns: boolean): boolean {
  const { codes } = shared.units;
  const { text, base, pos: start } = window;
  let value = text.slice(start, pos);
  while (codes[base + pos] === Code.Ampersand) {
    const nameEnd = skipClass(base, pos + 1, Class.Name);
    const char = predefinedEntity(text.slice(pos + 1, nameEnd));
    if (char === undefined || codes[base + nameEnd] !== Code.Semicolon) return false;
    pos = skipClass(base, nameEnd + 1, Class.PlainText);
    if (codes[base + pos] === Code.Return && window === state.document) {
      hasReturns = true;
      pos = skipClass(base, pos, Class.PlainText | Class.Space);
    }
    value += char + text.slice(nameEnd + 1, pos);
  }
  if (codes[base + pos] !== Code.Less || pos - start > state.longText) return false;

  const { node } = state;
  node.reset(NodeKind.Text, NO_NAME, state.level);
  node.setValue(value);
  node.hasReturns = hasReturns;
  node.offset = start;
  window.pos = pos;
  return true;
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
  private readonly span: { start: number; end: number };
  /** Whether an entity has been entered from the document, and has added nothing yet. */
  private isBeforeEntity = false;

  constructor(
    private readonly state: ScanState,
    private readonly isCData: boolean,
  ) {
    this.isSpace = !isCData;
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
    const isWhole = this.scan(state.longText);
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
    node.isPartial = !isWhole;
    node.offset = this.offset;
    state.page = this.page;
    state.textSpan = this.span;
    return (this.isReported = true);
  }

  nextChunk(): string {
    this.state.node.isPartial = !this.scan(LEAST_CHUNK);
    return this.text.take();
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
      if (this.text.length > enough && !this.isSpace) return false;
      if (this.passSpecial(window)) return true;
    }
  }

  /** Between two documents: keeps the white space, and leaves any other character to the outline. */
  private scanGap(window: Window): true {
    const { outline, longestValue } = this.state;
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
    const start = window.pos;
    let pos = start;
    if (this.isSpace) {
      pos = skipClass(window.base, pos, Class.Space);
      const { longestValue } = this.state;
      if (this.text.length + pos - start > longestValue)
        throw this.page.errorFor(this.offset, tokenTooLong(longestValue));
    }
    const end = skipPlain(window, pos, Class.Space | (this.isCData ? Class.PlainCData : Class.PlainText));
    if (end > pos) this.noteText(window.page, pos);
    this.take(window, end);
  }

  private take(window: Window, end: number): void {
    if (end === window.pos) return;
    this.text.add(window.valueBetween(window.pos, end));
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
