import { NodeKind, State } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { NameTest } from "../../stream-paths/names.js";
import { isInContent, loadValue } from "../content/node-text.js";
import { expectName, wrongNode } from "../walk/arguments.js";
import { unexpectedNode } from "../walk/position.js";
import { advanceWith, chain, done, type Step } from "../walk/steps.js";
import type { Walk } from "../walk/walk.js";
import { moveToElement } from "./attributes.js";

const CONTENT =
  (1 << NodeKind.Element) |
  (1 << NodeKind.EndElement) |
  (1 << NodeKind.Text) |
  (1 << NodeKind.CDATA) |
  (1 << NodeKind.EntityReference) |
  (1 << NodeKind.EndEntity);

/** The depth above the first node of a walk. */
export function depthAbove(walk: Walk): number {
  return walk.base - 1;
}

/** Moves on to the first node that is a tag, text, CDATA or an entity. It is safe to call again, as a step is. */
export function moveToContent(walk: Walk): NodeKind {
  // The program has now chosen this node itself, so a loop that starts here covers its content.
  walk.hasJustPassed = false;
  if (walk.node.kind === NodeKind.Attribute) moveToElement(walk);
  else while (((CONTENT >> walk.node.kind) & 1) === 0 && walk.advance() === true);
  return walk.node.kind;
}

/** Moves to the node after the current one and all that it contains. */
export function skip(walk: Walk): Step<void> {
  if (walk.state !== State.Interactive) return done(undefined);
  const pass = chain(
    () => walk.binary?.finish(),
    () => passSubtree(walk),
  );
  return () => void pass();
}

function passSubtree(walk: Walk): Step<boolean> {
  moveToElement(walk);
  const { kind, depth } = walk.owner;
  let isInside = kind === NodeKind.Element;
  return () => {
    if (isInside) walk.moveToEndOf(depth);
    isInside = false;
    return walk.pass();
  };
}

/** Moves to the next matching element that is deeper than `floor`, or else to the first node that is not. */
export function seek(walk: Walk, test: { matches(element: Slot): boolean }, floor: number): boolean {
  while (walk.advance() && walk.owner.depth > floor) {
    if (walk.owner.kind === NodeKind.Element && test.matches(walk.owner)) return true;
  }
  return false;
}

/** Moves to the next matching element, or else to the end. */
export function readToFollowing(walk: Walk, test: NameTest): Step<boolean> {
  return () => seek(walk, test, depthAbove(walk));
}

/** Moves to the next matching descendant, or else to the end tag of the current element. */
export function readToDescendant(walk: Walk, test: NameTest): Step<boolean> {
  if (walk.state === State.Initial) return readToFollowing(walk, test);
  const { kind, isEmpty, depth } = walk.node;
  return kind === NodeKind.Element && !isEmpty ? () => seek(walk, test, depth) : done(false);
}

/** Moves to the next matching sibling, or else to the end tag of the parent. */
export function readToNextSibling(walk: Walk, test: NameTest): Step<boolean> {
  let pass = passSubtree(walk);
  return () => {
    while (pass() && walk.owner.kind !== NodeKind.EndElement) {
      walk.hasJustPassed = false;
      if (walk.owner.kind === NodeKind.Element && test.matches(walk.owner)) return true;
      pass = passSubtree(walk);
    }
    return false;
  };
}

export function isStartElement(walk: Walk, test: NameTest | null): Step<boolean> {
  return () => moveToContent(walk) === NodeKind.Element && (test === null || test.matches(walk.node));
}

/** Moves to content, and throws `XmlError` unless that is a matching start tag. */
export function moveToStartTag(walk: Walk, test: NameTest | null): Step<void> {
  return () => {
    if (moveToContent(walk) !== NodeKind.Element) throw unexpectedNode(walk, "a start tag");
    expectName(walk, test);
  };
}

export function readStartElement(walk: Walk, test: NameTest | null): Step<void> {
  return chain(moveToStartTag(walk, test), () => advanceWith(walk, undefined));
}

export function readEndElement(walk: Walk): Step<void> {
  return chain(
    () => moveToContent(walk),
    (kind) => {
      if (kind !== NodeKind.EndElement) throw unexpectedNode(walk, "an end tag");
      return advanceWith(walk, undefined);
    },
  );
}

export function resolveEntity(walk: Walk): void {
  if (walk.node.kind !== NodeKind.EntityReference) throw wrongNode(walk, "an entity reference");
  isInContent(walk);
}

/**
 * Calls `visit` on the current node and each one after it, with its value loaded, until `isLast` says so or the walk
 * ends.
 */
export function visitNodes(walk: Walk, visit: () => void, isLast: () => boolean): Step<void> {
  let isVisited = walk.state !== State.Interactive;
  return () => {
    for (;;) {
      if (!isVisited) {
        loadValue(walk);
        visit();
        isVisited = true;
      }
      if (isLast() || !walk.advance()) return;
      isVisited = false;
    }
  };
}

/** Calls `visit` on the current node and all that it contains, and stops on the last of them. */
export function visitSubtree(walk: Walk, visit: () => void): Step<void> {
  const { kind, depth } = walk.owner;
  return visitNodes(walk, visit, () => kind !== NodeKind.Element || walk.isAtEndOf(depth));
}
