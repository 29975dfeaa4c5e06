// The only ways in which validating may differ from .NET's. Each topic is a row of the tables in docs/dotnet.md.
import { XmlNodeType } from "xml-node-reader";

const { Attribute, Element, Text } = XmlNodeType;
const XSI = "http://www.w3.org/2001/XMLSchema-instance";

/** Each tells whether a field of our node may differ from that of .NET's. */
export const NODE_DIFFERENCES = [
  {
    topic: "`schemaInfo` of the `xsi:` attributes",
    applies: (field, we) => we.namespaceURI === XSI && /validity|typeName/.test(field),
  },
  {
    topic: "`schemaInfo` of an element that gets its default",
    applies: (field, we, net) => net.nodeType === Element && net.isSupplied && /validity|isSupplied/.test(field),
  },
  {
    topic: "`isEmptyElement` on an attribute that the schema supplies",
    applies: (field, we) => field === "isEmptyElement" && we.nodeType === Attribute && we.isSupplied,
  },
  {
    topic: "The spelling of an element's default",
    applies: (field, we, net) => field === "value" && we.nodeType === Text && Number(we.value) === Number(net.value),
  },
];

/** Each tells whether our typed value may differ from .NET's. */
export const VALUE_DIFFERENCES = [
  {
    topic: "Typed values of the `xsi:` attributes",
    applies: (we, net) => we.namespaceURI === XSI && net.value === we.text,
  },
  {
    topic: "`gYear`, `gMonth`, `gDay` and their kin",
    applies: (we, net) =>
      typeof [we.value].flat()[0] === "string" && !/\d{4}-\d\d-\d\d(?!:)/.test(we.value) && /^DateTime/.test(net.type),
  },
  { topic: "Months in a duration", applies: (we) => [we.value].flat().some((value) => value?.months >= 12) },
  {
    topic: "A value that is all white space",
    applies: (we, net) => net.value === " " && typeof we.value === "string" && we.value.trim() === "",
  },
  {
    topic: "The typed value of a nil element",
    applies: (we, net) => we.value === null && we.isNil && net.value === "",
  },
  {
    topic: "The typed value of an element's default",
    applies: (we, net) => net.isSupplied && (net.type === "String" || net.type === null),
  },
];

/** Nodes that only .NET gives. */
export const ADDED_NODES = [
  { topic: "An empty default", applies: (net) => net.nodeType === Text && net.value === "" },
  { topic: "The built-in `xml:space`", applies: (net) => net.localName === "space" && net.isSupplied },
];
