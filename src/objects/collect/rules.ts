import type { XmlLocation } from "../../core/errors.js";
import { prefixesIn, Role, XSI_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { ownString } from "../../core/strings.js";
import { scopesOfData } from "../../core/tree.js";
import { formatAttribute, formatText } from "../../reader/markup/markup-writer.js";
import { isNil } from "../../reader/content/typed.js";
import type { Walk } from "../../reader/walk/walk.js";
import { type Field, Is, type Kind, type WholeKind } from "../compile/model.js";
import type { Plan } from "../compile/plan.js";
import type { Data } from "../compile/template.js";
import { declareInTable, keepPlain, noteUses } from "./carried.js";
import { choose } from "./choose.js";
import { type Collector, MarkupCollector, TextCollector, TreeCollector } from "./collector.js";
import type { Differences } from "./differences.js";
import type { Complaint, KeyedEntry, PendingValue, Outcome } from "./match.js";
import { extended, misfit, describeField, repeatedKey, wrongName } from "./messages.js";
import { PlainCollector } from "./plain-collector.js";

// What kinds and counts mean, for both of the collectors that read shapes.

/**
 * Resolves `given` to the kind that reads this node, by making the choices that its name and attributes decide, and
 * notes the wrappers in `match`. Returns false if the value is null instead, and a complaint if the node does not fit.
 */
export function unwrap(
  match: PendingValue,
  given: Kind,
  node: Slot,
  walk: Walk,
  differences: Differences,
): boolean | Complaint {
  const hasAttributes = node.attributeCount > 0;
  const isNull = hasAttributes && match.field?.count === "optional" && isNil(walk);
  const mayBePlain = node.kind === NodeKind.Element && match.field?.isPlain !== false;
  let kind = given;
  let isByType = false;
  let isValue = false;
  search: for (;;) {
    match.kind = kind;
    if (isNull && kind.is !== Is.Unextended) break;
    switch (kind.is) {
      case Is.Shape:
      case Is.Whole:
      case Is.Text:
        isValue = !(kind.is === Is.Text && hasAttributes && kind.conversion.isNullable && isNil(walk));
        break search;
      case Is.Nullable:
        if (hasAttributes && isNil(walk)) break search;
        break;
      case Is.Unextended: {
        const added = hasAttributes ? addedByType(walk.cursor.attributes.slice(0, node.attributeCount)) : undefined;
        if (added === undefined) break;
        return extended(added.name.qualified);
      }
      case Is.Transform:
        match.wrappers = { step: kind.next, next: match.wrappers };
        break;
      case Is.Named:
        if (kind.test.matches(node)) break;
        return wrongName({ test: kind.test, name: node.name, namespaceURI: node.namespaceURI });
      case Is.Choice: {
        const found = choose(kind, node, walk.cursor);
        if (!("kind" in found)) return found;
        if (hasAttributes && kind.by !== null) differences.decideBy([kind.by]);
        match.wrappers = { step: found.key, next: match.wrappers };
        isByType = kind.isByType;
        kind = found.kind;
        continue;
      }
    }
    kind = kind.inner;
  }
  if (mayBePlain && (hasAttributes || kind.is === Is.Whole)) keepPlain(match, given, walk, !isValue, isByType);
  return isValue;
}

/** If the element has an `xsi:type`: its first attribute that is neither `xsi:…` nor a declaration. */
function addedByType(attributes: readonly Slot[]): Slot | undefined {
  const isXsi = ({ namespaceURI }: Slot) => namespaceURI === XSI_NAMESPACE;
  if (!attributes.some((slot) => isXsi(slot) && slot.name.localName === "type")) return undefined;
  return attributes.find((slot) => !isXsi(slot) && slot.name.role !== Role.Declaration);
}

/** The collector that reads an element by a whole kind. `isEntering` tells whether another path has entered an entity. */
export function wholeCollector(kind: WholeKind, walk: Walk, plan: Plan, isEntering: () => boolean): Collector {
  if (kind === "text") return new TextCollector(walk);
  if (kind === "tree") return new TreeCollector(walk);
  if (kind === "object") return new PlainCollector(walk, plan.options, false);
  return new MarkupCollector(walk, kind === "outerXml", isEntering);
}

/** The value of an attribute or a run of text that is read by a whole kind. */
export function wholeLeaf(kind: WholeKind, leaf: Slot): string {
  if (kind !== "outerXml" && kind !== "innerXml") return ownString(leaf.value);
  const isNamed = kind === "outerXml" && leaf.kind === NodeKind.Attribute;
  return ownString(isNamed ? formatAttribute(leaf.name.qualified, leaf.value, leaf.unresolved) : formatText(leaf));
}

/** Whether a kind that takes in everything below an element also takes an attribute: that element's own, or one inside it. */
export function takesAttribute(kind: WholeKind, isOwn: boolean): boolean {
  return kind !== "text" && !(kind === "innerXml" && isOwn);
}

export function otherAttribute({ name, value }: Slot, walk: Walk): Omit<KeyedEntry, "repeated"> {
  const needsScope = name.role === Role.Prefixed || prefixesIn(value, name.localName).length > 0;
  if (needsScope) noteUses(walk, name.qualified, value);
  return {
    key: name.qualified,
    value: ownString(value),
    scope: (needsScope && walk.cursor.scope.snapshot) || undefined,
  };
}

/** One match of a `keyed`, from the object that holds its key and its value. */
export function entryFor({ field, owner }: PendingValue, data: Data, locate: () => XmlLocation): KeyedEntry {
  const { key, value } = data as { key: string; value: unknown };
  return { key, value, repeated: () => misfit(describeField(field, owner), repeatedKey(key), locate()) };
}

/** The value of an `optional` field for a match. */
export const orFallback = ({ fallback }: Field, value: unknown): unknown => (value === null ? fallback : value);

/** What a complete object gives: itself, or for a field that is used as a kind, that field's value. */
export const valueIn = (data: Data, role: "object" | "field"): unknown => (role === "object" ? data : data[""]);

/** Gives a field its final value, at the end of its object. False when it needs a match and has had none. */
export function completeField(
  { count, key, isPlain }: Field,
  data: Data,
  hasMatched: boolean,
  outcome: Outcome,
): boolean {
  if (count === "one") return hasMatched;
  if (!hasMatched || count === "optional") return true;
  if (count === "exists") data[key] = true;
  else if (count === "keyed" || count === "otherAttributes") {
    const table = (data[key] = objectOf(data[key] as KeyedEntry[], outcome));
    if (isPlain && count === "otherAttributes" && table !== null) declareInTable(table);
  } else {
    // An array that has grown keeps room for 16 more, which would be most of a small record's memory.
    const list = data[key] as unknown[];
    if (list.length > 1) data[key] = list.slice();
  }
  return true;
}

export function objectOf(entries: readonly KeyedEntry[], outcome: Outcome): Data | null {
  if (outcome.failure !== null) return null;
  const values = new Map<string, unknown>();
  for (const entry of entries) {
    if (values.size === values.set(entry.key, entry.value).size) outcome.failure ??= entry.repeated();
  }
  const data = Object.fromEntries(values);
  const scope = entries.find((entry) => entry.scope !== undefined)?.scope;
  if (scope !== undefined) scopesOfData.set(data, scope);
  return data;
}
