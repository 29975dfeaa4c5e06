import { Code, skipName } from "../core/chars.js";
import { type Cursor, rangeAt } from "../core/cursor.js";
import { NodeKind } from "../core/node-type.js";
import { rangesNotKept, type XmlRange, type XmlSpan } from "../core/range.js";
import type { Slot } from "../core/slot.js";
import { END_LINE, type Facts, Flat, type FlatAttributes, LOADED_FROM } from "./facts.js";
import { type AnyNode, documentOf, DomType } from "./any-node.js";

/** The numbers in a row of {@link SourceMap}. An offset is -1 where there is no such part. */
export const enum Column {
  Start = 0,
  End = 1,
  NameStart = 2,
  NameEnd = 3,
  /** For an element, its content. */
  ValueStart = 4,
  ValueEnd = 5,
  /** The row after all that the node holds. */
  After = 6,
  /** Where the ranges of the node's attributes start. */
  Attributes = 7,
  Count = 8,
}

/** The numbers for each attribute are the first of a row. */
const RANGE_LENGTH = Column.After as number;

const SOURCE_MAP = Symbol("source map");

/** The map of a node's document, if that was loaded with `keepSource`. */
export const sourceMapOf = (node: AnyNode): SourceMap | undefined =>
  (documentOf(node) as { [SOURCE_MAP]?: SourceMap })[SOURCE_MAP];

/** What the scanner's marks have. */
interface Mark {
  readonly text: string;
  readonly entity: string;
}

/** Where a scanner's node starts, if the document itself spells it, and otherwise -1. Such a node needs no range object. */
const plainStart = (cursor: Cursor): number =>
  (cursor.mark as Mark | undefined)?.entity === "" ? (cursor.markupStart ?? -1) : -1;

/** Where a name ends in a mark's text. `renameNamespaces` may have taken its prefix off. */
const nameEnd = (text: string, { offset, name }: Slot): number => skipName(text, offset + name.qualified.length);

function withRoom(numbers: Int32Array<ArrayBuffer>, length: number): Int32Array<ArrayBuffer> {
  if (length <= numbers.length) return numbers;
  const larger = new Int32Array(length + (length >> 1));
  larger.set(numbers);
  return larger;
}

/**
 * Where each node of a tree was spelt, and what it held when it was loaded. There is a row for each node, in document
 * order. Row 0 is the document. The nodes themselves hold none of this, so a tree without a map pays nothing.
 */
export class SourceMap {
  nodes: AnyNode[];
  /** By row: an element's `Name`, and any other node's value. */
  values: unknown[] = [null];
  /** By row: an element's attributes, or null if it had none. */
  attributes: (FlatAttributes | null)[] = [null];
  /** The offset that all others are counted from. For a part of a stream it may be too large for the rows. */
  origin = 0;
  private rows = new Int32Array(8 * Column.Count);
  private attributeRanges = new Int32Array(2 * RANGE_LENGTH);
  private attributesEnd = 0;
  private open: number[] = [];
  /** The row of each node, and of each element's list of attributes. It is made when it is first needed. */
  private index: Map<object, number> | null = null;

  constructor(document: AnyNode) {
    this.nodes = [document];
    // It is not enumerable, so that no deep comparison sees it.
    Object.defineProperty(document, SOURCE_MAP, { value: this, configurable: true });
  }

  /** Forgets all nodes but the document. */
  clear(origin: number): void {
    this.nodes = [this.nodes[0]];
    this.values = [null];
    this.attributes = [null];
    this.open = [];
    this.attributesEnd = 0;
    this.origin = origin;
    this.index = null;
  }

  at(row: number, column: Column): number {
    return this.rows[row * Column.Count + column];
  }

  rowOf(node: object): number | undefined {
    if (this.index === null) {
      const index = (this.index = new Map<object, number>());
      this.nodes.forEach((each, row) => index.set(each, row));
      this.attributes.forEach((flat, row) => flat !== null && index.set(flat, row));
    }
    return this.index.get(node);
  }

