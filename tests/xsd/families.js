// Checks real schema sets with their documents, through the command: npm run test:families -- ARCHIVE
// The archive holds a families.json, which lists { name, schemas, documents, catalog?, tolerate? }.
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";

const COMMAND = resolve(import.meta.dirname, "../../dist/cli/main.js");
const folder = mkdtempSync(join(tmpdir(), "xml-families-"));
try {
  execFileSync("tar", ["-xzf", resolve(process.argv[2]), "-C", folder]);
  const list = join(
    folder,
    readdirSync(folder, { recursive: true }).find((path) => path.endsWith("families.json")),
  );
  const families = JSON.parse(readFileSync(list, "utf8"));
  for (const { name, schemas, documents, catalog = [], tolerate = [] } of families) {
    const flags = Object.entries({ schema: schemas, catalog, tolerate }).flatMap(([flag, values]) =>
      [values].flat().flatMap((value) => [`--${flag}`, value]),
    );
    // A set without documents must still compile, and then refuse a root that it does not have.
    const options = { cwd: dirname(list), encoding: "utf8", input: "<no-such-root/>" };
    const files = documents.length > 0 ? documents : ["-"];
    const { status, stderr } = spawnSync(process.execPath, [COMMAND, "check", ...flags, ...files], options);
    const isRight = documents.length > 0 ? status === 0 && stderr === "" : /^<stdin>.*does not declare/.test(stderr);
    console.log(`${isRight ? "ok" : "FAILED"}  ${name}: ${documents.length} documents${isRight ? "" : `\n${stderr}`}`);
    if (!isRight) process.exitCode = 1;
  }
  if (families.length === 0) throw new Error("The archive lists no schema set.");
} finally {
  rmSync(folder, { recursive: true });
}
