import { isSchemaType } from "../../convert/conversion.js";
import { isAllSpace, trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { splitName, XSD_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { checkSignal, type ResolvedSettings } from "../../core/settings.js";
import { NameTest } from "../../stream-paths/names.js";
import { ForwardingCursor } from "./forwarding-cursor.js";

const XSI_TYPE = NameTest.exactly("type", XSI_NAMESPACE);
const WHITESPACE = 1 << NodeKind.Whitespace;

/** Applies the settings that act on the node sequence, whichever backend makes it. */
class FilteredCursor extends ForwardingCursor {
  private isEndTagNext = false;
  /** The `xsi:type` of each open element. */
  private readonly types: string[] = [];

  constructor(
    inner: Cursor,
    private readonly settings: ResolvedSettings,
    /** A bit for each kind of node to pass over. */
    private ignored: number,
  ) {
    super(inner);
  }

  advance(): boolean {
    const { node, settings } = this;
    checkSignal(settings.signal);
    if (this.isEndTagNext === true) return this.showEndTag();
    const { kind } = node;
    while (this.inner.advance() === true) {
      if (((this.ignored >> node.kind) & 1) === 0) {
        if (settings.expandEmptyElements === true || settings.useXsiType === true) this.changeNode();
        return true;
      }
      // If the next move starves, the rule that made it looks at the node again. So the node must seem to be the one
      // that it has dealt with.
      node.kind = kind;
      node.start = node.end;
    }
    return false;
  }

  /** Makes the empty element's end tag. */
  private showEndTag(): true {
    this.isEndTagNext = false;
    this.node.kind = NodeKind.EndElement;
    this.node.attributeCount = 0;
    return true;
  }

  private changeNode(): void {
    const { node, settings } = this;
    if (node.isEmpty === true && settings.expandEmptyElements) {
      node.isEmpty = false;
      this.isEndTagNext = true;
    }
    if (settings.useXsiType === true) {
      if (node.kind === NodeKind.Element) this.types[node.depth] = this.xsiType();
      const isTag = node.kind === NodeKind.Element || node.kind === NodeKind.EndElement;
      node.schemaType = this.types[isTag ? node.depth : node.depth - 1] ?? "string";
    }
  }

  abandon(depth: number): void {
    this.inner.abandon?.(depth);
  }

  passText(onlySpace: boolean): void {
    if (this.isEndTagNext === false) this.inner.passText?.(onlySpace);
  }

  readLeaf(): string | null {
    const text = this.isEndTagNext === true ? null : (this.inner.readLeaf?.() ?? null);
    const hidesSpace = (this.ignored & WHITESPACE) !== 0 && this.scope.spaceKind === NodeKind.Whitespace;
    return hidesSpace && text !== null && isAllSpace(text) ? "" : text;
  }

  override showWhitespace(isShown: boolean): void {
    if (this.settings.ignoreWhitespace) this.ignored = isShown ? this.ignored & ~WHITESPACE : this.ignored | WHITESPACE;
    super.showWhitespace(isShown);
  }

  override holdElement(limit: number, validator: Cursor | null): void {
    if (!this.isEndTagNext) super.holdElement(limit, validator);
  }

  private xsiType(): string {
    const attribute = this.attributes.find((slot, index) => index < this.node.attributeCount && XSI_TYPE.matches(slot));
    if (attribute === undefined) return "string";
    const { prefix, localName } = splitName(trimSpace(attribute.value));
    return this.scope.lookup(prefix) === XSD_NAMESPACE && isSchemaType(localName) ? localName : "string";
  }
}

/**
 * The cursor with the settings applied. With none to apply it is the cursor itself, so the usual case costs nothing.
 */
export function filtered(cursor: Cursor, settings: ResolvedSettings): Cursor {
  const ignored =
    (Number(settings.ignoreWhitespace) << NodeKind.Whitespace) |
    (Number(settings.ignoreComments) << NodeKind.Comment) |
    (Number(settings.ignoreProcessingInstructions) << NodeKind.ProcessingInstruction);
  const isPlain = ignored === 0 && !settings.expandEmptyElements && !settings.useXsiType && !settings.signal;
  return isPlain ? cursor : new FilteredCursor(cursor, settings, ignored);
}
