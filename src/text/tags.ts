import { Class, CLASSES, Code, skipName } from "../core/chars.js";
import { Role } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { attributeSlot, type Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import { completeAttributes, namespaceOf, Needs } from "./attributes.js";
import { expected, passUnusual } from "./characters.js";
import { lessThanInValue } from "./dtd/literals.js";
import { overLimit, tooManyAttributes } from "./fault.js";
import type { Input } from "./input/input.js";
import { STAGE } from "./input/stage.js";
import { HASHES, isNameAt, type KnownName, scanName } from "./names.js";
import { skipClass } from "./runs.js";
import type { ScanState } from "./state.js";

// Each function here returns false, having changed nothing that matters, when the window ends inside the tag.

const stage = STAGE;

/** For each hash of a name, the last tag that had such an attribute. Only where that is this tag can there be a duplicate. */
const lastTagWith = new Int32Array(HASHES);
let lastTag = 0;

const skipSpace = (pos: number): number => skipClass(pos, Class.Space);

/** The scan stopped at `pos` for want of `what`: false if the window ends there, and otherwise an error. */
function stopped(input: Input, pos: number, what: string, advice?: string): false {
  if (pos < input.end) throw expected(input.page, pos, what, advice);
  return false;
}

// [40] STag ::= '<' QName (S Attribute)* S? '>'
// [44] EmptyElemTag ::= '<' QName (S Attribute)* S? '/>'
export function scanStartTag(state: ScanState, input: Input): boolean {
  const { lastName, isFirstChild } = state;
  const start = input.pos + 1;
  const guess = isFirstChild === true ? lastName.firstChild : lastName.nextSibling;
  const element = scanName(input, start, guess);
  if (element === null) return false;
  if (element.index !== guess) {
    if (isFirstChild) lastName.firstChild = element.index;
    else lastName.nextSibling = element.index;
  }
  if (state.level === 0) state.outline.checkElement(element.name.qualified, input.page, start);

  const nameEnd = start + element.length;
  if (stage.units.codes[nameEnd] !== Code.Greater) return scanAttributes(state, input, element, start) === true;
  input.pos = nameEnd + 1;
  openElement(state, element, start, 0, Needs.Nothing, false);
  return true;
}

// [41] Attribute ::= QName S? '=' S? AttValue
/** Scans the rest of a start tag whose name stands at `start`. */
function scanAttributes(state: ScanState, input: Input, element: KnownName, start: number): boolean {
  const { codes } = stage.units;
  let pos = start + element.length;
  let count = 0;
  let needs: number = Needs.Nothing;
  const tag = (lastTag = (lastTag + 1) & 0xffffff);
  let previous = element;
  while (codes[pos] !== Code.Greater) {
    const nameStart = codes[pos] === Code.Space && codes[pos + 1] > Code.Space ? pos + 1 : skipSpace(pos);
    if (codes[nameStart] === Code.Greater || codes[nameStart] === Code.Slash) {
      pos = nameStart;
      break;
    }
    if (nameStart === pos) return stopped(input, pos, 'white space, ">" or "/>"');

    const guess = count === 0 ? previous.firstAttribute : previous.nextAttribute;
    const known = scanName(input, nameStart, guess);
    if (known === null) return false;
    if (count === 0) previous.firstAttribute = known.index;
    else previous.nextAttribute = known.index;
    previous = known;
    if (lastTagWith[known.index >> 1] === tag) needs |= Needs.DuplicateCheck;
    lastTagWith[known.index >> 1] = tag;

    pos = nameStart + known.length;
    if (codes[pos] !== Code.Equals) pos = skipSpace(pos);
    if (codes[pos] !== Code.Equals) return stopped(input, pos, '"="', "In XML, every attribute has a value.");
    if (codes[++pos] !== Code.Quote) pos = skipSpace(pos);
    const mark = codes[pos];
    if (mark !== Code.Quote && mark !== Code.Apostrophe) return stopped(input, pos, "a quoted attribute value");

    if (count === state.settings.maxAttributes) throw input.page.errorFor(nameStart, tooManyAttributes(count));
    const slot = attributeSlot(state.attributes, count++);
    slot.name = known.name;
    slot.namespaceURI = "";
    slot.source = input.text;
    slot.offset = nameStart;
    slot.quote = mark;
    slot.isDefault = false;
    slot.start = slot.valueOffset = ++pos;
    slot.end = pos = skipClass(pos, Class.PlainAttribute);
    if (codes[pos] !== mark) {
      if (!scanUnusualValue(state, input, slot)) return false;
      needs |= Needs.Normalising;
    }
    if (slot.end - slot.start > state.longestValue) needs |= Needs.Normalising;
    if (known.name.role !== Role.Plain) needs |= Needs.Namespaces;
    pos = slot.end + 1;
  }

  const isEmpty = codes[pos] === Code.Slash;
  if (isEmpty && codes[++pos] !== Code.Greater) return stopped(input, pos, '">"');
  input.pos = pos + 1;
  openElement(state, element, start, count, needs, isEmpty);
  return true;
}

// [10] AttValue ::= '"' ([^<&"] | Reference)* '"' | "'" ([^<&'] | Reference)* "'"
/** The slow path: moves `slot.end` on to the closing quote. References are checked when the value is normalised. */
function scanUnusualValue(state: ScanState, input: Input, slot: Slot): boolean {
  const { codes } = stage.units;
  let pos = slot.end;
  for (let code = codes[pos]; code !== slot.quote; code = codes[pos]) {
    if (CLASSES[code] & (Class.PlainAttribute | Class.PlainText) || code === Code.Ampersand) pos++;
    else if (pos === input.end) return false;
    else if (code === Code.Less) throw lessThanInValue(input.page, pos);
    else pos = passUnusual(input.page, pos, state.settings.checkCharacters);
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
    throw state.page.errorFor(offset, overLimit("maxDepth", `Elements are nested more than ${level} deep`));
  }
  node.kind = Kind.Element;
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

  if (level === 0) state.outline.hasRoot = true;
  state.lastName = element;
  state.isFirstChild = isEmpty === false;
  if (isEmpty === true) return;
  state.openNames[level] = element;
  state.openNamespaces[level] = node.namespaceURI;
  state.level = level + 1;
}

// [42] ETag ::= '</' QName S? '>'
export function scanEndTag(state: ScanState, input: Input): boolean {
  const start = input.pos + 2;
  const level = state.level - 1;
  if (level < state.floor) return scanUnusualEndTag(state, input, start, null) >= 0;
  const element = state.openNames[level];
  let close = start + element.length;
  if (!isNameAt(element, input, start) || stage.units.codes[close] !== Code.Greater) {
    close = scanUnusualEndTag(state, input, start, element.name.qualified);
    if (close < 0) return false;
  }
  input.pos = close + 1;

  const { node } = state;
  node.kind = Kind.EndElement;
  node.name = element.name;
  node.namespaceURI = state.openNamespaces[level];
  node.depth = state.level = level;
  node.isEmpty = state.isFirstChild = false;
  node.attributeCount = node.start = node.end = 0;
  node.offset = start;
  state.lastName = element;
  return true;
}

/** The slow path: the index of the tag's `>`, or -1 when the window ends first. Throws unless it closes `open`. */
function scanUnusualEndTag(state: ScanState, input: Input, start: number, open: string | null): number {
  const { page, text } = input;
  const nameEnd = skipName(text, start);
  if (nameEnd === input.end) return -1;
  if (nameEnd === start) throw expected(page, start, "the name of an end tag");
  const name = text.slice(start, nameEnd);
  if (name !== open) {
    const other =
      open === null
        ? `has no start tag${state.level > 0 ? " in the same entity" : ""}`
        : `does not match the open element ${quote(open)}`;
    throw page.error(start, "MISMATCHED_TAG", `The end tag ${quote(name)} ${other}`);
  }
  const close = skipSpace(nameEnd);
  return stage.units.codes[close] === Code.Greater || stopped(input, close, '">"') ? close : -1;
}
