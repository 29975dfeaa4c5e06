// How much of its speed a contestant keeps on the 100 documents after a full collection: node --expose-gc collected.js NAME FILE
import { readFileSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { CONTESTANTS } from "./contestants.js";
import { median } from "./report.js";

const [name, file] = process.argv.slice(2);
const bytes = readFileSync(file);
const input = { bytes, text: bytes.toString() };
const run = await CONTESTANTS[name](input);

function timeHundred() {
  const start = performance.now();
  for (let count = 0; count < 100; count++) run(input);
  return performance.now() - start;
}

const ratios = [];
for (let round = 0; round < 7; round++) {
  const warm = median(Array.from({ length: 12 }, timeHundred).slice(-5));
  await setTimeout(5);
  globalThis.gc();
  ratios.push(warm / timeHundred());
}
console.log(median(ratios));
