import { trimSpace } from "../../core/chars.js";
import type { Cursor } from "../../core/cursor.js";
import { splitName } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Case, Choice } from "../compile/model.js";
import type { Complaint } from "./match.js";
import { noCase } from "./messages.js";

type Named = Pick<Slot, "name" | "namespaceURI">;

/** How much of a name the test spells out. */
const exactness = ({ localName, prefix, namespaceURI }: NameTest): number =>
  (localName === undefined ? 0 : 2) + ((prefix ?? namespaceURI) === undefined ? 0 : 1);

function byName(choice: Choice, node: Named): Case | undefined {
  let best;
  for (const entry of choice.byName.candidates(node.name.localName)) {
    if (entry.test.passesNamespace(node) && (!best || exactness(entry.test) > exactness(best.test))) best = entry;
  }
  return best?.value;
}

/** The case for an element, where the keys are names. */
export function caseByName(choice: Choice, node: Named): Case | undefined {
  return byName(choice, node) ?? choice.byKey.get("*");
}

function valueOf(test: NameTest, { attributeCount }: Slot, { attributes }: Cursor): string | null {
  for (let index = 0; index < attributeCount; index++)
    if (test.matches(attributes[index])) return attributes[index].value;
  return null;
}

/** The case for an element, an attribute or a run of text, or why there is none. */
export function choose(choice: Choice, node: Slot, cursor: Cursor): Case | Complaint {
  const { by, byKey } = choice;
  if (by === null) {
    if (node.kind === NodeKind.Text) return byKey.get("#text") ?? byKey.get("*") ?? noCase(choice, "#text", null);
    // The default namespace does not reach an attribute.
    const own =
      node.kind === NodeKind.Attribute && node.name.prefix === "" ? byKey.get(node.name.localName) : undefined;
    const found = own ?? caseByName(choice, node);
    if (found !== undefined) return found;
    const test = choice.byName.candidates(node.name.localName).find((each) => each.test.localName)?.test;
    return noCase(
      choice,
      node.name.qualified,
      test ? { test, name: node.name, namespaceURI: node.namespaceURI } : null,
    );
  }
  const value = valueOf(by, node, cursor);
  let found: Case | undefined;
  if (value === null || !choice.isByType) found = byKey.get(value ?? "") ?? byKey.get(trimSpace(value ?? ""));
  else {
    const name = splitName(trimSpace(value));
    found = byName(choice, { name, namespaceURI: cursor.scope.lookup(name.prefix) ?? "" });
  }
  return found ?? byKey.get("*") ?? noCase(choice, value, null);
}
