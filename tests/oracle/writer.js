// Replays seeded scripts of calls on .NET's XmlWriter and on ours: npm run test:oracle -- writer
import { isDeepStrictEqual } from "node:util";
import { askOracle, buildOracle } from "../support/dotnet.js";
import { seeded } from "../support/random.js";
import { randomScript, runScript } from "../support/writer-scripts.js";

const scripts = Array.from({ length: 20_000 }, (_, seed) => randomScript(seeded(seed)));
const answers = askOracle(buildOracle(), ["write"], scripts.map((script) => JSON.stringify(script)).join("\n"));
let [refused, differing] = [0, 0];
for (const [seed, script] of scripts.entries()) {
  const { error, ...ours } = runScript(script);
  const theirs = answers[seed];
  refused += Number(theirs.xml === null);
  if (isDeepStrictEqual(ours, theirs) || differing++ >= 8) continue;
  const at = theirs.states.findIndex((state, index) => !isDeepStrictEqual(state, ours.states[index]));
  const call = at >= 0 ? at : theirs.states.length;
  console.log(
    `Script ${seed}, ${JSON.stringify(script.settings)}, at ${JSON.stringify(script.calls.slice(Math.max(0, call - 2), call + 1))}`,
  );
  for (const { states, xml } of [theirs, ours]) console.log(" ", JSON.stringify([states[call], xml ?? error?.message]));
}
console.log(`${scripts.length} scripts for the writer, of which .NET refuses ${refused}: ${differing} differ.`);
process.exitCode = Number(differing > 0);
