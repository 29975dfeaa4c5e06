import { readFileSync } from "node:fs";
import { collapseSpace, trimSpace } from "../../core/chars.js";
import { placeIn, XmlError } from "../../core/errors.js";
import { XmlNodeType } from "../../core/node-type.js";
import { inNamespace, quote } from "../../core/strings.js";
import { resolveUri } from "../../core/uri.js";
import { XmlTextReader } from "../../text/xml-text-reader.js";

// OASIS XML Catalogs 1.1, section 6: the entries of one catalog file.

const NAMESPACE = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

/** For each kind of entry: the attribute that is compared, and the one that says where it leads. */
const KINDS = {
  public: ["publicId", "uri"],
  system: ["systemId", "uri"],
  uri: ["name", "uri"],
  rewriteSystem: ["systemIdStartString", "rewritePrefix"],
  rewriteURI: ["uriStartString", "rewritePrefix"],
  systemSuffix: ["systemIdSuffix", "uri"],
  uriSuffix: ["uriSuffix", "uri"],
  delegatePublic: ["publicIdStartString", "catalog"],
  delegateSystem: ["systemIdStartString", "catalog"],
  delegateURI: ["uriStartString", "catalog"],
  nextCatalog: ["catalog", "catalog"],
} as const;

export type EntryKind = keyof typeof KINDS;

export interface CatalogEntry {
  readonly kind: EntryKind;
  /** What is compared, normalized. */
  readonly key: string;
  /** An absolute URI. */
  readonly target: string;
  /** Whether the entry's public identifier counts where there is a system identifier too. */
  readonly prefersPublic: boolean;
}

// 6.3 System Identifier and URI Normalization
export function normalizeUri(uri: string): string {
  return uri.replace(/[^!-~]|["<>\\^`{|}]/gu, (char) =>
    Array.from(Buffer.from(char), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`).join(""),
  );
}

/** Throws Node's own error for a file that cannot be read, and an `XmlError` for one that is no catalog. */
export function readCatalog(url: string): CatalogEntry[] {
  const reader = new XmlTextReader(readFileSync(new URL(url)), { baseURI: url });
  try {
    return entriesIn(reader, url);
  } catch (error) {
    throw placeIn(error, url);
  }
}

function entriesIn(reader: XmlTextReader, url: string): CatalogEntry[] {
  const refuse = (reason: string, advice = "") =>
    new XmlError("INVALID_CATALOG", reason, {
      lineNumber: reader.lineNumber,
      linePosition: reader.linePosition,
      advice,
    });
  const required = (name: string): string => {
    const value = reader.getAttribute(name);
    if (value === null) throw refuse(`"${reader.localName}" needs the attribute "${name}"`);
    return trimSpace(value);
  };

  reader.moveToContent();
  if (reader.localName !== "catalog" || reader.namespaceURI !== NAMESPACE) {
    const found = `${quote(reader.localName)} ${inNamespace(reader.namespaceURI)}`;
    throw refuse(`This is not a catalog: its root is ${found}`, `Expected "catalog" ${inNamespace(NAMESPACE)}.`);
  }
  const entries: CatalogEntry[] = [];
  /** What each depth inherits. Null inside an element of another namespace, where nothing counts. */
  const scopes: ({ base: string; prefer: string } | null)[] = [{ base: url, prefer: "public" }];
  do {
    if (reader.nodeType !== XmlNodeType.Element) continue;
    const outer = reader.namespaceURI === NAMESPACE ? scopes[reader.depth] : null;
    const scope = (scopes[reader.depth + 1] = outer && {
      base: resolveUri(reader.getAttribute("xml:base") ?? "", outer.base),
      prefer: reader.getAttribute("prefer") ?? outer.prefer,
    });
    if (scope === null || ["catalog", "group"].includes(reader.localName)) continue;
    if (!Object.hasOwn(KINDS, reader.localName)) throw refuse(`A catalog has no entry ${quote(reader.localName)}`);
    const kind = reader.localName as EntryKind;
    const [compared, leading] = KINDS[kind];
    entries.push({
      kind,
      key: (compared.startsWith("public") ? collapseSpace : normalizeUri)(required(compared)),
      target: resolveUri(required(leading), scope.base),
      prefersPublic: scope.prefer !== "system",
    });
  } while (reader.read());
  return entries;
}
