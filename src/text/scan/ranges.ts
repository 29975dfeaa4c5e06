import { Code, skipName, skipSpace, trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { NodeKind } from "../../core/node-type.js";
import type { XmlRange, XmlSpan } from "../../core/range.js";
import type { Slot } from "../../core/slot.js";
import type { Page } from "../window/page.js";
import type { ScanState } from "./state.js";

// The scanner notes only one offset for each node and two for each attribute. The rest is worked out when it is asked for.

/** How much markup stands before the offset of a node in a page. */
function openingOf(kind: NodeKind, { text }: Page, offset: number): number {
  if (kind === NodeKind.Element) return 1;
  // The end tag that `expandEmptyElements` makes keeps the offset of its start tag.
  if (kind === NodeKind.EndElement) return text.charCodeAt(offset - 1) === Code.Slash ? 2 : 1;
  if (kind === NodeKind.Comment) return 4;
  if (kind === NodeKind.DocumentType) return offset;
  return kind === NodeKind.ProcessingInstruction || kind === NodeKind.XmlDeclaration ? 2 : 0;
}

/** The span of the current node, if that is character data which took the slow path. */
function textSpanOf({ textSpan, node: { kind } }: ScanState): XmlSpan | null {
  const isText = (kind >= NodeKind.Text && kind <= NodeKind.EntityReference) || kind === NodeKind.Whitespace;
  return isText || kind === NodeKind.SignificantWhitespace ? textSpan : null;
}

/** Where the current node starts and ends, counted from after the mark. */
export function startOf(state: ScanState): number {
  const { page, node } = state;
  if (page.entity !== "") return textSpanOf(state)?.start ?? state.referenceStart;
  return textSpanOf(state)?.start ?? page.passed + node.offset - openingOf(node.kind, page, node.offset);
}

export const endOf = (state: ScanState): number => textSpanOf(state)?.end ?? state.document.offset;

const span = (start: number, end: number): XmlSpan => ({ start, end });

/** The offset in a text as it is spelt, for one in the same text with its line ends normalised. */
function unnormalised(spelt: string, offset: number): number {
  for (let at = spelt.indexOf("\r\n"); at >= 0 && at < offset; at = spelt.indexOf("\r\n", at + 2)) offset++;
  return offset;
}

/** The range of a slot, as `Cursor.rangeOf` describes it. */
export function rangeIn(slot: Slot, place: Cursor, doctype: string, markLength: number): XmlRange | null {
  const { node } = place;
  const { text, passed, entity } = place.mark as Page;
  const [start, end] = [place.markupStart!, place.markupEnd!];
  const { kind, offset, valueOffset } = slot;
  const isMadeUp =
    slot === node
      ? kind === NodeKind.EndElement && openingOf(kind, place.mark as Page, offset) === 1
      : offset === node.offset;
  if (isMadeUp) return null;
  if (
    entity !== "" &&
    kind !== NodeKind.Text &&
    kind !== NodeKind.Whitespace &&
    kind !== NodeKind.SignificantWhitespace
  )
    return { start, end, name: null, value: null };

  const base = markLength + passed;
  const isDoctype = node.kind === NodeKind.DocumentType;
  const at = (index: number): number => base + (isDoctype ? unnormalised(doctype, index) : index);
  const nameAt = (): XmlSpan => span(at(offset), at(skipName(text, offset)));
  switch (kind) {
    case NodeKind.Element:
    case NodeKind.EndElement:
      return { start, end, name: nameAt(), value: null };
    case NodeKind.Attribute: {
      const value = span(at(valueOffset), at(text.indexOf(text[valueOffset - 1], valueOffset)));
      // The system identifier that follows a public one has no keyword of its own.
      const name = isDoctype && !text.startsWith(slot.name.qualified, offset) ? null : nameAt();
      return { start: name?.start ?? value.start - 1, end: value.end + 1, name, value };
    }
    case NodeKind.CDATA:
      return { start, end, name: null, value: span(start + "<![CDATA[".length, end - "]]>".length) };
    case NodeKind.Comment:
      return { start, end, name: null, value: span(start + "<!--".length, end - "-->".length) };
    case NodeKind.EntityReference:
      return { start, end, name: span(start + 1, end - 1), value: null };
    case NodeKind.ProcessingInstruction:
    case NodeKind.XmlDeclaration: {
      const from = skipSpace(text, skipName(text, offset));
      const spelt = text.slice(from, end - "?>".length - base);
      const { length } = kind === NodeKind.XmlDeclaration ? trimSpace(spelt) : spelt;
      return { start, end, name: nameAt(), value: span(base + from, base + from + length) };
    }
    case NodeKind.DocumentType: {
      const close = /][ \t\n]*>$/.exec(text)?.index;
      return {
        start,
        end,
        name: nameAt(),
        value: close === undefined ? null : span(at(close - slot.source.length), at(close)),
      };
    }
    default:
      return { start, end, name: null, value: span(start, end) };
  }
}
