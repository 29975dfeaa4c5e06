import { spawnSync } from "node:child_process";
import { join } from "node:path";

export const MAIN = join(import.meta.dirname, "../../dist/cli/main.js");

/** Runs the built command. It gets an empty environment, since NODE_EXTRA_CA_CERTS and the like double a short run. */
export function run(args, input) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [MAIN, ...args], { input, encoding: "utf8", env: {} });
  return { status, stdout, stderr };
}
