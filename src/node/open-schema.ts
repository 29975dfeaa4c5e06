import { readFileSync } from "node:fs";
import { type ExternalSource, type ExternalSourceResolver, inTurn } from "../core/external.js";
import type { XmlSchemaSet } from "../core/schema.js";
import { resolveSettings } from "../core/settings.js";
import type { XmlSchemaOptions } from "../schema/options.js";
import { catalogResolver } from "./catalog/resolver.js";
import { loadCompiler } from "./compiler.js";
import { type FilePaths, fileUrls, followRelative } from "./files.js";

/** How to compile files: the options of `compileSchema`, and one more. */
export interface XmlSchemaFileOptions extends XmlSchemaOptions {
  /** OASIS XML catalogs. They are asked after `resolveExternal`, and before a relative reference is followed. */
  readonly catalogs?: FilePaths | undefined;
}

/** @internal */
export const isDtd = (name: string): boolean => /\.dtd(?:\.gz)?$/i.test(name);

/** @internal Compiles files that have been read. A DTD is known by the ending of its name. */
export function compileFiles(files: readonly ExternalSource[], options: XmlSchemaOptions): XmlSchemaSet {
  const { compileSchema, compileDtd } = loadCompiler();
  if (!files.some(({ baseURI }) => isDtd(baseURI))) return compileSchema(files, options);
  if (files.length === 1) return compileDtd(files[0], options);
  throw new TypeError("A DTD cannot be compiled together with another file.");
}

/**
 * Compiles schema or WSDL files, or one `.dtd` file, that you trust. It follows their relative references, `../` included, and no absolute
 * path or URL. Throws what `compileSchema` does, and Node's own error when one of `paths` cannot be read.
 */
export function openSchema(paths: FilePaths, options: XmlSchemaFileOptions = {}): XmlSchemaSet {
  const { catalogs, ...rest } = options;
  const resolvers: (ExternalSourceResolver | undefined)[] = [
    resolveSettings(rest).resolveExternal,
    catalogs === undefined ? undefined : catalogResolver(catalogs),
    followRelative,
  ];
  const sources = fileUrls(paths, "schema").map((baseURI) => ({ source: readFileSync(new URL(baseURI)), baseURI }));
  return compileFiles(sources, { ...rest, resolveExternal: inTurn(resolvers) });
}
