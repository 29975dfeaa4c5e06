// Speed against other parsers: npm run bench -- [FILE...] [--only PATTERN]
// Every contestant runs warmed up in a process of its own. PATTERN picks contestants by name.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { buildOracle, DOTNET_ENV, hasDotnet } from "../support/dotnet.js";
import { GENERATED } from "./inputs.js";
import { geometricMean, megabytes, printMachine, printTable } from "./report.js";

const { values, positionals } = parseArgs({
  options: { only: { type: "string", default: "" } },
  allowPositionals: true,
});
const isWanted = (name) => new RegExp(values.only).test(name);
const folder = mkdtempSync(join(tmpdir(), "xml-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

function generated(name) {
  const file = join(folder, name);
  writeFileSync(file, GENERATED[name]());
  return file;
}

const oracle = isWanted(".NET") && hasDotnet() ? buildOracle() : null;

/** { ms, peak, work }, or null when the contestant fails. */
function measure(name, file) {
  const worker = ["--max-old-space-size=8192", join(import.meta.dirname, "worker.js"), name, file];
  const [command, args] = name === ".NET" ? ["dotnet", [oracle, "bench", file]] : [process.execPath, worker];
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", env: DOTNET_ENV });
  return status === 0 ? JSON.parse(stdout) : null;
}

const PEERS = ["saxes", "saxen", "sax", "htmlparser2", "fast-xml-parser", "libxml2-wasm", "xmldom"];
const ALL = [
  "text, string",
  "text, bytes",
  "text, mixed use",
  ...(oracle ? [".NET"] : []),
  ...PEERS,
  "loadDocument",
  "XmlNodeReader",
  "hand-written walk",
];
const files = positionals.length > 0 ? positionals : ["catalogue", "outside-latin-1"].map(generated);
const names = ALL.filter(isWanted);

printMachine();
const byFile = files.map((file) => new Map(names.map((name) => [name, measure(name, file)])));
const results = (name) => byFile.map((each) => each.get(name));
const header = ["", ...files.map((file) => basename(file))];
const rows = (cell) =>
  names.map((name) => [name, ...results(name).map((result, index) => (result ? cell(result, index) : "fails"))]);
if (names.length > 0) {
  printTable("MB/s, median", [
    header,
    ...rows(({ ms }, index) => (statSync(files[index]).size / ms / 1000).toFixed(1)),
  ]);
  printTable("Peak memory of the process, MB", [header, ...rows(({ peak }) => megabytes(peak))]);
}

const ratios = [["Ratio", "Geometric mean", "Worst file"]];
function addRatio(label, ours, theirs, field = "ms") {
  const each = ours.flatMap((result, index) => (result && theirs[index] ? [theirs[index][field] / result[field]] : []));
  if (each.length > 0) ratios.push([label, geometricMean(each).toFixed(2), Math.min(...each).toFixed(2)]);
}

const PAIRS = [
  ...PEERS.map((peer) => ["text, string", peer]),
  ["text, mixed use", "saxes"],
  ["text, bytes", ".NET"],
  ["loadDocument", "xmldom"],
  ["XmlNodeReader", "hand-written walk"],
];
for (const [ours, theirs] of PAIRS) addRatio(`${ours} against ${theirs}`, results(ours), results(theirs));
addRatio("xmldom's peak memory over loadDocument's", results("loadDocument"), results("xmldom"), "peak");

const DUELS = [
  ["30 MB of Base64", "base64", "our Base64", "saxes and Buffer.from"],
  ["Typed records", "typed", "our typed reads", "saxes, Number and Date"],
  ["Typed records", "typed", "elementsAsync", "elements"],
  ["A 1 KB message", "message", "text, string", "saxes"],
  ["Text outside Latin-1", "outside-latin-1", "text, string", "saxes"],
];
for (const [label, input, ours, theirs] of DUELS.filter((duel) => duel.some(isWanted))) {
  const file = generated(input);
  addRatio(`${label}: ${ours} against ${theirs}`, [measure(ours, file)], [measure(theirs, file)]);
}
printTable("Speed ratios; above 1 is in this library's favour", ratios);
