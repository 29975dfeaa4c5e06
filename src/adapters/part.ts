import { STARVED } from "../core/cursor.js";
import { InvalidOperationError } from "../core/errors.js";
import { NodeKind, State } from "../core/node-type.js";
import { moveToElement } from "../reader/move/attributes.js";
import { describeCurrent } from "../reader/walk/position.js";
import { requireIdle } from "../reader/walk/steps.js";
import { closeWalk, openSubtree, rest, settle } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";

const enum Phase {
  Start,
  Inside,
  /** The last node has been given, and the reader is still to move past it. */
  Passing,
  Over,
}

/** The kinds of node to pass over before the part starts, as bits. */
export const enum Lead {
  Nothing = 0,
  Space = (1 << NodeKind.Whitespace) | (1 << NodeKind.SignificantWhitespace),
  AllButContent = Space |
    (1 << NodeKind.Comment) |
    (1 << NodeKind.ProcessingInstruction) |
    (1 << NodeKind.XmlDeclaration) |
    (1 << NodeKind.DocumentType),
}

export function noPartOn(what: string): InvalidOperationError {
  return new InvalidOperationError(
    `The reader is on ${what}, where no node starts. Move it to a start tag, or open a new one.`,
  );
}

/**
 * The nodes of a reader that has no overrides: all of them before its first read, and otherwise its current node with all that
 * it contains. An entity whose text is known is expanded.
 */
export class Part {
  readonly isWhole: boolean;
  /** The walk that moves inside the part: the reader's own, or a subtree. */
  private nodes: Walk;
  private phase = Phase.Start;

  constructor(
    readonly walk: Walk,
    private readonly lead: Lead,
  ) {
    this.nodes = requireIdle(walk);
    this.isWhole = walk.state === State.Initial;
    if (this.isWhole) this.phase = Phase.Inside;
    else if (walk.closedSubtree === null && !this.isOnLead) this.open();
  }

  private get isOnLead(): boolean {
    return ((this.lead >> this.walk.owner.kind) & 1) === 1;
  }

  /** A step that moves the reader's cursor to the next node. After the last, it moves the reader past them. */
  advance(): boolean {
    if (this.phase !== Phase.Inside) return this.advanceAtEdge();
    const { nodes } = this;
    while (nodes.advance()) {
      const { kind } = nodes.owner;
      if (kind === NodeKind.EntityReference ? nodes.cursor.enterEntity?.() !== true : kind !== NodeKind.EndEntity)
        return true;
    }
    if (nodes.state === State.Error) throw nodes.family.failure;
    if (nodes.state === State.Closed)
      throw new InvalidOperationError("The reader under this one was closed or moved. Read only from the outer one.");
    this.phase = this.isWhole ? Phase.Over : Phase.Passing;
    return this.advanceAtEdge();
  }

  private advanceAtEdge(): boolean {
    const { walk } = this;
    if (this.phase === Phase.Start) {
      settle(walk);
      while (this.isOnLead) walk.advance();
      this.open();
      if (this.nodes !== walk) return this.advance();
      this.phase = Phase.Passing;
      return true;
    }
    if (this.phase === Phase.Passing) walk.pass();
    this.phase = Phase.Over;
    return false;
  }

  private open(): void {
    const { walk } = this;
    const { kind } = walk.owner;
    if (
      kind === NodeKind.None ||
      kind === NodeKind.EndElement ||
      kind === NodeKind.EndEntity ||
      kind === NodeKind.Attribute
    )
      throw noPartOn(describeCurrent(walk));
    moveToElement(walk);
    if (kind !== NodeKind.Element) return;
    this.nodes = openSubtree(walk, walk.needsAsync);
    this.phase = Phase.Inside;
  }

  /** Gives up the rest. As after a subtree reader, the reader is on the element's last node, or gets there at its next async call. */
  release(hasFailed: boolean): void {
    const { walk, nodes, phase } = this;
    this.phase = Phase.Over;
    try {
      if (phase === Phase.Inside && nodes !== walk) {
        void closeWalk(nodes);
        if (!walk.needsAsync) settle(walk);
      }
    } catch (error) {
      // If skipping starves, the reader's next move finishes it. After a failure, that first error is the one to
      // report.
      if (error !== STARVED && !hasFailed) throw error;
    } finally {
      rest(walk);
    }
  }
}
