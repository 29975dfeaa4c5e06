import { Advice, advise, setTo, supplying } from "../../core/advice.js";
import { literal, quote } from "../../core/strings.js";
import { isWebAddress } from "../../core/uri.js";
import type { AttributeList, Declarations, Flaw, DtdPlace } from "../../text/dtd/declarations.js";
import { notFetched } from "../../text/dtd/entities.js";
import { Problem } from "../problem.js";
import { malformedValue } from "./values.js";

// The validity constraints that a DTD can break by itself.

export interface DtdProblem {
  readonly problem: Problem;
  readonly place: DtdPlace;
}

/** The constraint for a DTD that is missing, whole or in part. */
export const PROLOG = "Document Type Declaration";

const nesting = (constraint: string, what: string) =>
  new Problem(`Proper ${constraint}/PE Nesting`, `${what} starts and ends in different parameter entities`);

function unread(name: string): Problem {
  const supply = advise`${supplying("it")}.`;
  if (name === "")
    return new Problem(
      PROLOG,
      "The DTD was not read, so nothing can be validated",
      advise`${setTo("dtdProcessing", "parse")}.`,
    );
  const what = name.startsWith("%") ? `The DTD's entity ${quote(name)}` : `The DTD ${literal(name)}`;
  return new Problem(
    PROLOG,
    `${what} was not read, so nothing can be validated`,
    Advice.of(supply, isWebAddress(name) && notFetched(name)),
  );
}

const FLAWS: Record<Flaw["kind"], (name: string) => Problem> = {
  declaration: () => nesting("Declaration", "A declaration"),
  group: () => nesting("Group", "A group"),
  section: () => nesting("Conditional Section", "A conditional section"),
  "element twice": (name) =>
    new Problem("Unique Element Type Declaration", `The element ${quote(name)} is declared twice`),
  "notation twice": (name) => new Problem("Unique Notation Name", `The notation ${quote(name)} is declared twice`),
  undeclared: (name) => undeclaredEntity(name),
  unread,
};

export const undeclaredEntity = (name: string): Problem =>
  new Problem("Entity Declared", `Entity ${quote(name)} is not declared, or was not read`);

function repeatedIn(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name).size);
}

function* inAttributes(
  element: string,
  list: AttributeList,
  { elements, notations }: Declarations,
): Generator<DtdProblem> {
  const seen = new Set<string>();
  for (const definition of list.definitions.values()) {
    const { name, type, choices, value, place } = definition;
    const refuse = (constraint: string, why: string): DtdProblem => ({
      problem: new Problem(constraint, `The attribute ${quote(name.qualified)} of ${quote(element)} ${why}`),
      place,
    });
    if (seen.size === seen.add(type).size && (type === "ID" || type === "NOTATION"))
      yield refuse(
        type === "ID" ? "One ID per Element Type" : "One Notation Per Element Type",
        `is its second ${type}`,
      );
    const repeated = repeatedIn(choices);
    if (repeated !== undefined) yield refuse("No Duplicate Tokens", `lists ${quote(repeated)} twice`);
    const malformed = value === undefined ? null : malformedValue(definition, value);
    if (type === "ID" && value !== undefined)
      yield refuse("ID Attribute Default", "is an ID, so it may have no default");
    else if (malformed !== null)
      yield refuse("Attribute Default Value Syntactically Correct", `has a wrong default: ${malformed.reason}`);
    if (type !== "NOTATION") continue;
    const unknown = choices.find((each) => !notations.has(each));
    if (unknown !== undefined)
      yield refuse("Notation Attributes", `names the notation ${quote(unknown)}, which is not declared`);
    if (elements.get(element)?.content[0] === "EMPTY")
      yield refuse("No Notation on Empty Element", "is a notation, which an empty element may not have");
  }
}

/** The problems of a DTD. If a part was not read, that is the only one, since it may explain the rest. */
export function* problemsOf(declarations: Declarations): Generator<DtdProblem> {
  const { flaws, elements, attributeLists, unparsed, notations } = declarations;
  const gap = flaws.find(({ kind }) => kind === "unread");
  for (const { kind, name, place } of gap ? [gap] : flaws) yield { problem: FLAWS[kind](name), place };
  if (gap) return;
  for (const [name, { content, place }] of elements) {
    const repeated = content[0] === "#PCDATA" ? repeatedIn(content) : undefined;
    if (repeated !== undefined)
      yield {
        problem: new Problem("No Duplicate Types", `The content of ${quote(name)} lists ${quote(repeated)} twice`),
        place,
      };
  }
  for (const [element, list] of attributeLists) yield* inAttributes(element, list, declarations);
  for (const [name, { notation, place }] of unparsed) {
    const reason = `Entity ${quote(name)} has the notation ${quote(notation)}, which is not declared`;
    if (!notations.has(notation)) yield { problem: new Problem("Notation Declared", reason), place };
  }
}
