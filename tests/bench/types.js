// Generated types on the real schema sets: npm run bench -- types FAMILIES
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { transformSync } from "esbuild";
import { readObject } from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { generateTypes } from "xml-node-reader/schema";
import { writeObject } from "xml-node-reader/writer";
import { evaluate } from "../support/generated.js";
import { openFamilies } from "../xsd/family-list.js";
import { peer } from "./peers/index.js";
import { median, printMachine, printTable } from "./report.js";

const families = openFamilies(process.argv[2]);
// Inside the package, so that a module finds it by its name.
const scratch = mkdtempSync(join(import.meta.dirname, ".generated-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));

/** What a script prints in a new process, with the library already imported. */
function inNewProcess(script) {
  const head = `import { readFileSync } from "node:fs"; import { readObject } from "xml-node-reader";
    import { openSchema } from "xml-node-reader/node"; import { generateTypes } from "xml-node-reader/schema";
    let last = performance.now(); const lap = () => -last + (last = performance.now());`;
  return JSON.parse(
    execFileSync(process.execPath, ["--input-type=module"], { input: head + script, cwd: scratch, env: {} }),
  );
}

const ubl = families.find(({ name }) => name.startsWith("UBL"));
const roots = ["Invoice", "Order", "CreditNote"];
const code = generateTypes(ubl.schema(), { roots });
writeFileSync(join(scratch, "ubl.ts"), code);
writeFileSync(join(scratch, "ubl.js"), transformSync(code, { loader: "ts" }).code);
const invoice = ubl.documents.find((path) => path.endsWith("Invoice-2.1-Example.xml"));
const runs = Array.from({ length: 9 }, () => [
  ...inNewProcess(`const schema = openSchema(${JSON.stringify(ubl.schemas)}); const compiling = lap();
    generateTypes(schema, ${JSON.stringify({ roots })}); console.log([compiling, lap()]);`),
  inNewProcess(
    `readObject(readFileSync(${JSON.stringify(invoice)}), (await import("./ubl.js")).Invoice); console.log(lap());`,
  ),
]);
writeFileSync(
  join(scratch, "use.ts"),
  `import { readObject, type InputOf } from "xml-node-reader"; import { writeObject } from "xml-node-reader/writer";
  import { Invoice } from "./ubl.js";
  const invoice: InputOf<typeof Invoice> = { ID: { value: "1" }, IssueDate: "2025-03-08", AccountingSupplierParty: {},
    AccountingCustomerParty: { Party: { PartyName: [{ Name: { value: "A" } }] } },
    LegalMonetaryTotal: { PayableAmount: { currencyID: "EUR", value: 5 } },
    InvoiceLine: [{ ID: { value: "1" }, LineExtensionAmount: { currencyID: "EUR", value: 5 }, Item: {} }] };
  writeObject(invoice, Invoice);
  writeObject({ ...readObject("", Invoice), ID: { value: "2" } }, Invoice);`,
);
const tsc = resolve(import.meta.dirname, "../../node_modules/typescript/bin/tsc");
const flags = "--ignoreConfig --noEmit --strict --skipLibCheck --module nodenext --target es2022".split(" ");
function checking(file) {
  const start = performance.now();
  execFileSync(process.execPath, [tsc, ...flags, join(scratch, file)], { stdio: "inherit" });
  return performance.now() - start;
}
const checks = Array.from({ length: 5 }, () => [checking("ubl.ts"), checking("use.ts")]);

printMachine();
printTable("UBL's three roots, each step in a new process", [
  ["Step", "ms", "Against compiling"],
  ...["Compiling the schema", "Generating", "Importing the module and reading an invoice"].map((step, index) => [
    step,
    median(runs.map((run) => run[index])).toFixed(0),
    median(runs.map((run) => run[index] / run[0])).toFixed(2),
  ]),
  ...["tsc", "tsc, with an invoice to write"].map((step, index) => [
    step,
    median(checks.map((check) => check[index])).toFixed(0),
    "",
  ]),
]);

function millisecondsFor(documents, work, budget) {
  const start = performance.now();
  let count = 0;
  for (; performance.now() - start < budget; count++) documents.forEach(work);
  return (performance.now() - start) / count;
}

/** The median, over short turns, of how many times as fast as `theirs` is `ours`. */
function ratioOf(documents, ours, theirs) {
  const turn = (budget) => millisecondsFor(documents, theirs, budget) / millisecondsFor(documents, ours, budget);
  turn(1000);
  return median(Array.from({ length: 21 }, () => turn(50))).toFixed(2);
}

const { XMLBuilder, XMLParser } = await peer("fast-xml-parser");
const rows = families
  .filter(({ documents }) => documents.length > 0)
  .map(({ name, schema, documents: paths }) => {
    const [kind, documents] = [evaluate(generateTypes(schema())).default, paths.map((path) => readFileSync(path))];
    const [values, editors] = [
      documents.map((bytes) => readObject(bytes, kind)),
      documents.map((bytes) => editDocument(bytes)),
    ];
    const theirs = documents.map((bytes) => new XMLParser({ ignoreAttributes: false }).parse(bytes));
    const build = (_, index) => new XMLBuilder({ ignoreAttributes: false }).build(theirs[index]).indexOf("\0");
    return [
      name,
      ratioOf(
        documents,
        (bytes) => readObject(bytes, kind),
        (bytes) => readObject(bytes),
      ),
      ratioOf(documents, (_, index) => writeObject(values[index], kind), build),
      ratioOf(
        documents,
        (_, index) => editors[index].update(values[index], kind),
        (bytes) => writeObject(readObject(bytes, kind), kind),
      ),
    ];
  });
printTable("Warmed up, with generated shapes; above 1 is in their favour", [
  [
    "Family",
    "Reading, against no shape",
    "writeObject, against fast-xml-parser's builder",
    "An unchanged update, against reading and writing",
  ],
  ...rows,
]);
