import { Advice, advise, setTo } from "../../core/advice.js";
import { Class, CLASSES, Code, normaliseLineEnds, skipSpace } from "../../core/chars.js";
import { Name, NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { endOf, type PseudoAttribute } from "../../core/pseudo-attributes.js";
import { addAttribute } from "../../core/slot.js";
import { ownString } from "../../core/strings.js";
import { type Doctype, parseDoctype } from "../dtd/doctype.js";
import { Entities } from "../dtd/entities.js";
import { tokenTooLong } from "../fault.js";
import { expected } from "../syntax/checks.js";
import { parseDeclaration, startsDeclaration, valueIn } from "../syntax/declaration.js";
import { scanComment, scanInstruction, type Section } from "../syntax/sections.js";
import { MarkupFinder, SPACE_FINDER } from "../window/finders.js";
import { Malformed, type Page } from "../window/page.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";
import type { ScanState } from "./state.js";

const shared = SHARED;

const XML = new Name("xml");
export const CDATA_START = "<![CDATA[";
const DOCTYPE_START = "<!DOCTYPE";

/** Scans markup that starts with `<!` or `<?`, CDATA aside. False when the window ends inside it. */
export function scanMarkup(state: ScanState, window: Window): boolean {
  const { page, text, pos } = window;
  const { checkCharacters } = state.settings;
  if (scanPlainComment(state, window) === true) return true;
  if (text.charCodeAt(pos + 1) === Code.Question) {
    if (mayDeclare(state) && startsDeclaration(text, pos)) return scanDeclaration(state, window);
    return reportSection(state, window, NodeKind.ProcessingInstruction, scanInstruction(page, pos, checkCharacters));
  }
  if (text.startsWith("<!--", pos))
    return reportSection(state, window, NodeKind.Comment, scanComment(page, pos, checkCharacters));
  if (text.startsWith(DOCTYPE_START, pos)) return scanDoctype(state, window);

  const start = text.slice(pos, pos + DOCTYPE_START.length).toUpperCase();
  if (start === DOCTYPE_START) throw state.outline.miscasedDoctype(page, pos + 2);
  const mayGoOn = ["<!--", CDATA_START, DOCTYPE_START].some(
    (opening) => opening !== start && opening.startsWith(start),
  );
  if (mayGoOn) return false;
  throw expected(page, pos + 2, '"--", "[CDATA[" or "DOCTYPE" after "<!"');
}

/** The fast path, for a comment with nothing in it that text could not hold. False, with nothing changed, for any other markup. */
function scanPlainComment(state: ScanState, window: Window): boolean {
  const { codes } = shared.units;
  const { base, pos } = window;
  const isHyphen = (at: number) => codes[base + at] === Code.Hyphen;
  if (codes[base + pos + 1] !== Code.Bang || !isHyphen(pos + 2) || !isHyphen(pos + 3)) return false;
  let end = pos + 4;
  while (CLASSES[codes[base + end]] & Class.PlainCData && !(isHyphen(end) && isHyphen(end + 1))) end++;
  if (!isHyphen(end) || codes[base + end + 2] !== Code.Greater) return false;
  report(state, NodeKind.Comment, NO_NAME, pos + 4, window.text.slice(pos + 4, end));
  window.pos = end + 3;
  return true;
}

function mayDeclare({ level, outline, document }: ScanState): boolean {
  return level === 0 && (document.offset === outline.declarationOffset || outline.isBetweenDocuments);
}

/** At the start of the input: passes over white space if the XML declaration follows it. */
export function passLeadingSpace({ document, outline }: ScanState): void {
  const opening = (): string => document.text.substr(skipSpace(document.text, document.pos), "<?xml ".length);
  while ("<?xml".startsWith(opening()) && document.extend(SPACE_FINDER));
  if (!startsDeclaration(opening(), 0)) return;
  document.pos = skipSpace(document.text, document.pos);
  outline.declarationOffset = document.offset;
}

/** What the markup at the window's position is, for a message. */
export function describeMarkup({ text, pos }: Window): string {
  if (text.startsWith("<!--", pos)) return "a comment";
  if (text.startsWith(DOCTYPE_START, pos)) return "the DOCTYPE";
  return text.startsWith("<?", pos) ? "a processing instruction or the XML declaration" : "a tag";
}

function report(state: ScanState, kind: NodeKind, name: Name, offset: number, value: string): void {
  const { node, page, longestValue } = state;
  if (value.length > longestValue) throw page.errorFor(offset, tokenTooLong(longestValue));
  node.reset(kind, name, state.level);
  node.setValue(value);
  node.offset = offset;
  state.outline.isBlank = false;
}

function reportSection(state: ScanState, window: Window, kind: NodeKind, section: Section | null): boolean {
  if (section === null) return false;
  const { target, valueStart, valueEnd, end } = section;
  const value = window.valueBetween(valueStart, valueEnd);
  if (kind === NodeKind.Comment) report(state, kind, NO_NAME, valueStart, value);
  else report(state, kind, new Name(ownString(target)), window.pos + 2, value);
  window.pos = end;
  return true;
}

function reportAttributes(state: ScanState, attributes: readonly PseudoAttribute[]): void {
  for (const { name, value, quote, offset, valueOffset } of attributes) {
    const slot = addAttribute(state.node, state.attributes, new Name(name), value);
    slot.quote = quote;
    slot.offset = offset;
    slot.valueOffset = valueOffset;
  }
}

function scanDeclaration(state: ScanState, window: Window): boolean {
  const { page, text, pos } = window;
  if (!text.includes("?>", pos)) return false;
  const declaration = parseDeclaration(page, pos, "document");
  const { attributes } = declaration;
  state.outline.noteDeclaration();
  const value = window.valueBetween(skipSpace(text, pos + 5), endOf(attributes[attributes.length - 1]));
  report(state, NodeKind.XmlDeclaration, XML, pos + 2, value);
  reportAttributes(state, attributes);
  state.declared = { version: attributes[0].value, isStandalone: valueIn(declaration, "standalone") === "yes" };
  window.pos = declaration.end;
  return true;
}

function scanDoctype(state: ScanState, window: Window): boolean {
  const { page, text, pos } = window;
  const found = new MarkupFinder().find(text, pos);
  if (found < 0 && !window.isFinal) return false;
  if (found < 0) window.checkRealEnd();
  state.outline.checkDoctype(page, pos, state.level === 0);
  state.outline.isBlank = false;

  // On a page of its own, a doctype gives the same result however much of the document has arrived after it.
  window.pos = found < 0 ? window.end : found;
  state.doctype = text.slice(pos, window.pos);
  state.page = page.turn(pos, normaliseLineEnds(state.doctype));
  if (found < 0) throw errorInUnclosed(state) ?? state.endsInside("the DOCTYPE");
  const { name, nameOffset, identifiers, subset, declarations } = parseOrAdvise(state);
  if (declarations.activeLists.size > 0) state.attributeLists = declarations.activeLists;
  report(state, NodeKind.DocumentType, new Name(ownString(name)), nameOffset, subset);
  reportAttributes(state, identifiers);
  state.node.valueOffset = 0;
  state.node.declarations = declarations;
  return true;
}

/** Parses the doctype. If it is broken in a way that ignoring it gets around, the error says so. */
function parseOrAdvise({ page, entities }: ScanState): Doctype {
  try {
    return parseDoctype(page, entities);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    const { settings, document, declared } = entities;
    const ignoring = new Entities({ ...settings, dtdProcessing: "ignore" }, document, declared);
    if (error.fault.setting !== undefined || errorIn(page, ignoring) !== null) throw error;
    const ignore = advise`To read the document without its DTD, ${setTo("dtdProcessing", "ignore")}.`;
    throw error.page.errorFor(error.offset, { ...error.fault, advice: Advice.of(error.fault.advice, ignore) });
  }
}

function errorIn(page: Page, entities: Entities): Malformed | null {
  try {
    parseDoctype(page, entities);
    return null;
  } catch (error) {
    if (error instanceof Malformed) return error;
    throw error;
  }
}

/** A doctype without an end was cut off, unless it goes wrong in a declaration before its last one. */
function errorInUnclosed({ page, entities }: ScanState): Malformed | null {
  const error = errorIn(page, entities);
  if (error === null || (error.page === page && error.offset >= page.text.lastIndexOf("<!"))) return null;
  return error.page.errorFor(error.offset, {
    ...error.fault,
    advice: error.fault.advice ?? "Mend the DOCTYPE, or remove it.",
  });
}
