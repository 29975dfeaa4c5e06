// Must compile. types.test.js checks that it does.
import { createReadStream } from "node:fs";
import * as xmldom from "@xmldom/xmldom";
import type { Decimal } from "decimal.js";
import { JSDOM } from "jsdom";
import * as slimdom from "slimdom";
import * as v from "valibot";
import { z } from "zod";
import {
  choice,
  exists,
  keyed,
  nullable,
  oneOf,
  otherAttributes,
  otherElements,
  readObjectAsync,
  transform,
  type XmlCalendarDate,
  type XmlTree,
  createReader,
  many,
  type ObjectOf,
  one,
  optional,
  readObject,
  readObjects,
  selectValues,
  shape,
  type XmlData,
  type XmlField,
  type XmlShape,
  readMatches,
  ReadState,
  selectNode,
  selectNodes,
  selectReaders,
  type XmlReader,
  type XmlTypeName,
  type XmlValue,
  XmlNodeReader,
  XmlNodeType,
  XmlTextReader,
} from "xml-node-reader";

type Same<One, Other> = (<T>() => T extends One ? 1 : 2) extends <T>() => T extends Other ? 1 : 2 ? true : false;
declare function exactly<Expected>(): <Actual>(
  value: Actual,
  ...proof: Same<Actual, Expected> extends true ? [] : [never]
) => void;

const reader = createReader("<r/>");

// A comparison does not narrow the property across a read.
if (reader.nodeType === XmlNodeType.Element && reader.readState === ReadState.Interactive) {
  reader.read();
  if (reader.nodeType === XmlNodeType.Text || reader.readState === ReadState.EndOfFile) reader.skip();
}

exactly<number>()(reader.readElementContentAs("int"));
exactly<bigint[]>()(reader.readElementContentAs("long[]", null));
exactly<Date | null>()(reader.readContentAs("dateTime?"));
exactly<boolean[] | null>()(reader.readContentAs("boolean[]?"));
exactly<Decimal | null>()(reader.getAttributeAs("decimal", "price"));
exactly<Promise<string>>()(reader.readContentAsAsync(String));
exactly<number>()(reader.readContentAs(Number));
exactly<boolean>()(reader.readContentAs(Boolean));
exactly<bigint>()(reader.readContentAs(BigInt));
exactly<Date>()(reader.readContentAs(Date));
exactly<Uint8Array<ArrayBuffer>>()(reader.readContentAs(Uint8Array));
// @ts-expect-error There is no such type.
reader.readContentAs("number");
// @ts-expect-error There is no such setting.
createReader("<r/>", { ignoreWhiteSpace: true });

// Each DOM's nodes go in without a cast, and come out as its own.
exactly<xmldom.Node | null>()(reader.node);
exactly<xmldom.Node[]>()(selectNodes(new xmldom.DOMParser().parseFromString("<r/>", "text/xml"), "/r"));
exactly<slimdom.Node | null>()(new XmlNodeReader(new slimdom.Document()).node);
exactly<Node | null>()(selectNode(new JSDOM().window.document, "/"));
exactly<Node | null>()(createReader(document.body).node);
exactly<Node | null>()(selectReaders(document.createAttribute("a"), ".")[0].node);
for (const record of readMatches(reader, "/r")) exactly<xmldom.Node[]>()(selectNodes(record, "*"));

exactly<XmlTextReader>()(createReader("<r/>", { backend: "text" }));
export const streams = [new Blob(), new Response().body!, createReadStream("a.xml")].map(
  (source) => new XmlTextReader(source, { signal: AbortSignal.timeout(1) }),
);

const Point = shape({
  lat: one("@lat", "double"),
  ele: "double?",
  when: one("time", Date),
  pulse: optional("extensions/*/*:hr", "int"),
  size: one("@size", (text) => text.length),
  links: many("link", { href: one("@href", "anyURI"), text: "string?" }),
  note: "text",
});
export type Point = ObjectOf<typeof Point>;
type Expected = {
  lat: number;
  ele: number | null;
  when: Date;
  pulse: number | null;
  size: number;
  links: { href: string; text: string | null }[];
  note: string;
};
exactly<Expected>()(readObject(reader, Point));
exactly<IterableIterator<{ id: bigint; at: Expected }>>()(readObjects(reader, "i", { id: "long", at: Point }));
exactly<XmlData>()(readObject(reader, null, { arrays: ["a"] }));
exactly<number[]>()(selectValues(createReader("<r/>"), "//a", "int"));
// @ts-expect-error There is no such type.
shape({ a: { b: "itn" } });
// @ts-expect-error Nor such a one.
many("a", "strnig");

interface Tree {
  name: string;
  kids: Tree[];
}
const Tree: XmlShape<Tree> = shape({
  name: "string",
  get kids(): XmlField<Tree[]> {
    return many("kid", Tree);
  },
});

const Item = choice({
  node: {
    tags: keyed("tag", "@k", one("@v", "string")),
    side: oneOf("IN", "OUT"),
    on: optional("on", "boolean", false),
  },
  way: many("nd/@ref", "long"),
});
export type Item = ObjectOf<typeof Item>;
for (const item of readObjects("<r/>", "node|way", Item)) if (item.kind === "way") exactly<bigint[]>()(item.value);
exactly<{ a: number; b: string; c: { n: number }; d: string | null; e: number | "none"; f: boolean }>()(
  readObject("<r/>", {
    a: z.coerce.number(),
    b: transform("int", (count) => count.toFixed()),
    c: transform({ n: "int" }, v.object({ n: v.number() })),
    d: nullable(v.string()),
    e: optional("e", "int?", "none"),
    f: exists("f"),
  }),
);
exactly<{ rest: XmlTree[]; more: Record<string, string>; all: XmlTree; day: XmlCalendarDate; list: string[] }>()(
  readObject("<r/>", {
    rest: otherElements(),
    more: otherAttributes(),
    all: "tree",
    day: "calendarDate",
    list: optional("list", "token[]", []),
  }),
);
exactly<Promise<number>>()(readObjectAsync(new Blob(), shape("int", { element: "n" })));
// @ts-expect-error A stream needs the async form.
readObject(new Blob());

export function listOf<Name extends XmlTypeName>(from: XmlReader, name: Name): XmlValue<`${Name}[]`> {
  return from.readElementContentAs(`${name}[]`);
}
export const untyped = (from: XmlReader) => from.readContentAs(JSON.parse('"int"')) as number;
// @ts-expect-error -- There are no lists of lists.
export const nested = (from: XmlReader) => from.readContentAs("int[][]");
