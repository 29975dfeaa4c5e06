// The import and the first read, each time in a new process: npm run bench -- cold [FILE...] [--rounds N]
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import manifest from "../../package.json" with { type: "json" };
import { catalogueOf } from "./inputs.js";
import { geometricMean, median, printMachine, printTable } from "./report.js";

const { values, positionals } = parseArgs({
  options: { rounds: { type: "string", default: "15" } },
  allowPositionals: true,
});
const folder = mkdtempSync(join(tmpdir(), "xml-bench-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

function generated([name, size]) {
  writeFileSync(join(folder, name), catalogueOf(size));
  return join(folder, name);
}

const files =
  positionals.length > 0 ? positionals : Object.entries({ "50 kB": 5e4, "500 kB": 5e5, "4 MB": 4e6 }).map(generated);

function node(...args) {
  const start = performance.now();
  // Variables such as NODE_EXTRA_CA_CERTS slow every start, which would flatter a ratio of whole runs.
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", env: {} });
  if (status !== 0) throw new Error(stderr);
  return { stdout, ms: performance.now() - start };
}

/** The actions take turns, so that a change in the machine's speed hits all alike. Gives each one's results. */
function inTurns(actions) {
  const rounds = Array.from({ length: Number(values.rounds) }, () => actions.map((action) => action()));
  return actions.map((_, index) => rounds.map((round) => round[index]));
}

/** Each of our contestants, with the peers that do the same job. */
const PEERS = {
  "text, string": ["saxes", "saxen", "htmlparser2", "libxml2-wasm", "sax"],
  readObject: ["fast-xml-parser, objects", "txml", "xml2js"],
  createReader: ["xmldom"],
  loadDocument: ["ltx"],
};
const NAMES = Object.entries(PEERS).flat(2);
const total = ({ load, read }) => load + read;
const ratio = (ours, theirs) => median(ours.map((each, round) => total(theirs[round]) / total(each)));
const cell = (runs) => ["load", "read"].map((part) => median(runs.map((run) => run[part])).toFixed(0)).join(" + ");

printMachine();
const results = files.map((file) =>
  inTurns(NAMES.map((name) => () => JSON.parse(node(join(import.meta.dirname, "cold-worker.js"), name, file).stdout))),
);
printTable("Milliseconds for the import + the first read, median", [
  ["Contestant", ...files.map((file) => basename(file))],
  ...NAMES.map((name, index) => [name, ...results.map((runs) => cell(runs[index]))]),
]);

const row = (ours, theirs) => {
  const ratios = results.map((runs) => ratio(runs[NAMES.indexOf(ours)], runs[NAMES.indexOf(theirs)]));
  return [`${ours} against ${theirs}`, ...[...ratios, geometricMean(ratios)].map((each) => each.toFixed(2))];
};
printTable("Ratios; above 1 is in this library's favour", [
  ["Ratio", ...files.map((file) => basename(file)), "Geometric mean"],
  ...Object.entries(PEERS).flatMap(([ours, peers]) => peers.map((theirs) => row(ours, theirs))),
]);

const root = join(import.meta.dirname, "../..");
writeFileSync(join(folder, "empty.cjs"), "");
const [check, empty] = inTurns([
  () => node(join(root, manifest.bin["xml-node-reader"]), "check", join(root, "fixtures/bookstore.xml")).ms,
  () => node(join(folder, "empty.cjs")).ms,
]);
const times = median(check.map((ms, round) => ms / empty[round]));
console.log(
  `\ncheck on a small file: ${median(check).toFixed(0)} ms, ${times.toFixed(2)} times an empty run of ${median(empty).toFixed(0)} ms`,
);
