import type { ResolvedSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import type { Fault } from "./fault.js";
import type { Malformed, Page } from "./input/page.js";

const AS_FRAGMENT = 'If the input is a fragment, set `conformanceLevel` to "fragment".';
const AS_HTML = "The input looks like an HTML page, perhaps an error page. HTML needs an HTML parser.";
const LONGEST_PATH = 2048;
const PATH_OR_URL = /^(?:[A-Za-z][\w+.-]*:[\\/]|[.~]{0,2}[\\/]|[^\n]*\.[A-Za-z]\w{0,7}$)/;
const HTML_MISTAKES = new Set([
  "INVALID_SYNTAX",
  "MISMATCHED_TAG",
  "UNDECLARED_ENTITY",
  "INVALID_REFERENCE",
  "UNEXPECTED_END",
]);

// [1] document ::= prolog element Misc*
/** What may stand outside every element, and what the input probably is when it breaks those rules. */
export class Outline {
  hasRoot = false;
  private hasDoctype = false;
  private isHtml = false;
  /** "auto" until something settles it. */
  private level: ResolvedSettings["conformanceLevel"];
  /** A string source without markup, which may be a path that was passed by mistake. */
  private readonly plainSource: string;

  constructor(
    private readonly settings: ResolvedSettings,
    source: unknown,
  ) {
    this.level = settings.conformanceLevel;
    this.plainSource =
      typeof source === "string" && source.length < LONGEST_PATH && !source.includes("<") ? source : "";
  }

  /** An element starts at the top. Once its tag is complete, the caller sets `hasRoot`. */
  checkElement(name: string, page: Page, pos: number): void {
    if (!this.hasRoot) this.isHtml = name.length === 4 && name.toLowerCase() === "html";
    else if (!this.becomeFragment()) {
      throw page.error(pos, "MULTIPLE_ROOTS", `The document has a second root element, ${quote(name)}`, AS_FRAGMENT);
    }
  }

  /** Text, CDATA or a reference stands at the top. */
  checkText(page: Page, pos: number): void {
    if (this.becomeFragment()) return;
    if (PATH_OR_URL.test(this.plainSource) && !/^\s*[{[]/.test(this.plainSource)) {
      const advice =
        'A string is always read as XML. Open a file with `openFile` from "xml-node-reader/node", or fetch a URL.';
      throw page.error(pos, "NOT_XML", "The source looks like a path or URL, not XML", advice);
    }
    if (!this.hasRoot && !this.hasDoctype && "{[".includes(page.text[pos])) {
      throw page.error(pos, "NOT_XML", "The input looks like JSON, not XML", "Read it with JSON.parse.");
    }
    const reason = `There is text ${this.hasRoot ? "after" : "before"} the root element`;
    throw page.error(pos, "TEXT_OUTSIDE_ROOT", reason, AS_FRAGMENT);
  }

  /** A doctype starts. Called once for each. */
  checkDoctype(page: Page, pos: number): void {
    if (this.settings.dtdProcessing === "prohibit") {
      const advice = 'Set `dtdProcessing` to "parse" or "ignore" to read it.';
      throw page.error(pos, "DTD_PROHIBITED", "The document has a DOCTYPE, which is prohibited", advice);
    }
    if (this.level === "fragment") {
      throw page.error(pos, "INVALID_DTD", "A fragment may not have a DOCTYPE", "See the `conformanceLevel` setting.");
    }
    if (this.hasRoot || this.hasDoctype) {
      throw page.error(pos, "INVALID_DTD", "A DOCTYPE may only stand once, before the root element");
    }
    this.hasDoctype = true;
    this.level = "document";
  }

  /** The error for `<!doctype`. */
  miscasedDoctype(page: Page, pos: number): Malformed {
    return page.error(pos, "NOT_XML", 'In XML, "<!DOCTYPE" must be in capitals', AS_HTML);
  }

  /** The input ends, `length` characters long. */
  checkEnd(page: Page, pos: number, length: number): void {
    if (this.hasRoot || this.level !== "document") return;
    const reason = length === 0 ? "The input is empty, so it has no root element" : "The document has no root element";
    throw page.error(
      pos,
      "MISSING_ROOT",
      reason,
      length === 0 ? "Check that the file or response has content." : AS_FRAGMENT,
    );
  }

  /** The fault's advice, and the likely reason behind it if the input is HTML. */
  adviceFor({ code, advice = "" }: Fault): string {
    return this.isHtml && HTML_MISTAKES.has(code) ? `${advice} ${AS_HTML}`.trimStart() : advice;
  }

  private becomeFragment(): boolean {
    if (this.level === "auto") this.level = "fragment";
    return this.level === "fragment";
  }
}
