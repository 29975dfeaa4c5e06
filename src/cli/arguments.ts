import { fileURLToPath } from "node:url";
import { parseArgs, type ParseArgsConfig } from "node:util";
import { htmlEntities } from "../core/html-entities.js";
import { type ResolvedSettings, resolveSettings, type XmlTolerance } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { isFileUrl } from "../node/files.js";
import { folderResolver } from "../node/folder-resolver.js";
import { encodingNamed } from "../text/decode/labels.js";

/** The command line is wrong. */
export class UsageError extends Error {}

const EDIT_FLAGS = ["in-place", "output", "var", "optional"];

const COMMANDS = {
  outline: { operands: ["FILE..."], flags: ["json"] },
  nodes: { operands: ["FILE"], flags: ["backend", "json", "schema"] },
  select: {
    operands: ["XPATH", "FILE..."],
    flags: ["as", "var", "json", "field", "csv", "arrays", "local-names", "tree", "count", "with-filename", "schema"],
  },
  extract: { operands: ["ELEMENT", "FILE"], flags: ["output", "hex"] },
  format: { operands: ["FILE"], flags: ["output", "minify"] },
  set: { operands: ["XPATH", "VALUE", "FILE..."], flags: EDIT_FLAGS },
  append: { operands: ["XPATH", "MARKUP", "FILE..."], flags: EDIT_FLAGS },
  remove: { operands: ["XPATH", "FILE..."], flags: EDIT_FLAGS },
  split: { operands: ["XPATH", "FILE"], flags: ["records", "output", "var", "optional"] },
  check: { operands: ["FILE..."], flags: ["schema", "valid", "root", "ext"] },
  types: { operands: ["FILE..."], flags: ["root", "as", "extensions", "plain", "output", "schema"] },
};

export type Command = keyof typeof COMMANDS;

/** The settings whose flag is their own name with hyphens. */
const SWITCHES = ["ignoreWhitespace", "ignoreComments", "ignoreProcessingInstructions", "expandEmptyElements"];
const WORDS = ["backend", "encoding", "conformanceLevel", "dtdProcessing", "unresolvedEntities"];
const LIMITS = [
  ...["maxDepth", "maxAttributes", "maxNodes", "maxDeclarations", "maxValueLength", "maxRecordLength"],
  ...["maxCharactersFromEntities", "maxCharactersInDocument"],
];

const hyphenated = (setting: string): string => setting.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

const OTHER_FLAGS = new Map([
  ["entities", "entity"],
  ["namespaces", "ns"],
  ["renameNamespaces", "rename-ns"],
  ["variables", "var"],
  ["kinds", "as"],
  ["roots", "root"],
  ["checkCharacters", "no-check-characters"],
]);

/** The flag for a setting or an XPath option. */
export function flagFor(setting: string): string {
  return `--${OTHER_FLAGS.get(setting) ?? hyphenated(setting)}`;
}

const OPTIONS: NonNullable<ParseArgsConfig["options"]> = {
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
  json: { type: "boolean" },
  as: { type: "string", multiple: true },
  var: { type: "string", multiple: true },
  output: { type: "string", short: "o" },
  "in-place": { type: "boolean", short: "i" },
  optional: { type: "boolean" },
  records: { type: "string" },
  minify: { type: "boolean" },
  hex: { type: "boolean" },
  extensions: { type: "boolean" },
  plain: { type: "boolean" },
  csv: { type: "boolean" },
  tree: { type: "boolean" },
  count: { type: "boolean" },
  "with-filename": { type: "boolean" },
  arrays: { type: "string", multiple: true },
  field: { type: "string", multiple: true },
  schema: { type: "string", multiple: true },
  valid: { type: "boolean" },
  ext: { type: "string", multiple: true },
  root: { type: "string", multiple: true },
  catalog: { type: "string", multiple: true },
  tolerate: { type: "string", multiple: true },
  "html-entities": { type: "boolean" },
  ns: { type: "string", multiple: true },
  "rename-ns": { type: "string", multiple: true },
  "local-names": { type: "boolean" },
  entity: { type: "string", multiple: true },
  "no-check-characters": { type: "boolean" },
  "resolve-external": { type: "string" },
  ...Object.fromEntries(SWITCHES.map((setting) => [hyphenated(setting), { type: "boolean" }])),
  ...Object.fromEntries([...WORDS, ...LIMITS].map((setting) => [hyphenated(setting), { type: "string" }])),
};

interface Flags {
  readonly [flag: string]: string | boolean | string[] | undefined;
  readonly json?: boolean;
  readonly as?: string[];
  readonly var?: string[];
  readonly output?: string;
  readonly records?: string;
  readonly hex?: boolean;
  readonly extensions?: boolean;
  readonly arrays?: string[];
  readonly field?: string[];
  readonly schema?: string[];
  readonly root?: string[];
  readonly ext?: string[];
  readonly catalog?: string[];
  readonly tolerate?: string[];
  readonly ns?: string[];
  readonly "rename-ns"?: string[];
  readonly "local-names"?: boolean;
  readonly "with-filename"?: boolean;
  readonly entity?: string[];
  readonly "resolve-external"?: string;
}

