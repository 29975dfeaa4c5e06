// Times one contestant on one file, and prints { ms, peak, work }.
import { readFileSync } from "node:fs";
import { CONTESTANTS } from "./contestants.js";

const [name, file] = process.argv.slice(2);
const bytes = readFileSync(file);
const input = { bytes, text: bytes.toString() };
const run = await CONTESTANTS[name](input);

// A small message is timed in batches, since one takes microseconds.
const batch = Math.ceil(200_000 / bytes.length);
let work;

async function timings(leastRuns, leastMs) {
  const times = [];
  for (const begin = performance.now(); times.length < leastRuns || performance.now() - begin < leastMs;) {
    const start = performance.now();
    for (let count = 0; count < batch; count++) work = run(input);
    work = await work;
    times.push((performance.now() - start) / batch);
  }
  return times.sort((one, other) => one - other);
}

await timings(1, 700);
const times = await timings(3, 1000);
console.log(JSON.stringify({ ms: times[times.length >> 1], peak: process.resourceUsage().maxRSS * 1024, work }));
