import { XML_NAMESPACE } from "../core/names.js";
import { htmlName } from "../dom/elements.js";
import { type AnyNode, DomType, parentOf } from "../dom/nodes.js";
import type { Focus } from "./bindings.js";
import { localNameOf, rootOf, stringValue } from "./model.js";
import { asNodeSet, NodeSet, textOf } from "./node-set.js";
import { library, type Value } from "./package.js";

const { XBoolean, XNumber, XString } = library;

export interface XPathFunction {
  readonly least: number;
  readonly most: number;
  readonly givesNumber: boolean;
  readonly call: (focus: Focus, values: Value[]) => Value;
}

const standard = new library.FunctionResolver();

/** The package's own function. It takes expressions, and a value is one. */
function packaged(name: string, convert = (value: Value) => value): XPathFunction["call"] {
  const run = standard.getFunction(name, "");
  return (focus, values) => run(focus, ...values.map((value) => ({ evaluate: () => convert(value) })));
}

const onStrings = (name: string) => packaged(name, (value) => new XString(textOf(value)));

// The rest are ours. The package's versions recurse over the tree, build its quadratic node sets, or count UTF-16
// units where XPath counts characters.

function ofFirstNode(name: string, describe: (node: AnyNode, focus: Focus) => string): XPathFunction["call"] {
  return (focus, [nodes]) => {
    const node = asNodeSet(nodes, `${name}()`).first();
    return new XString(node === null ? "" : describe(node, focus));
  };
}

function qualifiedNameOf(node: AnyNode): string {
  return node.nodeType === DomType.Element || node.nodeType === DomType.Attribute ? htmlName(node) : localNameOf(node);
}

function id({ contextNode, bindings }: Focus, [value]: Value[]): Value {
  const text = value instanceof NodeSet ? value.nodes.map(stringValue).join(" ") : textOf(value);
  const ids = bindings.idsIn(rootOf(contextNode));
  return NodeSet.of(text.match(/[^ \t\n\r]+/g)?.flatMap((token) => ids.get(token) ?? []) ?? []);
}

function lang({ contextNode }: Focus, [wanted]: Value[]): Value {
  const isLanguage = (node: AnyNode) =>
    node.nodeName === "xml:lang" || (node.namespaceURI === XML_NAMESPACE && node.localName === "lang");
  for (let at: AnyNode | null = contextNode; at !== null; at = parentOf(at)) {
    const language = at.nodeType === DomType.Element ? Array.from(at.attributes).find(isLanguage) : undefined;
    if (language)
      return new XBoolean(`${language.value}-`.toLowerCase().startsWith(`${textOf(wanted)}-`.toLowerCase()));
  }
  return new XBoolean(false);
}

function sum(_: Focus, [nodes]: Value[]): Value {
  const numbers = asNodeSet(nodes, "sum()")
    .toArray()
    .map((node) => new XNumber(stringValue(node)).numberValue());
  return new XNumber(numbers.reduce((total, number) => total + number, 0));
}

function substring(_: Focus, [text, from, ...length]: Value[]): Value {
  const start = Math.round(from.numberValue());
  const end = length.length > 0 ? start + Math.round(length[0].numberValue()) : Infinity;
  return new XString([...textOf(text)].filter((_char, index) => index + 1 >= start && index + 1 < end).join(""));
}

function translate(_: Focus, values: Value[]): Value {
  const [text, from, to] = values.map((value) => [...textOf(value)]);
  return new XString(text.map((char) => (from.includes(char) ? (to.at(from.indexOf(char)) ?? "") : char)).join(""));
}

type Row = readonly [name: string, least: number, most: number, call?: XPathFunction["call"]];

const NUMBER_FUNCTIONS: readonly Row[] = [
  ["last", 0, 0],
  ["position", 0, 0],
  ["count", 1, 1, (_, [nodes]) => new XNumber(asNodeSet(nodes, "count()").size)],
  ["string-length", 0, 1, (_, [text]) => new XNumber([...textOf(text)].length)],
  ["number", 0, 1],
  ["sum", 1, 1, sum],
  ["floor", 1, 1],
  ["ceiling", 1, 1],
  ["round", 1, 1],
];

const OTHER_FUNCTIONS: readonly Row[] = [
  ["id", 1, 1, id],
  ["local-name", 0, 1, ofFirstNode("local-name", localNameOf)],
  ["namespace-uri", 0, 1, ofFirstNode("namespace-uri", (node) => node.namespaceURI ?? "")],
  ["name", 0, 1, ofFirstNode("name", qualifiedNameOf)],
  ["string", 0, 1, onStrings("string")],
  ["concat", 2, Infinity, onStrings("concat")],
  ["starts-with", 2, 2, onStrings("starts-with")],
  ["contains", 2, 2, onStrings("contains")],
  ["substring-before", 2, 2, onStrings("substring-before")],
  ["substring-after", 2, 2, onStrings("substring-after")],
  ["substring", 2, 3, substring],
  ["normalize-space", 0, 1, onStrings("normalize-space")],
  ["translate", 3, 3, translate],
  ["boolean", 1, 1],
  ["not", 1, 1],
  ["true", 0, 0],
  ["false", 0, 0],
  ["lang", 1, 1, lang],
];

/** The core function library. Where an only argument may be left out, the caller passes the context node. */
export const FUNCTIONS: ReadonlyMap<string, XPathFunction> = new Map(
  [...NUMBER_FUNCTIONS, ...OTHER_FUNCTIONS].map((row) => {
    const [name, least, most, call = packaged(name)] = row;
    return [name, { least, most, call, givesNumber: NUMBER_FUNCTIONS.includes(row) }];
  }),
);
