import type { Cursor } from "../core/cursor.js";
import { XmlLimitError } from "../core/errors.js";

/** The steps that each element may take without their counting against the limit. */
const FREE_STEPS = 100;

/** Bounds the work of validating, where a schema can make each element cost as much as all those before it. */
export class Work {
  private spent = 0;

  constructor(
    private readonly cursor: Cursor,
    private readonly maxNodes: number,
    /** How many nodes of a tree take as long as one step. */
    private readonly weight = 1,
  ) {}

  /** Counts the steps that one element has taken. `cause` names what makes it dear, as the start of a sentence. */
  spend(steps: number, cause: () => string): void {
    if (steps <= FREE_STEPS || (this.spent += (steps - FREE_STEPS) * this.weight) <= this.maxNodes) return;
    const reason = `${cause()}, so that validating takes more work than ${this.maxNodes} nodes would`;
    throw new XmlLimitError("maxNodes", reason, this.cursor.locate(this.cursor.node, false));
  }
}
