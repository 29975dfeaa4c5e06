// Generates types for the real schema sets and for every valid W3C schema, type-checks them, reads every valid document,
// and shows against the DOM that no value was lost: npm run test:generated -- XSDTESTS FAMILIES
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { loadDocument, optional, readObject } from "xml-node-reader";
import { generateTypes } from "xml-node-reader/schema";
import { evaluate, lostInStrings, lostInTyped, STRICTEST, textsUnder } from "../support/generated.js";
import { seeded } from "../support/random.js";
import { compile } from "../support/typescript.js";
import { openFamilies } from "./family-list.js";
import { compileFiles, openSuite } from "./suite.js";

const SHARE_TO_COMPILE = Number(process.env.SHARE ?? 0.05);
const MOST_MISSES = 0.003;

// Inside the package, so that a module finds it by its name.
const scratch = mkdtempSync(join(import.meta.dirname, ".generated-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
const families = openFamilies(process.argv[3]);
const modules = [];
const problems = new Map();

function check(name, schema, paths, isCompiled, counts) {
  const code = generateTypes(schema);
  if (isCompiled) writeFileSync(modules[modules.push(join(scratch, `${name.replace(/\W+/g, "-")}.ts`)) - 1], code);
  const typed = evaluate(code).default;
  const strings = paths.length > 0 && evaluate(generateTypes(schema, { kinds: { "*": "string" } })).default;
  if (paths.length === 0) readObject("<a/>", { root: optional("none", typed) });
  for (const [label, path] of paths) {
    try {
      const [bytes, document] = [readFileSync(path), loadDocument(readFileSync(path))];
      const lost =
        lostInStrings(document, readObject(document, strings), counts) ??
        lostInTyped(document, readObject(bytes, typed), counts);
      // Only what validation was told to pass over may be unknown.
      const onUnknown = (error) => {
        if (counts(/in the namespace "(.*)"/.exec(error.reason)?.[1] ?? "")) throw error;
      };
      readObject(bytes, typed, { onUnknown: counts ? onUnknown : "throw" });
      if (lost !== undefined) problems.set(label, `lost ${JSON.stringify(lost.slice(0, 60))}`);
    } catch (error) {
      problems.set(label, error.message.slice(0, 200));
    }
  }
}

for (const { name, schema: open, documents, tolerate } of families) {
  const schema = open();
  // What validation was told to pass over, shapes pass over too.
  const counts = tolerate.includes("unknownNamespaces")
    ? (uri) => uri === "" || schema.namespaces.includes(uri)
    : undefined;
  check(
    name,
    schema,
    documents.map((path) => [path, path]),
    true,
    counts,
  );
}

const word = families.find(({ name }) => name === "WordprocessingML");
const { default: wordDocument } = evaluate(generateTypes(word.schema()));
for (const path of word.documents) {
  const bytes = readFileSync(path);
  const expected = Array.from(loadDocument(bytes).getElementsByTagName("w:t"), ({ textContent }) => textContent);
  if (textsUnder("t", readObject(bytes, wordDocument)).join("|") !== expected.join("|"))
    problems.set(path, "has its text out of order");
}

const { folder, groups } = openSuite(process.argv[2]);
const misses = JSON.parse(readFileSync(join(import.meta.dirname, "generated-misses.json"), "utf8"));
const random = seeded(1);
const tally = { schemas: 0, documents: 0 };
for (const { name, schemas, instances } of groups.filter(({ valid }) => valid)) {
  let schema;
  try {
    schema = compileFiles(schemas.map((path) => join(folder, path)));
  } catch {
    continue; // run.js answers for which schemas compile.
  }
  const paths = instances.filter(({ valid }) => valid).map(({ path }) => [path, join(folder, path)]);
  tally.schemas++;
  tally.documents += paths.length;
  try {
    check(name, schema, paths, random.chance(SHARE_TO_COMPILE));
  } catch (error) {
    problems.set(name, error.message.slice(0, 200));
  }
}

const listed = new Set(Object.values(misses).flat());
const failures = [
  ...[...problems].filter(([label]) => !listed.has(label)).map((problem) => problem.join(": ")),
  ...[...listed].filter((label) => !problems.has(label)).map((label) => `${label} is listed as a miss, but passes`),
  ...(listed.size > MOST_MISSES * tally.documents ? [`${listed.size} misses are too many`] : []),
  compile(modules, STRICTEST).errors,
].filter(Boolean);
console.log(failures.join("\n"));
console.log(
  `generated: ${tally.schemas} W3C schemas, ${tally.documents} documents, ${listed.size} listed misses; ${modules.length} modules type-checked`,
);
process.exitCode = failures.length > 0 || tally.documents === 0 ? 1 : 0;
