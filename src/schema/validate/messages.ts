import { entryOf } from "../../core/maps.js";
import { alternatives, inNamespace, quote } from "../../core/strings.js";
import { ElementDeclaration, type Globals } from "../components.js";
import type { ContentModel } from "../content/model.js";
import type { Leaf } from "../content/tree.js";
import { Problem } from "../problem.js";
import type { TypeName } from "../type-name.js";
import type { Frame } from "./frame.js";

// The errors that say what was expected.

/** The sentence for a name that only its namespace keeps from being one of the `expected`, or null. */
export function wrongNamespace(localName: string, namespaceURI: string, expected: Iterable<TypeName>): string | null {
  const namesake = [...expected].find((each) => each.localName === localName && each.namespaceURI !== namespaceURI);
  return namesake
    ? `${quote(localName)} is ${inNamespace(namespaceURI)}. Expected it ${inNamespace(namesake.namespaceURI)}`
    : null;
}

function byLocalName(elements: Iterable<ElementDeclaration>): ReadonlyMap<string, ElementDeclaration[]> {
  const index = new Map<string, ElementDeclaration[]>();
  for (const element of elements) entryOf(index, element.localName, () => []).push(element);
  return index;
}

/** What some leaves of a model take. It is kept, since a document may make the same mistake as often as the model is wide. */
class Expectation {
  readonly choices: readonly string[];
  readonly elements: ReadonlyMap<string, ElementDeclaration[]>;

  constructor(readonly leaves: readonly Leaf[]) {
    const choices = leaves.flatMap(({ term }) =>
      term instanceof ElementDeclaration
        ? declarationsOf([term]).map((each) => quote(each.localName))
        : term.describe("element"),
    );
    this.choices = [...new Set(choices)];
    this.elements = byLocalName(declarationsOf(leaves.map(({ term }) => term)));
  }

  wrongNamespace({ name: { localName }, namespaceURI }: Frame): string | null {
    return wrongNamespace(localName, namespaceURI, this.elements.get(localName) ?? []);
  }
}

const MOST_EXPECTATIONS = 16;
const expectations = new WeakMap<ContentModel, Map<string, Expectation>>();

function expectationOf(model: ContentModel, key: string, leaves: () => readonly Leaf[]): Expectation {
  const known = entryOf(expectations, model, () => new Map());
  if (known.size === MOST_EXPECTATIONS && !known.has(key)) known.clear();
  return entryOf(known, key, () => new Expectation(leaves()));
}

const nextIn = ({ progress }: Frame): Expectation =>
  expectationOf(progress.model, progress.key, () => progress.expected());

const declarationsOf = (terms: readonly unknown[]): ElementDeclaration[] =>
  terms.flatMap((term) => (term instanceof ElementDeclaration ? term.substitutes.filter(isConcrete) : []));

const isConcrete = (element: ElementDeclaration): boolean => !element.isAbstract;

const NO_MEMBER =
  "a member of a substitution group that has none here. Compile the schema that declares its members too";

function expectedIn(frame: Frame): string {
  const { choices, leaves } = nextIn(frame);
  const end = frame.progress.mayEnd ? `the end of ${quote(frame.name.qualified)}` : "";
  if (choices.length > 10 && end !== "") return `${alternatives(choices)}, or ${end}`;
  const otherwise = leaves.length > 0 ? NO_MEMBER : "nothing, since no content can satisfy its type";
  return alternatives(end === "" ? choices : [...choices, end]) || otherwise;
}

const CONTENT_VALID = "cvc-complex-type.2.4";

export function notAllowedHere(parent: Frame, { name }: Frame, constraint = CONTENT_VALID): Problem {
  return new Problem(constraint, `${quote(name.qualified)} is not allowed here. Expected ${expectedIn(parent)}`);
}

export function unexpectedChild(parent: Frame, child: Frame): Problem {
  const namesake = nextIn(parent).wrongNamespace(child);
  return namesake === null ? notAllowedHere(parent, child) : new Problem(CONTENT_VALID, namesake);
}

/** The problem for a child that the parent's content has nowhere. Null if it has one that differs only in its namespace. */
export function strangeChild(parent: Frame, child: Frame): Problem | null {
  const { name } = child;
  const { model } = parent.progress;
  if (expectationOf(model, "anywhere", () => model.leaves).wrongNamespace(child) !== null) return null;
  return new Problem(
    "cvc-complex-type.2.4",
    `${quote(name.qualified)} is not allowed anywhere in ${quote(parent.name.qualified)}`,
  );
}

export function incomplete(frame: Frame, constraint = CONTENT_VALID): Problem {
  return new Problem(constraint, `${quote(frame.name.qualified)} ends too early. Expected ${expectedIn(frame)}`);
}

const globalNames = new WeakMap<object, ReadonlyMap<string, ElementDeclaration[]>>();

/** The problem for an undeclared root, or for an undeclared element that a strict wildcard has taken. */
export function undeclared({ name, namespaceURI, parent }: Frame, { elements, unread }: Globals): Problem {
  const subject = `The schema does not declare the element ${quote(name.localName)}${namespaceURI === "" ? "" : ` ${inNamespace(namespaceURI)}`}`;
  const wildcard = parent?.progress.model.anyTermFor("", namespaceURI) ?? null;
  // A name in another namespace helps only if it may stand here.
  const candidates =
    parent === null
      ? [...elements.values()]
      : (entryOf(globalNames, elements, () => byLocalName(elements.values())).get(name.localName) ?? []);
  const allowed = candidates.filter(
    (each) => isConcrete(each) && (parent?.progress.model.anyTermFor("", each.namespaceURI) ?? null) === wildcard,
  );
  const roots = parent === null ? [...new Set(allowed.map((each) => quote(each.localName)))] : [];
  const namesake = unread.has(namespaceURI) ? null : wrongNamespace(name.localName, namespaceURI, allowed);
  const hint = unread.get(namespaceURI) ?? namesake ?? (roots.length > 0 ? `Expected ${alternatives(roots)}` : "");
  const reason = parent === null && namesake !== null ? namesake : hint === "" ? subject : `${subject}. ${hint}`;
  return new Problem(parent === null ? "cvc-elt.1" : "cvc-complex-type.2.4", reason);
}

const members = new WeakMap<object, string[]>();

export function abstractElement({ localName, substitutes }: ElementDeclaration): Problem {
  const concrete = entryOf(members, substitutes, () =>
    substitutes.filter(isConcrete).map((each) => quote(each.localName)),
  );
  return new Problem(
    "cvc-elt.2",
    `${quote(localName)} is abstract${concrete.length > 0 ? `. Expected ${alternatives(concrete)}` : ""}`,
  );
}

export function notFixed(constraint: string, text: string, fixed: string): Problem {
  return new Problem(constraint, `${quote(text)} is not allowed. Expected the fixed value ${quote(fixed)}`);
}
