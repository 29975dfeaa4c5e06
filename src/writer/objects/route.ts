import { entryOf } from "../../core/maps.js";
import { caseByName } from "../../objects/collect/choose.js";
import {
  type Case,
  type Choice,
  type Field,
  Is,
  type Kind,
  kindsAt,
  sameNodeParts,
  type Shape,
} from "../../objects/compile/model.js";
import { parseNameTest } from "../../stream-paths/names.js";
import type { Path } from "../../stream-paths/steps.js";
import { type Label, labelOf, probeOf, type Vocabulary } from "./labels.js";
import { type RouteStep, stepsOf, Unwritable } from "./steps.js";
import { type Formatter, formatterOf } from "./texts.js";

const givesName = ({ fields }: Shape): boolean =>
  fields.some(({ paths: [{ up, steps, gives }] }) => up === 0 && steps.length === 0 && gives !== "node");

/** Whether each value of the kind says what its node is called. */
export function namesItsNode(kind: Kind): boolean {
  if (kind.is === Is.Named) return true;
  if (kind.is === Is.Whole) return kind.name === "tree" || kind.name === "outerXml";
  if (kind.is === Is.Choice)
    return [...kind.byKey].every(([key, each]) => (kind.by === null && !key.endsWith("*")) || namesItsNode(each.kind));
  return kind.is === Is.Shape
    ? givesName(kind) || sameNodeParts(kind).some(namesItsNode)
    : sameNodeParts(kind).some(namesItsNode);
}

/** Whether a value of the kind may be null or empty. */
export function mayLack(kind: Kind): boolean {
  if (kind.is === Is.Text) return kind.conversion.isNullable || kind.conversion.isList === true;
  if (kind.is !== Is.Shape) return kind.is === Is.Nullable || ("inner" in kind && mayLack(kind.inner));
  return kind.role === "field" && (kind.fields[0].count !== "one" || mayLack(kind.fields[0].kind));
}

/** Whether the kind reads an empty element as null. */
export function readsEmptyAsNull(kind: Kind): boolean {
  if (kind.is === Is.Shape)
    return (
      kind.role === "field" &&
      (kind.fields[0].count === "optional"
        ? kind.fields[0].fallback === null
        : kind.fields[0].count === "one" && kind.fields[0].source === "." && readsEmptyAsNull(kind.fields[0].kind))
    );
  return kind.is === Is.Text
    ? kind.conversion.isNullable
    : kind.is !== Is.Transform && "inner" in kind && readsEmptyAsNull(kind.inner);
}

/** A step, and the name that a value gives its node. A null label leaves that to the kind inside. */
export interface Naming {
  readonly step: RouteStep;
  readonly label: Label | null;
}

/** Where the values of one field go. */
export class Route {
  /** The steps of the first alternative that can be written. */
  readonly steps: readonly RouteStep[];
  /** The alternatives for the route's last step. */
  readonly ends: readonly RouteStep[];
  /** Whether the value decides among `ends`, or gives the name for a wildcard. */
  readonly isNamedByValue: boolean;
  /**
   * For a list: the index of the step that gets a node for each item, or the number of steps if none can. Otherwise -1.
   */
  readonly repeatAt: number = -1;
  /** Whether the value may be null or empty, and so be left out. */
  readonly mayLack: boolean;
  /** If the route is one step to a node that holds only text: the formatter of that text. */
  readonly formatter: Formatter | null = null;
  /** Whether no other field of the shape writes to the nodes on this route. */
  isAlone: boolean;
  /** For `otherElements`: the steps such as `a[1]` of the other fields. An element of that name may only come after theirs. */
  readonly firsts: RouteStep[] = [];
  private readonly namings = new Map<Case, Naming | null>();

