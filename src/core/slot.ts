import { Code, normaliseLineEnds } from "./chars.js";
import { type Name, NO_NAME } from "./names.js";
import { NodeKind } from "./node-type.js";
import { frozenSchema, type NodeSchema } from "./schema-info.js";
import { substring } from "./strings.js";

/** Facts that DTD validation needs, and that the nodes themselves do not show. */
export const enum DtdHint {
  /** The white space was written with a character reference. */
  CharacterReference = 1,
  /** On an end tag: the element held a reference to an empty entity. On any other node it means nothing. */
  EmptyEntity = 2,
  /** In a standalone document, an external declaration has changed the value of an attribute. */
  Normalized = 4,
}

/**
 * The fields of one node or attribute. Backends refill their slots instead of making new ones, and all use this one
 * class, so the reader's getters see a single shape.
 */
export class Slot {
  kind = NodeKind.None;
  name = NO_NAME;
  namespaceURI = "";
  depth = 0;
  isEmpty = false;
  attributeCount = 0;

  /** The value is this range of `source`, and is cut out only when asked for. */
  source = "";
  start = 0;
  end = 0;
  /** Whether that range has carriage returns from the source, which stand for line feeds. */
  hasReturns = false;
  /** Whether this is only the start of a very long text. `Cursor.nextChunk` gives the rest. */
  isPartial = false;

  isDefault = false;
  quote: number = Code.Quote;
  /** Of the ampersands in an attribute's value, counted from 0, those that start a reference to an unread entity. */
  unresolved: readonly number[] | null = null;
  /** The built-in type that `xsi:type` names, under `useXsiType`. */
  schemaType = "string";
  /** Null unless there is a `schema`. */
  schema: NodeSchema | null = null;

  /** Bits of {@link DtdHint}. They are rare, so the code that reads them clears them, and backends need not. */
  dtdHints = 0;
  /** On a doctype that the scanner has read: what its DTD declares. */
  declarations: object | null = null;

  /** For the backend's own use in `Cursor.locate`. */
  offset = 0;
  valueOffset = 0;
  /** What the slot was filled from: a DOM node, or the declaration of a default attribute. */
  origin: object | null = null;

  get value(): string {
    if (this.hasReturns === true) this.normalise();
    const { source, start, end } = this;
    return start === end ? "" : end - start === source.length ? source : substring.call(source, start, end);
  }

  /** Makes `source` hold the value as it is reported. */
  normalise(): void {
    if (this.hasReturns) this.setValue(normaliseLineEnds(substring.call(this.source, this.start, this.end)));
  }

  setValue(value: string): void {
    this.hasReturns = false;
    this.source = value;
    this.start = 0;
    this.end = value.length;
  }

  /** Makes this a node with no namespace, attributes or value. */
  reset(kind: NodeKind, name: Name, depth: number): void {
    this.kind = kind;
    this.name = name;
    this.namespaceURI = "";
    this.depth = depth;
    this.isEmpty = false;
    this.attributeCount = this.start = this.end = 0;
  }
}

/** The attribute slot at `index`, which is made if the list ends just before it. */
export function attributeSlot(slots: Slot[], index: number): Slot {
  if (index === slots.length) {
    const slot = new Slot();
    slot.kind = NodeKind.Attribute;
    slots.push(slot);
  }
  return slots[index];
}

/** Gives `node` one more attribute, with no namespace. */
export function addAttribute(node: Slot, slots: Slot[], name: Name, value: string): Slot {
  const slot = attributeSlot(slots, node.attributeCount++);
  slot.name = name;
  slot.namespaceURI = "";
  slot.isDefault = false;
  slot.quote = Code.Quote;
  slot.origin = slot.unresolved = null;
  slot.setValue(value);
  return slot;
}

function copyCommon(from: Slot, to: Slot): void {
  to.name = from.name;
  to.namespaceURI = from.namespaceURI;
  to.source = from.source;
  to.start = from.start;
  to.end = from.end;
  to.hasReturns = from.hasReturns;
  to.offset = from.offset;
  to.origin = from.origin;
  to.schema = from.schema;
}

/** Copies a node's fields. It leaves out the depth, and the fields that only DTD validation and `useXsiType` need. */
export function copyNode(from: Slot, to: Slot): void {
  copyCommon(from, to);
  to.kind = from.kind;
  to.isEmpty = from.isEmpty;
  to.isPartial = from.isPartial;
  to.attributeCount = from.attributeCount;
}

export function copyAttribute(from: Slot, to: Slot): void {
  copyCommon(from, to);
  to.valueOffset = from.valueOffset;
  to.quote = from.quote;
  to.isDefault = from.isDefault;
  to.unresolved = from.unresolved;
}

/** Copies a node's attributes, for use after the cursor has moved on and the validator has reused its records. */
export function keepAttributes(from: readonly Slot[], to: Slot[], count: number): void {
  for (let index = 0; index < count; index++) {
    const slot = attributeSlot(to, index);
    copyAttribute(from[index], slot);
    if (slot.schema !== null) slot.schema = frozenSchema(slot.schema);
  }
}
