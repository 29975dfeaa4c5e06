// Compares this library with System.Xml. The npm script turns stack traces off, which would take a third of the time.
//   npm run test:oracle -- [--scripts N] [--seed N]   random scripts of calls
//   npm run test:oracle -- FILE...                    the node sequences of files
//   npm run test:oracle -- --record                   rewrites the recorded scripts that `npm test` uses
import { readFileSync, writeFileSync } from "node:fs";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { XmlNodeType } from "xml-node-reader";
import { backends } from "xml-node-reader/testing";
import { askOracle, buildOracle, hasDotnet } from "../support/dotnet.js";
import { checkScript, WRAPPERS } from "./check.js";
import { STATE, stateOf } from "./replay.js";
import { randomScript } from "./scripts.js";

const RECORDED = 150;
const options = {
  scripts: { type: "string", default: "30000" },
  seed: { type: "string", default: "1" },
  record: { type: "boolean" },
};
const { values, positionals: files } = parseArgs({ options, allowPositionals: true });

if (!hasDotnet()) {
  console.error("The oracle needs the .NET SDK, and `dotnet` is not on the PATH.");
  process.exit(2);
}
const oracle = buildOracle();

function scriptsWithAnswers(count) {
  const scripts = Array.from({ length: count }, (_, index) => randomScript(Number(values.seed) + index));
  const answers = askOracle(oracle, ["replay"], scripts.map((script) => JSON.stringify(script)).join("\n"));
  return scripts.map((script, index) => ({ script, steps: answers[index] }));
}

async function compareScripts(count) {
  const problems = [];
  const topics = new Map();
  let [calls, exact] = [0, 0];
  for (const [index, { script, steps }] of scriptsWithAnswers(count).entries()) {
    // The wrappers take turns, since all of them would double the time. The recorded scripts run on each.
    const wrapper = WRAPPERS[(Number(values.seed) + index) % WRAPPERS.length];
    const { agreed, met, problem } = await checkScript(script, steps, [wrapper]);
    calls += agreed;
    if (problem !== null) problems.push(problem);
    else if (met.size === 0) exact++;
    for (const topic of met) topics.set(topic, (topics.get(topic) ?? 0) + 1);
  }
  console.log(`${calls} calls compared. ${exact} scripts agree in everything; the others met a documented difference:`);
  for (const [topic, times] of topics) console.log(`${String(times).padStart(7)}  ${topic}`);
  return [count, problems];
}

/** Where a backend first differs from .NET on a file, or null. */
function differenceIn(reader, expected) {
  let count = 0;
  while (reader.read()) {
    do {
      const [ours, theirs] = [stateOf(reader), expected[count++] ?? []];
      // Two documented differences: .NET has no quote for these, and moves a doctype to the last comment inside it.
      const excused =
        (reader.depth <= 1 && /^(?:PUBLIC|SYSTEM)$/.test(reader.name)) || reader.isDefault ? ["quoteChar"] : [];
      if (reader.nodeType === XmlNodeType.DocumentType && /<!--|<\?/.test(reader.value))
        excused.push("lineNumber", "linePosition");
      const field = STATE.find(
        (name, index) => !excused.includes(name) && !isDeepStrictEqual(ours[index], theirs[index]),
      );
      if (field) return `${field} of node ${count}: ${JSON.stringify(ours)}, but .NET has ${JSON.stringify(theirs)}`;
    } while (reader.moveToNextAttribute());
  }
  return count === expected.length ? null : `${count} nodes, but .NET has ${expected.length}`;
}

function compareFiles() {
  const problems = files.flatMap((file) => {
    const expected = askOracle(oracle, ["nodes", file]);
    console.log(`${file}: ${expected.length} nodes and attributes`);
    const found = backends
      .slice(0, 2)
      .map(({ name, open }) => [name, differenceIn(open(readFileSync(file)), expected)]);
    return found
      .filter(([, difference]) => difference)
      .map(([name, difference]) => `${file} on ${name}: ${difference}`)
      .slice(0, 1);
  });
  return [files.length, problems];
}

if (values.record) {
  const lines = scriptsWithAnswers(RECORDED).map((entry) => `${JSON.stringify(entry)}\n`);
  writeFileSync(new URL("../../fixtures/oracle.jsonl", import.meta.url), lines.join(""));
} else {
  const [count, problems] = files.length > 0 ? compareFiles() : await compareScripts(Number(values.scripts));
  for (const problem of problems.slice(0, 5)) console.log(`\n${problem.slice(0, 3000)}`);
  console.log(`oracle: ${count - problems.length} passed, ${problems.length} failed`);
  process.exitCode = problems.length > 0 ? 1 : 0;
}
