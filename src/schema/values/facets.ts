import { advise, tolerating } from "../../core/advice.js";
import { alternatives, quote, wordsOf } from "../../core/strings.js";
import { quotePattern } from "../../xsd-regex/parse.js";
import type { Pattern } from "../../xsd-regex/pattern.js";
import { Problem } from "../problem.js";
import { digitsOf } from "./order.js";
import type { Primitive } from "./primitives.js";

export type WhiteSpace = "preserve" | "replace" | "collapse";

export const LENGTHS = ["length", "minLength", "maxLength"] as const;
export const DIGITS = ["totalDigits", "fractionDigits"] as const;
export const BOUNDS = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"] as const;
export type CountFacet = (typeof LENGTHS | typeof DIGITS)[number];
export type BoundFacet = (typeof BOUNDS)[number];

const NO_ANCHORS =
  'In XML Schema "^" and "$" are ordinary characters, and a pattern always covers the whole value, so take them out of it';

export interface Bound {
  readonly value: unknown;
  readonly text: string;
}

/** The facets of a simple type, its base types' included. All have the same fields, so that checks see one shape. */
export class Facets {
  whiteSpace: WhiteSpace = "preserve";
  length: number | undefined = undefined;
  minLength: number | undefined = undefined;
  maxLength: number | undefined = undefined;
  totalDigits: number | undefined = undefined;
  fractionDigits: number | undefined = undefined;
  minInclusive: Bound | undefined = undefined;
  minExclusive: Bound | undefined = undefined;
  maxInclusive: Bound | undefined = undefined;
  maxExclusive: Bound | undefined = undefined;
  /** A value must match one pattern of each step of the derivation. */
  patterns: readonly (readonly Pattern[])[] = [];
  /** The values by their keys, each as it was written. */
  enumeration: ReadonlyMap<string, string> | undefined = undefined;

  /** The names of those that a restriction may not change. */
  fixed: readonly string[] = [];

  copy(): Facets {
    return Object.assign(new Facets(), this);
  }

  get hasLength(): boolean {
    return this.length !== undefined || this.minLength !== undefined || this.maxLength !== undefined;
  }

  checkPatterns(text: string): Problem | null {
    for (const choices of this.patterns) {
      if (choices.length === 1 ? choices[0].matches(text) : choices.some((pattern) => pattern.matches(text))) continue;
      const sources = choices.map(({ source }) => source);
      const hasAnchors = choices.some(
        ({ source, isLoose }) => !isLoose && /(?:^|(?<!\\)[(|])\^|(?<!\\)\$(?:$|[)|])/.test(source),
      );
      const hint = hasAnchors ? `. ${NO_ANCHORS}` : "";
      const reason = `${quote(text)} does not match the pattern ${alternatives(sources.map(quotePattern))}${hint}`;
      const advice = advise`To read them as anchors, ${tolerating("loosePatterns", " when you compile")}.`;
      return new Problem("cvc-pattern-valid", reason, hasAnchors ? advice : "");
    }
    return null;
  }

  /** `unit` is what the length counts, in the singular. */
  checkLength(text: string, length: number, unit: string): Problem | null {
    const refuse = (facet: (typeof LENGTHS)[number], words: string) =>
      new Problem(
        `cvc-${facet}-valid`,
        `${quote(text)} has ${length} ${unit}${length === 1 ? "" : "s"}. Expected ${words} ${this[facet]}`,
      );
    if (length > (this.length ?? Infinity) || length < (this.length ?? 0)) return refuse("length", "exactly");
    if (length < (this.minLength ?? 0)) return refuse("minLength", "at least");
    return length > (this.maxLength ?? Infinity) ? refuse("maxLength", "at most") : null;
  }

  checkDigits(text: string): Problem | null {
    const { totalDigits = Infinity, fractionDigits = Infinity } = this;
    if (text.length <= totalDigits && (fractionDigits === Infinity || !text.includes("."))) return null;
    const { whole, fraction } = digitsOf(text);
    const total = whole.length + fraction.length;
    if (total > totalDigits)
      return new Problem(
        "cvc-totalDigits-valid",
        `${quote(text)} has ${total} digits. Expected at most ${totalDigits}`,
      );
    if (fraction.length <= fractionDigits) return null;
    return new Problem(
      "cvc-fractionDigits-valid",
      `${quote(text)} has ${fraction.length} digits after the point. Expected at most ${fractionDigits}`,
    );
  }

  checkBounds(text: string, value: unknown, space: Primitive): Problem | null {
    const { minInclusive, minExclusive, maxInclusive, maxExclusive } = this;
    if (minInclusive !== undefined && !(space.compare!(value, minInclusive.value) >= 0))
      return this.outside(text, "minInclusive", "at least");
    if (minExclusive !== undefined && !(space.compare!(value, minExclusive.value) > 0))
      return this.outside(text, "minExclusive", "more than");
    if (maxInclusive !== undefined && !(space.compare!(value, maxInclusive.value) <= 0))
      return this.outside(text, "maxInclusive", "at most");
    if (maxExclusive !== undefined && !(space.compare!(value, maxExclusive.value) < 0))
      return this.outside(text, "maxExclusive", "less than");
    return null;
  }

  private outside(text: string, facet: BoundFacet, words: string): Problem {
    return new Problem(`cvc-${facet}-valid`, `${quote(text)} is out of range. Expected ${words} ${this[facet]!.text}`);
  }

  notEnumerated(text: string): Problem {
    return new Problem(
      "cvc-enumeration-valid",
      `${quote(text)} is not allowed. Expected ${wordsOf(this.enumeration!)}`,
    );
  }
}
