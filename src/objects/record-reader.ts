import { STARVED } from "../core/cursor.js";
import { Kind, State } from "../core/node-type.js";
import type { RecordHandler } from "../reader/move/loops.js";
import { closeWalk } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { Collection, type Collector } from "./collect/collector.js";
import { DirectCollector } from "./collect/direct-collector.js";
import { PlainCollector } from "./collect/plain-collector.js";
import { ShapeCollector } from "./collect/shape-collector.js";
import { Is } from "./compile/model.js";
import type { Plan } from "./compile/plan.js";

/** Whether nothing that an absolute path could match has passed. */
export function isAtStart({ state, owner, parent, base, cursor, loop }: Walk): boolean {
  if (cursor.hasAncestors || base > 0 || (parent !== null && !cursor.hasOneRoot)) return false;
  return (
    state === State.Initial ||
    (cursor.hasOneRoot && owner.depth === 0 && owner.kind !== Kind.EndElement && loop === null)
  );
}

/** Reads one element after another by a plan. */
export class RecordReader implements RecordHandler<unknown> {
  /** Null unless the plan needs the general collector, as context does. */
  shapes: ShapeCollector | null = null;
  readonly mayStarve = true;
  private collection!: Collection;
  /** The depth of the element that is being read. It stays set if an entity without a text stops that halfway. */
  private openDepth = -1;
  /** Its start tag. */
  private readonly start = { name: "", mark: {}, offset: 0 };

  /** With `isOwner`, the walk is over a source that the caller gave in place of a reader. */
  constructor(
    private readonly walk: Walk,
    private readonly plan: Plan,
    private readonly isOwner: boolean,
  ) {
    this.reset();
  }

  private reset(): void {
    const { walk, plan } = this;
    const isPlain = plan.kind.is === Is.Whole && plan.kind.name === "object";
    this.shapes = plan.isDirect ? null : new ShapeCollector(walk, plan);
    const collector: Collector =
      this.shapes ?? (isPlain ? new PlainCollector(walk, plan.arrays, true) : new DirectCollector(walk, plan));
    this.collection = new Collection(walk, collector);
  }

  /** A step that reads the current element, and stops on its last node. */
  read(): void {
    if (this.openDepth < 0) {
      this.openDepth = this.walk.owner.depth;
      this.shapes?.request();
    }
    this.collection.run();
    this.openDepth = -1;
  }

  /** Throws what was wrong with the data. */
  result(): unknown {
    return this.collection.collector.result();
  }

  open(walk: Walk): unknown {
    if (walk.needsAsync === true) this.readWithinLimit();
    else this.read();
    return this.result();
  }

  private readWithinLimit(): void {
    const { start, walk } = this;
    const { cursor } = walk;
    if (this.openDepth < 0) {
      start.name = cursor.node.name.qualified;
      start.mark = cursor.mark;
      start.offset = cursor.node.offset;
    }
    try {
      this.read();
    } catch (error) {
      if (error === STARVED) this.checkLength();
      throw error;
    }
    if (cursor.node.isEmpty === false) this.checkLength();
  }

  private checkLength(): void {
    const { start, walk } = this;
    try {
      walk.cursor.checkRecord(start.name, start.mark, start.offset);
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
