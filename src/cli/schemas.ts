import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { XmlError } from "../core/errors.js";
import type { XmlSchemaSet } from "../core/schema.js";
import type { ExternalResolver } from "../core/settings.js";
import { folderResolver } from "../node/folder-resolver.js";
import { compileSchema, type XmlSchemaOptions } from "../schema/compile.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { flagFor, type Invocation } from "./arguments.js";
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

/** A schema seldom has the encoding, or is the kind of fragment, that a document is. */
const FOR_DOCUMENTS = /`(?:encoding|conformanceLevel|namespaces)`/;

function optionsFrom({ flags, settings }: Invocation, files: readonly string[]): XmlSchemaOptions {
  const { tolerate, checkCharacters, dtdProcessing, entities, unresolvedEntities } = settings;
  // Only the limits that were given, since compiling has a default of its own for the depth.
  const limits = Object.entries(settings).filter(([name]) => name.startsWith("max") && flagFor(name).slice(2) in flags);
  const resolveExternal = settings.resolveExternal ?? resolverFor(files.map(dirname));
  return {
    tolerate,
    checkCharacters,
    dtdProcessing,
    entities,
    unresolvedEntities,
    resolveExternal,
    ...Object.fromEntries(limits),
  };
}

/** Compiles the files of the `--schema` flags into one set. */
export async function compileFiles(files: readonly string[], invocation: Invocation): Promise<XmlSchemaSet> {
  const contents = [];
  for (const file of files) contents.push(await buffer(chunksOf(file)));
  const options = optionsFrom(invocation, files);
  const readers = contents.map((bytes, index) => new XmlTextReader(bytes, settingsFor(files[index], options)));
  try {
    return compileSchema(readers, options);
  } catch (error) {
    const isMisleading = error instanceof XmlError && FOR_DOCUMENTS.test(error.advice);
    throw isMisleading ? Object.assign(error, { advice: "Mend that file." }) : error;
  }
}
