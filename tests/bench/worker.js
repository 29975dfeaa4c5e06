// One contestant on one file. For each line of input, a number of milliseconds, it works for that long and prints
// { ms, peak, work }: the median time of a run, the peak memory so far, and the sum that the work gave.
import { readFileSync } from "node:fs";
import { createInterface } from "node:readline";
import { CONTESTANTS } from "./contestants.js";
import { median } from "./report.js";

const [name, file, schema, folder] = process.argv.slice(2);
const bytes = readFileSync(file);
const input = { bytes, text: bytes.toString(), schema, folder };
const run = await CONTESTANTS[name](input);

// A small message is timed in batches, since one takes microseconds.
const batch = Math.ceil(200_000 / bytes.length);

for await (const line of createInterface({ input: process.stdin })) {
  const times = [];
  let work;
  for (const begin = performance.now(); performance.now() - begin < Number(line) || times.length === 0;) {
    const start = performance.now();
    for (let count = 0; count < batch; count++) work = run(input);
    work = await work;
    times.push((performance.now() - start) / batch);
  }
  console.log(JSON.stringify({ ms: median(times), peak: process.resourceUsage().maxRSS * 1024, work }));
}
