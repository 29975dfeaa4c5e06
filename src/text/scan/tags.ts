import { Class, CLASSES, Code, skipName } from "../../core/chars.js";
import { Role } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { attributeSlot, type Slot } from "../../core/slot.js";
import { lessThanInValue } from "../dtd/literals.js";
import { mismatchedTag, tooDeep, tooManyAttributes } from "../fault.js";
import { expected, passUnusual } from "../syntax/checks.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";
import { completeAttributes, namespaceOf, Needs } from "./attributes.js";
import { HASHES, isNameAt, type KnownName, scanName } from "./names.js";
import { skipClass } from "./skip.js";
import type { ScanState } from "./state.js";

// Each function here returns false, having changed nothing that matters, when the window ends inside the tag.

const shared = SHARED;

/**
 * For each hash of a name, the number of the last tag that had such an attribute. A duplicate is possible only if that
 * is the current tag.
 */
const lastTagWith = new Int32Array(HASHES);
const lastTag = new Int32Array(1);

const skipSpace = (base: number, pos: number): number => skipClass(base, pos, Class.Space);

/** The scan stopped at `pos` for want of `what`: false if the window ends there, and otherwise an error. */
function stopped(window: Window, pos: number, what: string, advice?: string): false {
  if (pos < window.end) throw expected(window.page, pos, what, advice);
  return false;
}

// [40] STag ::= '<' QName (S Attribute)* S? '>'
// [44] EmptyElemTag ::= '<' QName (S Attribute)* S? '/>'
export function scanStartTag(state: ScanState, window: Window): boolean {
  const start = window.pos + 1;
  const element = scanName(
    window,
    start,
    5 * state.lastName.hash + (state.isFirstChild === true ? 0 : state.level + 1),
  );
  if (element === null) return false;
  if (state.level === 0) state.outline.checkElement(element.name.qualified, window.page, start);

  const nameEnd = start + element.length;
  if (shared.units.codes[window.base + nameEnd] !== Code.Greater)
    return scanAttributes(state, window, element, start) === true;
  window.pos = nameEnd + 1;
  openElement(state, element, start, 0, Needs.Nothing, false);
  return true;
}

// [41] Attribute ::= QName S? '=' S? AttValue
/** Scans the rest of a start tag whose name stands at `start`. */
function scanAttributes(state: ScanState, window: Window, element: KnownName, start: number): boolean {
  const { codes } = shared.units;
  const { base } = window;
  let pos = start + element.length;
  let count = 0;
  let needs: number = Needs.Nothing;
  const tag = (lastTag[0] = (lastTag[0] + 1) | 0);
  let previous = element;
  while (codes[base + pos] !== Code.Greater) {
    const nameStart =
      codes[base + pos] === Code.Space && codes[base + pos + 1] > Code.Space ? pos + 1 : skipSpace(base, pos);
    if (codes[base + nameStart] === Code.Greater || codes[base + nameStart] === Code.Slash) {
      pos = nameStart;
      break;
    }
    if (nameStart === pos) return stopped(window, pos, 'white space, ">" or "/>"');

    const known = scanName(window, nameStart, 37 * element.hash + previous.hash);
    if (known === null) return false;
    previous = known;
    if (lastTagWith[known.hash] === tag) needs |= Needs.DuplicateCheck;
    lastTagWith[known.hash] = tag;

    pos = nameStart + known.length;
    if (codes[base + pos] !== Code.Equals) pos = skipSpace(base, pos);
    if (codes[base + pos] !== Code.Equals) return stopped(window, pos, '"="', "In XML, every attribute has a value.");
    if (codes[base + ++pos] !== Code.Quote) pos = skipSpace(base, pos);
    const mark = codes[base + pos];
    if (mark !== Code.Quote && mark !== Code.Apostrophe) return stopped(window, pos, "a quoted attribute value");

    if (count === state.settings.maxAttributes) throw window.page.errorFor(nameStart, tooManyAttributes(count));
    const slot = attributeSlot(state.attributes, count++);
    slot.name = known.name;
    slot.namespaceURI = "";
    slot.source = window.text;
    slot.offset = nameStart;
    slot.quote = mark;
    slot.isDefault = false;
    slot.start = slot.valueOffset = ++pos;
    slot.end = pos = skipClass(base, pos, Class.PlainAttribute);
    if (codes[base + pos] !== mark) {
      if (!scanUnusualValue(state, window, slot)) return false;
      needs |= Needs.Normalising;
    }
    if (slot.end - slot.start > state.longestValue) needs |= Needs.Normalising;
    if (known.name.role !== Role.Plain) needs |= Needs.Namespaces;
    pos = slot.end + 1;
  }

  const isEmpty = codes[base + pos] === Code.Slash;
  if (isEmpty && codes[base + ++pos] !== Code.Greater) return stopped(window, pos, '">"');
  window.pos = pos + 1;
  openElement(state, element, start, count, needs, isEmpty);
  return true;
}

