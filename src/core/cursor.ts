import type { XmlLocation } from "./errors.js";
import type { Scope } from "./scope.js";
import type { Slot } from "./slot.js";

/**
 * Thrown by a cursor over a stream when the input at hand does not finish the move. No progress is lost: after
 * `refill`, the same call goes on where it stopped. It is one object, so throwing it captures no stack.
 */
export const STARVED = new Error("The input at hand has run out.");

/** The start tag of a record that is being read. */
export interface RecordStart {
  name: string;
  depth: number;
  mark: object;
  offset: number;
}

/** All that a backend provides. Every rule of the reader is written over this. */
export interface Cursor {
  /** The current node. The object stays the same; its fields change. */
  readonly node: Slot;
  /** The first `node.attributeCount` slots are the current node's attributes. */
  readonly attributes: readonly Slot[];
  readonly scope: Scope;
  /** Whether moves can throw {@link STARVED}. */
  readonly isStream: boolean;
  readonly hasLineInfo: boolean;
  /** False for a fragment or a sequence of documents. */
  readonly hasOneRoot: boolean;
  /** The URI of the entity that holds the current node. */
  readonly baseURI: string;

  /** Whether it covers only a part of a tree, which has elements above it. */
  readonly hasAncestors: boolean;

  /** The name of the open element at `depth`, which is above the current node. */
  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI">;
  /** The attribute that the DTD declares as the ID of elements of this name. */
  idAttributeOf(elementName: string): string | undefined;

  /** Moves to the next node. False at the end. */
  advance(): boolean;
  /** More of a partial value, perhaps `""`. With the last chunk, `node.isPartial` turns false. */
  nextChunk(): string;
  /** Where a slot's name stands, or its value. After the last node: where the document ends. */
  locate(slot: Slot, ofValue: boolean): XmlLocation;
  /**
   * With the node's `offset`, what it takes to find its place after the cursor has moved on. Keeping it counts no
   * lines.
   */
  readonly mark: object;
  locateMark(mark: object, offset: number): XmlLocation;

  /** On an entity reference: lets the next move enter it. False if its text is not known. */
  enterEntity(): boolean;
  /** A hint that nothing more is wanted from inside the open element at `depth`. */
  abandon(depth: number): void;
  /** On a tag inside the root: a hint that the next node is not wanted if it is white space, or unless `onlySpace` any text. */
  passText(onlySpace: boolean): void;
  /**
   * A short cut, on a start tag that is not empty. If the element holds only text, it may move to the end tag and give that
   * text. Otherwise it stays, and gives null. It never throws.
   */
  readLeaf(): string | null;
  /**
   * On a start tag: starves until the whole element has arrived, so that moves inside it cannot. If it never does, the
   * way to the error is taken through `validator`, which may find an earlier one.
   */
  holdElement(validator: Cursor | null): void;
  /** For a record that is not held: throws if more than `maxRecordLength` has passed since its start tag. */
  checkRecord(record: RecordStart): void;
  /** On a start tag inside such a record: starves until all of it has arrived, and throws if it is too long. False if that cannot be done here. */
  holdRecord(record: RecordStart): boolean;
  /** Waits for more input. */
  refill(): Promise<void>;
  /** A hint that the reader may never be used again. The source lets go of what it can get back, such as a file's descriptor. */
  rest(): void;
  /** Lets go of the source. The promise, if any, tells when the source has finished closing. It never rejects. */
  close(): Promise<void> | undefined;
}
