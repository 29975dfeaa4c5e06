import { type Cursor, locateMark, markOf, type RecordStart } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import type { XmlRange } from "../../core/range.js";
import type { Scope } from "../../core/scope.js";
import type { Slot } from "../../core/slot.js";

/**
 * The base of cursors that wrap another. It shares that one's slots, and forwards all but `advance`. It forwards no
 * short cuts, so that a subclass sees every node.
 */
export abstract class ForwardingCursor implements Cursor {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
  readonly scope: Scope;
  readonly isStream: boolean | undefined;
  readonly isFragment: boolean | undefined;
  readonly hasAncestors: boolean | undefined;

  constructor(
    readonly inner: Cursor,
    { node = inner.node, attributes = inner.attributes, scope = inner.scope }: Partial<Cursor> = {},
  ) {
    this.node = node;
    this.attributes = attributes;
    this.scope = scope;
    this.isStream = inner.isStream;
    this.isFragment = inner.isFragment;
    this.hasAncestors = inner.hasAncestors;
  }

  abstract advance(): boolean;

  locate(slot: Slot, ofValue: boolean): XmlLocation {
    return this.inner.locate(slot, ofValue);
  }

  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return this.inner.ancestorAt(depth);
  }

  close(hasFailed: boolean): Promise<void> | undefined {
    return this.inner.close?.(hasFailed);
  }

  get hasLineInfo(): boolean | undefined {
    return this.inner.hasLineInfo;
  }

  get baseURI(): string | undefined {
    return this.inner.baseURI;
  }

  idAttributeOf(elementName: string): string | undefined {
    return this.inner.idAttributeOf?.(elementName);
  }

  nextChunk(): string {
    return this.inner.nextChunk!();
  }

  enterEntity(): boolean {
    return this.inner.enterEntity?.() === true;
  }

  showWhitespace(isShown: boolean): void {
    this.inner.showWhitespace?.(isShown);
  }

  refill(): Promise<void> {
    return this.inner.refill!();
  }

  holdElement(limit: number, validator: Cursor | null): void {
    this.inner.holdElement?.(limit, validator);
  }

  checkRecord(record: RecordStart): void {
    this.inner.checkRecord?.(record);
  }

  holdRecord(record: RecordStart): boolean {
    return this.inner.holdRecord?.(record) !== false;
  }

  rest(): void {
    this.inner.rest?.();
  }

  get markupStart(): number | undefined {
    return this.inner.markupStart;
  }

  get markupEnd(): number | undefined {
    return this.inner.markupEnd;
  }

  rangeOf(slot: Slot, place: Cursor): XmlRange | null | undefined {
    return this.inner.rangeOf === undefined ? null : this.inner.rangeOf(slot, place);
  }

  get mark(): object {
    return markOf(this.inner);
  }

  locateMark(mark: object, offset: number): XmlLocation {
    return locateMark(this.inner, mark, offset);
  }
}
