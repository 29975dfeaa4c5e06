import { type AnyNode, DomType } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import type { Original } from "../original.js";
import { indentOf, lineStartIn } from "./layout.js";
import type { Stretch } from "./pieces.js";
import { LOOK_BACK } from "./source-copy.js";
import type { Reindent } from "./start-tag.js";

// The printer's tasks, and the place that each node gets in the output.

/** Where a node is printed. */
export interface Place {
  /** The indentation of the line that it is on, and whether it starts that line. */
  readonly indent: string;
  readonly startsLine: boolean;
  /** Whether text stands beside it, so that nothing may be indented. */
  readonly isAmongText: boolean;
  /** Whether a prefix may stand for another namespace than it did in the source. Each tag is then looked at. */
  readonly isRebound: boolean;
  /** Whether it has been moved, or is inside an element that has. */
  readonly isMoved: boolean;
  readonly reindent: Reindent | null;
}

/** A node that is still to be printed. */
export interface Visit extends Place {
  readonly node: AnyNode;
  readonly row: number;
}

/** The end of the innermost element's scope. */
export const CLOSE = Symbol("close");

export type Task = Visit | Stretch | string | typeof CLOSE;

export const UNMOVED: Place = {
  indent: "",
  startsLine: true,
  isAmongText: false,
  isRebound: false,
  isMoved: false,
  reindent: null,
};

/** The line break and indentation that the source has before a row. */
export function lineStartOf(original: Original, row: number): string {
  return original.source.copy.lineStartAt(original.offset(row, Column.Start));
}

/** The indentation of the source's line on which a row starts, unless that line is very long. */
export function indentAt(original: Original, row: number): string {
  const start = original.offset(row, Column.Start);
  const before = original.source.copy.slice(Math.max(start - LOOK_BACK, 0), start);
  const lineStart = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
  return lineStart === 0 ? "" : /^[ \t]*/.exec(before.slice(lineStart))![0];
}

/** `lineStart` is what the output has before the node, and `around` the place of its parent's content. */
export function visitOf(
  original: Original,
  node: AnyNode,
  row: number,
  isAdded: boolean,
  lineStart: string,
  around: Place,
): Visit {
  const { isAmongText } = around;
  const isMoved = row >= 0 && isAdded;
  const isFirst = row >= 0 && !isAdded && original.offset(row, Column.Start) <= 1;
  const startsLine = lineStart !== "" || isFirst || (node.parentNode!.nodeType === DomType.Document && !isAmongText);
  const indent =
    lineStart !== ""
      ? indentOf(lineStart)
      : row < 0 || isMoved || around.isMoved || node.nodeType !== DomType.Element
        ? around.indent
        : indentAt(original, row);
  const oldStart = isMoved && lineStart !== "" && !isAmongText ? lineStartOf(original, row) : "";
  const reindent = isMoved ? reindenting(oldStart, indent) : row < 0 ? null : around.reindent;
  return {
    node,
    row,
    indent,
    startsLine,
    isAmongText,
    isRebound: isMoved || around.isRebound,
    isMoved: isMoved || around.isMoved,
    reindent,
  };
}

/** For an element that has moved from after `oldStart` to a line with this indentation. Null if nothing is to change. */
function reindenting(oldStart: string, indent: string): Reindent | null {
  const old = indentOf(oldStart);
  if (oldStart === "" || old === indent) return null;
  return (space) => {
    const own = indentOf(lineStartIn(space));
    return lineStartIn(space) === "" || !own.startsWith(old)
      ? space
      : space.slice(0, space.length - own.length) + indent + own.slice(old.length);
  };
}
