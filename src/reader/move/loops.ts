import { type Cursor, STARVED } from "../../core/cursor.js";
import { InvalidOperationError } from "../../core/errors.js";
import { NodeKind, State } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { requireSync, runAsync } from "../walk/steps.js";
import { expire, openSubtree, rest, settle } from "../walk/subtree.js";
import type { PausedLoop, Walk } from "../walk/walk.js";
import { moveToElement } from "./attributes.js";
import { namePattern } from "./name-pattern.js";
import { depthAbove, seek } from "./navigation.js";

/** Picks the records of one run of a loop. */
export interface Chooser {
  /** Called on each start tag in the loop's range, but not inside a record. */
  matches(element: Slot): boolean;
  /** The step to the next record, for a chooser that must see every node on the way. */
  seek?(): boolean;
  /** The loop has come to the end of what it covers. It may throw, if to have found nothing is suspect. */
  finish?(): void;
  /** A cursor to move inside a record in place of the walk's own, for a chooser that must see those nodes too. */
  readonly watcher?: Cursor | undefined;
}

/** What a loop looks for. */
export interface LoopTarget {
  /** Makes the chooser when the loop starts. `floor` is the depth of the element whose content the loop covers. */
  chooser(walk: Walk, floor: number): Chooser;
  /** Whether the loop's name matches the current element, so that a loop over the parent would take it. */
  names(walk: Walk): boolean;
  /** Whether the loop covers the rest of the document, wherever the reader stands. */
  readonly isAbsolute?: boolean;
  /** Whether it is an error to start once the root has been consumed. */
  readonly needsRoot?: boolean;
}

export function descendantsNamed(name: string | undefined, namespaceURI: unknown): LoopTarget {
  const test = namePattern(name, namespaceURI);
  return { chooser: () => test, names: ({ owner }) => name !== undefined && test.matches(owner) };
}

export function childrenNamed(name: string | undefined, namespaceURI: unknown): LoopTarget {
  const descendants = descendantsNamed(name, namespaceURI);
  const chooser: LoopTarget["chooser"] = (walk, floor) => {
    const test = descendants.chooser(walk, floor);
    return {
      matches(element) {
        if (element.depth === floor + 1 && test.matches(element)) return true;
        walk.cursor.abandon?.(element.depth);
        return false;
      },
    };
  };
  return { ...descendants, chooser };
}

/** The depth of the element whose content a new loop covers, or null when there is nothing to cover. */
function floorOf(walk: Walk): number | null {
  if (walk.state === State.Initial) return depthAbove(walk);
  if (walk.loop?.isBroken) return walk.loop.floor;
  moveToElement(walk);
  const { kind, depth, isEmpty } = walk.owner;
  if (kind === NodeKind.Element) return isEmpty ? null : depth;
  return kind === NodeKind.EndElement || kind === NodeKind.None ? null : depth - 1;
}

/** Whether the walk is outside every element, or an earlier loop has left it on the end tag of the outermost. */
function isOutsideRoot({ state, owner, base, loop }: Walk): boolean {
  if (state !== State.Interactive) return state !== State.Initial;
  const isEnd = owner.kind === NodeKind.EndElement || owner.isEmpty;
  return owner.depth === base && (isEnd ? loop !== null : owner.kind !== NodeKind.Element);
}

/** On a start tag: starves until the whole element has arrived. */
export function holdElement(walk: Walk): void {
  try {
    const { family } = walk;
    if (walk.needsAsync || (family.waitsInAsync && family.isBusy))
      walk.cursor.holdElement?.(family.settings.maxRecordLength, family.validator);
  } catch (error) {
    throw walk.fail(error);
  }
}

/** In place of an item: the loop goes on to the next. */
export const NO_RECORD = Symbol("no record");

