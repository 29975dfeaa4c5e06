import type { Cursor } from "../core/cursor.js";
import { isTextual, NodeKind } from "../core/node-type.js";
import { copyNode, keepAttributes, Slot } from "../core/slot.js";
import type { Copier, Original } from "./copier.js";
import type { Serializer } from "./serializer.js";

/** An element of the original, as far as its white space goes. */
interface Block {
  /** Whether the element's white space is content: it has text, or no child elements. */
  isMixed: boolean;
  isOver: boolean;
  hasChildren: boolean;
  /** What came last in the element: a child, or after that white space with no line break. */
  last: "element" | "gap" | null;
}

interface Held extends Original {
  /** The element that the node starts or stands in. */
  readonly block: Block;
  /** Whether `xml:space="preserve"` holds there. The attribute itself may be outside what is copied. */
  readonly isPreserved: boolean;
}

/** How far a copy from a reader looks for text, in characters. Each node counts for some more. */
export const LOOK_AHEAD = 1_000_000;
const COST_OF_NODE = 20;

const newBlock = (): Block => ({ isMixed: false, isOver: false, hasChildren: false, last: null });
const costOf = ({ node, attributes }: Original): number =>
  attributes.reduce((sum, { start, end }) => sum + end - start, COST_OF_NODE + node.end - node.start);

/**
 * Stands before a copier when the layout is to change. It drops the white space between markup, and keeps indentation
 * out of elements that have text. So it holds nodes back until it knows whether their element has text.
 */
export class Relayout {
  private held: Held[] = [];
  private next = 0;
  private cost = 0;
  private readonly open = [newBlock()];

  constructor(
    private readonly copier: Copier,
    private readonly writer: Serializer,
    private readonly distance: number,
  ) {}

  write({ node, attributes, scope }: Pick<Cursor, "node" | "attributes" | "scope">): void {
    const { snapshot, defaultNamespace, space } = scope;
    const lookup = (prefix: string) => (prefix === "" ? defaultNamespace : snapshot?.get(prefix));
    const held: Held = {
      node: new Slot(),
      attributes: [],
      scope: { lookup },
      block: this.note(node),
      isPreserved: space === "preserve",
    };
    copyNode(node, held.node);
    held.node.unresolved = node.unresolved;
    keepAttributes(attributes, held.attributes as Slot[], node.attributeCount);
    this.held.push(held);
    this.cost += costOf(held);
    this.release(false);
  }

  private note(node: Slot): Block {
    const { open } = this;
    const { kind } = node;
    const block = open[open.length - 1];
    const { last } = block;
    block.last = kind === NodeKind.Element ? "element" : null;
    if (kind === NodeKind.Whitespace) block.last = last !== null && !/[\r\n]/.test(node.value) ? "gap" : null;
    else if (kind === NodeKind.EndElement)
      Object.assign(open.pop()!, { isOver: true, isMixed: block.isMixed || !block.hasChildren });
    else if (isTextual(kind) || kind === NodeKind.EntityReference) block.isMixed = true;
    if (kind !== NodeKind.Element) return block;
    block.hasChildren = true;
    block.isMixed ||= last === "gap";
    const own = { ...newBlock(), isOver: node.isEmpty };
    if (!node.isEmpty) open.push(own);
    return own;
  }

  /** Writes the nodes whose layout is known, or that cannot wait any longer. */
  release(isAll: boolean): void {
    const { held, writer } = this;
    for (; this.next < held.length; this.next++) {
      const each = held[this.next];
      const { node, block } = each;
      const isKnown = isAll || block.isMixed || block.isOver;
      // White space waits for the next node, which may show it to be text.
      if (
        !isKnown &&
        (node.kind === NodeKind.Whitespace
          ? this.next === held.length - 1
          : node.kind === NodeKind.Element && this.cost <= this.distance)
      )
        break;
      this.cost -= costOf(each);
      if (node.kind !== NodeKind.Whitespace || block.isMixed || (writer.isMixed && writer.open.length > 0))
        this.copier.write(each);
      const losesSpace = each.isPreserved && !node.isEmpty && writer.inherited.space !== "preserve";
      if (node.kind === NodeKind.Element && (block.isMixed || losesSpace)) writer.isMixed = true;
    }
    if (2 * this.next > held.length) [this.held, this.next] = [held.slice(this.next), 0];
  }
}
