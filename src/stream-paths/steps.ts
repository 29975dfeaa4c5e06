import type { Slot } from "../core/slot.js";
import type { NameTest } from "./names.js";

// A path that can be followed as the nodes pass: it only goes down, and decides at a start tag.

/** A start tag, or a run of text, which has no attributes. A cursor is one. */
export interface Tag {
  readonly node: Slot;
  readonly attributes: readonly Slot[];
}

export interface FixedAttribute {
  readonly attribute: NameTest;
  readonly value: string;
}

export interface TagTest {
  /** Predicates with the same key are the same. */
  readonly key: string;
  readonly usesPosition: boolean;
  readonly usesAttributes: boolean;
  /**
   * Whether this predicate, or a later one of its step, tests content. Only `readMatches` allows that, and reads the
   * element ahead.
   */
  readonly usesContent?: boolean;
  holds(tag: Tag, position: number): boolean;
  /** The attributes whose values it fixes, as `[@a='x' and @b=1]` does. */
  readonly fixed?: readonly FixedAttribute[];
  /** For the two commonest kinds, of which a shape may have thousands: `[2]` and `[@name='w']`. */
  readonly onlyPosition?: number;
  readonly onlyValue?: FixedAttribute;
}

export type PathStep =
  | { readonly axis: "child" | "attribute"; readonly test: NameTest }
  | { readonly axis: "text" }
  /** `//`. With `countsAcross`, the next step counts its positions among all descendants, and not under each parent. */
  | { readonly axis: "anyDepth"; readonly countsAcross: boolean }
  | { readonly axis: "self"; readonly predicate: TagTest };

export const ANY_DEPTH: PathStep = { axis: "anyDepth", countsAcross: false };

/** In place of a number of `..`: the path starts at the document. */
export const FROM_ROOT = Infinity;

/** One alternative of a union. */
export interface Path {
  /** How many `..` the path starts with. */
  readonly up: number;
  /** Whether the path starts with `.`, `..` or `/`, and so says where it starts. */
  readonly isAnchored: boolean;
  readonly steps: readonly PathStep[];
  /** What the path gives: the node that it reaches, or that node's name. */
  readonly gives: "node" | "name" | "local-name";
}

/** The kind of node that the steps end on. Undefined when they take none. */
export function lastAxis(steps: readonly PathStep[]): PathStep["axis"] | undefined {
  return steps.findLast(({ axis }) => axis !== "self")?.axis;
}
