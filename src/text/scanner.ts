import { Class, Code } from "../core/chars.js";
import { type Cursor, type RecordStart, STARVED } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import type { XmlRange } from "../core/range.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { quote, substring } from "../core/strings.js";
import { encodingNamed } from "./decode/labels.js";
import { TextSource } from "./decode/text-source.js";
import type { DefaultAttribute } from "./dtd/declarations.js";
import { recordTooLong } from "./fault.js";
import { CharacterData } from "./scan/character-data.js";
import { ErrorReport } from "./scan/error-report.js";
import { CDATA_START, describeMarkup, passLeadingSpace, scanMarkup } from "./scan/markup.js";
import { endOf, rangeIn, startOf } from "./scan/ranges.js";
import { ScanState } from "./scan/state.js";
import { scanEndTag, scanPlainEndTag, scanStartTag } from "./scan/tags.js";
import { plainTextEnd, scanPlainText } from "./scan/text.js";
import { charsetOf, openSource } from "./source/open-source.js";
import { MarkupFinder } from "./window/finders.js";
import { Malformed, type Page } from "./window/page.js";
import { RecordHold } from "./window/record-hold.js";
import { SHARED } from "./window/units.js";

const shared = SHARED;

/** How much of a record that is too long is checked for a mistake that would explain that. */
const SEARCH_FOR_ERROR = 2_000_000;

/**
 * The text backend. It scans each token in the hope that it lies within the window. When it does not, a finder
 * collects chunks until the token's end has arrived, and the token is scanned once more, whole.
 */
export class Scanner implements Cursor {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
  readonly scope: Scope;
  readonly isStream: boolean;
  readonly hasLineInfo = true;
  readonly isFragment: boolean;
  readonly textSource: TextSource;
  readonly state: ScanState;
  /** Text that has starved, or whose node holds only its start. */
  private characterData: CharacterData | null = null;
  private hold: RecordHold | null = null;
  /** The document's offset up to which a record is held, so that nothing may starve. */
  private heldUntil = 0;
  private report: ErrorReport | null = null;
  private mayStartWithSpace: boolean;

  constructor(source: unknown, settings: ResolvedSettings) {
    const { encoding } = settings;
    if (encoding !== undefined && encodingNamed(encoding) === undefined) {
      throw new TypeError(`The \`encoding\` setting must name a supported encoding, not ${quote(encoding)}.`);
    }
    this.textSource = new TextSource(openSource(source, settings.signal), settings, charsetOf(source));
    this.state = new ScanState(settings, this.textSource);
    this.mayStartWithSpace = settings.tolerate.includes("leadingWhitespace");
    this.isFragment = settings.conformanceLevel !== "document";
    this.node = this.state.node;
    this.attributes = this.state.attributes;
    this.scope = this.state.scope;
    this.isStream = this.textSource.source.isStream;
  }

  get baseURI(): string {
    return this.state.page.baseURI;
  }

  // [43] content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
  // This is one long function on purpose. V8 then compiles it once, instead of again inside each of its callers, and
  // the first document reaches full speed sooner.
  advance(): boolean {
    if (this.report !== null) throw this.report.finish();
    const { state, scope } = this;
    try {
      if (this.characterData !== null && this.resume(this.characterData)) return true;
      if (scope.deepest >= state.level) scope.leave(state.level);
      if (state.level === 0 && !this.goesOnAtTop()) return this.finish();
      // On the path of every node, "=== true" spares V8 its general test for truth: six per cent of a document's time.
      for (;;) {
        const { window } = state;
        window.loadUnits();
        const { base, pos } = window;
        const { codes } = shared.units;
        if (state.page !== window.page) state.page = window.page;

        if (codes[base + pos] === Code.Less) {
          const next = codes[base + pos + 1];
          if (next === Code.Slash) {
            if (scanEndTag(state, window) === true) return true;
          } else if (next !== Code.Bang && next !== Code.Question) {
            if (scanStartTag(state, window) === true) return true;
          } else if (window.text.startsWith(CDATA_START, pos)) {
            // [18] CDSect ::= '<![CDATA[' CData ']]>'
            if (state.level === 0) state.outline.checkText(window.page, pos);
            window.pos += CDATA_START.length;
            return this.resume(new CharacterData(state, true));
          } else if (scanMarkup(state, window)) return true;
          if (!window.extend(new MarkupFinder())) throw state.endsInside(describeMarkup(window));
        } else if (pos < window.end) {
          state.textSpan = null;
          if (scanPlainText(state, window) === true || this.resume(new CharacterData(state, false))) return true;
        } else if (!state.nextWindow()) return this.finish();
      }
    } catch (error) {
      throw this.explain(error);
    }
  }

  /** Applies the leniencies for the two ends of the input. */
  private goesOnAtTop(): boolean {
    if (this.mayStartWithSpace) passLeadingSpace(this.state);
    this.mayStartWithSpace = false;
    return !this.state.outline.isOver;
  }

  /** Goes on with character data. True if that gives the next node; false if it is over without one. */
  private resume(characterData: CharacterData): boolean {
    this.characterData = characterData;
    while (this.node.isPartial) characterData.nextChunk();
    const isNew = !characterData.isReported && characterData.report();
    if (!this.node.isPartial) this.characterData = null;
    return isNew;
  }

