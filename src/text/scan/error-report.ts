import { STARVED } from "../../core/cursor.js";
import { ownString } from "../../core/strings.js";
import type { TextSource } from "../decode/text-source.js";
import { errorOf } from "../fault.js";
import { EXCERPT_AFTER, type Malformed } from "../window/page.js";
import type { ScanState } from "./state.js";

/** How long a stream that has gone quiet may hold up an error, in milliseconds. */
const PATIENCE = 50;

/** Makes the `XmlError` for a malformed document. It reads on a little, so that chunks do not change the excerpt. */
export class ErrorReport {
  private deadline: Promise<void> | null = null;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;

  constructor(
    private readonly malformed: Malformed,
    private readonly state: ScanState,
    private readonly textSource: TextSource,
    private mayWait: boolean,
  ) {}

  /** The error, or `STARVED` while the rest of the excerpt is worth waiting for. */
  finish(): Error {
    const following = this.following();
    if (following === null) return STARVED;
    clearTimeout(this.timer);
    const { fault, page, offset } = this.malformed;
    const reason = ownString(page.entity === "" ? fault.reason : `${fault.reason}, in ${page.entity}`);
    const excerpt = ownString(page.excerpt(offset, following));
    const details = {
      ...page.locate(offset),
      wayOut: this.state.outline.adviceFor(
        fault,
        this.state.level === 0,
        page.text.substr(offset, EXCERPT_AFTER) + following,
      ),
      excerpt,
    };
    return errorOf({ ...fault, reason }, details);
  }

  waitBriefly(): Promise<void> {
    this.deadline ??= new Promise((resolve) => {
      this.timer = setTimeout(() => {
        this.mayWait = false;
        resolve();
      }, PATIENCE);
    });
    return Promise.race([this.textSource.wait(), this.deadline]);
  }

  /** Enough of the text after the error's page, or null to wait for it. */
  private following(): string | null {
    const { textSource } = this;
    const { page, offset } = this.malformed;
    if (page !== this.state.document.page) return "";
    const own = page.text.slice(offset, offset + EXCERPT_AFTER);
    let text = textSource.ahead.slice(0, 2).join("");
    try {
      for (let chunk; own.length + text.length < EXCERPT_AFTER && !/[\r\n]/.test(own + text); text += chunk) {
        if ((chunk = textSource.readAhead()) === null) break;
      }
    } catch (error) {
      // Any other trouble comes second to the error in hand.
      if (error === STARVED && this.mayWait) return null;
    }
    return text;
  }
}
