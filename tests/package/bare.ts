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
import { compileSchema, validate } from "xml-node-reader/schema";
import { trace } from "xml-node-reader/testing";

const reader: XmlReader = createReader("<r/>", { encoding: undefined });
export const results: [string, XmlReader, Decimal | null, { id: bigint; tags: { n: number | null }[] }] = [
  trace(reader),
  openFile("a.xml"),
  selectValue(loadDocument("<r/>"), "1", "decimal"),
  readObject(reader, { id: "long", tags: many("tag", { n: "int?" }) }),
];
const schema = compileSchema([reader, "<schema/>"]);
export const paths: string[] = validate("<r/>", schema, { maxValidationErrors: 1 }).map(({ path }) => path);
export const isNil: boolean | undefined = createReader("<r/>", { schema }).schemaInfo?.isNil;
// @ts-expect-error There is no such type.
readObject(reader, { id: "lnog" });
