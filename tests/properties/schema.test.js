import fc from "fast-check";
import { expect, it } from "vitest";
import { compileSchema, documentDtd, validate, XmlSchemaError } from "xml-node-reader/schema";
import { compile as compilePattern } from "xspattern";
import { seeded } from "../support/random.js";
import { xsd } from "../support/xsd.js";
import { checkSchemaMutant } from "./schema-mutation.js";
import { share } from "./share.js";

const holds = (property, numRuns) => fc.assert(property, { seed: 1, numRuns: share(numRuns) });
const randoms = fc.integer().map(seeded);

/** A content model as XML Schema, and the same as a regular expression over the names. */
function randomParticle(random, depth) {
  const { pick, some, chance } = random;
  const [min, max] = pick([
    [1, 1],
    [1, 1],
    [0, 1],
    [0, ""],
    [1, ""],
    [2, 2],
    [2, 3],
    [0, 2],
    [3, ""],
  ]);
  const occurs = `minOccurs="${min}" maxOccurs="${max || "unbounded"}"`;
  if (depth === 3 || (depth > 0 && chance(0.6))) {
    const name = pick([..."abcd"]);
    return { xml: `<element name="${name}" ${occurs}/>`, source: `${name}{${min},${max}}` };
  }
  const [kind, parts] = [pick(["sequence", "choice"]), some(1, 3, () => randomParticle(random, depth + 1))];
  return {
    xml: `<${kind} ${occurs}>${parts.map(({ xml }) => xml).join("")}</${kind}>`,
    source: `(${parts.map(({ source }) => source).join(kind === "choice" ? "|" : "")}){${min},${max}}`,
  };
}

it("a counted content model accepts what its regular expression does", () => {
  const verdicts = new Set();
  holds(
    fc.property(randoms, (random) => {
      const { xml, source } = randomParticle(random, 0);
      let schema;
      try {
        schema = compileSchema(xsd(`<element name="r"><complexType>${xml}</complexType></element>`));
      } catch (error) {
        return void expect([error instanceof XmlSchemaError, error.reason]).toEqual([
          true,
          expect.stringContaining("ambiguous"),
        ]);
      }
      const [matches, letters] = [compilePattern(source), source.match(/[a-d]/g)];
      for (const names of random.some(25, 25, () => random.some(0, 7, () => random.pick(letters)))) {
        const isValid = validate(`<r>${names.map((name) => `<${name}/>`).join("")}</r>`, schema).length === 0;
        if (isValid !== matches(names.join(""))) expect.fail(`${source} on ${names.join("")} gives ${isValid}`);
        verdicts.add(isValid);
      }
    }),
    600,
  );
  expect(verdicts.size).toBe(2);
});

function randomPattern(random, depth) {
  const { pick, some, chance } = random;
  const ATOMS = [
    "a",
    "b",
    "^",
    "$",
    ".",
    "\\d",
    "\\W",
    "\\s",
    "\\i",
    "\\C",
    "\\p{Lu}",
    "\\P{L}",
    "\\p{IsBasicLatin}",
    "[a-c]",
    "[^a\\d]",
    "[\\w-[b]]",
    "[-a]",
    "😀",
    "\\.",
  ];
  const piece = () =>
    (depth < 2 && chance(0.25) ? `(${randomPattern(random, depth + 1)})` : pick(ATOMS)) +
    pick(["", "", "", "?", "*", "+", "{2}", "{0,2}", "{2,}"]);
  return some(1, 2, () => some(0, 3, piece).join("")).join("|");
}

it("a pattern matches what the xspattern package says", () => {
  const verdicts = new Set();
  holds(
    fc.property(randoms, (random) => {
      const source = randomPattern(random, 0);
      const schema = compileSchema(
        xsd(
          `<element name="v"><simpleType><restriction base="string"><pattern value="${source}"/></restriction></simpleType></element>`,
        ),
      );
      const matches = compilePattern(source);
      for (const text of random.some(20, 20, () =>
        random.some(0, 4, () => random.pick([..."aabbcA1٣ \n.-^$é😀"])).join(""),
      )) {
        const isValid = validate(`<v>${text}</v>`, schema).length === 0;
        if (isValid !== matches(text)) expect.fail(`${source} on ${JSON.stringify(text)} gives ${isValid}`);
        verdicts.add(isValid);
      }
    }),
    300,
  );
  expect(verdicts.size).toBe(2);
});

it("a damaged schema or document gives our own errors, the same on every backend", () =>
  holds(fc.asyncProperty(fc.integer(), checkSchemaMutant), 200));

it("an ambiguous model in a DTD accepts what its regular expression does", () => {
  const verdicts = new Set();
  for (let seed = 0; seed < share(500); seed++) {
    const { chance, pick, some } = seeded(seed);
    const particle = (depth) =>
      (depth < 2 && (depth === 0 || chance(0.3))
        ? `(${some(2, 9 - 5 * depth, () => particle(depth + 1)).join(pick([",", ",", "|"]))})`
        : pick(["a", "a", "b"])) + pick(depth === 1 ? ["?", "?", "?", "*", ""] : ["", "?", "+"]);
    const model = particle(0);
    for (const children of some(8, 8, () => some(0, 6, () => pick(["a", "a", "b"])).join(""))) {
      const xml = `<!DOCTYPE r [<!ELEMENT r ${model}><!ELEMENT a EMPTY><!ELEMENT b EMPTY>]><r>${children.replace(/./g, "<$&/>")}</r>`;
      const expected = new RegExp(`^${model.replaceAll(",", "")}$`).test(children);
      expect(validate(xml, documentDtd).length === 0, `${model} ${children}`).toBe(expected);
      verdicts.add(expected);
    }
  }
  expect(verdicts.size).toBe(2);
});
