// Each contestant loads its library and returns a function of { text, bytes } that does the work and returns a sum
// over what it saw. For documents the work is: every element name, attribute value and text value, decoded.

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

function walkTree(root) {
  let length = 0;
  for (let node = root.firstChild; node !== null;) {
    const type = node.nodeType;
    if (type === 1) {
      length += node.nodeName.length;
      const { attributes } = node;
      for (let index = 0; index < attributes.length; index++) length += attributes[index].value.length;
    } else if (type === 3 || type === 4) length += node.data.length;
    let next = node.firstChild;
    for (; next === null && node !== root; node = node.parentNode) next = node.nextSibling;
    node = next;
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
  const { SaxesParser } = await import("saxes");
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

async function* inChunks(bytes) {
  for (let start = 0; start < bytes.length; start += 65536) yield bytes.subarray(start, start + 65536);
}

export const CONTESTANTS = {
  async "text, string"() {
    const { XmlTextReader, XmlNodeType } = await ours();
    return ({ text }) => readAll(new XmlTextReader(text), XmlNodeType);
  },
  async "text, bytes"() {
    const { XmlTextReader, XmlNodeType } = await ours();
    return ({ bytes }) => readAll(new XmlTextReader(bytes), XmlNodeType);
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
    const { Parser } = await import("saxen");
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
    const { default: sax } = await import("sax");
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
    const { Parser } = await import("htmlparser2");
    return ({ text }) => {
      const sum = tally();
      const handler = { onopentagname: sum.text, onattribute: (_, value) => sum.text(value), ontext: sum.text };
      new Parser(handler, { xmlMode: true }).end(text);
      return sum.length;
    };
  },
  async "fast-xml-parser"() {
    const { XMLParser } = await import("fast-xml-parser");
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
    return ({ text }) => walkTree(new DOMParser().parseFromString(text, "text/xml"));
  },
  async loadDocument() {
    const { loadDocument } = await ours();
    return ({ text }) => walkTree(loadDocument(text));
  },
  async XmlNodeReader({ text }) {
    const { loadDocument, XmlNodeReader, XmlNodeType } = await ours();
    const document = loadDocument(text);
    return () => readAll(new XmlNodeReader(document), XmlNodeType);
  },
  async "hand-written walk"({ text }) {
    const document = (await ours()).loadDocument(text);
    return () => walkTree(document);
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
