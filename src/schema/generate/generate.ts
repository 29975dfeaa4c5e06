import type { XmlType } from "../../convert/types.js";
import type { XmlSchemaSet } from "../../core/schema.js";
import { checkOptions, FLAG, type Requirement } from "../../core/settings.js";
import { alternatives, describe, quote } from "../../core/strings.js";
import { CompiledSchema } from "../compile.js";
import { ComplexType, type ElementDeclaration, type Globals } from "../components.js";
import { RPC_ENCODED } from "../documents/gather.js";
import { CompiledDtd } from "../dtd/compile.js";
import { kindsFrom } from "./atoms.js";
import { caseOf, Components } from "./components.js";
import { Keys } from "./keys.js";
import { Module } from "./module.js";
import { isExported, Names } from "./names.js";
import { Printer } from "./printer.js";

/** What to generate. */
export interface XmlTypesOptions {
  /** Only these global elements and what they need. Each is a local name, or `{uri}name`. */
  readonly roots?: readonly string[] | undefined;
  /** Reads a built-in or named simple type, and those derived from it, as another type. `"*"` stands for all. */
  readonly kinds?: Readonly<Record<string, Extract<XmlType, string>>> | undefined;
  /** Reads an element of a built-in or union type as `{ kind, value }` too, where an `xsi:type` could add attributes to it. */
  readonly extensions?: boolean | undefined;
  /** Gives objects that are written as the same document after JSON or any other copy. */
  readonly plain?: boolean | undefined;
}

const REQUIREMENTS: Record<keyof XmlTypesOptions, Requirement> = {
  roots: [
    "an array of one or more names",
    (value) => Array.isArray(value) && value.length > 0 && value.every((name) => typeof name === "string"),
  ],
  kinds: ["an object", (value) => typeof value === "object"],
  extensions: FLAG,
  plain: FLAG,
};

function rootsNamed(root: string, { elements }: Globals): ElementDeclaration[] {
  const all = [...elements.values()];
  const found = all.filter(
    ({ localName, namespaceURI }) => root === localName || root === `{${namespaceURI}}${localName}`,
  );
  if (found.length > 0) return found;
  const similar = all.filter(({ localName }) => root.toLowerCase().endsWith(localName.toLowerCase()));
  const choices = alternatives((similar.length > 0 ? similar : all).map(({ localName }) => quote(localName)));
  throw new TypeError(`The schema has no global element ${quote(root)}.${choices && ` Expected ${choices}.`}`);
}

/**
 * One TypeScript module with a type, and a shape of the same name, for each global element and each named complex or
 * enumerated type. Its default export is a `choice` of the roots. Throws `TypeError` for a wrong option.
 */
export function generateTypes(schema: XmlSchemaSet, options: XmlTypesOptions = {}): string {
  if (!(schema instanceof CompiledSchema || schema instanceof CompiledDtd))
    throw new TypeError(`The schema must come from compileSchema, compileDtd or openSchema, not ${describe(schema)}.`);
  const {
    roots: wanted,
    kinds = {},
    extensions = false,
    plain = false,
  } = checkOptions<XmlTypesOptions>("option", options, REQUIREMENTS, {});
  const { globals } = schema;
  const module = new Module(new Names(globals), schema instanceof CompiledDtd, plain);
  const components = new Components(module, globals, kindsFrom(kinds, globals), extensions);

  const elements = wanted?.flatMap((root) => rootsNamed(root, globals)) ?? [...globals.elements.values()];
  for (const element of elements) components.global(element);
  for (const type of wanted ? [] : [...globals.types.values()].filter(isExported)) {
    if (type instanceof ComplexType) components.complex(type);
    else components.simple.of(type);
  }
  const roots = [...new Set(elements.flatMap((each) => (each.isAbstract ? each.substitutes : each)))].filter(
    ({ isAbstract }) => !isAbstract,
  );
  const keys = module.isByPrefix ? roots.map(({ localName }) => localName) : new Keys(module.names).add(roots);
  const members = roots.map((root, index) => caseOf(keys[index], components.global(root)));
  if (module.definitions.length === 0 && [...globals.unread.values()].includes(RPC_ENCODED))
    throw new TypeError(`There is nothing to generate. ${RPC_ENCODED}.`);
  const main = module.define(module.names.claim("AnyRoot"), "A document, by the name of its root.", () => ({
    is: "choice",
    members,
    options: {},
  }));
  module.finishAll();
  return new Printer(module).print(main);
}
