// The contestants that edit, in the form of contestants.js. Each returns the length of its output.

const ours = async () => ({
  ...(await import("xml-node-reader")),
  ...(await import("xml-node-reader/writer")),
  ...(await import("xml-node-reader/edit")),
});

/** A file's records are the elements at the first depth that has twenty. */
function recordDepth({ loadDocument, selectNodes }, text) {
  const document = loadDocument(text);
  return [1, 2, 3].find((depth) => selectNodes(document, "/*".repeat(depth + 1)).length >= 20) ?? 1;
}

async function* inChunks(bytes) {
  for (let start = 0; start < bytes.length; start += 65536) yield bytes.subarray(start, start + 65536);
}

/** A path to the elements without child elements that have the rarest name. */
function rarest({ loadDocument, selectNodes }, text) {
  const counts = new Map();
  for (const { nodeName } of selectNodes(loadDocument(text), "//*[not(*)]"))
    counts.set(nodeName, (counts.get(nodeName) ?? 0) + 1);
  const [[name, count]] = [...counts].sort((one, other) => one[1] - other[1]);
  return `//${count > 1000 ? "none" : name}`;
}

const allRecords = (library, text) => "/*".repeat(recordDepth(library, text) + 1);
const mark = (record) => record.set("@mark", "1");

async function rewriting({ text }, pathFor, edit = mark) {
  const library = await ours();
  const path = pathFor(library, text);
  return async ({ bytes }) => {
    let length = 0;
    for await (const chunk of library.rewrite(inChunks(bytes), path, edit, { optional: true })) length += chunk.length;
    return length;
  };
}

export const EDITORS = {
  async "editDocument, set and toBytes"() {
    const { editDocument } = await ours();
    return ({ bytes }) => {
      const editor = editDocument(bytes);
      editor.set("/*/*[last()]/@mark", "1");
      return editor.toBytes().length;
    };
  },
  async "xmldom's parser and serializer"() {
    const { DOMParser, XMLSerializer } = await import("@xmldom/xmldom");
    return ({ bytes }) => {
      const document = new DOMParser().parseFromString(String(bytes), "text/xml");
      document.documentElement.setAttribute("mark", "1");
      return Buffer.from(new XMLSerializer().serializeToString(document)).length;
    };
  },
  "rewrite, few matches": (input) => rewriting(input, rarest),
  "rewrite, a set in each record": (input) => rewriting(input, allRecords),
  "rewrite, each price set": (input) => rewriting(input, allRecords, (record) => record.set("price", "0")),
  "rewrite, a set from each record's node": (input) =>
    rewriting(input, allRecords, (record) => record.set("@mark", record.node.localName)),
  async "a generator over nodesOf, and writeNode"({ text }) {
    const library = await ours();
    const { createWriter, nodesOf, readerFrom, XmlNodeType, XmlTextReader } = library;
    const depth = recordDepth(library, text);
    function* marked(nodes) {
      let level = 0;
      for (const node of nodes) {
        const isElement = node.nodeType === XmlNodeType.Element;
        yield isElement && level === depth
          ? { ...node, attributes: [...node.attributes, { name: "mark", value: "1" }] }
          : node;
        level += isElement && !node.isEmptyElement ? 1 : node.nodeType === XmlNodeType.EndElement ? -1 : 0;
      }
    }
    return ({ bytes }) => {
      let length = 0;
      const writer = createWriter((chunk) => void (length += chunk.length));
      writer.writeNode(readerFrom(marked(nodesOf(new XmlTextReader(bytes)))));
      writer.close();
      return length;
    };
  },
};
