// XPath against libxml2-wasm, and how its time grows with the document: npm run bench -- xpath [FILE...]
// queries.js names the files that it has queries for.
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { XmlDocument, XmlXPath } from "libxml2-wasm";
import { loadDocument, selectNodes, selectValue } from "xml-node-reader";
import { GENERATED } from "./inputs.js";
import { NAMESPACES, QUERIES } from "./queries.js";
import { geometricMean, median, printMachine, printTable } from "./report.js";

const EXPRESSIONS = [
  "/r/i",
  "//v",
  "//i[@k='3']/v",
  "//v | //w",
  "//v/..",
  "count(//v)",
  "(//v)[last()]",
  "//i/following-sibling::i[1]",
  "//i[v = ../i/w]",
];

const recordsOf = (count) =>
  loadDocument(
    `<r>${Array.from({ length: count }, (_, index) => `<i k="${index % 10}"><v>${index}</v><w>${2 * index}</w></i>`).join("")}</r>`,
  );
const query = (document, expression) =>
  expression.startsWith("count") ? selectValue(document, expression, "int") : selectNodes(document, expression);

function time(action) {
  const start = performance.now();
  action();
  return performance.now() - start;
}

const cell = (expression) => `\`${expression.replace("|", "\\|")}\``;

/** The median time of one run, from turns of at least 20 ms each, and the ratio between the two. */
function duel(ours, theirs) {
  const turn = (action) => {
    let runs = 0;
    const start = performance.now();
    for (; performance.now() - start < 20; runs++) action();
    return (performance.now() - start) / runs;
  };
  const rounds = Array.from({ length: 13 }, () => [turn(ours), turn(theirs)]).slice(4);
  return [
    ...[0, 1].map((side) => median(rounds.map((round) => round[side]))),
    median(rounds.map(([our, their]) => their / our)),
  ];
}

function compareOn(name, bytes) {
  const [document, peer] = [loadDocument(bytes), XmlDocument.fromBuffer(bytes)];
  const options = { namespaces: NAMESPACES };
  const results = (QUERIES[name] ?? []).map((expression) => {
    const isScalar = /^\w+\(/.test(expression);
    const compiled = XmlXPath.compile(expression, NAMESPACES);
    const ours = (tree = document) =>
      isScalar ? selectValue(tree, expression, "string", options) : selectNodes(tree, expression, options).length;
    const theirs = (tree = peer) => (isScalar ? String(tree.eval(compiled)) : tree.find(compiled).length);
    if (ours() !== theirs()) throw new Error(`${expression} gives ${ours()}, and ${theirs()} with libxml2.`);
    const again = duel(ours, theirs);
    const firsts = Array.from({ length: 5 }, () => {
      const fresh = loadDocument(bytes);
      const our = time(() => ours(fresh));
      const freshPeer = XmlDocument.fromBuffer(bytes);
      const their = time(() => theirs(freshPeer));
      freshPeer.dispose();
      return [our, their, their / our];
    });
    return [cell(expression), ...[0, 1, 2].map((at) => median(firsts.map((each) => each[at]))), ...again];
  });
  peer.dispose();
  return results;
}

printMachine();
const files = process.argv.slice(2);
const duels =
  files.length > 0
    ? files.flatMap((file) => compareOn(basename(file), readFileSync(file)))
    : compareOn("catalogue", Buffer.from(GENERATED.catalogue()));
printTable("Milliseconds; a ratio above 1 is in this library's favour", [
  ["Query", "First on a tree", "libxml2-wasm", "Ratio", "Again", "libxml2-wasm", "Ratio"],
  ...duels.map(([expression, ...figures]) => [expression, ...figures.map((figure) => figure.toFixed(2))]),
]);
const summary = (ratios) =>
  `${geometricMean(ratios).toFixed(2)} in the geometric mean, ${Math.min(...ratios).toFixed(2)} at worst`;
console.log(`\nRatio: ${summary(duels.map((row) => row[6]))}`);
console.log(`As the first query on a tree: ${summary(duels.map((row) => row[3]))}`);
// Ten small trees in turn hold as many nodes as the large one, so both sizes get the same help from the caches.
const [small, large] = [Array.from({ length: 10 }, () => recordsOf(10_000)), recordsOf(100_000)];
const rows = EXPRESSIONS.map((expression) => {
  const rounds = Array.from({ length: 9 }, () => [
    time(() => small.forEach((each) => query(each, expression))) / 10,
    time(() => query(large, expression)),
  ]);
  const [few, many] = [0, 1].map((size) => median(rounds.map((round) => round[size])));
  return [cell(expression), few.toFixed(1), many.toFixed(1), (many / few).toFixed(1)];
});
printTable("Milliseconds, median", [["Expression", "10,000 records", "100,000 records", "Growth"], ...rows]);
