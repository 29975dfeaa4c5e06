import type { Cursor, RecordStart } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import type { Scope } from "../../core/scope.js";
import type { Slot } from "../../core/slot.js";

/** A cursor that leaves all but `advance` to another. */
export abstract class ForwardingCursor implements Cursor {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
  readonly scope: Scope;
  readonly isStream: boolean;
  readonly hasLineInfo: boolean;
  readonly hasOneRoot: boolean;

  constructor(
    protected readonly inner: Cursor,
    scope = inner.scope,
  ) {
    this.node = inner.node;
    this.attributes = inner.attributes;
    this.scope = scope;
    this.isStream = inner.isStream;
    this.hasLineInfo = inner.hasLineInfo;
    this.hasOneRoot = inner.hasOneRoot;
  }

  abstract advance(): boolean;

  get baseURI(): string {
    return this.inner.baseURI;
  }

  get hasAncestors(): boolean {
    return this.inner.hasAncestors;
  }

  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return this.inner.ancestorAt(depth);
  }

  idAttributeOf(elementName: string): string | undefined {
    return this.inner.idAttributeOf(elementName);
  }

  nextChunk(): string {
    return this.inner.nextChunk();
  }

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    return this.inner.locate(slot, ofValue);
  }

  get mark(): object {
    return this.inner.mark;
  }

  locateMark(mark: object, offset: number): XmlLocation {
    return this.inner.locateMark(mark, offset);
  }

  enterEntity(): boolean {
    return this.inner.enterEntity();
  }

  abandon(depth: number): void {
    this.inner.abandon(depth);
  }

  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- For the subclasses.
  passText(_onlySpace: boolean): void {
    // A wrapper must see every node.
  }

  readLeaf(): string | null {
    return null;
  }

  holdElement(validator: Cursor | null): void {
    this.inner.holdElement(validator);
  }

  checkRecord(record: RecordStart): void {
    this.inner.checkRecord(record);
  }

  holdRecord(record: RecordStart): boolean {
    return this.inner.holdRecord(record);
  }

  rest(): void {
    this.inner.rest();
  }

  refill(): Promise<void> {
    return this.inner.refill();
  }

  close(): Promise<void> | undefined {
    return this.inner.close();
  }
}
