// Runs the W3C XML Schema cases on the DOM, the scanner and a stream: npm run test:xsd -- [FOLDER or ARCHIVE] [--only PATTERN]
// It fails on any wrong verdict that misses.json does not list, and on any listed one that has come right.
import { readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { parseArgs } from "node:util";
import { loadDocument } from "xml-node-reader";
import { validate, validateAsync } from "xml-node-reader/schema";
import { attempt } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import misses from "./misses.json" with { type: "json" };
import { compileFiles, openSuite, resolveExternal } from "./suite.js";

const { values, positionals } = parseArgs({
  options: { only: { type: "string", default: "" } },
  allowPositionals: true,
});
const { folder, groups: all } = openSuite(positionals[0]);

const WAYS = [
  (bytes, schema, settings) => validate(bytes, schema, settings),
  (bytes, schema, settings) => validate(loadDocument(bytes, settings), schema, settings),
  (bytes, schema, settings) => validateAsync(streamed(bytes, 61), schema, settings),
];

/** The errors of an instance as text, which must be the same on every backend. */
async function errorsOf(path, schema) {
  const [bytes, settings] = [readFileSync(path), { resolveExternal, baseURI: pathToFileURL(path).href }];
  const results = new Set();
  for (const way of WAYS)
    results.add(
      [await attempt(() => way(bytes, schema, settings))]
        .flat()
        .map(({ message }) => message)
        .join("\n"),
    );
  if (results.size > 1) throw new Error(`The backends differ on ${path}:\n${[...results].join("\nagainst\n")}`);
  return [...results][0];
}

const wrong = new Map();
let count = 0;
function judge(name, isValid, errors) {
  count++;
  if (isValid !== (errors === ""))
    wrong.set(name, isValid ? `is refused: ${errors.replaceAll(pathToFileURL(folder).href, "")}` : "is accepted");
}

const groups = all.filter(({ name }) => new RegExp(values.only).test(name));
for (const { name, schemas, valid, instances } of groups) {
  const schema = await attempt(() => compileFiles(schemas.map((path) => join(folder, path))));
  judge(name, valid, schema instanceof Error ? schema.message : "");
  for (const instance of instances) {
    const title = `${name}: ${basename(instance.path)}`;
    if (schema instanceof Error) (wrong.set(title, "has no schema"), count++);
    else judge(title, instance.valid, await errorsOf(join(folder, instance.path), schema));
  }
}

const listed = new Set(misses.flatMap(({ cases }) => cases));
const surprises = [...wrong].filter(([name]) => !listed.has(name)).map(([name, how]) => `${name} ${how}`);
if (values.only === "")
  surprises.push(
    ...[...listed].filter((name) => !wrong.has(name)).map((name) => `${name} is listed as a miss, but is right`),
  );
for (const surprise of surprises) console.log(surprise);
console.log(`${count - wrong.size} of ${count} verdicts are right, on the DOM, the scanner and a stream alike.`);
const known = [...wrong.keys()].filter((name) => listed.has(name)).length;
console.log(`xsd: ${count - wrong.size} passed, ${surprises.length} failed, ${known} listed misses`);
process.exitCode = surprises.length > 0 || count === 0 ? 1 : 0;
