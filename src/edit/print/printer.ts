import { declarationName, type Name, Role } from "../../core/names.js";
import type { Scope } from "../../core/scope.js";
import { END_LINE, type Facts, Flat } from "../../dom/facts.js";
import { type AnyNode, DomType, nodeNameOf } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { Changed, type Original, type Source } from "../original.js";
import { Content } from "./content.js";
import type { Item } from "./layout.js";
import type { Pieces } from "./pieces.js";
import { Speller } from "./speller.js";
import { StartTags } from "./start-tag.js";
import { CLOSE, indentAt, type Task, UNMOVED, type Visit, visitOf } from "./visits.js";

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
  private content!: Content;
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
    this.content = new Content(original, changes, this.tags, this.speller);
    this.parents = null;
  }

  /** Prints the children of a document, with the source before and after them. */
  printDocument(document: AnyNode): void {
    this.run(
      this.content.tasksIn(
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
      visitOf(this.original, node, row, isAdded, lineStart, {
        ...UNMOVED,
        indent: isAdded ? indentAt(this.original, 1) : "",
        isAmongText,
      }),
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
      : this.content.tasksIn(inside, contentStart, contentEnd);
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
    const tasks = this.content.tasksIn(visit, -1, -1);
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
}
