import { isSpace, skipName, skipSpace } from "../../core/chars.js";
import { endOf, type PseudoAttribute, pseudoAttributeAt } from "../../core/pseudo-attributes.js";
import { quote } from "../../core/strings.js";
import type { Page } from "../window/page.js";

const FORMS = new Map([
  ["version", /^1\.\d+$/],
  ["encoding", /^[A-Za-z][\w.-]*$/],
  ["standalone", /^(?:yes|no)$/],
]);

export interface Declaration {
  readonly attributes: readonly PseudoAttribute[];
  /** The index after `?>`. */
  readonly end: number;
}

export function startsDeclaration(text: string, pos: number): boolean {
  return text.startsWith("<?xml", pos) && skipName(text, pos + 2) === pos + 5;
}

// [23] XMLDecl ::= '<?xml' VersionInfo EncodingDecl? SDDecl? S? '?>'
// [77] TextDecl ::= '<?xml' VersionInfo? EncodingDecl S? '?>'
/** Parses the declaration at `start`. Nothing after the first `?>` is looked at. */
export function parseDeclaration(page: Page, start: number, of: "document" | "entity"): Declaration {
  const close = page.text.indexOf("?>", start);
  const text = close < 0 ? page.text : page.text.slice(0, close);
  const required = of === "document" ? "version" : "encoding";
  const malformed = (pos: number, reason = "The XML declaration is malformed") =>
    page.error(pos, "INVALID_DECLARATION", reason, 'Its usual form is <?xml version="1.0" encoding="UTF-8"?>.');

  const attributes: PseudoAttribute[] = [];
  let pos = start + 5;
  for (const [name, form] of FORMS) {
    const attribute = isSpace(text.charCodeAt(pos)) ? pseudoAttributeAt(text, skipSpace(text, pos)) : null;
    if (attribute?.name === name && (of === "document" || name !== "standalone")) {
      if (!form.test(attribute.value)) {
        throw malformed(attribute.valueOffset, `${quote(attribute.value)} is not a valid value for ${name}`);
      }
      attributes.push(attribute);
      pos = endOf(attribute);
    } else if (name === required) {
      throw malformed(skipSpace(text, pos), `The XML declaration needs its ${name} here`);
    }
  }
  pos = skipSpace(text, pos);
  if (pos !== close) throw malformed(pos);
  return { attributes, end: pos + 2 };
}

export function valueIn(declaration: Declaration, name: string): string | undefined {
  return declaration.attributes.find((attribute) => attribute.name === name)?.value;
}
