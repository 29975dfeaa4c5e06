import type { TextSource } from "../decode/text-source.js";
import { MarkupFinder } from "./finders.js";
import type { Window } from "./window.js";

/** Reads ahead of the scanner until the end tag of an open element has arrived. */
export class RecordHold {
  /** The document's offset up to which text has been searched. */
  arrived: number;
  private end: number | null = null;
  private readonly finder: MarkupFinder;

  constructor(
    document: Window,
    private readonly textSource: TextSource,
    /** The document's offset of the element's start tag. */
    private readonly start: number,
    /** How many elements are open, from that one inwards. */
    depth: number,
  ) {
    this.finder = new MarkupFinder(depth);
    this.arrived = document.page.passed;
    this.search(document.text, document.pos);
    for (const chunk of textSource.ahead) if (this.end === null) this.search(chunk, 0);
  }

  /** How much has arrived from the start tag on. */
  get length(): number {
    return this.arrived - this.start;
  }

  /** The offset of the element's end. Null if the input ends first, or the element is longer than `limit`. Starves. */
  reach(limit: number): number | null {
    while (this.end === null && this.length <= limit) {
      const chunk = this.textSource.readAhead();
      if (chunk === null) break;
      this.search(chunk, 0);
    }
    return this.end !== null && this.end - this.start <= limit ? this.end : null;
  }

  private search(text: string, from: number): void {
    const index = this.finder.find(text, from);
    if (index >= 0) this.end = this.arrived + index;
    this.arrived += text.length;
  }
}
