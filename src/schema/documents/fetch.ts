import { type ExternalSource, type ExternalSourceResolver, OVERRIDES, withoutRefusals } from "../../core/external.js";
import { resolveSettings, type XmlReaderSettings } from "../../core/settings.js";
import { resolveUri } from "../../core/uri.js";
import type { Walk } from "../../reader/walk/walk.js";
import { resolved } from "../../text/source/source.js";
import { scan } from "../../text/xml-text-reader.js";
import type { Budget } from "../budget.js";
import { readSchemaFile, type FileReference, type SchemaFile } from "./file.js";

/** Why a reference was not read: what the resolver said against it, or `""`. */
type Refusal = string;

/** Reads the files of a schema, each of them once. */
export class Fetcher {
  /** The settings for reading a schema file. */
  readonly settings: XmlReaderSettings;
  /** The files so far, by the URI that was asked for and by the one that each was found under. */
  private readonly byUri = new Map<string, SchemaFile | Refusal>();
  /** The URIs that a catalog has answered with another file. */
  private readonly overridden = new Set<string>();
  private refusal: Refusal = "";
  private readonly resolver: ExternalSourceResolver;

  constructor(
    options: XmlReaderSettings,
    private readonly budget: Budget,
  ) {
    const { resolveExternal } = resolveSettings(options);
    // A location is only a hint, and many a schema names a DTD that nobody keeps beside it. So what the resolver
    // refuses matters only if something is then missing.
    this.resolver = withoutRefusals(resolveExternal, (reason) => (this.refusal = reason));
    this.settings = { ...options, resolveExternal: this.resolver };
  }

  read(walk: Walk, baseURI: string): SchemaFile {
    const file = readSchemaFile(walk, baseURI, this.budget);
    const uri = resolveUri(baseURI, "");
    // Several sources may share one `baseURI`. It then says where they are but names none of them, so the first keeps
    // it.
    if (uri !== "" && typeof this.byUri.get(uri) !== "object") this.byUri.set(uri, file);
    return file;
  }

  /** With `isOptional`, whatever the resolver throws only means that it has no answer. */
  fetch({ location, namespace, baseURI, isImport }: FileReference, isOptional: boolean): SchemaFile | Refusal {
    const uri = location === "" ? `namespace ${namespace}` : resolveUri(location, baseURI);
    if (this.byUri.has(uri)) return this.byUri.get(uri)!;
    let found: ExternalSource | null = null;
    this.refusal = "";
    try {
      found = resolved(this.resolver, { publicId: null, systemId: location, baseURI, ...(isImport && { namespace }) });
    } catch (error) {
      if (!isOptional) throw error;
    }
    if (found !== null && OVERRIDES in found) this.overridden.add(uri);
    const result = found === null ? this.refusal : this.fileOf(found, location === "" ? baseURI : undefined);
    this.byUri.set(uri, result);
    return result;
  }

  isOverridden({ location, baseURI }: FileReference): boolean {
    return location !== "" && this.overridden.has(resolveUri(location, baseURI));
  }

  /**
   * Reads a resolver's answer. `asker` is the URI of a document that imported without a location. An answer with that
   * same URI has no name of its own, and is not cached.
   */
  private fileOf({ source, baseURI }: ExternalSource, asker: string | undefined): SchemaFile {
    const isNameless = asker !== undefined && baseURI === resolveUri("", asker);
    const known = isNameless ? undefined : this.byUri.get(resolveUri(baseURI, ""));
    if (typeof known === "object") return known;
    const walk = scan(source, { ...this.settings, baseURI });
    return isNameless ? readSchemaFile(walk, baseURI, this.budget) : this.read(walk, baseURI);
  }
}
