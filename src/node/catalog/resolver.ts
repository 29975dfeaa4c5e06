import { pathToFileURL } from "node:url";
import { XmlError } from "../../core/errors.js";
import { type ExternalEntity, type ExternalSource, OVERRIDES } from "../../core/external.js";
import { literal } from "../../core/strings.js";
import { resolveUri } from "../../core/uri.js";
import { DetectingDecoder } from "../../text/decode/encoding.js";
import { type FilePaths, fileUrls, isFile, isRelative, readReferred } from "../files.js";
import { trustedPath } from "../local-path.js";
import { type CatalogEntry, readCatalog } from "./entries.js";
import { lookUp, type Query } from "./lookup.js";

class Catalogs {
  private readonly loaded = new Map<string, readonly CatalogEntry[] | Error>();
  /** The bytes of each file that has been handed out, by its URL. */
  private readonly served = new Map<string, Uint8Array | string>();
  /** A further catalog that the current request needed, and that could not be read. */
  private failure: XmlError | null = null;

  constructor(private readonly urls: readonly string[]) {
    for (const url of urls) this.loaded.set(url, readCatalog(url));
  }

  resolve({ publicId, systemId, baseURI, namespace }: ExternalEntity): ExternalSource | null {
    this.failure = null;
    const absolute = systemId === "" ? "" : resolveUri(systemId, baseURI);
    const target =
      this.first(
        { publicId: publicId ?? undefined, systemId },
        { uri: systemId },
        { systemId: absolute },
        { uri: absolute },
      ) ?? (this.isSpeltOut(systemId, baseURI) ? absolute : null);
    const byNamespace = () =>
      namespace ? this.first({ uri: namespace }, { systemId: namespace }, { publicId: namespace }) : null;
    let found: ExternalSource | null;
    try {
      found = this.read(target ?? byNamespace());
    } catch (error) {
      if (target === null || (found = this.read(byNamespace())) === null) throw error;
    }
    // The answer was found by namespace. If the import's location is a file too, that may be another version, so the
    // answer is marked.
    const own = found !== null && target === null && isRelative(systemId) ? trustedPath(absolute, "", this.urls) : null;
    if (own !== null && isFile(own) && pathToFileURL(own).href !== found!.baseURI)
      found = { ...found!, [OVERRIDES]: true } as ExternalSource;
    if (found === null && this.failure !== null) throw this.failure as XmlError;
    return found;
  }

  private first(...queries: Query[]): string | null {
    for (const query of queries) {
      const target = lookUp(this.urls, query, (url) => this.entriesAt(url));
      if (target !== null) return target;
    }
    return null;
  }

  /** The standard has the search go on past a catalog that cannot be read. It is reported if nothing is then found. */
  private entriesAt(url: string): readonly CatalogEntry[] {
    if (!this.loaded.has(url)) {
      try {
        this.loaded.set(url, trustedPath(url, "", this.urls) === null ? [] : readCatalog(url));
      } catch (error) {
        this.loaded.set(url, error as Error);
      }
    }
    const entries = this.loaded.get(url)!;
    if (!(entries instanceof Error)) return entries;
    const why = entries instanceof XmlError ? entries.reason : entries.message;
    this.failure ??= new XmlError("INVALID_CATALOG", `The catalog ${literal(url)} cannot be used: ${why}`);
    return [];
  }

  /**
   * Whether this is a relative reference that stands in a file which was handed out. Its base alone does not show that:
   * through a parameter entity, a document can slip declarations of its own into a DTD.
   */
  private isSpeltOut(reference: string, baseURI: string): boolean {
    let text = this.served.get(baseURI);
    if (text === undefined || !isRelative(reference)) return false;
    if (typeof text !== "string") {
      const settings = { encoding: undefined, tolerate: ["invalidBytes" as const], maxCharactersInDocument: 0 };
      this.served.set(baseURI, (text = new DetectingDecoder(settings).decode(text, true)));
    }
    const escaped = reference.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll("&", "&(?:amp;)?");
    return new RegExp(`["']\\s*${escaped}\\s*["']`).test(text);
  }

  private read(url: string | null): ExternalSource | null {
    const found = url === null ? null : readReferred(url, "", this.urls);
    if (found !== null) this.served.set(found.baseURI, found.source);
    return found;
  }
}

/**
 * A `resolveExternal` from OASIS XML catalogs, for schemas and DTDs alike. An import is looked up by its location, and
 * then by its namespace. It reads only the files that the catalogs map to and the relative references in those, and
 * never the network. Throws Node's own error for a catalog that cannot be read, and `XmlError` for a malformed one.
 */
export function catalogResolver(paths: FilePaths): (entity: ExternalEntity) => ExternalSource | null {
  const catalogs = new Catalogs(fileUrls(paths, "catalog"));
  return (entity) => catalogs.resolve(entity);
}