export interface Invocation {
  readonly command: Command;
  readonly operands: readonly string[];
  readonly flags: Flags;
  readonly settings: ResolvedSettings;
}

/** Runs `action`, for which a `TypeError` means that the user gave a wrong value. */
export function asUsage<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw error instanceof TypeError ? new UsageError(error.message) : error;
  }
}

/** The `NAME=TEXT` values of a flag. */
export function pairs(flag: string, values: readonly string[] = []): Record<string, string> {
  return Object.fromEntries(
    values.map((pair) => {
      const equals = pair.indexOf("=");
      if (equals < 0) throw new UsageError(`--${flag} takes a name, "=" and a value, not ${quote(pair)}.`);
      return [pair.slice(0, equals), pair.slice(equals + 1)];
    }),
  );
}

/**
 * Splits `FROM=TO`. A URI may have an `=` in its query. If there are several, the one before a scheme divides, or else
 * one at the end.
 */
function renamePair(pair: string): [from: string, to: string] {
  const parts = /^([^=]*)=([^=]*)$/s.exec(pair) ?? /^(.*?)=([a-z][a-z\d+.-]*:.*|)$/is.exec(pair);
  if (parts === null)
    throw new UsageError(`--rename-ns takes a namespace, "=" and the one to read it as, not ${quote(pair)}.`);
  return [parts[1], parts[2]];
}

function settingsFrom(flags: Flags): ResolvedSettings {
  const given: Record<string, unknown> = {};
  for (const setting of [...SWITCHES, ...WORDS, ...LIMITS]) {
    const value = flags[hyphenated(setting)];
    given[setting] =
      LIMITS.includes(setting) && /^(?:\d+(?:e\d+)?|Infinity)$/.test(String(value)) ? Number(value) : value;
  }
  const folder = flags["resolve-external"];
  const settings = resolveSettings({
    ...given,
    checkCharacters: !flags["no-check-characters"],
    tolerate: flags.tolerate as XmlTolerance[] | undefined,
    entities: { ...(flags["html-entities"] ? htmlEntities : {}), ...pairs("entity", flags.entity) },
    // A default namespace is for the expression. Here it would change what the document says.
    namespaces: pairs(
      "ns",
      flags.ns?.filter((pair) => !pair.startsWith("=")),
    ),
    renameNamespaces: flags["rename-ns"] && Object.fromEntries(flags["rename-ns"].map(renamePair)),
    resolveExternal: folder === undefined ? undefined : folderResolver(folder),
  });
  if (settings.encoding !== undefined && encodingNamed(settings.encoding) === undefined) {
    throw new UsageError(`The encoding ${quote(settings.encoding)} is not supported.`);
  }
  return settings;
}

const pathOf = (file: string): string => (isFileUrl(file) ? asUsage(() => fileURLToPath(file)) : file);

export function parseInvocation(args: string[]): Invocation | { help: Command | undefined } | "version" {
  const { values, positionals } = asUsage(() => parseArgs({ args, options: OPTIONS, allowPositionals: true }));
  for (const flag of ["schema", "output"]) {
    const given = values[flag] as string | string[] | undefined;
    if (given !== undefined) values[flag] = typeof given === "string" ? pathOf(given) : given.map(pathOf);
  }
  const flags = values as Flags;
  const [name = "", ...operands] = positionals;
  if (flags.help) return { help: Object.hasOwn(COMMANDS, name) ? (name as Command) : undefined };
  if (flags.version) return "version";

  if (!Object.hasOwn(COMMANDS, name)) {
    const problem = name === "" ? "A command is missing" : `There is no command ${quote(name)}`;
    throw new UsageError(`${problem}. Use one of ${Object.keys(COMMANDS).join(", ")}.`);
  }
  const command = name as Command;
  const wanted = COMMANDS[command].operands;
  if (operands.length < wanted.length || (operands.length > wanted.length && !wanted.includes("FILE..."))) {
    throw new UsageError(`Usage: xml-node-reader ${command} ${wanted.join(" ")}`);
  }
  const owners = (flag: string) =>
    Object.entries(COMMANDS).flatMap(([other, { flags: own }]) => (own.includes(flag) ? other : []));
  const stray = Object.keys(flags).find((flag) => owners(flag).length > 0 && !owners(flag).includes(command));
  if (stray !== undefined) throw new UsageError(`--${stray} belongs to the ${owners(stray).join(" or ")} command.`);
  if (command === "check" && (flags.root?.length ?? 0) > 1) throw new UsageError("check takes one --root.");
  if (command === "check" && flags.root !== undefined && !flags.schema && !flags.valid)
    throw new UsageError("--root needs --schema or --valid.");
  if (flags.schema && flags.valid) throw new UsageError("Give either --schema or --valid, and check once for each.");
  const files = operands.map((operand, index) => (index < wanted.length - 1 ? operand : pathOf(operand)));
  return { command, operands: files, flags, settings: asUsage(() => settingsFrom(flags)) };
}