  private finish(): false {
    const { state } = this;
    const { page, pos: end, offset } = state.document;
    if (state.level > 0) throw state.endsInsideElement();
    state.outline.checkEnd(page, end, offset);
    if (state.settings.maxCharactersInDocument > 0) state.entities.checkDocumentLength(page, end);
    state.page = page;
    this.node.offset = end;
    return false;
  }

  nextChunk(isDecoding?: boolean): string {
    if (this.report !== null) throw this.report.finish();
    try {
      return this.characterData!.nextChunk(isDecoding);
    } catch (error) {
      throw this.explain(error);
    }
  }

  holdElement(limit: number, validator: Cursor | null): void {
    const { state } = this;
    if (this.report !== null) throw this.report.finish();
    // An element that starts in an entity ends in it, and entities are in memory.
    if (this.node.isEmpty || state.window !== state.document) return;
    const end = (this.hold ??= new RecordHold(
      state.document,
      this.textSource,
      state.page.passed + this.node.offset - 1,
      1,
    )).reach(limit);
    const { arrived, length } = this.hold;
    this.hold = null;
    this.heldUntil = end ?? arrived;
    if (end !== null) return;

    const tooLong = state.page.errorFor(this.node.offset, recordTooLong(this.node.name.qualified, limit));
    const until = length > limit ? Math.min(arrived, state.document.offset + SEARCH_FOR_ERROR) : arrived;
    this.lookForError(validator ?? this, until);
    throw this.explain(tooLong);
  }

  holdRecord(record: RecordStart): boolean {
    const { document, window, level } = this.state;
    const page = record.mark as Page;
    if (record.limit === Infinity || page.entity !== "" || this.report !== null) return true;
    if (window !== document) return false;
    const hold = (this.hold ??= new RecordHold(
      document,
      this.textSource,
      page.passed + record.offset - 1,
      level - record.depth,
    ));
    const end = hold.reach(record.limit);
    this.hold = null;
    if (end === null) this.checkRecord(record, hold.arrived);
    return true;
  }

  checkRecord({ name, mark, offset, limit }: RecordStart, reached = this.state.document.offset): void {
    const page = mark as Page;
    const length = reached - (page.passed + offset - 1);
    // Entities are in memory, and an error that is being reported comes first.
    if (length <= limit || page.entity !== "" || this.report !== null) return;
    this.heldUntil = Infinity;
    throw this.explain(page.errorFor(offset, recordTooLong(name, limit)));
  }

  /** A record that does not end is often malformed or cut off, and that error says more than a limit would. */
  private lookForError(cursor: Cursor, until: number): void {
    const { state } = this;
    const { level } = state;
    this.heldUntil = Infinity;
    try {
      while (state.level >= level && state.document.offset <= until) cursor.advance();
    } catch (error) {
      if (error !== STARVED) throw error;
    }
  }

  /** The error to throw for whatever scanning threw. */
  private explain(error: unknown): unknown {
    if (!(error instanceof Malformed)) return error;
    this.report = new ErrorReport(error, this.state, this.textSource, this.state.document.offset >= this.heldUntil);
    return this.report.finish();
  }

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    const fallback = slot.isDefault ? (slot.origin as DefaultAttribute) : null;
    if (fallback) return (ofValue ? fallback.valuePlace : fallback.place).location;
    return this.state.page.locate(ofValue ? slot.valueOffset : slot.offset);
  }

  get markupStart(): number {
    return this.textSource.markLength + startOf(this.state);
  }

  get markupEnd(): number {
    return this.textSource.markLength + endOf(this.state);
  }

  rangeOf(slot: Slot, place: Cursor): XmlRange | null {
    return rangeIn(slot, place, this.state.doctype, this.textSource.markLength);
  }

  get mark(): Page {
    return this.state.page;
  }

  locateMark(page: Page, offset: number): XmlLocation {
    return page.locate(offset);
  }

  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return { name: this.state.openNames[depth].name, namespaceURI: this.state.openNamespaces[depth] };
  }

  idAttributeOf(elementName: string): string | undefined {
    return this.state.attributeLists?.get(elementName)?.id;
  }

  passText(onlySpace: boolean): void {
    const { state } = this;
    const end = plainTextEnd(state, onlySpace === true ? Class.Space : Class.PlainText | Class.Space);
    if (end >= 0) state.window.pos = end;
  }

  readLeaf(): string | null {
    const { state } = this;
    const { window } = state;
    const start = window.pos;
    const end = plainTextEnd(state, Class.PlainText);
    return end >= 0 && scanPlainEndTag(state, window, end) === true ? substring.call(window.text, start, end) : null;
  }

  offerLeaf(accepts: (text: string) => boolean): boolean {
    const { state } = this;
    const { window } = state;
    const { text, pos } = window;
    const end = text.indexOf("<", pos);
    // Long text is then passed on as it comes, and never joined. On a stream, `value` could not fetch the rest of it.
    if (end < 0 && pos < window.end && window === state.document && !this.isStream) {
      this.characterData = new CharacterData(state, false, 0);
    }
    if (end <= pos || text[end + 1] !== "/" || end - pos > state.longText || !accepts(text.slice(pos, end)))
      return false;
    window.loadUnits();
    return scanPlainEndTag(state, window, end);
  }

  refill(): Promise<void> {
    return this.report === null ? this.textSource.wait() : this.report.waitBriefly();
  }

  rest(): void {
    this.textSource.source.rest?.();
  }

  close(): Promise<void> | undefined {
    shared.trim();
    return this.textSource.close();
  }
}
