import { XmlNodeType } from "xml-node-reader";

const REFERENCES = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\t": "&#9;",
  "\n": "&#10;",
  "\r": "&#13;",
};
const escape = (text) => text.replace(/[&<>"\t\n\r]/g, (char) => REFERENCES[char]);

function startTag(reader) {
  const attributes = [];
  while (reader.moveToNextAttribute()) attributes.push([reader.name, reader.value]);
  reader.moveToElement();
  attributes.sort(([one], [other]) => (one < other ? -1 : 1));
  return `<${reader.name}${attributes.map(([name, value]) => ` ${name}="${escape(value)}"`).join("")}>`;
}

/** The node sequence in the canonical form of the W3C suite. */
export function canonical(reader) {
  let text = "";
  while (reader.read()) {
    const type = XmlNodeType[reader.nodeType];
    if (type === "Element") text += startTag(reader);
    if (type === "EndElement" || reader.isEmptyElement) text += `</${reader.name}>`;
    if (type === "ProcessingInstruction") text += `<?${reader.name} ${reader.value}?>`;
    if (/Text|CDATA|Whitespace/.test(type) && reader.depth > 0) text += escape(reader.value);
  }
  return text;
}
