import type { Cursor } from "../../core/cursor.js";
import { NOWHERE } from "../../core/errors.js";
import type { Slot } from "../../core/slot.js";
import { builderFor } from "../../dom/load/load.js";
import type { TreeBuilder } from "../../dom/load/tree-builder.js";
import type { AnyNode } from "../../dom/any-node.js";
import type { Tag } from "../../stream-paths/steps.js";
import { type Family, Walk } from "../../reader/walk/walk.js";

/** The tree that predicates are asked about on a stream: one record or one start tag at a time. It has no line numbers, which would cost time. */
export class ScratchTree {
  private readonly walk: Walk;
  private readonly view: Cursor & { node: Slot; attributes: readonly Slot[] };
  private builder: TreeBuilder;

  constructor(
    private readonly cursor: Cursor,
    family: Family,
    hasLines = false,
  ) {
    const { node, attributes, scope } = cursor;
    this.view = {
      node,
      attributes,
      scope,
      advance: () => false,
      locate: (slot, ofValue) => (hasLines ? cursor.locate(slot, ofValue) : NOWHERE),
      ancestorAt: (depth) => cursor.ancestorAt(depth),
    };
    this.walk = new Walk(this.view, family, false);
    this.builder = builderFor(this.walk, true);
  }

  clear(): void {
    if (!this.builder.clear()) this.builder = builderFor(this.walk, true);
  }

  /** Adds a node, by default the cursor's. Null for an end tag. */
  add({ node, attributes }: Tag = this.cursor): AnyNode | null {
    this.view.node = node;
    this.view.attributes = attributes;
    return this.builder.add() as AnyNode | null;
  }

  /** An attribute that belongs to no element. */
  attribute(slot: Slot): AnyNode {
    return this.builder.createAttribute(slot) as unknown as AnyNode;
  }

  /** The cursor's node alone, as the whole tree. */
  only(): AnyNode {
    this.clear();
    return this.add()!;
  }
}
