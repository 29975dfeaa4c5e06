import { literal } from "../core/strings.js";

/** Why a value or a part of a schema is not valid, without the place. */
export class Problem {
  constructor(
    /** The specification's name for the rule. */
    readonly constraint: string,
    readonly reason: string,
  ) {}
}

const MOST_LISTED = 12;

/** Choices as part of a sentence: "a, b or c". Only the first few of a long list are named. */
export function alternatives(choices: readonly string[]): string {
  const listed =
    choices.length > MOST_LISTED
      ? [...choices.slice(0, MOST_LISTED - 2), `one of ${choices.length - MOST_LISTED + 2} more`]
      : choices;
  return listed.length < 2 ? listed.join("") : `${listed.slice(0, -1).join(", ")} or ${listed.at(-1)}`;
}

export function inNamespace(namespaceURI: string): string {
  return namespaceURI === "" ? "in no namespace" : `in the namespace ${literal(namespaceURI.slice(0, 200))}`;
}
