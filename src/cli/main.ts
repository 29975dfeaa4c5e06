#!/usr/bin/env node
import { inTurn } from "../core/external.js";
import { adviseFor } from "./advice.js";
import { type Invocation, parseInvocation } from "./arguments.js";
import { check } from "./check.js";
import { Exit, reportFailure } from "./failures.js";
import { helpFor } from "./help.js";
import { output } from "./output.js";

/** The build writes the version in. */
declare const PACKAGE_VERSION: string;

/** The commands. Each is loaded only when it is run. */
const COMMANDS: Record<Invocation["command"], () => Promise<(invocation: Invocation) => Promise<Exit>>> = {
  nodes: async () => (await import("./nodes.js")).nodes,
  outline: async () => (await import("./outline/outline.js")).outline,
  select: async () => (await import("./select/select.js")).select,
  extract: async () => (await import("./extract.js")).extract,
  format: async () => (await import("./format.js")).format,
  set: async () => (await import("./edit.js")).edit,
  append: async () => (await import("./edit.js")).edit,
  remove: async () => (await import("./edit.js")).edit,
  split: async () => (await import("./split.js")).split,
  types: async () => (await import("./types.js")).types,
  check: () => Promise.resolve(check),
};

async function run(args: string[]): Promise<Exit> {
  let file = "";
  let isCompiling = false;
  try {
    const invocation = parseInvocation(args);
    if (invocation === "version" || "help" in invocation) {
      await output.line(invocation === "version" ? PACKAGE_VERSION : helpFor(invocation.help));
      return Exit.Success;
    }
    adviseFor(invocation);
    const { operands, flags } = invocation;
    let { settings } = invocation;
    const schemas = [...(invocation.command === "types" ? operands : []), ...(flags.schema ?? [])];
    [file, isCompiling] = [schemas.at(0) ?? "", true];
    if (flags.catalog) {
      const catalogs = (await import("../node/catalog/resolver.js")).catalogResolver(flags.catalog);
      settings = { ...settings, resolveExternal: inTurn([catalogs, settings.resolveExternal]) };
    }
    if (schemas.length > 0 || flags.valid)
      settings = await (await import("./schemas.js")).withSchema(schemas, { ...invocation, settings });
    [file, isCompiling] = [operands[operands.length - 1], false];
    const command = await COMMANDS[invocation.command]();
    return await command({ ...invocation, settings });
  } catch (error) {
    const status = await reportFailure(error, file);
    // A bad schema says nothing about the documents.
    return isCompiling ? Exit.Usage : status;
  } finally {
    await output.flush();
  }
}

void run(process.argv.slice(2)).then((status) => (process.exitCode = status));
