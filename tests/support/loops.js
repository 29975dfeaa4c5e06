import { one, readMatches, readNode, readObject, readObjects } from "xml-node-reader";

export const texts = (records) => Array.from(records, (record) => record.readInnerXml());

/** The calls that consume the element that the reader is on, which holds Base64. */
export const CONSUMERS = {
  readObject,
  readNode,
  skip: (reader) => reader.skip(),
  readOuterXml: (reader) => reader.readOuterXml(),
  readInnerXml: (reader) => reader.readInnerXml(),
  readElementString: (reader) => reader.readElementString(),
  readElementContentAs: (reader) => reader.readElementContentAs("base64Binary"),
  binaryChunks: (reader) => [...reader.binaryChunks()],
  readEndElement(reader) {
    const { isEmptyElement } = reader;
    reader.readStartElement();
    if (!isEmptyElement) void [reader.readContentAsString(), reader.readEndElement()];
  },
};

/** The loops that name `item`, each giving the content of its records. */
export const LOOPS = {
  readObjects: (reader) => Array.from(readObjects(reader, "item", { xml: one(".", "innerXml") }), ({ xml }) => xml),
  elements: (reader) => texts(reader.elements("item")),
  children: (reader) => texts(reader.children("item")),
  readMatches: (reader) => texts(readMatches(reader, "item")),
};
