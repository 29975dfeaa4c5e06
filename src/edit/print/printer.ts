import { declarationName, type Name, Role } from "../../core/names.js";
import type { Scope } from "../../core/scope.js";
import { END_LINE, type Facts, Flat } from "../../dom/facts.js";
import { type AnyNode, DomType, isDeclaration, nodeNameOf } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { describeNode, errorAt } from "../checks.js";
import { givenBreaks, givenIn, isFromLines, keepsSpace } from "../given.js";
import { Changed, type Original, type Source } from "../original.js";
import { type Child, childrenOf, isAdded, joinTexts } from "./children.js";
import { type Gap, indentOf, isGap, isSpace, isText, type Item, layOut, lineStartIn } from "./layout.js";
import { LOOK_BACK, type Pieces, type Stretch } from "./source-copy.js";
import { Speller } from "./speller.js";
import { type Reindent, StartTags } from "./start-tag.js";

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
interface Visit extends Place {
  readonly node: AnyNode;
  readonly row: number;
}

/** The end of the innermost element's scope. */
const CLOSE = Symbol("close");

type Task = Visit | Stretch | string | typeof CLOSE;

const UNMOVED: Place = {
  indent: "",
  startsLine: true,
  isAmongText: false,
  isRebound: false,
  isMoved: false,
  reindent: null,
};

/**
 * Prints an edited tree: it copies the source, and spells afresh only what differs from that. It goes down only to where
 * something has changed, and does not recurse.
 */
export class Printer {
  readonly tags: StartTags;
  readonly speller: Speller;
  private original!: Original;
  private changes!: Uint8Array;
  private output!: Pieces;
  /** The row of each row's parent, once a moved node has needed that. */
  private parents: Int32Array | null = null;

  /** `outer` is what is in scope around the trees that it prints. */
  constructor(
    private readonly source: Source,
    outer: Scope,
  ) {
    this.tags = new StartTags((this.speller = new Speller(source)), outer);
  }

  /** Takes in the tree to print. `changes` are those of its nodes. */
  begin(original: Original, changes: Uint8Array, output: Pieces): void {
    this.tags.closeAll();
    this.original = original;
    this.changes = changes;
    this.output = output;
    this.parents = null;
  }

  /** Prints the children of a document, with the source before and after them. */
  printDocument(document: AnyNode): void {
    this.run(
      this.contentOf(
        { ...UNMOVED, isRebound: !this.tags.hasDefaults, node: document, row: 0 },
        0,
        this.source.copy.end,
      ),
    );
  }

  /** Prints one of the tree's outermost nodes. */
  printItem(
    { node, row, isAdded }: Pick<Item, "node" | "row" | "isAdded">,
    lineStart: string,
    isAmongText: boolean,
  ): void {
    this.run([
      this.visitOf(node, row, isAdded, lineStart, { ...UNMOVED, indent: isAdded ? this.indentAt(1) : "", isAmongText }),
    ]);
  }

  private run(first: Task[]): void {
    const { output } = this;
    for (let tasks = first.reverse(), task; (task = tasks.pop()) !== undefined;) {
      if (task === CLOSE) this.tags.close();
      else if (typeof task === "string") output.add(task);
      else if (!("node" in task)) output.copy(task.start, task.end);
      else for (const next of this.visit(task).reverse()) tasks.push(next);
    }
  }

  /** The line break and indentation that the source has before a row. */
  lineStartOf(row: number): string {
    return this.source.copy.lineStartAt(this.original.offset(row, Column.Start));
  }

  /** The indentation of the source's line on which a row starts, unless that line is very long. */
  private indentAt(row: number): string {
    const start = this.original.offset(row, Column.Start);
    const before = this.source.copy.slice(Math.max(start - LOOK_BACK, 0), start);
    const lineStart = Math.max(before.lastIndexOf("\n"), before.lastIndexOf("\r")) + 1;
    return lineStart === 0 ? "" : /^[ \t]*/.exec(before.slice(lineStart))![0];
  }

