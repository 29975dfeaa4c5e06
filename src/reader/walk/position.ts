import { XmlError } from "../../core/errors.js";
import { hasValue, NodeKind, ReadState, State, XmlNodeType } from "../../core/node-type.js";
import { printable, quote } from "../../core/strings.js";
import type { Walk } from "./walk.js";

// Where a reader stands, in words.

/** The current node, for a message. */
export function describeCurrent({ node: { kind, name } }: Walk): string {
  if (kind === NodeKind.Element) return `the element ${quote(name.qualified)}`;
  if (kind === NodeKind.EndElement) return `the end tag of ${quote(name.qualified)}`;
  return kind === NodeKind.None ? "no node" : `a node of type ${XmlNodeType[kind]}`;
}

/** The error for a document that does not hold what a call expects. */
export function unexpectedNode(walk: Walk, expected: string, found = describeCurrent(walk), advice = ""): XmlError {
  return new XmlError("UNEXPECTED_NODE", `Expected ${expected}, but found ${found}`, { ...walk.location(), advice });
}

/** One line for a debugger. It reads nothing, so it works in any state. */
export function describePosition(walk: Walk): string {
  if (walk.state !== State.Interactive) return ReadState[walk.state];
  const { kind, name, value } = walk.node;
  const { lineNumber, linePosition } = walk.location();
  const node = [XmlNodeType[kind], printable(name.qualified), hasValue(kind) ? quote(value) : ""];
  const place = lineNumber > 0 ? `, line ${lineNumber}, position ${linePosition}` : "";
  return `${node.filter(Boolean).join(" ")}, depth ${walk.depth}${place}`;
}
