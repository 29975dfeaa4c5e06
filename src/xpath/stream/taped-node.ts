import { type Cursor, locateMark, markOf } from "../../core/cursor.js";
import { NOWHERE, type XmlLocation } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import { frozenSchema } from "../../core/schema-info.js";
import { changesAt } from "../../core/scope.js";
import { copyAttribute, copyNode, keepAttributes, Slot } from "../../core/slot.js";
import type { AnyNode } from "../../dom/any-node.js";

const placesOf = (cursor: Cursor, count: number): XmlLocation[][] =>
  cursor.attributes.slice(0, count).map((slot) => [cursor.locate(slot, false), cursor.locate(slot, true)]);

/** One node that has been read ahead, with all that a reader can ask of it. It is used again for the next record. */
export class TapedNode {
  readonly node = new Slot();
  readonly attributes: Slot[] = [];
  mark: object = NOWHERE;
  markupStart: number | undefined = undefined;
  markupEnd: number | undefined = undefined;
  baseURI: string | undefined = undefined;
  /** For a start tag that declares something: applies that to the scope. */
  applyScope: (() => void) | null = null;
  /** The index on the tape of the node's last part: for a start tag, its end tag. */
  end = 0;
  /** For a start tag: its element, once that has been built with all that it holds. */
  element: AnyNode | null = null;
  /** The places of each attribute's name and value, where `mark` does not give them. */
  private places: XmlLocation[][] | null = null;

  take(cursor: Cursor): void {
    const { node, scope } = cursor;
    const own = this.node;
    copyNode(node, own);
    own.depth = node.depth;
    own.schemaType = node.schemaType;
    if (node.schema !== null) own.schema = frozenSchema(node.schema);
    this.mark = markOf(cursor);
    this.markupStart = cursor.markupStart;
    this.markupEnd = cursor.markupEnd;
    this.baseURI = cursor.baseURI;
    this.applyScope =
      node.kind === NodeKind.Element && scope.deepest === node.depth ? changesAt(scope, node.depth) : null;
    this.places = null;
    if (node.attributeCount > 0) this.takeAttributes(cursor, node.attributeCount);
  }

  private takeAttributes(cursor: Cursor, count: number): void {
    keepAttributes(cursor.attributes, this.attributes, count);
    let needsPlaces = "lineNumber" in this.mark;
    for (let index = 0; index < count; index++) needsPlaces ||= this.attributes[index].isDefault;
    if (needsPlaces) this.places = placesOf(cursor, count);
  }

  /** Fills the cursor's slots as they were. */
  show({ node, attributes }: Cursor): void {
    const own = this.node;
    copyNode(own, node);
    node.depth = own.depth;
    node.schemaType = own.schemaType;
    for (let index = 0; index < own.attributeCount; index++) copyAttribute(this.attributes[index], attributes[index]);
  }

  /** The place of one of the cursor's slots while they show this node. */
  locate(cursor: Cursor, slot: Slot, ofValue: boolean): XmlLocation {
    const place = this.places?.[cursor.attributes.indexOf(slot)]?.[Number(ofValue)];
    return (
      place ??
      locateMark(cursor, this.mark, ofValue && slot.kind === NodeKind.Attribute ? slot.valueOffset : slot.offset)
    );
  }
}
