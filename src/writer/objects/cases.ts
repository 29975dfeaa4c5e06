import { entryOf } from "../../core/maps.js";
import { alternatives, describe, quote } from "../../core/strings.js";
import { type Case, type Choice, Is, type Kind, kindsAt } from "../../objects/compile/model.js";
import type { ValuePrefixes } from "./bindings.js";
import type { Data } from "./shape-routes.js";
import { checkKeys, missing, objectIn } from "./checks.js";
import type { Draft } from "./draft.js";
import { type Label, labelOf, XSI_TYPE } from "./labels.js";
import { setAttribute, setStep } from "./parts.js";
import { typeLabelOf } from "./reached-kinds.js";
import { formatterOf, textKind } from "./texts.js";
import { takeXsiKeys } from "./xsi-keys.js";

const TOKEN = formatterOf(textKind("token"));
const CASE_KEYS = { keys: ["kind", "value"], keySet: new Set(["kind", "value"]) };

const typeLabels = new WeakMap<Case, Label>();

/** Gives the draft what tells the case apart. Returns the kind and the value of that case. */
export function choose(draft: Draft, choice: Choice, given: unknown, bindings: ValuePrefixes): [Kind, unknown] {
  if (given === null) throw missing(draft);
  const { kind: key, value } = objectIn(draft, given);
  const chosen = choice.byKey.get(key as string);
  if (chosen === undefined) {
    const advice = `It must be { kind, value }, where the kind is ${alternatives([...choice.byKey.keys()].map(quote))}.`;
    throw draft.refuse("UNEXPECTED_NODE", `has the kind ${describe(key)}`, advice);
  }
  checkKeys(draft, choice.options.plain ? takeXsiKeys(draft, given as Data) : (given as Data), CASE_KEYS);
  const { by, byKey, namespaces, isByType, options } = choice;
  if (by === null) {
    const naming = draft.routed.route.namingFor(choice, chosen);
    if (naming === null)
      throw draft.refuse("UNEXPECTED_NODE", `has the kind ${describe(key)}, which its path does not take`);
    setStep(draft, naming.step, naming.label);
  } else if (
    chosen.key.endsWith("*") &&
    (isByType || chosen.key === "*") &&
    options.types?.[chosen.key] === undefined
  ) {
    // An element without the attribute reads as the case "*" too, unless there is a case "". Then a field of the value
    // must write the attribute.
    if (byKey.has("") && !draft.xsi?.has("type") && !writesAttribute(chosen.kind, by.localName))
      throw draft.refuse(
        "INVALID_VALUE",
        `has the kind ${describe(key)}, which does not say what ${quote(`@${by.source}`)} is to be`,
      );
  } else if (chosen.key !== "" && isByType) {
    const type = entryOf(typeLabels, chosen, () => typeLabelOf(choice, chosen));
    if (type.uri === "") bindings.need(draft, "", "");
    else bindings.uriOf(draft, type);
    setAttribute(draft, { label: XSI_TYPE, text: [type], formatter: null });
  } else if (chosen.key !== "") {
    const label = labelOf(by, { namespaces, isGenerated: false });
    const uri = bindings.uriOf(draft, label);
    setAttribute(draft, { label, text: chosen.key, formatter: TOKEN }, uri);
  }
  return [chosen.kind, value ?? null];
}

function writesAttribute(kind: Kind, localName: string | undefined): boolean {
  return [...kindsAt(kind)].some((each) =>
    each.is === Is.Shape
      ? each.otherAttributes.length > 0 || (each.root.attributes?.candidates(localName ?? "").length ?? 0) > 0
      : each.is === Is.Whole && each.name !== "text" && each.name !== "innerXml",
  );
}
