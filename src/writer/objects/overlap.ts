import { entryOf } from "../../core/maps.js";
import { quote } from "../../core/strings.js";
import { areDisjoint } from "../../objects/compile/direct.js";
import { Is } from "../../objects/compile/model.js";
import { kindsAt, type Route } from "./route.js";
import { type Step, Unwritable } from "./steps.js";

// Two fields may read the same node. Where their steps are the same they write it together. Where one would also read what
// the other writes for itself, the shape cannot be written.

/** Whether `step` would also take the node that is made for `other`. */
function takes(step: Step, other: Step): boolean {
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

const takesAll = ({ kind }: Route, ...names: string[]): boolean =>
  [...kindsAt(kind)].some((each) => each.is === Is.Whole && names.includes(each.name));

/** Why `route` would not read back as it was, with `other` beside it, or null. `steps` is one of its alternatives. */
function clash(route: Route, steps: readonly Step[], other: Route): string | null {
  const shared = Math.min(steps.length, other.steps.length);
  let isTogether = steps === route.steps;
  for (let at = 0; at < shared; at++) {
    const [step, theirs] = [steps[at], other.steps[at]];
    const isLast = at === other.steps.length - 1;
    if (!(isLast && other.isNamedByValue ? other.ends : [theirs]).some((each) => takes(step, each))) return null;
    route.isAlone = other.isAlone = false;
    if (step.position !== theirs.position && step.position > 0 && theirs.position > 0) return null;
    const isByValue = (isLast && other.isNamedByValue) || (at === steps.length - 1 && route.isNamedByValue);
    isTogether &&= step.key === theirs.key && !isByValue;
  }
  if (!isTogether) return "would also read what is written for";
  const goesOn = steps.length > shared;
  if (goesOn && other.repeatAt >= 0 && other.repeatAt < shared && steps[other.repeatAt].position === 0)
    return [...kindsAt(other.kind)].some((each) => each.is === Is.Shape || each.is === Is.Whole)
      ? "does not say to which item it belongs of"
      : null;
  if (route.gives !== "node" || other.gives !== "node" || steps.length < other.steps.length) return null;
  const isInside = goesOn && steps[shared].axis !== "attribute";
  const isCovered = isInside
    ? takesAll(other, "tree", "text", "innerXml", "outerXml")
    : !goesOn && takesAll(other, "tree", "innerXml", "outerXml");
  return isCovered ? "reads a part of the markup of" : null;
}

/** Finds the routes that share nodes. Throws `Unwritable`, having told `blame` of the route, for one that cannot. */
export function checkOverlaps(routes: readonly Route[], blame: (route: Route) => void): void {
  // Only routes that may start with the same local name need to be compared.
  const byName = new Map<string, Set<Route>>();
  const namesOf = ({ paths }: Route) => paths.map(([first]) => first?.test?.localName ?? (first?.axis === "text" ? "#" : "*"));
  const named = routes.filter(({ count }) => count !== "otherElements" && count !== "otherAttributes");
  for (const route of named) for (const name of namesOf(route)) entryOf(byName, name, () => new Set()).add(route);
  for (const route of named) {
    const names = namesOf(route);
    const rivals = names.includes("*") ? named : new Set([...names, "*"].flatMap((name) => [...(byName.get(name) ?? [])]));
    for (const other of rivals) {
      for (const steps of other === route ? [] : route.paths) {
        const reason = clash(route, steps, other);
        if (reason === null) continue;
        blame(route);
        throw new Unwritable(`${reason} the field ${quote(other.key)}`);
      }
    }
  }
}
