import type { NodeKind } from "../../core/node-type.js";
import type { Label } from "./labels.js";

export const enum Op {
  Start,
  Attribute,
  /** An element with only text. */
  Leaf,
  /** A whole element, as markup. */
  Markup,
  Text,
  /** An end tag. Its payload tells whether an element without content gets one too. */
  End,
  Section,
}

/** Text, in which a label stands for a name whose prefix is still to be chosen. */
export type Text = string | readonly (string | Label)[];

/** A comment, an instruction, a CDATA section or an entity reference. */
export class QueuedSection {
  constructor(
    readonly kind: NodeKind,
    readonly name: string,
    readonly value: string,
  ) {}
}

/** The rare extras of a start tag. */
export class Opening {
  /** The prefixes that must stand for these namespaces there, since the value spells them out. */
  readonly bindings = new Map<string, string>();
  /** Whether an ancestor may make the declarations instead. */
  mayHoist = true;
  /** Whether indentation would change the element's content. */
  isMixed = false;
}

/** The nodes that are about to be written. They wait, so that the root can declare the namespaces of them all. */
export class OutputQueue {
  /** Three items for each node: an `Op`, a label or null, and a payload. */
  readonly items: unknown[] = [];
  length = 0;
  /** How many items have been written and dropped. */
  dropped = 0;

  add(op: Op, label: Label | null, payload: Text | Opening | QueuedSection | boolean | null): void {
    const { items, length } = this;
    items[length] = op;
    items[length + 1] = label;
    items[length + 2] = payload;
    this.length = length + 3;
  }

  /** Adds declarations to a queued start tag. `at` counts the items that were dropped too. False if the tag has been written. */
  amend(at: number, opening: Opening): boolean {
    if (at >= this.dropped) this.items[at - this.dropped + 2] = opening;
    return at >= this.dropped;
  }

  drop(): void {
    this.dropped += this.length;
    this.length = 0;
  }
}
