import { rangeAt, STARVED } from "../core/cursor.js";
import { NotSupportedError } from "../core/errors.js";
import { NodeKind, State } from "../core/node-type.js";
import { frozenSchema } from "../core/schema-info.js";
import { ownString } from "../core/strings.js";
import { isBare, overridesOf, runOverride } from "../reader/overrides.js";
import { requireIdle } from "../reader/walk/steps.js";
import { rest } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { ownWalkOf, XmlReader } from "../reader/xml-reader.js";
import { type Arrival, type Source, unwrapArrival } from "../text/source/source.js";
import { EXTRAS, type WithExtras, type XmlAttributeData, type XmlNodeData } from "./node-data.js";
import { type Lead, noPartOn } from "./part.js";

/** A long text is passed on in pieces of this length. */
const PIECE = 0x10000;

/** A call that may have to wait, in both its forms. */
type Call = readonly [sync: () => unknown, async: () => Promise<unknown>];

/** The nodes of a reader that has overrides, as its public members give them. It covers what a `Part` would. */
export class SubclassNodes implements Source<XmlNodeData> {
  readonly whole = null;
  readonly isStream: boolean;
  /**
   * Whether the class may be read by `read` and by `readAsync`, so that the outer reader's call decides which is used.
   */
  readonly suitsBoth: boolean;
  /** The outer reader's family. It is busy during an async call. */
  family: { readonly isBusy: boolean } | null = null;
  readonly isWhole: boolean;
  /** The walk under the overrides. Null for a class that extends `XmlReader` itself. */
  readonly walk: Walk | null;
  private readonly overrides: ReadonlySet<string>;
  private readonly steps: Generator<XmlNodeData | Call, undefined, unknown>;
  /** The call that `wait` is to make. `answer` is the result of the last one. */
  private pending: Call | null = null;
  private answer: Arrival = { value: undefined };
  private isClosed = false;

  /**
   * `isOwner` says that this is the source of a reader. It then passes long text on in pieces, and closes a reader
   * whose whole document it covers.
   */
  constructor(
    private readonly reader: XmlReader,
    lead: Lead,
    private readonly isOwner: boolean,
  ) {
    const overrides = (this.overrides = new Set(overridesOf(reader, XmlReader.prototype)));
    const walk = (this.walk = isBare(reader) ? null : requireIdle(ownWalkOf(reader)));
    if (walk === null && !(overrides.has("nodeType") && (overrides.has("read") || overrides.has("readAsync"))))
      throw new NotSupportedError(
        "A class that extends XmlReader itself must override `nodeType`, and `read` or `readAsync`.",
      );
    if (walk?.needsAsync && overrides.has("read") && !overrides.has("readAsync"))
      throw new NotSupportedError(
        "This reader's source is a stream, which would go round its own `read`. Override `readAsync` too.",
      );
    this.isStream = walk?.needsAsync === true || (overrides.has("readAsync") && !overrides.has("read"));
    this.suitsBoth = walk === null && !this.isStream && overrides.has("readAsync");
    this.isWhole = reader.nodeType === NodeKind.None && reader.readState === State.Initial;
    if (!this.isWhole) this.checkStart();
    this.steps = this.run(lead);
  }

  pull(): XmlNodeData | null {
    if (this.pending !== null) throw STARVED;
    for (let given = unwrapArrival(this.answer); !this.isClosed;) {
      const { value } = this.steps.next(given);
      if (value === undefined) break;
      if (!Array.isArray(value)) return value as XmlNodeData;
      if (this.isStream || (this.suitsBoth && this.family?.isBusy)) {
        this.pending = value as Call;
        throw STARVED;
      }
      given = (value as Call)[0]();
    }
    return null;
  }

  async wait(): Promise<void> {
    if (this.pending === null) return;
    try {
      this.answer = { value: await this.pending[1]() };
    } catch (error) {
      this.answer = { error };
    }
    this.pending = null;
  }

  rest(): void {
    if (this.walk !== null) rest(this.walk);
  }

  close(): undefined {
    const wasClosed = this.isClosed;
    this.isClosed = true;
    if (this.isOwner && this.isWhole && !wasClosed && !this.reader.eof) this.reader.close();
    else this.rest();
  }

  private checkStart(): void {
    const { nodeType } = this.reader;
    if (nodeType === NodeKind.None || nodeType === NodeKind.EndElement)
      throw noPartOn(nodeType === NodeKind.None ? "no node" : "an end tag");
  }

