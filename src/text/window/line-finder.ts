import type { XmlLocation } from "../../core/errors.js";
import type { TextSource } from "../decode/text-source.js";
import type { Page } from "./page.js";

/**
 * Finds the line of an offset by reading an in-memory source a second time. Counting lines as the scanner passes takes
 * a tenth of its time, and most readers never ask for one.
 */
export class LineFinder {
  private textSource: TextSource | null = null;
  private page: Page;

  constructor(
    private readonly first: Page,
    private readonly readAgain: () => TextSource,
  ) {
    this.page = first;
  }

  /** Goes on from the last offset, so a whole document's worth of calls takes linear time. */
  locate(offset: number): XmlLocation {
    if (this.textSource === null || offset < this.page.passed) {
      this.textSource = this.readAgain();
      this.page = this.first;
    }
    for (let chunk; offset > this.page.passed + this.page.text.length && (chunk = this.textSource.take()) !== null;) {
      this.page = this.page.turn(this.page.text.length, chunk);
    }
    return this.page.locate(offset - this.page.passed);
  }
}
