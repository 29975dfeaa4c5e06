import { Role } from "../core/names.js";
import type { Slot } from "../core/slot.js";
import { Branch, type Filters } from "./branch.js";
import type { PathStep, Tag } from "./steps.js";
import { Threads } from "./threads.js";

/** The branch from which all of these paths start. */
export function branchFor(paths: readonly { readonly steps: readonly PathStep[] }[]): Branch<true> {
  const root = new Branch<true>();
  for (const { steps } of paths) root.add(steps, true);
  return root;
}

/** Tells which start tags end a path. It need not see any other node. */
export class ElementMatcher extends Threads<true, null> {
  /** The depths of the open nodes. */
  private readonly depths: number[] = [];
  /** The open nodes up to this depth have children that have passed unseen. */
  private unseenUpTo = -Infinity;
  /** Whether the start tag in hand is one that has passed, so that only its name is known. */
  private isRecalling = false;

  /** `tooLate` makes the error for a predicate that needs what has passed. */
  constructor(private readonly tooLate: () => Error) {
    super();
  }

  /** Starts paths at the open element at `depth`, or with -1 at the document. */
  start(root: Branch<true>, depth: number): void {
    this.closeFrom(depth + 1);
    if (this.depths.at(-1) !== depth) {
      this.open();
      this.depths.push(depth);
    }
    this.add(root, null);
  }

  /** Notes that the matcher has missed some children of the innermost open node, so it cannot count their positions. */
  skipChildren(): void {
    this.unseenUpTo = this.depths.at(-1)!;
  }

  /** Opens an ancestor of the reader's place, of whose start tag only the name is still known. */
  recall(tag: Tag): void {
    this.isRecalling = true;
    this.matches(tag);
    this.isRecalling = false;
  }

  /** Takes in a start tag. True when a path ends there. */
  matches(tag: Tag): boolean {
    const { depth } = tag.node;
    this.closeFrom(depth);
    this.unseenUpTo = Math.min(this.unseenUpTo, depth - 1);
    this.openElement(tag);
    this.depths.push(depth);
    for (let thread = this.first; thread < this.count; thread++) if (this.branches[thread].ends.length > 0) return true;
    return false;
  }

  /** Before `matches`: whether that may test the content of this element. */
  needsContent({ node }: Tag): boolean {
    this.closeFrom(node.depth);
    for (let thread = this.first; thread < this.count; thread++) {
      const candidates = this.branches[thread].children?.candidates(node.name.localName);
      for (let index = 0; candidates !== undefined && index < candidates.length; index++) {
        const { test, value } = candidates[index];
        if (value.filters?.usesContent === true && test.passesNamespace(node)) return true;
      }
    }
    return false;
  }

  /** After `matches`: whether a path ends on this attribute of the element. */
  takesAttribute(attribute: Slot): boolean {
    if (attribute.name.role === Role.Declaration) return false;
    return this.branches
      .slice(this.first, this.count)
      .some(({ attributes }) =>
        attributes?.candidates(attribute.name.localName).some(({ test }) => test.passesNamespace(attribute)),
      );
  }

  /** Whether a path ends on text at this depth. */
  takesText(depth: number): boolean {
    this.closeFrom(depth);
    for (let thread = this.first; thread < this.count; thread++) if (this.branches[thread].text !== null) return true;
    return false;
  }

  private closeFrom(depth: number): void {
    const { depths } = this;
    for (; depths.length > 0 && depths[depths.length - 1] >= depth; depths.pop()) this.close();
  }

  protected override filter(filters: Filters<true>, from: number, tag: Tag): void {
    const lacksSiblings = tag.node.depth - 1 <= this.unseenUpTo;
    if ((filters.usesPosition && lacksSiblings) || (filters.usesAttributes && this.isRecalling)) throw this.tooLate();
    super.filter(filters, from, tag);
  }
}
