// How often each parser rightly accepts or refuses the cases that need no external entity:
// npm ci --prefix tests/bench/peers && node tests/conformance/peers.js [FOLDER]
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DOMParser, onErrorStopParsing } from "@xmldom/xmldom";
import { XmlDocument } from "libxml2-wasm";
import { loadDocument } from "xml-node-reader";
import { peer } from "../bench/peers/index.js";
import { cases, folder } from "./suite.js";

const [{ XMLParser }, { default: sax }, { SaxesParser }] = await Promise.all(
  ["fast-xml-parser", "sax", "saxes"].map(peer),
);

/** For the parsers that take only strings. */
function decode(bytes) {
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

const PARSERS = {
  "xml-node-reader": (bytes) => loadDocument(bytes, { unresolvedEntities: "report" }),
  "libxml2-wasm": (bytes) => XmlDocument.fromBuffer(bytes).dispose(),
  xmldom: (bytes) => new DOMParser({ onError: onErrorStopParsing }).parseFromString(decode(bytes), "text/xml"),
  saxes: (bytes) => new SaxesParser({ xmlns: true }).write(decode(bytes)).close(),
  sax: (bytes) => sax.parser(true, { xmlns: true }).write(decode(bytes)).close(),
  "fast-xml-parser": (bytes) => new XMLParser().parse(decode(bytes), true),
};

function accepts(parse, path) {
  const bytes = readFileSync(join(folder, path));
  try {
    parse(bytes);
    return true;
  } catch {
    return false;
  }
}

const selfContained = cases.filter(({ external }) => !external);
for (const [name, parse] of Object.entries(PARSERS)) {
  const right = selfContained.filter(({ path, wellFormed }) => accepts(parse, path) === wellFormed);
  console.log(`${name}: ${right.length} of ${selfContained.length}`);
}
