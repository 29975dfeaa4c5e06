import { STARVED } from "../core/cursor.js";
import { State } from "../core/node-type.js";
import { keepSpecimen } from "../core/specimens.js";
import { reboundInData, scopesOfData, type XmlTree } from "../core/tree.js";
import type { DomNode } from "../dom/any-node.js";
import { openWalk } from "../open/open-walk.js";
import { type LoopTarget, records, recordsAsync } from "../reader/move/loops.js";
import { moveToContent, moveToStartTag } from "../reader/move/navigation.js";
import { requireElement } from "../reader/walk/arguments.js";
import { chain, done, requireSync, runAsync, type Step } from "../reader/walk/steps.js";
import { rest } from "../reader/walk/subtree.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, XmlReader } from "../reader/xml-reader.js";
import type { XmlSource, XmlStream } from "../text/source/source.js";
import { refuseStream } from "../text/xml-text-reader.js";
import { reboundIn } from "./collect/carried.js";
import { Absent } from "./collect/match.js";
import { Plan } from "./compile/plan.js";
import { recordTarget, recordPaths } from "./record-finder.js";
import { isAtStart, RecordReader } from "./record-reader.js";
import type { ObjectOf, ObjectOptions, XmlData, XmlKind } from "./types.js";

/** The walk of a reader, or a new walk over a source. `isOwner` is true for a new one. */
function walkFor(source: unknown, { options: { settings } }: Plan): [walk: Walk, isOwner: boolean] {
  if (!(source instanceof XmlReader)) return [openWalk(source, settings), true];
  if (settings === undefined) return [walkOf(source), false];
  throw new TypeError(
    "The `settings` option is for a source. This is a reader, so give them to the call that made it.",
  );
}

function makeSpecimen(): unknown {
  const loops = [null, { b: "string" } as const].map((fields) =>
    readObjects("<r><a><b/></a></r>", "a", fields as null),
  );
  for (const loop of loops) loop.next();
  return loops;
}

/** Compiles the arguments. A wrong shape must not leave the file of `readObject(openFile(path), shape)` open. */
function planFor(source: unknown, shape: unknown, options: ObjectOptions | undefined): Plan {
  keepSpecimen(makeSpecimen);
  try {
    return new Plan(shape, options);
  } catch (error) {
    if (source instanceof XmlReader) rest(walkOf(source));
    throw error;
  }
}

/** Passes the white space and comments before an element. */
function moveToObject(walk: Walk): Step<unknown> {
  if (walk.state === State.Initial) return moveToStartTag(walk, null);
  return walk.attribute === null ? () => moveToContent(walk) : done(undefined);
}

function objectHere(walk: Walk, plan: Plan, isOwner: boolean): Step<unknown> {
  const reader = new RecordReader(walk, plan, isOwner);
  if (isAtStart(walk)) reader.shapes?.startDocument();
  const step = chain(moveToObject(walk), () => {
    requireElement(walk);
    return chain(
      () => (reader.read(), walk.cursor.scope.snapshot),
      (scope) => () => {
        while (walk.pass() && isOwner);
        const value = reader.result();
        if (value instanceof Absent) throw value.error;
        if (scope !== null && typeof value === "object" && value !== null && !scopesOfData.has(value)) {
          scopesOfData.set(value, scope);
          const rebound = reboundIn(walk, scope);
          if (rebound.length > 0) reboundInData.set(value, rebound);
        }
        return value;
      },
    );
  });
  return () => {
    try {
      const value = step();
      if (walk.owner.depth === 0) rest(walk);
      return value;
    } catch (error) {
      if (error === STARVED) throw error;
      rest(walk);
      void reader.leave();
      throw error;
    }
  };
}

function loopOver(source: unknown, name: string, plan: Plan): [Walk, LoopTarget, RecordReader] {
  const paths = recordPaths(name, plan);
  const [walk, isOwner] = walkFor(source, plan);
  const reader = new RecordReader(walk, plan, isOwner);
  return [walk, recordTarget(name, paths, plan, reader), reader];
}

