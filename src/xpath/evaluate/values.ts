import { XPathError } from "../../core/errors.js";
import type { Scalar } from "../../stream-paths/values.js";
import { NodeSet } from "../model/node-set.js";

/** The result of an expression on a tree. */
export type Value = Scalar | NodeSet;

export function asNodeSet(value: Value, where: string): NodeSet {
  if (value instanceof NodeSet) return value;
  throw new XPathError(`${where} needs a node set, but got a ${typeof value}.`);
}
