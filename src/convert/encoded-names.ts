import { isName } from "../core/chars.js";
import { describe } from "../core/strings.js";

// Any text as a name, and back, by the convention of .NET and SQL/XML: a space is `_x0020_`.

/** Letters and digits that are no variants of others. That is nearly what the fourth edition of XML, and so .NET, allows. */
const isOrdinary = (char: string): boolean =>
  char.length === 1 && /[\p{L}\p{Nl}\p{Nd}\p{M}\-.:·_]/u.test(char) && char.normalize("NFKC") === char;

function checked(text: string): string {
  if (typeof text === "string") return text;
  throw new TypeError(`The name must be a string, not ${describe(text)}.`);
}

function escaped(char: string): string {
  const digits = char.codePointAt(0)!.toString(16).toUpperCase();
  return `_x${digits.padStart(4 * char.length, "0")}_`;
}

function encode(text: string, mayHaveColon: boolean): string {
  const isKept = (char: string, isFirst: boolean): boolean =>
    isOrdinary(char) &&
    (mayHaveColon || char !== ":") &&
    (isFirst ? isName(char) && /[\p{L}\p{Nl}:_]/u.test(char) : isName(`_${char}`));
  return checked(text).replace(/[^]/gu, (char: string, at: number) => {
    // An underscore is escaped if the result would otherwise look like an escape there.
    const next = char === "_" ? /^x[\dA-F]{4}(?:[\dA-F]{4})?([^])/iu.exec(text.slice(at + 1, at + 12))?.[1] : undefined;
    const startsEscape = next !== undefined && (next === "_" || !isKept(next, false));
    return isKept(char, at === 0) && !startsEscape ? char : escaped(char);
  });
}

/** Any text as a valid name, which {@link decodeName} turns back: `"Order Details"` gives `"Order_x0020_Details"`. Colons stay. */
export const encodeName = (text: string): string => encode(text, true);

/** As {@link encodeName}, and colons are escaped too, so that the result is a local name. */
export const encodeLocalName = (text: string): string => encode(text, false);

/** The text that a name stands for, with each escape such as `_x0020_` replaced by its character. */
export function decodeName(name: string): string {
  return checked(name).replace(/_x([\dA-F]{4}|[\dA-F]{8})_/gi, (escape: string, digits: string) =>
    parseInt(digits, 16) > 0x10ffff ? escape : String.fromCodePoint(parseInt(digits, 16)),
  );
}
