import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";

const PROJECT = join(import.meta.dirname, "../oracle/dotnet");
export const DOTNET_ENV = { ...process.env, TZ: "UTC", DOTNET_NOLOGO: "1", DOTNET_CLI_TELEMETRY_OPTOUT: "1" };

export const hasDotnet = () => spawnSync("dotnet", ["--version"], { env: DOTNET_ENV }).status === 0;

/** Builds the C# program and returns the path of its assembly. */
export function buildOracle() {
  const output = join(PROJECT, "bin");
  try {
    execFileSync("dotnet", ["build", PROJECT, "-c", "Release", "-o", output, "--disable-build-servers"], {
      env: DOTNET_ENV,
    });
  } catch (error) {
    throw new Error(`The oracle does not build:\n${error.stdout ?? error.message}`, { cause: error });
  }
  return join(output, "Oracle.dll");
}

/** Runs it, and returns the JSON value on each line of its output. */
export function askOracle(assembly, args, input) {
  const output = execFileSync("dotnet", [assembly, ...args], {
    input,
    env: DOTNET_ENV,
    maxBuffer: Infinity,
    encoding: "utf8",
  });
  return output
    .trimEnd()
    .split("\n")
    .map((line) => JSON.parse(line));
}
