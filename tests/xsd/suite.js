import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { openFile } from "xml-node-reader/node";
import { compileSchema } from "xml-node-reader/schema";

/** The W3C cases in a folder or an archive, with the folder that their paths start from. */
export function openSuite(given = process.env.XSDTESTS ?? "../shared/xsdtests/xsdtests.tar.gz") {
  let folder = resolve(given);
  if (!existsSync(folder)) {
    console.error(`There is no ${folder}. Name the suite's folder or archive as an argument, or in XSDTESTS.`);
    process.exit(2);
  }
  if (statSync(folder).isFile()) {
    const scratch = mkdtempSync(join(tmpdir(), "xml-xsd-"));
    process.on("exit", () => rmSync(scratch, { recursive: true }));
    execFileSync("tar", ["-xzf", folder, "-C", scratch, "--strip-components=1"]);
    folder = scratch;
  }
  return { folder, groups: JSON.parse(readFileSync(join(folder, "cases.json"), "utf8")) };
}

export function resolveExternal({ systemId, baseURI }) {
  const url = URL.canParse(systemId, baseURI) ? new URL(systemId, baseURI) : null;
  return url?.protocol === "file:" && url.host === "" && statSync(url, { throwIfNoEntry: false })?.isFile()
    ? readFileSync(url)
    : null;
}

export const compileFiles = (paths) =>
  compileSchema(
    paths.map((path) => openFile(path, { resolveExternal })),
    { resolveExternal },
  );
