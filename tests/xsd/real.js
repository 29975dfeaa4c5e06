// Validates real documents, and compares the verdict on small changes to them with libxml2's:
//   npm run test:xsd -- real FOLDER [CHANGES]    FOLDER has a pairs.tsv of schemas and their documents
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { validate } from "xml-node-reader/schema";
import { seeded } from "../support/random.js";
import { compileLibxml2, compileOurs, pairsIn } from "../support/schemas.js";
import { changed, isWellFormed } from "./changes.js";

const [folder, changes = "1000"] = process.argv.slice(2);

/** The differences that are libxml2's doing, each with the test that tells it from our errors and its own. */
const EXPLAINED = [
  [
    "libxml2 does not check that an IDREF has its ID",
    (ours) => ours.length > 0 && ours.every(({ constraint }) => constraint === "cvc-id.1"),
  ],
];

const pairs = pairsIn(folder);
const tally = new Map();
const note = (what) => tally.set(what, (tally.get(what) ?? 0) + 1);
let [passed, failed] = [0, 0];
for (const [index, pair] of pairs.entries()) {
  const [schema, theirs, bytes] = [compileOurs(pair), compileLibxml2(pair), readFileSync(pair.document)];
  const errors = validate(bytes, schema);
  console.log(`${basename(pair.document)}: ${errors.length === 0 ? "valid" : errors[0].message}`);
  failed += errors.length;
  const [xml, random] = [bytes.toString(), seeded(index + 1)];
  for (let left = Number(changes) / pairs.length; left > 0;) {
    const { bytes: mutant, change } = changed(xml, random);
    if (!isWellFormed(mutant)) continue;
    left--;
    const [our, their] = [validate(mutant, schema), theirs(mutant)];
    const verdict =
      our.length === 0
        ? "both accept"
        : our.length === 1
          ? "both refuse, we with one error"
          : "both refuse, we with several";
    const outcome =
      our.length > 0 === their.length > 0 ? verdict : EXPLAINED.find(([, applies]) => applies(our, their))?.[0];
    if (outcome === undefined) (console.log(`${change}\n  ours: ${our[0]?.message}\n  libxml2: ${their[0]}`), failed++);
    else (note(outcome), passed++);
  }
}
for (const [what, count] of tally) console.log(`${String(count).padStart(6)}  ${what}`);
console.log(`changes: ${passed} passed, ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
