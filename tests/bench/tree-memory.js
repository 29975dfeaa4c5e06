// Builds one tree in a fresh process, replays it once, and prints { held, peak }: the heap that the tree holds, and the
// peak memory. The peak of a timing run says little here, since it depends on how many dead trees await collection.
import { readFileSync } from "node:fs";
import { DOMParser } from "@xmldom/xmldom";
import { loadDocument, XmlNodeReader } from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";

const [name, file] = process.argv.slice(2);
const text = readFileSync(file, "utf8");

function heapInUse() {
  // The second collection waits for the first to free its buffers.
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

const before = heapInUse();
if (name === "editDocument") {
  const editor = (globalThis.editor = editDocument(text));
  editor.set("/*/@mark", "1");
  editor.toBytes();
  globalThis.tree = editor.document;
} else globalThis.tree = name === "xmldom" ? new DOMParser().parseFromString(text, "text/xml") : loadDocument(text);
for (const reader = new XmlNodeReader(globalThis.tree); reader.read();)
  while (reader.moveToNextAttribute()) void reader.value;
console.log(JSON.stringify({ held: heapInUse() - before, peak: process.resourceUsage().maxRSS * 1024 }));
