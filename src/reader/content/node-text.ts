import { libraryOnly } from "../../core/advice.js";
import { XmlError, XmlLimitError } from "../../core/errors.js";
import { isTextual, NodeKind } from "../../core/node-type.js";
import { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { unexpectedNode } from "../walk/position.js";
import type { Walk } from "../walk/walk.js";

// What every read of text needs: which nodes count as content, and how to get at a node's value.

/**
 * The current slot, for a read that uses up its value. A slot that the reader can visit again, such as an attribute's,
 * is copied first.
 */
export function consumable(walk: Walk): Slot {
  const { node, owner } = walk;
  if (node === walk.attribute || (node === owner && owner.attributeCount > 0)) {
    walk.node = Object.assign(new Slot(), node);
    walk.needsCleanup = true;
  }
  return walk.node;
}

/**
 * Whether the current node is part of a stretch of text: character data, or something that content reads pass over.
 * An entity reference is entered.
 */
export function isInContent(walk: Walk): boolean {
  const { kind, name } = walk.owner;
  if (isTextual(kind) || kind === NodeKind.Comment || kind === NodeKind.ProcessingInstruction) return true;
  if (kind !== NodeKind.EntityReference) return kind === NodeKind.EndEntity;
  if (walk.cursor.enterEntity?.()) return true;
  throw new XmlError("UNRESOLVED_ENTITY", `The text of entity ${quote(name.qualified)} is not known`, {
    ...walk.location(),
    advice: "Supply it through the `entities` or `resolveExternal` setting.",
  });
}

/** After an element's text: throws unless its end tag is next. */
export function expectNoChild(walk: Walk): void {
  if (walk.owner.kind === NodeKind.EndElement) return;
  const advice = "Read an element that has children with readObject or children(), or as markup with readInnerXml.";
  throw unexpectedNode(
    walk,
    "only text in this element",
    undefined,
    walk.owner.kind === NodeKind.Element ? advice : "",
  );
}

/** Brings a long value into its slot: all of it, or at least `least` characters. */
export function loadValue(walk: Walk, least = Infinity): void {
  const { node } = walk;
  if (!node.isPartial) return;
  try {
    for (;;) {
      if (least === Infinity) checkLength(walk, node.end - node.start);
      if (!node.isPartial || node.end - node.start >= least) break;
      node.setValue(node.value + walk.cursor.nextChunk!());
    }
  } catch (error) {
    throw walk.fail(error);
  }
}

/** Replaces a piece of a long value, all of which a decoder has taken, by the next. */
export function loadDigits(walk: Walk): void {
  const { node } = walk;
  try {
    node.hasReturns = false;
    node.source = walk.cursor.nextChunk!(true);
    node.start = 0;
    node.end = node.source.length;
  } catch (error) {
    throw walk.fail(error);
  }
}

/** Ends the reader if text of this length may not be held whole. */
export function checkLength(walk: Walk, length: number): void {
  const limit = walk.family.longestValue;
  if (length <= limit) return;
  const details = {
    ...walk.location(),
    wayOut: libraryOnly("Or read it in pieces, with readValueChunk or a binary read."),
  };
  throw walk.fail(new XmlLimitError("maxValueLength", `A value is longer than ${limit} characters`, details));
}
