import { type AnyNode, DomType, isDeclaration } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { describeNode, errorAt } from "../checks.js";
import { givenIn, isFromLines, keepsSpace } from "../given.js";
import { Changed, type Original } from "../original.js";
import { type Child, childrenOf, isAdded, joinTexts } from "./children.js";
import { type Gap, isGap, isSpace, isText, type Item, layOut, lineStartIn } from "./layout.js";
import type { Speller } from "./speller.js";
import type { StartTags } from "./start-tag.js";
import { lineStartOf, type Place, type Task, type Visit, visitOf } from "./visits.js";

/** Turns the children of an element into the printer's tasks, with the white space between them. */
export class Content {
  constructor(
    private readonly original: Original,
    private readonly changes: Uint8Array,
    private readonly tags: StartTags,
    private readonly speller: Speller,
  ) {}

  /** The tasks for what an open element holds. Its content was from `start` to `end` of the source, if it had any. */
  tasksIn(parent: Visit, start: number, end: number): Task[] {
    const { original, changes } = this;
    const { node, row } = parent;
    const rows = row < 0 ? [] : original.childrenOf(row);
    const { nodes } = original.map;
    if (
      row >= 0 &&
      (changes[row] & Changed.Children) === 0 &&
      !parent.isRebound &&
      !rows.some(
        (each) =>
          changes[each] !== 0 &&
          nodes[each].nodeType !== DomType.Element &&
          !(rows.length === 1 && isText(nodes[each])),
      )
    )
      return this.aroundChanges(parent, rows, start, end);

    const children = childrenOf(node, rows, original, changes);
    const misplaced =
      row !== 0 && children.find((child) => child.node.nodeType === DomType.Doctype || isDeclaration(child.node));
    if (misplaced)
      throw errorAt(node, "UNEXPECTED_NODE", `An element cannot have ${describeNode(misplaced.node)} as a child`);
    const isPreserving = this.tags.isPreserving || keepsSpace.has(node);
    // New text among old children holds only its neighbours in line, as on a stream, which cannot foresee it.
    const isRefilled = children.every((child) => child.index < 0);
    const isFixed =
      isPreserving ||
      (rows.some((each) => isText(nodes[each])) &&
        !(isRefilled && children.some((child) => isFromLines(child.node)))) ||
      (isRefilled && children.some((child) => isText(child.node))) ||
      children.every((child) => isSpace(child.node) && rows.length < 2);
    joinTexts(children, original, isPreserving);
    const tasks: Task[] = isFixed ? this.inLine(parent, children) : this.onLines(parent, children, rows);
    if (rows.length === 0) return start < end && children.length === 0 ? [{ start, end }] : tasks;
    // Before the first node and after the last, a document may have a mark, or damage that was tolerated.
    const [first, last] = [original.offset(rows[0], Column.Start), original.offset(rows.at(-1)!, Column.End)];
    return [{ start, end: first }, ...tasks, { start: last, end }];
  }

  /** The fast path, for children that are all still there: it copies what lies between those that have changed. */
  private aroundChanges(parent: Visit, rows: readonly number[], start: number, end: number): Task[] {
    const { original } = this;
    const { nodes } = original.map;
    const tasks: Task[] = [];
    let around: Place | undefined;
    for (const row of rows) {
      if (this.changes[row] === 0) continue;
      around ??= { ...parent, isAmongText: rows.some((each) => isText(nodes[each])) };
      tasks.push(
        { start, end: original.offset(row, Column.Start) },
        visitOf(original, nodes[row], row, false, lineStartOf(original, row), around),
      );
      start = original.offset(row, Column.End);
    }
    if (start < end) tasks.push({ start, end });
    return tasks;
  }

  private tasksFor(child: Child, isAdded: boolean, lineStart: string, around: Place): Task[] {
    const { node, row, isCopied, lead, start, end } = child;
    const { original } = this;
    const isSupplied = original.supplied.has(row);
    if (isSupplied && around.isRebound) this.checkSupplied(row, end);
    if (node.nodeType === DomType.Element && !isSupplied)
      return [{ start: lead, end: start }, visitOf(original, node, row, isAdded, lineStart, around)];
    return isCopied ? [{ start: lead, end }] : [{ start: lead, end: start }, this.speller.leaf(node)];
  }