  /** `lineStart` is what the output has before the node, and `around` the place of its parent's content. */
  private visitOf(node: AnyNode, row: number, isAdded: boolean, lineStart: string, around: Place): Visit {
    const { isAmongText } = around;
    const isMoved = row >= 0 && isAdded;
    const isFirst = row >= 0 && !isAdded && this.original.offset(row, Column.Start) <= 1;
    const startsLine = lineStart !== "" || isFirst || (node.parentNode!.nodeType === DomType.Document && !isAmongText);
    const indent =
      lineStart !== ""
        ? indentOf(lineStart)
        : row < 0 || isMoved || around.isMoved || node.nodeType !== DomType.Element
          ? around.indent
          : this.indentAt(row);
    const oldStart = isMoved && lineStart !== "" && !isAmongText ? this.lineStartOf(row) : "";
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

  /** Prints the start of a node, and gives the rest as tasks. */
  private visit(visit: Visit): Task[] {
    const { original, output, tags } = this;
    const { node, row, isRebound, isMoved, reindent } = visit;
    const change = row < 0 ? Changed.Itself : this.changes[row];
    const isSupplied = original.supplied.has(row);
    if (isSupplied && change !== 0) throw original.insideEntity(row);
    if (change === 0 && (node.nodeType !== DomType.Element || isSupplied || !isRebound))
      return [{ start: original.offset(row, Column.Start), end: original.offset(row, Column.End) }];
    if (node.nodeType !== DomType.Element) return [this.speller.leaf(node)];

    const lacksDeclaration = tags.open(
      node,
      row >= 0,
      isMoved && row >= 0 ? (prefix) => this.wasBound(row, prefix) : null,
    );
    if (row < 0) return this.visitNew(visit);
    const isChanged = (change & Changed.Itself) !== 0;
    const start = original.offset(row, Column.Start);
    const end = original.offset(row, Column.End);
    const contentStart = original.offset(row, Column.ValueStart);
    const contentEnd = original.offset(row, Column.ValueEnd);
    const isPatched = isChanged || lacksDeclaration || reindent !== null || !tags.hasDefaults;
    const rest = isPatched ? tags.printChanged(node, row, original, output, reindent) : start;
    const rebinds =
      !isRebound && (lacksDeclaration || (isChanged && tags.hasOtherDeclarations(original.attributesOf(row))));
    const inside = rebinds ? { ...visit, isRebound: true } : visit;
    const isContentSame = change === Changed.Itself && !inside.isRebound && contentStart < contentEnd;
    const tasks = isContentSame
      ? [{ start: contentStart, end: contentEnd }]
      : this.contentOf(inside, contentStart, contentEnd);
    const name = nodeNameOf(node);
    if (contentStart >= 0) {
      const { qualified } = original.map.values[row] as Name;
      const nameEnd =
        contentEnd + "</".length + original.offset(row, Column.NameEnd) - original.offset(row, Column.NameStart);
      output.copy(rest, contentStart);
      if (name !== qualified) tasks.push(`</${name}`);
      tasks.push({ start: name === qualified ? contentEnd : nameEnd, end });
    } else if (tasks.length === 0) output.copy(rest, end);
    else {
      output.copy(rest, rest + this.source.copy.slice(rest, end - "/>".length).trimEnd().length);
      output.add(">");
      tasks.push(`</${name}>`);
    }
    tasks.push(CLOSE);
    return tasks;
  }

  private visitNew(visit: Visit): Task[] {
    const { node } = visit;
    const start = this.tags.printNew(node, this.original);
    const tasks = this.contentOf(visit, -1, -1);
    const isEmpty = tasks.length === 0 && (node as Facts)[END_LINE] !== 0;
    this.output.add(start + (isEmpty ? this.source.habits.emptyEnd : ">"));
    tasks.push(isEmpty ? "" : `</${nodeNameOf(node)}>`, CLOSE);
    return tasks;
  }

  /** The namespace that the source has for a prefix at a row, unless that is declared around the tree. */
  private wasBound(row: number, prefix: string): string | undefined {
    const { original } = this;
    const { nodes, attributes } = original.map;
    if (this.parents === null) {
      const parents = (this.parents = new Int32Array(nodes.length));
      for (let each = 1; each < nodes.length; each++)
        for (const child of original.childrenOf(each)) parents[child] = each;
    }
    for (let at = row; at > 0; at = this.parents[at]) {
      const flat = attributes[at] ?? [];
      for (let index = 0; index < flat.length; index += Flat.Count) {
        const { role, qualified } = flat[index] as Name;
        if (role === Role.Declaration && qualified === declarationName(prefix))
          return flat[index + Flat.Value] as string;
      }
    }
    return undefined;
  }

  /** The tasks for what an open element holds. Its content was from `start` to `end` of the source, if it had any. */
  private contentOf(parent: Visit, start: number, end: number): Task[] {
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
        this.visitOf(nodes[row], row, false, this.lineStartOf(row), around),
      );
      start = original.offset(row, Column.End);
    }
    if (start < end) tasks.push({ start, end });
    return tasks;
  }

  private tasksFor(child: Child, isAdded: boolean, lineStart: string, around: Place): Task[] {
    const { node, row, isCopied, lead, start, end } = child;
    const isSupplied = this.original.supplied.has(row);
    if (isSupplied && around.isRebound) this.checkSupplied(row, end);
    if (node.nodeType === DomType.Element && !isSupplied)
      return [{ start: lead, end: start }, this.visitOf(node, row, isAdded, lineStart, around)];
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
      const [before, after] = this.breaksAround(child.node);
      return [before, ...this.tasksFor(child, child.index < 0, "", around), after];
    });
  }

  /** The line breaks that a node was given with. They were taken for layout, and are text after all. */
  breaksAround(node: AnyNode): string[] {
    return (givenBreaks.get(node) ?? ["", ""]).map((space) => this.speller.markup(space));
  }

  private onLines(parent: Visit, children: readonly Child[], rows: readonly number[]): Task[] {
    const { source } = this;
    const { indent, startsLine, isAmongText, reindent } = parent;
    const lineAt = (level: number): string => {
      const { lineEnd, unit } = source.habits;
      return unit === null && parent.row !== 0 ? "" : lineEnd + indent + (parent.row === 0 ? "" : unit!.repeat(level));
    };
    const lineStartOf = (row: number): string => {
      const lineStart = row < 0 ? "" : this.lineStartOf(row);
      return lineStart === "" && parent.row === 0 ? lineAt(0) : (reindent?.(lineStart) ?? lineStart);
    };
    const parts: (Gap | Item)[] = [];
    const byItem = new Map<Gap | Item, Child>();
    for (const [at, child] of children.entries()) {
      const { node, row, index } = child;
      const previous = parts.at(-1);
      if (isSpace(node) && !this.original.supplied.has(row) && (givenIn.get(node) ?? parent.node) === parent.node) {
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
      const lineStart = added ? "" : index < 0 ? lineStartIn(isGap(previous) ? previous.text : "") : lineStartOf(row);
      byItem.set(parts[parts.push({ node, row, isAdded: added, isJoined, lineStart }) - 1], child);
    }
    if (reindent !== null) for (const part of parts) if (isGap(part)) part.text = reindent(part.text);

    let childStart: string | undefined;
    const oldStart = (): string =>
      (childStart ??=
        rows.map((row) => (isSpace(this.original.map.nodes[row]) ? "" : lineStartOf(row))).find(Boolean) ?? "");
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
