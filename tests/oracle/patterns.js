// Compares what "loosePatterns" makes of seeded patterns with what .NET does: npm run test:oracle -- patterns
import { compileSchema, validate, XmlSchemaError } from "xml-node-reader/schema";
import { askOracle, buildOracle } from "../support/dotnet.js";
import { seeded } from "../support/random.js";
import { xsd } from "../support/xsd.js";

const r = String.raw;
const ATOMS =
  r`a b 1 - . ^ ^ $ $ \A \z \Z \d \w \s \S \W \/ \$ \^ \n \x61 \u0062 \_ \b \1 ] } { {,2} \<a> \- \p{L}`.split(" ");
const IN_CLASS = r`a b 1 - - ^ $ [ ] : . a-c +-1 \w \d \s \- \/ \] \b \x2d -[b]`.split(" ");
const QUANTIFIERS = ["?", "*", "+", "{2}", "{1,2}", "{0,}", "+?", "??", "{2}?", "**"];
const CHARACTERS = [..."aaabb11-^$/]}{[:_, \n\r\u00A0"];

function randomPattern(random, depth = 0) {
  const { chance, pick, some } = random;
  const atom = () => {
    if (depth < 2 && chance(0.25))
      return `(${pick(["", "", "", "?:", "?<n>", "?=", "?i:"])}${randomPattern(random, depth + 1)})`;
    return chance(0.3) ? `[${some(1, 4, () => pick(IN_CLASS)).join("")}]` : pick(ATOMS);
  };
  // .NET runs out of memory on a lazy loop over what may be empty.
  const piece = (body = atom()) =>
    body + (chance(0.4) ? pick(QUANTIFIERS) : "").replace(/^[(^$]|^\\[AzZb]/.test(body) ? "+?" : "none", "+");
  const branch = () => some(1, 3 - depth, () => piece()).join("");
  return some(1, chance(0.3) ? 2 : 1, branch).join("|");
}

const escaped = (text) => text.replace(/[^\w]/g, (char) => `&#${char.charCodeAt(0)};`);

function compiled(pattern, tolerate) {
  const type = `<simpleType><restriction base="string"><pattern value="${escaped(pattern)}"/></restriction></simpleType>`;
  try {
    return compileSchema(xsd(`<element name="r">${type}</element>`), { tolerate });
  } catch (error) {
    if (error instanceof XmlSchemaError) return null;
    throw error;
  }
}

const cases = Array.from({ length: Number(process.argv[2] ?? 4000) }, (_, seed) => {
  const random = seeded(seed);
  const pattern = randomPattern(random);
  // What is XML Schema's and has no anchor keeps the standard's meaning of ".", of "\s" and of a last line feed.
  const characters = compiled(pattern, []) === null ? CHARACTERS : CHARACTERS.slice(0, -3);
  return [pattern, ...random.some(40, 40, () => random.some(0, 3, () => random.pick(characters)).join(""))];
});
const answers = askOracle(buildOracle(), ["patterns"], cases.map((each) => JSON.stringify(each)).join("\n"));

const tally = { agreed: 0, refused: 0, taken: 0 };
const failures = cases.flatMap(([pattern, ...values], index) => {
  const schema = compiled(pattern, ["loosePatterns"]);
  // To refuse a pattern is always allowed, and one that .NET refuses has no meaning there.
  if (schema === null || answers[index] === null) return (tally.refused++, []);
  const wrong = values.find(
    (value, at) => (validate(`<r>${escaped(value)}</r>`, schema).length === 0) !== answers[index][at],
  );
  tally.taken += answers[index].filter(Boolean).length;
  return wrong === undefined ? (tally.agreed++, []) : `${pattern} differs on ${JSON.stringify(wrong)}`;
});
console.log(
  failures
    .sort((one, other) => one.length - other.length)
    .slice(0, 30)
    .join("\n"),
);
console.log(
  `patterns: ${tally.agreed} agree on ${tally.taken} values that they take, ${tally.refused} are refused, ${failures.length} differ`,
);
process.exitCode = failures.length > 0 || tally.agreed < cases.length / 3 ? 1 : 0;
