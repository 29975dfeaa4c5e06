// Each contestant loads its library and returns a function of { text, bytes } that does the work and returns a sum
// over what it saw. For documents the work is: every element name, attribute value and text value, decoded.
import { EDITORS } from "./editors.js";
import { orderShape } from "./inputs.js";
import { METHODS } from "./methods.js";
import { peer } from "./peers/index.js";
import { WRITERS } from "./writers.js";

const ours = () => import("xml-node-reader");

function readAll(reader, { Element, Text, CDATA, Whitespace, SignificantWhitespace }) {
  let length = 0;
  while (reader.read()) {
    const type = reader.nodeType;
    if (type === Element) {
      length += reader.name.length;
      while (reader.moveToNextAttribute()) length += reader.value.length;
    } else if (type === Text || type === Whitespace || type === SignificantWhitespace || type === CDATA) {
      length += reader.value.length;
    }
  }
  return length;
}

/** Reads a tree through `childNodes` and `attributes`, which one from `loadDocument` has to build. */
function walkLists(root) {
  let length = 0;
  for (const pending = [root]; pending.length > 0;) {
    const { childNodes } = pending.pop();
    for (let index = 0; index < childNodes.length; index++) {
      const node = childNodes[index];
      if (node.nodeType === 3 || node.nodeType === 4) length += node.data.length;
      if (node.nodeType !== 1) continue;
      const { attributes } = node;
      for (let at = 0; at < attributes.length; at++) length += attributes[at].value.length;
      length += node.nodeName.length;
      pending.push(node);
    }
  }
  return length;
}

/** For the parsers that push events. */
function tally() {
  const sum = { length: 0 };
  sum.text = (text) => void (sum.length += text.length);
  return sum;
}

async function saxesWith(listen) {
  const { SaxesParser } = await peer("saxes");
  return ({ text }) => {
    const parser = new SaxesParser({ xmlns: true });
    const result = listen(parser);
    parser.write(text).close();
    return result();
  };
}

function readTyped(row) {
  row.read();
  return (
    row.readElementContentAsInt() + row.readElementContentAsDouble() + row.readElementContentAsDateTime().getTime()
  );
}

/** The last object of a loop, so that the engine has to make each. */
let kept;

function sumOf(objects, valueOf) {
  let sum = 0;
  for (kept of objects) sum += valueOf(kept);
  return sum;
}

function* chunksOf(bytes) {
  for (let start = 0; start < bytes.length; start += 65536) yield bytes.subarray(start, start + 65536);
}

async function* inChunks(bytes) {
  yield* chunksOf(bytes);
}

/** Reads the file with these line ends. `sourceOf` is given its bytes once for a string, and each time for chunks. */
async function withLineEnds(text, lineEnd, sourceOf) {
  const { XmlTextReader, XmlNodeType } = await ours();
  const bytes = Buffer.from(text.replace(/\r?\n/g, lineEnd));
  const whole = sourceOf === String ? String(bytes) : null;
  return () => readAll(new XmlTextReader(whole ?? sourceOf(bytes)), XmlNodeType);
}

async function withOrders(work) {
  const library = await ours();
  return work(library, orderShape(library));
}

const ordersWith = (options) =>
  withOrders(
    ({ readObjects }, Order) =>
      ({ text }) =>
        (kept = [...readObjects(text, "order", Order, options)]).length,
  );

async function countMatches(expression) {
  const { readMatches, XmlTextReader } = await ours();
  return ({ bytes }) => sumOf(readMatches(new XmlTextReader(bytes), expression), () => 1);
}

/** The sum is the number of errors. */
const validating = (who) => async (pair) => {
  const errorsOf = (await import("../support/schemas.js")).validatorFor[who](pair);
  return ({ bytes }) => errorsOf(bytes).length;
};