// [10] AttValue ::= '"' ([^<&"] | Reference)* '"' | "'" ([^<&'] | Reference)* "'"
/** The slow path: moves `slot.end` on to the closing quote. References are checked when the value is normalised. */
function scanUnusualValue(state: ScanState, window: Window, slot: Slot): boolean {
  const { codes } = shared.units;
  const { base } = window;
  let pos = slot.end;
  for (let code = codes[base + pos]; code !== slot.quote; code = codes[base + pos]) {
    if (CLASSES[code] & (Class.PlainAttribute | Class.PlainText | Class.Space) || code === Code.Ampersand) pos++;
    else if (pos === window.end) return false;
    else if (code === Code.Less) throw lessThanInValue(window.page, pos);
    else pos = passUnusual(window.page, pos, state.settings.checkCharacters);
  }
  slot.end = pos;
  return true;
}

function openElement(
  state: ScanState,
  element: KnownName,
  offset: number,
  count: number,
  needs: number,
  isEmpty: boolean,
): void {
  const { node, level } = state;
  const { name } = element;
  if (level >= state.settings.maxDepth) {
    throw state.page.errorFor(offset, tooDeep(level));
  }
  node.kind = NodeKind.Element;
  node.name = name;
  node.depth = level;
  node.isEmpty = isEmpty;
  node.attributeCount = count;
  node.start = node.end = 0;
  node.offset = offset;
  const list = state.attributeLists === null ? undefined : state.attributeLists.get(name.qualified);
  if (needs !== Needs.Nothing || list !== undefined) completeAttributes(state, needs, list);
  node.namespaceURI =
    name.role === Role.Plain || name.prefix === "" ? state.scope.defaultNamespace : namespaceOf(state, node);

  if (level === 0) state.outline.noteRoot(node.namespaceURI);
  state.lastName = element;
  state.isFirstChild = isEmpty === false;
  if (isEmpty === true) return;
  state.openNames[level] = element;
  state.openNamespaces[level] = node.namespaceURI;
  state.level = level + 1;
}

// [42] ETag ::= '</' QName S? '>'
export function scanEndTag(state: ScanState, window: Window): boolean {
  if (scanPlainEndTag(state, window, window.pos) === true) return true;
  const start = window.pos + 2;
  const open = state.level > state.floor ? state.openNames[state.level - 1].name.qualified : null;
  const close = scanUnusualEndTag(state, window, start, open);
  if (close >= 0) closeElement(state, window, start, close);
  return close >= 0;
}

/** The fast path, for markup at `pos` that is just the open element's end tag. False for any other. */
export function scanPlainEndTag(state: ScanState, window: Window, pos: number): boolean {
  const { codes } = shared.units;
  if (state.level <= state.floor || codes[window.base + pos + 1] !== Code.Slash) return false;
  const element = state.openNames[state.level - 1];
  const close = pos + 2 + element.length;
  if (isNameAt(element, window, pos + 2) === false || codes[window.base + close] !== Code.Greater) return false;
  closeElement(state, window, pos + 2, close);
  return true;
}

function closeElement(state: ScanState, window: Window, start: number, close: number): void {
  const { node } = state;
  const level = state.level - 1;
  const element = state.openNames[level];
  window.pos = close + 1;
  node.kind = NodeKind.EndElement;
  node.name = element.name;
  node.namespaceURI = state.openNamespaces[level];
  node.depth = state.level = level;
  node.isEmpty = state.isFirstChild = false;
  node.attributeCount = node.start = node.end = 0;
  node.offset = start;
  state.lastName = element;
}

/** The slow path: the index of the tag's `>`, or -1 when the window ends first. Throws unless it closes `open`. */
function scanUnusualEndTag(state: ScanState, window: Window, start: number, open: string | null): number {
  const { page, text } = window;
  const nameEnd = skipName(text, start);
  if (nameEnd === window.end) return -1;
  if (nameEnd === start) throw expected(page, start, "the name of an end tag");
  const name = text.slice(start, nameEnd);
  if (name !== open)
    throw page.errorFor(start, mismatchedTag(name, open, state.level > 0 ? " in the same entity" : ""));
  const close = skipSpace(window.base, nameEnd);
  return shared.units.codes[window.base + close] === Code.Greater || stopped(window, close, '">"') ? close : -1;
}
