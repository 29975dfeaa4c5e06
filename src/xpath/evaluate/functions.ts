import { XML_NAMESPACE } from "../../core/names.js";
import { type AnyNode, parentOf } from "../../dom/any-node.js";
import { type BuiltIn, findFunction, type Row, scalarFunction } from "../../stream-paths/functions.js";
import { parseNumber, toText } from "../../stream-paths/values.js";
import { attributeValueOf, localNameOf, namespaceOf, qualifiedNameOf, rootOf } from "../model/data-model.js";
import { NodeSet } from "../model/node-set.js";
import type { Focus } from "./bindings.js";
import { asNodeSet, type Value } from "./values.js";

type Call = (values: Value[], focus: Focus) => Value;

function ofFirstNode(name: string, describe: (node: AnyNode) => string): Call {
  return (values) => {
    const node = asNodeSet(values[0], `${name}()`).first();
    return node === null ? "" : describe(node);
  };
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

function stringJoin([value, separator = ""]: Value[]): Value {
  if (!(value instanceof NodeSet)) return toText(value);
  value.sort();
  return value.strings.join(toText(separator));
}

const NUMBER_FUNCTIONS: readonly Row<Call>[] = [
  ["last", 0, 0, (_, focus) => focus.size],
  ["position", 0, 0, (_, focus) => focus.position],
  ["count", 1, 1, (values) => asNodeSet(values[0], "count()").size],
  ["sum", 1, 1, sum],
];

const OTHER_FUNCTIONS: readonly Row<Call>[] = [
  ["id", 1, 1, id],
  ["local-name", 0, 1, ofFirstNode("local-name", localNameOf)],
  ["namespace-uri", 0, 1, ofFirstNode("namespace-uri", namespaceOf)],
  ["name", 0, 1, ofFirstNode("name", qualifiedNameOf)],
  ["lang", 1, 1, lang],
  ["string-join", 1, 2, stringJoin],
];

/** A built-in function. Where an only argument may be left out, the caller passes the context node. */
export function functionNamed(name: string): BuiltIn<Call> | undefined {
  return findFunction(name, NUMBER_FUNCTIONS, OTHER_FUNCTIONS) ?? scalarFunction(name);
}
