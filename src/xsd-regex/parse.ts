import { isName, isNameToken, isSpace } from "../core/chars.js";
import { printable, quote } from "../core/strings.js";
import { blockRanges } from "./blocks.js";

// XML Schema Part 2, appendix F: regular expressions.

export type CharTest = (codePoint: number) => boolean;

/** The places in a value where a loose pattern's anchors hold, as bits. */
export const enum Anchor {
  Start = 1,
  /** At the end, or before a line feed that ends the value: `$` and `\Z`. */
  LineEnd = 2,
  End = 4,
}

export type Expression =
  | { readonly kind: "anchor"; readonly at: Anchor }
  | { readonly kind: "char"; readonly test: CharTest }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Expression[] }
  | { readonly kind: "repeat"; readonly body: Expression; readonly min: number; readonly max: number };

/** A malformed pattern. The message says what is wrong, as the end of a sentence about the pattern. */
export class PatternSyntaxError extends Error {}

/** A pattern or a part of one for a message, with its backslashes as they are written. */
export function quotePattern(source: string): string {
  return `"${printable(source.length > 200 ? `${source.slice(0, 200)}…` : source)}"`;
}

const not =
  (test: CharTest): CharTest =>
  (code) =>
    !test(code);

/** The platform knows the categories. One character at a time, its matcher cannot backtrack. */
function inCategories(...categories: string[]): CharTest {
  let pattern: RegExp | undefined;
  return (code) =>
    (pattern ??= new RegExp(`[${categories.map((each) => `\\p{${each}}`).join("")}]`, "u")).test(
      String.fromCodePoint(code),
    );
}

const CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|Z[slp]?|S[mcko]?|C[cfon]?)$/;

/** By the letter of the escape. In capitals, each stands for the opposite. */
const CLASS_ESCAPES: Readonly<Record<string, CharTest | undefined>> = {
  s: isSpace,
  i: (code) => isName(String.fromCodePoint(code)),
  c: (code) => isNameToken(String.fromCodePoint(code)),
  d: inCategories("Nd"),
  w: not(inCategories("P", "Z", "C")),
};
const isSeparator = inCategories("Z");
/** The characters that `\s` matches in .NET. */
const isAnySpace: CharTest = (code) => (code >= 0x09 && code <= 0x0d) || code === 0x85 || isSeparator(code);

const CONTROL_ESCAPES: Readonly<Record<string, number | undefined>> = { n: 0x0a, r: 0x0d, t: 0x09 };

/** The escapes that only a loose pattern may have. */
const LOOSE_ESCAPES: Readonly<Record<string, number | undefined>> = { a: 0x07, e: 0x1b, f: 0x0c, v: 0x0b };

/** With `isLoose`, it also takes what .NET's regular expressions add and an automaton can match. */
class PatternParser {
  private readonly chars: string[];
  private pos = 0;
  /** Whether the parser has met a "^" or "$" outside a class. */
  hasAnchors = false;

  constructor(
    source: string,
    private readonly isLoose: boolean,
  ) {
    this.chars = [...source];
  }

  parse(): Expression {
    const expression = this.choice();
    if (this.pos < this.chars.length) throw this.unexpected();
    return expression;
  }

  private peek(ahead = 0): string {
    return this.chars[this.pos + ahead] ?? "";
  }

  private take(char: string): boolean {
    if (this.peek() !== char) return false;
    this.pos++;
    return true;
  }

  /** What a loose pattern has at this point, if `form` matches there. */
  private seeLoose(form: RegExp): string | undefined {
    return this.isLoose ? form.exec(this.chars.slice(this.pos, this.pos + 100).join(""))?.[0] : undefined;
  }

  private takeLoose(form: RegExp): string | undefined {
    const text = this.seeLoose(form);
    this.pos += text?.length ?? 0;
    return text;
  }

  private unexpected(): PatternSyntaxError {
    const char = this.peek();
    return new PatternSyntaxError(
      char === "" ? "ends too early" : `has an unexpected ${quotePattern(char)} at position ${this.pos + 1}`,
    );
  }

  private expect(char: string): void {
    if (!this.take(char)) throw this.unexpected();
  }

