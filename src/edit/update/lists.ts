import type { Document } from "@xmldom/xmldom";
import { type AnyNode, documentOf, isCharacterData } from "../../dom/any-node.js";
import type { Form } from "./forms.js";
import type { Journal } from "./journal.js";
import { longestRise, pairUp } from "./pairing.js";
import { placeAfter, placeBefore } from "./places.js";

/** The nodes of a list's items, and how to change them. */
export interface NodeList {
  readonly olds: readonly Form[];
  readonly news: readonly Form[];
  /** The nodes of an old item: an element, or the pieces of a text. */
  nodesOf(old: number): readonly AnyNode[];
  /** Makes an old item read as a new one. False if it has to be replaced. */
  update(old: number, index: number): boolean;
  /** The node for a new item, which is to go into `parent`. */
  make(index: number, parent: AnyNode): AnyNode;
  /** Adds the first item of a list that had none, and gives its node. */
  start(): AnyNode;
  /** The node to put an item before, where its neighbour alone does not decide. */
  placeOf?(node: AnyNode, previous: AnyNode | null): AnyNode | null | undefined;
  remove(node: AnyNode): void;
  /** Whether two texts in a row need a comment between them, to read as two. */
  readonly separatesTexts: boolean;
}

/** Changes, removes, adds and moves the fewest items that make the list read as the new one. */
export function updateList(journal: Journal, list: NodeList): void {
  const { olds, news } = list;
  const pairs = pairUp(olds, news).map((old, index) => (old >= 0 && list.update(old, index) ? old : -1));
  const [stays, kept] = [longestRise(pairs), new Set(pairs)];
  const runs = olds.map((_, old) => list.nodesOf(old));
  const first = runs.at(pairs.find((_, index) => stays.has(index)) ?? 0)?.[0];
  const heads: AnyNode[] = [];
  let previous: AnyNode | null = null;
  for (const [index, old] of pairs.entries()) {
    const parent: AnyNode | null | undefined = (previous ?? first)?.parentNode;
    const run: readonly AnyNode[] = old >= 0 ? runs[old] : [parent ? list.make(index, parent) : list.start()];
    if (parent && !stays.has(index)) {
      let next = list.placeOf?.(run[0], previous);
      if (next === undefined) next = previous === null ? placeBefore(first!) : placeAfter(previous);
      while (next !== null && run.includes(next)) next = next.nextSibling;
      for (const node of run) journal.insert(parent, node, next);
    }
    heads.push(run[0]);
    previous = run[run.length - 1];
  }
  for (const [old, run] of runs.entries()) if (!kept.has(old)) for (const node of run) list.remove(node);
  for (const head of list.separatesTexts ? heads : []) {
    if (isCharacterData(head) && isCharacterData(head.previousSibling))
      journal.insert(
        head.parentNode!,
        (documentOf(head) as unknown as Document).createComment("") as unknown as AnyNode,
        head,
      );
  }
}

/** The new text of a list type, in which each item that the old one has too keeps its spelling and the white space before it. */
export function respelt(old: string, fresh: string, formOf: (item: string) => Form): string {
  const [items, news] = [old.match(/[ \t\r\n]*[^ \t\r\n]+/g) ?? [], fresh.match(/[^ ]+/g) ?? []];
  const [olds, forms] = [items, news].map((list) => list.map(formOf));
  const spaceOf = (item = " "): string => /^[ \t\r\n]*/.exec(item)![0];
  const parts = pairUp(olds, forms).map((at, index) => {
    const space = index === 0 ? spaceOf(old) : spaceOf(items[at]) || " ";
    return space + (olds[at]?.id === forms[index].id ? items[at].slice(spaceOf(items[at]).length) : news[index]);
  });
  return parts.length === 0 ? "" : parts.join("") + old.slice(items.join("").length);
}
