import { Code } from "../core/chars.js";
import { type Cursor, STARVED } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import { scanPlainText, TextRun } from "./character-data.js";
import type { DefaultAttribute } from "./dtd/attribute-list.js";
import { ErrorReport } from "./error-report.js";
import { overLimit } from "./fault.js";
import { encodingNamed } from "./input/encoding.js";
import { Feed } from "./input/feed.js";
import { MarkupFinder } from "./input/finders.js";
import type { Input } from "./input/input.js";
import { Malformed } from "./input/page.js";
import { openChunks } from "./input/source.js";
import { STAGE } from "./input/stage.js";
import { CDATA_START, describeMarkup, scanMarkup } from "./markup.js";
import { RecordHold } from "./record-hold.js";
import { ScanState } from "./state.js";
import { scanEndTag, scanStartTag } from "./tags.js";

const stage = STAGE;

/** How much of a record that is too long is checked for a mistake that would explain that. */
const SEARCH_FOR_ERROR = 2_000_000;

/**
 * The text backend. It scans each token in the hope that it lies within the window. When it does not, a finder
 * collects pieces until the token's end has arrived, and the token is scanned once more, whole.
 */
export class Scanner implements Cursor {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
  readonly scope: Scope;
  readonly isStream: boolean;
  readonly hasLineInfo = true;
  private readonly feed: Feed;
  private readonly state: ScanState;
  /** Text that has starved, or whose node holds only its start. */
  private run: TextRun | null = null;
  private hold: RecordHold | null = null;
  /** The document's offset up to which a record is held, so that nothing may starve. */
  private heldUntil = 0;
  private report: ErrorReport | null = null;

  constructor(source: unknown, settings: ResolvedSettings) {
    const { encoding } = settings;
    if (encoding !== undefined && encodingNamed(encoding) === undefined) {
      throw new TypeError(`The \`encoding\` setting must name a supported encoding, not ${quote(encoding)}.`);
    }
    this.feed = new Feed(openChunks(source, settings.signal), encoding, settings.maxCharactersInDocument);
    this.state = new ScanState(settings, this.feed, source);
    this.node = this.state.node;
    this.attributes = this.state.attributes;
    this.scope = this.state.scope;
    this.isStream = this.feed.chunks.isStream;
  }

  get baseURI(): string {
    return this.state.page.baseURI;
  }

  advance(): boolean {
    if (this.report !== null) throw this.report.finish();
    try {
      return this.run === null ? this.scan() : this.resume(this.run) || this.scan();
    } catch (error) {
      throw this.explain(error);
    }
  }

  // [43] content ::= CharData? ((element | Reference | CDSect | PI | Comment) CharData?)*
  private scan(): boolean {
    const { state, scope } = this;
    if (scope.deepest >= state.level) scope.leave(state.level);
    // On the path of every node, "=== true" spares V8 its general test for truth: six per cent of a document's time.
    for (;;) {
      const { input } = state;
      const { pos } = input;
      input.takeStage();
      const { codes } = stage.units;
      if (state.page !== input.page) state.page = input.page;
      if (codes[pos] === Code.Less) {
        const next = codes[pos + 1];
        if (next === Code.Slash) {
          if (scanEndTag(state, input) === true) return true;
        } else if (next !== Code.Bang && next !== Code.Question) {
          if (scanStartTag(state, input) === true) return true;
        } else if (this.scanOtherMarkup(input)) return true;
        this.awaitToken(input);
      } else if (pos < input.end) {
        if (scanPlainText(state, input) === true || this.startRun(false)) return true;
      } else if (!state.nextWindow()) return this.finish();
    }
  }

  // [18] CDSect ::= '<![CDATA[' CData ']]>'
  private scanOtherMarkup(input: Input): boolean {
    const { state } = this;
    if (!input.text.startsWith(CDATA_START, input.pos)) return scanMarkup(state, input);
    if (state.level === 0) state.outline.checkText(input.page, input.pos);
    input.pos += CDATA_START.length;
    return this.startRun(true);
  }

  private awaitToken(input: Input): void {
    if (!input.extend(new MarkupFinder())) throw this.state.endsInside(describeMarkup(input));
  }

  private startRun(isCData: boolean): boolean {
    return this.resume(new TextRun(this.state, isCData));
  }

  /** Goes on with a run of text. True if that gives the next node; false if the run is over without one. */
  private resume(run: TextRun): boolean {
    this.run = run;
    while (this.node.isPartial) run.nextPiece();
    const isNew = !run.isReported && run.report();
    if (!this.node.isPartial) this.run = null;
    return isNew;
  }

  private finish(): false {
    const { state } = this;
    const { page, end, offset } = state.document;
    if (state.level > 0) throw state.endsInsideElement();
    state.outline.checkEnd(page, end, offset);
    if (state.settings.maxCharactersInDocument > 0) state.entities.checkDocumentLength(page, end);
    state.page = page;
    this.node.offset = end;
    return false;
  }

  nextPiece(): string {
    if (this.report !== null) throw this.report.finish();
    try {
      return this.run!.nextPiece();
    } catch (error) {
      throw this.explain(error);
    }
  }

  holdElement(): void {
    const { state } = this;
    if (this.report !== null) throw this.report.finish();
    // An element that starts in an entity ends in it, and entities are in memory.
    if (this.node.isEmpty || state.input !== state.document) return;
    const limit = state.settings.maxRecordLength;
    const end = (this.hold ??= new RecordHold(state.document, this.feed, this.node.offset - 1)).reach(limit);
    const { arrived, length } = this.hold;
    this.hold = null;
    this.heldUntil = end ?? arrived;
    if (end !== null) return;

    const reason = `The record ${quote(this.node.name.qualified)} is longer than ${limit} characters`;
    const advice = "Or read it with readSubtree and async calls, which hold nothing whole.";
    const tooLong = state.page.errorFor(this.node.offset, overLimit("maxRecordLength", reason, advice));
    this.lookForError(length > limit ? Math.min(arrived, state.document.offset + SEARCH_FOR_ERROR) : arrived);
    throw this.explain(tooLong);
  }

  /** A record that does not end is often malformed or cut off, and that error says more than a limit would. */
  private lookForError(until: number): void {
    const { state } = this;
    const { level } = state;
    this.heldUntil = Infinity;
    try {
      while (state.level >= level && state.document.offset <= until) this.advance();
    } catch (error) {
      if (error !== STARVED) throw error;
    }
  }

  /** The error to throw for whatever scanning threw. */
  private explain(error: unknown): unknown {
    if (!(error instanceof Malformed)) return error;
    this.report = new ErrorReport(error, this.state, this.feed, this.state.document.offset >= this.heldUntil);
    return this.report.finish();
  }

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    const fallback = slot.isDefault ? (slot.origin as DefaultAttribute) : null;
    if (fallback) return ofValue ? fallback.valueLocation : fallback.location;
    return this.state.page.locate(ofValue ? slot.valueOffset : slot.offset);
  }

  idAttributeOf(elementName: string): string | undefined {
    return this.state.attributeLists?.get(elementName)?.id;
  }

  /** A reference is reported only when its text is not known. */
  enterEntity(): boolean {
    return false;
  }

  abandon(): void {
    // What is skipped must be checked like the rest.
  }

  refill(): Promise<void> {
    return this.report === null ? this.feed.chunks.wait() : this.report.waitBriefly();
  }

  close(): Promise<void> | undefined {
    stage.trim();
    return this.feed.close();
  }
}
