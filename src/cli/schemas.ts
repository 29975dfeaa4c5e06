import { dirname } from "node:path";
import { buffer } from "node:stream/consumers";
import { XmlError } from "../core/errors.js";
import type { XmlSchemaSet } from "../core/schema.js";
import type { ExternalResolver } from "../core/settings.js";
import { folderResolver } from "../node/folder-resolver.js";
import { compileSchema, type XmlSchemaOptions } from "../schema/compile.js";
import { DetectingDecoder } from "../text/decode/encoding.js";
import type { XmlChunk } from "../text/source/source.js";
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

/**
 * A schema file's text. The command has one --encoding, and a schema seldom shares the document's. So the file's own
 * word counts first, then what its bytes show, and then the flag. Bytes that nothing decodes stay as they are.
 */
function decoded(bytes: Uint8Array, flag: string | undefined): XmlChunk {
  const decoderFor = (encoding?: string) =>
    new DetectingDecoder({ encoding, tolerate: [], maxCharactersInDocument: 0 });
  const own = decoderFor();
  own.decode(bytes, true);
  if (own.fault === null) return bytes;
  for (const decoder of [own.fault.code === "ENCODING_MISMATCH" ? own.encoding : undefined, flag].map(decoderFor)) {
    const text = decoder.decode(bytes, true);
    if (decoder.fault === null) return text;
  }
  return bytes;
}

/** A schema seldom is the kind of fragment, that a document is. */
const FOR_DOCUMENTS = /`(?:conformanceLevel|namespaces)`/;

function optionsFrom({ flags, settings }: Invocation, files: readonly string[]): XmlSchemaOptions {
  const { tolerate, checkCharacters, dtdProcessing, entities, unresolvedEntities } = settings;
  // Only the limits that were given, since compiling has a default of its own for the depth.
  const limits = Object.entries(settings).filter(([name]) => name.startsWith("max") && flagFor(name).slice(2) in flags);
  const resolver = settings.resolveExternal ?? resolverFor(files.map(dirname));
  const resolveExternal: ExternalResolver = (entity) => {
    const result = resolver(entity);
    return result instanceof Uint8Array ? decoded(result, settings.encoding) : result;
  };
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
  for (const file of files) contents.push(decoded(await buffer(chunksOf(file)), invocation.settings.encoding));
  const options = optionsFrom(invocation, files);
  const readers = contents.map((bytes, index) => new XmlTextReader(bytes, settingsFor(files[index], options)));
  try {
    return compileSchema(readers, options);
  } catch (error) {
    const isMisleading = error instanceof XmlError && FOR_DOCUMENTS.test(error.advice);
    throw isMisleading ? Object.assign(error, { advice: "Mend that file." }) : error;
  }
}
