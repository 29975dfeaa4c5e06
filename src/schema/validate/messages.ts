import { quote } from "../../core/strings.js";
import { ElementDeclaration, type Globals, type TypeName } from "../components.js";
import { alternatives, inNamespace, Problem } from "../problem.js";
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
  terms.flatMap((term) => (term instanceof ElementDeclaration ? term.substitutes : []));

function expectedIn({ progress, name }: Frame): string {
  const choices = progress.expected().flatMap(({ term }) => {
    if (!(term instanceof ElementDeclaration)) return term.describe("element");
    const concrete = term.substitutes.filter((each) => !each.isAbstract);
    return (concrete.length > 0 ? concrete : [term]).map((each) => quote(each.localName));
  });
  const end = progress.mayEnd ? `the end of ${quote(name.qualified)}` : "";
  const listed = [...new Set(choices)];
  if (listed.length > 10 && end !== "") return `${alternatives(listed)}, or ${end}`;
  return alternatives(end === "" ? listed : [...listed, end]) || "nothing, since no content can satisfy its type";
}

export function unexpectedChild(parent: Frame, { name, namespaceURI }: Frame): Problem {
  const namesake = wrongNamespace(
    name.localName,
    namespaceURI,
    declarationsOf(parent.progress.expected().map(({ term }) => term)),
  );
  return new Problem(
    "cvc-complex-type.2.4",
    namesake ?? `${quote(name.qualified)} is not allowed here. Expected ${expectedIn(parent)}`,
  );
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

export function incomplete(frame: Frame): Problem {
  return new Problem(
    "cvc-complex-type.2.4",
    `${quote(frame.name.qualified)} ends too early. Expected ${expectedIn(frame)}`,
  );
}

/** For the root, or an element that a strict wildcard has taken. */
export function undeclared({ name, namespaceURI, parent }: Frame, { elements, unread }: Globals): Problem {
  const subject = `The schema does not declare the element ${quote(name.localName)}${namespaceURI === "" ? "" : ` ${inNamespace(namespaceURI)}`}`;
  const roots =
    parent === null
      ? [...elements.values()].filter((each) => !each.isAbstract).map((each) => quote(each.localName))
      : [];
  const hint = unread.get(namespaceURI) ?? (roots.length > 0 ? `Expected ${alternatives([...new Set(roots)])}` : "");
  const reason =
    wrongNamespace(name.localName, namespaceURI, elements.values()) ?? (hint === "" ? subject : `${subject}. ${hint}`);
  return new Problem(parent === null ? "cvc-elt.1" : "cvc-complex-type.2.4", reason);
}

export function abstractElement({ localName, substitutes }: ElementDeclaration): Problem {
  const concrete = substitutes.filter((each) => !each.isAbstract).map((each) => quote(each.localName));
  return new Problem(
    "cvc-elt.2",
    `${quote(localName)} is abstract${concrete.length > 0 ? `. Expected ${alternatives(concrete)}` : ""}`,
  );
}

export function notFixed(constraint: string, text: string, fixed: string): Problem {
  return new Problem(constraint, `${quote(text)} is not allowed. Expected the fixed value ${quote(fixed)}`);
}
