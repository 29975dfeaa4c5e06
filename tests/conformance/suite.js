import { existsSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";

export const folder = resolve(process.argv[2] ?? process.env.XMLCONF ?? "../shared/xmlconf");

if (!existsSync(join(folder, "cases.json"))) {
  console.error(`There is no cases.json in ${folder}. Name the suite's folder as an argument, or in XMLCONF.`);
  process.exit(2);
}

export const cases = JSON.parse(readFileSync(join(folder, "cases.json"), "utf8"));
