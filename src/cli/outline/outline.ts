import { literal, printable } from "../../core/strings.js";
import { walkOf } from "../../reader/xml-reader.js";
import type { Invocation } from "../arguments.js";
import { Exit, reportFailure } from "../failures.js";
import { scanning } from "../input.js";
import { output } from "../output.js";
import { pump } from "../pump.js";
import { Census, MOST, type PathCount } from "./census.js";

const isAttribute = ({ name }: PathCount): boolean => name.startsWith("@");

/** The paths one level down: attributes and then elements, each in the order in which they were first met. */
function below(path: PathCount): PathCount[] {
  const all = [...path.below.values()].flat();
  return [...all.filter(isAttribute), ...all.filter((each) => !isAttribute(each))];
}

// `dataOf` and `rowsOf` recurse. That is safe, since a census keeps only `MOST.depth` levels.

function dataOf(path: PathCount): object {
  const { name, namespaceURI, count, perParent, sample } = path;
  if (isAttribute(path)) return { name: name.slice(1), namespaceURI, count, sample };
  const [attributes, children] = [true, false].map((wanted) =>
    below(path)
      .filter((each) => isAttribute(each) === wanted)
      .map(dataOf),
  );
  return { name, namespaceURI, count, perParent, sample, attributes, children };
}

function rowsOf(path: PathCount, indent: string): string[][] {
  const {
    name,
    count,
    perParent: { min, max },
    sample,
  } = path;
  const row = [
    indent + printable(name),
    String(count),
    min === max ? `${max}` : `${min}..${max}`,
    sample === null ? "" : literal(sample),
  ];
  return [row, ...below(path).flatMap((each) => rowsOf(each, `${indent}  `))];
}

/** A few long names should not push every count out of sight. */
const WIDEST_COLUMN = 60;

function linesOf({ top, namespaces, cut }: Census): string[] {
  const rows = [["Path", "Count", "Per parent", "Sample"], ...below(top).flatMap((root) => rowsOf(root, ""))];
  const [names, counts, shares] = [0, 1, 2].map((column) =>
    Math.min(
      WIDEST_COLUMN,
      rows.reduce((width, row) => Math.max(width, row[column].length), 0),
    ),
  );
  const lines = rows.map(([name, count, share, sample]) =>
    [name.padEnd(names), count.padStart(counts), share.padEnd(shares), sample].join("  ").trimEnd(),
  );
  if (namespaces.size > 0) lines.push("", "Namespaces");
  for (const [uri, prefixes] of namespaces)
    lines.push(`  ${literal(uri)}  ${Array.from(prefixes, (each) => printable(each) || "(default)").join(", ")}`);
  const left = Object.entries(cut).flatMap(([what, count]) => (count > 0 ? `${count} ${what}` : []));
  const limits = `${MOST.paths} paths, ${MOST.depth} levels and ${MOST.namespaces} namespaces`;
  return left.length === 0
    ? lines
    : [...lines, "", `Cut: an outline shows at most ${limits}, and leaves out ${left.join(", ")}.`];
}

/** Prints one outline for all the files. A malformed file contributes the nodes before its error. */
export async function outline({ operands, flags, settings }: Invocation): Promise<Exit> {
  const census = new Census();
  let worst = Exit.Success;
  for (const file of operands) {
    await scanning(file, settings, (reader) => {
      const walk = walkOf(reader);
      census.top.count++;
      return pump(walk, () => census.take(walk.cursor));
    }).catch(async (error) => (worst = Math.max(worst, await reportFailure(error, file))));
  }
  const { top, cut } = census;
  if (top.below.size === 0 && worst !== Exit.Success) return worst;
  const namespaces = Array.from(census.namespaces, ([namespaceURI, prefixes]) => ({
    namespaceURI,
    prefixes: [...prefixes],
  }));
  const json = () => printable(JSON.stringify({ elements: below(top).map(dataOf), namespaces, cut }));
  for (const line of flags.json ? [json()] : linesOf(census)) await output.line(line);
  return worst;
}
