import { type Cursor, STARVED } from "../../core/cursor.js";
import { NOWHERE, type XmlLocation } from "../../core/errors.js";
import { NO_NAME } from "../../core/names.js";
import { NodeKind, State } from "../../core/node-type.js";
import type { Validating } from "../../core/schema.js";
import type { ResolvedSettings } from "../../core/settings.js";
import { Slot } from "../../core/slot.js";

const NO_NODE = new Slot();

/** What a reader shares with its subtree readers. */
export interface Family {
  readonly settings: ResolvedSettings;
  /** The cursor that applies the `schema`, if there is one. */
  readonly validator: Validating | null;
  /** Whether the nodes have been validated, by this reader's `schema` or by that of a reader which it wraps. */
  readonly isValidated: boolean;
  /** The family of the reader that this one wraps, which is busy whenever this one is. */
  readonly inner: Family | null;
  /** Whether async calls wait for the source, although sync calls work on it too. */
  readonly waitsInAsync: boolean;
  /** The length of the longest value that may be held whole. */
  readonly longestValue: number;
  /** Whether an async call is unfinished. */
  isBusy: boolean;
  /** What ended the reader, once its state is `Error`. */
  failure: unknown;
}

/** A chunked read of content that has begun and not ended. */
export interface OpenRead {
  /** Skips the rest of the content, since the reader is about to move. */
  finish(): void;
}

/** A loop that has handed out a record or has ended, and from which the reader has not moved since. */
export interface PausedLoop {
  /** The depth of the element whose content it covers. */
  readonly floor: number;
  readonly isBroken: boolean;
}

/**
 * Where one reader stands: on the cursor's node, one of its attributes, or nowhere. A subtree reader is another walk
 * over the same cursor, which ends at its element's end tag. Depths here are the cursor's, not the subtree's.
 */
export class Walk {
  state = State.Initial;
  /** The cursor's node, or a blank one when the walk is not interactive. */
  owner = NO_NODE;
  /** What the reader reports: `owner`, one of its attributes, or that attribute's value. */
  node = NO_NODE;
  /** How far `node` is below `owner`. */
  below = 0;
  attributeIndex = -1;

  binary: OpenRead | null = null;
  isChunking = false;
  loop: PausedLoop | null = null;
  child: Walk | null = null;
  /** Whether the last call consumed an element, and so left the reader on a start tag that the caller did not choose. */
  hasJustPassed = false;
  /**
   * Whether the next move must first end something: a chunked read, a loop or a subtree. Whoever sets one of the fields
   * above sets this too.
   */
  needsCleanup = true;

  /** A subtree that has closed, and whose end is still to be reached. */
  closedSubtree: Walk | null = null;
  /** Whether this is a record, or part of one, that its loop has left behind. */
  isExpired = false;

  constructor(
    /** A loop that reads ahead may replace the cursor by another with the same slots and scope. */
    public cursor: Cursor,
    readonly family: Family,
    /** Whether moves can starve, so that only the async forms are allowed. */
    readonly needsAsync: boolean,
    readonly parent: Walk | null = null,
    /** The depth of a subtree's element. */
    readonly base = 0,
  ) {}

  /** The depth that the reader reports. */
  get depth(): number {
    return this.state === State.Interactive ? this.owner.depth - this.base + this.below : 0;
  }

  /** Moves to the next node. False at the end. */
  advance(): boolean {
    if (this.below !== 0) this.moveToOwner();
    return this.needsCleanup === true ? this.cleanUpAndAdvance() : this.step();
  }

  private cleanUpAndAdvance(): boolean {
    if (this.state === State.Initial) {
      if (this.parent === null && !this.step()) return false;
      this.state = State.Interactive;
      this.owner = this.node = this.cursor.node;
      this.needsCleanup = false;
      return true;
    }
    this.binary?.finish();
    if (this.state !== State.Interactive) return false;
    this.leaveNode();
    return this.step();
  }

  /** Closes the open subtree and forgets the paused loop and the attribute, since the walk moves on. */
  private leaveNode(): void {
    if (this.child !== null) this.child.close();
    if (this.node !== this.owner || this.isChunking === true || this.binary !== null) this.moveToOwner();
    this.loop = null;
    this.needsCleanup = this.hasJustPassed = false;
  }

  /** Takes the cursor's short cut `readLeaf`, on a start tag that is not empty. */
  readLeaf(): string | null {
    const text = this.binary === null ? (this.cursor.readLeaf?.() ?? null) : null;
    if (text !== null) this.leaveNode();
    return text;
  }

