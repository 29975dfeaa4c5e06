import type { Collector } from "./collector.js";
import type { Match, Outcome } from "./match.js";
import type { OpenValue } from "./direct/open-value.js";

// The collector is chosen for each object. Each of the two hands the elements that suit the other to a helper of that
// sort.

/** Reads an object whose shape is not direct. */
export interface GeneralHelper extends Collector {
  /**
   * Makes the next start tag the start of `open`. After the end tag, `outcome.value` is the object, still to be
   * wrapped.
   */
  adopt(open: OpenValue, outcome: Outcome): void;
}

/** Fills an object whose shape is direct, and leaves it to be completed. */
export interface DirectHelper extends Collector {
  /** Makes the next start tag the start of `match`. Returns the record of which fields have matched. */
  adopt(match: Match): OpenValue;
}
