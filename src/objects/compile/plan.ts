import { isQName } from "../../core/chars.js";
import { entryOf } from "../../core/maps.js";
import { checkOptions, FLAG, FUNCTION, isTable, type Requirement } from "../../core/settings.js";
import { Branch } from "../../paths/branch.js";
import type { Namespaces } from "../../paths/names.js";
import { FROM_ROOT } from "../../paths/steps.js";
import type { ObjectOptions } from "../types.js";
import { compileKind, sameNodeParts } from "./compile.js";
import { isDirect } from "./direct.js";
import { type End, Is, type Kind, partsOf } from "./model.js";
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

/** What holds for a kind together with all that it reaches. */
interface Survey {
  readonly context: ContextPaths | null;
  readonly isDirect: boolean;
  readonly rootNames: ReadonlySet<string>;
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
  const here = new Set([top]);
  for (const kind of here) for (const part of sameNodeParts(kind)) here.add(part);
  return {
    rootNames: new Set(
      [...here].flatMap((kind) => (kind.is === Is.Shape ? longPaths(kind) : [])).map(({ test }) => test.folded!),
    ),
    context: relative.isUsed || absolute.isUsed ? { relative, absolute } : null,
    isDirect: [...reached].every((kind) => kind.is !== Is.Shape || isDirect(kind)),
  };
}

/** A kind or none, and the options, both checked. */
export class Plan {
  readonly kind: Kind;
  readonly context: ContextPaths | null;
  /** Whether `DirectCollector` can read it. */
  readonly isDirect: boolean;
  /** The first names of its paths that have more steps, in lower case. A root of such a name needs a second look. */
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
    ({ context: this.context, isDirect: this.isDirect, rootNames: this.rootNames } = entryOf(surveys, kind, surveyOf));
  }

  /** For the name of a loop. */
  get namespaces(): Namespaces {
    return ownNamespaces(this.given, this.outer);
  }
}
