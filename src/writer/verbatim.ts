import { Class, Code } from "../core/chars.js";
import { PREFIX_LISTS, Role } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { substring } from "../core/strings.js";
import type { Walk } from "../reader/walk/walk.js";
import { skipClass } from "../text/scan/skip.js";
import type { ScanState } from "../text/scan/state.js";
import { scanPlainEndTag } from "../text/scan/tags.js";
import { Scanner } from "../text/scanner.js";
import { SHARED } from "../text/window/units.js";
import type { Serializer } from "./serializer.js";

// The fast path of `writeNode` from text. Most of a document is already spelt as the writer would spell it, but for its
// line ends and the white space in its tags. So stretches of the scanner's window go to the output as they are.

const shared = SHARED;

/** A run is copied only from a window of about the usual length, so that it makes no oversized chunk. */
const LONGEST_RUN = 0x10000;
const OWN_ESCAPE = /&(?:amp|lt|gt);/y;

/** Copies runs of tags and text, with the same result as `Copier` would give. */
export class VerbatimCopier {
  private readonly state: ScanState;
  /** How many elements were open in the output before the copy. */
  private readonly outerLevel: number;
  /** The window's text, the output of the run up to `from` in that, and how far the run has got. */
  private text = "";
  private output = "";
  private from = 0;
  private to = 0;

  private constructor(
    private readonly walk: Walk,
    private readonly writer: Serializer,
    /** In a part of a document, a value may name a prefix that the copy has to declare. */
    private readonly isPart: boolean,
  ) {
    this.state = (walk.cursor as Scanner).state;
    this.outerLevel = writer.open.length;
  }

  /** Null unless the cursor is the scanner itself, and neither side needs to see each node. */
  static for(walk: Walk, writer: Serializer, isPart: boolean): VerbatimCopier | null {
    const { cursor } = walk;
    return cursor instanceof Scanner && writer.isUnchecked && cursor.state.settings.checkCharacters
      ? new VerbatimCopier(walk, writer, isPart)
      : null;
  }

  /** Copies the run after the node that has just been copied. True if the cursor is then on a node that is still to be copied. */
  copyRun(): boolean {
    const { state, writer } = this;
    const { window, level } = state;
    const isInside = writer.open.length > this.outerLevel && window === state.document;
    if (!isInside || window.end > Math.min(LONGEST_RUN, state.longText)) return false;
    this.text = window.text;
    this.from = this.to = window.pos;
    if (this.isPart && this.hasColonUpTo("<", window.pos)) return false;
    const { page } = window;
    let opened = level;
    try {
      for (;;) {
        if (!this.passText()) return false;
        if (shared.units.codes[window.base + window.pos + 1] === Code.Slash) {
          if (opened === level || !scanPlainEndTag(state, window, window.pos)) return false;
        } else {
          this.walk.step();
          if (window.page !== page || !this.passStartTag()) return true;
        }
        this.to = window.pos;
        opened = state.level;
      }
    } finally {
      this.flush(level, opened);
    }
  }

  /** Writes the run, and tells the writer of the elements that it has left open. */
  private flush(level: number, opened: number): void {
    const { state, writer } = this;
    const output = this.output + substring.call(this.text, this.from, this.to);
    this.output = "";
    if (output === "") return;
    writer.toContent();
    for (let depth = level; depth < opened; depth++) writer.noteOpen(state.openNames[depth].name);
    writer.output.add(output);
  }

  /** Puts other text in place of the window's from `start` to `end`. */
  private replace(start: number, end: number, other: string): void {
    this.output += substring.call(this.text, this.from, start) + other;
    this.from = end;
  }

  /** Passes the text that needs no other escapes than it has. True if a tag follows. */
  private passText(): boolean {
    const { window } = this.state;
    window.loadUnits();
    const { codes } = shared.units;
    const { base } = window;
    let { pos } = window;
    while (codes[base + (pos = skipClass(base, pos, Class.PlainOutput))] !== Code.Less) {
      OWN_ESCAPE.lastIndex = pos;
      if (codes[base + pos] === Code.Return && codes[base + pos + 1] === Code.LineFeed) this.replace(pos, ++pos, "");
      else if (OWN_ESCAPE.test(this.text)) pos = OWN_ESCAPE.lastIndex;
      else break;
    }
    window.pos = this.to = pos;
    return (
      codes[base + pos] === Code.Less && codes[base + pos + 1] !== Code.Bang && codes[base + pos + 1] !== Code.Question
    );
  }

  private hasColonUpTo(stop: string, from: number): boolean {
    const end = this.text.indexOf(stop, from);
    return end < 0 || substring.call(this.text, from, end).includes(":");
  }

  /** Whether the start tag that has just been scanned needs no declaration, and no value of it another spelling. */
  private isPlainTag(end: number): boolean {
    const { node, attributes } = this.state;
    const { prefixes } = this.writer;
    if (node.kind !== NodeKind.Element || prefixes.uriOf(node.name.prefix) !== node.namespaceURI) return false;
    for (let index = 0; index < node.attributeCount; index++) {
      const { name, namespaceURI, quote, start, valueOffset, isDefault, offset } = attributes[index];
      // A value that has been normalised no longer starts at its offset.
      if (isDefault || quote !== Code.Quote || start !== valueOffset || name.role === Role.Declaration) return false;
      if (valueOffset !== offset + name.qualified.length + 2) return false;
      if (!this.isPart) continue;
      if (name.prefix !== "" && prefixes.uriOf(name.prefix) !== namespaceURI) return false;
      if (PREFIX_LISTS.has(name.localName) || name.localName === "type" || this.hasColonUpTo('"', start)) return false;
    }
    if (this.isPart && !node.isEmpty && this.hasColonUpTo("<", end)) return false;
    return node.attributeCount === 0 || this.text.indexOf(">", node.offset) === end - 1;
  }

  /** Takes the start tag into the run, with one space before each attribute. False, with nothing done, unless it is plain. */
  private passStartTag(): boolean {
    const { node, attributes, window } = this.state;
    const { codes } = shared.units;
    const { base, pos: end } = window;
    if (!this.isPlainTag(end)) return false;
    let at = node.offset + node.name.qualified.length;
    for (let index = 0; index < node.attributeCount; index++) {
      const slot = attributes[index];
      if (slot.offset !== at + 1 || codes[base + at] !== Code.Space) this.replace(at, slot.offset, " ");
      at = slot.end + 1;
    }
    if (!node.isEmpty) {
      if (at !== end - 1) this.replace(at, end - 1, "");
    } else if (at !== end - 3 || codes[base + at] !== Code.Space) this.replace(at, end - 2, " ");
    return true;
  }
}