  /** Throws if the elements that an entity supplies, from a row up to an offset, would now be in other namespaces. */
  private checkSupplied(first: number, end: number): void {
    const { original, tags } = this;
    for (let row = first; original.supplied.has(row) && original.offset(row, Column.Start) < end; row++) {
      if (original.map.nodes[row].nodeType !== DomType.Element) continue;
      if (tags.open(original.map.nodes[row], true, null)) throw original.insideEntity(row);
      tags.close();
    }
  }

  /** For children among text, or under `xml:space="preserve"`: no white space is added. */
  private inLine(parent: Visit, children: readonly Child[]): Task[] {
    const around = { ...parent, isAmongText: true, reindent: null };
    return children.flatMap((child) => {
      const [before, after] = this.speller.breaksAround(child.node);
      return [before, ...this.tasksFor(child, child.index < 0, "", around), after];
    });
  }

  private onLines(parent: Visit, children: readonly Child[], rows: readonly number[]): Task[] {
    const { original } = this;
    const { source } = original;
    const { indent, startsLine, isAmongText, reindent } = parent;
    const lineAt = (level: number): string => {
      const { lineEnd, unit } = source.habits;
      return unit === null && parent.row !== 0 ? "" : lineEnd + indent + (parent.row === 0 ? "" : unit!.repeat(level));
    };
    const startOf = (row: number): string => {
      const lineStart = row < 0 ? "" : lineStartOf(original, row);
      return lineStart === "" && parent.row === 0 ? lineAt(0) : (reindent?.(lineStart) ?? lineStart);
    };
    const parts: (Gap | Item)[] = [];
    const byItem = new Map<Gap | Item, Child>();
    for (const [at, child] of children.entries()) {
      const { node, row, index } = child;
      const previous = parts.at(-1);
      if (isSpace(node) && !original.supplied.has(row) && (givenIn.get(node) ?? parent.node) === parent.node) {
        // Markup on several lines is indented anew, and keeps its empty lines.
        const breaks = givenIn.has(node) && !isAmongText ? node.data.split("\n").length - 1 : 0;
        const isClosing = index < 0 ? breaks > 0 && isLastGiven(children, at) : index === rows.length - 1;
        const spelt = child.isCopied
          ? source.copy.slice(child.lead, child.end)
          : breaks === 0
            ? this.spaceOf(node, parent)
            : lineAt(Number(!isClosing));
        const text = breaks > 1 && spelt !== "" ? source.habits.lineEnd.repeat(breaks - 1) + spelt : spelt;
        if (isGap(previous)) Object.assign(previous, { text: previous.text + text, isClosing });
        else if (text !== "" || child.isCopied) parts.push({ text, isClosing });
        continue;
      }
      const added = isAdded(children, at, rows.length, parent.node);
      const isJoined = givenIn.has(node) && at > 0 && givenIn.get(node) === givenIn.get(children[at - 1].node);
      const lineStart = added ? "" : index < 0 ? lineStartIn(isGap(previous) ? previous.text : "") : startOf(row);
      byItem.set(parts[parts.push({ node, row, isAdded: added, isJoined, lineStart }) - 1], child);
    }
    if (reindent !== null) for (const part of parts) if (isGap(part)) part.text = reindent(part.text);

    let childStart: string | undefined;
    const oldStart = (): string =>
      (childStart ??= rows.map((row) => (isSpace(original.map.nodes[row]) ? "" : startOf(row))).find(Boolean) ?? "");
    const opensUp = (): boolean => rows.length === 0 || oldStart() !== "" || isFromLines(children[0].node);
    const laid = layOut(parts, {
      child: () => oldStart() || lineAt(1),
      closing: () => (startsLine && !isAmongText && opensUp() ? lineAt(0) : ""),
    });
    const [around, amongText] = [isAmongText && !startsLine && parent.row < 0, true].map((each) => ({
      ...parent,
      isAmongText: each,
    }));
    return laid.flatMap((part, at) => {
      const before = laid[at - 1];
      if (isGap(part)) return part.text;
      const lineStart = isGap(before) ? lineStartIn(before.text) : "";
      return this.tasksFor(byItem.get(part)!, part.isAdded, lineStart, part.isBesideText ? amongText : around);
    });
  }

  /** New white space. Outside the root no reference can stand. */
  private spaceOf(node: AnyNode, parent: Visit): string {
    return parent.row === 0 ? this.speller.markup(node.data) : this.speller.leaf(node);
  }
}

/** Whether no later child came from the same markup. */
function isLastGiven(children: readonly Child[], at: number): boolean {
  let next = at + 1;
  while (next < children.length && givenIn.get(children[next].node) !== givenIn.get(children[at].node)) next++;
  return next === children.length;
}
