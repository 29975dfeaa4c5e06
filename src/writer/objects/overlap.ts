import { entryOf } from "../../core/maps.js";
import { quote } from "../../core/strings.js";
import { areDisjoint } from "../../objects/compile/direct.js";
import { Is, kindsAt } from "../../objects/compile/model.js";
import type { Route } from "./route.js";
import { type RouteStep, Unwritable } from "./steps.js";

// Two fields may read the same node. Where their steps are the same they write it together. Where one would also read what
// the other writes for itself, the shape cannot be written.

type Steps = readonly RouteStep[];

/**
 * Two routes to one element: after `depth` steps, `route` reaches the element that `other` ends on. What each puts inside
 * that element may overlap too.
 */
export interface Overlap {
  readonly route: Route;
  readonly depth: number;
  readonly other: Route;
}

/** Whether `step` would also take the node that is made for `other`, wherever that stands. */
function takes(step: RouteStep, other: RouteStep): boolean {
  if (step.axis !== other.axis) return false;
  const [{ test, label }, { test: otherTest, label: otherLabel }] = [step, other];
  if (test !== null && otherTest !== null) {
    const isVague = label === null || otherLabel === null || label.isIndifferent;
    const isSameName = isVague
      ? (test.localName ?? otherTest.localName) === (otherTest.localName ?? test.localName) &&
        !areDisjoint(test, otherTest, step.axis === "attribute")
      : label.key === otherLabel.key;
    if (!isSameName) return false;
  }
  return step.predicates.length === 0 || step.holds(otherLabel, other.fixed);
}

/** How many leading `steps` would also match the nodes that are written for the steps `others`. */
function sharedLength(steps: Steps, others: Steps): number {
  const areApart = (step: RouteStep, other: RouteStep) =>
    step.position !== other.position && step.position > 0 && other.position > 0;
  const end = steps.findIndex(
    (step, at) => at === others.length || !takes(step, others[at]) || areApart(step, others[at]),
  );
  return end < 0 ? steps.length : end;
}

/** Whether the route's element is read in one of these ways. Each is a whole kind, "type" for a simple value, or "fields". */
const readsBy = ({ kind }: Route, ...ways: string[]): boolean =>
  [...kindsAt(kind)].some((each) =>
    ways.includes(
      each.is === Is.Whole ? each.name : each.is === Is.Text ? "type" : each.is === Is.Shape ? "fields" : "",
    ),
  );

const MARKUP = ["tree", "innerXml", "outerXml"];
const isForOthers = ({ count }: Route): boolean => count === "otherElements" || count === "otherAttributes";
const READS_MORE = "would also read what is written for";
const READS_PART = "reads a part of all that is read by";

/** Why `route` would not read back as it was, with `other` beside it, or null. `steps` and `theirs` are alternatives of each. */
function clash(route: Route, steps: Steps, other: Route, theirs: Steps, overlaps: Overlap[]): string | null {
  const shared = sharedLength(steps, theirs);
  if (steps.length > 0 && theirs.length > 0 && takes(steps[0], theirs[0])) route.isAlone = other.isAlone = false;
  const hasOneWay = ({ paths, isNamedByValue }: Route, own: Steps) =>
    !(isNamedByValue && shared === own.length) &&
    paths.every((each) => own.slice(0, shared).every(({ key }, at) => each[at]?.key === key));
  if (shared > 0 && !(hasOneWay(route, steps) && hasOneWay(other, theirs))) return READS_MORE;
  const next = steps.at(shared);
  const isTogether = steps.slice(0, shared).every(({ key }, at) => key === theirs[at].key);
  if (
    !isTogether &&
    next?.axis === "attribute" &&
    theirs[shared - 1].fixed.some(({ label }) => label.localName === (next.test!.localName ?? label.localName))
  )
    return READS_MORE;
  if (shared < Math.min(steps.length, theirs.length)) return null;
  if (!isTogether) return READS_MORE;
  if (route.gives !== "node" || other.gives !== "node" || steps.length < theirs.length) return null;

  // From here on, `route` ends on the node of `other`, or goes on into it.
  const isOneOfMany = (at: number) => steps[at].position === 0 && (at === other.repeatAt || theirs[at].position > 1);
  if (next !== undefined && theirs.some((_, at) => isOneOfMany(at)) && readsBy(other, "fields", "object", ...MARKUP))
    return "cannot tell which item to write to among those of";
  if (next?.axis !== "attribute" && readsBy(other, ...MARKUP)) return READS_PART;
  const roots =
    next === undefined ? [...kindsAt(route.kind)].flatMap((each) => (each.is === Is.Shape ? each.root : [])) : [];
  const readsText = next?.axis === "text" || roots.some(({ text }) => text !== null);
  const readsChildren = next?.axis === "child" || roots.some(({ children }) => children !== null);
  if ((readsText && readsBy(other, "object")) || ((readsText || readsChildren) && readsBy(other, "text", "type")))
    return READS_PART;
  if (readsBy(other, "fields")) overlaps.push({ route, depth: shared, other });
  return null;
}

