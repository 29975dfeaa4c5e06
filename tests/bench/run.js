// Speed against other parsers: npm run bench -- [FILE...] [--only PATTERN]
// PATTERN picks contestants by name.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { buildOracle, hasDotnet } from "../support/dotnet.js";
import { formsOf, GENERATED } from "./inputs.js";
import { IN_DOTNET, race } from "./race.js";
import { geometricMean, median, megabytes, printMachine, printTable } from "./report.js";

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

function treeMemory(name, file) {
  const args = ["--expose-gc", "--max-old-space-size=8192", join(import.meta.dirname, "tree-memory.js"), name, file];
  const { status, stdout } = spawnSync(process.execPath, args, { encoding: "utf8" });
  return status === 0 ? JSON.parse(stdout) : null;
}

const oracle = Object.keys(IN_DOTNET).some(isWanted) && hasDotnet() ? buildOracle() : null;
const PEERS = ["saxes", "saxen", "sax", "htmlparser2", "fast-xml-parser", "libxml2-wasm", "xmldom"];
const TEXT = ["text, string", "text, bytes", "text, mixed use", ".NET"];
const TREES = ["loadDocument", "createReader", "loadDocument, and a walk", "xmldom, and a walk"];
const OBJECT_PEERS = ["fast-xml-parser, objects", "xml2js", "txml"];
const PAIRS = ["two readers in turn", "two readers, one after the other"];
const COPY = "writeNode from text";
const REWRITES = [
  ["rewrite, few matches", "text, bytes"],
  ["rewrite, a set in each record", "text, bytes"],
  ["rewrite, a set from each record's node", "text, bytes"],
  ["rewrite, a set in each record", "a generator over nodesOf, and writeNode"],
];
/** Further pairs that meet on the files. */
const ON_FILES = [
  PAIRS,
  [COPY, "text, string"],
  ["text, string, CRLF", "text, string, LF"],
  ["text, chunks, CRLF", "text, chunks, LF"],
  ["loadDocument", "ltx"],
  ["two fields", "camaro"],
  ["writeNode from a tree", "xmldom's serializer"],
  [COPY, ".NET WriteNode"],
  ["editDocument, set and toBytes", "xmldom's parser and serializer"],
  ...REWRITES,
  ["XmlNodeReader", ".NET XmlNodeReader"],
];
const canRun = (name) => isWanted(name) && (oracle !== null || !(name in IN_DOTNET));
const names = [...TEXT, ...PEERS, ...TREES, "readObject", ...OBJECT_PEERS].filter(canRun);
const files = positionals.length > 0 ? positionals : ["catalogue", "outside-latin-1"].map(generated);

printMachine();
const races = [];
for (const file of names.length > 0 ? files : []) races.push(await race(names, file, oracle));

function printResults(title, cell) {
  const row = (name) => [
    name,
    ...races.map((results, index) => (results.get(name) ? cell(results.get(name), index) : "fails")),
  ];
  if (names.length > 0) printTable(title, [["", ...files.map((file) => basename(file))], ...names.map(row)]);
}
printResults("MB/s, median", ({ times }, index) => (statSync(files[index]).size / median(times) / 1000).toFixed(1));
printResults("Peak memory of the process, MB", ({ peak }) => megabytes(peak));

/** The median, over the rounds that both took part in, of how many times faster `ours` was. */
const speedRatio = (ours, theirs) =>
  median(ours.times.slice(0, theirs.times.length).map((ms, round) => theirs.times[round] / ms));

const ratios = [["Ratio", "Geometric mean", "Worst", "Each input"]];
function addRatio(label, among, ours, theirs, ratio = speedRatio) {
  const each = among
    .filter((results) => results.get(ours) && results.get(theirs))
    .map((results) => ratio(results.get(ours), results.get(theirs)));
  if (each.length > 0)
    ratios.push([
      `${label}${ours} against ${theirs}`,
      geometricMean(each).toFixed(2),
      Math.min(...each).toFixed(2),
      each.map((one) => one.toFixed(2)).join(" "),
    ]);
}

for (const peer of PEERS) addRatio("", races, "text, string", peer);
addRatio("", races, "text, mixed use", "saxes");
addRatio("", races, "text, bytes", ".NET");
addRatio("", races, "loadDocument", "xmldom");
const trees = files.map(
  (file) =>
    new Map(["loadDocument", "editDocument", "xmldom"].filter(isWanted).map((name) => [name, treeMemory(name, file)])),
);
for (const pair of [
  ["loadDocument", "xmldom"],
  ["editDocument", "loadDocument"],
]) {
  addRatio("Heap held by one tree: ", trees, ...pair, (ours, theirs) => theirs.held / ours.held);
  addRatio("Peak memory for one tree: ", trees, ...pair, (ours, theirs) => theirs.peak / ours.peak);
}
addRatio("", races, "createReader", "xmldom");
addRatio("", races, "loadDocument, and a walk", "xmldom, and a walk");
for (const peer of OBJECT_PEERS) addRatio("", races, "readObject", peer);

