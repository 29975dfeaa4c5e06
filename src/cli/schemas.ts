import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { XmlError } from "../core/errors.js";
import type { XmlSchemaSet } from "../core/schema.js";
import type { ExternalResolver, XmlReaderSettings } from "../core/settings.js";
import { folderResolver } from "../node/folder-resolver.js";
import { compileSchema } from "../schema/compile.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { chunksOf, settingsFor } from "./input.js";

/** Reads from whichever of the folders has the file. */
function resolverFor(folders: readonly string[]): ExternalResolver {
  const resolvers = [...new Set(folders)].map(folderResolver);
  return (entity) => {
    let refusal: unknown;
    for (const resolver of resolvers) {
      try {
        return resolver(entity);
      } catch (error) {
        if (!(error instanceof XmlError)) throw error;
        refusal ??= error;
      }
    }
    throw refusal;
  };
}

/** Compiles the files of the `--schema` flags into one set. */
export async function compileFiles(files: readonly string[], settings: XmlReaderSettings): Promise<XmlSchemaSet> {
  const contents = [];
  for (const file of files) contents.push(await buffer(chunksOf(file)));
  const resolveExternal = settings.resolveExternal ?? resolverFor(files.map(dirname));
  const readers = contents.map(
    (bytes, index) => new XmlTextReader(bytes, settingsFor(files[index], { resolveExternal })),
  );
  return compileSchema(readers, { resolveExternal, maxNodes: settings.maxNodes });
}