  constructor(
    readonly key: string,
    readonly count: Field["count"],
    readonly kind: Kind,
    /** The steps of every alternative of the field's path. */
    readonly paths: readonly (readonly RouteStep[])[],
    readonly vocabulary: Vocabulary,
    readonly gives: Path["gives"] = "node",
  ) {
    const isList = count !== "one" && count !== "optional";
    const isNamed = gives !== "node" || count === "otherAttributes" || namesItsNode(kind);
    const isUsable = (steps: readonly RouteStep[]) =>
      steps.every((step, at) => step.label !== null || (at === steps.length - 1 && (isNamed || step.axis === "text")));
    const usable = paths.filter(isUsable);
    const steps = (isList ? usable.find((each) => each.some(({ axis }) => axis === "child")) : null) ?? usable.at(0);
    if (steps === undefined)
      throw new Unwritable("has a wildcard in its path, and nothing says what to call that node");
    const last = steps.at(-1);
    const isBeside = (other: readonly RouteStep[]) =>
      other.length === steps.length &&
      other.every((step, at) =>
        step === other.at(-1) ? isAttribute(step) === isAttribute(last!) : step.key === steps[at].key,
      );
    this.steps = steps;
    this.ends = last === undefined ? [] : usable.filter(isBeside).map((each) => each.at(-1)!);
    this.isNamedByValue =
      (isNamed || [...kindsAt(kind)].some(namesItsNode)) &&
      last !== undefined &&
      (this.ends.length > 1 || (last.label === null && last.axis !== "text"));
    if (isNamed && this.ends.length < paths.length && last !== undefined)
      throw new Unwritable("takes the name of its node from the value, but its alternatives lie in different places");
    if (isList) this.repeatAt = repeatedStep(steps, this.isNamedByValue);
    this.mayLack = count !== "one" || mayLack(kind);
    this.isAlone = steps.length > 0 && this.repeatAt < steps.length && steps.every(({ position }) => position === 0);
    const inner = kind.is === Is.Unextended ? kind.inner : kind;
    const isPlain =
      steps.length === 1 &&
      gives === "node" &&
      last!.label !== null &&
      last!.predicates.length === 0 &&
      (last!.label.uri !== null || last!.label.prefix === "");
    if (isPlain && inner.is === Is.Text && inner.conversion.type !== undefined) this.formatter = formatterOf(inner);
  }

  /** The rest of the route after `depth` steps, which all of its alternatives must share. */
  after(depth: number): Route {
    const { key, count, kind, paths, vocabulary, gives } = this;
    return depth === 0
      ? this
      : new Route(
          key,
          count,
          kind,
          paths.map((steps) => steps.slice(depth)),
          vocabulary,
          gives,
        );
  }

  /** Whether null stands for a nil element too. */
  get isNullable(): boolean {
    let { kind } = this;
    while (kind.is === Is.Unextended || kind.is === Is.Named) kind = kind.inner;
    return kind.is === Is.Nullable && this.count === "optional";
  }

  /** The step and the name for a case of a choice by name. Null if no alternative leads to it. */
  namingFor(choice: Choice, chosen: Case): Naming | null {
    return entryOf(this.namings, chosen, () => {
      const { ends } = this;
      const test = chosen.key === "#text" ? null : parseNameTest(chosen.key, choice.namespaces);
      const named =
        test === null
          ? ends.find(({ axis }) => axis === "text")
          : (ends.find(({ label }) => label !== null && caseByName(choice, probeOf(label)) === chosen) ??
            ends.find(({ label }) => label !== null && label.localName === test.localName));
      if (named !== undefined) return { step: named, label: named.label };
      const step = test && ends.find(({ label, axis }) => label === null && axis !== "text");
      if (!step) return null;
      if (test.localName === undefined) return { step, label: null };
      const isVague =
        (test.prefix === "" || (test.prefix ?? test.namespaceURI) === undefined) &&
        (step.test!.prefix ?? step.test!.namespaceURI);
      const vocabulary = { namespaces: choice.namespaces, isGenerated: choice.options.writable === true };
      return { step, label: isVague ? step.labelFor(test.localName) : labelOf(test, vocabulary) };
    });
  }
}

const isAttribute = ({ axis }: RouteStep): boolean => axis === "attribute";

/** The last step that can have any number of nodes. For `tag/@name` that is `tag`. */
function repeatedStep(steps: readonly RouteStep[], isNamedByValue: boolean): number {
  const at = isNamedByValue
    ? steps.length - 1
    : steps.findLastIndex(({ axis, position }) => axis === "child" && position === 0);
  return at >= 0 ? at : steps.at(-1)?.axis === "text" ? steps.length - 1 : steps.length;
}

export function routeOf({ key, count, kind, paths }: Field, vocabulary: Vocabulary): Route {
  const alternatives: RouteStep[][] = [];
  let refusal: unknown;
  for (const path of paths.filter(({ gives }) => gives === paths[0].gives)) {
    try {
      alternatives.push(stepsOf(path, vocabulary));
    } catch (error) {
      refusal = error;
    }
  }
  if (alternatives.length === 0) throw refusal;
  return new Route(key, count, kind, alternatives, vocabulary, paths[0].gives);
}
