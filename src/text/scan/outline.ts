import { Advice, advise, type Remedy, setTo, tolerating } from "../../core/advice.js";
import { Code } from "../../core/chars.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { quote } from "../../core/strings.js";
import { DOCTYPE_PROHIBITED, type Fault, IF_OTHER_ENCODING } from "../fault.js";
import { MISPLACED_DECLARATION } from "../syntax/sections.js";
import type { Malformed, Page } from "../window/page.js";

const AS_FRAGMENT = advise`If the input is a fragment, ${setTo("conformanceLevel", "fragment")}.`;
const AS_SEQUENCE = advise`If the input is several documents, ${setTo("conformanceLevel", "sequence")}.`;
const AS_LEFTOVERS = advise`If what follows the root element is padding or leftovers, ${tolerating("trailingContent")}.`;
const AS_HTML = "The input looks like an HTML page, perhaps an error page. HTML needs an HTML parser.";
const AS_MIME =
  "The input looks like a multipart MIME message, such as a SOAP reply with attachments. Take the XML part out of it with a MIME parser.";

const LONGEST_PATH = 2048;
const PATH_OR_URL = /^(?:[A-Za-z][\w+.-]*:[\\/]|[.~]{0,2}[\\/]|[^\n]*\.[A-Za-z]\w{0,7}$)/;
/** A boundary, or the headers before one. */
const MIME = /^(?:--(?!>)|(?:MIME-Version|Content-Type|Message-ID):)/i;
const HTML_MISTAKES = new Set(["INVALID_SYNTAX", "MISMATCHED_TAG", "INVALID_REFERENCE", "UNEXPECTED_END"]);

// [1] document ::= prolog element Misc*
/** What may stand outside every element, and what the input probably is when it breaks those rules. */
export class Outline {
  /** Whether nothing but white space has come so far. */
  isBlank = true;
  /** The offset at which the first document's declaration may stand. */
  declarationOffset = 0;

  private hasDeclaration = false;
  private hasDoctype = false;
  private hasRoot = false;
  private isHtml = false;
  /** The conformance level. It is "auto" until something in the input settles it. */
  private level: ResolvedSettings["conformanceLevel"];
  private readonly ignoresLeftovers: boolean;
  /** A string source without markup, which may be a path that was passed by mistake. */
  private readonly plainSource: string;

  /** `onNextDocument` hears when another document of a sequence starts. */
  constructor(
    private readonly settings: ResolvedSettings,
    whole: string | Uint8Array | null,
    private readonly onNextDocument: () => void,
  ) {
    this.level = settings.conformanceLevel;
    this.ignoresLeftovers = settings.tolerate.includes("trailingContent");
    this.plainSource = typeof whole === "string" && whole.length < LONGEST_PATH && !whole.includes("<") ? whole : "";
  }

  // The next three are asked only while no element is open.

  /** Whether the input counts as ended, whatever follows. */
  get isOver(): boolean {
    return this.ignoresLeftovers && this.isAfterOnlyRoot;
  }

  get isBetweenDocuments(): boolean {
    return this.hasRoot && this.level === "sequence";
  }

  private get isAfterOnlyRoot(): boolean {
    return this.hasRoot && (this.level === "document" || this.level === "auto");
  }

  /** A complete declaration stands here. */
  noteDeclaration(): void {
    this.startIfNext();
    this.hasDeclaration = true;
  }

  /** An element starts at the top. Once its tag is complete, `noteRoot` follows. */
  checkElement(name: string, page: Page, pos: number): void {
    this.startIfNext();
    this.isBlank = false;
    if (!this.hasRoot) this.isHtml = name.length === 4 && name.toLowerCase() === "html";
    else if (!this.becomeFragment()) {
      const advice = Advice.of(AS_SEQUENCE, this.ifFragment(), AS_LEFTOVERS);
      throw page.error(pos, "MULTIPLE_ROOTS", `The document has a second root element, ${quote(name)}`, advice);
    }
  }

  /** Text, CDATA or a reference stands at the top. */
  checkText(page: Page, pos: number): void {
    this.isBlank = false;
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
    const isNextMark = this.hasRoot && page.text.charCodeAt(pos) === Code.ByteOrderMark;
    const advice = isNextMark
      ? AS_SEQUENCE
      : Advice.of(this.hasRoot && !this.ignoresLeftovers && AS_LEFTOVERS, this.ifFragment());
    throw page.error(pos, "TEXT_OUTSIDE_ROOT", reason, advice);
  }

