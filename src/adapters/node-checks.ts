import { NOWHERE } from "../core/errors.js";
import { type Name, nameOf } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { ResolvedSettings } from "../core/settings.js";
import { describe } from "../core/strings.js";
import { type Fault, invalidCharacter, tokenTooLong } from "../text/fault.js";
import { invalidName } from "../text/syntax/checks.js";
import { type Malformed, Page } from "../text/window/page.js";
import type { XmlNodeData } from "./node-data.js";

// Checks a user's nodes for what the scanner's grammar guarantees of text.

/** The scanner's checks report to a page. A node has none, and its error gets the node's place afterwards. */
export const NO_PAGE = new Page("", NOWHERE, "");

export const malformed = (fault: Fault): Malformed => NO_PAGE.errorFor(0, fault);

export function checkNodeData(value: unknown): XmlNodeData {
  if (typeof value === "object" && value !== null) return value as XmlNodeData;
  throw new TypeError(`A node must be an object such as { nodeType, name }, not ${describe(value)}.`);
}

export function wrongField(field: string, wanted: string, value: unknown): TypeError {
  return new TypeError(`The \`${field}\` of a node must be ${wanted}, not ${describe(value)}.`);
}

export function checkedName(name: unknown): Name {
  if (typeof name !== "string") throw wrongField("name", "a string", name);
  const parts = nameOf(name);
  if (parts.isValid) return parts;
  throw name === "" ? malformed({ code: "INVALID_NAME", reason: "A name is empty" }) : invalidName(NO_PAGE, 0, name);
}

/** Control characters, non-characters, and surrogates, which are right only in pairs. */
// eslint-disable-next-line no-control-regex -- Listing them is quicker than listing all others.
const UNUSUAL = /[\0-\x08\x0B\x0C\x0E-\x1F\uD800-\uDFFF\uFFFE\uFFFF]/;
const FORBIDDEN = /[^\t\n\r -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** For a value as short as most attributes have, a loop is quicker than a pattern. */
function isUnusual(value: string): boolean {
  if (value.length > 12) return UNUSUAL.test(value);
  for (let index = 0; index < value.length; index++) {
    const code = value.charCodeAt(index);
    if (code < 0x20 || code >= 0xd800) return true;
  }
  return false;
}

export function checkedValue(value: unknown, { checkCharacters, maxValueLength }: ResolvedSettings): string {
  if (typeof value !== "string") throw wrongField("value", "a string", value);
  if (value.length > maxValueLength) throw malformed(tokenTooLong(maxValueLength));
  const bad = checkCharacters && isUnusual(value) ? FORBIDDEN.exec(value) : null;
  if (bad !== null) throw malformed(invalidCharacter(bad[0].charCodeAt(0)));
  return value;
}

/** What is wrong with a comment or a processing instruction, or null. */
export function sectionFault(kind: NodeKind, name: string, value: string): Fault | null {
  if (kind === NodeKind.Comment)
    return /--|-$/.test(value)
      ? { code: "INVALID_SYNTAX", reason: 'A comment may not contain "--", nor end in "-"' }
      : null;
  if (name.toLowerCase() === "xml") {
    return {
      code: "INVALID_DECLARATION",
      reason: 'A processing instruction may not be named "xml"',
      advice: "Give the declaration the type XmlDeclaration.",
    };
  }
  if (name.includes(":")) return invalidName(NO_PAGE, 0, name).fault;
  return value.includes("?>")
    ? { code: "INVALID_SYNTAX", reason: 'A processing instruction may not contain "?>"' }
    : null;
}
