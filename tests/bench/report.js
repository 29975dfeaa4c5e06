import { cpus } from "node:os";

export const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
export const median = (values) => values.toSorted((one, other) => one - other)[values.length >> 1];
export const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

export function printMachine() {
  console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
}

/** Prints rows as a Markdown table. The first is the header. */
export function printTable(title, [header, ...rows]) {
  const widths = header.map((_, column) => Math.max(3, ...[header, ...rows].map((row) => String(row[column]).length)));
  const line = (row) => `| ${row.map((cell, column) => String(cell).padEnd(widths[column])).join(" | ")} |`;
  console.log(`\n${title}\n\n${[header, widths.map((width) => "-".repeat(width)), ...rows].map(line).join("\n")}`);
}
