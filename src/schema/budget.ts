import { XmlLimitError } from "../core/errors.js";
import type { SchemaNode } from "./documents/node.js";

/** Building follows definitions by recursion, and this many fit the stack with room to spare. */
export const MAX_DEPTH = 400;

/** Bounds the work of compiling, since a short schema can stand for a vast one. */
export class Budget {
  private spent = 0;
  private depth = 0;

  constructor(
    private readonly maxNodes: number,
    private readonly maxDepth: number,
  ) {}

  /** Counts steps of about the cost of one node of a tree. */
  spend(steps: number, node: Pick<SchemaNode, "location">): void {
    if (!((this.spent += steps) <= this.maxNodes)) {
      throw new XmlLimitError("maxNodes", `The schema expands to more than ${this.maxNodes} nodes`, node.location);
    }
  }

  /** Runs `build` one level further down: inside another definition, or as part of one that refers to this. */
  nested<Result>(node: Pick<SchemaNode, "location">, build: () => Result): Result {
    if (++this.depth > this.maxDepth) {
      throw new XmlLimitError(
        "maxDepth",
        `The schema's definitions depend on each other more than ${this.maxDepth} deep`,
        node.location,
      );
    }
    const result = build();
    this.depth--;
    return result;
  }
}
