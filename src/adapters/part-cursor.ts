import type { RecordStart } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import { Role } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { ResolvedSettings } from "../core/settings.js";
import { attributeSlot, copyAttribute, copyNode, Slot } from "../core/slot.js";
import { DOCTYPE_PROHIBITED, errorOf } from "../text/fault.js";
import { Outline } from "../text/scan/outline.js";
import { Malformed } from "../text/window/page.js";
import { Nesting } from "./nesting.js";
import { checkedValue, NO_PAGE } from "./node-checks.js";
import type { Part } from "./part.js";
import { ReaderCursor } from "./reader-cursor.js";

/**
 * The backend over a part of another reader, or under further settings. It has slots of its own, since the cursors above it change them, and the other reader
 * counts on its own staying as they are.
 */
export class PartCursor extends ReaderCursor {
  declare readonly attributes: Slot[];
  override readonly isFragment: boolean;
  override readonly hasAncestors: boolean;
  private readonly nesting: Nesting;
  private readonly original: Slot;
  private readonly outline: Outline | null;
  /** How much greater the depth of the last start tag is in the other reader. */
  private shift = 0;

  constructor(
    part: Part,
    private readonly settings: ResolvedSettings,
    /** Whether the other reader may let characters through that this one is to refuse. */
    private readonly checksCharacters: boolean,
    /** Whether the caller has asked for one document, where the other reader may allow more. */
    isOneDocument: boolean,
  ) {
    const { cursor, parent } = part.walk;
    super(part, { node: new Slot(), attributes: [], scope: cursor.scope.copy() });
    const isDocument = part.isWhole && parent === null;
    const mayBeFragment = isDocument && cursor.isFragment === true;
    this.isFragment = mayBeFragment && !isOneDocument;
    this.outline = mayBeFragment && isOneDocument ? new Outline(settings, null, () => undefined) : null;
    this.hasAncestors = isDocument && cursor.hasAncestors === true;
    this.nesting = new Nesting(this.scope, settings);
    this.original = cursor.node;
  }

  override advance(): boolean {
    const { node, original, nesting } = this;
    nesting.leaveScope();
    const hasNode = this.part.advance();
    if (!hasNode && !this.part.isWhole) return false;
    const { kind } = original;
    copyNode(original, node);
    if (!hasNode) return this.checked(() => (this.outline?.checkEnd(NO_PAGE, 0, 1), false));
    node.depth = kind === NodeKind.EndElement ? --nesting.level : nesting.level;
    if (original.dtdHints !== 0) [node.dtdHints, original.dtdHints] = [original.dtdHints, 0];
    if (node.attributeCount > 0) this.copyAttributes(node.attributeCount);
    if (kind === NodeKind.Element) this.open(node);
    else if (kind === NodeKind.DocumentType) this.takeDoctype(node);
    if (this.checksCharacters || this.outline !== null) this.checked(() => this.checkNode(node));
    return true;
  }

  private checkNode(node: Slot): void {
    const { kind, name, depth, attributeCount } = node;
    const outline = depth === 0 ? this.outline : null;
    if (this.checksCharacters)
      for (const { value } of [node, ...this.attributes.slice(0, attributeCount)]) checkedValue(value, this.settings);
    if (kind === NodeKind.Text || kind === NodeKind.CDATA) outline?.checkText(NO_PAGE, 0);
    if (kind !== NodeKind.Element) return;
    outline?.checkElement(name.qualified, NO_PAGE, 0);
    outline?.noteRoot(node.namespaceURI);
  }

  /** Runs one of the scanner's checks, and gives its error the place of the current node. */
  private checked<Result>(check: () => Result): Result {
    try {
      return check();
    } catch (error) {
      throw error instanceof Malformed ? errorOf(error.fault, this.locate(this.node, false)) : error;
    }
  }

  override nextChunk(): string {
    const chunk = super.nextChunk();
    return this.checksCharacters ? this.checked(() => checkedValue(chunk, this.settings)) : chunk;
  }

  private copyAttributes(count: number): void {
    const { scope, node } = this;
    for (let index = 0; index < count; index++) {
      const from = this.inner.attributes[index];
      const to = attributeSlot(this.attributes, index);
      copyAttribute(from, to);
      const { role, prefix } = to.name;
      if (role >= Role.Declaration) scope.apply(to.name, to.value, node.depth);
      else if (role === Role.Prefixed && to.namespaceURI !== "" && scope.lookup(prefix) !== to.namespaceURI)
        scope.bind(prefix, to.namespaceURI, node.depth);
    }
  }

  private open(node: Slot): void {
    const fault = this.nesting.faultOf(node.attributeCount);
    if (fault !== null) throw errorOf(fault, this.locate(node, false));
    this.shift = this.original.depth - node.depth;
    this.nesting.open(node);
  }

  private takeDoctype(node: Slot): void {
    if (this.settings.dtdProcessing === "prohibit") throw errorOf(DOCTYPE_PROHIBITED, this.locate(node, false));
    node.declarations = this.original.declarations;
    node.valueOffset = this.original.valueOffset;
  }

  override locate(slot: Slot, ofValue: boolean): XmlLocation {
    // A tree knows the attributes of a declaration or doctype by their slots.
    const index = this.node.kind === NodeKind.Element ? -1 : this.attributes.indexOf(slot);
    return this.inner.locate(index < 0 ? slot : this.inner.attributes[index], ofValue);
  }

  override ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return this.nesting.ancestorAt(depth);
  }

  override holdRecord(record: RecordStart): boolean {
    return super.holdRecord({ ...record, depth: record.depth + this.shift });
  }

  override readLeaf(): string | null {
    const text = this.checksCharacters ? null : super.readLeaf();
    if (text !== null) this.nesting.close(this.node);
    this.node.offset = this.original.offset;
    return text;
  }
}
