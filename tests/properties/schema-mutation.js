import { deepStrictEqual } from "node:assert";
import { createReader, readObject } from "xml-node-reader";
import { compileSchema, validate, validateAsync } from "xml-node-reader/schema";
import { seeded } from "../support/random.js";
import { attempt } from "../support/readers.js";
import { streamed } from "../support/sources.js";
import { WIDE } from "../support/xsd.js";

// The damage keeps most documents well-formed, or it would only try the scanner again.

const ALL = Object.values(WIDE).join("");
const ATTRIBUTE = / (?!xmlns)[\w:]+="[^"]*"/g;
const VALUE = /(?<==")[^"]*(?=")|(?<=>)[^<>\s][^<>]*/g;
const ELEMENT = /<([\w:]+)[^<>]*\/>|<(?!schema|r )([\w:]+)[^<>/]*>(?:(?!<\2\b)[^])*?<\/\2>/g;
const VALUES = [
  ...[
    "",
    " ",
    "0",
    "-1",
    "2",
    "1e400",
    "9".repeat(30),
    "unbounded",
    "true",
    "#all",
    "##any",
    "##local",
    "a b",
    "t:",
    "x:y",
    "__proto__",
    "constructor",
  ],
  ...[
    "anyType",
    "anySimpleType",
    "NOTATION",
    "ENTITIES",
    "IDREFS",
    "gMonthDay",
    "hexBinary",
    "float",
    "-0001-02-29T24:00:00-14:00",
    "P99999999999999999999Y",
  ],
  ...["main", "(a{9,99}){99}", "[a-[a]]", "\\p{", ".//*", "@*|.", "&#10;", "😀"],
];
const ATTRIBUTES = [
  "abstract",
  "nillable",
  "mixed",
  "fixed",
  "default",
  "final",
  "block",
  "form",
  "use",
  "ref",
  "type",
  "minOccurs",
  "maxOccurs",
  "substitutionGroup",
  "xsi:type",
  "xsi:nil",
];
const FACETS = [
  "length",
  "minLength",
  "pattern",
  "enumeration",
  "whiteSpace",
  "maxInclusive",
  "minExclusive",
  "totalDigits",
];

function damaged(text, { int, pick, chance }) {
  const sample = (pattern, from = text) => pick([...from.matchAll(pattern)]);
  const value = () => (chance(0.5) ? pick(VALUES) : (sample(VALUE, chance(0.8) ? text : ALL)?.[0] ?? ""));
  const [pattern, replacement] = pick([
    [VALUE, value],
    [VALUE, value],
    [VALUE, (old) => old.slice(0, int(0, old.length)) + pick([..."0-+.:Z (|["]) + old.slice(int(0, old.length))],
    [ATTRIBUTE, () => ""],
    [ATTRIBUTE, (old) => `${old} ${pick(ATTRIBUTES)}="${value()}"`],
    [ATTRIBUTE, () => sample(ATTRIBUTE)[0]],
    [ELEMENT, () => ""],
    [ELEMENT, (old) => old + old],
    [ELEMENT, (old) => pick([old, ""]) + sample(ELEMENT)[0]],
    [ELEMENT, (old) => old + pick(["x", "<![CDATA[]]>", "<!---->", "<?p?>"])],
    [/(?<=<restriction base="[^"]*">)/g, () => `<${pick(FACETS)} value="${value()}"/>`],
  ]);
  const match = sample(pattern);
  return match === undefined
    ? text
    : text.slice(0, match.index) + replacement(match[0]) + text.slice(match.index + match[0].length);
}

/** Damages a schema and a document. Only an XmlError may come of that, and every backend must find the same. */
export async function checkSchemaMutant(seed) {
  const random = seeded(seed);
  const damage = (text, most) => random.some(0, most, () => 0).reduce((result) => damaged(result, random), text);
  const parts = {
    ...WIDE,
    main: damage(WIDE.main, 2),
    redefined: damage(WIDE.redefined, random.int(0, 1) * random.int(0, 1)),
  };
  const resolveExternal = ({ systemId }) => (Object.hasOwn(parts, systemId) ? parts[systemId] : null);
  const schema = await attempt(() => compileSchema(parts.main, { resolveExternal, baseURI: "main" }));
  if (schema instanceof Error) return;

  for (const xml of random.some(4, 4, () => damage(WIDE.document, 3))) {
    const messages = async (action) => [await attempt(action)].flat().map(({ message }) => message);
    deepStrictEqual(
      await messages(() =>
        validateAsync(
          streamed(xml, () => random.int(1, 40)),
          schema,
        ),
      ),
      await messages(() => validate(xml, schema)),
    );
    const objectOn = (backend) =>
      attempt(() => readObject(createReader(xml, { backend, schema, onValidationError() {} })));
    const [fromTree, fromText] = [await objectOn("dom"), await objectOn("text")];
    // A tree is loaded first, so there a malformed part wins over a bad value before it.
    if (!(fromTree instanceof Error && fromText instanceof Error)) deepStrictEqual(fromTree, fromText);
  }
}
