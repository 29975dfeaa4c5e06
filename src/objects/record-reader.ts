import { markOf, type RecordStart, STARVED } from "../core/cursor.js";
import type { Slot } from "../core/slot.js";
import { NodeKind, State } from "../core/node-type.js";
import { NO_RECORD, type RecordHandler } from "../reader/move/loops.js";
import { closeWalk } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { Collection, type Collector } from "./collect/collector.js";
import { Differences } from "./collect/differences.js";
import { DirectCollector } from "./collect/direct/direct-collector.js";
import { Absent, type Outcome } from "./collect/match.js";
import { PlainCollector } from "./collect/plain-collector.js";
import { GeneralCollector } from "./collect/general/general-collector.js";
import { Is } from "./compile/model.js";
import type { Plan } from "./compile/plan.js";

/** Whether the walk has passed nothing that an absolute path could match. */
export function isAtStart({ state, owner, parent, base, cursor, loop }: Walk): boolean {
  if (cursor.hasAncestors || base > 0 || (parent !== null && cursor.isFragment)) return false;
  return (
    state === State.Initial ||
    (!cursor.isFragment && owner.depth === 0 && owner.kind !== NodeKind.EndElement && loop === null)
  );
}

/** Reads one element after another by a plan. */
export class RecordReader implements RecordHandler<unknown> {
  /** The general collector, if it must be the outermost: for context, and for records inside each other. */
  shapes: GeneralCollector | null = null;
  readonly mayStarve = true;
  readonly differences: Differences;
  /** Under `nested`: the test for the start tags inside a record. */
  nestedRecords: { matches(node: Slot): boolean } | null = null;
  /** Under `nested`: the outermost record and those in it that are still to be handed out, the first at the end. */
  private waiting: Outcome[] = [];
  private collection!: Collection;
  /** The depth of the element that is being read, or -1. It stays set if an unresolved entity stops the read halfway. */
  private openDepth = -1;
  /** That element's start tag, for `maxRecordLength`. */
  private readonly start: RecordStart;

  /** `isOwner` says that the caller gave a source and no reader, so that only this class can close it. */
  constructor(
    private readonly walk: Walk,
    private readonly plan: Plan,
    readonly isOwner: boolean,
  ) {
    this.start = { name: "", depth: 0, mark: {}, offset: 0, limit: walk.family.settings.maxRecordLength };
    this.differences = new Differences(walk, plan.options);
    this.reset();
  }

  private reset(): void {
    const { walk, plan, differences } = this;
    const direct = (): DirectCollector => new DirectCollector(walk, plan, differences, general);
    const general = (): GeneralCollector => new GeneralCollector(walk, plan, differences, direct);
    const isPlain = plan.kind.is === Is.Whole && plan.kind.name === "object";
    this.shapes = plan.context !== null || plan.options.nested === true ? general() : null;
    const collector: Collector = this.shapes ?? (isPlain ? new PlainCollector(walk, plan.options, true) : direct());
    const isWatching = differences.keptTrail !== null || plan.options.nested === true;
    this.collection = new Collection(walk, collector, isWatching ? () => this.noteElement() : null);
    this.waiting = [];
  }

  private noteElement(): void {
    this.differences.keptTrail?.enter();
    if (this.nestedRecords?.matches(this.walk.owner)) this.waiting.push(this.shapes!.request());
  }

  /** A step that reads the current element, and stops on its last node. `record` is given where its length is limited. */
  read(record: RecordStart | null = null): void {
    if (this.openDepth < 0) {
      this.openDepth = this.walk.owner.depth;
      const outcome = this.shapes?.request();
      if (this.nestedRecords !== null) this.waiting = [outcome!];
    }
    this.collection.run(record);
    this.openDepth = -1;
  }

  /** The element's value, or an `Absent`. Throws what was wrong with the data. */
  result(): unknown {
    return this.collection.collector.result();
  }

  open(walk: Walk): unknown {
    if (walk.needsAsync) this.readWithinLimit();
    else this.read();
    if (this.nestedRecords !== null) return this.firstOfNested();
    const value = this.result();
    return value instanceof Absent ? NO_RECORD : value;
  }

  private firstOfNested(): unknown {
    try {
      this.result();
    } catch (error) {
      this.waiting[0].failure = error as Error;
    }
    this.waiting.reverse();
    return this.more();
  }

  more(): unknown {
    for (let outcome; (outcome = this.waiting.pop()) !== undefined;) {
      if (outcome.failure !== null) throw outcome.failure;
      if (!(outcome.value instanceof Absent)) return outcome.value;
    }
    return NO_RECORD;
  }

  private readWithinLimit(): void {
    const { start, walk } = this;
    const { cursor } = walk;
    if (this.openDepth < 0) {
      start.name = cursor.node.name.qualified;
      start.depth = cursor.node.depth;
      start.mark = markOf(cursor);
      start.offset = cursor.node.offset;
    }
    try {
      this.read(start);
    } catch (error) {
      if (error === STARVED) this.checkLength();
      throw error;
    }
    if (!cursor.node.isEmpty) this.checkLength();
  }

  private checkLength(): void {
    const { start, walk } = this;
    try {
      walk.cursor.checkRecord?.(start);
    } catch (error) {
      throw walk.fail(error);
    }
  }

  close(walk: Walk): void {
    if (this.openDepth < 0) return;
    walk.moveToEndOf(this.openDepth);
    this.openDepth = -1;
    this.reset();
  }

  leave(): Promise<void> | undefined {
    return this.isOwner ? closeWalk(this.walk) : undefined;
  }
}
