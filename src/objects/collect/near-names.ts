import { type Cursor, locateMark, markOf } from "../../core/cursor.js";
import type { XmlError } from "../../core/errors.js";
import { Role } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { inNamespace, quote } from "../../core/strings.js";
import type { Branch, StepName } from "../../stream-paths/branch.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { End, Field, Shape } from "../compile/model.js";
import { hasOnlyLongPaths } from "../compile/root-probe.js";
import { type PendingValue, notesOf, type Site } from "./match.js";
import { describeMiss, misfit, describeField, pathFromAbove, stepKey, targetNamespaceOf, toTake } from "./messages.js";
import type { ElementPath } from "./element-path.js";

// A shape that misses all its elements by a prefix, a namespace or letter case must not give empty data. So it takes
// notes on the nodes that it passes over, and checks them at the end of its element.

/** What is needed to give a node's place and path. */
interface Places {
  readonly cursor: Cursor;
  readonly trail: ElementPath;
}

/** Whether the element is the document's own, and no mere top of a subtree. */
export const isRoot = (depth: number, cursor: Cursor): boolean => depth === 0 && !cursor.hasAncestors;

/**
 * Whether a step names an element of the object's own vocabulary. A miss of `itunes:author` says nothing about a plain
 * `author`.
 */
function isOwn({ source, namespaceURI }: NameTest, owner: PendingValue): boolean {
  return !/^[^*]+:/.test(source) || (namespaceURI !== undefined && namespaceURI === targetNamespaceOf(owner));
}

/**
 * Whether the shape has `otherElements`. A valid document may then have any child, so a near miss is suspect only if
 * the child shares a foreign namespace with its parent.
 */
const hasWildcard = ({ kind }: PendingValue): boolean => (kind as Shape).otherElements.length > 0;

/** A function that gives the site of the cursor's current node, even after the cursor has moved on. */
function siteAt({ cursor, trail }: Places, owner: PendingValue): () => Site {
  const [mark, { offset }] = [markOf(cursor), cursor.node];
  return () => ({ location: locateMark(cursor, mark, offset), path: trail.pathOf(owner.depth) });
}

/** Notes an element or attribute whose name no step from `branch` takes. `owner` is the object whose paths those are. */
export function notePassedOver(branch: Branch<End>, node: Slot, owner: PendingValue, places: Places): void {
  const namesakes = branch.namesakes(node.name);
  if (namesakes !== undefined && node.name.role !== Role.Declaration)
    for (const step of namesakes) noteNearMiss(step, node, owner, places);
  if (node.kind === NodeKind.Element && owner.depth === 0) noteInRoot(node, owner, places);
}

function noteNearMiss(
  { test, isAttribute: wantsAttribute }: StepName,
  node: Slot,
  owner: PendingValue,
  places: Places,
): void {
  const { name, namespaceURI } = node;
  const isAttribute = node.kind === NodeKind.Attribute;
  const miss = { test, name, namespaceURI, wantsAttribute, isAttribute };
  const notes = notesOf(owner);
  const key = stepKey(test, wantsAttribute);
  const known = notes.nearMisses.get(key);
  if (known === undefined || (known.isAttribute !== wantsAttribute && isAttribute === wantsAttribute))
    notes.nearMisses.set(key, miss);

  if (isAttribute || wantsAttribute || owner.hasTakenChild !== 0 || notes.mismatch?.isPrecise || !isOwn(test, owner))
    return;
  if (owner.depth < 0 || (namespaceURI !== "" && namespaceURI !== owner.namespaceURI)) return;
  if (
    hasWildcard(owner) &&
    (namespaceURI !== owner.namespaceURI ||
      namespaceURI === targetNamespaceOf(owner) ||
      name.localName !== test.localName)
  )
    return;
  const problem = `has none of the children that its shape asks for, but has ${describeMiss(miss)}`;
  notes.mismatch = { complaint: [problem, toTake(miss)], site: siteAt(places, owner), isPrecise: true };
}

/** Notes an element or text that an object passes over. In a root, that may be all that a generated shape finds. */
export function noteInRoot(node: Slot, owner: PendingValue, places: Places): void {
  const { role, targetNamespace } = owner.kind as Shape;
  if (targetNamespace === undefined || role !== "object" || owner.hasTakenChild !== 0 || owner.notes?.mismatch) return;
  if (hasWildcard(owner) || !isRoot(owner.depth, places.cursor)) return;
  const root = places.cursor.ancestorAt(0);
  const child =
    node.kind === NodeKind.Element ? `${quote(node.name.qualified)} ${inNamespace(node.namespaceURI)}` : "text";
  const problem = `is ${quote(root.name.qualified)} ${inNamespace(root.namespaceURI)}, and holds nothing that its generated shape knows. It starts with ${child}`;
  const advice = "Check that the document has the format, and the version, that the types were generated for.";
  notesOf(owner).mismatch = { complaint: [problem, advice], site: siteAt(places, owner), isPrecise: false };
}

/** Notes that a field which takes one match has one from another namespace, for the message if a second follows. */
export function noteForeign(field: Field, node: Slot, owner: PendingValue): void {
  if (field.mixesNamespaces && node.namespaceURI !== owner.namespaceURI)
    notesOf(owner).foreign.set(field, node.namespaceURI);
}

/** At the end of an object that has notes: the error if it has missed its element altogether. */
export function mismatchOf(pending: PendingValue, here: () => Site): XmlError | null {
  const { field, owner, notes, hasTakenChild, depth } = pending;
  if (hasTakenChild !== 0) return null;
  const misplaced = notes!.probe && hasOnlyLongPaths(pending.kind as Shape) ? pathFromAbove(pending) : null;
  const mismatch = misplaced === null ? notes!.mismatch : { complaint: misplaced, site: here, isPrecise: true };
  if (mismatch === null) return null;
  // A shape at the path "." shares its element with the one that holds it, whose other fields may have taken a child.
  if (owner !== null && owner.depth === depth && field?.paths.some(({ steps }) => steps.length === 0)) {
    if (!owner.notes?.mismatch?.isPrecise) notesOf(owner).mismatch = mismatch;
    return null;
  }
  const { location, path } = mismatch.site();
  const subject = misplaced === null ? describeField(field, owner) : "The shape";
  return Object.assign(misfit(subject, mismatch.complaint, location, "NAME_MISMATCH"), { path });
}
