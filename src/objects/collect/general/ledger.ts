import { isAllSpace } from "../../../core/chars.js";
import { locateMark } from "../../../core/cursor.js";
import type { Slot } from "../../../core/slot.js";
import type { Threads } from "../../../stream-paths/threads.js";
import type { End } from "../../compile/model.js";
import { type Differences, isRealText, type Unknown } from "../differences.js";
import type { OpenNode, Listener } from "./open-node.js";
import type { Match, Outcome } from "../match.js";
import { takesAttribute } from "../rules.js";

/** A node that no field of a record has taken so far. */
interface Doubt {
  readonly unknown: Unknown;
  /** The record that the node lies in. */
  readonly record: Outcome;
  /** The nearest element around the node that is in doubt too. */
  readonly parent: Doubt | null;
  /** The context values that hold the node. It counts as taken if a record uses one of them. */
  readonly context: readonly Outcome[];
  /** The depth of an element, and -1 for any other node. */
  readonly depth: number;
  isTaken: boolean;
}

/**
 * Decides which nodes `onUnknown` hears of, for the general collector. A path with `//`, a nested record or context can
 * take a node inside an element that no path names. So such an element is reported only once it is clear that nothing
 * in it was taken.
 */
export class Ledger {
  private pending: Doubt[] = [];
  /** The innermost open element that is in doubt. */
  private open: Doubt | null = null;
  /** Whether a record has taken the current node, and below, the context values that have. */
  private isTaken = false;
  private context: Outcome[] = [];

  /** With `hasContext`, nothing is clear before the outermost record ends. */
  constructor(
    private readonly differences: Differences,
    private readonly listeners: readonly Listener[],
    private readonly hasContext: boolean,
  ) {}

  /** Whether the innermost open element, at this depth, is one that nothing has taken. */
  doubts(depth: number): boolean {
    return this.open?.depth === depth;
  }

  /** Notes that the current node goes into this outcome. */
  take(outcome: Outcome): void {
    if (outcome.serial === 0) this.isTaken = true;
    else if (outcome.serial > 0) this.context.push(outcome);
  }

  /**
   * Decides on a start tag, after the fields have claimed it. A path that goes on from it takes it too, and so does a
   * listener.
   */
  settleElement(
    node: Slot,
    { record }: OpenNode,
    { branches, owners, first, count }: Threads<End, Match>,
    requested: Outcome | null,
  ): void {
    if (requested !== null) this.take(requested);
    for (let thread = first; thread < count; thread++) {
      if (!branches[thread].isDeep && branches[thread].goesOn) this.take(owners[thread].outcome);
    }
    for (const { match } of this.listeners) this.take(match.outcome);
    if (this.isInDoubt(record !== null)) this.doubt(this.differences.unknown(node), record!, node.depth);
  }

  settleAttribute(slot: Slot, { record, depth }: OpenNode): void {
    for (const listener of this.listeners)
      if (takesAttribute(listener.kind, listener.depth === depth)) this.take(listener.match.outcome);
    if (this.isInDoubt(record !== null && !this.isTaken && !this.differences.isExcused(slot)))
      this.doubt(this.differences.unknown(slot), record!, -1);
  }

  /** Decides on a text node. For a whole run of text, which the cursor has left, `run` is where it started. */
  settleText(
    node: Slot,
    { textMatch, record, depth }: OpenNode,
    run: { mark: object | null; offset: number } | null,
  ): void {
    const { differences } = this;
    if (textMatch !== null) this.take(textMatch.outcome);
    for (const { match } of this.listeners) this.take(match.outcome);
    if (!this.isInDoubt(record !== null && (run === null ? isRealText(node) : !isAllSpace(node.value)))) return;
    const site =
      run === null ? undefined : differences.siteOf(locateMark(differences.cursor, run.mark!, run.offset), depth, node);
    this.doubt(differences.unknown(node, site), record!, -1);
  }

  /** Whether the current node `matters` and no record has taken it. If not, this resets the ledger for the next node. */
  private isInDoubt(matters: boolean): boolean {
    if (matters && !this.isTaken) return true;
    if (this.isTaken) markTaken(this.open);
    this.isTaken = false;
    if (this.context.length > 0) this.context = [];
    return false;
  }

  /** Puts the current node in doubt. `depth` is that of an element, which stays open, and -1 for any other node. */
  private doubt(unknown: Unknown, record: Outcome, depth: number): void {
    const doubt = { unknown, record, parent: this.open, context: this.context, depth, isTaken: false };
    this.context = [];
    this.pending.push(doubt);
    if (depth >= 0) this.open = doubt;
    else this.flushIfClear();
  }

  endElement(depth: number): void {
    if (this.open?.depth !== depth) return;
    this.open = this.open.parent;
    this.flushIfClear();
  }

  private flushIfClear(): void {
    if (this.open === null && !this.hasContext) this.flush();
  }

  /** Reports what is still in doubt, but not the inside of an element that is reported itself. */
  flush(): void {
    const doubts = this.pending;
    this.pending = [];
    for (const doubt of doubts) if (doubt.context.some(({ isUsed }) => isUsed)) markTaken(doubt);
    for (const { unknown, record, parent, isTaken } of doubts)
      if (!isTaken && (parent === null || parent.isTaken)) this.differences.report(unknown, record);
  }
}

function markTaken(doubt: Doubt | null): void {
  for (let at = doubt; at !== null && !at.isTaken; at = at.parent) at.isTaken = true;
}