  /** Adds a row for the cursor's node. */
  add(node: AnyNode, cursor: Cursor, flat: FlatAttributes | null): void {
    const slot = cursor.node;
    const row = this.nodes.push(node) - 1;
    const at = row * Column.Count;
    const rows = (this.rows = withRoom(this.rows, at + Column.Count));
    const isElement = slot.kind === NodeKind.Element;
    const start =
      isElement || slot.kind === NodeKind.Text || slot.kind === NodeKind.Whitespace ? plainStart(cursor) : -1;
    const range = start < 0 ? rangeAt(cursor, slot) : null;
    if (row === 1 && (range?.start ?? start) - this.origin > 2 ** 30) this.origin = range?.start ?? start;
    this.values.push(isElement ? slot.name : (node.data ?? slot.value));
    this.attributes.push(flat);
    if (start < 0) this.store(range, rows, at);
    else {
      const from = (rows[at + Column.Start] = start - this.origin);
      const to = (rows[at + Column.End] = cursor.markupEnd! - this.origin);
      rows[at + Column.NameStart] = isElement ? from + 1 : -1;
      rows[at + Column.NameEnd] = isElement ? from + 1 + nameEnd((cursor.mark as Mark).text, slot) - slot.offset : -1;
      rows[at + Column.ValueStart] = isElement ? -1 : from;
      rows[at + Column.ValueEnd] = isElement ? -1 : to;
    }
    rows[at + Column.After] = row + 1;
    rows[at + Column.Attributes] = this.attributesEnd;
    if (isElement && !slot.isEmpty) this.open.push(row);
    if (slot.attributeCount > 0)
      this.addAttributes(cursor, start < 0 ? null : rows[at + Column.NameStart] - slot.offset);
  }

  /** `base` leads from the offsets of the slots to those of the rows, if the document itself spells the tag. */
  private addAttributes(cursor: Cursor, base: number | null): void {
    const { node, attributes } = cursor;
    const ranges = withRoom(this.attributeRanges, this.attributesEnd + node.attributeCount * RANGE_LENGTH);
    const text = base === null ? "" : (cursor.mark as Mark).text;
    this.attributeRanges = ranges;
    for (let index = 0; index < node.attributeCount; index++, this.attributesEnd += RANGE_LENGTH) {
      const slot = attributes[index];
      const at = this.attributesEnd;
      if (base === null || slot.isDefault || slot.offset === node.offset) this.store(rangeAt(cursor, slot), ranges, at);
      else {
        const end = base + text.indexOf(slot.quote === Code.Quote ? '"' : "'", slot.valueOffset);
        ranges[at + Column.Start] = ranges[at + Column.NameStart] = base + slot.offset;
        ranges[at + Column.NameEnd] = base + nameEnd(text, slot);
        ranges[at + Column.ValueStart] = base + slot.valueOffset;
        ranges[at + Column.ValueEnd] = end;
        ranges[at + Column.End] = end + 1;
      }
    }
  }

  /** For a tree that is only an attribute. Its list counts as the document's. */
  addAttribute(flat: FlatAttributes, range: XmlRange | null | undefined): void {
    this.attributes[0] = flat;
    this.store(range, this.attributeRanges, 0);
  }

  /** At an end tag: lets its element run through it. */
  close(cursor: Cursor): void {
    const { rows, origin } = this;
    const at = this.open.pop()! * Column.Count;
    const start = plainStart(cursor);
    // The end tag that `expandEmptyElements` makes has the place of its start tag.
    const range = start - origin > rows[at + Column.Start] ? undefined : rangeAt(cursor, cursor.node);
    rows[at + Column.After] = this.nodes.length;
    if (range === null || range?.name === null) return;
    rows[at + Column.ValueStart] = rows[at + Column.End];
    rows[at + Column.ValueEnd] = (range?.start ?? start) - origin;
    rows[at + Column.End] = (range?.end ?? cursor.markupEnd!) - origin;
  }

