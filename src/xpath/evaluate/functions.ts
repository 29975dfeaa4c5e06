import { collapseSpace } from "../../core/chars.js";
import { XML_NAMESPACE } from "../../core/names.js";
import { type AnyNode, parentOf } from "../../dom/nodes.js";
import { attributeValueOf, localNameOf, namespaceOf, qualifiedNameOf, rootOf } from "../nodes/model.js";
import { NodeSet } from "../nodes/node-set.js";
import type { Focus } from "./bindings.js";
import { asNodeSet, parseNumber, toBoolean, toNumber, toText, type Value } from "./values.js";

type Call = (values: Value[], focus: Focus) => Value;

export interface XPathFunction {
  readonly least: number;
  readonly most: number;
  readonly givesNumber: boolean;
  readonly call: Call;
}

const onTexts =
  (call: (text: string, other: string) => Value): Call =>
  (values) =>
    call(toText(values[0]), toText(values[1]));

const onNumber =
  (call: (number: number) => number): Call =>
  (values) =>
    call(toNumber(values[0]));

function ofFirstNode(name: string, describe: (node: AnyNode) => string): Call {
  return (values) => {
    const node = asNodeSet(values[0], `${name}()`).first();
    return node === null ? "" : describe(node);
  };
}

/** The text as something to index by character. XPath counts a surrogate pair as one. */
function characters(value: Value): string | string[] {
  const text = toText(value);
  return /[\uD800-\uDBFF]/.test(text) ? [...text] : text;
}

function id([value]: Value[], { node, bindings }: Focus): Value {
  const text = value instanceof NodeSet ? value.strings.join(" ") : toText(value);
  const root = rootOf(node);
  return NodeSet.of(text.match(/[^ \t\n\r]+/g)?.flatMap((token) => bindings.ids.find(root, token) ?? []) ?? []);
}

function lang([wanted]: Value[], { node }: Focus): Value {
  for (let at: AnyNode | null = node; at !== null; at = parentOf(at)) {
    const language = attributeValueOf(at, XML_NAMESPACE, "lang");
    if (language !== undefined) return `${language}-`.toLowerCase().startsWith(`${toText(wanted)}-`.toLowerCase());
  }
  return false;
}

function sum([value]: Value[]): Value {
  const nodes = asNodeSet(value, "sum()");
  nodes.sort(); // Rounding makes the order matter.
  return nodes.strings.reduce((total, text) => total + parseNumber(text), 0);
}

function substring([text, from, length]: Value[]): Value {
  const start = Math.round(toNumber(from));
  const end = length === undefined ? Infinity : start + Math.round(toNumber(length));
  const part = start < end ? characters(text).slice(Math.max(start - 1, 0), Math.max(end - 1, 0)) : "";
  return typeof part === "string" ? part : part.join("");
}

function translate(values: Value[]): Value {
  const [from, to] = [characters(values[1]), characters(values[2])];
  let translated = "";
  for (const char of toText(values[0])) {
    const index = from.indexOf(char);
    translated += index < 0 ? char : (to.at(index) ?? "");
  }
  return translated;
}

type Row = readonly [name: string, least: number, most: number, call: Call];

const NUMBER_FUNCTIONS: readonly Row[] = [
  ["last", 0, 0, (_, focus) => focus.size],
  ["position", 0, 0, (_, focus) => focus.position],
  ["count", 1, 1, (values) => asNodeSet(values[0], "count()").size],
  ["string-length", 0, 1, (values) => characters(values[0]).length],
  ["number", 0, 1, (values) => toNumber(values[0])],
  ["sum", 1, 1, sum],
  ["floor", 1, 1, onNumber(Math.floor)],
  ["ceiling", 1, 1, onNumber(Math.ceil)],
  ["round", 1, 1, onNumber(Math.round)],
];

const OTHER_FUNCTIONS: readonly Row[] = [
  ["id", 1, 1, id],
  ["local-name", 0, 1, ofFirstNode("local-name", localNameOf)],
  ["namespace-uri", 0, 1, ofFirstNode("namespace-uri", namespaceOf)],
  ["name", 0, 1, ofFirstNode("name", qualifiedNameOf)],
  ["string", 0, 1, (values) => toText(values[0])],
  ["concat", 2, Infinity, (values) => values.map(toText).join("")],
  ["starts-with", 2, 2, onTexts((text, start) => text.startsWith(start))],
  ["contains", 2, 2, onTexts((text, part) => text.includes(part))],
  ["substring-before", 2, 2, onTexts((text, part) => text.slice(0, Math.max(text.indexOf(part), 0)))],
  [
    "substring-after",
    2,
    2,
    onTexts((text, part) => (text.includes(part) ? text.slice(text.indexOf(part) + part.length) : "")),
  ],
  ["substring", 2, 3, substring],
  ["normalize-space", 0, 1, (values) => collapseSpace(toText(values[0]))],
  ["translate", 3, 3, translate],
  ["boolean", 1, 1, (values) => toBoolean(values[0])],
  ["not", 1, 1, (values) => !toBoolean(values[0])],
  ["true", 0, 0, () => true],
  ["false", 0, 0, () => false],
  ["lang", 1, 1, lang],
];

/** A function of the core library. Where an only argument may be left out, the caller passes the context node. */
export function functionNamed(name: string): XPathFunction | undefined {
  const row = [...NUMBER_FUNCTIONS, ...OTHER_FUNCTIONS].find(([known]) => known === name);
  return row && { least: row[1], most: row[2], call: row[3], givesNumber: NUMBER_FUNCTIONS.includes(row) };
}
