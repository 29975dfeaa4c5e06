import { isQName } from "../../core/chars.js";
import { entryOf } from "../../core/maps.js";
import { checkOptions, FLAG, FUNCTION, isTable, type Requirement } from "../../core/settings.js";
import { Branch } from "../../stream-paths/branch.js";
import type { Namespaces } from "../../stream-paths/names.js";
import { FROM_ROOT } from "../../stream-paths/steps.js";
import type { ObjectOptions } from "../types.js";
import { compileKind } from "./compile.js";
import { isDirect } from "./direct.js";
import { type End, Is, type Kind, partsOf, sameNodeShapes, type Shape } from "./model.js";
import { NAME_OPTIONS, NO_NAMESPACES, ownNamespaces, withOptions } from "./namespaces.js";
import { longPaths } from "./root-probe.js";

const REQUIREMENTS: Record<keyof ObjectOptions, Requirement> = {
  ...NAME_OPTIONS,
  arrays: [
    'an array of the names of children, such as "item", or "*" for all. A name counts at any depth, and is no path',
    (value) =>
      Array.isArray(value) && value.every((name) => typeof name === "string" && (name === "*" || isQName(name))),
  ],
  localNames: FLAG,
  nested: FLAG,
  onUnknown: ['"throw" or a function', (value) => value === "throw" || typeof value === "function"],
  onBadValue: FUNCTION,
  settings: ["an object of a reader's settings", (value) => isTable(value, () => true)],
};

/** The paths that gather context. Any element may turn out to be an ancestor, so the relative ones start at each. */
export interface ContextPaths {
  readonly relative: Branch<End>;
  readonly absolute: Branch<End>;
}

/** What a kind, with all the kinds that it reaches, needs beside its own element: context, or a probe of the root. */
interface Needs {
  readonly context: ContextPaths | null;
  readonly rootNames: ReadonlySet<string>;
}

const knownNeeds = new WeakMap<Kind, Needs>();

function needsOf(top: Kind): Needs {
  const [relative, absolute] = [new Branch<End>(), new Branch<End>()];
  const reached = new Set([top]);
  for (const kind of reached) {
    for (const part of partsOf(kind)) reached.add(part);
    for (const { up, field } of kind.is === Is.Shape ? kind.unsettled.flatMap((each) => each.sources ?? []) : []) {
      for (const { steps, gives } of field.paths) (up === FROM_ROOT ? absolute : relative).add(steps, { field, gives });
    }
  }
  return {
    rootNames: new Set(sameNodeShapes(top).flatMap((shape) => longPaths(shape).map(({ test }) => test.folded!))),
    context: relative.isUsed || absolute.isUsed ? { relative, absolute } : null,
  };
}

const detachable = new WeakMap<Shape, boolean>();

/** Whether the fast path can fill an object of this shape on its own: no field is at `"."`, and none holds a shape with context. */
export function isDetachable(shape: Shape, plan: Plan): boolean {
  if (shape.root.ends.length > 0 || !isDirect(shape)) return false;
  return plan.context === null || entryOf(detachable, shape, holdsNoContext);
}

function holdsNoContext({ fields }: Shape): boolean {
  return fields.every(({ sources, kind }) =>
    // A union such as `../a|a` gathers from the element itself too.
    sources === null ? entryOf(knownNeeds, kind, needsOf).context === null : sources.every(({ up }) => up > 0),
  );
}

/** The checked and compiled arguments of one call: its kind, which is `"object"` if it has none, and its options. */
export class Plan {
  readonly kind: Kind;
  readonly context: ContextPaths | null;
  /** The first names of the paths that have several steps, in lower case. A root with such a name is probed. */
  readonly rootNames: ReadonlySet<string>;
  readonly options: ObjectOptions;
  private readonly outer: Namespaces;

  constructor(
    private readonly given: unknown,
    options: ObjectOptions = {},
  ) {
    const checked = (this.options = checkOptions<ObjectOptions>("option", options, REQUIREMENTS, {}));
    const outer = (this.outer = withOptions(NO_NAMESPACES, checked));
    const kind = (this.kind = compileKind(given ?? "object", outer));
    ({ context: this.context, rootNames: this.rootNames } = entryOf(knownNeeds, kind, needsOf));
  }

  /** The namespaces for the name of a loop. */
  get namespaces(): Namespaces {
    return ownNamespaces(this.given, this.outer);
  }
}
