import { NodeKind, XmlNodeType } from "../core/node-type.js";
import { literal, printable } from "../core/strings.js";
import type { XmlReader } from "../reader/xml-reader.js";

/** The parts of a line that a terminal may colour. */
export type Part = "type" | "name" | "value" | "note";
export type Paint = (part: Part, text: string) => string;

/** Beyond this depth a line states its depth, so that the text of a deep document does not grow with its square. */
const DEEPEST_INDENT = 40;

function describeName(reader: XmlReader, paint: Paint): string {
  const isImplied = reader.namespaceURI === "" || /^xml(?:ns$|ns:|:)/.test(reader.name);
  const name = paint("name", printable(reader.name));
  return isImplied ? name : name + paint("note", `{${literal(reader.namespaceURI).slice(1, -1)}}`);
}

/** One line for the current node, whose value is `value`. Users keep these in snapshots, so the format is fixed. */
export function describeNode(reader: XmlReader, value: string, paint: Paint = (_, text) => text): string {
  const { depth, nodeType } = reader;
  const parts = [paint("type", XmlNodeType[nodeType])];
  if (reader.name !== "")
    parts.push(nodeType === NodeKind.EndElement ? paint("name", printable(reader.name)) : describeName(reader, paint));
  for (let isOn = reader.moveToFirstAttribute(); isOn; isOn = reader.moveToNextAttribute()) {
    parts.push(`${describeName(reader, paint)}=${paint("value", literal(reader.value))}`);
    if (reader.isDefault) parts.push(paint("note", "(default)"));
  }
  reader.moveToElement();
  if (reader.isEmptyElement) parts.push(paint("note", "(empty)"));
  // A declaration's value only repeats its attributes, with the spacing that some DOMs drop.
  if (reader.hasValue && nodeType !== NodeKind.XmlDeclaration) parts.push(paint("value", literal(value)));
  return "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + (depth > DEEPEST_INDENT ? `[${depth}] ` : "") + parts.join(" ");
}
