import { Advice, advise, libraryOnly, type Phrase, phrase } from "../../core/advice.js";
import { isAllSpace } from "../../core/chars.js";
import { wayOutOf, XmlError, type XmlErrorCode, XmlFormatError, type XmlLocation } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { alternatives, inNamespace, literal, ownString, printable, quote } from "../../core/strings.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Choice, Field, Shape } from "../compile/model.js";
import type { Complaint, PendingValue, NearMiss, Site } from "./match.js";

// The messages for data that does not fit a shape.

const isEntry = (owner: PendingValue | null): boolean => (owner?.kind as Shape | undefined)?.role === "entry";

/** Names a field by the keys and paths that lead to it. Of a very long way, only the last few are given. */
export function describeField(field: Field | null, owner: PendingValue | null): string {
  const way: { key: string; source: string }[] = [];
  for (
    let [at, above] = [field, owner];
    at !== null && way.length < 8;
    [at, above] = [above?.field ?? null, above?.owner ?? null]
  ) {
    way.unshift({ key: isEntry(above) ? "" : at.key, source: at.source });
  }
  const keys = way.map(({ key }) => key).filter((key) => key !== "");
  const path = way.map(({ source }) => source).filter((source) => source !== ".");
  const subject = keys.length > 0 ? `The field ${literal(keys.join("."))}` : "The value";
  return way.length === 0 ? "The element" : `${subject} (path ${literal(path.join("/") || ".")})`;
}

export function misfit(
  subject: string,
  [problem, advice]: Complaint,
  location: XmlLocation,
  code: XmlErrorCode = "UNEXPECTED_NODE",
): XmlError {
  return new XmlError(code, `${subject} ${problem}`, { ...location, wayOut: advice });
}

/** The schema's namespace, if the object that is being made is generated. */
export function targetNamespaceOf(pending: PendingValue | null): string | undefined {
  let at = pending;
  while (at !== null && (at.kind as Shape | null)?.role !== "object") at = at.owner;
  return (at?.kind as Shape | undefined)?.targetNamespace;
}

const BY_HOOK = libraryOnly("To replace or leave out such values, use the option `onBadValue`.");

const use = (count: "optional" | "many" | "first"): Phrase => phrase({ is: "count", count }, `use ${count}()`);

const withDefault = (verb: string, value: string): Phrase =>
  phrase({ is: "defaultNamespace", value }, `${verb} the option defaultNamespace: ${literal(value)}`);

/** Advice on how to read a text that `type` refuses. A generated shape is not edited, but generated again. */
function toConvert(type: string | undefined, text: string, isGenerated: boolean): Advice | string {
  const readAs = (kind: string) =>
    isGenerated
      ? `generate the types with --as TYPE=${kind}, where TYPE is its simple type in the schema.`
      : `read it as "${kind}".`;
  if (type === undefined) return "";
  if (type === "oneOf")
    return isGenerated ? `To take any word, ${readAs("token")}` : `Add the word, or ${readAs("token")}`;
  if (isAllSpace(text)) return `If it may be empty, ${readAs(`${type}?`)}`;
  if (!type.startsWith("boolean") || !/^\s*(?:true|false)\s*$/i.test(text)) return "";
  return isGenerated
    ? `To take any spelling, ${readAs("token")}`
    : advise`To take any letter case, ${phrase({ is: "anyCase" }, "read it by the function (text) => /^(true|1)$/i.test(text.trim())")}.`;
}

/** A value that does not convert: what its conversion or a user's function has thrown, and for which text. */
export interface BadValue {
  readonly cause: unknown;
  readonly text: string;
  /** The type of the conversion, if that is what threw. */
  readonly type?: string | undefined;
}

