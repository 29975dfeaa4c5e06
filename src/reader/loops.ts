import type { Cursor } from "../core/cursor.js";
import { InvalidOperationError } from "../core/errors.js";
import { Kind, State } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import type { NameTest } from "./arguments.js";
import { moveToElement } from "./attributes.js";
import { depthAbove } from "./navigation.js";
import { later, now } from "./steps.js";
import type { PausedLoop, Walk } from "./walk.js";

/** Picks the records of one run of a loop. */
export interface Chooser {
  /** Called on each start tag in the loop's range, but not inside a record. */
  accepts(element: Slot): boolean;
  /** What moves inside a record instead of the cursor itself, for a chooser that must see those nodes too. */
  readonly watcher?: Cursor | undefined;
}

/** Makes the chooser when a loop starts. `floor` is the depth of the element whose content the loop covers. */
export type Choice = (walk: Walk, floor: number) => Chooser;

export function descendantsNamed(test: NameTest | null): Choice {
  return () => ({ accepts: (element) => test === null || test.matches(element) });
}

export function childrenNamed(test: NameTest | null): Choice {
  return (walk, floor) => ({
    accepts(element) {
      if (element.depth === floor + 1 && (test === null || test.matches(element))) return true;
      walk.cursor.abandon(element.depth);
      return false;
    },
  });
}

/** The depth of the element whose content a new loop covers, or null when there is nothing to cover. */
function floorOf(walk: Walk): number | null {
  if (walk.state === State.Initial) return depthAbove(walk);
  if (walk.loop?.isBroken) return walk.loop.floor;
  moveToElement(walk);
  const { kind, depth, isEmpty } = walk.owner;
  if (kind === Kind.Element) return isEmpty ? null : depth;
  return kind === Kind.EndElement || kind === Kind.None ? null : depth - 1;
}

/** The progress of a loop over records. `next` and `leave` are steps. */
class RecordLoop<Reader> implements PausedLoop {
  floor = 0;
  isBroken = false;
  private chooser: Chooser | null = null;
  private isOver = false;
  /** Whether the cursor stands on a chosen start tag that is not yet handed out. */
  private hasChosen = false;
  private record: Walk | null = null;

  constructor(
    private readonly walk: Walk,
    private readonly choice: Choice,
    private readonly readerFor: (record: Walk) => Reader,
  ) {}

  next(): IteratorResult<Reader, undefined> {
    const { walk } = this;
    if (this.isOver) return { done: true, value: undefined };
    if (this.record !== null && walk.loop !== this) {
      this.isOver = true;
      throw new InvalidOperationError("The reader was moved inside its own loop. Read from the record instead.");
    }
    this.closeRecord();
    // A loop body may have caught the error. Ending quietly would pass the rest off as missing.
    if (walk.state === State.Error) throw walk.family.failure;
    this.hasChosen ||= this.seek();
    if (this.hasChosen) return { done: false, value: this.readerFor(this.openRecord()) };
    this.isOver = true;
    return { done: true, value: undefined };
  }

  /** Ends the loop early, on the last node of the current record. */
  leave(): IteratorResult<Reader, undefined> {
    this.isOver = this.isBroken = true;
    this.closeRecord();
    return { done: true, value: undefined };
  }

  private seek(): boolean {
    const { walk } = this;
    if (this.chooser === null) {
      const floor = floorOf(walk);
      if (floor === null) return false;
      this.chooser = this.choice(walk, (this.floor = floor));
    }
    const { chooser, floor } = this;
    while (walk.advance() && walk.owner.depth > floor) {
      if (walk.owner.kind === Kind.Element && chooser.accepts(walk.owner)) return true;
    }
    return false;
  }

  private openRecord(): Walk {
    const { walk } = this;
    try {
      if (walk.needsAsync) walk.cursor.holdElement();
    } catch (error) {
      throw walk.fail(error);
    }
    this.hasChosen = false;
    walk.loop = this;
    this.record = walk.openSubtree(false, this.chooser?.watcher);
    this.record.advance();
    return this.record;
  }

  private closeRecord(): void {
    const { record } = this;
    if (record === null) return;
    this.record = null;
    void record.close();
    this.walk.settle();
  }
}

/** The prototypes that give generators `map`, `take` and the like, on engines that have those. */
const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

// These iterators are written out because a generator costs as much again as reading a small record.

class Records<Reader> implements IterableIterator<Reader> {
  constructor(
    private readonly walk: Walk,
    private readonly loop: RecordLoop<Reader>,
  ) {}

  next(): IteratorResult<Reader, undefined> {
    now(this.walk);
    return this.loop.next();
  }

  return(): IteratorResult<Reader, undefined> {
    now(this.walk);
    return this.loop.leave();
  }

  [Symbol.iterator](): this {
    return this;
  }
}
Object.setPrototypeOf(Records.prototype, ITERATOR);

export function records<Reader>(
  walk: Walk,
  choice: Choice,
  readerFor: (record: Walk) => Reader,
): IterableIterator<Reader> {
  return new Records(now(walk), new RecordLoop(walk, choice, readerFor));
}

export function recordsAsync<Reader>(
  walk: Walk,
  choice: Choice,
  readerFor: (record: Walk) => Reader,
): AsyncIterableIterator<Reader> {
  const loop = new RecordLoop(walk, choice, readerFor);
  const next = () => loop.next();
  const rule = () => next;
  return {
    next: () => later(walk, rule),
    return: () => later(walk, () => () => loop.leave()),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
