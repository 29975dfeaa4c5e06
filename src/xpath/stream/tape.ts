import { type Cursor, markOf, type RecordStart } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { NodeLimit } from "../../dom/load/node-limit.js";
import type { AnyNode } from "../../dom/any-node.js";
import type { NameTest } from "../../stream-paths/names.js";
import { loadValue } from "../../reader/content/node-text.js";
import { ForwardingCursor } from "../../reader/walk/forwarding-cursor.js";
import type { Family, Walk } from "../../reader/walk/walk.js";
import { ScratchTree } from "./scratch-tree.js";
import { TapedNode } from "./taped-node.js";

/** At most this many node objects are kept, to be used again for the next record. */
const MOST_KEPT = 10_000;

/**
 * A cursor that can read an element ahead, give it as a tree, and then go through its nodes as if for the first time. The slots and
 * the scope are those of the cursor under it, and the element's last node leaves them as that cursor has.
 */
export class Tape extends ForwardingCursor {
  private nodes: TapedNode[] = [];
  private count = 0;
  /** The node that the slots show, or -1 when they are the inner cursor's again. */
  private at = -1;
  /** The index of the last node that is to be skipped. */
  private skipTo = 0;
  /** Set while an element is being read ahead, which may starve. */
  private record: RecordStart | null = null;
  private isTaken = false;
  /** The open start tags, from that of the element. */
  private readonly open: TapedNode[] = [];
  private readonly family: Family;
  private readonly limit: NodeLimit;
  private readonly tree: ScratchTree;
  private showsWhitespace = false;
  /**
   * The walks around the one that has read ahead, each with its own cursor. They too must go on from the tape, and get
   * their cursors back afterwards.
   */
  private lent: (readonly [Walk, Cursor])[] = [];

  private constructor(inner: Cursor, walk: Walk) {
    super(inner);
    this.family = walk.family;
    this.tree = new ScratchTree(inner, walk.family);
    this.limit = new NodeLimit(walk);
  }

  /** The walk's tape. If its cursor is none, a new tape is put over that cursor. */
  static under(walk: Walk): Tape {
    return (walk.cursor = walk.cursor instanceof Tape ? walk.cursor : new Tape(walk.cursor, walk));
  }

  /** The current element as a tree, if it has been read ahead. With `children` it may lack all children of other local names. */
  element(children: readonly string[] | null): AnyNode | null {
    const { nodes, at, tree } = this;
    if (at < 0 || nodes[at].element !== null) return at < 0 ? null : nodes[at].element;
    const top = nodes[at];
    tree.clear();
    const element = tree.add(top);
    for (let child = at + 1; child < top.end; child = nodes[child].end + 1) {
      const { node, end } = nodes[child];
      if (children !== null && (node.kind !== NodeKind.Element || !children.includes(node.name.localName))) continue;
      for (let index = child; index <= end; index++) nodes[index].element = tree.add(nodes[index]);
    }
    if (children === null) top.element = element;
    return element;
  }

  /** Whether the tape is on the start tag that was read ahead, and no element inside that has one of these names. */
  startsWithout(tests: readonly NameTest[]): boolean {
    for (let index = 1; this.at === 0 && index < this.count; index++) {
      const { node } = this.nodes[index];
      if (node.kind === NodeKind.Element) for (const test of tests) if (test.matches(node)) return false;
    }
    return this.at === 0;
  }

  /** A step, on a start tag: reads the element ahead, and comes back to that tag. */
  readAhead(walk: Walk): void {
    const { inner, node } = this;
    if (this.at >= 0 || (this.record === null && node.isEmpty)) return;
    const record = (this.record ??= this.begin());
    try {
      for (; ; this.isTaken = false) {
        if (!this.isTaken) {
          if (node.isPartial) loadValue(walk);
          this.take();
          if (node.depth === record.depth && node.kind === NodeKind.EndElement) break;
          if (this.count % 16 === 0 || node.end - node.start > 1000) inner.checkRecord?.(record);
        }
        inner.advance();
      }
      inner.checkRecord?.(record);
    } catch (error) {
      throw walk.fail(error);
    }
    this.record = null;
    if (this.family.settings.ignoreWhitespace) inner.showWhitespace?.(this.showsWhitespace);
    for (let above = walk.parent; above !== null && above.cursor !== this; above = above.parent) {
      this.lent.push([above, above.cursor]);
      above.cursor = this;
    }
    this.nodes[(this.at = 0)].show(this);
  }

