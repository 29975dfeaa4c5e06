import type { XmlQualifiedName } from "../../convert/types.js";
import { isStackOverflow } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import { printable, TextBuilder } from "../../core/strings.js";
import type { AnyNode } from "../../dom/any-node.js";
import { reference } from "../../reader/markup/escapes.js";
import { formatAttribute, MarkupWriter } from "../../reader/markup/markup-writer.js";
import { walkOf } from "../../reader/xml-reader.js";
import { readerOver } from "../../xpath/select.js";

/** What a terminal would obey: every control character but tab and line feed. */
const CONTROL = /[^\P{Cc}\t\n]/gu;
const CONTROL_OR_SURROGATE = /[^\P{Cc}\t\n]|\p{Cs}/gu;

/** A match as XML, with control characters as references. */
export function formatNode(node: AnyNode): string {
  const walk = walkOf(readerOver(node));
  const { node: slot, attributes } = walk.cursor;
  const writer = new MarkupWriter(CONTROL_OR_SURROGATE);
  while (walk.advance()) {
    if (slot.kind === NodeKind.Attribute)
      writer.output.add(formatAttribute(slot.name.qualified, slot.value, slot.unresolved));
    else if (slot.kind !== NodeKind.XmlDeclaration && slot.kind !== NodeKind.DocumentType)
      writer.write(slot, attributes);
  }
  return writer.output.take().replace(CONTROL, reference);
}

function isQualifiedName(value: unknown): value is XmlQualifiedName {
  return typeof value === "object" && value !== null && "localName" in value;
}

/** A converted value as text. */
export function formatValue(value: unknown): string {
  if (Array.isArray(value)) return value.map(formatValue).join(" ");
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  return (isQualifiedName(value) ? `{${value.namespaceURI}}${value.localName}` : String(value)).replace(
    CONTROL,
    printable,
  );
}

/** What JSON has no exact form for becomes a string. Dates, times and decimals see to that themselves. */
function toJsonValue(_: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return String(value).replace("Infinity", "INF");
  return value instanceof Uint8Array ? Buffer.from(value).toString("base64") : value;
}

/** As `JSON.stringify`, for a value that is nested too deeply for that. */
function deepJson(top: unknown): string {
  const text = new TextBuilder();
  /** What is still to be written, the first at the end: values, and the punctuation between them. */
  const pending: (string | { value: unknown })[] = [{ value: top }];
  for (let next; (next = pending.pop()) !== undefined;) {
    const value = typeof next === "string" ? null : next.value;
    const isList = Array.isArray(value);
    if (typeof next === "string") text.add(next);
    else if (!isList && (value === null || Object.getPrototypeOf(value) !== Object.prototype))
      text.add(JSON.stringify(value, toJsonValue));
    else {
      const parts = Object.entries(value as object).flatMap(([key, item]: [string, unknown], index) => [
        (index > 0 ? "," : "") + (isList ? "" : `${JSON.stringify(key)}:`),
        { value: item },
      ]);
      text.add(isList ? "[" : "{");
      pending.push(isList ? "]" : "}");
      for (const part of parts.reverse()) pending.push(part);
    }
  }
  return text.take();
}

function jsonOf(value: unknown): string {
  try {
    return JSON.stringify(value, toJsonValue);
  } catch (error) {
    if (isStackOverflow(error)) return deepJson(value);
    throw error;
  }
}

/** One line of JSON. */
export function formatJson(value: unknown): string {
  return printable(jsonOf(value));
}

/** What a spreadsheet would run, also after white space and in the full-width forms. */
const FORMULA = /^[\t\r]|^\s*[=+\-@＝＋－＠]/;
const NUMBER = /^ *[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)? *$/;

/** A value as it stands in JSON, but for the quotes around a string. */
function cellText(value: unknown): string {
  if (typeof value === "string" || value === null) return value ?? "";
  const json = jsonOf(value);
  return json.startsWith('"') ? (JSON.parse(json) as string) : json;
}

/** One record of RFC 4180, without its line end. */
export function formatCsv(values: readonly unknown[], isForTerminal: boolean): string {
  const cells = values.map((value) => {
    const text = cellText(value);
    const shown = isForTerminal ? text.replace(CONTROL, printable) : text;
    // A typed value, such as -P1D, has a form that leaves no room for a formula.
    const inert = typeof value === "string" && FORMULA.test(shown) && !NUMBER.test(shown) ? `'${shown}` : shown;
    // Where a semicolon or a tab divides cells, one outside quotes could start a formula too.
    return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  });
  // An empty line would be no record.
  return cells.join(",") || '""';
}
