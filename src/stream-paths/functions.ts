import { collapseSpace } from "../core/chars.js";
import { XPathError } from "../core/errors.js";
import { quote } from "../core/strings.js";
import { type Scalar, toBoolean, toNumber, toText, type Value } from "./values.js";

// The functions of XPath that need nothing but their arguments' string values.

type ScalarCall = (values: Value[]) => Scalar;

export interface BuiltIn<Call> {
  readonly least: number;
  readonly most: number;
  readonly givesNumber: boolean;
  readonly call: Call;
}

export type Row<Call> = readonly [name: string, least: number, most: number, call: Call];

const onTexts =
  (call: (text: string, other: string) => Scalar): ScalarCall =>
  (values) =>
    call(toText(values[0]), toText(values[1]));

const onNumber =
  (call: (number: number) => number): ScalarCall =>
  (values) =>
    call(toNumber(values[0]));

/** The text as something to index by character. XPath counts a surrogate pair as one. */
function characters(value: Value): string | string[] {
  const text = toText(value);
  return /[\uD800-\uDBFF]/.test(text) ? [...text] : text;
}

function substring([text, from, length]: Value[]): string {
  const start = Math.round(toNumber(from));
  const end = length === undefined ? Infinity : start + Math.round(toNumber(length));
  const part = start < end ? characters(text).slice(Math.max(start - 1, 0), Math.max(end - 1, 0)) : "";
  return typeof part === "string" ? part : part.join("");
}

function translate(values: Value[]): string {
  const [from, to] = [characters(values[1]), characters(values[2])];
  let translated = "";
  for (const char of toText(values[0])) {
    const index = from.indexOf(char);
    translated += index < 0 ? char : (to.at(index) ?? "");
  }
  return translated;
}

/** The last pattern of `matches`, which a predicate uses for every node. */
let compiled = { source: "", flags: "", pattern: /(?:)/ };

/** An escape, or a whole class in brackets. */
const PATTERN_PART = /\\[pPu]{[^}]*}|\\[^]|\[(?:\\[^]|[^\]\\])*]]?/g;

/**
 * A pattern goes by whole characters, and may then escape no character that needs no escape. People do, as in "\-", so
 * such a one is given by its code.
 */
const withoutNeedlessEscapes = (source: string): string =>
  source.replace(/\\([^])/gu, (escape, char: string) =>
    /[a-z\d]/i.test(char) ? escape : `\\u{${char.codePointAt(0)!.toString(16)}}`,
  );

function patternOf(source: string, flags: string): RegExp {
  if (!/^[ims]*$/.test(flags)) throw new XPathError(`matches() takes the flags i, m and s, not ${quote(flags)}.`);
  const parts = source.match(PATTERN_PART) ?? [];
  // Without "u", JavaScript would take these for plain letters and brackets.
  const needsUnicode = /\\(?:[^\WbBcdDfknrsStuvwWx\d_]|u{|c(?![A-Za-z]))/.test(source.replaceAll("\\\\", ""));
  const hasSubtraction = parts.some((part) => /^\[.*[^\\]-\[.*]]$/s.test(part));
  const common = [...new Set(flags)].join("");
  let cause: unknown;
  for (const mode of hasSubtraction ? [] : needsUnicode ? ["u"] : ["u", ""]) {
    try {
      return new RegExp(mode === "u" ? withoutNeedlessEscapes(source) : source, common + mode);
    } catch (error) {
      cause = error;
    }
  }
  throw new XPathError(
    `The pattern ${quote(source)} of matches() is no regular expression of JavaScript, which lacks XML Schema's \\i, \\c, \\p{Is…} and [a-z-[aeiou]].`,
    { cause },
  );
}

function matches(values: Value[]): boolean {
  const [text, source, flags = ""] = values.map(toText);
  if (source !== compiled.source || flags !== compiled.flags)
    compiled = { source, flags, pattern: patternOf(source, flags) };
  return compiled.pattern.test(text);
}

const NUMBER_FUNCTIONS: readonly Row<ScalarCall>[] = [
  ["string-length", 0, 1, (values) => characters(values[0]).length],
  ["number", 0, 1, (values) => toNumber(values[0])],
  ["floor", 1, 1, onNumber(Math.floor)],
  ["ceiling", 1, 1, onNumber(Math.ceil)],
  ["round", 1, 1, onNumber(Math.round)],
];

const OTHER_FUNCTIONS: readonly Row<ScalarCall>[] = [
  ["string", 0, 1, (values) => toText(values[0])],
  ["concat", 2, Infinity, (values) => values.map(toText).join("")],
  ["starts-with", 2, 2, onTexts((text, start) => text.startsWith(start))],
  ["contains", 2, 2, onTexts((text, part) => text.includes(part))],
  ["substring-before", 2, 2, onTexts((text, part) => text.slice(0, Math.max(text.indexOf(part), 0)))],
  [
    "substring-after",
    2,
    2,
    onTexts((text, part) => (text.includes(part) ? text.slice(text.indexOf(part) + part.length) : "")),
  ],
  ["substring", 2, 3, substring],
  ["normalize-space", 0, 1, (values) => collapseSpace(toText(values[0]))],
  ["translate", 3, 3, translate],
  ["boolean", 1, 1, (values) => toBoolean(values[0])],
  ["not", 1, 1, (values) => !toBoolean(values[0])],
  ["true", 0, 0, () => true],
  ["false", 0, 0, () => false],
  // The functions from here on come from XPath 2.0.
  ["ends-with", 2, 2, onTexts((text, end) => text.endsWith(end))],
  ["lower-case", 1, 1, (values) => toText(values[0]).toLowerCase()],
  ["upper-case", 1, 1, (values) => toText(values[0]).toUpperCase()],
  ["matches", 2, 3, matches],
];

export function findFunction<Call>(
  name: string,
  numeric: readonly Row<Call>[],
  others: readonly Row<Call>[],
): BuiltIn<Call> | undefined {
  const row = [...numeric, ...others].find(([known]) => known === name);
  return row && { least: row[1], most: row[2], call: row[3], givesNumber: numeric.includes(row) };
}

export function scalarFunction(name: string): BuiltIn<ScalarCall> | undefined {
  return findFunction(name, NUMBER_FUNCTIONS, OTHER_FUNCTIONS);
}
