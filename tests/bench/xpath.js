// How XPath time grows with the document, and how it compares with the plain package: npm run bench:xpath
import { loadDocument, selectNodes, selectValue } from "xml-node-reader";
import xpath from "xpath";
import { median, printMachine, printTable } from "./report.js";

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

printMachine();
// Ten small trees in turn hold as many nodes as the large one, so both sizes get the same help from the caches.
const [small, large] = [Array.from({ length: 10 }, () => recordsOf(10_000)), recordsOf(100_000)];
const rows = EXPRESSIONS.map((expression) => {
  const rounds = Array.from({ length: 9 }, () => [
    time(() => small.forEach((each) => query(each, expression))) / 10,
    time(() => query(large, expression)),
  ]);
  const [few, many] = [0, 1].map((size) => median(rounds.map((round) => round[size])));
  return [`\`${expression.replace("|", "\\|")}\``, few.toFixed(1), many.toFixed(1), (many / few).toFixed(1)];
});
printTable("Milliseconds, median", [["Expression", "10,000 records", "100,000 records", "Growth"], ...rows]);

const document = recordsOf(8000);
const ours = median(Array.from({ length: 9 }, () => time(() => selectNodes(document, "/r/i"))));
const plain = time(() => xpath.select("/r/i", document));
console.log(
  `\n/r/i over 8,000 records: ${ours.toFixed(2)} ms, and ${plain.toFixed(0)} ms with xpath.select: ${(plain / ours).toFixed(0)} times faster`,
);
