import { type Name, Role, XSI_NAMESPACE } from "../../core/names.js";
import { quote } from "../../core/strings.js";
import type { ValuePrefixes, ReadScope } from "./bindings.js";
import type { Attribute, DraftText, Draft } from "./draft.js";
import { asWritten, type Label } from "./labels.js";
import type { RouteStep } from "./steps.js";
import { Opening, type Text } from "./output-queue.js";
import type { Formatter } from "./texts.js";

// Gives a draft its name, attributes and text. Several fields may give the same one, as long as they agree.

/** The text with each name that is still to get a prefix as its local name. */
export const plainText = (text: Text): string =>
  typeof text === "string" ? text : text.map((part) => (typeof part === "string" ? part : part.localName)).join("");

/** Two fields have given a text for the same node. Keeps in `known` one that reads right for both, or throws. */
function merge(draft: Draft, known: DraftText, text: Text, formatter: Formatter | null): void {
  const [old, other] = [plainText(known.text), plainText(text)];
  const isLate = (each: Text, rival: string) =>
    typeof each !== "string" && rival.trim().endsWith(`:${plainText(each)}`);
  if (isLate(text, old) || (old === other && typeof known.text === "string")) return;
  if (old === other || isLate(known.text, other) || known.formatter?.agrees(old, other))
    Object.assign(known, { text, formatter });
  else if (!formatter?.agrees(other, old))
    throw draft.refuse(
      "INVALID_VALUE",
      `is ${quote(other)}, but another key gives the same node the text ${quote(old)}`,
    );
}

export function setText(draft: Draft, text: Text, formatter: Formatter | null = null): void {
  if (draft.content === null) draft.content = { text, formatter };
  else merge(draft, draft.content, text, formatter);
}

/** `uri` is the namespace of a label that is written as it is. */
export function setAttribute(draft: Draft, attribute: Attribute, uri = attribute.label.uri): void {
  const { element } = draft;
  const { attributes } = element;
  const { label } = attribute;
  const byKey = (element.attributesByKey ??= new Map(attributes.map((each) => [each.label.key, each])));
  const key = uri ? `${label.localName} ${uri}` : label.key;
  const known = byKey.get(key);
  if (known === undefined) attributes.push(attribute);
  else {
    merge(draft, known, attribute.text, attribute.formatter);
    // A prefix that the value spells out is part of it.
    if (label.uri === null) known.label = label;
  }
  byKey.set(key, known ?? attribute);
}

/** Adds an attribute by its name as it is written, as trees and data have them. */
export function setNamedAttribute(
  draft: Draft,
  name: Name,
  text: string,
  bindings: ValuePrefixes,
  scope?: ReadScope,
): void {
  if (!name.isValid)
    throw draft.refuse("INVALID_NAME", `has an attribute ${quote(name.qualified)}, which is not a valid name`);
  const isDeclaration = name.role === Role.Declaration;
  const uri = isDeclaration || name.prefix === "" ? null : bindings.resolve(draft, name.prefix, scope);
  if (uri === XSI_NAMESPACE && name.localName === "type") bindings.provideForName(draft, text, scope);
  else if (!isDeclaration) bindings.provideFor(draft, text, scope, name.localName);
  setAttribute(draft, { label: asWritten(name), text, formatter: null }, uri);
}

/** Makes the draft a node of this step. */
export function setStep(draft: Draft, step: RouteStep, label: Label | null): void {
  draft.label = label ?? draft.label;
  if (draft.step === step) return;
  draft.step = step;
  draft.axis = step.axis;
  for (const each of step.fixed) setAttribute(draft, { ...each, formatter: null });
}

/** Gives the draft the name that its value has. `uri` is null if the value does not say. */
export function setName(draft: Draft, name: Name, uri: string | null, hasPrefix = true): RouteStep {
  const { route, at } = draft.routed;
  const steps = draft.step !== null ? [draft.step] : [];
  const isTaken = (step: RouteStep) =>
    hasPrefix
      ? step.takes(name, uri)
      : step.test !== null && (step.test.localName ?? name.localName) === name.localName;
  if (!name.isValid) throw draft.refuse("INVALID_NAME", `has the name ${quote(name.qualified)}, which is not valid`);
  const step = (route.isNamedByValue && at === route.steps.length ? route.ends : steps).find(isTaken);
  if (step === undefined)
    throw draft.refuse("UNEXPECTED_NODE", `has the name ${quote(name.qualified)}, which its path does not take`);
  setStep(
    draft,
    step,
    hasPrefix ? asWritten(name) : draft.label?.localName === name.localName ? null : step.labelFor(name.localName),
  );
  return step;
}

/** Keeps indentation out of the element. */
export function setMixed(draft: Draft): void {
  (draft.opening ??= new Opening()).isMixed = true;
}
