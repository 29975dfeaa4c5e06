// Generates types for the real schema sets and for every valid W3C schema, and type-checks them. Then it reads every valid
// document, compares the value with the DOM, writes it, validates that, and reads it again. It also updates the document, and
// writes it from a plain object that has been through JSON:
// npm run test:generated -- XSDTESTS FAMILIES
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { loadDocument, optional, readObject } from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { generateTypes, validate } from "xml-node-reader/schema";
import { writeObject } from "xml-node-reader/writer";
import { evaluate, STRICTEST } from "../support/generated.js";
import { seeded } from "../support/random.js";
import { differenceFrom, shuffleKeys } from "../support/same-data.js";
import { compile } from "../support/typescript.js";
import { checkUpdates, differingParts } from "../support/updates.js";
import { openFamilies } from "./family-list.js";
import { libxml2For } from "./second-opinion.js";
import { compileFiles, openSuite } from "./suite.js";

/** The share of the W3C schemas whose two modules are type-checked. */
const SHARE_TO_COMPILE = Number(process.env.SHARE ?? 0.025);
const MOST_MISSES = 0.01;
const XMLNS = "http://www.w3.org/2000/xmlns/";
const XSI = "http://www.w3.org/2001/XMLSchema-instance";

// Inside the package, so that a module finds it by its name.
const scratch = mkdtempSync(join(import.meta.dirname, ".generated-"));
process.on("exit", () => rmSync(scratch, { recursive: true }));
const families = openFamilies(process.argv[3]);
const modules = [];
const problems = new Map();

const random = seeded(1);

/** Throws unless the value is the document's, and is written as a valid document that reads as the same. */
function checkDocument(bytes, schema, shape, { counts, indents = [false], secondOpinion }) {
  // Only what validation was told to pass over may be unknown.
  const onUnknown = (error) => {
    if (counts?.(/in the namespace "(.*)"/.exec(error.reason)?.[1] ?? "") ?? true) throw error;
  };
  const value = readObject(bytes, shape);
  const difference = differenceFrom(loadDocument(bytes), value, counts);
  if (difference !== undefined) throw new Error(`Read wrongly: ${difference}`);
  for (const indent of indents) {
    const xml = writeObject(shuffleKeys(readObject(bytes, shape, { onUnknown }), random), shape, { indent });
    const [error] = [...validate(xml, schema), ...(secondOpinion?.(Buffer.from(xml)) ?? [])];
    if (error !== undefined) throw new Error(`Written as invalid: ${error.message ?? error}`);
    if (!isDeepStrictEqual(readObject(xml, shape, { onUnknown: "throw" }), value))
      throw new Error("Reads back as another value");
  }
}

/** The names of an element's attributes and of all that is below it. Siblings of different names may change places. */
function outlineOf(element, counts) {
  const namesOf = (nodes) => Array.from(nodes).filter(({ namespaceURI: uri }) => uri !== XMLNS && counts(uri ?? ""));
  const attributes = namesOf(element.attributes).map(({ namespaceURI, localName, value }) => {
    const [local, prefix = null] = value.trim().split(":").reverse();
    const isType = localName === "type" && namespaceURI === XSI;
    return `${namespaceURI} ${localName}${isType ? ` ${element.lookupNamespaceURI(prefix ?? "") || ""} ${local}` : ""}`;
  });
  const children = namesOf(element.childNodes).flatMap((child) =>
    child.nodeType === 1 ? outlineOf(child, counts) : [],
  );
  return `<${element.namespaceURI} ${element.localName} ${attributes.sort()}>${children.sort().join("")}</>`;
}

function checkPlain(bytes, schema, shape, { counts = () => true }) {
  const value = JSON.parse(JSON.stringify(readObject(bytes, shape)));
  const xml = writeObject(value, shape);
  const [read, written] = [bytes, xml].map((source) =>
    outlineOf(loadDocument(source).documentElement, (uri) => uri === XSI || counts(uri)),
  );
  if (read !== written)
    throw new Error(
      `A plain object is written with other nodes: ${differingParts(read, written).map((part) => part.slice(0, 100))}`,
    );
  const [error] = validate(xml, schema);
  if (error !== undefined) throw new Error(`A plain object is written as invalid: ${error.message}`);
  const editor = editDocument(bytes);
  editor.update(value, shape);
  if (!bytes.equals(editor.toBytes())) throw new Error("A plain object has changed its document");
}

let updates = 0;

function check(name, schema, paths, isCompiled, options = {}) {
  const [shape, plainShape] = (paths.length > 0 ? [false, true] : [false]).map((plain) => {
    const code = generateTypes(schema, { plain });
    if (isCompiled)
      writeFileSync(modules[modules.push(join(scratch, `${name.replace(/\W+/g, "-")}-${plain}.ts`)) - 1], code);
    return evaluate(code).default;
  });
  // Without a document, the shape is at least compiled for both ways.
  if (paths.length === 0)
    writeObject(readObject("<a/>", optional("none", shape)), optional("none", shape), { element: "a" });
  for (const [label, path] of paths) {
    try {
      const bytes = readFileSync(path);
      checkDocument(bytes, schema, shape, options);
      checkPlain(bytes, schema, plainShape, options);
      const rounds = bytes.length > 100_000 ? 1 : (options.rounds ?? 2);
      updates += checkUpdates(bytes, shape, seeded(bytes.length), { rounds, errorsIn: (xml) => validate(xml, schema) });
    } catch (error) {
      problems.set(label, error.message.slice(0, 300));
    }
  }
}

for (const { name, schema: open, documents, tolerate, schemas, catalogs } of families) {
  const schema = open();
  // What validation was told to pass over, shapes pass over too.
  const counts = tolerate.includes("unknownNamespaces")
    ? (uri) => uri === "" || schema.namespaces.includes(uri)
    : undefined;
  const secondOpinion = documents.length > 0 ? libxml2For({ schemas, catalogs }) : undefined;
  const paths = documents.map((path) => [path, path]);
  check(name, schema, paths, true, { counts, indents: [false, true], secondOpinion, rounds: 8 });
}

const { folder, groups } = openSuite(process.argv[2]);
const misses = JSON.parse(readFileSync(join(import.meta.dirname, "generated-misses.json"), "utf8"));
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
  `generated: ${tally.schemas} W3C schemas, ${tally.documents} documents, ${listed.size} listed misses; ${updates} updates; ${modules.length} modules type-checked`,
);
process.exitCode = failures.length > 0 || tally.documents === 0 ? 1 : 0;
