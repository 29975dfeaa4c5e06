import type { BinaryDecoder } from "../convert/binary.js";
import { type Cursor, STARVED } from "../core/cursor.js";
import { NOWHERE, XmlError, XmlLimitError, type XmlLocation } from "../core/errors.js";
import { NO_NAME } from "../core/names.js";
import { isTextual, Kind, State, XmlNodeType } from "../core/node-type.js";
import { type ResolvedSettings, valueLimit } from "../core/settings.js";
import { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";

const NO_NODE = new Slot();

/** What a reader shares with its subtree readers. */
export interface Family {
  readonly settings: ResolvedSettings;
  /** Whether an async call is unfinished. */
  isBusy: boolean;
  /** What ended the reader, once its state is `Error`. */
  failure: unknown;
}

/** A Base64 or BinHex read that has begun and not ended. */
export interface BinaryRead {
  decoder: BinaryDecoder;
  /** Whether it is the element form, which ends by passing the end tag. */
  readonly ofElement: boolean;
}

/** A loop that has handed out a record, and from which the reader has not moved since. */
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

  binary: BinaryRead | null = null;
  isChunking = false;
  loop: PausedLoop | null = null;
  child: Walk | null = null;
  /** A subtree that has closed, and whose end is still to be reached. */
  private owed: Walk | null = null;
  /** False while the next move is a plain one. Whoever sets one of the fields just above sets this too. */
  needsCare = true;

  constructor(
    readonly cursor: Cursor,
    readonly family: Family,
    /** Whether moves can starve, so that only the async forms are allowed. */
    readonly needsAsync: boolean,
    readonly parent: Walk | null = null,
    /** The depth of a subtree's element. */
    readonly base = 0,
  ) {}

  /** Moves to the next node. False at the end. */
  advance(): boolean {
    if (this.below !== 0) this.moveToOwner();
    return this.needsCare === true ? this.advanceWithCare() : this.step();
  }

  private advanceWithCare(): boolean {
    if (this.state === State.Initial) {
      if (this.parent === null && !this.step()) return false;
      this.begin();
      return true;
    }
    this.finishBinary();
    if (this.state !== State.Interactive) return false;
    this.child?.detach();
    this.moveToOwner();
    this.loop = null;
    this.needsCare = false;
    return this.step();
  }

  private begin(): void {
    this.state = State.Interactive;
    this.owner = this.node = this.cursor.node;
    this.needsCare = false;
  }

  /** Moves the cursor and does nothing else. Only for a rule that is itself the unfinished business. */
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
    return node.depth === depth && (node.kind === Kind.EndElement || node.isEmpty);
  }

  /** Moves to the last node of the open element at `depth`. */
  moveToEndOf(depth: number): void {
    while (this.state === State.Interactive && !this.isAtEndOf(depth)) {
      this.cursor.abandon(depth);
      this.advance();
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
    return this.owner.kind === Kind.Attribute ? this.owner : null;
  }

  /** Moves from an attribute to its value, as a text node. */
  moveToValueOf(attribute: Slot): void {
    this.node = new Slot();
    this.node.reset(Kind.Text, NO_NAME, 0);
    this.node.setValue(attribute.value);
    this.below++;
    this.binary = null;
    this.isChunking = false;
  }

  /** The current slot, for a read that uses up its value. One that can be visited again is copied. */
  consumable(): Slot {
    const { node, owner } = this;
    if (node === this.attribute || (node === owner && owner.attributeCount > 0)) {
      this.node = Object.assign(new Slot(), node);
      this.needsCare = true;
    }
    return this.node;
  }

  /**
   * Whether the current node is part of a run of text: character data, or something that content reads pass over.
   * An entity reference is entered.
   */
  isInContent(): boolean {
    const { kind, name } = this.owner;
    if (isTextual(kind) || kind === Kind.Comment || kind === Kind.ProcessingInstruction) return true;
    if (kind !== Kind.EntityReference) return kind === Kind.EndEntity;
    if (this.cursor.enterEntity()) return true;
    throw new XmlError("UNRESOLVED_ENTITY", `The text of entity ${quote(name.qualified)} is not known`, {
      ...this.location(),
      advice: "Supply it through the `entities` or `resolveExternal` setting.",
    });
  }

  /** Drops the rest of a binary read. The element form passes its end tag. */
  finishBinary(): void {
    const { binary } = this;
    if (binary === null || this.attribute !== null) return;
    try {
      while (this.isInContent()) this.step();
      if (binary.ofElement) {
        this.expectNoChild();
        this.step();
      }
    } catch (error) {
      if (error !== STARVED) this.binary = null;
      throw error;
    }
    this.binary = null;
  }

  /** After an element's text: throws unless its end tag is next. */
  expectNoChild(): void {
    if (this.owner.kind !== Kind.EndElement) throw this.unexpected("only text in this element");
  }

  /** Brings a long value into its slot: all of it, or at least `least` characters. */
  loadValue(least = Infinity): void {
    const { node } = this;
    if (!node.isPartial) return;
    try {
      for (;;) {
        if (least === Infinity) this.checkLength(node.end - node.start);
        if (!node.isPartial || node.end - node.start >= least) break;
        const rest = node.start === 0 ? node.source : node.value;
        node.setValue(rest + this.cursor.nextPiece());
      }
    } catch (error) {
      throw this.fail(error);
    }
  }

  /** Ends the reader if text of this length may not be held whole. */
  checkLength(length: number): void {
    const limit = valueLimit(this.family.settings);
    if (length <= limit) return;
    const details = { ...this.location(), advice: "Or read it in pieces, with readValueChunk or a binary read." };
    throw this.fail(new XmlLimitError("maxValueLength", `A value is longer than ${limit} characters`, details));
  }

  /** Opens a subtree on the current element. `cursor` may stand in for this walk's, to watch the moves. */
  openSubtree(needsAsync: boolean, cursor = this.cursor): Walk {
    this.child?.detach();
    this.needsCare = true;
    return (this.child = new Walk(cursor, this.family, needsAsync, this, this.owner.depth));
  }

  /** Closes the walk. A subtree leaves its parent owing the rest of the element; see {@link settle}. */
  close(): Promise<void> | undefined {
    const { parent } = this;
    if (parent?.child === this) parent.owed = this;
    this.detach();
    return parent === null ? this.cursor.close() : undefined;
  }

  /** Moves to the end of the element of a subtree reader that has closed, if there is one. */
  settle(): void {
    const { owed } = this;
    if (owed === null) return;
    if (this.below !== 0) this.moveToOwner();
    try {
      while (this.state === State.Interactive && !this.isAtEndOf(owed.base)) {
        owed.cursor.abandon(owed.base);
        owed.cursor.advance();
      }
    } catch (error) {
      throw this.fail(error);
    }
    this.owed = null;
  }

  private detach(): void {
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
    this.needsCare = true;
    if (this.parent === null) void this.cursor.close();
  }

  lookupNamespace(prefix: string): string | null {
    return this.cursor.scope.lookup(prefix) ?? null;
  }

  location(): XmlLocation {
    if (this.state === State.EndOfFile && this.parent === null) return this.cursor.locate(this.cursor.node, false);
    if (this.state !== State.Interactive) return NOWHERE;
    const { attribute } = this;
    return this.cursor.locate(attribute ?? this.owner, attribute !== null && this.node.kind === Kind.Text);
  }

  /** The current node, for a message. */
  describe(): string {
    const { kind, name } = this.node;
    if (kind === Kind.Element) return `the element ${quote(name.qualified)}`;
    if (kind === Kind.EndElement) return `the end tag of ${quote(name.qualified)}`;
    return kind === Kind.None ? "no node" : `a node of type ${XmlNodeType[kind]}`;
  }

  /** The error for a document that does not hold what a call expects. */
  unexpected(expected: string, found = this.describe()): XmlError {
    return new XmlError("UNEXPECTED_NODE", `Expected ${expected}, but found ${found}`, this.location());
  }
}