  // [1] regExp ::= branch ('|' branch)*
  private choice(): Expression {
    const parts = [this.branch()];
    while (this.take("|")) parts.push(this.branch());
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  // [2] branch ::= (atom quantifier?)*
  private branch(): Expression {
    const parts: Expression[] = [];
    while (!["", "|", ")"].includes(this.peek())) {
      const atom = this.atom();
      parts.push(this.quantified(atom));
      // A lazy quantifier matches the same texts as a greedy one, so its "?" is dropped.
      if (parts.at(-1) !== atom) this.takeLoose(/^\?/);
    }
    return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  // [4] quantifier ::= [?*+] | '{' n (',' m?)? '}'
  private quantified(body: Expression): Expression {
    if (this.take("?")) return { kind: "repeat", body, min: 0, max: 1 };
    if (this.take("*")) return { kind: "repeat", body, min: 0, max: Infinity };
    if (this.take("+")) return { kind: "repeat", body, min: 1, max: Infinity };
    if (this.seeLoose(/^\{(?!\d+,?\d*\})/) || !this.take("{")) return body;
    const min = this.number();
    const max = !this.take(",") ? min : this.peek() === "}" ? Infinity : this.number();
    this.expect("}");
    if (min > max) throw new PatternSyntaxError(`asks for at least ${min} and at most ${max}`);
    return { kind: "repeat", body, min, max };
  }

  private number(): number {
    const start = this.pos;
    while (/\d/.test(this.peek())) this.pos++;
    if (this.pos === start) throw this.unexpected();
    return Math.min(Number(this.chars.slice(start, this.pos).join("")), Number.MAX_SAFE_INTEGER);
  }

  // [9] atom ::= Char | charClass | '(' regExp ')'
  private atom(): Expression {
    this.hasAnchors ||= this.peek() === "^" || this.peek() === "$";
    const anchor = this.takeLoose(/^(?:[$^]|\\[AzZ])/);
    if (anchor !== undefined) {
      return {
        kind: "anchor",
        at: /[\^A]/.test(anchor) ? Anchor.Start : anchor === "\\z" ? Anchor.End : Anchor.LineEnd,
      };
    }
    if (this.seeLoose(/^\\[<']\w+[>']/)) throw new PatternSyntaxError("has a back reference");
    if (this.take("(")) {
      this.takeLoose(/^\?(?::|<[A-Za-z_]\w*>|'[A-Za-z_]\w*')/);
      const inner = this.choice();
      this.expect(")");
      return inner;
    }
    if (this.take("[")) return { kind: "char", test: this.group() };
    if (this.take(".")) return { kind: "char", test: (code) => code !== 0x0a && (code !== 0x0d || this.isLoose) };
    if ("?*+]{}".includes(this.peek()) && !this.seeLoose(/^(?:[\]}]|\{(?!\d+,?\d*\}))/)) throw this.unexpected();
    const char = this.character();
    return { kind: "char", test: typeof char === "number" ? (code) => code === char : char };
  }

  // [13] charGroup ::= '^'? (charRange | charClassEsc)+ ('-' charClassExpr)?
  /** Parses a character class, from just after its opening bracket. */
  private group(): CharTest {
    const isNegated = this.take("^");
    const tests: CharTest[] = [];
    const seesSubtraction = () => this.peek() === "-" && this.peek(1) === "[";
    do tests.push(this.range(tests.length === 0));
    while (this.peek() !== "]" && !seesSubtraction());
    let subtracted: CharTest = () => false;
    if (this.take("-") && this.take("[")) subtracted = this.group();
    this.expect("]");
    return (code) => tests.some((test) => test(code)) !== isNegated && !subtracted(code);
  }

