import { splitName } from "../../core/names.js";
import { FieldSpec, isFields, KindSpec } from "../specs.js";

// Version 0.3.0 generated shapes without the option `targetNamespace`. This file recognises them by their form, and
// adds it.

const MADE_UP_KEYS = ["value", "content", "otherElements", "otherAttributes"];

/** Whether the generator would have written this field: with its count spelt out, one step, and the key of that step. */
export function looksGenerated(key: string, { value: field }: PropertyDescriptor): boolean {
  if (!(field instanceof FieldSpec) || typeof field.path !== "string" || field.path.includes("/")) return false;
  if (field.count === "first" || field.count === "exists" || field.count === "keyed") return false;
  if (typeof field.kind !== "string" && !(field.kind instanceof KindSpec) && !(field.kind instanceof FieldSpec))
    return false;
  const localOf = (name: string) => name.replace(/^.*[@:]|\[1]$/g, "");
  // The members of a substitution group, and a nillable element with attributes, stand under a name that their path lacks.
  const isNamedApart = field.kind instanceof KindSpec && (field.path === "." || field.path.includes("|"));
  return MADE_UP_KEYS.includes(key) || localOf(key) === localOf(field.path) || isNamedApart;
}

/** The namespace that most of the names have. */
function commonNamespace(names: readonly string[], namespaces: Readonly<Record<string, string>>): string {
  const counts = new Map<string, number>();
  for (const name of names) {
    const { prefix } = splitName(name);
    const uri = Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : "";
    counts.set(uri, (counts.get(uri) ?? 0) + 1);
  }
  return [...counts].sort((one, other) => other[1] - one[1]).at(0)?.[0] ?? "";
}

/** What a `lazy` has made, with the option added if 0.3.0 generated it. */
export function withTargetNamespace(made: unknown): unknown {
  const details = made instanceof KindSpec ? made.details : null;
  if (details?.is !== "shape" || !isFields(details.inner)) return made;
  const { namespaces, defaultNamespace, element, targetNamespace } = details.options;
  if (targetNamespace !== undefined || namespaces === undefined || !["*", ""].includes(defaultNamespace!)) return made;
  const fields = Object.entries(Object.getOwnPropertyDescriptors(details.inner));
  if (!fields.every(([key, field]) => looksGenerated(key, field))) return made;
  const paths = fields.flatMap(([, { value }]) => ((value as FieldSpec).path as string).split("|"));
  const names = element === undefined ? paths.filter((path) => !/^[@.*]|^text\(/.test(path)) : [element];
  const options = { ...details.options, targetNamespace: commonNamespace(names, namespaces) };
  return new KindSpec({ ...details, options });
}