/** What a loop makes of each record. */
export interface RecordHandler<Item> {
  /** Whether `open` and `close` are steps. Otherwise the record is held first, so that nothing in it can starve. */
  readonly mayStarve?: boolean;
  /** The walk is on the record's start tag. */
  open(walk: Walk, watcher: Cursor | undefined): Item | typeof NO_RECORD;
  /** A further item from the record that was opened last. */
  more?(): Item | typeof NO_RECORD;
  /** The loop goes on, or is left. Afterwards the walk is on the record's last node. */
  close(walk: Walk): void;
  /** The loop has been left early. The promise, if any, tells when what it owned has been let go. */
  leave?(): Promise<void> | undefined;
  /** Whether the handler owns the walk's source, which nobody else can then close. */
  readonly isOwner?: boolean;
}

/** Hands each record out as a reader of its own. */
export class RecordReaders<Reader> implements RecordHandler<Reader> {
  private record: Walk | null = null;

  constructor(private readonly readerFor: (record: Walk) => Reader) {}

  open(walk: Walk, watcher: Cursor | undefined): Reader {
    this.record = openSubtree(walk, false, watcher);
    this.record.advance();
    return this.readerFor(this.record);
  }

  close(walk: Walk): void {
    expire(this.record!);
    settle(walk);
  }
}

/** Closes the sources of the loops that an error has stopped, once nobody can go on with them. */
let orphans: FinalizationRegistry<RecordHandler<unknown>> | undefined;

/** The progress of a loop over records. `next` and `leave` are steps. */
class RecordLoop<Item> implements PausedLoop {
  floor = 0;
  isBroken = false;

  private chooser: Chooser | null = null;
  private isOver = false;
  /** Whether the cursor stands on a chosen start tag that is not yet handed out. */
  private hasChosen = false;
  private isInRecord = false;
  /** Whether the loop has started outside the root, and must yet meet that. */
  private awaitsRoot = false;

  constructor(
    private readonly walk: Walk,
    private readonly target: LoopTarget,
    readonly handler: RecordHandler<Item>,
  ) {}

  /** Set while an error has stopped a loop that owns its source. */
  private isOrphan = false;

  next(iterator: object): IteratorResult<Item, undefined> {
    if (this.isOrphan === true) orphans!.unregister(this);
    this.isOrphan = false;
    try {
      const result = this.take();
      if (result.done === true) rest(this.walk);
      return result;
    } catch (error) {
      if (error !== STARVED) this.interrupt(iterator, error);
      throw error;
    }
  }

  /**
   * An error has stopped the loop. The caller may go on with the iterator, or drop it without a word, so an owned
   * source is closed once the iterator is collected.
   */
  private interrupt(iterator: object, error: unknown): void {
    rest(this.walk);
    if (this.handler.isOwner !== true || this.walk.state !== State.Interactive) return;
    // Until its text is made, an error's stack holds on to the iterator.
    void (error as Error | null)?.stack;
    (orphans ??= new FinalizationRegistry((handler) => void handler.leave?.())).register(iterator, this.handler, this);
    this.isOrphan = true;
  }

  private take(): IteratorResult<Item, undefined> {
    const { walk } = this;
    if (this.isOver) return { done: true, value: undefined };
    if (this.isInRecord && walk.loop !== this) {
      this.isOver = true;
      throw new InvalidOperationError("The reader was moved inside its own loop. Read from the record instead.");
    }
    const further = this.isInRecord && this.handler.more !== undefined ? this.handler.more() : NO_RECORD;
    if (further !== NO_RECORD) return { done: false, value: further };
    for (;;) {
      this.closeRecord();
      // A loop body may have caught the error. Ending quietly would pass the rest off as missing.
      if (walk.state === State.Error) throw walk.family.failure;
      this.hasChosen ||= this.seek();
      if (!this.hasChosen) break;
      const value = this.openRecord();
      if (value !== NO_RECORD) return { done: false, value };
    }
    this.isOver = true;
    if (this.chooser !== null) this.pause();
    this.chooser?.finish?.();
    return { done: true, value: undefined };
  }

  private pause(): void {
    this.walk.loop = this;
    this.walk.needsCleanup = true;
  }

