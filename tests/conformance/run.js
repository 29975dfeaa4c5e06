// Runs the W3C XML conformance cases on every backend: npm run test:conformance -- [FOLDER]
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { XmlError } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { canonical } from "./canonical.js";
import { cases, folder } from "./suite.js";

/** A missing file is left unread rather than refused, so that it cannot pass for the error that a case expects. */
function resolveExternal({ systemId, baseURI }) {
  const url = new URL(systemId, baseURI);
  return url.protocol === "file:" && existsSync(url) ? readFileSync(url) : null;
}

function outcome(backend, { path, external }) {
  const file = join(folder, path);
  const settings = { unresolvedEntities: "report", baseURI: pathToFileURL(file).href };
  try {
    return {
      text: canonical(backend.open(readFileSync(file), external ? { ...settings, resolveExternal } : settings)),
    };
  } catch (error) {
    if (error instanceof XmlError) return { error: error.message };
    throw error;
  }
}

function problemWith(test, { text, error }, first) {
  if (!test.wellFormed && error === undefined) return "was accepted";
  if (!test.wellFormed)
    return error === first.error ? null : `gave another error than the DOM:\n${error}\n${first.error}`;
  if (error !== undefined) return `was refused: ${error}`;
  const expected = test.canonical ? readFileSync(join(folder, test.canonical), "utf8") : first.text;
  return text === expected ? null : `gave\n${text}\ninstead of\n${expected}`;
}

let failed = 0;
for (const test of cases) {
  const outcomes = backends.map((backend) => outcome(backend, test));
  const problems = outcomes.map((each) => problemWith(test, each, outcomes[0]));
  const index = problems.findIndex((problem) => problem !== null);
  if (index < 0) continue;
  failed++;
  console.log(`${test.path} on ${backends[index].name} ${problems[index]}`);
}
console.log(`Each case ran on: ${backends.map(({ name }) => name).join("; ")}`);
console.log(`conformance: ${cases.length - failed} passed, ${failed} failed`);
process.exitCode = failed > 0 || cases.length === 0 ? 1 : 0;
