import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { openSchema } from "xml-node-reader/node";

/** The real schema sets in an archive, whose families.json lists { name, schemas, documents, catalog?, tolerate? }. */
export function openFamilies(archive = process.env.FAMILIES ?? "../shared/families/families.tar.gz") {
  const scratch = mkdtempSync(join(tmpdir(), "xml-families-"));
  process.on("exit", () => rmSync(scratch, { recursive: true }));
  execFileSync("tar", ["-xzf", resolve(archive), "-C", scratch]);
  const list = join(
    scratch,
    readdirSync(scratch, { recursive: true }).find((path) => path.endsWith("families.json")),
  );
  const families = JSON.parse(readFileSync(list, "utf8"));
  if (families.length === 0) throw new Error("The archive lists no schema set.");
  return families.map(({ name, tolerate = [], ...files }) => {
    const [schemas, documents, catalogs] = [files.schemas, files.documents, files.catalog ?? []].map((paths) =>
      [paths].flat().map((path) => join(dirname(list), path)),
    );
    return { name, schemas, documents, catalogs, tolerate, schema: () => openSchema(schemas, { catalogs, tolerate }) };
  });
}