export function notConverted(
  field: Field | null,
  owner: PendingValue | null,
  { cause, text, type }: BadValue,
  site: Site,
): XmlFormatError {
  const isOurs = cause instanceof XmlFormatError;
  const why = isOurs
    ? cause.reason
    : printable(cause instanceof Error ? cause.message.replace(/\.$/, "") : String(cause));
  const otherKind = toConvert(type, text, targetNamespaceOf(owner) !== undefined);
  const wayOut = Advice.of(isOurs && wayOutOf(cause), otherKind, BY_HOOK);
  const reason = `${describeField(field, owner)} does not convert: ${why}`;
  const error = new XmlFormatError(isOurs ? cause.code : "INVALID_VALUE", reason, { ...site.location, wayOut });
  const origin = isOurs ? cause.cause : cause;
  return Object.assign(error, { path: site.path, text: ownString(text) }, origin !== undefined && { cause: origin });
}

const keyIn = (key: string): string => (/^[A-Za-z_]\w*$/.test(key) ? key : literal(key));

/** Advice that makes a test pass a node's namespace, as the end of a sentence. `""` when it passes already. */
function toPassNamespace({ test, name, namespaceURI, wantsAttribute }: NearMiss): Phrase | string {
  if (test.passesNamespace({ name, namespaceURI })) return "";
  const { prefix, namespaceURI: wanted } = test;
  // A shape's own namespaces come before those of the call, so where the test is bound, the document has to change.
  if (wanted !== undefined && !(wantsAttribute && namespaceURI === "")) {
    const renames = `{ ${literal(namespaceURI)}: ${literal(wanted)} }`;
    return phrase(
      { is: "renameNamespace", from: namespaceURI, to: wanted },
      `give the reader, or the option \`settings\`, the setting renameNamespaces: ${renames}`,
    );
  }
  if (prefix === "" && !wantsAttribute) return withDefault("add", "*");
  if (!prefix || namespaceURI === "") return `write ${quote(`${wantsAttribute ? "@" : ""}*:${name.localName}`)}`;
  return phrase(
    { is: "bindPrefix", from: prefix, to: namespaceURI },
    `add the option namespaces: { ${keyIn(prefix)}: ${literal(namespaceURI)} }`,
  );
}

/** Advice on how to make a step take a node that it has narrowly missed. */
export function toTake(miss: NearMiss): Advice | string {
  const { test, name, isAttribute = false, wantsAttribute = false } = miss;
  const mark = isAttribute ? "@" : "";
  if (isAttribute !== wantsAttribute) return `To take it, give the field the path ${quote(mark + name.qualified)}.`;
  const spelling = test.source.slice(0, -test.localName!.length) + name.localName;
  const respell = test.source === spelling ? "" : `write ${quote(mark + spelling)}`;
  const rebind = toPassNamespace(miss);
  return advise`To take it, ${respell}${respell && rebind && " and "}${rebind}.`;
}

export const describeMiss = ({ name, namespaceURI, isAttribute, wantsAttribute }: NearMiss): string =>
  isAttribute === wantsAttribute
    ? `${quote(name.qualified)} ${inNamespace(namespaceURI)}`
    : `an ${isAttribute ? "attribute" : "element"} ${quote(name.qualified)}`;

export const stepKey = (test: NameTest, isAttribute: boolean): string => (isAttribute ? "@" : "") + test.source;

export function missing(
  { paths, sources }: Field,
  owner: PendingValue,
  holders: readonly PendingValue[] = [],
): Complaint {
  for (const step of paths.flatMap((path) => path.steps)) {
    if (step.axis !== "child" && step.axis !== "attribute") continue;
    const key = stepKey(step.test, step.axis === "attribute");
    const miss = [owner, ...holders].map((each) => each.notes?.nearMisses.get(key)).find(Boolean);
    if (miss) return [`is missing, but there is ${describeMiss(miss)}`, toTake(miss)];
  }
  const misplaced = pathFromAbove(owner);
  if (misplaced !== null) return [`is missing, since it ${misplaced[0]}`, misplaced[1]];
  if (isEntry(owner)) return ["has no key", "To leave out such matches, add a test such as [@name] to its path."];
  return ["is missing", Advice.of(advise`If it may be, ${use("optional")}.`, sources !== null && ONLY_BEFORE)];
}

