import { isName } from "../core/chars.js";
import { XmlError } from "../core/errors.js";
import type { Name } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { XmlReaderSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import type { ScanState } from "../text/scan/state.js";
import type { Scanner } from "../text/scanner.js";
import { scan } from "../text/xml-text-reader.js";
import type { Faults } from "./faults.js";
import type { WriterPrefixes } from "./prefixes.js";

/** A doctype as the scanner has read it. */
interface Scanned {
  readonly subset: string;
  readonly state: ScanState;
}

/** Scans a document to its end, or to its error. */
function scanned(xml: string, settings: XmlReaderSettings): Scanned | XmlError {
  let subset = "";
  const walk = scan(xml, settings);
  try {
    while (walk.advance()) if (walk.owner.kind === NodeKind.DocumentType) subset = walk.owner.value;
    return { subset, state: (walk.cursor as Scanner).state };
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

export function doctypeMarkup(
  name: string,
  publicId: string | null,
  systemId: string | null,
  subset: string | null,
): string {
  const quoted = (text: string): string => (text.includes('"') ? `'${text}'` : `"${text}"`);
  const identifiers =
    publicId !== null
      ? `PUBLIC ${quoted(publicId)} ${quoted(systemId ?? "")}`
      : systemId !== null
        ? `SYSTEM ${quoted(systemId)}`
        : "";
  return `<!DOCTYPE ${name} ${identifiers}${subset === null ? "" : `[${subset}]`}>`;
}

/** The doctype of the output. The scanner is asked whether it is well-formed, and whether a reference to an entity would be. */
export class OutputDoctype {
  markup = "";
  /** The XML declaration, whose `standalone` decides which entities count as declared. */
  declaration = "";
  /** What the scanner has learnt from the doctype. */
  private state: ScanState | null = null;
  private readonly checked = new Set<string>();

  constructor(private readonly faults: Faults) {}

  set(name: string, publicId: string | null, systemId: string | null, subset: string | null): void {
    const { faults } = this;
    const mixed = [publicId, systemId].find((text) => text?.includes('"') && text.includes("'"));
    if (mixed) throw faults.refuse("INVALID_DTD", `The identifier ${quote(mixed)} has both kinds of quote`);
    if (!isName(name)) throw faults.refuse("INVALID_NAME", `${quote(name)} is not a valid name for a doctype`);
    const markup = doctypeMarkup(name, publicId, systemId, subset);
    const read = scanned(`${this.declaration}${markup}<_/>`, { unresolvedEntities: "report" });
    if (read instanceof XmlError || read.subset !== (subset ?? "").replace(/\r\n?/g, "\n"))
      throw faults.refuse(
        "INVALID_DTD",
        `The doctype is not well-formed: ${read instanceof XmlError ? read.reason : "its subset ends early"}`,
      );
    this.markup = markup;
    this.state = read.state;
  }

  /** The default that the internal subset gives an attribute of an element. */
  defaultOf(element: Name, attribute: string): string | undefined {
    return this.state?.attributeLists?.get(element.qualified)?.definitions.get(attribute)?.value;
  }

  /** Throws unless `&name;` may stand in content, or in an attribute. */
  checkReference(name: string, isInValue: boolean, prefixes: WriterPrefixes): void {
    const entity = this.state?.entities.general.get(name);
    const text = entity?.page?.text ?? "";
    // Each check scans the doctype, so entities of one sort share one. Only markup depends on the prefixes in scope.
    const hasMarkup = /[<&]|]]>/.test(text);
    const namespaces = hasMarkup ? prefixes.inScope : {};
    const sort = hasMarkup ? [name, namespaces] : [entity?.isUnparsed, entity?.isDeclaredOutside, !entity?.external];
    const key = JSON.stringify([isInValue, sort]);
    if (this.checked.has(key)) return;
    const root = isInValue ? `<_ _="&${name};"/>` : `<_>&${name};</_>`;
    const read = scanned(this.declaration + this.markup + root, { namespaces, unresolvedEntities: "report" });
    if (read instanceof XmlError)
      throw this.faults.refuse(
        read.code,
        read.reason,
        read.code === "UNDECLARED_ENTITY" ? "Declare it in writeDocType, or write its text." : "",
      );
    this.checked.add(key);
  }
}
