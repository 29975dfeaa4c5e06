import type { AnyNode } from "../dom/any-node.js";

// What the printer must know of the nodes that were made from markup.

/** One line of the top level of some markup. */
export interface GivenLine {
  /** Whether the markup had several lines. */
  readonly isOneOfSeveral: boolean;
}

/** What each node was given in: its parent, or a line of the top level. It stays beside the nodes that it was given with. */
export const givenIn = new WeakMap<AnyNode, AnyNode | GivenLine>();

/** The white space before and after a node at the top level, which was left out of the tree since it has a line break. */
export const givenBreaks = new WeakMap<AnyNode, readonly [before: string, after: string]>();

export const isFromLines = (node: AnyNode): boolean =>
  (givenIn.get(node) as GivenLine | undefined)?.isOneOfSeveral === true;

/** The elements whose white space a shape reads, so that none may be added to them or taken away. */
export const keepsSpace = new WeakSet<AnyNode>();

/** The elements in no namespace that must stay so, and not join the default one as those from `createElement` do. */
export const withoutNamespace = new WeakSet<AnyNode>();
