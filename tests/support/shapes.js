import { readFileSync } from "node:fs";
import { exists, readObjectAsync, readObjectsAsync, XmlTextReader } from "xml-node-reader";
import { compileSchema, generateTypes } from "xml-node-reader/schema";
import { backends } from "xml-node-reader/testing";
import { evaluate } from "./generated.js";
import { streamed, utf8 } from "./sources.js";
import { xsd } from "./xsd.js";

const stream = { name: "a stream", open: (xml, settings) => new XmlTextReader(streamed(utf8(xml), 3), settings) };

/** Every backend with each collector. `read` and `loop` take fields, and `general` adds one that the fast path cannot read. */
export const ways = [...backends, stream].flatMap(({ name, open }) =>
  [false, true].map((isGeneral) => {
    const kindOf = (fields) =>
      isGeneral && fields?.constructor === Object ? { ...fields, general: exists("r/zz|r/zz") } : fields;
    const clean = (value) => (delete value?.general, value);
    return {
      name: `${name}, by the ${isGeneral ? "general" : "fast"} collector`,
      open,
      read: async (xml, fields, { settings, ...options } = {}) =>
        clean(await readObjectAsync(open(xml, settings), kindOf(fields), options)),
      async loop(xml, path, fields, { settings, ...options } = {}) {
        const records = [];
        for await (const record of readObjectsAsync(open(xml, settings), path, kindOf(fields), options))
          records.push(clean(record));
        return records;
      },
    };
  }),
);

/** A track, as a format with versions has it. track-0.3.0.txt is what that release generated from this. */
export const TRACK = xsd(
  `<element name="track" type="t:Track"/>
  <complexType name="Track"><sequence><element name="name" type="string" minOccurs="0"/>
    <element name="point" type="t:Point" minOccurs="0" maxOccurs="unbounded"/></sequence></complexType>
  <complexType name="Point"><sequence><element name="ele" type="float" minOccurs="0"/><element name="fix" type="t:Fix" minOccurs="0"/>
    <element name="sats" type="int" minOccurs="0"/><element name="moving" type="boolean" minOccurs="0"/>
    <element name="note" type="t:Note" minOccurs="0"/></sequence><attribute name="lat" type="double"/></complexType>
  <complexType name="Note" mixed="true"><sequence><element name="i" type="string" minOccurs="0"/></sequence></complexType>
  <simpleType name="Fix"><restriction base="string"><enumeration value="2d"/><enumeration value="3d"/></restriction></simpleType>`,
  'targetNamespace="urn:t" elementFormDefault="qualified"',
);

export const trackModule = (options) => evaluate(generateTypes(compileSchema(TRACK), options));
export const earlyTrackModule = () => evaluate(readFileSync(new URL("track-0.3.0.txt", import.meta.url), "utf8"));
