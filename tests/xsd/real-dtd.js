// Compares the verdict on small changes to real documents with xmllint's, each by its own doctype:
//   npm run test:xsd -- real-dtd CLDR [CHANGES]    CLDR is the folder "common" of the Unicode locale data
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { folderResolver } from "xml-node-reader/node";
import { documentDtd, validate } from "xml-node-reader/schema";
import { seeded } from "../support/random.js";
import { changed, isWellFormed } from "./changes.js";

const [common, changes = "1000"] = process.argv.slice(2);
const random = seeded(1);
const resolveExternal = folderResolver(common);
const files = ["main", "supplemental", "bcp47", "rbnf"].map((name) =>
  readdirSync(join(common, name))
    .map((file) => resolve(common, name, file))
    .filter((path) => path.endsWith(".xml") && statSync(path).size < 200_000),
);

const tally = { "both accept": 0, "both refuse": 0, differ: 0 };
for (let left = Number(changes); left > 0;) {
  const baseURI = random.pick(random.pick(files));
  const xml = readFileSync(baseURI, "utf8").replace(/<!--[^]*?-->/g, "");
  if (!/<\w+ \w+="[^"]*"\/>/.test(xml)) continue;
  const { bytes, change } = changed(xml, random);
  if (!isWellFormed(bytes)) continue;
  left--;
  const ours = validate(bytes, documentDtd, { resolveExternal, baseURI });
  const theirs = spawnSync("xmllint", ["--valid", "--noout", "--nonet", "-"], {
    input: bytes,
    cwd: join(baseURI, ".."),
  });
  if (theirs.error) throw theirs.error;
  const outcome =
    ours.length > 0 !== (theirs.status !== 0) ? "differ" : ours.length > 0 ? "both refuse" : "both accept";
  if (outcome === "differ")
    console.log(`${baseURI}: ${change}\n  ours: ${ours[0]?.message}\n  xmllint: ${theirs.stderr}`);
  tally[outcome]++;
}
console.log(tally);
process.exitCode = tally.differ > 0 ? 1 : 0;
