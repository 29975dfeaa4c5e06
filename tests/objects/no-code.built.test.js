import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";

const KEYS = ["__proto__", "7", 'a"}); process.exit(1); //', "\u2028\ud800"];

// Enough records for the shape to ask for a function of its own.
const SCRIPT = `
  const { one, readObjects } = require("xml-node-reader");
  const fields = Object.fromEntries(${JSON.stringify(KEYS)}.map((key, index) => [key, one("@k" + index, "int")]));
  const records = readObjects("<r>" + '<i k0="0" k1="1" k2="2" k3="3"/>'.repeat(200) + "</r>", "i", fields);
  console.log(JSON.stringify([...records]));`;

it.each([[[]], [["--disallow-code-generation-from-strings"]]])("keeps a shape's keys as data, under %j", (flags) => {
  const output = execFileSync(process.execPath, [...flags, "--input-type=commonjs"], { input: SCRIPT, env: {} });
  expect(JSON.parse(output)).toEqual(Array(200).fill(Object.fromEntries(KEYS.map((key, index) => [key, index]))));
});
