import type { Name } from "../../core/names.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import { Flat, type FlatAttributes } from "../../dom/facts.js";
import { flatAttributesOf, type LightElement, NAME } from "../../dom/light-nodes.js";
import { Column } from "../../dom/source-map.js";
import { Changed, type Original } from "../original.js";
import { isText } from "./layout.js";
import { Pieces } from "./pieces.js";
import type { Speller } from "./speller.js";

/**
 * The printer's fast path, for the commonest edits: an element's one text has another value, or `Original.settingFlat` has
 * set an attribute. These need no layout and no namespaces. Gives the source from `start` to `end` with the new values, or
 * null if anything else has changed. A property test requires the same output of both ways.
 */
export function withNewValues(
  original: Original,
  changes: Uint8Array,
  speller: Speller,
  start: number,
  end: number,
): Pieces | null {
  if (original.supplied.size > 0) return null;
  const output = new Pieces();
  for (let row = 0; row < changes.length; row++) {
    if ((changes[row] & Changed.Children) !== 0) return null;
    if ((changes[row] & Changed.Itself) === 0) continue;
    const node = original.map.nodes[row];
    if (isOnlyText(node)) {
      output.copy(start, original.offset(row, Column.Start));
      output.add(speller.leaf(node));
      start = original.offset(row, Column.End);
    } else if ((start = printAttributes(original, row, speller, output, start)) < 0) return null;
  }
  output.copy(start, end);
  return output;
}

const isOnlyText = (node: AnyNode): boolean =>
  node.nodeType === DomType.Text &&
  node.previousSibling === null &&
  node.nextSibling === null &&
  node.parentNode!.nodeType === DomType.Element &&
  isText(node);

const NONE: FlatAttributes = [];

/** Prints from `start` to the last new value of an element's attributes. Gives where the source goes on, or -1 if that will not do. */
function printAttributes(original: Original, row: number, speller: Speller, output: Pieces, start: number): number {
  const { map, source } = original;
  const element = map.nodes[row];
  const flat = flatAttributesOf(element);
  if (flat === null || (element as unknown as LightElement)[NAME] !== map.values[row]) return -1;
  const was = original.attributesOf(row) ?? NONE;
  /** The ends of the last two attributes that the source has, or of the element's name. */
  let before = -1;
  let last = original.offset(row, Column.NameEnd);
  for (let at = 0; at < flat.length; at += Flat.Count) {
    const value = flat[at + Flat.Value] as string;
    const end = at < was.length ? map.offsetOfAttribute(row, at / Flat.Count, Column.End) : -1;
    if (end >= 0) {
      before = last;
      last = end;
      if (value === was[at + Flat.Value]) continue;
      output.copy(start, map.offsetOfAttribute(row, at / Flat.Count, Column.ValueStart));
      output.add(speller.value(element, value, source.copy.slice((start = end - 1), end)));
    } else if (at >= was.length) {
      const space = before < 0 ? "" : source.copy.lineStartAt(source.copy.spaceEnd(before));
      const mark = before < 0 ? source.habits.quote : source.copy.slice(last - 1, last);
      output.copy(start, (start = last));
      output.add((space || " ") + speller.attribute(element, (flat[at] as Name).qualified, value, mark));
    } else if (flat[at + Flat.Spelling] !== was[at + Flat.Spelling]) return -1;
  }
  return start;
}
