import { XmlError, XmlFormatError, type XmlLocation } from "../../core/errors.js";
import { alternatives, inNamespace, literal, printable, quote } from "../../core/strings.js";
import type { Choice, Field, Shape } from "../compile/model.js";
import type { Making, NearMiss } from "./match.js";

// What is said when the data does not fit a shape.

/** What is wrong with a field, as the rest of a sentence, and the way out. */
export type Complaint = readonly [problem: string, advice: string];

const isEntry = (owner: Making | null): boolean => (owner?.kind as Shape | undefined)?.role === "entry";

/** A field with the keys and paths that lead to it. Only the last few of a very long way are named. */
export function nameOf(field: Field | null, owner: Making | null): string {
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

export function misfit(subject: string, [problem, advice]: Complaint, location: XmlLocation): XmlError {
  return new XmlError("UNEXPECTED_NODE", `${subject} ${problem}`, { ...location, advice });
}

/** The error for what a conversion or a user's function has thrown. */
export function notConverted(subject: string, cause: unknown, location: XmlLocation): XmlFormatError {
  const isOurs = cause instanceof XmlFormatError;
  const why = isOurs
    ? cause.reason
    : printable(cause instanceof Error ? cause.message.replace(/\.$/, "") : String(cause));
  const details = { ...location, advice: isOurs ? cause.advice : "" };
  const error = new XmlFormatError(
    isOurs ? cause.code : "INVALID_VALUE",
    `${subject} does not convert: ${why}`,
    details,
  );
  const origin = isOurs ? cause.cause : cause;
  return origin === undefined ? error : Object.assign(error, { cause: origin });
}

/** How to make a test take a name that differs from it in its prefix or namespace. */
function toTake({ test, name, namespaceURI }: NearMiss, isAttribute: boolean): string {
  const prefix = test.source.includes(":") ? test.source.split(":")[0] : "";
  if (prefix === "" && !isAttribute) return 'To take it, add the option defaultNamespace: "*".';
  if (prefix === "" || namespaceURI === "")
    return `To take it, write ${quote(`${isAttribute ? "@" : ""}*:${name.localName}`)}.`;
  return `To take it, add the option namespaces: { ${/^\w+$/.test(prefix) ? prefix : literal(prefix)}: ${literal(namespaceURI)} }.`;
}

const describeMiss = ({ name, namespaceURI }: NearMiss): string =>
  `${quote(name.qualified)} ${inNamespace(namespaceURI)}`;

export function missing({ paths, sources }: Field, owner: Making, holders: readonly Making[] = []): Complaint {
  for (const step of paths.flatMap((path) => path.steps)) {
    if (step.axis !== "child" && step.axis !== "attribute") continue;
    const miss = [owner, ...holders].map((each) => each.nearMisses?.get(step.test.source)).find(Boolean);
    if (miss) return [`is missing, but there is ${describeMiss(miss)}`, toTake(miss, step.axis === "attribute")];
  }
  if (isEntry(owner)) return ["has no key", "To leave out such matches, add a test such as [@name] to its path."];
  return ["is missing", `If it may be, use optional().${sources === null ? "" : ` ${ONLY_BEFORE}`}`];
}

export function repeated({ conversion }: Field, owner: Making): Complaint {
  if (isEntry(owner)) return ["has more than one key", ""];
  const list = 'A type that ends in "[]" is one value that white space divides. To take every match, drop the "[]" and';
  return ["matches more than once", `${conversion?.isList ? list : "To take every match,"} use many().`];
}

export function repeatedKey(key: string): Complaint {
  return [`has the key ${quote(key)} twice`, "To take every match, use many()."];
}

export function holdsElement(name: string): Complaint {
  return [
    `is read as text, but holds the element ${quote(name)}`,
    'Read it with a shape, or as "text", "innerXml" or "object".',
  ];
}

export function extended(attribute: string): Complaint {
  return [
    `has an xsi:type that adds the attribute ${quote(attribute)}, which would be lost`,
    "To keep it, generate the types with the option extensions: true, or with --extensions.",
  ];
}

export function wrongName(miss: NearMiss): Complaint {
  const advice =
    miss.name.localName === miss.test.localName && miss.test.namespaceURI === undefined ? toTake(miss, false) : "";
  const where = miss.test.namespaceURI === undefined ? "" : ` ${inNamespace(miss.test.namespaceURI)}`;
  return [`must be ${quote(miss.test.source)}${where}, but is ${describeMiss(miss)}`, advice];
}

/** `found` is the name or the value that no case takes. */
export function noCase({ by, byKey }: Choice, found: string | null, miss: NearMiss | null): Complaint {
  const expected = `Expected ${alternatives([...byKey.keys()].map(quote))}`;
  if (miss !== null) return [`has no case for ${describeMiss(miss)}. ${expected}`, toTake(miss, false)];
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
