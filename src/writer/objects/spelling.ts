import { entryOf } from "../../core/maps.js";
import { Pattern } from "../../xsd-regex/pattern.js";

// A type's pattern may demand one of the many spellings of a value, such as `100.00` for 100.

/** The most zeros that are tried in one place, and the most places that a point is moved by. */
const MOST_ZEROS = 40;
/** The most texts that are tried for one value, so that no pattern can make the search long. */
const MOST_TRIES = 200_000;

/** One way to spell a value: for each of its parts in turn, the texts that may stand there, the plainest first. */
type Form = readonly (readonly string[])[];

const zeros = (most: number): string[] => Array.from({ length: most + 1 }, (_, count) => "0".repeat(count));
const ZEROS = zeros(MOST_ZEROS);

const signsOf = (sign: string, isZero: boolean): string[] =>
  sign === "-" ? ["-"] : isZero ? ["", "+", "-"] : ["", "+"];

/** The digits before and after a point, with the zeros that may stand around them. */
function digitsForm(whole: string, fraction: string, hasPoint: boolean): Form {
  const before =
    whole === "" ? [...ZEROS.slice(1), ...(fraction === "" ? [] : [""])] : ZEROS.map((each) => each + whole);
  const after = ZEROS.map((each) => `.${fraction}${each}`);
  return [before, !hasPoint ? [""] : fraction === "" ? ["", ...after.slice(1), "."] : after];
}

function* numberForms(text: string, type: string): Generator<Form> {
  const [, sign, whole, fraction = "", exponent = "0"] = /^(-?)(\d+)(?:\.(\d+))?(?:E(.+))?$/.exec(text) ?? [];
  if (whole === undefined) return;
  const isFloating = type === "double" || type === "float";
  const digits = (whole + fraction).replace(/^0+/, "");
  // Where the point stands among those digits.
  const point = digits.length - fraction.length + Number(exponent);
  const signs = signsOf(sign, digits === "" && !isFloating && type !== "decimal");
  const withPointAt = (at: number): Form => {
    const padded = "0".repeat(Math.max(-at, 0)) + digits.padEnd(at, "0");
    const [before, after] = [padded.slice(0, Math.max(at, 0)), padded.slice(Math.max(at, 0))];
    return digitsForm(before.replace(/^0+/, ""), after.replace(/0+$/, ""), isFloating || type === "decimal");
  };
  yield [signs, ...withPointAt(point)];
  for (let step = 0; isFloating && step < 2 * MOST_ZEROS; step++) {
    const at = step % 2 === 0 ? 1 + step / 2 : (1 - step) / 2;
    const power = digits === "" ? 0 : point - at;
    const exponentSigns = signsOf(power < 0 ? "-" : "", power === 0);
    yield [signs, ...withPointAt(at), ["E", "e"], exponentSigns, zeros(4), [String(Math.abs(power))]];
  }
}

/** The spellings of a date or a time. One that is read as a `Date` may leave out the zone, since it then means UTC. */
function momentForm(text: string, type: string): Form {
  const [, start, fraction = "", zone = ""] = /^(.*?)(?:\.(\d+))?(Z|[+-]\d\d:\d\d)?$/.exec(text)!;
  const isInstant = type === "dateTime" || type === "date";
  const isUtc = /^(?:Z|.00:00)$/.test(zone) || (isInstant && zone === "");
  const fractions = start.includes(":") ? digitsForm("", fraction.replace(/0+$/, ""), true)[1] : [""];
  return [
    [start],
    fractions.filter((each) => each !== "."),
    isUtc ? ["Z", "+00:00", "-00:00", ...(isInstant ? [""] : [])] : [zone],
  ];
}

/** The spellings of the value whose plainest text this is. */
function* formsOf(text: string, type: string): Generator<Form> {
  yield [[text]];
  if (type === "boolean") yield [[text === "true" ? "1" : "0"]];
  else if (type === "hexBinary") yield Array.from(text, (digit) => [...new Set([digit, digit.toLowerCase()])]);
  else if (/date|time/i.test(type)) yield momentForm(text, type);
  else if (/byte|short|int|long|decimal|double|float/i.test(type)) yield* numberForms(text, type);
}

const compiled = new Map<string, Pattern>();
const MOST_KEPT = 1000;

/**
 * Compiles the patterns, and throws `PatternSyntaxError` for a malformed one. No value that needs spelling has "^" or
 * "$", so those count as anchors.
 */
export function patternsOf(sources: string | readonly string[] = []): Pattern[] {
  if (compiled.size > MOST_KEPT) compiled.clear();
  return [sources].flat().map((source) => entryOf(compiled, source, () => new Pattern(source, true)));
}

export const fits = (text: string, patterns: readonly Pattern[], isStart = false): boolean =>
  patterns.every((pattern) => pattern.matches(text, isStart));

/**
 * The values, which are given as their plainest texts, as one list that matches the `patterns`, and whose items match the
 * `itemPatterns`. Null if none is found. Each item takes its first spelling that the list can go on from.
 */
export function spell(
  texts: readonly string[],
  type: string,
  patterns: readonly Pattern[],
  itemPatterns: readonly Pattern[],
): string | null {
  let list = "";
  for (const [index, text] of texts.entries()) {
    const isLast = index === texts.length - 1;
    let tries = 0;
    const isViable = (item: string, isWhole: boolean): boolean =>
      tries++ < MOST_TRIES &&
      fits(item, itemPatterns, !isWhole) &&
      fits(list + item + (isWhole && !isLast ? " " : ""), patterns, !isWhole || !isLast);
    let item: string | null = null;
    for (const form of formsOf(text, type)) if ((item = search(form, isViable)) !== null) break;
    if (item === null) return null;
    list += isLast ? item : `${item} `;
  }
  return fits(list, patterns) ? list : null;
}

/** The first text of the form that the patterns may still match. The search drops each beginning that they rule out. */
function search(form: Form, isViable: (text: string, isWhole: boolean) => boolean): string | null {
  const pending = [{ text: "", parts: 0 }];
  for (let next; (next = pending.pop()) !== undefined;) {
    const { text, parts } = next;
    if (!isViable(text, parts === form.length)) continue;
    if (parts === form.length) return text;
    for (let index = form[parts].length - 1; index >= 0; index--)
      pending.push({ text: text + form[parts][index], parts: parts + 1 });
  }
  return null;
}