/** The complaint for a path such as `r/item` in the root `r`, if the probe has found that `item` would have matched. */
export function pathFromAbove({ notes }: PendingValue): Complaint | null {
  const found = Object.entries((notes?.probe?.value ?? {}) as Record<string, unknown>);
  const path = (found.find(([, isFound]) => isFound) ?? (notes?.probe?.failure ? found[0] : undefined))?.[0];
  if (path === undefined) return null;
  const rest = path.replace(
    /(^|\|)\s*(?:\.\/)?[^/|]+\/(\/?)/g,
    (_, before: string, deep) => before + (deep ? ".//" : ""),
  );
  return [`looks for ${quote(path)} inside the root, which is that first step itself`, `Write ${quote(rest)}.`];
}

/** The complaint for a field that takes one match, where `node` is the second. */
export function repeated(field: Field, owner: PendingValue, node: Slot | null): Complaint {
  if (isEntry(owner)) return ["has more than one key", ""];
  const own = owner.namespaceURI;
  const namespaces = [
    owner.notes?.foreign.get(field) ?? own,
    node?.kind === NodeKind.Element ? node.namespaceURI : own,
  ];
  if (namespaces[0] !== namespaces[1] && namespaces.includes(own) && field.paths.length === 1) {
    return [
      `matches more than once: ${namespaces.map(inNamespace).join(", and ")}`,
      advise`To take only the one ${inNamespace(own)}, ${withDefault("set", own)}.`,
    ];
  }
  const list = 'A type that ends in "[]" is one value that white space divides. To take every match, drop the "[]" and';
  const advice = advise`${field.conversion?.isList ? list : "To take every match,"} ${use("many")}. To take the first, ${use("first")}.`;
  return ["matches more than once", advice];
}

export function repeatedKey(key: string): Complaint {
  return [`has the key ${quote(key)} twice`, "To take every match, use many()."];
}

export function holdsElement(name: string): Complaint {
  return [
    `is read as text, but holds the element ${quote(name)}`,
    advise`${phrase({ is: "wholeKind" }, "read it with a shape, or as")} "text", "innerXml" or "object".`,
  ];
}

export function extended(attribute: string): Complaint {
  return [
    `has an xsi:type that adds the attribute ${quote(attribute)}, which would be lost`,
    "To keep it, generate the types with the option extensions: true, or with --extensions.",
  ];
}

export function wrongName(miss: NearMiss): Complaint {
  const advice = miss.name.folded === miss.test.folded ? toTake(miss) : "";
  const where = miss.test.namespaceURI === undefined ? "" : ` ${inNamespace(miss.test.namespaceURI)}`;
  return [`must be ${quote(miss.test.source)}${where}, but is ${describeMiss(miss)}`, advice];
}

/** The complaint for a choice in which no case takes the name or value `found`. */
export function noCase({ by, byKey }: Choice, found: string | null, miss: NearMiss | null): Complaint {
  const expected = `Expected ${alternatives([...byKey.keys()].map(quote))}`;
  if (miss !== null) return [`has no case for ${describeMiss(miss)}. ${expected}`, toTake(miss)];
  if (found === null)
    return [`has no case for an element without ${quote(`@${by!.source}`)}. ${expected}`, 'To take it, add a case "".'];
  return [`has no case for ${quote(found)}. ${expected}`, 'To take any other, add a case "*".'];
}

const ONLY_BEFORE = "Context must come before the element that needs it.";

export const TOO_LATE: Complaint = [
  "has a match that comes after an object was made without it",
  `${ONLY_BEFORE} Read an element that holds both instead, with a shape of its own.`,
];

export const NOT_ENDED: Complaint = [
  "matches an element that has not ended",
  `${ONLY_BEFORE} Give a path to the attribute or child that you need.`,
];
