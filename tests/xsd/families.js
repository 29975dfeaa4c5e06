// Checks real schema sets with their documents, through the command and the editor: npm run test:xsd -- families ARCHIVE
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { checkUnchanged } from "../support/edits.js";
import { openFamilies } from "./family-list.js";

const COMMAND = resolve(import.meta.dirname, "../../dist/cli/main.js");

for (const { name, schemas, documents, catalogs, tolerate } of openFamilies(process.argv[2])) {
  const flags = Object.entries({ schema: schemas, catalog: catalogs, tolerate }).flatMap(([flag, values]) =>
    values.flatMap((value) => [`--${flag}`, value]),
  );
  // A set without documents must still compile, and then refuse a root that it does not have.
  const args = [COMMAND, "check", ...flags, ...(documents.length > 0 ? documents : ["-"])];
  const { status, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", input: "<no-such-root/>" });
  const isRight = documents.length > 0 ? status === 0 && stderr === "" : /^<stdin>.*does not declare/.test(stderr);
  console.log(`${isRight ? "ok" : "FAILED"}  ${name}: ${documents.length} documents${isRight ? "" : `\n${stderr}`}`);
  for (const path of documents) await checkUnchanged(readFileSync(path));
  if (!isRight) process.exitCode = 1;
}
