import { isTextual, NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { builderFor } from "../../dom/load/load.js";
import type { TreeBuilder } from "../../dom/load/tree-builder.js";
import { type AnyNode, DomType } from "../../dom/any-node.js";
import { show } from "../../objects/collect/collector.js";
import { Differences } from "../../objects/collect/differences.js";
import type { Outcome } from "../../objects/collect/match.js";
import { GeneralCollector } from "../../objects/collect/general/general-collector.js";
import type { Plan } from "../../objects/compile/plan.js";
import type { ElementMatcher } from "../../stream-paths/element-matcher.js";
import { loadValue } from "../../reader/content/node-text.js";
import { holdElement } from "../../reader/move/loops.js";
import type { Walk } from "../../reader/walk/walk.js";
import { joinedText, nextIn } from "../../xpath/model/data-model.js";
import { ScratchTree } from "../../xpath/stream/scratch-tree.js";

/**
 * A function that is called on every node of a document, and told whether that is a match. It may starve, but only
 * before it has changed anything.
 */
export type MatchSink = (isMatch: boolean) => void;

/** Lifts each outermost match out as a tree, and gives it and the matches inside it, in document order. */
export function nodeSink(walk: Walk, give: (node: AnyNode) => void): MatchSink {
  let builder: TreeBuilder | null = null;
  let depth = 0;
  /** Whether each element of the tree is a match, in document order. */
  let areMatches: boolean[] = [];
  return (isMatch) => {
    if (builder === null) {
      if (!isMatch) return;
      holdElement(walk);
      [builder, depth, areMatches] = [builderFor(walk), walk.owner.depth, []];
    }
    loadValue(walk);
    builder.add();
    if (walk.owner.kind === NodeKind.Element) areMatches.push(isMatch);
    if (!walk.isAtEndOf(depth)) return;
    const top = builder.document.firstChild as unknown as AnyNode;
    builder = null;
    for (let at: AnyNode | null = top, index = 0; at !== null; at = nextIn(at, top)) {
      if (at.nodeType === DomType.Element && areMatches[index++]) give(at);
    }
  };
}

/** Gives the object of each match in document order, with the DOM node if there is one. Bad data throws in its turn. */
export function objectSink(walk: Walk, plan: Plan, give: (object: unknown, origin: unknown) => void): MatchSink {
  const collector = new GeneralCollector(walk, plan, new Differences(walk, plan.options));
  const waiting: [Outcome, unknown][] = [];
  collector.startDocument();
  return (isMatch) => {
    if (isMatch && waiting.length === 0) holdElement(walk);
    if (isMatch) waiting.push([collector.request(), walk.owner.origin]);
    const hasEnded = show(walk, collector);
    collector.throwIfLate();
    if (!hasEnded) return;
    collector.result();
    for (const [{ failure, value }, origin] of waiting.splice(0)) {
      if (failure !== null) throw failure;
      give(value, origin);
    }
  };
}

/** Gives each attribute and each run of text that a path ends on. `give` may ask for its node, or for its slot if it is an attribute. */
export function leafSink(
  walk: Walk,
  matcher: ElementMatcher,
  give: (node: () => AnyNode, attribute: Slot | null) => void,
): MatchSink {
  const { node, attributes } = walk.cursor;
  const tree = new ScratchTree(walk.cursor, walk.family, true);
  let run: AnyNode | null = null;
  return () => {
    const isText = isTextual(node.kind) && node.depth > 0;
    if (isText && matcher.takesText(node.depth)) {
      loadValue(walk);
      if (run === null) run = tree.only();
      else tree.add();
    } else if (run !== null) {
      const first = run;
      run = null;
      if (joinedText(first) !== "") give(() => first, null);
    }
    for (let index = 0; node.kind === NodeKind.Element && index < node.attributeCount; index++) {
      const slot = attributes[index];
      if (matcher.takesAttribute(slot)) give(() => tree.attribute(slot), slot);
    }
  };
}
