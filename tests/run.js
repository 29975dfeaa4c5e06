// Runs one script of a group: node tests/run.js GROUP [NAME] [ARGUMENTS...]. The first name is the default.
import { spawnSync } from "node:child_process";
import { join } from "node:path";

const GROUPS = {
  bench: {
    speed: ["bench/run.js"],
    ...Object.fromEntries(
      ["cold", "xpath", "schema", "types", "memory", "scaling"].map((name) => [name, [`bench/${name}.js`]]),
    ),
  },
  oracle: {
    reader: ["oracle/run.js", "--stack-trace-limit=0"],
    writer: ["oracle/writer.js"],
    schema: ["oracle/schema.js"],
    patterns: ["oracle/patterns.js"],
  },
  xsd: { w3c: ["xsd/run.js"], families: ["xsd/families.js"], real: ["xsd/real.js"], "real-dtd": ["xsd/real-dtd.js"] },
};

const [group, ...rest] = process.argv.slice(2);
const scripts = GROUPS[group];
const [script, ...flags] = Object.hasOwn(scripts, rest[0]) ? scripts[rest.shift()] : Object.values(scripts)[0];
process.exitCode =
  spawnSync(process.execPath, [...flags, join(import.meta.dirname, script), ...rest], { stdio: "inherit" }).status ?? 1;
