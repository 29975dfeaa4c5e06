import { normaliseLineEnds } from "../../core/chars.js";
import { TextBuilder } from "../../core/strings.js";
import type { TextSource } from "../decode/text-source.js";
import { tokenTooLong } from "../fault.js";
import type { Finder } from "./finders.js";
import type { LineFinder } from "./line-finder.js";
import type { Page } from "./page.js";
import { LANE_LENGTH, LONG_LANE, SHARED } from "./units.js";

const shared = SHARED;
let lastId = 0;

/** A token may be this much longer than the longest value, for the markup around it. */
const MARKUP_ALLOWANCE = 0x100000;

/** The window that the scanner reads: one page of the document, or all of an entity. */
export class Window {
  text = "";
  pos = 0;
  end = 0;
  /** Whether nothing will follow the window. */
  isFinal: boolean;
  /** Where the text's first unit stands in the shared array. Valid after `loadUnits`. */
  base = 0;

  private id = 0;
  private lane = 0;
  /** The lane for this reader's windows of the usual length. */
  private homeLane = 0;
  private wasLoaded = false;
  /** A token that is being collected from many chunks. */
  private unfinished: { readonly text: TextBuilder; readonly finder: Finder | null; readonly start: number } | null =
    null;

  constructor(
    public page: Page,
    private readonly textSource: TextSource | null = null,
    private readonly longestValue = 0,
    private readonly lines: LineFinder | null = null,
  ) {
    this.isFinal = textSource === null;
    this.show(page);
  }

  /** How many characters have been consumed. */
  get offset(): number {
    return this.page.passed + this.pos;
  }

  /**
   * Moves the window on so that it starts at `pos` and reaches further: by one chunk, or as far as `finder` needs.
   * False when there is nothing more to try. After starving, any call goes on with the same token.
   */
  extend(finder: Finder | null = null): boolean {
    const { textSource } = this;
    if (textSource === null || this.isFinal) return this.checkRealEnd();
    const { text, finder: waiting, start } = (this.unfinished ??= this.setAside(finder));
    for (;;) {
      const chunk = textSource.take();
      this.isFinal = chunk === null || textSource.isExhausted;
      if (chunk !== null) text.add(chunk);
      if (chunk === null || waiting === null || waiting.find(chunk, 0) >= 0) break;
      if (text.length > this.longestValue + MARKUP_ALLOWANCE)
        throw this.page.errorFor(start, tokenTooLong(this.longestValue));
    }
    this.unfinished = null;
    if (text.length === 0) return this.checkRealEnd();
    shared.trim();
    const { lines } = this;
    const passed = this.page.passed + start;
    this.show(this.page.turn(start, textSource.asView(text.take(), passed), lines?.locate.bind(lines, passed)));
    return true;
  }

  /** Takes the rest out of the window, so that it is not scanned again each time a chunk arrives. */
  private setAside(finder: Finder | null): NonNullable<Window["unfinished"]> {
    const start = this.pos;
    const text = new TextBuilder();
    if (start < this.end) text.add(this.text.slice(start));
    this.pos = this.end;
    // If the finder already sees the token's end, it is dropped: the scanner only needs a few more characters.
    return { text, finder: finder !== null && finder.find(this.text, start) < 0 ? finder : null, start };
  }

  /** A part of the text, with its line ends normalised. Those of an entity have been, so it keeps its carriage returns. */
  valueBetween(start: number, end: number): string {
    const text = this.text.slice(start, end);
    return this.textSource === null ? text : normaliseLineEnds(text);
  }

  /** Whether the input ends at `pos`, as far as is known yet. */
  endsAt(pos: number): boolean {
    return pos === this.end && this.textSource?.isExhausted === true;
  }

  /** Throws if the text stops for another reason than the end of the input. */
  checkRealEnd(): false {
    if (this.textSource?.fault) throw this.page.errorFor(this.end, this.textSource.fault);
    return false;
  }

  private show(page: Page): void {
    this.page = page;
    this.text = page.text;
    this.end = page.text.length;
    this.rewind();
  }

  /** Goes back to the start of the window. */
  rewind(): void {
    this.pos = 0;
    this.id = lastId = (lastId % 0x3fffffff) + 1;
    this.wasLoaded = false;
  }

  /** Puts the units into the shared array, then a zero. They stay until the caller's code or another window runs. */
  loadUnits(): void {
    if (shared.owners[this.lane] !== this.id) this.takeLane();
  }

  private takeLane(): void {
    if (this.wasLoaded) this.homeLane = shared.spareLane();
    this.wasLoaded = true;
    this.lane = this.end < LANE_LENGTH ? this.homeLane : LONG_LANE;
    this.base = this.lane * LANE_LENGTH;
    shared.load(this.lane, this.id, this.text, this.pos);
  }
}
