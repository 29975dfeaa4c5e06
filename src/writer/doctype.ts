import { isName } from "../core/chars.js";
import { XmlError } from "../core/errors.js";
import { NodeKind } from "../core/node-type.js";
import type { XmlReaderSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { scan } from "../text/xml-text-reader.js";
import type { Faults } from "./faults.js";

/** Scans a document, and gives its doctype's subset or its error. */
function scanned(xml: string, settings: XmlReaderSettings): string | XmlError {
  let subset = "";
  try {
    for (const walk = scan(xml, settings); walk.advance();)
      if (walk.owner.kind === NodeKind.DocumentType) subset = walk.owner.value;
    return subset;
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

/** The doctype of the output. The scanner is asked whether it is well-formed, and whether a reference to an entity would be. */
export class OutputDoctype {
  markup = "";
  /** The XML declaration, whose `standalone` decides which entities count as declared. */
  declaration = "";
  private readonly checked = new Set<string>();

  constructor(private readonly faults: Faults) {}

  set(name: string, publicId: string | null, systemId: string | null, subset: string | null): void {
    const { faults } = this;
    const quoted = (text: string): string => {
      if (text.includes('"') && text.includes("'"))
        throw faults.refuse("INVALID_DTD", `The identifier ${quote(text)} has both kinds of quote`);
      return text.includes('"') ? `'${text}'` : `"${text}"`;
    };
    if (!isName(name)) throw faults.refuse("INVALID_NAME", `${quote(name)} is not a valid name for a doctype`);
    const identifiers =
      publicId !== null
        ? `PUBLIC ${quoted(publicId)} ${quoted(systemId ?? "")}`
        : systemId !== null
          ? `SYSTEM ${quoted(systemId)}`
          : "";
    const markup = `<!DOCTYPE ${name} ${identifiers}${subset === null ? "" : `[${subset}]`}>`;
    const read = scanned(`${this.declaration}${markup}<_/>`, { unresolvedEntities: "report" });
    if (read !== (subset ?? "").replace(/\r\n?/g, "\n"))
      throw faults.refuse(
        "INVALID_DTD",
        `The doctype is not well-formed: ${typeof read === "string" ? "its subset ends early" : read.reason}`,
      );
    this.markup = markup;
  }

  /** Throws unless `&name;` may stand in content, or in an attribute. */
  checkReference(name: string, isInValue: boolean, namespaces: Record<string, string>): void {
    const root = isInValue ? `<_ _="&${name};"/>` : `<_>&${name};</_>`;
    const key = root + JSON.stringify(namespaces);
    if (this.checked.has(key)) return;
    const read = scanned(this.declaration + this.markup + root, { namespaces, unresolvedEntities: "report" });
    if (typeof read !== "string")
      throw this.faults.refuse(
        read.code,
        read.reason,
        read.code === "UNDECLARED_ENTITY" ? "Declare it in writeDocType, or write its text." : "",
      );
    this.checked.add(key);
  }
}
