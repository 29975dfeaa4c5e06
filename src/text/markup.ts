import { Code, skipSpace } from "../core/chars.js";
import { Name, NO_NAME } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { endOf, type PseudoAttribute } from "../core/pseudo-attributes.js";
import { addAttribute } from "../core/slot.js";
import { ownString } from "../core/strings.js";
import { expected } from "./characters.js";
import { parseDeclaration, startsDeclaration, valueIn } from "./declaration.js";
import { parseDoctype } from "./dtd/doctype.js";
import { tokenTooLong } from "./fault.js";
import { MarkupFinder } from "./input/finders.js";
import type { Input } from "./input/input.js";
import { Malformed } from "./input/page.js";
import { scanComment, scanInstruction, type Section } from "./sections.js";
import type { ScanState } from "./state.js";

const XML = new Name("xml");
export const CDATA_START = "<![CDATA[";
const DOCTYPE_START = "<!DOCTYPE";

/** Scans markup that starts with `<!` or `<?`, CDATA aside. False when the window ends inside it. */
export function scanMarkup(state: ScanState, input: Input): boolean {
  const { page, text, pos } = input;
  const { checkCharacters } = state.settings;
  if (text.charCodeAt(pos + 1) === Code.Question) {
    if (input === state.document && input.offset === 0 && startsDeclaration(text, pos))
      return scanDeclaration(state, input);
    return reportSection(state, input, Kind.ProcessingInstruction, scanInstruction(page, pos, checkCharacters));
  }
  if (text.startsWith("<!--", pos))
    return reportSection(state, input, Kind.Comment, scanComment(page, pos, checkCharacters));
  if (text.startsWith(DOCTYPE_START, pos)) return scanDoctype(state, input);

  const start = text.slice(pos, pos + DOCTYPE_START.length).toUpperCase();
  if (start === DOCTYPE_START) throw state.outline.miscasedDoctype(page, pos + 2);
  const mayGoOn = ["<!--", CDATA_START, DOCTYPE_START].some(
    (opening) => opening !== start && opening.startsWith(start),
  );
  if (mayGoOn) return false;
  throw expected(page, pos + 2, '"--", "[CDATA[" or "DOCTYPE" after "<!"');
}

/** What the markup at the window's position is, for a message. */
export function describeMarkup({ text, pos }: Input): string {
  if (text.startsWith("<!--", pos)) return "a comment";
  if (text.startsWith(DOCTYPE_START, pos)) return "the DOCTYPE";
  return text.startsWith("<?", pos) ? "a processing instruction or the XML declaration" : "a tag";
}

function report(state: ScanState, kind: Kind, name: Name, offset: number, value: string): void {
  const { node, page, longestValue } = state;
  if (value.length > longestValue) throw page.errorFor(offset, tokenTooLong(longestValue));
  node.reset(kind, name, state.level);
  node.setValue(value);
  node.offset = offset;
}

function reportSection(state: ScanState, input: Input, kind: Kind, section: Section | null): boolean {
  if (section === null) return false;
  const { target, valueStart, valueEnd, end } = section;
  const value = input.text.slice(valueStart, valueEnd);
  if (kind === Kind.Comment) report(state, kind, NO_NAME, valueStart, value);
  else report(state, kind, new Name(ownString(target)), input.pos + 2, value);
  input.pos = end;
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

function scanDeclaration(state: ScanState, input: Input): boolean {
  const { page, text, pos } = input;
  if (!text.includes("?>", pos)) return false;
  const declaration = parseDeclaration(page, pos, "document");
  const { attributes } = declaration;
  const value = text.slice(skipSpace(text, pos + 5), endOf(attributes[attributes.length - 1]));
  report(state, Kind.XmlDeclaration, XML, pos + 2, value);
  reportAttributes(state, attributes);
  state.declared = { version: attributes[0].value, isStandalone: valueIn(declaration, "standalone") === "yes" };
  input.pos = declaration.end;
  return true;
}

function scanDoctype(state: ScanState, input: Input): boolean {
  const { page, text, pos } = input;
  const found = new MarkupFinder().find(text, pos);
  if (found < 0 && !input.isFinal) return false;
  if (found < 0) input.checkRealEnd();
  state.outline.checkDoctype(page, pos);

  // On a page of its own, a doctype gives the same result however much of the document has arrived after it.
  input.pos = found < 0 ? input.end : found;
  state.page = page.part(pos, input.pos);
  if (found < 0) throw errorInUnclosed(state) ?? state.endsInside("the DOCTYPE");
  const { name, nameOffset, identifiers, subset, attributeLists } = parseDoctype(state.page, state.entities);
  const active = [...attributeLists].filter(([, list]) => list.hasTokenized || list.defaults.length > 0);
  if (active.length > 0) state.attributeLists = new Map(active);
  report(state, Kind.DocumentType, new Name(ownString(name)), nameOffset, subset);
  reportAttributes(state, identifiers);
  return true;
}

/** A doctype without an end was cut off, unless it goes wrong in a declaration before its last one. */
function errorInUnclosed({ page, entities }: ScanState): Malformed | null {
  try {
    parseDoctype(page, entities);
  } catch (error) {
    if (!(error instanceof Malformed)) throw error;
    if (error.page !== page || error.offset < page.text.lastIndexOf("<!")) return error;
  }
  return null;
}
