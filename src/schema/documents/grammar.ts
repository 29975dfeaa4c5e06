import { INTEGER, isUri, itemsOf } from "../../convert/forms.js";
import { isNCName, isQName } from "../../core/chars.js";

// The schema for schemas, as a table.

/** What an attribute must be, in words and as a test. Null for text that is kept as it is. */
export type Form = readonly [description: string, accepts: (text: string) => boolean] | null;

const oneOf = (...words: string[]): Form => [words.join(" or "), (text) => words.includes(text)];
const methods = (...words: string[]): Form => [
  `#all, or a list of ${words.join(", ")}`,
  (text) => text === "#all" || itemsOf(text).every((word) => words.includes(word)),
];
export const isCount = (text: string): boolean => INTEGER.test(text) && Number(text) >= 0;

const NAME: Form = ["a name without a colon", isNCName];
const QNAME: Form = ["a qualified name", isQName];
const FLAG = oneOf("true", "false", "1", "0");
const URI: Form = ["a URI", isUri];
const TOKEN: Form = ["text", () => true];
const FORM = oneOf("qualified", "unqualified");
const DERIVATIONS = methods("extension", "restriction");
const BLOCK = methods("extension", "restriction", "substitution");
const OCCURS: Record<string, Form> = {
  minOccurs: ["a whole number from 0 up", isCount],
  maxOccurs: ["a whole number from 0 up, or unbounded", (text) => text === "unbounded" || isCount(text)],
};
const VALUES = { default: null, fixed: null };
const WILDCARD: Record<string, Form> = {
  namespace: [
    "##any, ##other, or a list of URIs, ##targetNamespace and ##local",
    (text) =>
      text === "##any" ||
      text === "##other" ||
      itemsOf(text).every((item) => item === "##targetNamespace" || item === "##local" || isUri(item)),
  ],
  processContents: oneOf("skip", "lax", "strict"),
};

/** Some children in a row. Each is an element's name, or `name:rule` where its rule has another name. */
export interface ChildRun {
  readonly rules: ReadonlyMap<string, string>;
  readonly min: number;
  readonly max: number;
  /** The children after which nothing more may come. */
  readonly closers: readonly string[];
}

export interface Rule {
  readonly attributes: Readonly<Record<string, Form | undefined>>;
  readonly required: readonly string[];
  readonly runs: readonly ChildRun[];
}

/** `content` is runs with spaces between: names joined by "|", and then "?", "*" or "+". A "!" marks a closer. */
function rule(attributes: Record<string, Form>, required = "", content = "", start = "annotation? "): Rule {
  const runs = itemsOf(start + content).map((run) => {
    const names = run.replace(/[?*+]$/, "").split("|");
    const pairs = names
      .map((name) => name.replace("!", "").split(":"))
      .map(([name, ruleName = name]) => [name, ruleName] as const);
    const closers = names.filter((name) => name.endsWith("!")).map((name) => name.slice(0, -1));
    return { rules: new Map(pairs), min: /[?*]$/.test(run) ? 0 : 1, max: /[*+]$/.test(run) ? Infinity : 1, closers };
  });
  return { attributes: { id: NAME, ...attributes }, required: itemsOf(required), runs };
}

const FACETS = [
  "minExclusive",
  "minInclusive",
  "maxExclusive",
  "maxInclusive",
  "totalDigits",
  "fractionDigits",
  "length",
  "minLength",
  "maxLength",
  "whiteSpace",
];
const FACET_RUN = `${FACETS.map((name) => `${name}:facet`).join("|")}|enumeration:openFacet|pattern:openFacet*`;
const ATTRIBUTES = "attribute|attributeGroup* anyAttribute?";
const PARTICLE = "group|all|choice|sequence";
const NESTED = "element|group|choice|sequence|any*";
const COMPLEX = `simpleContent!|complexContent!|${PARTICLE}? ${ATTRIBUTES}`;
const DECLARATION = "simpleType|complexType? unique|key:unique|keyref*";
const REDEFINABLE =
  "annotation|simpleType:topSimpleType|complexType:topComplexType|group:topGroup|attributeGroup:topAttributeGroup";
const ELEMENT = { name: NAME, type: QNAME, nillable: FLAG, block: BLOCK, ...VALUES };

