import { collapseSpace } from "../../core/chars.js";
import { resolveUri } from "../../core/uri.js";
import { type CatalogEntry, type EntryKind, normalizeUri } from "./entries.js";

// OASIS XML Catalogs 1.1, section 7: from identifiers to a URI.

/** The entries of the catalog at a URL. */
export type Load = (url: string) => readonly CatalogEntry[];

/** An external identifier, or else a URI. */
export interface Query {
  readonly publicId?: string | undefined;
  readonly systemId?: string | undefined;
  readonly uri?: string | undefined;
}

const SYSTEM: readonly EntryKind[] = ["system", "rewriteSystem", "systemSuffix", "delegateSystem"];
const URI: readonly EntryKind[] = ["uri", "rewriteURI", "uriSuffix", "delegateURI"];
const IN_URN: Readonly<Record<string, string>> = { "+": " ", ":": "//", ";": "::" };

// 6.4 URN "Unwrapping"
function unwrapped(identifier: string | undefined): string | undefined {
  return /^urn:publicid:(.*)/i
    .exec(identifier ?? "")?.[1]
    .replace(/[+:;]|%(?:2[B7F35]|3[ABF])/gi, (part) => IN_URN[part] ?? decodeURIComponent(part));
}

/** The URI that the catalogs map the query to, or null. */
export function lookUp(catalogs: readonly string[], { publicId, systemId, uri }: Query, load: Load): string | null {
  const wrapped = unwrapped(systemId ?? uri);
  const name = unwrapped(publicId) ?? publicId ?? wrapped;
  const [system, reference] = [systemId, uri].map((each) =>
    wrapped === undefined && each ? normalizeUri(each) : undefined,
  );
  return (
    search(catalogs, { publicId: name && collapseSpace(name), systemId: system, uri: reference }, load, new Set()) ??
    null
  );
}

/** Undefined where the search may go on, and null where a delegation has ended it. `seen` ends a cycle. */
function search(catalogs: readonly string[], query: Query, load: Load, seen: Set<string>): string | null | undefined {
  for (const url of catalogs) {
    if (seen.size === seen.add(JSON.stringify([url, query])).size) continue;
    const entries = load(url);
    const answer = answerIn(entries, query);
    if (typeof answer === "string") return answer;
    if (answer !== undefined) return search(answer.delegates.map(targetOf), answer.query, load, seen) ?? null;
    const next = search(entries.filter(({ kind }) => kind === "nextCatalog").map(targetOf), query, load, seen);
    if (next !== undefined) return next;
  }
  return undefined;
}

const targetOf = ({ target }: CatalogEntry): string => target;

/** What one catalog file says: a URI, or the catalogs that it hands a part of the query to. */
function answerIn(
  entries: readonly CatalogEntry[],
  query: Query,
): string | { delegates: CatalogEntry[]; query: Query } | undefined {
  const matching = (wanted: EntryKind, test: (entry: CatalogEntry) => boolean): CatalogEntry[] =>
    entries
      .filter((entry) => entry.kind === wanted && test(entry))
      .sort((one, other) => other.key.length - one.key.length);
  const { publicId, systemId, uri } = query;

  const address = systemId ?? uri;
  if (address !== undefined) {
    const [whole, rewrite, suffix, delegate] = uri === undefined ? SYSTEM : URI;
    const starts = ({ key }: CatalogEntry) => address.startsWith(key);
    const found =
      matching(whole, ({ key }) => key === address).at(0)?.target ??
      rewritten(address, matching(rewrite, starts).at(0)) ??
      matching(suffix, ({ key }) => address.endsWith(key)).at(0)?.target;
    if (found !== undefined) return found;
    const delegates = matching(delegate, starts);
    if (delegates.length > 0) return { delegates, query: { systemId, uri } };
  }
  if (publicId === undefined) return undefined;
  const counts = ({ prefersPublic }: CatalogEntry) => prefersPublic || systemId === undefined;
  const found = matching("public", (entry) => counts(entry) && entry.key === publicId).at(0)?.target;
  const delegates = matching("delegatePublic", (entry) => counts(entry) && publicId.startsWith(entry.key));
  return found ?? (delegates.length > 0 ? { delegates, query: { publicId } } : undefined);
}

/** The rest of the address comes from a document, so it may not climb out of the entry's prefix. */
function rewritten(address: string, entry: CatalogEntry | undefined): string | undefined {
  if (entry === undefined) return undefined;
  const result = resolveUri("", entry.target + address.slice(entry.key.length));
  return result.startsWith(entry.target) ? result : undefined;
}
