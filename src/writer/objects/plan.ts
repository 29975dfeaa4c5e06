import { isQName } from "../../core/chars.js";
import { entryOf } from "../../core/maps.js";
import { splitName } from "../../core/names.js";
import { checkOptions, isTable, type Requirement } from "../../core/settings.js";
import { compileKind } from "../../objects/compile/compile.js";
import { Is, type Kind, kindsAt } from "../../objects/compile/model.js";
import { NAME_OPTIONS, NO_NAMESPACES, ownNamespaces, withOptions } from "../../objects/compile/namespaces.js";
import { parseNameTest } from "../../stream-paths/names.js";
import { routesOf } from "./shape-routes.js";
import { refuseEarlyModules } from "./early-modules.js";
import { type Label, labelOf } from "./labels.js";
import { namesItsNode, Route } from "./route.js";
import { RouteStep } from "./steps.js";
import { ReachedKinds } from "./reached-kinds.js";

/** How to write an object. */
export interface WriteObjectOptions {
  /** The element's name, where the shape has none. */
  readonly element?: string | undefined;
  /** Prefixes and their namespaces: for the shape's paths, for the output, and for those that the value uses but does not know. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The namespace of element names without a prefix, which is also the default one of the output. */
  readonly defaultNamespace?: string | undefined;
  /** Adds `xsi:schemaLocation`: where the schema for the element's namespace is, or that for each of several namespaces. */
  readonly schemaLocation?: string | Readonly<Record<string, string>> | undefined;
}

export const OBJECT_OPTIONS: Record<keyof WriteObjectOptions, Requirement> = {
  ...NAME_OPTIONS,
  element: ["an element's name", (value: unknown): boolean => typeof value === "string" && isQName(value)],
  schemaLocation: [
    "a location, or an object of namespaces and their locations",
    (value: unknown): boolean => typeof value === "string" || isTable(value, (_, each) => typeof each === "string"),
  ],
};

/** What is worked out once for each kind that is written. */
interface Prepared {
  readonly reached: ReachedKinds;
  readonly route: Route;
}

const prepared = new WeakMap<Kind, Prepared>();

function prepare(kind: Kind, given: unknown): Prepared {
  refuseEarlyModules(given);
  const reached = new ReachedKinds(kind);
  const vocabulary = { namespaces: NO_NAMESPACES, isGenerated: false };
  // The name comes from the value, or else from the option.
  const step = new RouteStep("child", parseNameTest(namesItsNode(kind) ? "*" : "_", NO_NAMESPACES), vocabulary);
  return { reached, route: new Route("", "one", kind, [[step]], vocabulary) };
}

/** A shape or none, and the options, both checked. */
export class WritePlan {
  readonly options: WriteObjectOptions;
  readonly reached: ReachedKinds;
  /** The route to the outermost element. */
  readonly route: Route;
  /** The root's name by the option `element`, or null. */
  readonly element: Label | null;

  /** Throws `TypeError` for a wrong option, and for a shape that cannot be written. */
  constructor(given: unknown, options: WriteObjectOptions = {}) {
    const checked = (this.options = checkOptions<WriteObjectOptions>("option", options, OBJECT_OPTIONS, {}));
    const outer = withOptions(NO_NAMESPACES, checked);
    const kind = compileKind(given ?? "object", outer);
    ({ reached: this.reached, route: this.route } = entryOf(prepared, kind, () => prepare(kind, given)));
    const { element } = checked;
    if (element === undefined && !this.route.isNamedByValue)
      throw new TypeError(
        'Nothing says what the element is called. Give its name as the option `element`, such as { element: "order" }.',
      );
    const namespaces = withOptions(ownNamespaces(given, outer), checked);
    const uri =
      element === undefined || splitName(element).prefix || namespaces.get("") !== "*" ? undefined : schemaOf(kind);
    const isGenerated = uri !== undefined;
    this.element =
      element === undefined
        ? null
        : labelOf(parseNameTest(element, isGenerated ? new Map([["", uri]]) : namespaces), { namespaces, isGenerated });
  }
}

/** For a generated type: the namespace that its elements are likely to be in. That is none where its children are in none. */
function schemaOf(kind: Kind): string | undefined {
  const shape = [...kindsAt(kind)].find((each) => each.is === Is.Shape && each.options.writable);
  if (shape?.is !== Is.Shape) return undefined;
  const isUnqualified = routesOf(shape).routes.some(({ ends }) =>
    ends.some(({ axis, label }) => axis === "child" && label?.uri === ""),
  );
  return isUnqualified ? "" : shape.targetNamespace;
}
