import { findConversion } from "../../convert/conversion.js";
import { quote } from "../../core/strings.js";
import { many, one, optional } from "../../objects/fields.js";
import type { XmlField, XmlKind } from "../../objects/types.js";
import { UsageError } from "../arguments.js";

function fieldFor(type: string | undefined, path: string): XmlField {
  if (type === undefined) return optional(path, "string");
  if (type.endsWith("*")) return many(path, type.slice(0, -1) as XmlKind);
  // A kind such as "text" has no form with a question mark of its own.
  if (type.endsWith("?")) return optional(path, (findConversion(type) ? type : type.slice(0, -1)) as XmlKind);
  return one(path, type as XmlKind);
}

/** The fields that the `--field NAME[:TYPE]=PATH` flags spell, in their order. */
export function fieldsFrom(flags: readonly string[]): Map<string, XmlField> {
  const fields = new Map<string, XmlField>();
  for (const flag of flags) {
    const parts = /^([^:=]+)(?::([^=]+))?=(.+)$/s.exec(flag);
    if (parts === null) throw new UsageError(`--field takes NAME=PATH or NAME:TYPE=PATH, not ${quote(flag)}.`);
    const [, name, type, path] = parts;
    if (fields.has(name)) throw new UsageError(`--field names ${quote(name)} twice.`);
    fields.set(name, fieldFor(type, path));
  }
  return fields;
}