export const CONTESTANTS = {
  validate: validating("ours"),
  "libxml2-wasm validate": validating("libxml2"),
  async "text, string"() {
    const { XmlTextReader, XmlNodeType } = await ours();
    return ({ text }) => readAll(new XmlTextReader(text), XmlNodeType);
  },
  async "text, bytes"() {
    const { XmlTextReader, XmlNodeType } = await ours();
    return ({ bytes }) => readAll(new XmlTextReader(bytes), XmlNodeType);
  },
  "text, string, LF": ({ text }) => withLineEnds(text, "\n", String),
  "text, string, CRLF": ({ text }) => withLineEnds(text, "\r\n", String),
  "text, chunks, LF": ({ text }) => withLineEnds(text, "\n", chunksOf),
  "text, chunks, CRLF": ({ text }) => withLineEnds(text, "\r\n", chunksOf),
  async "createReader(reader)"() {
    const { createReader, XmlTextReader, XmlNodeType } = await ours();
    return ({ text }) => readAll(createReader(new XmlTextReader(text)), XmlNodeType);
  },
  async "readerFrom(nodesOf(reader))"() {
    const { nodesOf, readerFrom, XmlTextReader, XmlNodeType } = await ours();
    return ({ text }) => readAll(readerFrom(nodesOf(new XmlTextReader(text))), XmlNodeType);
  },
  async XmlNodeReader({ text }) {
    const { loadDocument, XmlNodeReader, XmlNodeType } = await ours();
    const document = loadDocument(text);
    return () => readAll(new XmlNodeReader(document), XmlNodeType);
  },
  ...METHODS,
  ...WRITERS,
  ...EDITORS,
  "//product": () => countMatches("//product"),
  "//product[price > 20]": () => countMatches("//product[price > 20]"),
  async "libxml2-wasm, loaded and asked"() {
    const { XmlDocument } = await import("libxml2-wasm");
    return ({ bytes }) => {
      const document = XmlDocument.fromBuffer(bytes);
      const count = document.eval("count(//product[price > 20])");
      document.dispose();
      return count;
    };
  },
  /** The same work, in a process that has also used the other backend, subtree readers, filters and other scripts. */
  async "text, mixed use"() {
    const { createReader, XmlTextReader, XmlNodeType } = await ours();
    const other = (await import("./inputs.js")).GENERATED["outside-latin-1"]().replace(
      /(<entry id="e2000")[^]*/,
      "</catalogue>",
    );
    for (const settings of [{}, { backend: "text" }, { backend: "text", ignoreComments: true }]) {
      readAll(createReader(other, settings), XmlNodeType);
      for (const entry of createReader(other, settings).elements("entry")) readAll(entry, XmlNodeType);
    }
    return ({ text }) => readAll(new XmlTextReader(text), XmlNodeType);
  },
  saxes: () =>
    saxesWith((parser) => {
      const sum = tally();
      parser.on("opentag", ({ name, attributes }) => {
        sum.length += name.length;
        for (const key in attributes) sum.length += attributes[key].value.length;
      });
      parser.on("text", sum.text);
      parser.on("cdata", sum.text);
      return () => sum.length;
    }),
  async saxen() {
    const { Parser } = await peer("saxen");
    return ({ text }) => {
      const sum = tally();
      const parser = new Parser();
      parser.on("openTag", (name, getAttributes, decode) => {
        sum.length += name.length;
        const attributes = getAttributes();
        for (const key in attributes) sum.length += decode(attributes[key]).length;
      });
      parser.on("text", (value, decode) => sum.text(decode(value)));
      parser.on("cdata", sum.text);
      parser.parse(text);
      return sum.length;
    };
  },
  async sax() {
    const { default: sax } = await peer("sax");
    return ({ text }) => {
      const sum = tally();
      const parser = sax.parser(true);
      parser.onopentag = ({ name, attributes }) => {
        sum.length += name.length;
        for (const key in attributes) sum.length += attributes[key].length;
      };
      parser.ontext = parser.oncdata = sum.text;
      parser.write(text).close();
      return sum.length;
    };
  },
  async htmlparser2() {
    const { Parser } = await peer("htmlparser2");
    return ({ text }) => {
      const sum = tally();
      const handler = { onopentagname: sum.text, onattribute: (_, value) => sum.text(value), ontext: sum.text };
      new Parser(handler, { xmlMode: true }).end(text);
      return sum.length;
    };
  },
  async "fast-xml-parser"() {
    const { XMLParser } = await peer("fast-xml-parser");
    const options = { ignoreAttributes: false, preserveOrder: true, parseTagValue: false, trimValues: false };
    return ({ text }) => new XMLParser(options).parse(text).length;
  },
  /** Only builds its tree: reading the values out of WebAssembly would cost it more. */
  async "libxml2-wasm"() {
    const { XmlDocument } = await import("libxml2-wasm");
    return ({ bytes }) => {
      XmlDocument.fromBuffer(bytes).dispose();
      return 1;
    };
  },
  async xmldom() {
    const { DOMParser } = await import("@xmldom/xmldom");
    return ({ text }) => new DOMParser().parseFromString(text, "text/xml").childNodes.length;
  },
  async "xmldom, and a walk"() {
    const { DOMParser } = await import("@xmldom/xmldom");
    return ({ text }) => walkLists(new DOMParser().parseFromString(text, "text/xml"));
  },
  async loadDocument() {
    const { loadDocument } = await ours();
    return ({ text }) => loadDocument(text).childNodes.length;
  },
  async "loadDocument, and a walk"() {
    const { loadDocument } = await ours();
    return ({ text }) => walkLists(loadDocument(text));
  },
  async createReader() {
    const { createReader, XmlNodeType } = await ours();
    return ({ text }) => readAll(createReader(text), XmlNodeType);
  },

  async "two readers in turn"() {
    const { XmlTextReader } = await ours();
    return ({ text }) => {
      const [first, second] = [new XmlTextReader(text), new XmlTextReader(text)];
      let length = 0;
      while (first.read() && second.read()) length += first.name.length + second.name.length;
      return length;
    };
  },
  async "two readers, one after the other"() {
    const { XmlTextReader } = await ours();
    return ({ text }) => {
      let length = 0;
      for (const reader of [new XmlTextReader(text), new XmlTextReader(text)])
        while (reader.read()) length += reader.name.length;
      return length;
    };
  },

  async readObject() {
    const { readObject } = await ours();
    return ({ text }) => Object.keys(readObject(text)).length;
  },
  async "fast-xml-parser, objects"() {
    const { XMLParser } = await peer("fast-xml-parser");
    const options = { ignoreAttributes: false, parseTagValue: false, trimValues: false };
    return ({ text }) => Object.keys(new XMLParser(options).parse(text)).length;
  },
  async xml2js() {
    const { parseString } = await peer("xml2js");
    return ({ text }) => {
      let length;
      parseString(text, (error, result) => (length = Object.keys(result).length));
      return length;
    };
  },
  async txml() {
    const { parse, simplify } = await peer("txml");
    return ({ text }) => Object.keys(simplify(parse(text))).length;
  },
  "orders by a shape": () => ordersWith({}),
  "orders under onUnknown": () => ordersWith({ onUnknown: "throw" }),
  "orders under renameNamespaces": () =>
    ordersWith({ settings: { renameNamespaces: { "urn:orders:1": "urn:orders:2" } } }),
  "JSON.parse": ({ text }) =>
    withOrders(({ readObjects }, Order) => {
      const json = Buffer.from(JSON.stringify([...readObjects(text, "order", Order)])).toString();
      return () => (kept = JSON.parse(json)).length;
    }),
  readObjects: () =>
    withOrders(
      ({ readObjects }, Order) =>
        ({ bytes }) =>
          sumOf(readObjects(chunksOf(bytes), "order", Order), ({ id }) => id),
    ),
  readObjectsAsync: () =>
    withOrders(({ readObjectsAsync }, Order) => async ({ bytes }) => {
      let sum = 0;
      for await (kept of readObjectsAsync(inChunks(bytes), "order", Order)) sum += kept.id;
      return sum;
    }),
  async "rows by a shape"() {
    const { readObjects, shape, XmlTextReader } = await ours();
    const Row = shape({ id: "int", price: "double", at: "dateTime" });
    return ({ text }) => sumOf(readObjects(new XmlTextReader(text), "row", Row), (row) => row.id);
  },
  /** It relies on the order of the children, and checks no name. */
  async "rows by hand"() {
    const { XmlTextReader } = await ours();
    return ({ text }) => {
      let sum = 0;
      for (const reader = new XmlTextReader(text); reader.readToFollowing("row");) {
        reader.read();
        kept = {
          id: reader.readElementContentAsInt(),
          price: reader.readElementContentAsDouble(),
          at: reader.readElementContentAsDateTime(),
        };
        sum += kept.id;
      }
      return sum;
    };
  },
  async "entries by a shape"() {
    const { many, one, readObjects, shape, XmlTextReader } = await ours();
    const Entry = shape({
      id: one("@id", "string"),
      rank: one("@m:rank", "int"),
      title: "string",
      tags: many("tag/@name", "string"),
    });
    return ({ text }) => sumOf(readObjects(new XmlTextReader(text), "entry", Entry), (entry) => entry.rank);
  },
  async "entries by hand"() {
    const { XmlNodeType, XmlTextReader } = await ours();
    return ({ text }) => {
      let sum = 0;
      for (const reader = new XmlTextReader(text); reader.readToFollowing("entry");) {
        kept = { id: reader.getAttribute("id"), rank: reader.getAttributeAs("int", "m:rank"), title: "", tags: [] };
        for (reader.read(); reader.depth > 1;) {
          const name = reader.nodeType === XmlNodeType.Element ? reader.name : "";
          if (name === "tag") kept.tags.push(reader.getAttribute("name"));
          if (name === "title") kept.title = reader.readElementContentAsString();
          else reader.read();
        }
        sum += kept.rank;
      }
      return sum;
    };
  },

  async "our Base64"() {
    const { XmlTextReader } = await ours();
    return ({ text }) => {
      const reader = new XmlTextReader(text);
      reader.readToFollowing("data");
      const bytes = Buffer.allocUnsafe(Math.ceil(text.length * 0.75));
      return reader.readElementContentAsBase64(bytes);
    };
  },
  "saxes and Buffer.from": () =>
    saxesWith((parser) => {
      let length = 0;
      parser.on("text", (text) => (length += Buffer.from(text, "base64").length));
      return () => length;
    }),
  async "our typed reads"() {
    const { XmlTextReader } = await ours();
    return ({ text }) => {
      let sum = 0;
      for (const row of new XmlTextReader(text).elements("row")) sum += readTyped(row);
      return sum;
    };
  },
  "saxes, Number and Date": () =>
    saxesWith((parser) => {
      let [sum, text] = [0, ""];
      parser.on("text", (value) => (text = value));
      parser.on("closetag", ({ name }) => {
        if (name === "at") sum += new Date(text).getTime();
        else if (name === "id" || name === "price") sum += Number(text);
      });
      return () => sum;
    }),
  async elements() {
    const { XmlTextReader } = await ours();
    return ({ bytes }) => {
      let sum = 0;
      for (const row of new XmlTextReader(bytes).elements("row")) sum += readTyped(row);
      return sum;
    };
  },
  async elementsAsync() {
    const { XmlTextReader } = await ours();
    return async ({ bytes }) => {
      let sum = 0;
      for await (const row of new XmlTextReader(inChunks(bytes)).elementsAsync("row")) sum += readTyped(row);
      return sum;
    };
  },
};