  /** Takes the cursor's short cut `offerLeaf` in the same way. */
  offerLeaf(accepts: (text: string) => boolean): boolean {
    const hasMoved = this.cursor.offerLeaf?.(accepts) === true;
    if (hasMoved) this.leaveNode();
    return hasMoved;
  }

  /** Moves to the next node, as the last move of a call that consumes the current one. */
  pass(): boolean {
    const { kind, isEmpty } = this.owner;
    const hasNode = this.advance();
    // The flag matters only on a start tag. Anywhere else, a new loop covers the rest of the parent in any case.
    if (this.owner.kind === NodeKind.Element && (kind === NodeKind.EndElement || isEmpty))
      this.hasJustPassed = this.needsCleanup = true;
    return hasNode;
  }

  /**
   * Moves the cursor. Unlike `advance`, this does not first end an open subtree, loop or chunked read. Only the rule
   * that began one may call it.
   */
  step(): boolean {
    if (this.parent === null || this.owner.depth > this.base || !this.isAtEndOf(this.base)) {
      try {
        if (this.cursor.advance() === true) return true;
      } catch (error) {
        throw this.fail(error);
      }
    }
    this.stop(State.EndOfFile);
    return false;
  }

  /** Whether the cursor is on the last node of the element at `depth`. */
  isAtEndOf(depth: number): boolean {
    const { node } = this.cursor;
    return node.depth === depth && (node.kind === NodeKind.EndElement || node.isEmpty);
  }

  /**
   * Moves to the last node of the open element at `depth`. `cursor` may stand in for this walk's, to watch the moves.
   */
  moveToEndOf(depth: number, cursor = this.cursor): void {
    if (this.below !== 0) this.moveToOwner();
    try {
      while (this.state === State.Interactive && !this.isAtEndOf(depth)) {
        cursor.abandon?.(depth);
        cursor.advance();
      }
    } catch (error) {
      throw this.fail(error);
    }
  }

  moveToOwner(): void {
    this.node = this.owner;
    this.below = 0;
    this.attributeIndex = -1;
    this.binary = null;
    this.isChunking = false;
  }

  moveToAttribute(index: number): void {
    this.node = this.cursor.attributes[index];
    this.below = 1;
    this.attributeIndex = index;
    this.isChunking = false;
    if (this.binary !== null) this.binary = null;
  }

  /** The attribute that the walk is on or in. A tree reader that starts on one has it as its only node. */
  get attribute(): Slot | null {
    if (this.attributeIndex >= 0) return this.cursor.attributes[this.attributeIndex];
    return this.owner.kind === NodeKind.Attribute ? this.owner : null;
  }

  /** Moves from an attribute to its value, as a text node. */
  moveToValueOf(attribute: Slot): void {
    this.node = new Slot();
    this.node.reset(NodeKind.Text, NO_NAME, 0);
    this.node.setValue(attribute.value);
    this.below++;
    this.binary = null;
    this.isChunking = false;
  }

  /** Closes this walk and those inside it, where the cursor stands. */
  close(): void {
    for (let walk = this.child; walk !== null; walk = walk.child) walk.stop(State.Closed);
    this.stop(State.Closed);
    this.child = null;
    if (this.parent?.child === this) this.parent.child = null;
  }

  /** Ends the reader and its family for good, unless `error` only asks for more input. Returns it, to be thrown. */
  fail(error: unknown): unknown {
    if (error === STARVED || this.state === State.Error) return error;
    this.family.failure = error;
    for (let walk = this.child; walk !== null; walk = walk.child) walk.stop(State.Error);
    for (let walk = this.parent; walk !== null; walk = walk.parent) walk.stop(State.Error);
    this.stop(State.Error);
    return error;
  }

  private stop(state: State): void {
    if (this.state === State.Closed) return;
    this.state = state;
    this.owner = NO_NODE;
    this.moveToOwner();
    this.needsCleanup = true;
    if (this.parent === null) void this.cursor.close?.(state === State.Error);
  }

  lookupNamespace(prefix: string): string | null {
    return this.cursor.scope.lookup(prefix) ?? null;
  }

  location(): XmlLocation {
    if (this.state === State.EndOfFile && this.parent === null) return this.cursor.locate(this.cursor.node, false);
    if (this.state !== State.Interactive) return NOWHERE;
    const { attribute } = this;
    return this.cursor.locate(attribute ?? this.owner, attribute !== null && this.node.kind === NodeKind.Text);
  }
}
