import { entryOf } from "../../core/maps.js";
import { checkOptions, type Requirement } from "../../core/settings.js";
import { Branch } from "../../paths/branch.js";
import type { Namespaces } from "../../paths/names.js";
import { FROM_ROOT } from "../../paths/steps.js";
import { KindSpec } from "../specs.js";
import type { ObjectOptions } from "../types.js";
import { compileKind } from "./compile.js";
import { isDirect } from "./direct.js";
import { type End, Is, type Kind, partsOf } from "./model.js";
import { NAME_OPTIONS, NO_NAMESPACES, withOptions } from "./namespaces.js";

const REQUIREMENTS: Record<keyof ObjectOptions, Requirement> = {
  ...NAME_OPTIONS,
  arrays: ["an array of names", (value) => Array.isArray(value) && value.every((name) => typeof name === "string")],
};

/** The paths that gather context. Any element may turn out to be an ancestor, so the relative ones start at each. */
export interface ContextPaths {
  readonly relative: Branch<End>;
  readonly absolute: Branch<End>;
}

/** What holds for a kind together with all that it reaches. */
interface Survey {
  readonly context: ContextPaths | null;
  readonly isDirect: boolean;
}

const surveys = new WeakMap<Kind, Survey>();

function surveyOf(top: Kind): Survey {
  const [relative, absolute] = [new Branch<End>(), new Branch<End>()];
  const reached = new Set([top]);
  for (const kind of reached) {
    for (const part of partsOf(kind)) reached.add(part);
    for (const { up, field } of kind.is === Is.Shape ? kind.fields.flatMap((each) => each.sources ?? []) : []) {
      for (const { steps, gives } of field.paths) (up === FROM_ROOT ? absolute : relative).add(steps, { field, gives });
    }
  }
  return {
    context: relative.isUsed || absolute.isUsed ? { relative, absolute } : null,
    isDirect: [...reached].every((kind) => kind.is !== Is.Shape || isDirect(kind)),
  };
}

/** The namespaces that a shape carries, also through the kinds that only wrap it. */
function ownNamespaces(given: unknown, outer: Namespaces): Namespaces {
  const details = given instanceof KindSpec ? given.details : null;
  if (details === null || !("inner" in details)) return outer;
  return ownNamespaces(details.inner, details.is === "shape" ? withOptions(outer, details.options) : outer);
}

/** A kind or none, and the options, both checked. */
export class Plan {
  readonly kind: Kind;
  readonly context: ContextPaths | null;
  /** Whether `DirectCollector` can read it. */
  readonly isDirect: boolean;
  readonly arrays: ReadonlySet<string> | null;
  private readonly outer: Namespaces;

  constructor(
    private readonly given: unknown,
    options: ObjectOptions = {},
  ) {
    const checked = checkOptions<ObjectOptions>("option", options, REQUIREMENTS, {});
    const outer = (this.outer = withOptions(NO_NAMESPACES, checked));
    const kind = (this.kind = compileKind(given ?? "object", outer));
    ({ context: this.context, isDirect: this.isDirect } = entryOf(surveys, kind, surveyOf));
    this.arrays = checked.arrays === undefined ? null : new Set(checked.arrays);
  }

  /** For the name of a loop. */
  get namespaces(): Namespaces {
    return ownNamespaces(this.given, this.outer);
  }
}
