import { State } from "../../core/node-type.js";
import { ForwardingCursor } from "../../reader/walk/forwarding-cursor.js";
import type { Walk } from "../../reader/walk/walk.js";

/** The nodes of a reader that already exists: all of them before its first read, and otherwise its current element. */
export class ReaderPart extends ForwardingCursor {
  /** The depth of the element, or null for the whole document. */
  private readonly depth: number | null;
  private hasBegun = false;
  private hasEnded = false;

  constructor(private readonly walk: Walk) {
    super(walk.cursor);
    this.depth = walk.state === State.Initial ? null : walk.owner.depth;
    this.showWhitespace(true);
  }

  advance(): boolean {
    const { walk, depth } = this;
    if (depth === null) return walk.advance();
    if (this.hasEnded || (this.hasBegun && !walk.advance())) return false;
    this.hasBegun = true;
    this.hasEnded = walk.isAtEndOf(depth);
    return true;
  }

  /** Leaves no trace of the validation on the nodes that follow. */
  release(): void {
    this.showWhitespace(false);
    for (const slot of [this.node, ...this.attributes]) slot.schema = null;
  }
}
