// Loads documents with an xmldom whose source has been changed, as a later release might change it. The arguments are a
// pattern and what replaces it. The documents come as JSON on standard input, and what each gives goes out as JSON.
const { readFileSync } = require("node:fs");

const [pattern, replacement] = process.argv.slice(2);
const load = require.extensions[".js"];
require.extensions[".js"] = (module, file) =>
  /xmldom[\\/]lib[\\/]dom\.js$/.test(file)
    ? module._compile(readFileSync(file, "utf8").replace(new RegExp(pattern, "g"), replacement), file)
    : load(module, file);

const { Element } = require("@xmldom/xmldom");
const { loadDocument, selectValues, XmlNodeReader } = require("xml-node-reader");
const { trace } = require("xml-node-reader/testing");

function view(xml) {
  const document = loadDocument(xml, { conformanceLevel: "auto", unresolvedEntities: "report" });
  const places = [];
  for (const reader = new XmlNodeReader(document); reader.read();) {
    do places.push([reader.lineNumber, reader.linePosition, reader.quoteChar, reader.node.columnNumber]);
    while (reader.moveToNextAttribute());
  }
  const lookUp = () => selectValues(document, "//@* | //text() | id('x')/@id", "string");
  const before = [trace(new XmlNodeReader(document)), places, lookUp(), String(document)];
  const added = document.documentElement.appendChild(document.createElement("n"));
  added.setAttribute("id", "x");
  return [...before, lookUp(), trace(new XmlNodeReader(document.documentElement.cloneNode(true)))];
}

const isPlain = Object.getPrototypeOf(loadDocument("<r/>").documentElement) === Element.prototype;
console.log(JSON.stringify({ isPlain, views: JSON.parse(readFileSync(0, "utf8")).map(view) }));
