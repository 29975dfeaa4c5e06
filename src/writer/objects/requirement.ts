import { alternatives, quote } from "../../core/strings.js";

// The shape option `requires`: which keys must have a value together, and which exclude each other.

/** A key, or a group. It is written as in a DTD: `a, (b | (c, d?))`. */
interface Term {
  readonly operator: "key" | "," | "|";
  readonly parts: readonly Term[];
  /** Every key in the term, once for each time that it stands there. */
  readonly keys: readonly string[];
  /** The keys that stand nowhere else in the requirement, so that a value of theirs must belong to this term. */
  own: readonly string[];
  isOptional: boolean;
}

/** Which keys of a value are given. */
export interface Presence {
  has(key: string): boolean;
  /** Whether a key without a value can be written as a nil element. */
  mayBeNil(key: string): boolean;
}

export class KeyRequirement {
  private readonly top: Term;

  /** Parses the option's text. Throws `SyntaxError` if it is malformed. */
  constructor(source: string) {
    const tokens = (`(${source})`.match(/[(),|?]|[^\s(),|?]+/g) ?? []).reverse();
    const terms: Term[] = [];
    const term = (): Term => {
      const first = tokens.pop() ?? ")";
      const parts: Term[] = [];
      let operator: Term["operator"] = first === "(" ? "," : "key";
      if (/[),|?]/.test(first)) throw new SyntaxError(`${quote(first)} stands where a key should`);
      for (let next = first; first === "(" && next !== ")";) {
        parts.push(term());
        next = tokens.pop() ?? "";
        if (parts.length === 1 && next === "|") operator = "|";
        if (next !== ")" && next !== operator) throw new SyntaxError(`${quote(operator)} or ")" is missing`);
      }
      const isOptional = tokens.at(-1) === "?" && tokens.pop() === "?";
      const keys = first === "(" ? parts.flatMap((part) => part.keys) : [first];
      return terms[terms.push({ operator, parts, keys, own: [], isOptional }) - 1];
    };
    this.top = term();
    if (tokens.length > 0) throw new SyntaxError('It has a ")" too many');
    const totals = countsOf(this.top.keys);
    for (const each of terms)
      each.own = [...countsOf(each.keys)].flatMap(([key, count]) => (count === totals.get(key) ? key : []));
  }

  get keys(): readonly string[] {
    return this.top.keys;
  }

  /**
   * Checks a value. Returns the keys that must be written as nil to meet the requirement, or else why it is not met, as
   * the rest of a sentence.
   */
  check(presence: Presence): readonly string[] | string {
    return check(this.top, presence);
  }
}

function countsOf(keys: readonly string[]): Map<string, number> {
  const counts = new Map<string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

const NONE: readonly string[] = [];

function check(term: Term, presence: Presence): readonly string[] | string {
  const { operator, parts, keys, own, isOptional } = term;
  const given = own.filter((key) => presence.has(key));
  if (isOptional && given.length === 0) return NONE;
  if (operator === "key")
    return presence.has(keys[0]) ? NONE : presence.mayBeNil(keys[0]) ? keys : `lacks ${quote(keys[0])}`;
  if (operator === ",") {
    const results = parts.map((part) => check(part, presence));
    return results.find((result) => typeof result === "string") ?? (results as string[][]).flat();
  }
  const branches = parts.filter((part) => given.every((key) => part.keys.includes(key)));
  if (branches.length === 0) {
    const { keys: first } = parts.find((part) => part.keys.includes(given[0]))!;
    const rival = given.find((key) => !first.includes(key))!;
    return `has both ${quote(given[0])} and ${quote(rival)}, of which its schema allows only one`;
  }
  const results = branches.map((part) => check(part, presence));
  const met = results.filter((result): result is readonly string[] => typeof result !== "string");
  if (met.length > 0) return met.reduce((best, each) => (each.length < best.length ? each : best));
  if (given.length > 0) return results[0];
  const wanted = parts.map((part) => part.keys.find((key) => !presence.has(key)) ?? part.keys[0]);
  return `needs one of ${alternatives([...new Set(wanted)].map(quote))}`;
}
