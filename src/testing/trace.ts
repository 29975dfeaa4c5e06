import { State } from "../core/node-type.js";
import type { XmlReader } from "../reader/xml-reader.js";
import { describeNode } from "./trace-line.js";

function* lines(reader: XmlReader): Generator<string, undefined> {
  reader.moveToElement();
  for (let isOn = reader.readState === State.Interactive || reader.read(); isOn; isOn = reader.read()) {
    yield describeNode(reader, reader.value);
  }
}

/**
 * The nodes from the current one on as text, a line each, for snapshots. The format is stable. Afterwards the reader
 * is at its end. Throws what `read` throws.
 */
export function trace(reader: XmlReader): string {
  return [...lines(reader)].join("\n");
}

const LINES_OF_CONTEXT = 3;
const SHOWN_LENGTH = 200;

/**
 * Reads both readers to the end, from their current nodes on, and compares what {@link trace} shows. At the first
 * difference it throws an `Error` that shows both nodes, and leaves the readers on them.
 */
export function assertSameNodes(first: XmlReader, second: XmlReader): void {
  const [firstLines, secondLines] = [lines(first), lines(second)];
  const before: string[] = [];
  for (let count = 1; ; count++) {
    const [one, other] = [firstLines.next().value, secondLines.next().value];
    if (one !== other) throw new Error(describeDifference(count, before, one ?? "(the end)", other ?? "(the end)"));
    if (one === undefined) return;
    if (before.push(one) > LINES_OF_CONTEXT) before.shift();
  }
}

function describeDifference(count: number, before: readonly string[], one: string, other: string): string {
  let common = 0;
  while (one[common] === other[common]) common++;
  const start = common < SHOWN_LENGTH ? 0 : common - SHOWN_LENGTH / 2;
  const show = (line: string, from = 0) =>
    (from > 0 ? "…" : "") + line.slice(from, from + SHOWN_LENGTH) + (line.length > from + SHOWN_LENGTH ? "…" : "");
  const context = before.map((line) => `          ${show(line)}\n`).join("");
  return `The readers differ at node ${count}:\n${context}  first:  ${show(one, start)}\n  second: ${show(other, start)}`;
}
