import type { Branch } from "../../stream-paths/branch.js";
import type { NameIndex, NameTest } from "../../stream-paths/names.js";
import { type End, Is, type Kind, partsOf, sameNodeShapes, type Shape } from "./model.js";

// A shape is direct when each node is reached by one path at most, and its start tag alone tells by which. Most
// shapes are. It depends on the shape's own paths, and not on the shapes of its fields.

/** The automaton is made by recursion over a path's steps, so a longer path takes the general collector. */
const MOST_STEPS = 100;

/** Whether an attribute, or with `isText` a run of text, can be read by this kind without an object being made. */
function makesNoObject(kind: Kind, isText = false): boolean {
  const parts = new Set([kind]);
  for (const part of parts) {
    if (part.is === Is.Shape) return false;
    const own = isText && part.is === Is.Choice && part.by === null ? part.byKey.get("#text") : undefined;
    for (const next of own === undefined ? partsOf(part) : [own.kind]) parts.add(next);
  }
  return true;
}

/**
 * Whether no name passes both tests, given that their local names agree. An attribute without a prefix has no
 * namespace.
 */
export function areDisjoint(one: NameTest, other: NameTest, isAttribute: boolean): boolean {
  const differ = (a: string | undefined, b: string | undefined) => a !== undefined && b !== undefined && a !== b;
  const namespaceOf = (test: NameTest) => (isAttribute && test.prefix === "" ? "" : test.namespaceURI);
  return differ(one.prefix, other.prefix) || differ(namespaceOf(one), namespaceOf(other));
}

function hasNoOverlap(index: NameIndex<Branch<End>> | null, isAttribute: boolean): boolean {
  for (const { test } of index?.entries.values() ?? []) {
    const rivals = index!.candidates(test.localName ?? "*");
    if (!rivals.every((rival) => rival.test === test || areDisjoint(test, rival.test, isAttribute))) return false;
  }
  return true;
}

function isPlain({ ends, filters, deep }: Branch<End>): boolean {
  return filters === null && deep.length === 0 && ends.length <= 1 && ends.every(({ gives }) => gives === "node");
}

function isDirectLeaf(branch: Branch<End>, isText = false): boolean {
  return isPlain(branch) && branch.ends.every(({ field }) => makesNoObject(field.kind, isText));
}

/** Whether the shape is direct. Context fields do not count, since they take nothing from the element. */
export function isDirect(shape: Shape): boolean {
  if (shape.isDirect === undefined) {
    shape.isDirect = true; // The answer may lead back to this shape.
    shape.isDirect = hasDirectPaths(shape);
  }
  return shape.isDirect;
}

function hasDirectPaths({ root, otherElements, otherAttributes, fields }: Shape): boolean {
  if (root.filters !== null || fields.some(({ paths }) => paths.some(({ steps }) => steps.length > MOST_STEPS)))
    return false;
  if (otherElements.length > 1) return false;
  // What a field at "." enters is not left over for the others, and only the general collector keeps track of that.
  const isSelfInTheWay = (end: End) =>
    otherElements.length > 0 || (otherAttributes.length > 0 && !makesNoObject(end.field.kind));
  if (root.ends.some(isSelfInTheWay)) return false;

  const branches = [root];
  for (const branch of branches) {
    const { ends, children, attributes, text, filters } = branch;
    if (filters !== null) {
      if (branch.isUsed || !filters.areExclusive) return false;
      for (const passed of filters.branches) branches.push(passed);
      continue;
    }
    // The attributes of one tag cannot be split between the two collectors.
    if (attributes !== null && !ends.every(({ field }) => sameNodeShapes(field.kind).every(isDirect))) return false;
    if (!isPlain(branch) || !hasNoOverlap(children, false) || !hasNoOverlap(attributes, true)) return false;
    if (ends.length > 0 && (children !== null || text !== null)) return false;
    if (text !== null && !isDirectLeaf(text, true)) return false;
    // With `a|a/@k` the attribute's value would be stored before the element's, which is complete only at its end.
    const sharesField = (leaf: Branch<End>) => ends.length > 0 && leaf.ends[0].field === ends[0].field;
    for (const { value } of attributes?.entries.values() ?? [])
      if (!isDirectLeaf(value) || sharesField(value)) return false;
    for (const { value } of children?.entries.values() ?? []) branches.push(value);
  }
  return true;
}
