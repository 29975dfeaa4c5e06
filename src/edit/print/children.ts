import type { Linked } from "../../dom/light-nodes.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { givenIn } from "../given.js";
import type { Original } from "../original.js";
import { emptiedLine, lineStartIn } from "./layout.js";

/** One child of an element whose children are printed one by one. */
export interface Child {
  readonly node: AnyNode;
  /** Its row in the source map, or -1 for a node that a program has made. */
  readonly row: number;
  /** Its index among the children that this parent had in the source, or -1. */
  readonly index: number;
  /** Whether it is the same as it was, with all that it holds. Its source is then from `start` to `end`. */
  isCopied: boolean;
  start: number;
  end: number;
  /** Where the source before it starts that belongs to no node, such as a reference to an empty entity. */
  lead: number;
}

/** The row of a node from another place of the source. Only a node that was loaded has a line. */
export const rowOf = (node: AnyNode, { map }: Original): number =>
  (node as Linked).lineNumber !== undefined ? (map.rowOf(node) ?? -1) : -1;

/** The children that a parent has now, matched with the `rows` that it had. What an entity supplied counts as one child. */
export function childrenOf(parent: AnyNode, rows: readonly number[], original: Original, changes: Uint8Array): Child[] {
  const { nodes } = original.map;
  const { supplied } = original;
  const children: Child[] = [];
  let indexes: Map<AnyNode, number> | undefined;
  let expected = 0;
  for (let node = parent.firstChild; node !== null; node = node.nextSibling) {
    if (node.nodeType === DomType.Text && node.data === "") continue;
    const index =
      nodes[rows[expected]] === node
        ? expected
        : ((indexes ??= new Map(rows.map((row, at) => [nodes[row], at]))).get(node) ?? -1);
    const row = index < 0 ? rowOf(node, original) : rows[index];
    const [start, end] = [Column.Start, Column.End].map((column) => (row < 0 ? -1 : original.offset(row, column)));
    const lead = index > 0 ? Math.min(original.offset(rows[index - 1], Column.End), start) : start;
    const child = { node, row, index, isCopied: row >= 0 && changes[row] === 0, start, end, lead };
    children.push(child);
    if (index >= 0) expected = index + 1;
    if (!supplied.has(row)) continue;
    if (index < 0 || !child.isCopied || (index > 0 && original.overlap(rows[index - 1], row)))
      throw original.insideEntity(row);
    for (; expected < rows.length && original.overlap(rows[expected - 1], rows[expected]); expected++) {
      if (node.nextSibling !== nodes[rows[expected]] || changes[rows[expected]] !== 0) throw original.insideEntity(row);
      node = node.nextSibling;
      child.end = original.offset(rows[expected], Column.End);
    }
  }
  return children;
}

/** Mends each place where two texts have met. It drops an emptied line, unless white space is to be preserved. */
export function joinTexts(children: readonly Child[], { source, supplied }: Original, isPreserving: boolean): void {
  // The source of the copied texts just before, since a line's start may have been left by an earlier one.
  let before = "";
  for (const [at, second] of children.entries()) {
    const first = children[at - 1] as Child | undefined;
    const meets = first?.node.nodeType === DomType.Text && second.node.nodeType === DomType.Text;
    if (!meets) before = "";
    if (!meets || (first.isCopied && second.isCopied && first.end === second.lead)) continue;
    const [left, right] = [first, second].map((each) =>
      each.isCopied ? source.copy.slice(each.start, each.end) : each.node.data,
    );
    const isEmptied =
      !isPreserving && first.isCopied && second.isCopied && first.index >= 0 && second.index > first.index;
    const [indent, lineEnd] = (isEmptied && emptiedLine(before + left, right)) || [0, 0];
    for (let back = at - 1, rest = indent; rest > 0; back--) {
      const cut = Math.min(rest, children[back].end - children[back].start);
      children[back].end -= cut;
      rest -= cut;
    }
    if (lineEnd > 0) second.lead = second.start += lineEnd;
    before = first.isCopied ? lineStartIn((before + left).slice(0, before.length + left.length - indent)) : "";
    // Together they might spell "]]>", a reference, or one line end in place of two.
    const [end, start] = [left.slice(0, Math.max(left.length - indent, 0)), right.slice(lineEnd)];
    const isRisky =
      (end.endsWith("]") && /^]?(?:>|$)/.test(start)) ||
      /&[^;\s]*$/.test(end) ||
      (end.endsWith("\r") && start[0] === "\n");
    if (isRisky && !supplied.has(first.row) && !supplied.has(second.row)) first.isCopied = second.isCopied = false;
  }
}

/** Whether a child is new in its place. One from the source is not, if it still has one of its neighbours. */
export function isAdded(children: readonly Child[], at: number, count: number, parent: AnyNode): boolean {
  const { node, index } = children[at];
  if (index < 0) return givenIn.get(node) !== parent;
  const neighbour = (step: number): number => {
    let other = at + step;
    while (children[other]?.index < 0) other += step;
    return children[other]?.index ?? (step < 0 ? -1 : count);
  };
  return neighbour(-1) !== index - 1 && neighbour(1) !== index + 1;
}
