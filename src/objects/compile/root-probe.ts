import type { Name } from "../../core/names.js";
import { keyOfTest, type NameTest } from "../../stream-paths/names.js";
import type { Path, PathStep } from "../../stream-paths/steps.js";
import { Field, Is, type Kind, Shape } from "./model.js";

// A path starts at the element's children, so `r/item` finds nothing in the root `r`. A probe is a hidden shape that
// tries `item` as well, so that an error can point the mistake out.

/** A path that names a child and goes on from there. */
interface LongPath {
  readonly field: Field;
  readonly test: NameTest;
  readonly rest: readonly PathStep[];
}

const keyOf = (steps: readonly PathStep[]): string =>
  steps.map((step) => ("test" in step ? step.axis + keyOfTest(step.test) : step.axis)).join();

/** The paths of a shape that might have been written as if they started above the root. */
export function longPaths({ fields }: Shape): LongPath[] {
  const paths = fields.flatMap((field) => field.paths.flatMap((path) => (path.up === 0 ? { field, path } : [])));
  const long = paths.flatMap(({ field, path: { steps } }) => {
    const next = steps.findIndex(({ axis }, index) => index > 0 && axis !== "self");
    if (next < 0 || steps[0].axis !== "child" || steps[0].test.localName === undefined) return [];
    // Nobody asks for a list of one attribute of the root.
    const isForRoot = steps[next].axis !== "attribute" || field.count === "one" || field.count === "optional";
    return isForRoot ? { field, test: steps[0].test, rest: steps.slice(next) } : [];
  });
  // A shape that has both `@name` and `folder/@name` was written by someone who knows where paths start.
  const own = new Set(long.length === 0 ? [] : paths.map(({ path }) => keyOf(path.steps)));
  return long.filter(({ rest }) => !own.has(keyOf(rest)));
}

const ANY_TEXT: Kind = { is: Is.Whole, name: "text" };

/**
 * The probe for a root: a shape that tells, under each suspect path, whether the rest of that path matches. Null if no
 * path starts with the root's name.
 */
export function probeFor(shape: Shape, root: Name): Shape | null {
  const suspects = longPaths(shape).filter(({ test }) => test.folded === root.folded);
  if (suspects.length === 0) return null;
  const probe = new Shape(suspects.map(({ field }) => field.source));
  for (const [index, { field, rest }] of suspects.entries()) {
    const path: Path = { up: 0, isAnchored: false, steps: rest, gives: "node" };
    const exists = new Field(field.source, index, "exists", field.source, [path], ANY_TEXT, null);
    probe.fields.push(exists);
    probe.unsettled.push(exists);
    probe.root.add(rest, { field: exists, gives: "node" });
  }
  return probe;
}

/**
 * Whether every path of the shape that names a node starts with one name and goes on. Any other path, such as `@id`, shows
 * that its author knows where paths start.
 */
export function hasOnlyLongPaths(shape: Shape): boolean {
  const long = longPaths(shape);
  const named = shape.fields.flatMap(({ paths }) =>
    paths.filter(({ up, steps }) => up === 0 && "test" in (steps[0] ?? {})),
  );
  return long.length === named.length && long.every(({ test }) => test.folded === long[0].test.folded);
}
