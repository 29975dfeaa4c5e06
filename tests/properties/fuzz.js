// Runs the mutation tests, of documents and of schemas, for as long as asked: npm run fuzz -- [SECONDS] [FIRST SEED]
import { isMainThread, Worker, workerData } from "node:worker_threads";
import { checkMutant } from "./mutation.js";
import { checkSchemaMutant } from "./schema-mutation.js";

const HANG = 10_000;

if (isMainThread) {
  const [seconds = 60, first = Date.now() % 1e9] = process.argv.slice(2).map(Number);
  // The work runs in a thread, so that a hang is noticed and its seed is known.
  const seed = new Int32Array(new SharedArrayBuffer(4)).fill(first);
  const fail = (problem) => {
    console.error(`Seed ${seed[0]} fails:`, problem);
    process.exit(1);
  };
  let seen = -1;
  setInterval(() => (seen === seed[0] ? fail("it hangs.") : (seen = seed[0])), HANG).unref();
  new Worker(import.meta.filename, { workerData: { seed, until: Date.now() + 1000 * seconds } })
    .on("error", fail)
    .on("exit", () => console.log(`From seed ${first}:\nfuzz: ${seed[0] - first} passed, 0 failed`));
} else {
  const { seed, until } = workerData;
  for (; Date.now() < until; Atomics.add(seed, 0, 1))
    await (seed[0] % 2 === 0 ? checkMutant : checkSchemaMutant)(seed[0]);
}
