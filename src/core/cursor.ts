import type { XmlLocation } from "./errors.js";
import { NodeKind } from "./node-type.js";
import type { XmlRange } from "./range.js";
import type { Scope } from "./scope.js";
import type { Slot } from "./slot.js";

/**
 * Thrown by a cursor over a stream when the input at hand does not finish the move. No progress is lost: after
 * `refill`, the same call goes on where it stopped. It is one object, so throwing it captures no stack.
 */
export const STARVED = new Error("The input at hand has run out.");

/** What every backend provides. Every rule of the reader is written over this. */
export interface Cursor extends Partial<DocumentFacts & UnreadContent & Waiting & ShortCuts & Marks & Ranges> {
  /** The current node. The object stays the same; its fields change. The cursors that wrap this one may change them too. */
  readonly node: Slot;
  /** The first `node.attributeCount` slots are the current node's attributes. */
  readonly attributes: readonly Slot[];
  /** An element's declarations are in scope from its start tag up to and including its last node. */
  readonly scope: Scope;
  /** Moves to the next node. False at the end, which never lies inside an element: a backend throws there. */
  advance(): boolean;
  /** Where a slot's name stands, or its value. After the last node: where the document ends. */
  locate(slot: Slot, ofValue: boolean): XmlLocation;
  /** The name of the open element at `depth`, which is above the current node. */
  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI">;
  /** Lets go of the source, and may be called again. The promise, if any, tells when that has closed. It never rejects. */
  close?(hasFailed: boolean): Promise<void> | undefined;
}

// The other members are optional, and to leave one out is always right.

/** What is known of the document. A flag that is left out is false. */
interface DocumentFacts {
  readonly hasLineInfo: boolean;
  /** Whether the input may have any number of elements at the top, as a fragment or a sequence of documents does. */
  readonly isFragment: boolean;
  /** Whether the cursor covers only a part of a tree, which has elements above it. */
  readonly hasAncestors: boolean;
  /** The URI of the entity that holds the current node. */
  readonly baseURI: string;
  /** On a start tag: the attribute that the DTD declares as its ID. */
  idAttributeOf(elementName: string): string | undefined;
}

/** For a backend that may not have read all of a node yet: long text, or the content of an entity. */
interface UnreadContent {
  /**
   * While `node.isPartial`: more of its value, perhaps `""`. That turns false with the last chunk. `advance` drops the rest.
   * `isDecoding` says that all the text so far was digits and white space. The chunk may then be as it is spelt, and
   * unchecked. If so the cursor sets `hasReturns` and leaves `isPartial` true, and the next call checks it, unless that has `isDecoding` too.
   */
  nextChunk(isDecoding?: boolean): string;
  /** On an entity reference: lets the next move enter it. False if its text is not known. */
  enterEntity(): boolean;
  /** Sets `ignoreWhitespace` aside or puts it back, for work whose result must not depend on it. */
  showWhitespace(isShown: boolean): void;
}

/** The start tag of a record that is being read, and the `maxRecordLength` that it is under. */
export interface RecordStart {
  name: string;
  depth: number;
  mark: object;
  offset: number;
  readonly limit: number;
}

/** For a backend whose moves can throw {@link STARVED}. */
interface Waiting {
  /** Whether moves can starve at any time. Otherwise they do so only inside an async call. */
  readonly isStream: boolean;
  /** Waits for more input. */
  refill(): Promise<void>;
  /**
   * On a start tag: starves until the whole element has arrived, so that no move inside it can starve. If the element
   * never ends, the cursor reads on to the error through `validator`, which may find an earlier one.
   */
  holdElement(limit: number, validator: Cursor | null): void;
  /** For a record that is not held: throws if more than its limit has passed since its start tag. */
  checkRecord(record: RecordStart): void;
  /**
   * On a start tag inside a record that is not held: starves until the rest of that record has arrived, and throws if
   * it is too long. False if the backend cannot read ahead from here.
   */
  holdRecord(record: RecordStart): boolean;
  /**
   * A hint that the reader may never be used again. The source releases what it can reopen later, such as a file's
   * descriptor.
   */
  rest(): void;
}

/** Ways to spare work. None of them throws or starves, and a cursor that must see every node does not pass them on. */
interface ShortCuts {
  /** A hint that nothing more is wanted from inside the open element at `depth`. Its last node still comes. */
  abandon(depth: number): void;
  /**
   * On a tag inside the root: a hint that the next node may be skipped if it is white space. Without `onlySpace`, any
   * text may be.
   */
  passText(onlySpace: boolean): void;
  /**
   * On a start tag that is not empty. If the element holds only text, the cursor may move to the end tag and return
   * that text. Otherwise it stays, and returns null. `mark` is the same afterwards, so the start tag's `offset` still
   * finds its place.
   */
  readLeaf(): string | null;
  /**
   * As `readLeaf`, for a caller that checks each character anyway. `accepts` is given the text as it is spelt and unchecked,
   * and must refuse any but plain characters and white space. True if the cursor has moved to the end tag. If not, the
   * caller must advance.
   */
  offerLeaf(accepts: (text: string) => boolean): boolean;
}

/** For a backend that would have to count lines to locate a node. Use them through {@link markOf} and {@link locateMark}. */
interface Marks {
  readonly mark: object;
  locateMark(mark: object, offset: number): XmlLocation;
}

/** For a backend that knows where its nodes are spelt. */
interface Ranges {
  /** The offsets of the current node's own markup. The start is -1 for a node that a schema has supplied. */
  readonly markupStart: number;
  readonly markupEnd: number;
  /**
   * The range of one of the slots of `place`, which is the outermost cursor: that may be showing a node which this one has
   * passed. Null for what is spelt nowhere, and undefined if the source was not kept.
   */
  rangeOf(slot: Slot, place: Cursor): XmlRange | null | undefined;
}

/** Where one of the cursor's slots is spelt, as {@link Ranges.rangeOf} says. */
export function rangeAt(cursor: Cursor, slot: Slot): XmlRange | null | undefined {
  if (cursor.rangeOf === undefined || cursor.markupStart === -1) return null;
  return slot.kind === NodeKind.Attribute && slot.isDefault ? null : cursor.rangeOf(slot, cursor);
}

/**
 * A token for the current node's place. With the node's `offset`, `locateMark` finds that place even after the cursor
 * has moved on.
 */
export function markOf(cursor: Cursor): object {
  return cursor.mark ?? cursor.locate(cursor.node, false);
}

export function locateMark(cursor: Cursor, mark: object, offset: number): XmlLocation {
  return cursor.locateMark === undefined ? (mark as XmlLocation) : cursor.locateMark(mark, offset);
}
