import type { Collector } from "./collector.js";
import type { Match, Outcome } from "./match.js";
import type { OpenValue } from "./open-value.js";

// The collector is chosen for each object. Either of the two hands an element over to a helper of the other sort.

/** Reads an object whose shape is not direct. */
export interface GeneralHelper extends Collector {
  /** The next start tag is that of `open`. At its end the object is the `value` of `outcome`, still to be wrapped. */
  adopt(open: OpenValue, outcome: Outcome): void;
}

/** Fills an object whose shape is direct, and leaves it to be completed. */
export interface DirectHelper extends Collector {
  /** The next start tag is that of `match`. Gives the record of the object's progress. */
  adopt(match: Match): OpenValue;
}
