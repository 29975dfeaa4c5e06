import type { XmlLimit } from "../core/errors.js";
import { type ResolvedSettings, resolveSettings, type XmlReaderSettings } from "../core/settings.js";

/**
 * How to compile: the settings that bear on parsing, for every document that is read as text. `resolveExternal` also
 * reads what is imported, included or redefined, and `baseURI` is that of the sources which bring none. `maxNodes` also
 * bounds what the schema expands to, and `maxDepth`, which here is 400 by default, how deep its definitions depend on
 * each other.
 */
export type XmlSchemaOptions = Pick<
  XmlReaderSettings,
  | "resolveExternal"
  | "baseURI"
  | "encoding"
  | "tolerate"
  | "checkCharacters"
  | "conformanceLevel"
  | "dtdProcessing"
  | "entities"
  | "unresolvedEntities"
  | "namespaces"
  | Exclude<XmlLimit, "maxRecordLength">
>;

const OPTIONS: readonly string[] = [
  ...["resolveExternal", "baseURI", "encoding", "tolerate", "checkCharacters", "conformanceLevel", "dtdProcessing"],
  ...["entities", "unresolvedEntities", "namespaces"],
];

/** @internal */
export function checkSchemaOptions(options: XmlSchemaOptions | undefined, caller: string): ResolvedSettings {
  const settings = resolveSettings(options);
  const stray = Object.keys(options ?? {}).find((name) => !OPTIONS.includes(name) && !name.startsWith("max"));
  if (stray !== undefined) throw new TypeError(`\`${stray}\` is not an option of ${caller}.`);
  return settings;
}