  /** Between two documents stands a character that is neither white space nor markup. It is dropped, or an error. */
  checkPadding(page: Page, pos: number): void {
    if (!this.ignoresLeftovers && page.text.charCodeAt(pos) !== Code.ByteOrderMark) this.checkText(page, pos);
  }

  /** A doctype starts. Called once for each. */
  checkDoctype(page: Page, pos: number, isAtTop: boolean): void {
    if (this.settings.dtdProcessing === "prohibit") throw page.errorFor(pos, DOCTYPE_PROHIBITED);
    if (isAtTop) this.startIfNext();
    const ifSequence = this.hasRoot && isAtTop ? AS_SEQUENCE : "";
    if (this.level === "fragment") {
      const advice = this.settings.conformanceLevel === "fragment" ? advise`${setTo("conformanceLevel", "auto")}.` : "";
      throw page.error(pos, "INVALID_DTD", "A fragment may not have a DOCTYPE", this.hasRoot ? ifSequence : advice);
    }
    if (this.hasRoot || this.hasDoctype) {
      throw page.error(pos, "INVALID_DTD", "A DOCTYPE may only stand once, before the root element", ifSequence);
    }
    this.hasDoctype = true;
    if (this.level === "auto") this.level = "document";
  }

  /** The error for `<!doctype`. */
  miscasedDoctype(page: Page, pos: number): Malformed {
    return page.error(pos, "NOT_XML", 'In XML, "<!DOCTYPE" must be in capitals', AS_HTML);
  }

  /** The input ends, `length` characters long. */
  checkEnd(page: Page, pos: number, length: number): void {
    const needsRoot =
      this.level === "document" || (this.level === "sequence" && (this.hasDeclaration || this.hasDoctype));
    if (this.hasRoot || !needsRoot) return;
    const reason = length === 0 ? "The input is empty, so it has no root element" : "The document has no root element";
    const advice = length === 0 ? "Check that the file or response has content." : this.ifFragment();
    throw page.error(pos, "MISSING_ROOT", reason, advice);
  }

  /** The way out of a fault, which may depend on where in the outline it lies, and on the text `there`. */
  adviceFor(fault: Fault, isAtTop: boolean, there = ""): Advice | string {
    const { code, advice = "" } = fault;
    if (code === "TEXT_OUTSIDE_ROOT" && !this.hasRoot && MIME.test(there)) return AS_MIME;
    if (fault === MISPLACED_DECLARATION) {
      if (this.isBlank) return advise`Remove the blank line or space before it, or ${tolerating("leadingWhitespace")}.`;
      return isAtTop && this.hasRoot ? AS_SEQUENCE : advice;
    }
    const isAboutWhatFollows = (remedy: Remedy) =>
      "value" in remedy && (remedy.value === "sequence" || remedy.value === "trailingContent");
    const namesWayOut = fault.setting !== undefined || Advice.of(advice).remedies.some(isAboutWhatFollows);
    if (isAtTop && this.isAfterOnlyRoot && !namesWayOut) {
      return Advice.of(AS_LEFTOVERS, code === "INVALID_BYTES" && IF_OTHER_ENCODING);
    }
    const isHtml = this.isHtml && !this.hasDeclaration && HTML_MISTAKES.has(code);
    return Advice.of(advice, isHtml && AS_HTML);
  }

  /** The start tag of an element at the top is complete. One in a namespace is XHTML at worst, and that is XML. */
  noteRoot(namespaceURI: string): void {
    this.hasRoot = true;
    this.isHtml &&= namespaceURI === "";
  }

  private ifFragment(): Advice | string {
    return this.hasDoctype || this.level === "sequence" ? "" : AS_FRAGMENT;
  }

  private becomeFragment(): boolean {
    if (this.level === "auto") this.level = "fragment";
    return this.level === "fragment";
  }

  private startIfNext(): void {
    if (!this.isBetweenDocuments) return;
    this.hasRoot = this.hasDeclaration = this.hasDoctype = false;
    this.onNextDocument();
  }
}
