// One contestant, once. Prints { load, read }: the milliseconds for importing its library, and for the first document.
import { readFileSync } from "node:fs";
import { CONTESTANTS } from "./contestants.js";

const [name, file] = process.argv.slice(2);
const bytes = readFileSync(file);
const input = { bytes, text: bytes.toString() };
const start = performance.now();
const run = await CONTESTANTS[name](input);
const loaded = performance.now();
run(input);
const result = { load: loaded - start, read: performance.now() - loaded };
console.log(JSON.stringify(result));
