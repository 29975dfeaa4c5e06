// Must compile with the ECMAScript 2020 library alone, from TypeScript 5.0 on.
import {
  createReader,
  type Decimal,
  loadDocument,
  many,
  readObject,
  selectValue,
  type XmlReader,
} from "xml-node-reader";
import { openFile } from "xml-node-reader/node";
import { trace } from "xml-node-reader/testing";

const reader: XmlReader = createReader("<r/>", { encoding: undefined });
export const results: [string, XmlReader, Decimal | null, { id: bigint; tags: { n: number | null }[] }] = [
  trace(reader),
  openFile("a.xml"),
  selectValue(loadDocument("<r/>"), "1", "decimal"),
  readObject(reader, { id: "long", tags: many("tag", { n: "int?" }) }),
];
// @ts-expect-error There is no such type.
readObject(reader, { id: "lnog" });