  /** After the last node: makes the document cover them all, and gives spare room back. */
  finish(): void {
    const { length } = this.nodes;
    let end = 0;
    for (let row = 1; row < length; row = this.at(row, Column.After)) end = this.at(row, Column.End);
    this.rows.set([0, end, -1, -1, -1, -1, length]);
    this.rows = this.rows.slice(0, length * Column.Count);
    this.attributeRanges = this.attributeRanges.slice(0, this.attributesEnd);
    [this.nodes, this.values, this.attributes] = [this.nodes.slice(), this.values.slice(), this.attributes.slice()];
  }

  private store(range: XmlRange | null | undefined, numbers: Int32Array, at: number): void {
    if (range === undefined) throw rangesNotKept();
    this.storeSpan(range, numbers, at);
    this.storeSpan(range && range.name, numbers, at + Column.NameStart);
    this.storeSpan(range && range.value, numbers, at + Column.ValueStart);
  }

  private storeSpan(span: XmlSpan | null, numbers: Int32Array, at: number): void {
    numbers[at] = span === null ? -1 : span.start - this.origin;
    numbers[at + 1] = span === null ? -1 : span.end - this.origin;
  }

  private loadSpan(numbers: Int32Array, at: number): XmlSpan | null {
    return numbers[at] < 0 ? null : { start: this.origin + numbers[at], end: this.origin + numbers[at + 1] };
  }

  private load(numbers: Int32Array, at: number): XmlRange | null {
    const whole = this.loadSpan(numbers, at);
    const name = this.loadSpan(numbers, at + Column.NameStart);
    return whole && { start: whole.start, end: whole.end, name, value: this.loadSpan(numbers, at + Column.ValueStart) };
  }

  rangeOfRow(row: number): XmlRange | null {
    return this.load(this.rows, row * Column.Count);
  }

  /** One offset of a row's attribute that was loaded. -1 where there is none. */
  offsetOfAttribute(row: number, index: number, column: Column): number {
    const offset = this.attributeRanges[this.at(row, Column.Attributes) + index * RANGE_LENGTH + column];
    return offset < 0 ? -1 : this.origin + offset;
  }

  /** The range of a row's attribute, by its index as it was loaded. */
  rangeOfAttribute(row: number, index: number): XmlRange | null {
    const flat = this.attributes[row];
    // An editor adds attributes that have no line.
    if (flat === null ? this.nodes[row].nodeType === DomType.Element : flat[index * Flat.Count + Flat.Line] === 0)
      return null;
    return this.load(this.attributeRanges, this.at(row, Column.Attributes) + index * RANGE_LENGTH);
  }

  /** Null for a node that a program has made. */
  rangeOfNode(node: AnyNode): XmlRange | null {
    const from = node.nodeType === DomType.Attribute ? (node as Facts)[LOADED_FROM] : undefined;
    const row = this.rowOf(from?.flat ?? node);
    if (row === undefined) return null;
    return from === undefined ? this.rangeOfRow(row) : this.rangeOfAttribute(row, from.at / Flat.Count);
  }

  /** As `Cursor.rangeOf`, for a reader over the tree. It gives an element's tags one by one. */
  rangeOfSlot(slot: Slot, { node, attributes }: Cursor): XmlRange | null {
    const row = this.rowOf(node.origin!);
    if (slot !== node && slot.origin === null && row !== undefined)
      return this.rangeOfAttribute(
        row,
        node.kind === NodeKind.Element ? slot.offset / Flat.Count : attributes.indexOf(slot),
      );
    // `renameNamespaces` gives the declarations that it adds the origin of their element.
    const isAdded = slot !== node && (slot.origin === null || slot.origin === node.origin);
    const range = isAdded ? null : this.rangeOfNode(slot.origin as AnyNode);
    if (range === null || (slot.kind !== NodeKind.Element && slot.kind !== NodeKind.EndElement)) return range;
    const { start, end, name, value } = range;
    if (slot.kind === NodeKind.Element) return { start, end: value?.start ?? end, name, value: null };
    if (name === null) return (node.origin as Facts)[END_LINE] === -1 ? null : range;
    const nameStart = (value?.end ?? 0) + "</".length;
    return (
      value && {
        start: value.end,
        end,
        name: { start: nameStart, end: nameStart + name.end - name.start },
        value: null,
      }
    );
  }
}
