// Seeded documents and edits for the editor's properties.
import { ok } from "node:assert";
import { rangeOf, selectElements, selectNodes } from "xml-node-reader";
import { editDocument, rewrite, xml } from "xml-node-reader/edit";
import { randomDocument } from "./documents.js";
import { chunked } from "./sources.js";

export async function chunksIn(output) {
  const chunks = [];
  for await (const chunk of output) chunks.push(Buffer.from(chunk));
  return chunks;
}

export const bytesIn = async (output) => Buffer.concat(await chunksIn(output));

/** A document as programs lay it out: elements hold either elements or text. */
function dataDocument({ pick, chance, some }) {
  const [lineEnd, unit] = pick([
    ["\n", "  "],
    ["\r\n", "\t"],
    ["\r\n", "    "],
    ["", ""],
  ]);
  function element(depth) {
    const [name, line] = [pick(["a", "b", "item", "item", "p:a"]), lineEnd + unit.repeat(depth)];
    const tag = `<${name}${depth === 0 ? ' xmlns:p="urn:p" xmlns:q="urn:q"' : pick(["", " k='1'", ` id="x"${line} k="2"`])}`;
    if (depth > 0 && chance(depth / 4)) return pick([`${tag}/>`, `${tag}>é&amp;</${name}>`, `${tag}></${name}>`]);
    const children = some(
      1,
      4,
      () => pick(["", "", "", "", lineEnd]) + line + unit + (chance(0.1) ? "<!--c-->" : element(depth + 1)),
    );
    return `${tag}>${children.join("")}${line}</${name}>`;
  }
  return pick(["", `<?xml version="1.0"?>${lineEnd}`]) + element(0) + lineEnd;
}

export const documentToEdit = (random) =>
  random.chance(0.5) ? dataDocument(random) : randomDocument(random).replace(' encoding="UTF-8"', "");

const declaring = (text, label) => `<?xml version="1.0" encoding="${label}"?>${text.replace(/^<\?xml .*?\?>/, "")}`;

/** Ways to store a document's text. Shift_JIS gets U+7E8A by the bytes that an encoder would not choose. */
export const STORAGE = [
  (text) => text,
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  (text) => Buffer.from(declaring(text, "ISO-8859-1").replace(/[^\0-\xFF]/gu, "ß"), "latin1"),
  (text) => Buffer.from(declaring(text, "Shift_JIS").replace(/[^\0-\x7F]/gu, "\xED\x40"), "latin1"),
];

const VALUES = ["v", "", "a<b&c", "]]>", "x\ny", "x\r\ny", "'\"", "é😀", " ", 5, true];
const MARKUP = [
  "<n/>",
  "<p:n q:k='1'>t</p:n>",
  "<n>\n  <m>é</m>\n  <m/>\n</n>",
  "<n/>\n<m/>",
  "text",
  "<!--n-->",
  "a<n/>b",
  "<n xmlns='urn:n'><m/></n>",
  "<![CDATA[<]]>",
];
const OPTIONS = { namespaces: { p: "urn:p", z: "urn:z" } };

const isElement = (node) => node.nodeType === 1;

/** Each edits `node`, or its place. `other` is another node of the tree, `value` a value and `markup` a string of markup. */
export const EDITS = [
  (editor, node, _, value) => editor.set(node, value),
  (editor, node, _, value) => editor.set(node, value),
  (editor, node) => editor.remove(node),
  (editor, node) => editor.remove(node),
  ...["setInnerXml", "append", "prepend", "before", "after", "replace"].map(
    (call) => (editor, node, _, __, markup) => editor[call](node, markup),
  ),
  (editor, node, _, value) => editor.after(node, xml`<n k="${value}">${value}</n>`),
  ...["k", "p:k", "z:k"].map((name) => (editor, node, _, value) => {
    const variables = { node };
    return editor.set(`$node/@${name}`, value, { ...OPTIONS, variables, optional: true });
  }),
  (_, node, __, value) => isElement(node) && node.setAttribute("id", String(value)),
  (_, node, __, value) => isElement(node) && node.setAttributeNS("urn:z", "p:z", String(value)),
  (_, node) => isElement(node) && node.removeAttribute("k"),
  (_, node, __, value) => isElement(node) && (node.textContent = String(value)),
  (_, node, __, value) => node.appendData?.(String(value)),
  (_, node) => node.parentNode?.removeChild(node),
  (_, node, __, value) => {
    const [outer, inner] = [node.ownerDocument.createElement("n"), node.ownerDocument.createElementNS("urn:z", "z:m")];
    outer.appendChild(inner).textContent = String(value);
    return isElement(node) && node.appendChild(outer);
  },
  (_, node) =>
    isElement(node.parentNode ?? node.ownerDocument) && node.parentNode.insertBefore(node.cloneNode(true), node),
];

/** These change two places. */
export const MOVES = [
  (editor, node, other) => other.nodeType === 2 || editor.append(node, other),
  (editor, node, other) => other.nodeType === 2 || editor.before(node, other),
  (_, node, other) => isElement(node) && other.nodeType !== 2 && !other.contains(node) && node.appendChild(other),
];

/** What a random edit may rightly be refused with. */
export const isRefusal = (error) =>
  /^(?:UNEXPECTED_NODE|INVALID_(?:ENTITY|DTD|XML_SPACE|DECLARATION)|TEXT_OUTSIDE_ROOT|MULTIPLE_ROOTS|MISSING_ROOT)$/.test(
    error.code,
  ) || /no reference can stand/.test(error.message);

/** Makes one random edit at or below `top`. Gives the node that it was made on, or null if the editor refused it. */
export function editAtRandom(editor, top, { pick }, edits) {
  const nodes = selectNodes(top, ".//node() | .//* | descendant-or-self::* | .//@*");
  if (nodes.length === 0) return null;
  const node = pick(nodes);
  try {
    pick(edits)(editor, node, pick(nodes), pick(VALUES), pick(MARKUP));
    return node;
  } catch (error) {
    if (isRefusal(error) || error.code === "UNDECLARED_PREFIX") return null;
    throw error;
  }
}

/** Throws unless a document comes back byte for byte: as it is, from a stream, and but for an attribute on each element. */
export async function checkUnchanged(bytes, settings) {
  const options = { settings: { maxRecordLength: Infinity, ...settings }, optional: true };
  const editor = editDocument(bytes, options);
  const expectSame = (output, what) => ok(bytes.equals(output), `${what} has changed it`);
  expectSame(editor.toBytes(), "Loading");
  expectSame(await bytesIn(rewrite(chunked(bytes, 4093), "/*/*", () => {}, options)), "rewrite");
  const written = selectElements(editor.node, "//*").filter((element) => rangeOf(element).name !== null);
  editor.set("$written/@mark-of-the-test", "", { variables: { written } });
  const marked = editDocument(editor.toBytes(), options);
  ok(marked.remove("//@mark-of-the-test") === written.length, "An attribute is missing");
  expectSame(marked.toBytes(), "Adding and removing an attribute");
}