/** Races two contestants on each of some inputs, if both are wanted. */
async function duel(label, inputs, ours, theirs) {
  if (!canRun(ours) || !canRun(theirs)) return;
  const results = [];
  for (const file of inputs()) results.push(await race([ours, theirs], file, oracle));
  addRatio(label, results, ours, theirs);
}

for (const pair of ON_FILES) await duel("", () => files, ...pair);

const ORDERS = ["10 orders", "300 orders", "orders"];
const DUELS = [
  ["30 MB of Base64: ", "base64", "our Base64", "saxes and Buffer.from"],
  ["Typed records: ", "typed", "our typed reads", "saxes, Number and Date"],
  ["Typed records: ", "typed", "elementsAsync", "elements"],
  ["30,000 orders, all kept: ", formsOf("orders"), "orders by a shape", "JSON.parse"],
  ["30,000 orders, all kept: ", formsOf("orders"), "orders by a shape", "XmlSerializer"],
  ["Indented: ", "indented orders", "orders under onUnknown", "orders by a shape"],
  ["Indented: ", "indented orders", "orders under renameNamespaces", "orders by a shape"],
  ["64 kB chunks: ", "orders", "readObjectsAsync", "readObjects"],
  ["", "typed", "rows by a shape", "rows by hand"],
  ["", "catalogue", "entries by a shape", "entries by hand"],
  ["", "catalogue", "createReader(reader)", "text, string"],
  ["", "catalogue", "readerFrom(nodesOf(reader))", "text, string"],
  ["", "catalogue", "readerFrom(nodesOf(reader))", "saxes"],
  ["", "products", "//product[price > 20]", "//product"],
  ["", "products", "//product[price > 20]", "libxml2-wasm, loaded and asked"],
  ["", "rows", "XmlWriter", ".NET XmlWriter"],
  ["", "rows", "XmlWriter", "xmlbuilder2"],
  ["10, 300 and 30,000 orders: ", ORDERS, "writeObject", "fast-xml-parser's builder"],
  ["10, 300 and 30,000 orders: ", ORDERS, "writeObject", "XmlSerializer, writing"],
  ...REWRITES.map((pair) => ["A feed: ", "products", ...pair]),
  ["A feed: ", "products", "rewrite, each price set", "text, bytes"],
  ["Products: ", "products", COPY, "text, string"],
  ["One value, in lines, small values: ", formsOf("BinHex"), "readElementContentAsBinHex", ".NET BinHex"],
  ["One value, in lines, small values: ", formsOf("Base64"), "readElementContentAsBase64", ".NET Base64"],
  ["LF, CRLF, minified: ", formsOf("integers"), "readElementContentAsInt", ".NET Int"],
  ["LF, CRLF, minified: ", formsOf("booleans"), "readElementContentAsBoolean", ".NET Boolean"],
  ["20 kB: ", formsOf("20 kB"), "XmlNodeReader", ".NET XmlNodeReader"],
  ["Long texts with CRLF: ", "long text", "text, bytes", ".NET"],
  ["200 bytes: ", "200 bytes", "a shape written in the call", "a shape made once"],
  ["200 bytes: ", "200 bytes", "a constant object of fields", "a shape made once"],
  ...[
    "with a test",
    "with a context field",
    "with paths that overlap",
    "under signal",
    "under ignoreComments",
    "under ignoreWhitespace",
  ].map((name) => ["", "indented orders", name, "a plain shape"]),
  ...["200 bytes", "2 kB", "20 kB"].flatMap((size) =>
    ["txml", "fast-xml-parser, objects"].map((peer) => [`${size}: `, formsOf(size), "readObject", peer]),
  ),
  ["A 1 KB message: ", "message", "text, string", "saxes"],
  ["Text outside Latin-1: ", "outside-latin-1", "text, string", "saxes"],
];
for (const [label, inputs, ours, theirs] of DUELS)
  await duel(label, () => [inputs].flat().map(generated), ours, theirs);
for (const name of ["text, string", "a plain shape", "readObject", "createReader", "txml"].filter(isWanted)) {
  const args = ["--expose-gc", join(import.meta.dirname, "collected.js"), name, generated("20 kB")];
  const ratio = Number(execFileSync(process.execPath, args)).toFixed(2);
  ratios.push([`20 kB: ${name} after a full collection, against warmed up`, ratio, ratio, ratio]);
}
printTable("Ratios; above 1 is in this library's favour", ratios);
