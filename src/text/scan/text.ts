import { Class, Code } from "../../core/chars.js";
import { NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { predefinedEntity } from "../../core/predefined.js";
import { intern } from "../../core/strings.js";
import { SHARED } from "../window/units.js";
import type { Window } from "../window/window.js";
import { skipClass } from "./skip.js";
import type { ScanState } from "./state.js";

// The fast paths for text that ends in the window. character-data.ts takes all other text.

const shared = SHARED;

// [14] CharData ::= [^<&]* - ([^<&]* ']]>' [^<&]*)
/** The fast path: text that stands for itself and ends in this window. False, with nothing changed, for any other. */
export function scanPlainText(state: ScanState, window: Window): boolean {
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const first = codes[base + start];
  if (first < Code.Space && scanIndentation(state, window) === true) return true;
  let pos = skipClass(base, start, Class.PlainText);
  const hasReturns = codes[base + pos] === Code.Return;
  if (hasReturns === true) {
    if (window !== state.document) return false;
    pos = skipClass(base, pos, Class.PlainText | Class.Space);
  }
  const isSpace = first <= Code.Space && skipClass(base, start, Class.Space) === pos;
  if (state.level === 0 && isSpace === false) return false;
  if (codes[base + pos] !== Code.Less && (state.level > 0 || !window.endsAt(pos)))
    return state.level > 0 && scanEscapedText(state, window, pos, hasReturns) === true;
  if (pos - start > state.longText) return false;

  const { node } = state;
  node.reset(isSpace ? state.scope.spaceKind : NodeKind.Text, NO_NAME, state.level);
  node.source = window.text;
  node.hasReturns = hasReturns;
  node.start = node.offset = start;
  node.end = window.pos = pos;
  return true;
}

/** Where the next markup starts, if that is in this window and any text before it is all of the class. Otherwise -1. */
export function plainTextEnd({ window, longText }: ScanState, plain: Class): number {
  window.loadUnits();
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const lineFeed = base + (codes[base + start] === Code.Return && (plain & Class.Space) !== 0 ? start + 1 : start);
  let pos = codes[lineFeed] === Code.LineFeed ? indentationEnd(lineFeed) - base : start;
  if (codes[base + pos] !== Code.Less) pos = skipClass(base, pos, plain);
  return codes[base + pos] === Code.Less && pos - start <= longText ? pos : -1;
}

/** Where the spaces, or else the tabs, after a line break end. Both places are in the shared array. */
function indentationEnd(lineBreak: number): number {
  const { codes, view } = shared.units;
  let at = lineBreak + 1;
  const filler = codes[at] === Code.Tab ? Code.Tab : Code.Space;
  while (view.getInt32(2 * at, true) === filler * 0x10001) at += 2;
  return codes[at] === filler ? at + 1 : at;
}

/** The values of line breaks with indentation, by its length: spaces at even places and tabs at odd ones. */
const indentations = new Array<string | null>(128).fill(null);

/** The fast path for indentation, the commonest text of all. Its value comes from a table. */
function scanIndentation(state: ScanState, window: Window): boolean {
  const { codes } = shared.units;
  const { base, pos: start } = window;
  const lineFeed = codes[base + start] === Code.Return && window === state.document ? start + 1 : start;
  if (codes[base + lineFeed] !== Code.LineFeed) return false;
  const isTab = codes[base + lineFeed + 1] === Code.Tab;
  const at = indentationEnd(base + lineFeed);
  const length = at - base - lineFeed;
  if (codes[at] !== Code.Less || length > 64 || length > state.longText) return false;

  const { node } = state;
  node.reset(state.scope.spaceKind, NO_NAME, state.level);
  const index = 2 * length - (isTab ? 1 : 2);
  node.source = indentations[index] ??= intern(window.text.slice(lineFeed, lineFeed + length));
  node.hasReturns = false;
  node.end = length;
  node.offset = start;
  window.pos = lineFeed + length;
  return true;
}

/** The fast path for text with the five predefined entities in it. `pos` is where the plain text at its start ends. */
function scanEscapedText(state: ScanState, window: Window, pos: number, hasReturns: boolean): boolean {
  const { codes } = shared.units;
  const { text, base, pos: start } = window;
  let value = text.slice(start, pos);
  while (codes[base + pos] === Code.Ampersand) {
    const nameEnd = skipClass(base, pos + 1, Class.Name);
    const char = predefinedEntity(text.slice(pos + 1, nameEnd));
    if (char === undefined || codes[base + nameEnd] !== Code.Semicolon) return false;
    pos = skipClass(base, nameEnd + 1, Class.PlainText);
    if (codes[base + pos] === Code.Return && window === state.document) {
      hasReturns = true;
      pos = skipClass(base, pos, Class.PlainText | Class.Space);
    }
    value += char + text.slice(nameEnd + 1, pos);
  }
  if (codes[base + pos] !== Code.Less || pos - start > state.longText) return false;

  const { node } = state;
  node.reset(NodeKind.Text, NO_NAME, state.level);
  node.setValue(value);
  node.hasReturns = hasReturns;
  node.offset = start;
  window.pos = pos;
  return true;
}
