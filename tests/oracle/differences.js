// The only ways in which a result may differ from .NET's. Each topic is a row of the tables in docs/dotnet.md.
import { ReadState, XmlNodeType } from "xml-node-reader";

const { None, Element, Text, DocumentType } = XmlNodeType;

const isBinary = ({ name }) => /Base64|BinHex/.test(name);
const isTyped = (it) => /ContentAs/.test(it.name) && !isBinary(it);
const readsAs = (it, type) => isTyped(it) && type.test(it.name.replace(/.*ContentAs/, "") || it.call[1]);
const weRefuse = ({ we, net }, reason) => we.error === "XmlFormatError" && !net.error && reason.test(we.reason);
const netRefuses = ({ we, net }) => !we.error && net.error === "XmlFormatError";
const earlier = ({ script, index }, name) => script.calls.slice(0, index + 1).some((call) => name.test(call[0]));
const asDotnetWrites = (xml) => String(xml).replaceAll("&#xD;", "\r").replaceAll("&#x9;", "\t");
const undeclared = (xml) => asDotnetWrites(xml).replace(/ xmlns(?::\w)?="[^"]*"/g, "");
const unprefixed = (xml) => undeclared(xml).replace(/ [pq]:/g, " ");
const isBinaryInAttributeValue = (it) =>
  /^readContentAsB[ai]/.test(it.name) && it.before.nodeType === Text && it.before.attributeCount > 0;
const INFINITY = "7FF0000000000000";

/**
 * A rule with `only` excuses just those fields, and the script goes on. Any other ends the comparison of its script.
 */
