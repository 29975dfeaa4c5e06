// Must compile with the ECMAScript library alone.
import { createReader, loadDocument, selectValue, type XmlReader } from "xml-node-reader";
import { openFile } from "xml-node-reader/node";
import { trace } from "xml-node-reader/testing";

const reader: XmlReader = createReader("<r/>", { encoding: undefined });
export const results: [string, string, number | null] = [
  trace(reader),
  openFile("a.xml").name,
  selectValue(loadDocument("<r/>"), "1", "int"),
];
