// Validates real documents, and compares the verdict on small changes to them with libxml2's:
//   npm run test:xsd:real -- FOLDER [CHANGES]    FOLDER has a pairs.tsv of schemas and their documents
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { XmlError, XmlTextReader } from "xml-node-reader";
import { validate } from "xml-node-reader/schema";
import { seeded } from "../support/random.js";
import { compileLibxml2, compileOurs, pairsIn } from "../support/schemas.js";

const [folder, changes = "1000"] = process.argv.slice(2);
const VALUES = ["", " ", "x", "0", "-1", "1.5", "true", "a b", "2020-01-01", "urn:x", "%", "é"];

/** The differences that are libxml2's doing, each with the test that tells it from our errors and its own. */
const EXPLAINED = [
  [
    "libxml2 does not check that an IDREF has its ID",
    (ours) => ours.length > 0 && ours.every(({ constraint }) => constraint === "cvc-id.1"),
  ],
];

/** One small change, at the first place after a random one where it fits. */
function changed(xml, { int, pick }) {
  const near = (pattern, from = int(0, xml.length - 1)) =>
    Object.assign(pattern, { lastIndex: from }).exec(xml) ?? pattern.exec(xml);
  const ATTRIBUTE = / (?!xmlns)([\w:-]+)="([^"]*)"(?=[^<>]*>)/g;
  const LEAF = /<([\w:-]+)( [^<>]*)?(?:\/>|>([^<]*)<\/\1>)/g;
  const [pattern, replacement] = pick([
    [ATTRIBUTE, () => ""],
    [ATTRIBUTE, ([, name]) => ` ${name}="${pick(VALUES)}"`],
    [ATTRIBUTE, ([, name, value]) => ` ${name}="${value}${pick(["x", "0", " "])}"`],
    [ATTRIBUTE, ([, name]) => ` ${name}="${near(new RegExp(` ${name}="([^"]*)"`, "g"))[1]}"`],
    [ATTRIBUTE, ([, name, value]) => ` ${name}x="${value}"`],
    [LEAF, () => ""],
    [LEAF, ([whole]) => whole + whole],
    [LEAF, ([whole]) => `${whole}text`],
    [LEAF, ([whole]) => whole + near(LEAF)[0]],
    [LEAF, ([, name, attributes = ""]) => `<${name}${attributes}>${pick([...VALUES, "<b/>"])}</${name}>`],
    [LEAF, ([, name, attributes = "", text = ""]) => `<${name}x${attributes}>${text}</${name}x>`],
  ]);
  const match = near(pattern);
  const text = replacement(match);
  return {
    bytes: Buffer.from(xml.slice(0, match.index) + text + xml.slice(match.index + match[0].length)),
    change: `${match[0].slice(0, 200)} to ${text.slice(0, 200)}`,
  };
}

function isWellFormed(bytes) {
  try {
    return !new XmlTextReader(bytes).readToFollowing("none");
  } catch (error) {
    if (error instanceof XmlError) return false;
    throw error;
  }
}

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
