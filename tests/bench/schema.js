// Validation against libxml2-wasm and .NET: npm run bench -- schema FOLDER
// FOLDER has a pairs.tsv of schemas and their documents. With --cldr, it runs dtd.js instead.
import { execFileSync } from "node:child_process";
import { statSync } from "node:fs";
import { basename, join } from "node:path";
import { buildOracle, hasDotnet } from "../support/dotnet.js";
import { pairsIn } from "../support/schemas.js";
import { race } from "./race.js";
import { median, megabytes, printMachine, printTable } from "./report.js";

if (process.argv[2] === "--cldr") {
  printMachine();
  (await import("./dtd.js")).benchDtd(process.argv[3]);
  process.exit();
}

const pairs = pairsIn(process.argv[2]);
const oracle = hasDotnet() ? buildOracle() : null;
const [OURS, LIBXML2] = ["validate", "libxml2-wasm validate"];
const ratio = (value) => value.toFixed(2);

function inNewProcess(...args) {
  const script = join(import.meta.dirname, "schema-worker.js");
  return JSON.parse(execFileSync(process.execPath, [script, ...args], { env: {} }));
}

printMachine();
const [warm, cold] = [[], []];
for (const { folder, schema, document } of pairs) {
  const size = statSync(document).size;
  const results = await race([OURS, LIBXML2, ...(oracle ? [".NET"] : [])], document, oracle, [schema, folder]);
  const ours = results.get(OURS);
  const against = (name) => {
    const peer = results.get(name);
    if (!peer) return peer === null ? "fails" : "not run";
    const note = peer.work === ours.work ? "" : ` (it finds ${peer.work} errors)`;
    return ratio(median(peer.times.map((time, round) => time / ours.times[round]))) + note;
  };
  warm.push([
    basename(document),
    (size / 1e6).toFixed(1),
    (size / 1e3 / median(ours.times)).toFixed(0),
    ours.work,
    against(LIBXML2),
    against(".NET"),
  ]);

  const runs = Array.from({ length: 7 }, () =>
    ["ours", "libxml2"].map((who) => inNewProcess(who, folder, schema, document)),
  );
  const columns = ["compile", "validate"].flatMap((step) => [
    median(runs.map(([we]) => we[step])).toFixed(0),
    ratio(median(runs.map(([we, they]) => they[step] / we[step]))),
  ]);
  cold.push([basename(schema), ...columns]);
}
printTable("Validating from bytes, warmed up. A ratio is our speed over theirs", [
  ["Document", "MB", "MB/s", "Errors", "libxml2-wasm", ".NET"],
  ...warm,
]);
printTable("The first call in a new process. A ratio is our speed over libxml2-wasm's", [
  ["Schema", "Compile, ms", "Ratio", "Validate, ms", "Ratio"],
  ...cold,
]);
printTable("A stream of records", [
  ["MB", "Seconds", "Peak resident MB"],
  ...[2e8, 2e9].map((size) => {
    const { ms, peak } = inNewProcess("records", size);
    return [megabytes(size), (ms / 1000).toFixed(1), megabytes(peak)];
  }),
]);
