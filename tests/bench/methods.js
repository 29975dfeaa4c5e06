// The contestants for single methods of the reader, and for the calls in which a shape might leave its fast path.
import { orderFields } from "./inputs.js";
import { peer } from "./peers/index.js";

const ours = () => import("xml-node-reader");

async function binary(method) {
  const { XmlNodeType, XmlTextReader } = await ours();
  const buffer = new Uint8Array(4096);
  return ({ text }) => {
    const reader = new XmlTextReader(text);
    let length = 0;
    for (reader.readToFollowing("data"); reader.moveToContent() === XmlNodeType.Element;)
      for (let count; (count = reader[method](buffer)) > 0;) length += count;
    return length;
  };
}

async function values(read) {
  const { XmlNodeType, XmlTextReader } = await ours();
  return ({ text }) => {
    const reader = new XmlTextReader(text);
    let sum = 0;
    for (reader.readToFollowing("v"); reader.moveToContent() === XmlNodeType.Element;) sum += read(reader);
    return sum;
  };
}

/** By the name of a root: the name of its records, and two of their fields. */
export const RECORDS = {
  catalog: ["product", "title", "price"],
  repository: ["method", "@name", "doc"],
  "mime-info": ["mime-type", "@type", "comment"],
  registry: ["enum", "@name", "@value"],
  iso_639_3_entries: ["iso_639_3_entry", "@id", "@name"],
  kanjidic2: ["character", "literal", "misc"],
  ldml: ["unit", "@type", "displayName"],
};

export const recordsIn = (text) => RECORDS[new RegExp(`<(${Object.keys(RECORDS).join("|")})[\\s>]`).exec(text)[1]];

/** `fieldsFor` gets the library, and gives the function that supplies the shape for each call. */
async function smallCall(fieldsFor) {
  const library = await ours();
  const fields = fieldsFor(library);
  return ({ text }) => library.readObject(text, fields()).orders.length;
}

const allOrders = (library) => ({ orders: library.many("order", orderFields(library)) });
const constant = (value) => () => value;

async function orders({ more = () => {}, settings }) {
  const library = await ours();
  const Order = library.shape({ ...orderFields(library), ...more(library) });
  return ({ text }) => {
    let sum = 0;
    for (const { id } of library.readObjects(text, "order", Order, { settings })) sum += id;
    return sum;
  };
}

export const METHODS = {
  readElementContentAsBinHex: () => binary("readElementContentAsBinHex"),
  readElementContentAsBase64: () => binary("readElementContentAsBase64"),
  readElementContentAsInt: () => values((reader) => reader.readElementContentAsInt()),
  readElementContentAsBoolean: () => values((reader) => (reader.readElementContentAsBoolean() ? 1 : 0)),
  async "two fields"({ text }) {
    const { first, optional, readObjects, shape } = await ours();
    const [name, ...paths] = recordsIn(text);
    const fields = paths.map((path) => [path, path.startsWith("@") ? optional(path, "string") : first(path, "text")]);
    const Record = shape(Object.fromEntries(fields));
    return ({ text }) => [...readObjects(text, name, Record)].length;
  },
  async camaro({ text }) {
    const { transform } = (await peer("camaro")).default;
    const [name, ...paths] = recordsIn(text);
    const template = [`//${name}`, Object.fromEntries(paths.map((path) => [path, path]))];
    return async ({ text }) => (await transform(text, template)).length;
  },
  async ltx() {
    const { parse } = await peer("ltx");
    return ({ text }) => parse(text).children.length;
  },
  "a shape made once": () => smallCall((library) => constant(library.shape(allOrders(library)))),
  "a shape written in the call": () => smallCall((library) => () => allOrders(library)),
  "a constant object of fields": () => smallCall((library) => constant(allOrders(library))),
  "a plain shape": () => orders({}),
  "with a test": () => orders({ more: ({ one }) => ({ total: one("total[1]", "double") }) }),
  "with a context field": () => orders({ more: ({ optional }) => ({ batch: optional("../@batch", "string") }) }),
  "with paths that overlap": () => orders({ more: ({ one }) => ({ asText: one("total", "string") }) }),
  "under signal": () => orders({ settings: { signal: new AbortController().signal } }),
  "under ignoreComments": () => orders({ settings: { ignoreComments: true } }),
  "under ignoreWhitespace": () => orders({ settings: { ignoreWhitespace: true } }),
};
