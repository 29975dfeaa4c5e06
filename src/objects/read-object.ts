import { State } from "../core/node-type.js";
import { checkOptions, NAMESPACES, type Requirement, STRING } from "../core/settings.js";
import type { Slot } from "../core/slot.js";
import { describe } from "../core/strings.js";
import { type Choice, type RecordHandler, records, recordsAsync } from "../reader/move/loops.js";
import { moveToStartTag } from "../reader/move/navigation.js";
import { requireElement } from "../reader/walk/arguments.js";
import { chain, done, requireSync, runAsync, type Step } from "../reader/walk/steps.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { Collection, type Collector } from "./collector.js";
import { isStep, type Namespaces, PathStep } from "./path.js";
import { PlainCollector } from "./plain-collector.js";
import { Shape } from "./shape.js";
import { ShapeCollector } from "./shape-collector.js";
import type { ObjectOf, ObjectOptions, XmlData, XmlFields, XmlShape } from "./types.js";

const REQUIREMENTS: Record<keyof ObjectOptions, Requirement> = {
  namespaces: NAMESPACES,
  defaultNamespace: STRING,
  arrays: ["an array of names", (value) => Array.isArray(value) && value.every((name) => typeof name === "string")],
};

/** @internal A shape or none, and the options, both checked. */
export class ObjectPlan {
  private readonly shape: Shape | null;
  private readonly namespaces: Namespaces = null;
  private readonly arrays: ReadonlySet<string> | null = null;

  constructor(shape: unknown, options: ObjectOptions | undefined) {
    this.shape = shape == null ? null : Shape.of(shape, "", new Map()).link();
    if (options === undefined) return;
    const {
      namespaces = {},
      defaultNamespace,
      arrays,
    } = checkOptions<ObjectOptions>("option", options, REQUIREMENTS, {});
    const bound = new Map(Object.entries(namespaces));
    if (defaultNamespace !== undefined) bound.set("", defaultNamespace);
    if (bound.size > 0) this.namespaces = bound;
    if (arrays !== undefined) this.arrays = new Set(arrays);
  }

  collectorFor(walk: Walk): Collector {
    const { shape, namespaces, arrays } = this;
    return shape === null ? new PlainCollector(walk, arrays) : new ShapeCollector(walk, shape, namespaces, arrays);
  }

  choiceOf(name: unknown): Choice {
    if (typeof name !== "string" || !isStep(name)) {
      throw new TypeError(`\`name\` must be an element's name, "*" or "*:name", not ${describe(name)}.`);
    }
    const step = new PathStep(name, false);
    const matches = (element: Slot) => step.matches(element, this.namespaces);
    return { chooser: () => ({ matches }), names: ({ owner }) => matches(owner), needsRoot: true };
  }
}

function objectHere(walk: Walk, plan: ObjectPlan): Step<unknown> {
  return chain(walk.state === State.Initial ? moveToStartTag(walk, null) : done(undefined), () => {
    requireElement(walk);
    const collection = new Collection(walk, plan.collectorFor(walk));
    return chain(
      () => collection.run(),
      () => () => {
        walk.pass();
        return collection.collector.result();
      },
    );
  });
}

/** Reads each record of a loop as an object. */
class RecordObjects implements RecordHandler<unknown> {
  /** Null while it is in use, and so after an entity without a text has stopped it in mid-element. */
  private spare: Collection | null = null;
  private depth = 0;

  constructor(private readonly plan: ObjectPlan) {}

  open(walk: Walk): unknown {
    const collection = this.spare ?? new Collection(walk, this.plan.collectorFor(walk));
    this.spare = null;
    this.depth = walk.owner.depth;
    collection.run();
    this.spare = collection;
    return collection.collector.result();
  }

  close(walk: Walk): void {
    if (this.spare === null) walk.moveToEndOf(this.depth);
  }
}

/**
 * Reads the current element as plain data, and moves past its end tag. Before the first read it takes the root. Without
 * a shape, an element with neither attributes nor children is its text, and any other an object.
 */
export function readObject(reader: XmlReader, shape?: null, options?: ObjectOptions): XmlData;
/**
 * Reads the current element by a shape, and moves past its end tag. Before the first read it takes the root. Throws
 * `TypeError` for a wrong shape, `XmlError` when a field is missing or repeated, and `XmlFormatError` when a value does
 * not convert. After those two the reader is past the element.
 */
export function readObject<const Fields extends XmlShape | XmlFields>(
  reader: XmlReader,
  shape: Fields,
  options?: ObjectOptions,
): ObjectOf<Fields>;
export function readObject(reader: XmlReader, shape?: unknown, options?: ObjectOptions): unknown {
  return objectHere(requireSync(walkOf(reader)), new ObjectPlan(shape, options))();
}

/** The async form of {@link readObject}, without a shape. */
export function readObjectAsync(reader: XmlReader, shape?: null, options?: ObjectOptions): Promise<XmlData>;
/** The async form of {@link readObject}. */
export function readObjectAsync<const Fields extends XmlShape | XmlFields>(
  reader: XmlReader,
  shape: Fields,
  options?: ObjectOptions,
): Promise<ObjectOf<Fields>>;
export async function readObjectAsync(reader: XmlReader, shape?: unknown, options?: ObjectOptions): Promise<unknown> {
  return runAsync(walkOf(reader), (walk) => objectHere(walk, new ObjectPlan(shape, options)));
}

/** The data of each element that `reader.elements` would visit. `name` may also be `*` or `*:name`. */
export function readObjects(
  reader: XmlReader,
  name: string,
  shape?: null,
  options?: ObjectOptions,
): IterableIterator<XmlData>;
/**
 * One object for each element that `reader.elements` would visit. `name` may also be `*` or `*:name`. Throws as
 * {@link readObject} does; after bad data, the same iterator can go on with the next record.
 */
export function readObjects<const Fields extends XmlShape | XmlFields>(
  reader: XmlReader,
  name: string,
  shape: Fields,
  options?: ObjectOptions,
): IterableIterator<ObjectOf<Fields>>;
export function readObjects(
  reader: XmlReader,
  name: string,
  shape?: unknown,
  options?: ObjectOptions,
): IterableIterator<unknown> {
  const [walk, plan] = [walkOf(reader), new ObjectPlan(shape, options)];
  return records(walk, plan.choiceOf(name), new RecordObjects(plan));
}

/** The async form of {@link readObjects}, without a shape. */
export function readObjectsAsync(
  reader: XmlReader,
  name: string,
  shape?: null,
  options?: ObjectOptions,
): AsyncIterableIterator<XmlData>;
/** The async form of {@link readObjects}. A record longer than `maxRecordLength` is an `XmlLimitError`. */
export function readObjectsAsync<const Fields extends XmlShape | XmlFields>(
  reader: XmlReader,
  name: string,
  shape: Fields,
  options?: ObjectOptions,
): AsyncIterableIterator<ObjectOf<Fields>>;
export function readObjectsAsync(
  reader: XmlReader,
  name: string,
  shape?: unknown,
  options?: ObjectOptions,
): AsyncIterableIterator<unknown> {
  const [walk, plan] = [walkOf(reader), new ObjectPlan(shape, options)];
  return recordsAsync(walk, plan.choiceOf(name), new RecordObjects(plan));
}