  // [17] charRange ::= charOrEsc '-' charOrEsc | XmlCharIncDash
  private range(isFirst: boolean): CharTest {
    /** Whether the group's own characters end that far ahead. */
    const endsAt = (ahead: number) =>
      this.peek(ahead) === "]" || (this.peek(ahead) === "-" && this.peek(ahead + 1) === "[");
    const isHyphen = this.peek() === "-";
    const isMisplaced = ["[", "]"].includes(this.peek()) || (isHyphen && !isFirst && !endsAt(1));
    if (isMisplaced && !this.isLoose) throw this.unexpected();
    // .NET has rules of its own for a range from an escaped hyphen, and for one up to a hyphen before a subtraction.
    if (this.seeLoose(/^(?:\\--(?!\]|\[)|(?:\\x\w\w|\\u\w{4}|\\?[^\\])--\[)/))
      throw new PatternSyntaxError(`has an unclear range at position ${this.pos + 1}`);
    const first = this.character();
    if (typeof first !== "number") return first;
    if ((isHyphen && !this.isLoose) || this.peek() !== "-" || endsAt(0) || endsAt(1)) return (code) => code === first;
    this.pos++;
    if (["[", "-"].includes(this.peek()) && !this.isLoose) throw this.unexpected();
    const last = this.character();
    if (typeof last !== "number" || last < first)
      throw new PatternSyntaxError(`has a wrong range before position ${this.pos + 1}`);
    return (code) => code >= first && code <= last;
  }

  // [23] charClassEsc ::= SingleCharEsc | MultiCharEsc | catEsc | complEsc
  /** One character, plain or escaped, or the class that an escape stands for. */
  private character(): number | CharTest {
    const coded = this.takeLoose(/^\\(?:x[\da-fA-F]{2}|u[\da-fA-F]{4})/);
    if (coded !== undefined) return parseInt(coded.slice(2), 16);
    const isEscaped = this.take("\\");
    const char = this.peek();
    if (char === "") throw this.unexpected();
    this.pos++;
    if (!isEscaped || "\\|.-^?*+{}()[]".includes(char)) return char.codePointAt(0)!;
    if (this.isLoose && (char in LOOSE_ESCAPES || !/[\p{L}\p{N}_]/u.test(char)))
      return LOOSE_ESCAPES[char] ?? char.codePointAt(0)!;
    const letter = /[A-Z]/.test(char) ? char.toLowerCase() : char;
    const test = letter === "p" ? this.property() : letter === "s" && this.isLoose ? isAnySpace : CLASS_ESCAPES[letter];
    const meaning = test === undefined ? CONTROL_ESCAPES[char] : letter === char ? test : not(test);
    if (meaning === undefined)
      throw new PatternSyntaxError(`has the escape ${quotePattern(`\\${char}`)}, which XML Schema does not`);
    return meaning;
  }

  // [27] charProp ::= IsCategory | IsBlock
  private property(): CharTest {
    this.expect("{");
    const start = this.pos;
    while (/[\w-]/.test(this.peek())) this.pos++;
    const name = this.chars.slice(start, this.pos).join("");
    this.expect("}");
    if (CATEGORY.test(name)) return inCategories(name);
    const ranges = name.startsWith("Is") ? blockRanges(name.slice(2)) : undefined;
    if (ranges === undefined)
      throw new PatternSyntaxError(`names ${quote(name)}, which is no Unicode category or block`);
    return (code) => ranges.some(([first, last]) => code >= first && code <= last);
  }
}

function attempt(parser: PatternParser): Expression | null {
  try {
    return parser.parse();
  } catch (error) {
    if (error instanceof PatternSyntaxError) return null;
    throw error;
  }
}

/**
 * With `isLoose`, a pattern that has anchors or is not XML Schema's is read as .NET reads it. Any other keeps the meaning
 * that the standard gives it. Throws `PatternSyntaxError` when it is malformed.
 */
export function parsePattern(source: string, isLoose: boolean): Expression {
  const strict = new PatternParser(source, false);
  if (!isLoose) return strict.parse();
  const standard = attempt(strict);
  if (standard !== null && !strict.hasAnchors) return standard;
  // .NET ends each pattern with "$", which lets a last line feed pass.
  const lineFeed: Expression = {
    kind: "repeat",
    body: { kind: "char", test: (code) => code === 0x0a },
    min: 0,
    max: 1,
  };
  return { kind: "sequence", parts: [new PatternParser(source, true).parse(), lineFeed] };
}

export function isLoosePattern(source: string): boolean {
  try {
    parsePattern(source, true);
    return true;
  } catch {
    return false;
  }
}