/**
 * Reads a reader's current element as plain data, and moves past its end tag. Before the first read it takes the root,
 * as it does of a source, which it reads to its end. Without a shape, an element with neither attributes nor children is
 * its text, and any other an object.
 */
export function readObject(
  source: XmlReader | XmlSource | DomNode | XmlTree,
  shape?: null,
  options?: ObjectOptions,
): XmlData;
/**
 * Reads a reader's current element by a shape or any other kind, and moves past its end tag. Before the first read it
 * takes the root, as it does of a source, which it reads to its end. Throws `TypeError` for a wrong shape, `XmlError` when
 * a field is missing or repeated, and `XmlFormatError` when a value does not convert. After those two the reader is past
 * the element.
 */
export function readObject<const Fields extends XmlKind>(
  source: XmlReader | XmlSource | DomNode | XmlTree,
  shape: Fields,
  options?: ObjectOptions,
): ObjectOf<Fields>;
export function readObject(source: unknown, shape?: unknown, options?: ObjectOptions): unknown {
  const plan = planFor(source, shape, options);
  const [walk, isOwner] = walkFor(refuseStream(source), plan);
  return objectHere(requireSync(walk), plan, isOwner)();
}

/** The async form of {@link readObject}, without a shape. It takes streams too. */
export function readObjectAsync(
  source: XmlReader | XmlSource | XmlStream | DomNode | XmlTree,
  shape?: null,
  options?: ObjectOptions,
): Promise<XmlData>;
/** The async form of {@link readObject}. It takes streams too. */
export function readObjectAsync<const Fields extends XmlKind>(
  source: XmlReader | XmlSource | XmlStream | DomNode | XmlTree,
  shape: Fields,
  options?: ObjectOptions,
): Promise<ObjectOf<Fields>>;
export async function readObjectAsync(source: unknown, shape?: unknown, options?: ObjectOptions): Promise<unknown> {
  const plan = planFor(source, shape, options);
  const [walk, isOwner] = walkFor(source, plan);
  return runAsync(walk, () => objectHere(walk, plan, isOwner));
}

/** The data of each outermost element that the path `name` matches, at any depth in what `reader.elements` would cover. */
export function readObjects(
  source: XmlReader | XmlSource | DomNode | XmlTree,
  name: string,
  shape?: null,
  options?: ObjectOptions,
): IterableIterator<XmlData>;
/**
 * One object for each outermost element that the path `name` matches, at any depth in what `reader.elements` would cover.
 * A path that starts with `/` covers the rest of the document. A source is closed when the loop is left. Throws as
 * {@link readObject} does; after bad data, the same iterator can go on with the next record.
 */
export function readObjects<const Fields extends XmlKind>(
  source: XmlReader | XmlSource | DomNode | XmlTree,
  name: string,
  shape: Fields,
  options?: ObjectOptions,
): IterableIterator<ObjectOf<Fields>>;
export function readObjects(
  source: unknown,
  name: string,
  shape?: unknown,
  options?: ObjectOptions,
): IterableIterator<unknown> {
  return records(...loopOver(refuseStream(source), name, planFor(source, shape, options)));
}

/** The async form of {@link readObjects}, without a shape. It takes streams too. */
export function readObjectsAsync(
  source: XmlReader | XmlSource | XmlStream | DomNode | XmlTree,
  name: string,
  shape?: null,
  options?: ObjectOptions,
): AsyncIterableIterator<XmlData>;
/** The async form of {@link readObjects}. It takes streams too. A record longer than `maxRecordLength` is an `XmlLimitError`. */
export function readObjectsAsync<const Fields extends XmlKind>(
  source: XmlReader | XmlSource | XmlStream | DomNode | XmlTree,
  name: string,
  shape: Fields,
  options?: ObjectOptions,
): AsyncIterableIterator<ObjectOf<Fields>>;
export function readObjectsAsync(
  source: unknown,
  name: string,
  shape?: unknown,
  options?: ObjectOptions,
): AsyncIterableIterator<unknown> {
  return recordsAsync(...loopOver(source, name, planFor(source, shape, options)));
}
