import { entryOf } from "../../core/maps.js";
import { XSI_NAMESPACE } from "../../core/names.js";
import { quote } from "../../core/strings.js";
import { type Case, type Choice, Is, type Kind, kindsAt, type Shape } from "../../objects/compile/model.js";
import { parseNameTest } from "../../stream-paths/names.js";
import { PatternSyntaxError } from "../../xsd-regex/parse.js";
import { routesOf } from "./shape-routes.js";
import { type Label, labelOf, XSI_NIL } from "./labels.js";
import { checkOverlaps, type Overlap } from "./overlap.js";
import type { Route } from "./route.js";
import { Unwritable } from "./steps.js";
import { formatterOf } from "./texts.js";

/** The label for the `xsi:type` of a case. */
export function typeLabelOf({ options, namespaces }: Choice, { key, kind }: Case): Label {
  const { types = {}, targetNamespace = (kind as Shape).targetNamespace, writable = false } = options;
  const isListed = Object.hasOwn(types, key);
  const name = isListed ? types[key] : key;
  const uri = name.includes(":") ? undefined : isListed ? "" : targetNamespace;
  const bound = new Map([...namespaces, ["", uri ?? "*"]]);
  return labelOf(parseNameTest(name, bound), { namespaces, isGenerated: writable });
}

/** The routes of the shapes that read the node which a route ends on. Those at "." only lead to further shapes among them. */
const routesInside = ({ kind }: Route): Route[] =>
  [...kindsAt(kind)]
    .flatMap((each) => (each.is === Is.Shape ? routesOf(each).routes : []))
    .filter(({ steps }) => steps.length > 0);

/** Checks that what two fields put inside one element can stand together. */
function checkInsideOverlaps(first: readonly Overlap[], blame: (key: string) => void): void {
  const seen = new Map<Route, Set<Route>>();
  const overlaps = first.map((overlap) => ({ ...overlap, key: overlap.route.key }));
  for (const { route, depth, other, key } of overlaps) {
    const others = entryOf(seen, route, () => new Set());
    if (others.size === others.add(other).size) continue;
    blame(key);
    const [own, theirs] = [
      depth === route.steps.length ? routesInside(route) : [route.after(depth)],
      routesInside(other),
    ];
    for (const [left, right] of [
      [own, theirs],
      [theirs, own],
    ])
      for (const overlap of checkOverlaps(left, right, () => undefined)) overlaps.push({ ...overlap, key });
  }
}

/** Checks that a kind, and all the kinds that it reaches, can be written, and gathers their namespaces. */
export class ReachedKinds {
  /** One label for each namespace that its elements or attributes may be in. */
  readonly elements = new Map<string, Label>();
  readonly attributes = new Map<string, Label>();
  /** Whether the value may bring names of its own. */
  hasOwnNames = false;
  /** Whether an element may be written as it is, in whatever the default namespace is. */
  hasBareNames = false;
  /** Whether an element may have text among its children. */
  hasText = false;
  private readonly trails = new Map<Kind, string>();

  /** Throws `TypeError`, naming the field, for what cannot be written. */
  constructor(top: Kind) {
    this.trails.set(top, "");
    for (const [kind, trail] of this.trails) {
      let key = "";
      try {
        this.visit(kind, trail, (blamed) => (key = blamed));
      } catch (error) {
        if (!(error instanceof Unwritable || error instanceof PatternSyntaxError)) throw error;
        const problem = error instanceof Unwritable ? error.message : `has a malformed pattern: ${error.message}`;
        const field = inside(trail, key);
        const subject = field === "" ? "The shape" : `The field ${quote(field)}`;
        throw new TypeError(`${subject} cannot be written, since it ${problem.replace(/\.$/, "")}.`, { cause: error });
      }
    }
  }

  private reach(kind: Kind, trail: string): void {
    if (!this.trails.has(kind)) this.trails.set(kind, trail);
  }

  private note(label: Label | null, isAttribute: boolean): void {
    if (label === null) return;
    this.hasBareNames ||= label.uri === null && !isAttribute && !label.isIndifferent;
    if (label.uri === null) this.hasOwnNames ||= label.prefix !== "";
    else if (!isAttribute || label.uri !== "") (isAttribute ? this.attributes : this.elements).set(label.uri, label);
  }

  private visit(kind: Kind, trail: string, blame: (key: string) => void): void {
    if (kind.is === Is.Shape) {
      if (kind.options.nillable || kind.options.plain) this.note(XSI_NIL, true);
      const { routes, hasText, overlaps } = routesOf(kind, blame);
      checkInsideOverlaps(overlaps, blame);
      this.hasText ||= hasText;
      for (const route of routes) {
        blame(route.key);
        this.visitRoute(route, kind.role === "entry" ? trail : inside(trail, route.key));
      }
    } else if (kind.is === Is.Choice) {
      if (kind.by !== null) this.note(labelOf(kind.by, { namespaces: kind.namespaces, isGenerated: false }), true);
      for (const each of kind.byKey.values()) {
        if (kind.isByType && each.key !== "" && !each.key.endsWith("*")) this.note(typeLabelOf(kind, each), false);
        this.reach(each.kind, inside(trail, each.key));
      }
    } else if (kind.is === Is.Text) {
      if (kind.conversion.type === undefined) throw new Unwritable(NO_WAY_BACK);
      this.hasOwnNames ||= formatterOf(kind).type === "QName";
    } else if (kind.is === Is.Whole) this.hasOwnNames ||= kind.name !== "text";
    else {
      if (kind.is === Is.Transform && typeof kind.back !== "function") throw new Unwritable(NO_WAY_BACK);
      if (kind.is === Is.Nullable) this.attributes.set(XSI_NAMESPACE, XSI_NIL);
      this.reach(kind.inner, trail);
    }
  }

  private visitRoute(route: Route, trail: string): void {
    const { steps, ends, count, kind, isNamedByValue } = route;
    for (const step of [...steps, ...(isNamedByValue ? ends : [])]) {
      this.note(step.label, step.axis === "attribute");
      for (const { label } of step.fixed) this.note(label, true);
    }
    this.hasOwnNames ||= count === "otherAttributes" || route.gives === "name";
    for (const choice of isNamedByValue && steps.length > 0 ? kindsAt(kind) : []) {
      if (choice.is !== Is.Choice || choice.by !== null) continue;
      for (const each of choice.byKey.values()) this.note(route.namingFor(choice, each)?.label ?? null, false);
    }
    this.reach(kind, trail);
  }
}

const NO_WAY_BACK = "is read by a function or a schema that has no way back. Give one: transform(kind, read, write)";

const inside = (trail: string, key: string): string =>
  (trail === "" || key === "" ? trail + key : `${trail}.${key}`).slice(-60);