export const DIFFERENCES = [
  {
    topic: "Line information",
    only: ["lineNumber", "linePosition"],
    applies: (it) =>
      it.net.readState === ReadState.Initial ||
      (it.net.nodeType === DocumentType && it.script.xml.includes("<?in dtd?>")) ||
      (it.script.isChunked && it.net.hasValue && /&[mts];/.test(it.script.xml) && earlier(it, /Base64|BinHex/)),
  },
  {
    topic: "`quoteChar` of a default attribute or doctype identifier",
    only: ["quoteChar"],
    applies: ({ net }) => net.isDefault || /^(?:PUBLIC|SYSTEM)$/.test(net.name),
  },
  {
    topic: "The markup of a doctype identifier",
    applies: ({ name, net }) => /Xml$/.test(name) && /^(?:PUBLIC|SYSTEM)$/.test(net.name) && net.error === "TypeError",
  },
  {
    topic: "Forms that XML Schema does not have",
    applies: ({ we, net }) => net.error === "RangeError" && we.reason.includes("+15:00"),
  },
  {
    topic: "Names",
    applies: (it) => readsAs(it, /QName/) && netRefuses(it) && /[\u{10000}-\u{EFFFF}€]/u.test(it.we.result),
  },
  {
    topic: "A subtree reader",
    applies: ({ inSubtree, name, before }) => inSubtree && name === "skip" && before.readState === ReadState.Initial,
  },
  {
    topic: "A subtree reader",
    only: ["result"],
    applies: ({ inSubtree, name, we, net }) =>
      inSubtree && /Xml$/.test(name) && undeclared(we.result) === undeclared(net.result),
  },
  {
    topic: "Two prefixes for one namespace in `readOuterXml`",
    only: ["result"],
    applies: ({ name, script, we, net }) =>
      /Xml$/.test(name) && /xmlns:p ?= ?.urn:q/.test(script.xml) && unprefixed(we.result) === unprefixed(net.result),
  },
  {
    topic: "A subtree reader",
    only: ["hasAttributes", "isEmptyElement"],
    applies: ({ inSubtree, net }) => inSubtree && net.nodeType === None,
  },
  {
    topic: "A subtree reader",
    only: ["attributeCount", "hasAttributes"],
    applies: ({ inSubtree, we, net }) => inSubtree && net.attributeCount > we.attributeCount,
  },
  {
    topic: "A subtree reader",
    only: ["result"],
    applies: ({ inSubtree, name }) => inSubtree && /^lookup|Namespaces/.test(name),
  },
  {
    topic: "A subtree reader",
    applies: ({ inSubtree, name, we, net }) =>
      inSubtree && /Attribute$/.test(name) && net.attributeCount > we.attributeCount,
  },
  {
    topic: "A binary read before the first node or after the last",
    only: ["result"],
    applies: (it) => isBinary(it) && it.before.nodeType === None && it.we.error === "InvalidOperationError",
  },
  {
    topic: "A typed read with a name, when not on an element",
    only: ["result"],
    applies: (it) =>
      isTyped(it) &&
      it.before.nodeType !== Element &&
      it.we.error === "InvalidOperationError" &&
      it.net.error === "XmlError",
  },
  {
    topic: "A child element after text",
    only: ["result"],
    applies: (it) =>
      isTyped(it) && it.we.error === "XmlError" && it.net.error === "XmlFormatError" && it.net.nodeType === Element,
  },
  {
    topic: "A child element after text",
    applies: (it) => isBinary(it) && it.we.error === "XmlError" && !it.net.error && it.net.nodeType === Element,
  },
  {
    topic: "`readElementString()` on an element that starts with a child",
    applies: ({ name, call, we }) =>
      name === "readElementString" && call.length === 1 && we.error === "XmlError" && we.nodeType === Element,
  },
  {
    topic: "`skip` from an attribute of the declaration or doctype",
    applies: ({ name, before }) =>
      name === "skip" && before.depth > 0 && /^(?:version|encoding|standalone|PUBLIC|SYSTEM)$/.test(before.name),
  },
  {
    topic: "Chunked reads of attributes",
    applies: (it) =>
      it.script.isChunked &&
      /^(?:value|readValueChunk)$/.test(it.name) &&
      it.we.result.length > it.net.result?.length &&
      it.we.attributeCount > 0,
  },
  {
    topic: "Chunked reads of attributes",
    applies: (it) =>
      it.name === "moveToElement" && it.net.depth === 0 && it.net.hasValue && earlier(it, /Chunk|Base64|BinHex/),
  },
  { topic: "Chunked reads of attributes", applies: isBinaryInAttributeValue },
  {
    topic: "`value` between two value chunks",
    applies: (it) =>
      /^(?:value|readValueChunk)$/.test(it.name) &&
      /&[mts];/.test(it.script.xml) &&
      earlier(it, /^value$/) &&
      earlier(it, /Chunk/),
  },
  {
    topic: "The end of a fragment in a binary read",
    applies: (it) => isBinary(it) && it.we.eof && it.net.readState === ReadState.EndOfFile && !it.net.eof,
  },
  {
    topic: "An odd last hex digit, a lone last Base64 character",
    applies: (it) =>
      (isBinary(it) && /lone character|odd last digit|after its "=" padding/.test(it.we.reason)) ||
      (readsAs(it, /base64/) && netRefuses(it) && it.we.result.length % 6 !== 0),
  },
  {
    topic: "A time alone read as a date-time",
    applies: (it) => readsAs(it, /dateTime/i) && weRefuse(it, /^"(?:\s|\\n)*(?:\d\d:|--)/),
  },
  {
    topic: "`24:00:00`, `+INF`",
    applies: (it) =>
      netRefuses(it) &&
      ((readsAs(it, /dateTime/i) && /^1715040000000\b/.test(it.we.result)) ||
        (readsAs(it, /double|float/i) && [it.we.result].flat().includes(INFINITY))),
  },
  {
    topic: "Forms that XML Schema does not have",
    applies: (it) =>
      weRefuse(it, /^"(?:\s|\\n)*(?:Infinity|[^"]*\+15:00)/) ||
      (readsAs(it, /unsignedLong/) && weRefuse(it, /^"(?:\s|\\n)*1\.0/)),
  },
  {
    topic: "Forms that XML Schema has",
    applies: (it) => readsAs(it, /token/) && netRefuses(it) && it.we.result === "",
  },
  {
    topic: "Decimals",
    only: ["result"],
    applies: (it) => readsAs(it, /decimal/i) && !it.we.error && it.we.result.replace(/\D/g, "").length > 28,
  },
  {
    topic: "A carriage return in `readOuterXml`",
    only: ["result"],
    applies: ({ name, we, net }) => /Xml$/.test(name) && asDotnetWrites(we.result) === net.result,
  },
  {
    topic: "A failed conversion or binary decode",
    applies: ({ we, net }) => we.error !== undefined && net.error !== undefined && net.readState === ReadState.Error,
  },
];

/** Calls that agree, but leave .NET in a hidden state that this library does not copy. They end the comparison. */
export const PARTINGS = [
  { topic: "Chunked reads of attributes", applies: isBinaryInAttributeValue },
  { topic: "A failed conversion or binary decode", applies: (it) => isBinary(it) && /^Xml/.test(it.net.error) },
  {
    topic: "A binary read that stops on a start tag",
    applies: (it) => /^readContentAsB[ai]/.test(it.name) && !it.net.error && it.net.nodeType === Element,
  },
];
