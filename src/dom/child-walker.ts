import { NO_NAME } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { type AnyNode, DomType, firstChildOf } from "./any-node.js";

/** After this many children, the rest are listed. So a caller that keeps adding some cannot keep the reader busy. */
const MOST_LINKS = 0x10000;

/**
 * Goes through the children of an open element or entity reference. The program may edit the tree meanwhile. So a
 * sibling link is followed only while it leads to a child of the same parent, and no further than the child that was
 * last at the start.
 */
export class ChildWalker {
  parent: AnyNode | null = null;
  name = NO_NAME;
  namespaceURI = "";
  endKind = NodeKind.EndElement;
  /** The type of the child that `take` gave last. */
  type = 0;
  /** The child to visit next, as noted before the caller could touch the current one. */
  private next: AnyNode | null = null;
  private nextType = 0;
  private last: AnyNode | null = null;
  /** The children that have been reached by links. Only the first `count` entries are in use. */
  private readonly visited: AnyNode[] = [];
  private count = 0;
  /** Once links are no longer followed: the children after `next`, in reverse order. */
  private rest: AnyNode[] | null = null;

  open(parent: AnyNode | null, first: AnyNode | null, last: AnyNode | null): void {
    this.parent = parent;
    this.expect(first);
    this.last = last;
    this.rest = null;
    this.count = 0;
  }

  /** The next child, or null after the last. */
  take(): AnyNode | null {
    const { next } = this;
    if (next === null) return null;
    if (this.count === MOST_LINKS || next.parentNode !== this.parent) return this.takeListed(next);
    this.type = this.nextType;
    this.visited[this.count++] = next;
    this.expect(next === this.last ? null : next.nextSibling);
    return next;
  }

  /** Whether the next child is a text node that is still in place. */
  get isTextNext(): boolean {
    return this.nextType === DomType.Text && this.next!.parentNode === this.parent;
  }

  /** Passes over the children that are left. */
  close(): void {
    this.expect(null);
  }

  private expect(next: AnyNode | null): void {
    this.next = next;
    this.nextType = next === null ? 0 : next.nodeType;
  }

  private takeListed(expected: AnyNode): AnyNode | null {
    const rest = (this.rest ??= this.listFrom(expected));
    this.count = MOST_LINKS;
    let child = rest.pop();
    while (child !== undefined && child.parentNode !== this.parent) child = rest.pop();
    this.expect(rest.at(-1) ?? null);
    this.type = child?.nodeType ?? 0;
    return child ?? null;
  }

  /**
   * Lists the children from `expected` on. If that child has been removed, it lists every child that has not been
   * visited.
   */
  private listFrom(expected: AnyNode): AnyNode[] {
    const { parent, last } = this;
    if (expected === last && expected.parentNode !== parent) return [];
    const isInPlace = expected.parentNode === parent;
    const visited = new Set(isInPlace ? [] : this.visited.slice(0, this.count));
    const rest: AnyNode[] = [];
    let child = isInPlace ? expected : parent && firstChildOf(parent);
    for (; child !== null; child = child === last ? null : child.nextSibling) if (!visited.has(child)) rest.push(child);
    return rest.reverse();
  }
}
