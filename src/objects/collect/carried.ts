import { conversionTo } from "../../convert/conversion.js";
import type { Bindings } from "../../core/bindings.js";
import { entryOf } from "../../core/maps.js";
import { declarationName, nameOf, prefixesIn, XSI_NAMESPACE } from "../../core/names.js";
import { ownString } from "../../core/strings.js";
import { scopesOfData, type XmlTree } from "../../core/tree.js";
import type { Walk } from "../../reader/walk/walk.js";
import { Is, isSelf, type Kind } from "../compile/model.js";
import type { Data } from "../compile/template.js";
import type { PendingValue, Wrapper } from "./match.js";

// What a value needs from its document in order to be written again, beside what its fields take.

/** The prefixes that an attribute may use. `""` is among them for an `xsi:type` without one. */
function prefixesUsedBy(key: string, value: string): string[] {
  const { prefix, localName } = nameOf(key);
  const isBareType = prefix !== "" && localName === "type" && !value.includes(":");
  return prefix === "xmlns" || key === "xmlns"
    ? []
    : [...(prefix ? [prefix] : []), ...(isBareType ? [""] : prefixesIn(value, localName))];
}

/** For each walk: the namespaces that a prefix has had in its trees and other attributes. */
const usesByFamily = new WeakMap<object, Map<string, Set<string | undefined>>>();

export function noteUses({ family, cursor }: Walk, key: string, value: string): void {
  const uses = entryOf(usesByFamily, family, () => new Map<string, Set<string | undefined>>());
  for (const prefix of prefixesUsedBy(key, value)) {
    const uri = cursor.scope.lookup(prefix);
    if (uri !== undefined && (uses.size < 1000 || uses.has(prefix))) {
      const uris = entryOf(uses, prefix, () => new Set());
      if (uris.size < 2) uris.add(uri);
    }
  }
}

/** The prefixes that have stood for another namespace somewhere in a value than they do in `scope`. */
export const reboundIn = ({ family }: Walk, scope: Bindings): string[] =>
  Array.from(usesByFamily.get(family) ?? []).flatMap(([prefix, uris]) =>
    uris.size > 1 || !uris.has(scope.get(prefix)) ? prefix : [],
  );

/** Adds to a table of attributes the declarations of those prefixes, as far as they are in scope. */
function declare(attributes: Data, prefixes: Iterable<string>, scope: Bindings | undefined): void {
  for (const prefix of prefixes) {
    const uri = scope?.get(prefix) ?? (prefix === "" ? "" : undefined);
    if (uri !== undefined && prefix !== "xml" && prefix !== "xmlns") attributes[declarationName(prefix)] ??= uri;
  }
}

const usedIn = (attributes: Data): string[] =>
  Object.entries(attributes).flatMap(([key, value]) => prefixesUsedBy(key, value as string));

export const declareInTable = (table: Data): void => declare(table, usedIn(table), scopesOfData.get(table));

function withDeclarations(top: unknown): unknown {
  const [trees, prefixes] = [[top as XmlTree], new Set<string>()];
  for (const { attributes, children } of trees) {
    for (const prefix of usedIn(attributes)) prefixes.add(prefix);
    for (const child of children) {
      if (typeof child !== "string") trees.push(child);
      else for (const prefix of prefixesIn(child)) prefixes.add(prefix);
    }
  }
  declare(trees[0].attributes, prefixes, scopesOfData.get(trees[0]));
  return top;
}

const XSI_TYPES = new Map(
  Object.entries({
    type: "QName",
    nil: "boolean",
    schemaLocation: "string",
    noNamespaceSchemaLocation: "string",
  } as const),
);

const isPlain = (kind: Kind): boolean =>
  ("options" in kind && kind.options?.plain === true) || ("inner" in kind && isPlain(kind.inner));

/**
 * Under the shape option `plain`, once `unwrap` has chosen the kind: keeps the element's `xsi:` attributes in its own object, or
 * if it has none, in that of its owner. `isNull` says that the value is null, and `isByType` that a case
 * has been chosen by `xsi:type`.
 */
export function keepPlain(match: PendingValue, given: Kind, walk: Walk, isNull: boolean, isByType: boolean): void {
  const { field, owner, wrappers } = match;
  const kind = match.kind!;
  if (!(field?.isPlain ?? isPlain(given))) return;
  if (kind.is === Is.Whole && kind.name === "tree" && !isNull)
    return void (match.wrappers = { step: withDeclarations, next: wrappers });
  if (field?.paths.some(isSelf)) return;
  const { attributes, node } = walk.cursor;
  if (!attributes.slice(0, node.attributeCount).some(({ namespaceURI }) => namespaceURI === XSI_NAMESPACE)) return;
  const isObject = !isNull && kind.is === Is.Shape && kind.role === "object";
  if (isObject && kind.otherAttributes.length > 0) return;
  let caseKey: string | undefined;
  for (let at = wrappers; at !== null; at = at.next) if (typeof at.step === "string") caseKey ??= at.step;
  const isTyped = isByType && caseKey !== "*";
  const entries = attributes.slice(0, node.attributeCount).flatMap(({ name: { localName }, namespaceURI, value }) => {
    const type =
      namespaceURI === XSI_NAMESPACE && !(isTyped && localName === "type") ? XSI_TYPES.get(localName) : undefined;
    return type === undefined ? [] : [[`@xsi:${localName}`, conversionTo(type).parse(ownString(value), walk)] as const];
  });
  if (entries.length === 0) return;
  const keep = (data: unknown): unknown => Object.assign(data as object, Object.fromEntries(entries));
  if (isObject) match.wrappers = { step: keep, next: wrappers };
  else if (caseKey !== undefined) match.wrappers = afterCase(wrappers!, keep);
  else if (field !== null && field.key !== "") {
    // The general collector has given the item its place by now, and the direct one adds it later.
    const data = owner!.data!;
    const index = match.index ?? (data[field.key] as unknown[] | null)?.length;
    for (const [key, value] of entries)
      data[`${field.key}${field.count === "many" ? `[${index! + 1}]` : ""}/${key}`] = value;
  }
}

/** The same wrappers, with one more right outside the innermost case. */
const afterCase = ({ step, next }: Wrapper, more: Wrapper["step"]): Wrapper => ({
  step,
  next: typeof step === "string" ? { step: more, next } : afterCase(next!, more),
});
