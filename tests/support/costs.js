// Inputs that invite a cost which outgrows them, for the tests and for bench -- scaling.
import * as xml from "xml-node-reader";
import { editDocument } from "xml-node-reader/edit";
import { compileSchema, documentDtd, generateTypes, validate } from "xml-node-reader/schema";
import { createWriter, writeObject } from "xml-node-reader/writer";
import { xsd } from "./xsd.js";

const { exists, keyed, lazy, many, one, optional, readObject, readObjects, shape } = xml;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
const nested = (depth, start) => times(depth, start) + "</a>".repeat(depth);
const DEEP = { maxDepth: Infinity };
const itself = (size) => size;

const withContext = (field, sizeOf) => ({
  size: 2000,
  make: (count) => `<r>${times(count, (index) => `<h k="k${index}">1</h>`)}${"<i/>".repeat(count)}</r>`,
  read: (text) => sizeOf([...readObjects(text, "i", field)].at(-1)),
  expected: itself,
});

function recursive(field, content, expected) {
  const A = lazy(() => shape({ z: field, a: optional("a", A) }));
  return {
    size: 2000,
    make: (depth) => nested(depth, () => `<a>${content}`),
    read: (text) => String(readObject(text, A, { settings: DEEP }).z),
    expected: () => expected,
  };
}

const constrained = (selector, field = "@k") =>
  compileSchema(
    xsd(
      `<element name="a"><complexType><sequence><element ref="t:a" minOccurs="0"/><element name="v" type="int" minOccurs="0"/></sequence><attribute name="k"/></complexType>
      <unique name="u"><selector xpath="${selector}"/><field xpath="${field}"/></unique></element>`,
      'targetNamespace="urn:t"',
    ),
  );
const deepDocument = (depth) => nested(depth, (index) => `<a xmlns="urn:t" k="${index}">`);
const unique = (schema) => ({
  size: 2000,
  make: deepDocument,
  read: (text) => validate(text, schema, DEEP).length,
  expected: () => 0,
});

const errorsIn = (declarations, content) => ({
  size: 2000,
  make: (count) => [
    xsd(
      `<element name="r"><complexType><sequence><element name="c" maxOccurs="unbounded">${declarations(count)}</element></sequence></complexType></element>`,
    ),
    `<r>${content(count)}</r>`,
  ],
  read: ([schema, text]) => validate(text, compileSchema(schema), { maxValidationErrors: Infinity }).length,
  expected: itself,
});
const choiceOf = (count) =>
  `<complexType><choice maxOccurs="unbounded">${times(count, (index) => `<element name="e${index}"/>`)}</choice></complexType>`;

const pieces = (read) => ({
  size: 100_000,
  make: (count) => `<r>${"x<?a?>".repeat(count)}</r>`,
  read: (text) => read(text).length,
  expected: itself,
});

/** A root with a prefix for every tenth child, each of which declares one more. */
const underPrefixes = (read) => ({
  size: 2000,
  make: (count) =>
    `<r${times(count / 10, (index) => ` xmlns:p${index}="u${index}"`)}>${'<i xmlns:q="q" q:k="p1:v"/>'.repeat(count)}</r>`,
  read,
  expected: itself,
});
const countOf = (text, part) => text.split(part).length - 1;

function copied(reader, settings) {
  const writer = createWriter(null, settings);
  writer.writeNode(reader);
  return writer.toString();
}

/** `read` gives what `expected` does for the size that `make` was given. */
/** An edit of a list of items, which must leave one `<n` for each. */
const editing = (edit) => ({
  size: 2000,
  make: (count) => `<r>${"\n  <i>1</i>".repeat(count)}\n</r>`,
  read(text) {
    const editor = editDocument(text);
    edit(editor, xml.selectElements(editor.node, "//i"));
    return countOf(editor.toString(), "<n");
  },
  expected: itself,
});

/** An update of a list, after which the output must have `more` items than the source. */
const updating = (change, more) => ({
  size: 2000,
  make: (count) => `<r>${times(count, (index) => `\n  <i k="${index}">1</i>`)}\n</r>`,
  read(text) {
    const [editor, fields] = [editDocument(text), { items: many("i", { k: one("@k", "int"), n: one(".", "int") }) }];
    const value = readObject(editor.node, fields);
    change(value.items);
    editor.update(value, fields);
    return countOf(editor.toString(), "<i") - more;
  },
  expected: itself,
});

