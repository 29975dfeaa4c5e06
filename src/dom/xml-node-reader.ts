import { State } from "../core/node-type.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { Walk } from "../reader/walk/walk.js";
import { walkOver } from "../reader/walk/walk-over.js";
import { ownWalkOf, XmlReader } from "../reader/xml-reader.js";
import { handOut } from "./edits.js";
import { type Facts, RENAMES } from "./facts.js";
import { type AnyNode, checkNode, documentOf, type DomNode, type DomNodeOf } from "./any-node.js";
import { TreeCursor } from "./tree-cursor.js";

/** @internal The renames that a reader of this node must apply: none, if its tree was loaded under the same. */
export function renamesFor(node: AnyNode, { renameNamespaces }: XmlReaderSettings): Readonly<Record<string, string>> {
  const isToDo = renameNamespaces && JSON.stringify(renameNamespaces) !== (documentOf(node) as Facts)[RENAMES];
  return isToDo ? renameNamespaces : {};
}

function replay(node: AnyNode, given: XmlReaderSettings | undefined): Walk {
  const settings = resolveSettings(given);
  return walkOver(new TreeCursor(node, settings), settings, { renames: renamesFor(node, settings) });
}

/** A reader that replays a DOM node and its subtree. It never changes the tree. */
export class XmlNodeReader<Node extends DomNode = DomNode> extends XmlReader {
  /** @internal */
  private readonly start: AnyNode;

  /**
   * Starts before `node`, or before the first child of a document or fragment. The settings for parsing have no effect
   * on a tree. Throws `TypeError` for a wrong node or setting.
   */
  constructor(node: DomNodeOf<Node>, settings?: XmlReaderSettings);
  /** @internal */
  constructor(subtree: Walk);
  constructor(source: DomNode | Walk, settings?: XmlReaderSettings) {
    super(source instanceof Walk ? source : replay(checkNode(source), settings));
    this.start = (source instanceof Walk ? source.cursor.node.origin : source) as AnyNode;
  }

  /** @internal The node that the reader covers. */
  get startNode(): AnyNode {
    return handOut(this.start);
  }

  /**
   * The DOM node under the cursor, or null before the first node and after the last. On an end tag it is the element,
   * and for adjacent text nodes the first.
   */
  get node(): Node | null {
    const { state, attribute, owner } = ownWalkOf(this);
    if (state !== State.Interactive) return null;
    handOut(this.start);
    if (attribute === null || attribute.origin !== null) return (attribute ?? owner).origin as Node;
    // The attribute has no node yet, or belongs to a declaration or doctype and so never will.
    const element = owner.origin as { getAttributeNode?(name: string): Node | null };
    return element.getAttributeNode?.(attribute.name.qualified) ?? (element as Node);
  }

  /** @internal */
  readerFor(subtree: Walk): this {
    return new XmlNodeReader<Node>(subtree) as this;
  }
}
