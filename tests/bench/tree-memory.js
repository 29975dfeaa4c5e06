// Builds one tree in a fresh process, and prints { held, peak }: the heap that the tree holds, and the peak memory.
// The peak of a timing run says little here, since it depends on how many dead trees await collection.
import { readFileSync } from "node:fs";
import { DOMParser } from "@xmldom/xmldom";
import { loadDocument } from "xml-node-reader";

const [name, file] = process.argv.slice(2);
const text = readFileSync(file, "utf8");

function heapInUse() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const before = heapInUse();
globalThis.tree = name === "xmldom" ? new DOMParser().parseFromString(text, "text/xml") : loadDocument(text);
console.log(JSON.stringify({ held: heapInUse() - before, peak: process.resourceUsage().maxRSS * 1024 }));