  private *run(lead: Lead): Generator<XmlNodeData | Call, undefined, unknown> {
    const { reader, isWhole } = this;
    const read: Call = [() => reader.read(), () => reader.readAsync()];
    if (!isWhole) {
      if (reader.nodeType === NodeKind.Attribute) reader.moveToElement();
      while ((lead >> reader.nodeType) & 1 && (yield read));
      this.checkStart();
    }
    for (let open = 0, isOn = !isWhole || (yield read); isOn; isOn = yield read) {
      const { nodeType } = reader;
      if (
        nodeType === NodeKind.EndEntity ||
        (nodeType === NodeKind.EntityReference && open > 0 && this.walk?.cursor.enterEntity?.())
      )
        continue;
      open += nodeType === NodeKind.EndElement ? -1 : nodeType === NodeKind.Element && !reader.isEmptyElement ? 1 : 0;
      if (this.walk?.node.isPartial && !this.overrides.has("value")) yield* this.longText();
      else yield this.nodeWith(reader.value);
      if (open === 0 && !isWhole) return void (yield read);
    }
    return undefined;
  }

  private *longText(): Generator<XmlNodeData | Call, void, unknown> {
    const { reader } = this;
    if (!this.isOwner)
      return void (yield this.nodeWith((yield [() => reader.value, () => reader.getValueAsync()]) as string));
    for (let piece = "."; piece !== "";) {
      piece = (yield [() => reader.readValueChunk(PIECE), () => reader.readValueChunkAsync(PIECE)]) as string;
      yield this.nodeWith(piece, piece !== "");
    }
  }

  private nodeWith(value: string, isPartial = false): XmlNodeData {
    const { reader } = this;
    const { nodeType, isEmptyElement, lineNumber, linePosition } = reader;
    const node = {
      nodeType,
      ...this.names(),
      value: typeof value === "string" ? ownString(value) : value,
      isEmptyElement,
      lineNumber,
      linePosition,
      ...this.extras(isPartial),
    };
    const hasAttributes =
      nodeType === NodeKind.Element || nodeType === NodeKind.XmlDeclaration || nodeType === NodeKind.DocumentType;
    return { ...node, attributes: hasAttributes ? this.attributes() : [] };
  }

  /** An override of the name's parts counts as one of the name. */
  private names(): Pick<XmlAttributeData, "name" | "namespaceURI"> {
    const { reader, overrides } = this;
    const isByParts = !overrides.has("name") && (overrides.has("localName") || overrides.has("prefix"));
    const name = !isByParts
      ? reader.name
      : reader.prefix === ""
        ? reader.localName
        : `${reader.prefix}:${reader.localName}`;
    return {
      name,
      namespaceURI: this.walk !== null || overrides.has("namespaceURI") ? reader.namespaceURI : undefined,
    };
  }

  /**
   * The current node's attributes. Where they can be reached by index or in turn, it takes the way that the class has
   * overridden.
   */
  private attributes(): XmlAttributeData[] {
    const { reader, overrides } = this;
    const has = (name: string) => overrides.has(name);
    const isByIndex =
      !has("moveToNextAttribute") && !has("moveToFirstAttribute") && (has("moveToAttribute") || has("attributeCount"));
    const count = isByIndex ? reader.attributeCount : 0;
    const moveTo = (index: number): boolean => {
      if (!isByIndex)
        return index === 0 && has("moveToFirstAttribute")
          ? reader.moveToFirstAttribute()
          : reader.moveToNextAttribute();
      if (index < count) runOverride(reader, () => reader.moveToAttribute(index));
      return index < count;
    };
    const attributes: XmlAttributeData[] = [];
    while (moveTo(attributes.length))
      attributes.push({ ...this.names(), value: reader.value, isDefault: reader.isDefault, ...this.extras(false) });
    if (attributes.length > 0) reader.moveToElement();
    return attributes;
  }

  private extras(isPartial: boolean): WithExtras {
    const { walk, reader } = this;
    if (walk === null || !this.isOwner) return {};
    const { schema: live, schemaType, quote } = walk.node;
    // A stream's nodes may be read ahead.
    const schema = live !== null && this.isStream ? frozenSchema(live) : live;
    return {
      [EXTRAS]: {
        schema,
        schemaType,
        quote,
        isPartial,
        range: rangeAt(walk.cursor, walk.attribute ?? walk.owner),
        location: { lineNumber: reader.lineNumber, linePosition: reader.linePosition },
      },
    };
  }
}

/** Whether a reader's nodes must be taken through its public members. */
export function hasOverrides(reader: XmlReader): boolean {
  ownWalkOf(reader);
  return isBare(reader) || overridesOf(reader, XmlReader.prototype).length > 0;
}
