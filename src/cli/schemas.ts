import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Advice, namesSetting, withoutSetting } from "../core/advice.js";
import { wayOutOf, XmlError } from "../core/errors.js";
import {
  type ExternalEntity,
  type ExternalSource,
  type ExternalSourceResolver,
  inTurn,
  withoutRefusals,
} from "../core/external.js";
import type { XmlSchemaSet } from "../core/schema.js";
import type { ResolvedSettings } from "../core/settings.js";
import { inNamespace, literal } from "../core/strings.js";
import { resolveUri } from "../core/uri.js";
import { followRelative, isFile, isRelative } from "../node/files.js";
import { folderResolver } from "../node/folder-resolver.js";
import { compileFiles, isDtd } from "../node/open-schema.js";
import { documentDtd } from "../schema/dtd/compile.js";
import type { XmlSchemaError } from "../schema/errors.js";
import type { XmlSchemaOptions } from "../schema/options.js";
import { checkRootName } from "../schema/validate/root.js";
import { DetectingDecoder } from "../text/decode/encoding.js";
import { resolved, type XmlChunk } from "../text/source/source.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { SUPPLY_SCHEMA } from "./advice.js";
import { asUsage, flagFor, type Invocation } from "./arguments.js";
import { complain, displayName, nearPath } from "./failures.js";
import { chunksOf } from "./input.js";

/**
 * A schema file's text. The command has one --encoding, and a schema seldom shares the document's. So the file's own
 * word counts first, then what its bytes show, and then the flag. Bytes that nothing decodes stay as they are.
 */
function decoded(bytes: XmlChunk, flag: string | undefined): XmlChunk {
  if (typeof bytes === "string") return bytes;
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

/** Advice to change these settings is meant for documents, and would not mend a schema. */
const FOR_DOCUMENTS = ["conformanceLevel", "namespaces"];

/** The files that the schema has been compiled from, by their URIs. */
export const schemaFiles = new Map<string, ExternalSource>();

function optionsFrom({ flags, settings }: Invocation, files: readonly string[]): XmlSchemaOptions {
  const { tolerate, checkCharacters, dtdProcessing, entities, unresolvedEntities } = settings;
  // Only the limits that were given, since compiling has a default of its own for the depth.
  const limits = Object.entries(settings).filter(([name]) => name.startsWith("max") && flagFor(name).slice(2) in flags);
  const resolver = inTurn([settings.resolveExternal, followRelative, ...files.map(dirname).map(folderResolver)]);
  const resolveExternal: ExternalSourceResolver = (entity) => {
    const found = resolved(resolver, entity);
    if (found === null) return null;
    const answer = { ...found, source: decoded(found.source, settings.encoding) };
    for (const uri of [found.baseURI, resolveUri(entity.systemId, entity.baseURI)]) schemaFiles.set(uri, answer);
    return answer;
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

function targetNamespaceOf(path: string): string | null {
  try {
    const reader = new XmlTextReader(readFileSync(path));
    reader.moveToContent();
    return reader.getAttribute("targetNamespace") ?? "";
  } catch {
    return null;
  }
}

/** The advice to use a file beside the schemas that has this namespace and is not among them, or `""`. */
function neighbourFor(namespace: string, baseURI: string, files: readonly string[]): string {
  const known = [...files, ...(baseURI.startsWith("file:") ? [fileURLToPath(baseURI)] : [])];
  const neighbour = [...new Set(known.map(dirname))]
    .flatMap((folder) => readdirSync(folder).map((name) => join(folder, name)))
    .filter((path) => /\.xsd$/i.test(path) && known.every((each) => relative(each, path) !== ""))
    .find((path) => targetNamespaceOf(path) === namespace);
  return neighbour === undefined ? "" : `${literal(neighbour)} has that namespace: name it in another --schema.`;
}

/** Compiles the files of the `--schema` flags into one set, and warns of each reference that could not be read. */
async function schemaOf(files: readonly string[], invocation: Invocation): Promise<XmlSchemaSet> {
  const sources: ExternalSource[] = [];
  for (const file of files) {
    const source = decoded(await buffer(chunksOf(file, invocation.settings)), invocation.settings.encoding);
    sources.push({ source, baseURI: file === "-" ? "" : pathToFileURL(file).href });
    schemaFiles.set(sources.at(-1)!.baseURI, sources.at(-1)!);
  }
  try {
    const schema = asUsage(() => compileFiles(sources, optionsFrom(invocation, files)));
    for (const { location, namespace, baseURI } of schema.unread) {
      const what = location === "" ? "No schema was given" : `${literal(location)} was not read`;
      const own = isRelative(location) ? nearPath(resolveUri(location, baseURI), "") : "";
      const isOverridden = own !== "" && isFile(own);
      const effect = isOverridden
        ? "since a catalog maps its namespace to another file, which may be another version"
        : `so names ${inNamespace(namespace)} may go unchecked`;
      const advice = isOverridden
        ? `To use it, name ${literal(own)} in another --schema.`
        : neighbourFor(namespace, baseURI, files) || `${SUPPLY_SCHEMA}.`;
      complain(`${displayName(nearPath(baseURI, files[0]))}: warning: ${what}, ${effect}. ${advice}`);
    }
    return schema;
  } catch (error) {
    throw error instanceof XmlError ? withAdviceForSchemas(error, files) : error;
  }
}

/**
 * The settings for reading documents under `--schema`. The resolver may have been given only for the schemas, so a DTD
 * that it lacks is left unread.
 */
export async function withSchema(files: readonly string[], invocation: Invocation): Promise<ResolvedSettings> {
  const { settings, flags } = invocation;
  if (invocation.command === "check") asUsage(() => flags.root?.map(checkRootName));
  if (flags.valid) return { ...settings, schema: documentDtd };
  const schema = await schemaOf(files, invocation);
  const resolver = isDtd(files[0]) ? inTurn([settings.resolveExternal, givenDtd]) : settings.resolveExternal;
  return { ...settings, resolveExternal: withoutRefusals(resolver), schema };
}

/** Lets the DTD of `--schema` stand in for the one that a document names, so that its entities are known. No other file is read. */
function givenDtd({ systemId, baseURI }: ExternalEntity): ExternalSource | null {
  const [main] = schemaFiles.values();
  return schemaFiles.get(resolveUri(systemId, baseURI)) ?? (isDtd(systemId) && !schemaFiles.has(baseURI) ? main : null);
}

/** Leaves out advice that suits only a document, and names a file nearby that has a missing namespace. */
function withAdviceForSchemas(error: XmlError, files: readonly string[]): XmlError {
  const wayOut = wayOutOf(error);
  const { baseURI = "", missingNamespace } = error as Partial<XmlSchemaError>;
  const neighbour = missingNamespace === undefined ? "" : neighbourFor(missingNamespace, baseURI, files);
  const isMisleading = FOR_DOCUMENTS.some((setting) => namesSetting(wayOut, setting));
  if (!isMisleading && neighbour === "") return error;
  const advice = isMisleading ? "Mend that file." : Advice.of(withoutSetting(wayOut, "resolveExternal"), neighbour);
  return Object.assign(new XmlError(error.code, error.reason, { ...error, wayOut: advice }), { baseURI });
}
