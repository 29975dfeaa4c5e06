// The contestants that write, in the form of contestants.js. Each returns the length of its output.
import { orderShape } from "./inputs.js";
import { peer } from "./peers/index.js";

const ours = async () => ({ ...(await import("xml-node-reader")), ...(await import("xml-node-reader/writer")) });

/** Prepares the input once, outside what is timed but for the warm-up. */
function prepared(prepare, work) {
  let input;
  return ({ text }) => work((input ??= prepare(text)));
}

/** The orders of the benchmark as objects, with the shape that writes all of them. */
async function withOrders(work) {
  const library = await ours();
  const Orders = library.shape({ order: library.many("order", orderShape(library)) }, { element: "orders" });
  return prepared((text) => library.readObject(text, Orders), work(library, Orders));
}

export const WRITERS = {
  writeObject: () =>
    withOrders(
      ({ writeObject }, Orders) =>
        (orders) =>
          writeObject(orders, Orders).length,
    ),
  /** It is given the form that it needs, with a mark on each attribute. */
  async "fast-xml-parser's builder"() {
    const [library, { XMLBuilder }] = [await ours(), await peer("fast-xml-parser")];
    const marked = ({ id, currency, lines, ...rest }) => ({
      "@_id": id,
      "@_currency": currency,
      ...rest,
      line: lines.map(({ sku, quantity }) => ({ "@_sku": sku, quantity })),
    });
    const read = (text) => ({
      orders: { order: Array.from(library.readObjects(text, "order", orderShape(library)), marked) },
    });
    // Taking a character makes the string flat, as ours is.
    const flatLength = (xml) => xml.length + xml.indexOf("\0");
    return prepared(read, (orders) => flatLength(new XMLBuilder({ ignoreAttributes: false }).build(orders)));
  },
  async XmlWriter() {
    const { createWriter } = await ours();
    return prepared(JSON.parse, (rows) => {
      const writer = createWriter();
      writer.writeStartElement("products");
      for (const row of rows) {
        writer.writeStartElement("product");
        writer.writeAttributeString("id", row[0]);
        writer.writeElementString("title", row[1]);
        writer.writeElementString("price", row[2]);
        writer.writeElementString("description", row[3]);
        writer.writeEndElement();
      }
      writer.writeEndElement();
      return writer.toBytes().length;
    });
  },
  async xmlbuilder2() {
    const { createCB } = await peer("xmlbuilder2");
    return prepared(JSON.parse, (rows) => {
      const chunks = [];
      const builder = createCB({ data: (chunk) => chunks.push(chunk) })
        .dec()
        .ele("products");
      for (const row of rows) {
        builder.ele("product").att("id", row[0]);
        builder.ele("title").txt(row[1]).up().ele("price").txt(row[2]).up().ele("description").txt(row[3]).up().up();
      }
      builder.up().end();
      return Buffer.from(chunks.join("")).length;
    });
  },
  async "writeNode from text"() {
    const { createWriter, XmlTextReader } = await ours();
    return ({ text }) => {
      let length = 0;
      const writer = createWriter((bytes) => void (length += bytes.length));
      writer.writeNode(new XmlTextReader(text));
      writer.close();
      return length;
    };
  },
  async "writeNode from a tree"() {
    const { createWriter, loadDocument } = await ours();
    return prepared(loadDocument, (document) => {
      const writer = createWriter();
      writer.writeNode(document);
      return writer.toBytes().length;
    });
  },
  async "xmldom's serializer"() {
    const { DOMParser, XMLSerializer } = await import("@xmldom/xmldom");
    const parse = (text) => new DOMParser().parseFromString(text, "text/xml");
    return prepared(parse, (document) => Buffer.from(new XMLSerializer().serializeToString(document)).length);
  },
};
