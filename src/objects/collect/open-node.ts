import type { Slot } from "../../core/slot.js";
import type { Field, WholeKind } from "../compile/model.js";
import type { Collector } from "./collector.js";
import type { Gathered, Match, Outcome } from "./match.js";

/** An open node: an element, or for a moment an attribute, a run of text or a name. Each level has one, used again and again. */
export class OpenNode {
  /** Null for an element. */
  leaf: Slot | null = null;
  /** The number of its node, which gives the document order. */
  serial = 0;
  /** The depth of the element, or of the one that holds the leaf. */
  depth = -1;
  /** The innermost record that it lies in. */
  record: Outcome | null = null;
  /** Where it stands, in the form that `locateMark` takes. */
  mark: object | null = null;
  offset = 0;
  /** Where its own start, on the collector's stacks. */
  firstMatch = 0;
  firstField = 0;

  /** A match that converts its text, if there is one, and that text. */
  textMatch: Match | null = null;
  text = "";
  /** Whether a path leads from it to `text()`. */
  hasTextStep = false;
  /** Whether one of its shapes has a field for the other elements. */
  wantsOthers = false;
  /** The outcome of a generated shape with mixed content that reads it, if there is one. */
  mixed: Outcome | null = null;

  /** The owner of the context paths that start here, and what they have found. */
  holder: Match | null = null;
  context: Map<Field, Gathered> | null = null;
}

/** A match whose value another collector is pending. */
export interface Listener {
  readonly collector: Collector;
  readonly match: Match;
  readonly kind: WholeKind;
  /** That of its element. */
  readonly depth: number;
}