export const COSTS = {
  "An update that adds an item": updating((items) => items.splice(items.length / 2, 0, { k: -1, n: 1 }), 1),
  "An update that removes an item": updating((items) => items.shift(), -1),
  "An update that moves an item": updating((items) => items.push(items.shift()), 0),
  "An update that changes and moves every item": updating((items) => items.reverse().forEach((item) => item.n++), 0),
  "Edits in one call": editing((editor) => editor.replace("//i", "<n/>")),
  "Edits in calls on nodes": editing((editor, items) =>
    items.forEach((item) => (editor.set(item, 2), editor.before(item, "<n/>"), editor.remove(item))),
  ),
  "Calls that append to one element": editing((editor, items) =>
    items.forEach((item) => editor.append(item.parentNode, "<n>\n  <m/>\n</n>")),
  ),
  "Edits through the DOM between the editor's calls": editing((editor, items) =>
    items.forEach((item) => (item.setAttribute("k", "1"), editor.append(item, "<n/>"))),
  ),
  "Records that share a list of context": withContext(many("../h", "int"), (list) => list.length),
  "Records that share a table of context": withContext(
    keyed("../h", "@k", "int"),
    (table) => Object.keys(table).length,
  ),
  "A value in pieces, by a shape": pieces((text) => readObject(text, one(".", "string"))),
  "A value in pieces, on the cursor": pieces(
    (text, reader = new xml.XmlTextReader(text)) => reader.read() && reader.readElementContentAsString(),
  ),
  "Readers for matches, under a namespace for every hundredth": {
    size: 2000,
    make: (count) =>
      xml.loadDocument(`<r${times(count / 100, (index) => ` xmlns:p${index}="u"`)}>${"<i/>".repeat(count)}</r>`),
    read: (document) => xml.selectReaders(document, "//i").length,
    expected: itself,
  },
  "Many prefixes, and otherElements": underPrefixes(
    (text) => readObject(text, { all: xml.otherElements() }).all.length,
  ),
  "Many prefixes, and indenting": underPrefixes((text) =>
    countOf(copied(new xml.XmlTextReader(text), { indent: true }), "\n  <i"),
  ),
  "Many prefixes, and a reader over each record": underPrefixes((text) => {
    const open = (record) => xml.createReader(record, { renameNamespaces: { q: "other" } });
    return Array.from(new xml.XmlTextReader(text).elements("i"), (record) => open(record).read()).length;
  }),
  "Writing innerXml with a prefix for each level": {
    size: 2000,
    make: (depth) => nested(depth, (index) => `<a xmlns:p${index}="u${index}" p${index}:k="p0:v">`),
    read: (inner) => countOf(writeObject({ inner }, { inner: "innerXml" }, { element: "r" }), "</a>"),
    expected: itself,
  },
  "Copying unresolved entities": {
    size: 2000,
    make: (count) =>
      `<!DOCTYPE r SYSTEM "r" [${times(count, (index) => `<!ENTITY e${index} SYSTEM "e">`)}]><r k="${"&u;".repeat(count)}">${times(count, (index) => `&e${index};&u${index};`)}</r>`,
    read: (text) => countOf(copied(new xml.XmlTextReader(text, { unresolvedEntities: "report" })), "&e"),
    expected: itself,
  },
  "Depth, with exists(.//z) and no z": recursive(exists(".//z"), "", "false"),
  "Depth, with exists(.//z) and a z in each": recursive(exists(".//z"), "<z/>", "true"),
  "Depth, with many(.//a/z)": recursive(many(".//a/z", "int"), "", ""),
  "Depth, with a unique constraint on .//a": unique(constrained(".//t:a")),
  "Depth, with a unique constraint on a child's text": unique(constrained("t:a", "v")),
  "Errors in one element with a wide choice": errorsIn(
    choiceOf,
    (count) => `<c>${times(count, (index) => `<x${index}/>`)}</c>`,
  ),
  "An error in each element with a wide choice": errorsIn(choiceOf, (count) =>
    times(count, (index) => `<c><e${index}/><x/></c>`),
  ),
  "Errors in a long enumeration": errorsIn(
    (count) =>
      `<simpleType><restriction base="string">${times(count, (index) => `<enumeration value="w${index}"/>`)}</restriction></simpleType>`,
    (count) => "<c>x</c>".repeat(count),
  ),
  "Generating elements of a type with as many derived types": {
    size: 300,
    make: (count) =>
      compileSchema(
        xsd(
          `<complexType name="T"/>${times(count, (index) => `<element name="e${index}" type="t:T"/><complexType name="D${index}"><complexContent><extension base="t:T"><attribute name="a"/></extension></complexContent></complexType>`)}`,
          'targetNamespace="urn:t"',
        ),
      ),
    read: (schema) => generateTypes(schema).match(/export const e\d/g).length,
    expected: itself,
  },
};

async function* endless(start, text) {
  for (yield start; ;) yield text;
}

/** Each passes the limit `setting` at its default. */
export const REFUSALS = {
  "An endless record, as a tree": {
    setting: "maxRecordLength",
    read: () => xml.readObjectsAsync(endless("<i>", "<b/>".repeat(16_000)), "i", "tree").next(),
  },
  "A million attribute lists": {
    setting: "maxDeclarations",
    read: () => readObject(`<!DOCTYPE r [${times(1e6, (index) => `<!ATTLIST e${index} a CDATA "1">`)}]><r/>`),
  },
  "A model of 20,000 optional namesakes": {
    setting: "maxNodes",
    read: () =>
      validate(
        `<!DOCTYPE r [<!ELEMENT r (${Array(20_000).fill("a?")})><!ELEMENT a EMPTY>]><r>${"<a/>".repeat(20_000)}</r>`,
        documentDtd,
      ),
  },
  "Depth, with a unique constraint on .//a and on a child": {
    setting: "maxNodes",
    read: () => validate(deepDocument(10_000), constrained(".//t:a|v")),
  },
};
