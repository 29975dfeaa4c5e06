import { type Advice } from "../core/advice.js";

/** Why a value or a part of a schema is not valid, without the place. */
export class Problem {
  constructor(
    /** The specification's name for the rule. */
    readonly constraint: string,
    readonly reason: string,
    readonly advice: Advice | string = "",
  ) {}
}
