import type { Slot } from "../../../core/slot.js";
import type { Field, WholeKind } from "../../compile/model.js";
import type { Collector } from "../collector.js";
import type { Gathered, Match, Outcome } from "../match.js";

/**
 * The general collector's record of an open node: an element, or briefly an attribute, a run of text or a name. Each
 * level has one, which is reused.
 */
export class OpenNode {
  /** The attribute, run of text or name. Null for an element. */
  leaf: Slot | null = null;
  /** The node's number in document order. */
  serial = 0;
  /** The depth of the element, or of the one that holds the leaf. */
  depth = -1;
  /** The innermost record that the node lies in. */
  record: Outcome | null = null;
  /** The node's place, in the form that `locateMark` takes. */
  mark: object | null = null;
  offset = 0;
  /** The index of this node's first entry in `MatchStarter.matches`, and in `Values.lastMatches`. */
  firstMatch = 0;
  firstField = 0;

  /** A match that converts the node's text, if there is one, and the text so far. */
  textMatch: Match | null = null;
  text = "";
  /** Whether a path leads from the node to `text()`. */
  hasTextStep = false;
  /** Whether one of the node's shapes has `otherElements` or `otherAttributes`. */
  wantsOthers = false;
  /** If a generated shape with mixed content reads the node: the outcome that an unknown child fails. */
  mixed: Outcome | null = null;

  /** The owner of the context paths that start here, and what they have found. */
  holder: Match | null = null;
  context: Map<Field, Gathered> | null = null;
}

/** A match whose value another collector is making, as for the kind `"tree"`. */
export interface Listener {
  readonly collector: Collector;
  readonly match: Match;
  readonly kind: WholeKind;
  /** The depth of the match's element. */
  readonly depth: number;
}
