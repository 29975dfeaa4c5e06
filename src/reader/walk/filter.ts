import { isSchemaType } from "../../convert/conversion.js";
import { isAllSpace, trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { splitName, XSD_NAMESPACE, XSI_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { checkSignal, type ResolvedSettings } from "../../core/settings.js";
import { NameTest } from "../../paths/names.js";
import { ForwardingCursor } from "./forwarding-cursor.js";

const XSI_TYPE = NameTest.exactly("type", XSI_NAMESPACE);

/** Applies the settings that act on the node sequence, whichever backend makes it. */
class FilteredCursor extends ForwardingCursor {
  /** Whether white space passes in spite of the settings. */
  private showsWhitespace = false;
  private isEndTagNext = false;
  /** The `xsi:type` of each open element. */
  private readonly types: string[] = [];

  constructor(
    inner: Cursor,
    private readonly settings: ResolvedSettings,
    /** A bit for each kind of node to pass over. */
    private readonly ignored: number,
  ) {
    super(inner);
  }

  advance(): boolean {
    const { node, settings } = this;
    if (settings.signal !== undefined) checkSignal(settings.signal);
    if (this.isEndTagNext === true) {
      this.isEndTagNext = false;
      node.kind = NodeKind.EndElement;
      node.attributeCount = 0;
      return true;
    }
    for (const { kind } = node; ;) {
      if (this.inner.advance() === false) return false;
      if (this.ignores(node.kind) === false) break;
      // If the next move starves, the rule that made it looks at the node again. So the node must seem to be the one
      // that it has dealt with.
      node.kind = kind;
      node.start = node.end;
    }
    if (node.isEmpty === true && settings.expandEmptyElements) {
      node.isEmpty = false;
      this.isEndTagNext = true;
    }
    if (settings.useXsiType === true) {
      if (node.kind === NodeKind.Element) this.types[node.depth] = this.xsiType();
      const isTag = node.kind === NodeKind.Element || node.kind === NodeKind.EndElement;
      node.schemaType = this.types[isTag ? node.depth : node.depth - 1] ?? "string";
    }
    return true;
  }

  abandon(depth: number): void {
    this.inner.abandon?.(depth);
  }

  passText(onlySpace: boolean): void {
    if (this.isEndTagNext === false) this.inner.passText?.(onlySpace);
  }

  readLeaf(): string | null {
    const text = this.isEndTagNext === true ? null : (this.inner.readLeaf?.() ?? null);
    if (text === null || this.ignores(this.scope.spaceKind) === false) return text;
    return isAllSpace(text) ? "" : text;
  }

  private ignores(kind: NodeKind): boolean {
    return ((this.ignored >> kind) & 1) === 1 && !(this.showsWhitespace === true && kind === NodeKind.Whitespace);
  }

  override showWhitespace(isShown: boolean): void {
    this.showsWhitespace = isShown;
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
