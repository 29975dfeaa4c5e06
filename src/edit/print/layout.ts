import { isAllSpace } from "../../core/chars.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";

// The white space among children that hold no text: where a new one goes, and what a removed one takes with it.

/** White space between two children, or at either end of them. */
export interface Gap {
  text: string;
  /** Whether it stood before the end tag, and so has that tag's indentation. */
  isClosing: boolean;
}

/** A child that is no white space. */
export interface Item {
  readonly node: AnyNode;
  /** Its row in the source map, or -1 for a node that a program has made. */
  readonly row: number;
  /** Whether it is new in this place, and so needs a line. */
  readonly isAdded: boolean;
  /** Whether it was given right after the item before it, with which it then shares a line. */
  readonly isJoined: boolean;
  /** For one that is not added: the line break and indentation before it in the source, or `""`. */
  readonly lineStart: string;
  /** Set by `layOut` for one that is added together with text. */
  isBesideText?: boolean;
}

export const isSpace = ({ nodeType, data }: AnyNode): boolean => nodeType === DomType.Text && isAllSpace(data);

export const isText = (node: AnyNode): boolean =>
  node.nodeType === DomType.Text
    ? !isAllSpace(node.data)
    : node.nodeType === DomType.CData || node.nodeType === DomType.EntityReference;

export const isGap = (part: Gap | Item | undefined): part is Gap => part !== undefined && "text" in part;

/** The line break and indentation that the text ends with, or `""`. */
export function lineStartIn(text: string): string {
  let at = text.length;
  let code = 0;
  while (at > 0 && ((code = text.charCodeAt(--at)) === 0x20 || code === 0x09));
  if (code === 0x0a) return text.slice(at > 0 && text.charCodeAt(at - 1) === 0x0d ? at - 1 : at);
  return code === 0x0d ? text.slice(at) : "";
}

export const indentOf = (lineStart: string): string => lineStart.slice(lineStart.startsWith("\r\n") ? 2 : 1);

const LINE_END = /^[ \t]*(?:\r\n|\r|\n)/;

/**
 * Two texts have met, since what stood between them is gone. If that had its lines to itself, these are the lengths to cut
 * from the end of the first text and the start of the second.
 */
export function emptiedLine(before: string, after: string): [indent: number, lineEnd: number] | null {
  const [lineStart, lineEnd] = [lineStartIn(before), LINE_END.exec(after)?.[0]];
  return lineStart === "" || lineEnd === undefined ? null : [indentOf(lineStart).length, lineEnd.length];
}

/** How lines start inside one parent. They are worked out only when an item is added, since a stream may wait for that. */
export interface Lines {
  /** Before a child that has no neighbour to go by. */
  child(): string;
  /** Before the end tag of a parent that had no children, or `""` if those stay on its line. */
  closing(): string;
}

const gap = (text: string): Gap => ({ text, isClosing: false });

/** The parts, with the line breaks that added items need. No two gaps may be adjacent. */
export function layOut(parts: readonly (Gap | Item)[], lines: Lines): (Gap | Item)[] {
  const laid: (Gap | Item)[] = [];
  const isAdded = (part: Gap | Item | undefined): boolean => part !== undefined && !isGap(part) && part.isAdded;
  let siblingStart = "";
  for (let at = 0, end; at < parts.length; at = end) {
    const first = parts[at];
    end = at + 1;
    if (!isAdded(first)) {
      siblingStart = isGap(first) ? siblingStart : first.lineStart || siblingStart;
      laid.push(first);
      continue;
    }
    while (isAdded(parts[end])) end++;
    const run = parts.slice(at, end) as Item[];
    const [left, right] = [laid.at(-1), parts.at(end)];
    let [lineStart, closing] = ["", ""];
    if (run.some(({ node }) => isText(node))) for (const item of run) item.isBesideText = true;
    else if (isGap(left) && lineStartIn(left.text) !== "") {
      const takesClosing = left.isClosing && !(isGap(right) && lineStartIn(right.text) !== "");
      lineStart = takesClosing ? siblingStart || lines.child() : lineStartIn(left.text);
      // The gap moves behind the run, and only what stood on the line before stays.
      if (takesClosing) closing = left.text.replace(/^[^\r\n]*/, "");
      else if (right !== undefined && !isGap(right)) closing = lineStart;
      laid[laid.length - 1] = gap(takesClosing ? left.text.slice(0, -closing.length) + lineStart : left.text);
    } else if (!isGap(left)) {
      const isOnLines = isGap(right)
        ? /[\r\n]/.test(right.text)
        : !left && !right && (closing = lines.closing()) !== "";
      if (isOnLines) lineStart = left === undefined ? lines.child() : left.lineStart;
      if (lineStart !== "") laid.push(gap(lineStart));
    }
    for (const item of run) {
      if (item !== first && !item.isJoined && lineStart !== "") laid.push(gap(lineStart));
      laid.push(item);
    }
    if (closing !== "") laid.push(gap(closing));
  }
  return laid;
}
