import { readFileSync, statSync } from "node:fs";
import { buffer } from "node:stream/consumers";
import { XmlNodeType } from "../core/node-type.js";
import { printable } from "../core/strings.js";
import { createReader, UNFILTERED } from "../open/create-reader.js";
import { loadDocumentAsync } from "../dom/load/load.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { describeNode, type Paint, type Part } from "../testing/trace-line.js";
import type { Invocation } from "./arguments.js";
import { Exit } from "./failures.js";
import { chunksOf, scanning, settingsFor } from "./input.js";
import { isGzip } from "./is-gzip.js";
import { output } from "./output.js";

const COLOURS: Record<Part, number> = { type: 36, name: 1, value: 32, note: 2 };

/** The size up to which a file is loaded into a tree, unless the flags say otherwise. */
const SMALL = 1_000_000;

function terminalPaint(): Paint | undefined {
  if (!process.stdout.isTTY || process.env.NO_COLOR || process.env.TERM === "dumb") return undefined;
  return (part, text) => `\x1b[${COLOURS[part]}m${text}\x1b[0m`;
}

function asJson(reader: XmlReader, value: string): string {
  const attributes = [];
  while (reader.moveToNextAttribute()) {
    const { name, namespaceURI, isDefault } = reader;
    attributes.push({ name, namespaceURI, value: reader.value, isDefault });
  }
  reader.moveToElement();
  const { name, namespaceURI, depth, isEmptyElement, lineNumber, linePosition } = reader;
  const node = { nodeType: XmlNodeType[reader.nodeType], name, namespaceURI, value, depth, isEmptyElement, attributes };
  return printable(JSON.stringify({ ...node, lineNumber, linePosition }));
}

/** Whether the file is known to be small. The size of a pipe or a compressed file says nothing about its content. */
function isSmall(file: string): boolean {
  const status = file === "-" ? null : statSync(file);
  return status !== null && status.isFile() && status.size <= SMALL && !isGzip(readFileSync(file));
}

export async function nodes({ operands: [file], flags, settings }: Invocation): Promise<Exit> {
  const paint = terminalPaint();
  const print = async (reader: XmlReader): Promise<Exit> => {
    while (await reader.readAsync()) {
      const value = walkOf(reader).owner.isPartial ? await reader.getValueAsync() : reader.value;
      await output.line(flags.json ? asJson(reader, value) : describeNode(reader, value, paint));
    }
    return Exit.Success;
  };
  if (flags.backend === undefined ? !isSmall(file) : flags.backend === "text") return scanning(file, settings, print);
  // Only from the whole text can the validation errors of a malformed document be found.
  if (settings.schema) return print(createReader(await buffer(chunksOf(file, settings)), settingsFor(file, settings)));
  const document = await loadDocumentAsync(chunksOf(file, settings), { ...settingsFor(file, settings), ...UNFILTERED });
  return print(new XmlNodeReader(document, settings));
}