  /** Ends the loop early, on the last node of the current record. */
  leave(): IteratorResult<Item, undefined> {
    this.isBroken ||= !this.isOver;
    this.isOver = true;
    this.closeRecord();
    rest(this.walk);
    return { done: true, value: undefined };
  }

  private seek(): boolean {
    const { walk, target } = this;
    if (this.chooser === null) {
      this.awaitsRoot =
        target.needsRoot === true && (!walk.cursor.isFragment || walk.parent !== null) && isOutsideRoot(walk);
      // If no white space separates a header from the first record, the call that consumed the header has ended on that
      // record.
      const isOnRecord =
        walk.owner.kind === NodeKind.Element &&
        (target.isAbsolute ? walk.loop === null : walk.hasJustPassed && target.names(walk));
      if (isOnRecord) moveToElement(walk);
      const floor = target.isAbsolute ? depthAbove(walk) : isOnRecord ? walk.owner.depth - 1 : floorOf(walk);
      if (floor !== null) this.chooser = target.chooser(walk, (this.floor = floor));
      if (isOnRecord && this.chooser!.matches(walk.owner)) return true;
    }
    if (this.awaitsRoot) {
      if (this.chooser === null || !seek(walk, namePattern(undefined, undefined), this.floor)) throw this.tooLate();
      this.awaitsRoot = false;
      if (this.chooser.matches(walk.owner)) return true;
    }
    const { chooser } = this;
    return chooser !== null && (chooser.seek === undefined ? seek(walk, chooser, this.floor) : chooser.seek());
  }

  private tooLate(): InvalidOperationError {
    this.isOver = true;
    return new InvalidOperationError(
      `The reader ${this.walk.state === State.Closed ? "is closed" : "has already passed the root element"}, so there is nothing left to loop over. ` +
        "Read the document again with a new reader.",
    );
  }

  private openRecord(): Item | typeof NO_RECORD {
    const { walk, handler } = this;
    if (handler.mayStarve !== true) holdElement(walk);
    let isOpened = true;
    try {
      return handler.open(walk, this.chooser!.watcher);
    } catch (error) {
      isOpened = error !== STARVED;
      throw error;
    } finally {
      this.hasChosen = !isOpened;
      this.isInRecord = isOpened;
      if (isOpened) this.pause();
    }
  }

  private closeRecord(): void {
    if (this.isInRecord) this.handler.close(this.walk);
    this.isInRecord = false;
  }
}

/** The prototypes that give generators `map`, `take` and the like, on engines that have those. */
export const ITERATOR = Object.getPrototypeOf(Object.getPrototypeOf([].values())) as object;

// These iterators are written out because a generator costs as much again as reading a small record.

class Records<Item> implements IterableIterator<Item> {
  constructor(
    private readonly walk: Walk,
    private readonly loop: RecordLoop<Item>,
  ) {}

  next(): IteratorResult<Item, undefined> {
    requireSync(this.walk);
    return this.loop.next(this);
  }

  return(): IteratorResult<Item, undefined> {
    requireSync(this.walk);
    const result = this.loop.leave();
    void this.loop.handler.leave?.();
    return result;
  }

  [Symbol.iterator](): this {
    return this;
  }
}
Object.setPrototypeOf(Records.prototype, ITERATOR);

export function records<Item>(walk: Walk, target: LoopTarget, handler: RecordHandler<Item>): IterableIterator<Item> {
  return new Records(requireSync(walk), new RecordLoop(walk, target, handler));
}

export function recordsAsync<Item>(
  walk: Walk,
  target: LoopTarget,
  handler: RecordHandler<Item>,
): AsyncIterableIterator<Item> {
  const loop = new RecordLoop(walk, target, handler);
  const next = () => loop.next(iterator);
  const rule = () => next;
  const iterator: AsyncIterableIterator<Item> = {
    next: () => runAsync(walk, rule),
    return: () => runAsync(walk, () => () => loop.leave()).finally(() => handler.leave?.()),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
  return iterator;
}