export const RULES: Readonly<Record<string, Rule>> = {
  schema: rule(
    {
      ...{ targetNamespace: URI, version: TOKEN, attributeFormDefault: FORM, elementFormDefault: FORM },
      ...{ blockDefault: BLOCK, finalDefault: methods("extension", "restriction", "list", "union") },
    },
    "",
    `include|import|redefine|annotation* ${REDEFINABLE}|element:topElement|attribute:topAttribute|notation*`,
    "",
  ),
  annotation: rule({}, "", "appinfo|documentation:appinfo*", ""),
  appinfo: { attributes: { source: URI }, required: [], runs: [] },
  include: rule({ schemaLocation: TOKEN }, "schemaLocation"),
  import: rule({ schemaLocation: TOKEN, namespace: URI }),
  redefine: rule({ schemaLocation: TOKEN }, "schemaLocation", `${REDEFINABLE}*`, ""),
  notation: rule({ name: NAME, public: TOKEN, system: URI }, "name"),

  topElement: rule({ ...ELEMENT, substitutionGroup: QNAME, abstract: FLAG, final: DERIVATIONS }, "name", DECLARATION),
  element: rule({ ...ELEMENT, ...OCCURS, ref: QNAME, form: FORM }, "", DECLARATION),
  topAttribute: rule({ name: NAME, type: QNAME, ...VALUES }, "name", "simpleType?"),
  attribute: rule(
    { name: NAME, ref: QNAME, type: QNAME, use: oneOf("optional", "required", "prohibited"), form: FORM, ...VALUES },
    "",
    "simpleType?",
  ),
  topAttributeGroup: rule({ name: NAME }, "name", ATTRIBUTES),
  attributeGroup: rule({ ref: QNAME }, "ref"),
  anyAttribute: rule(WILDCARD),

  topGroup: rule({ name: NAME }, "name", "all:bareAll|choice:bareGroup|sequence:bareGroup"),
  group: rule({ ref: QNAME, ...OCCURS }, "ref"),
  bareAll: rule({}, "", "element*"),
  bareGroup: rule({}, "", NESTED),
  all: rule(OCCURS, "", "element*"),
  choice: rule(OCCURS, "", NESTED),
  sequence: rule(OCCURS, "", NESTED),
  any: rule({ ...WILDCARD, ...OCCURS }),

  topComplexType: rule(
    { name: NAME, mixed: FLAG, abstract: FLAG, block: DERIVATIONS, final: DERIVATIONS },
    "name",
    COMPLEX,
  ),
  complexType: rule({ mixed: FLAG }, "", COMPLEX),
  simpleContent: rule({}, "", "restriction:textRestriction|extension:textExtension"),
  textRestriction: rule({ base: QNAME }, "base", `simpleType? ${FACET_RUN} ${ATTRIBUTES}`),
  textExtension: rule({ base: QNAME }, "base", ATTRIBUTES),
  complexContent: rule({ mixed: FLAG }, "", "restriction:derivation|extension:derivation"),
  derivation: rule({ base: QNAME }, "base", `${PARTICLE}? ${ATTRIBUTES}`),

  topSimpleType: rule({ name: NAME, final: methods("restriction", "list", "union") }, "name", "restriction|list|union"),
  simpleType: rule({}, "", "restriction|list|union"),
  restriction: rule({ base: QNAME }, "", `simpleType? ${FACET_RUN}`),
  list: rule({ itemType: QNAME }, "", "simpleType?"),
  union: rule(
    { memberTypes: ["a list of qualified names", (text) => itemsOf(text).every(isQName)] },
    "",
    "simpleType*",
  ),
  facet: rule({ value: null, fixed: FLAG }, "value"),
  openFacet: rule({ value: null }, "value"),

  unique: rule({ name: NAME }, "name", "selector field:selector+"),
  keyref: rule({ name: NAME, refer: QNAME }, "name refer", "selector field:selector+"),
  selector: rule({ xpath: TOKEN }, "xpath"),
};

/** The elements, attributes and types that only XML Schema 1.1 has. */
export const ADDED_IN_1_1 = {
  elements: ["assert", "assertion", "alternative", "openContent", "defaultOpenContent", "override", "explicitTimezone"],
  attributes: [
    "defaultAttributes",
    "defaultAttributesApply",
    "xpathDefaultNamespace",
    "inheritable",
    "notNamespace",
    "notQName",
    "targetNamespace",
  ],
  types: ["anyAtomicType", "dateTimeStamp", "dayTimeDuration", "yearMonthDuration", "error"],
};

export const ONLY_1_0 = "It belongs to XML Schema 1.1, and only 1.0 is supported.";
