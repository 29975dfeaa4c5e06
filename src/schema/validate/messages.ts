import { alternatives, inNamespace, quote } from "../../core/strings.js";
import { ElementDeclaration, type Globals } from "../components.js";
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

const declarationsOf = (terms: readonly unknown[]): ElementDeclaration[] =>
  terms.flatMap((term) => (term instanceof ElementDeclaration ? term.substitutes.filter(isConcrete) : []));

const isConcrete = (element: ElementDeclaration): boolean => !element.isAbstract;

const NO_MEMBER =
  "a member of a substitution group that has none here. Compile the schema that declares its members too";

function expectedIn({ progress, name }: Frame): string {
  const choices = progress.expected().flatMap(({ term }) => {
    if (!(term instanceof ElementDeclaration)) return term.describe("element");
    return declarationsOf([term]).map((each) => quote(each.localName));
  });
  const end = progress.mayEnd ? `the end of ${quote(name.qualified)}` : "";
  const listed = [...new Set(choices)];
  if (listed.length > 10 && end !== "") return `${alternatives(listed)}, or ${end}`;
  const otherwise = progress.expected().length > 0 ? NO_MEMBER : "nothing, since no content can satisfy its type";
  return alternatives(end === "" ? listed : [...listed, end]) || otherwise;
}

const CONTENT_VALID = "cvc-complex-type.2.4";

export function notAllowedHere(parent: Frame, { name }: Frame, constraint = CONTENT_VALID): Problem {
  return new Problem(constraint, `${quote(name.qualified)} is not allowed here. Expected ${expectedIn(parent)}`);
}

export function unexpectedChild(parent: Frame, child: Frame): Problem {
  const expected = declarationsOf(parent.progress.expected().map(({ term }) => term));
  const namesake = wrongNamespace(child.name.localName, child.namespaceURI, expected);
  return namesake === null ? notAllowedHere(parent, child) : new Problem(CONTENT_VALID, namesake);
}

/** For a child that the parent's content has nowhere. Null if it has one that differs only in its namespace. */
export function strangeChild(parent: Frame, { name, namespaceURI }: Frame): Problem | null {
  if (
    wrongNamespace(
      name.localName,
      namespaceURI,
      declarationsOf(parent.progress.model.leaves.map(({ term }) => term)),
    ) !== null
  )
    return null;
  return new Problem(
    "cvc-complex-type.2.4",
    `${quote(name.qualified)} is not allowed anywhere in ${quote(parent.name.qualified)}`,
  );
}

export function incomplete(frame: Frame, constraint = CONTENT_VALID): Problem {
  return new Problem(constraint, `${quote(frame.name.qualified)} ends too early. Expected ${expectedIn(frame)}`);
}

/** For the root, or an element that a strict wildcard has taken. */
export function undeclared({ name, namespaceURI, parent }: Frame, { elements, unread }: Globals): Problem {
  const subject = `The schema does not declare the element ${quote(name.localName)}${namespaceURI === "" ? "" : ` ${inNamespace(namespaceURI)}`}`;
  const wildcard = parent?.progress.model.anyTermFor("", namespaceURI) ?? null;
  // A name in another namespace helps only if it may stand here.
  const allowed = [...elements.values()].filter(
    (each) => isConcrete(each) && (parent?.progress.model.anyTermFor("", each.namespaceURI) ?? null) === wildcard,
  );
  const roots = parent === null ? [...new Set(allowed.map((each) => quote(each.localName)))] : [];
  const namesake = unread.has(namespaceURI) ? null : wrongNamespace(name.localName, namespaceURI, allowed);
  const hint = unread.get(namespaceURI) ?? namesake ?? (roots.length > 0 ? `Expected ${alternatives(roots)}` : "");
  const reason = parent === null && namesake !== null ? namesake : hint === "" ? subject : `${subject}. ${hint}`;
  return new Problem(parent === null ? "cvc-elt.1" : "cvc-complex-type.2.4", reason);
}

export function abstractElement({ localName, substitutes }: ElementDeclaration): Problem {
  const concrete = substitutes.filter(isConcrete).map((each) => quote(each.localName));
  return new Problem(
    "cvc-elt.2",
    `${quote(localName)} is abstract${concrete.length > 0 ? `. Expected ${alternatives(concrete)}` : ""}`,
  );
}

export function notFixed(constraint: string, text: string, fixed: string): Problem {
  return new Problem(constraint, `${quote(text)} is not allowed. Expected the fixed value ${quote(fixed)}`);
}
