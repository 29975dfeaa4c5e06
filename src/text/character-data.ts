import { Class, Code, isAllSpace, isHighSurrogate, isLowSurrogate } from "../core/chars.js";
import { Name, NO_NAME } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { predefinedEntity } from "../core/predefined.js";
import { ownString, TextBuilder } from "../core/strings.js";
import { bareAmpersand, passUnusual, scanReference } from "./characters.js";
import type { Entity } from "./dtd/entities.js";
import { tokenTooLong } from "./fault.js";
import { REFERENCE_FINDER } from "./input/finders.js";
import type { Input } from "./input/input.js";
import type { Page } from "./input/page.js";
import { STAGE } from "./input/stage.js";
import { skipClass, skipIndentation } from "./runs.js";
import type { ScanState } from "./state.js";

const stage = STAGE;

/** After its first part, a long text comes in pieces of at least this length. */
const LEAST_PIECE = 0x4000;

// [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
/** The fast path: text that stands for itself and ends in this window. False, with nothing changed, for any other. */
export function scanPlainText(state: ScanState, input: Input): boolean {
  const { codes } = stage.units;
  const start = input.pos;
  let pos = skipIndentation(start);
  let kind = state.scope.spaceKind;
  if (codes[pos] !== Code.Less) {
    pos = skipClass(pos, Class.PlainText);
    if (codes[pos] !== Code.Less || state.level === 0) return false;
    kind = Kind.Text;
  }
  if (pos - start > state.longText) return false;

  const { node } = state;
  node.reset(kind, NO_NAME, state.level);
  node.source = input.text;
  node.start = node.offset = start;
  node.end = input.pos = pos;
  return true;
}

/** The index of the first unit that is neither of class `plain`, nor in a surrogate pair, nor a harmless `]`. */
function skipPlain(input: Input, pos: number, plain: Class): number {
  const { codes } = stage.units;
  const { end } = input;
  for (;;) {
    pos = skipClass(pos, plain);
    if (isHighSurrogate(codes[pos]) && isLowSurrogate(codes[pos + 1])) pos += 2;
    else if (codes[pos] === Code.CloseBracket && pos + 1 < end && codes[pos + 1] !== Code.CloseBracket) pos++;
    else return pos;
  }
}

/**
 * The slow path: text with references, or CDATA, which may cross windows and entities. It keeps what it has scanned,
 * so it never goes over anything twice, however often it starves.
 */
export class TextRun {
  /** Whether its node has been reported, with only the start of the value. */
  isReported = false;
  private readonly text = new TextBuilder();
  private isSpace: boolean;
  private readonly page: Page;
  private readonly offset: number;
  /** An unresolved entity that stands at the start, and so is the node. */
  private unresolved = "";

  constructor(
    private readonly state: ScanState,
    private readonly isCData: boolean,
  ) {
    this.isSpace = !isCData;
    this.page = state.input.page;
    this.offset = state.input.pos;
  }

  /** Scans to the end, or until the text counts as long, and reports the node. False when there is none to report. */
  report(): boolean {
    const { state } = this;
    const { node } = state;
    const isWhole = this.scan(state.longText);
    if (this.unresolved !== "") node.reset(Kind.EntityReference, new Name(this.unresolved), state.level);
    else if (this.isCData) node.reset(Kind.CDATA, NO_NAME, state.level);
    else if (this.text.length > 0) node.reset(this.isSpace ? state.scope.spaceKind : Kind.Text, NO_NAME, state.level);
    else return false;
    node.setValue(this.text.take());
    node.isPartial = !isWhole;
    node.offset = this.offset;
    state.page = this.page;
    return (this.isReported = true);
  }

  nextPiece(): string {
    this.state.node.isPartial = !this.scan(LEAST_PIECE);
    return this.text.take();
  }

  /** True at the end of the run, false once it holds more than `enough`. White space goes on until its kind is known. */
  private scan(enough: number): boolean {
    const { state } = this;
    for (;;) {
      const { input } = state;
      this.takePlain(input);
      if (this.text.length > enough && !this.isSpace) return false;
      if (this.passSpecial(input)) return true;
    }
  }

  private takePlain(input: Input): void {
    input.takeStage();
    const start = input.pos;
    let pos = start;
    if (this.isSpace) {
      pos = skipClass(pos, Class.Space);
      const { longestValue } = this.state;
      if (this.text.length + pos - start > longestValue)
        throw this.page.errorFor(this.offset, tokenTooLong(longestValue));
    }
    const end = skipPlain(input, pos, this.isCData ? Class.PlainCData : Class.PlainText);
    if (end > pos) this.noteText(input.page, pos);
    this.take(input, end);
  }

  private take(input: Input, end: number): void {
    if (end > input.pos) this.text.add(input.text.slice(input.pos, end));
    input.pos = end;
  }

  /** The run has something else than white space at `pos`. */
  private noteText(page: Page, pos: number): void {
    if (this.isSpace && this.state.level === 0) this.state.outline.checkText(page, pos);
    this.isSpace = false;
  }

  /** Deals with whatever stopped the plain text. True when it ends the run. */
  private passSpecial(input: Input): boolean {
    const { state } = this;
    const { page, pos } = input;
    if (pos === input.end) {
      if (!this.isCData) return !state.nextWindow();
      if (input.extend()) return false;
      throw state.endsInside("a CDATA section");
    }
    switch (input.text.charCodeAt(pos)) {
      case Code.Less:
        return true;
      case Code.Ampersand:
        return this.passReference(input);
      case Code.CloseBracket:
        return this.passBracket(input);
      default:
        this.take(input, passUnusual(page, pos, state.settings.checkCharacters));
        this.noteText(page, pos);
        return false;
    }
  }

  // [21] CDEnd ::= ']]>'
  private passBracket(input: Input): boolean {
    const { page, pos } = input;
    this.noteText(page, pos);
    if (pos + 3 > input.end && !input.isFinal && input.extend()) return false;
    if (!input.text.startsWith("]]>", pos)) {
      this.take(input, pos + 1);
      return false;
    }
    if (!this.isCData) throw page.error(pos, "INVALID_SYNTAX", 'Text may not contain "]]>"', 'Write it as "]]&gt;".');
    input.pos += 3;
    return true;
  }

  private passReference(input: Input): boolean {
    const { state } = this;
    const { page, pos } = input;
    if (state.level === 0) state.outline.checkText(page, pos);
    const reference = scanReference(page, pos, state.settings.checkCharacters);
    if (reference === null) {
      if (input.extend(REFERENCE_FINDER)) return false;
      throw input === state.document ? state.endsInside("a reference") : bareAmpersand(page, pos);
    }

    const { name, char, end } = reference;
    const meaning = name === "" ? char : (predefinedEntity(name) ?? state.entities.resolve(name, "content", page, pos));
    if (meaning === null && (this.isReported || this.text.length > 0)) return true;
    input.pos = end;
    if (meaning === null) this.unresolved = ownString(name);
    else if (typeof meaning === "string") this.add(meaning);
    else this.expand(meaning, page, pos);
    return meaning === null;
  }

  private expand(entity: Entity, page: Page, pos: number): void {
    const text = this.state.entities.open(entity, page, pos);
    if (entity.input !== null || /[<&]|]]>/.test(text.text)) this.state.enterEntity(entity, text);
    else {
      entity.isOpen = false;
      this.add(text.text);
    }
  }

  private add(text: string): void {
    this.isSpace &&= isAllSpace(text);
    this.text.add(text);
  }
}