  private begin(): RecordStart {
    const { inner, node } = this;
    const { maxRecordLength: limit, ignoreWhitespace } = this.family.settings;
    if (this.nodes.length > MOST_KEPT) this.nodes = [];
    this.count = this.skipTo = 0;
    this.isTaken = false;
    this.limit.reset();
    if (ignoreWhitespace) inner.showWhitespace?.(true);
    return { name: node.name.qualified, depth: node.depth, mark: markOf(inner), offset: node.offset, limit };
  }

  private take(): void {
    const { nodes, node } = this;
    if (this.count === nodes.length) nodes.push(new TapedNode());
    const taped = nodes[this.count++];
    taped.take(this.inner);
    taped.element = null;
    taped.end = this.count - 1;
    if (node.kind === NodeKind.EndElement) this.open[node.depth - nodes[0].node.depth].end = taped.end;
    else if (node.kind === NodeKind.Element) this.open[node.depth - nodes[0].node.depth] = taped;
    if (node.kind !== NodeKind.EndElement) this.limit.count(node);
    this.isTaken = true;
    if (node.kind !== NodeKind.EndElement || node.schema?.hasInvalidValue !== true) return;
    // A typed read takes the schema from the start tag, and asks at the end whether the value was valid.
    for (let index = this.count - 2; index >= 0; index--) {
      const { schema, depth, kind } = nodes[index].node;
      if (
        depth === node.depth ||
        (depth === node.depth + 1 && kind !== NodeKind.Element && kind !== NodeKind.EndElement)
      )
        Object.assign(schema ?? {}, { hasInvalidValue: true });
      if (depth === node.depth) break;
    }
  }

  advance(): boolean {
    if (this.at < 0) return this.inner.advance();
    this.at = Math.max(this.at, this.skipTo);
    const { nodes, scope, open } = this;
    const base = nodes[0].node.depth;
    const hidesSpace = this.family.settings.ignoreWhitespace && !this.showsWhitespace;
    let next = nodes[++this.at];
    while (hidesSpace && next.node.kind === NodeKind.Whitespace) next = nodes[++this.at];
    const { kind, depth } = next.node;
    const level = kind === NodeKind.EndElement ? depth + 1 : depth;
    if (scope.deepest >= level) scope.leave(level);
    next.show(this);
    next.applyScope?.();
    if (kind === NodeKind.Element) open[depth - base] = next;
    if (this.at === this.count - 1) this.finish();
    return true;
  }

  private finish(): void {
    this.at = -1;
    if (this.lent.length > 0) for (const [walk, cursor] of this.lent.splice(0)) walk.cursor = cursor;
  }

  abandon(depth: number): void {
    if (this.at < 0) this.inner.abandon?.(depth);
    else this.skipTo = (this.open[depth - this.nodes[0].node.depth]?.end ?? this.count - 1) - 1;
  }

  passText(onlySpace: boolean): void {
    if (this.at < 0) this.inner.passText?.(onlySpace);
  }

  readLeaf(): string | null {
    return this.at < 0 ? (this.inner.readLeaf?.() ?? null) : null;
  }

  override locate(slot: Slot, ofValue: boolean): XmlLocation {
    return this.at < 0 ? super.locate(slot, ofValue) : this.nodes[this.at].locate(this.inner, slot, ofValue);
  }

  override get mark(): object {
    return this.at < 0 ? super.mark : this.nodes[this.at].mark;
  }

  override get markupStart(): number | undefined {
    return this.at < 0 ? super.markupStart : this.nodes[this.at].markupStart;
  }

  override get markupEnd(): number | undefined {
    return this.at < 0 ? super.markupEnd : this.nodes[this.at].markupEnd;
  }

  override get baseURI(): string | undefined {
    return this.at < 0 ? super.baseURI : this.nodes[this.at].baseURI;
  }

  override ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    const index = this.at < 0 ? -1 : depth - this.nodes[0].node.depth;
    return index < 0 ? super.ancestorAt(depth) : this.open[index].node;
  }

  override showWhitespace(isShown: boolean): void {
    super.showWhitespace((this.showsWhitespace = isShown));
  }

  override holdElement(limit: number, validator: Cursor | null): void {
    if (this.at < 0) super.holdElement(limit, validator);
  }

  override checkRecord(record: RecordStart): void {
    if (this.at < 0) super.checkRecord(record);
  }

  override holdRecord(record: RecordStart): boolean {
    return this.at >= 0 || super.holdRecord(record);
  }
}