/** As `clash`, where `route` is an `otherElements` or `otherAttributes`. */
function clashWithRest(route: Route, other: Route): string | null {
  if (route.count === other.count) return READS_MORE;
  if (route.count !== "otherElements") return null;
  if (other.steps.length === 0) return readsBy(other, "type", "text", "object", ...MARKUP) ? READS_PART : null;
  // To write `c[3]`, empty elements are put before it, and `otherElements` would read those.
  if (other.paths.some(([{ position }]) => position > 1)) return "would change the position of";
  for (const [step] of other.paths) if (step.position === 1) route.firsts.push(step);
  return null;
}

/**
 * Whether `rest`, an `otherElements` field, would read the elements of a route from another shape, since none of its
 * `siblings` names them.
 */
const isLeftOver = ({ steps }: Route, rest: Route, siblings: readonly Route[]): boolean =>
  rest.count === "otherElements" &&
  steps[0].axis === "child" &&
  !siblings.some((each) => each !== rest && each.steps[0].key === steps[0].key);

/** Whether one alternative of a path ends on a node that another goes through. */
const isNested = ({ paths }: Route): boolean =>
  new Set(paths.map(({ length }) => length)).size > 1 &&
  paths.some((steps) =>
    paths.some((others) => steps.length < others.length && sharedLength(steps, others) === steps.length),
  );

/** The local name that an alternative starts with, or "*" if it may be any. */
const startOf = ([first]: Steps): string => first?.test?.localName ?? (first?.axis === "text" ? "#text" : "*");

/**
 * Marks those of the `routes` that share nodes with one of the `others`, which start at the same element. Throws
 * `Unwritable`, having told `blame` of the route, for one that cannot share them.
 */
export function checkOverlaps(
  routes: readonly Route[],
  others: readonly Route[],
  blame: (route: Route) => void,
): Overlap[] {
  const overlaps: Overlap[] = [];
  // Only alternatives that may start with the same name need to be compared.
  const starts = new Map<string, [Route, Steps][]>();
  for (const other of others.filter((each) => !isForOthers(each)))
    for (const steps of other.paths) entryOf(starts, startOf(steps), () => []).push([other, steps]);
  for (const route of routes) {
    blame(route);
    const refuse = (reason: string | null, other: Route): void => {
      if (reason !== null) throw new Unwritable(`${reason} the field ${quote(other.key)}`);
    };
    if (isNested(route)) throw new Unwritable("has a path with one alternative inside another");
    for (const other of isForOthers(route) ? others : []) {
      if (other !== route)
        refuse(
          routes === others ? clashWithRest(route, other) : isLeftOver(other, route, routes) ? READS_MORE : null,
          other,
        );
    }
    for (const steps of isForOthers(route) ? [] : route.paths) {
      const start = startOf(steps);
      const rivals =
        start === "*" ? [...starts.values()].flat() : [...(starts.get(start) ?? []), ...(starts.get("*") ?? [])];
      for (const [other, theirs] of rivals)
        if (other !== route) refuse(clash(route, steps, other, theirs, overlaps), other);
    }
  }
  return overlaps;
}
