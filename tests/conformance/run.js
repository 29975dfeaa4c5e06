// Runs the W3C XML conformance cases on every backend: npm run test:conformance -- [FOLDER]
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { XmlError } from "xml-node-reader";
import { documentDtd, validate } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { checkCopy } from "../support/copies.js";
import { checkUnchanged } from "../support/edits.js";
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

/** The first way in which the DTD's verdict is wrong, or the backends' errors differ. */
function problemWithValidity({ path, valid }) {
  const file = join(folder, path);
  const settings = { unresolvedEntities: "report", baseURI: pathToFileURL(file).href, resolveExternal };
  const [first, ...others] = backends.map(({ open }) =>
    validate(open(readFileSync(file), settings), documentDtd)
      .map(({ message }) => message)
      .join("\n"),
  );
  if (valid !== (first === "")) return valid ? `was found invalid: ${first}` : "was found valid";
  const other = others.find((each) => each !== first);
  return other === undefined ? null : `gave other errors than the DOM:\n${other}\n${first}`;
}

const withVerdict = cases.filter(({ wellFormed, valid }) => wellFormed && valid !== undefined);
const misjudged = withVerdict.filter((test) => {
  const problem = problemWithValidity(test);
  if (problem !== null) console.log(`${test.path} ${problem}`);
  return problem !== null;
});

/** Every well-formed case must read back as the same nodes from a copy by each backend, and come unchanged out of the editor. */
const miscopied = [];
for (const { path, external } of cases.filter(({ wellFormed }) => wellFormed)) {
  const file = join(folder, path);
  const settings = {
    unresolvedEntities: "report",
    baseURI: pathToFileURL(file).href,
    ...(external && { resolveExternal }),
  };
  try {
    for (const { open } of backends)
      checkCopy(
        () => open(readFileSync(file), settings),
        (copy) => open(copy, settings),
      );
    await checkUnchanged(readFileSync(file), settings);
  } catch (error) {
    console.log(`${path} is not copied: ${error.message}`);
    miscopied.push(path);
  }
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
console.log(`DTD validity: ${withVerdict.length - misjudged.length} right, ${misjudged.length} wrong`);
console.log(
  `Copies: ${cases.filter(({ wellFormed }) => wellFormed).length - miscopied.length} right, ${miscopied.length} wrong`,
);
console.log(`conformance: ${cases.length - failed} passed, ${failed} failed`);
process.exitCode = failed + misjudged.length + miscopied.length > 0 || cases.length === 0 ? 1 : 0;
