import { rangeAt } from "../core/cursor.js";
import { NodeKind, State } from "../core/node-type.js";
import { rangesNotKept, type XmlRange } from "../core/range.js";
import { longValue } from "../reader/content/value-chunks.js";
import { requireIdle } from "../reader/walk/steps.js";
import { ownWalkOf, XmlReader } from "../reader/xml-reader.js";
import { checkNode, type DomNode } from "./any-node.js";
import { sourceMapOf } from "./source-map.js";

function rangeOfCurrent(reader: XmlReader): XmlRange | null | undefined {
  const walk = requireIdle(ownWalkOf(reader));
  const { state, attribute, owner, node, cursor } = walk;
  if (state !== State.Interactive) return null;
  // Where a very long text ends is known only once it has been read.
  if (owner.isPartial) longValue(walk);
  const range = rangeAt(cursor, attribute ?? owner);
  const isInValue = attribute !== null && node.kind === NodeKind.Text;
  return isInValue && range?.value ? { ...range.value, name: null, value: range.value } : range;
}

/**
 * Where a reader's current node, or a DOM node, is spelt in the source. A reader gives each tag by itself, and a DOM element
 * runs through its end tag. What an entity supplies has the range of the outermost reference. Null for a node that is
 * spelt nowhere, such as a default attribute. Throws `InvalidOperationError` for a tree that was loaded without `keepSource`.
 */
export function rangeOf(readerOrNode: XmlReader | DomNode): XmlRange | null {
  const node = readerOrNode instanceof XmlReader ? null : checkNode(readerOrNode);
  const range = node === null ? rangeOfCurrent(readerOrNode as XmlReader) : sourceMapOf(node)?.rangeOfNode(node);
  if (range === undefined) throw rangesNotKept();
  return range;
}
