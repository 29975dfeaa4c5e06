#!/usr/bin/env node
import { readFileSync } from "node:fs";
import { parseInvocation } from "./arguments.js";
import { check } from "./check.js";
import { extract } from "./extract.js";
import { Exit, reportFailure } from "./failures.js";
import { HELP } from "./help.js";
import { nodes } from "./nodes.js";
import { output } from "./output.js";
import { select } from "./select.js";

const COMMANDS = { nodes, select, extract, check };

function version(): string {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  return (JSON.parse(manifest) as { version: string }).version;
}

async function run(args: string[]): Promise<Exit> {
  let file = "";
  try {
    const invocation = parseInvocation(args);
    if (typeof invocation === "string") {
      await output.line(invocation === "help" ? HELP : version());
      return Exit.Success;
    }
    file = invocation.operands[invocation.operands.length - 1];
    return await COMMANDS[invocation.command](invocation);
  } catch (error) {
    return await reportFailure(error, file);
  } finally {
    await output.flush();
  }
}

process.exitCode = await run(process.argv.slice(2));
