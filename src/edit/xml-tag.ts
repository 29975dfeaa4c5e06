import { formatAs } from "../convert/format.js";
import type { XmlWritable } from "../convert/values.js";
import { isNameToken } from "../core/chars.js";
import { XmlError } from "../core/errors.js";
import { describe } from "../core/strings.js";
import { Escapes, IN_VALUE, UNSAFE } from "../reader/markup/escapes.js";
import { invalidCharacter } from "../text/fault.js";
import { MarkupFinder } from "../text/window/finders.js";

/** These escapes are right in text, and between quotes of either kind. */
const ANYWHERE = /* @__PURE__ */ new Escapes(`${IN_VALUE.special}'`);

function textOf(value: XmlWritable): string {
  const text = formatAs(value, undefined);
  const forbidden = text.match(UNSAFE)?.find((char) => char !== "\r");
  if (forbidden !== undefined)
    throw new XmlError("INVALID_CHARACTER", invalidCharacter(forbidden.charCodeAt(0)).reason);
  return text;
}

/** A value where no reference can stand, which is after the markup `before`. */
function unescapable(text: string, before: string, after: string): string {
  const open = /<!--(?![^]*-->)|<!\[CDATA\[(?![^]*]]>)|<\?(?![^]*\?>)/.exec(before)?.[0];
  // The section ends before the value and starts again after it, so that it has no say in what the value is.
  if (open === "<![CDATA[" && /[\]>\r]/.test(text)) return `]]>${ANYWHERE.apply(text)}<![CDATA[`;
  const around = before.slice(open === "<!--" && before.endsWith(open) ? before.length : -1) + text + after.slice(0, 1);
  const isSafe =
    open === undefined ? isNameToken(text) : !around.includes(open === "<!--" ? "--" : open === "<?" ? "?>" : "\0");
  if (isSafe) return text;
  const place =
    open === undefined
      ? "a tag, outside quotes, where only a name can"
      : "a comment or an instruction, which it would end";
  throw new TypeError(`The value ${describe(text)} cannot stand in ${place}.`);
}

/**
 * A template tag that gives markup as a string. Each value is written as `writeValue` would, and escaped so that it stays
 * text. So is a string that this tag has made: to put pieces of markup together, join the strings.
 */
export function xml(parts: TemplateStringsArray, ...values: XmlWritable[]): string {
  if (typeof parts !== "object") throw new TypeError("xml is a template tag, so write xml`…` and not xml(…).");
  const finder = new MarkupFinder(Infinity);
  let markup = "";
  for (const [index, value] of values.entries()) {
    const text = textOf(value);
    finder.find(parts[index], 0);
    markup += parts[index];
    if (finder.isInValue && /&[^;\s<>"']*$/.test(parts[index]))
      throw new TypeError(`The value ${describe(text)} cannot stand in a reference. Write a plain "&" as "&amp;".`);
    const spelt = finder.isInValue ? ANYWHERE.apply(text) : unescapable(text, markup, parts[index + 1]);
    finder.find(spelt, 0);
    markup += spelt;
  }
  return markup + parts[values.length];
}
