import { CodeUnits } from "../../core/code-units.js";
import { TextBuilder } from "../../core/strings.js";
import { tokenTooLong } from "../fault.js";
import { type Feed, PIECE_LENGTH } from "./feed.js";
import type { Finder } from "./finders.js";
import type { Page } from "./page.js";

const NO_UNITS = new CodeUnits(0);

/** Room for a piece and the unfinished token before it. */
const USUAL_CAPACITY = 2 * PIECE_LENGTH;

/** The units of a reader that has finished. Making new ones would take longer than reading a small message. */
let spareUnits = NO_UNITS;

/** A token may be this much longer than the longest value, for the markup around it. */
const MARKUP_ALLOWANCE = 0x100000;

/**
 * The window that the scanner reads: one page of the document, or all of an entity. `codes` holds the same units as
 * `text`, then a zero.
 */
export class Input {
  text = "";
  codes = NO_UNITS.codes;
  view = NO_UNITS.view;
  pos = 0;
  end = 0;
  /** How many characters came before the window. */
  passed = 0;
  /** Whether nothing will follow the window. */
  isFinal: boolean;
  private units = NO_UNITS;
  /** A token that is being collected from many pieces. */
  private unfinished: { readonly text: TextBuilder; readonly finder: Finder | null; readonly start: number } | null =
    null;
  private isOverlong = false;

  constructor(
    public page: Page,
    private readonly feed: Feed | null = null,
    private readonly longestValue = 0,
  ) {
    this.isFinal = feed === null;
    if (page.text !== "") this.show(page);
  }

  /** How many characters have been consumed. */
  get offset(): number {
    return this.passed + this.pos;
  }

  /**
   * Moves the window on so that it starts at `pos` and reaches further: by one piece, or as far as `finder` needs.
   * False when there is nothing more to try. After starving, any call goes on with the same token.
   */
  extend(finder: Finder | null = null): boolean {
    const { feed } = this;
    if (feed === null || this.isFinal) return this.checkRealEnd();
    const { text, finder: waiting, start } = (this.unfinished ??= this.setAside(finder));
    for (;;) {
      const piece = feed.take();
      if (piece === null) this.isFinal = true;
      else text.add(piece);
      if (piece === null || waiting === null || waiting.find(piece, 0) >= 0) break;
      if (text.length > this.longestValue + MARKUP_ALLOWANCE) {
        this.isFinal = this.isOverlong = true;
        break;
      }
    }
    this.unfinished = null;
    if (text.length === 0) return this.checkRealEnd();
    this.passed += start;
    this.show(this.page.turn(start, text.take()));
    return true;
  }

  /** Takes the rest out of the window, so that it is not scanned again each time a piece arrives. */
  private setAside(finder: Finder | null): NonNullable<Input["unfinished"]> {
    const start = this.pos;
    const text = new TextBuilder();
    if (start < this.end) text.add(this.text.slice(start));
    this.pos = this.end;
    // Where the finder already sees an end, the scanner only needs a few more characters.
    return { text, finder: finder !== null && finder.find(this.text, start) < 0 ? finder : null, start };
  }

  /** Throws if the text stops for another reason than the end of the input. */
  checkRealEnd(): false {
    if (this.isOverlong) throw this.page.errorFor(this.pos, tokenTooLong(this.longestValue));
    if (this.feed?.fault) throw this.page.errorFor(this.end, this.feed.fault);
    return false;
  }

  private show(page: Page): void {
    const { text } = page;
    const { capacity } = this.units;
    if (text.length > capacity || capacity > Math.max(USUAL_CAPACITY, text.length))
      this.use(this.unitsFor(text.length));
    this.units.load(text);
    this.page = page;
    this.text = text;
    this.pos = 0;
    this.end = text.length;
  }

  private unitsFor(length: number): CodeUnits {
    if (this.feed === null || length > USUAL_CAPACITY) return new CodeUnits(length);
    if (length > spareUnits.capacity) return new CodeUnits(Math.min(2 * length, USUAL_CAPACITY));
    const units = spareUnits;
    spareUnits = NO_UNITS;
    return units;
  }

  private use(units: CodeUnits): void {
    this.units = units;
    this.codes = units.codes;
    this.view = units.view;
  }

  /** Passes the units on to the next reader. Nothing may be scanned afterwards. */
  release(): void {
    const { capacity } = this.units;
    if (capacity > spareUnits.capacity && capacity <= USUAL_CAPACITY) spareUnits = this.units;
    this.use(NO_UNITS);
  }
}
