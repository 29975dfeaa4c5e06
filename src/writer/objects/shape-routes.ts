import { quote } from "../../core/strings.js";
import { type Field, Is, type Kind, kindsAt, type Shape } from "../../objects/compile/model.js";
import { isSameValue } from "./equal.js";
import { checkOverlaps, type Overlap } from "./overlap.js";
import { KeyRequirement } from "./requirement.js";
import { type Route, routeOf } from "./route.js";
import { Unwritable } from "./steps.js";
import { formatterOf } from "./texts.js";

export type Data = Readonly<Record<string, unknown>>;

/** One field in the order of writing. */
export interface OrderedField {
  readonly key: string;
  readonly route: Route;
  /** Whether every object inherits a key of this name, such as `constructor`. */
  readonly isInherited: boolean;
  /** A fallback that is no value of the field's kind. It stands for a node that is absent. */
  readonly standIn: { readonly value: unknown } | null;
  /** When `content` is written in several places: the kinds of the items that belong to a later place. */
  readonly laterKinds: ReadonlySet<unknown> | null;
}

export const looks = ({ count, isAncestor, paths }: Field): boolean =>
  count === "exists" || isAncestor || paths.every(({ up }) => up > 0);

/** Whether the value, once written by the kind, reads as itself. */
export function readsBack(kind: Kind, value: unknown): boolean {
  const same = (inner: Kind, given: unknown): unknown => {
    if (inner.is === Is.Transform)
      return inner.next(same(inner.inner, (inner.back as (value: unknown) => unknown)(given)));
    if (inner.is !== Is.Text) return same((inner as Kind & { is: Is.Named }).inner, given);
    const uris = [given].flat().map((each) => (each as { namespaceURI?: string }).namespaceURI);
    return inner.conversion.parse(formatterOf(inner).format(given), { lookupNamespace: () => uris.shift() ?? "" });
  };
  try {
    return isSameValue(same(kind, value), value);
  } catch {
    return false;
  }
}

/** How the objects of one shape are written. */
export class ShapeRoutes {
  readonly entries: readonly OrderedField[];
  private readonly entryByKey: ReadonlyMap<string, OrderedField>;
  readonly routes: Route[] = [];
  readonly overlaps: readonly Overlap[];
  /** The keys that an object may have, in the order of the fields. */
  readonly keys: readonly string[];
  readonly keySet: ReadonlySet<string>;
  private readonly isNillable: boolean;
  readonly requirement: KeyRequirement | null;
  /** Whether the shape reads the text among its children, so that indentation would change its value. */
  readonly hasText: boolean;
  /** Whether a field at "." may write to any of the element's attributes and children. */
  readonly isOpen: boolean;

  /** Throws `Unwritable`, having told `blame` of the key. */
  constructor({ fields, options, namespaces }: Shape, blame: (key: string) => void) {
    const vocabulary = { namespaces, isGenerated: options.writable === true };
    const entries: OrderedField[] = [];
    for (const field of fields.filter((each) => !looks(each))) {
      const { key, kind, count, fallback, paths } = field;
      blame(key);
      if (paths.some(({ up }) => up > 0))
        throw new Unwritable("has a path that may lead to context or to its own element");
      const route = routeOf(field, vocabulary);
      checkTests(route);
      const hasStandIn = count === "optional" && fallback !== null && !readsBack(kind, fallback);
      this.routes.push(route);
      entries.push({
        key,
        route,
        isInherited: key in Object.prototype,
        standIn: hasStandIn ? { value: fallback } : null,
        laterKinds: null,
      });
    }
    this.overlaps = checkOverlaps(this.routes, this.routes, ({ key }) => blame(key));
    blame("");
    this.entryByKey = new Map(entries.map((entry) => [entry.key, entry]));
    this.keys = fields.map(({ key }) => key);
    this.keySet = new Set(this.keys);
    this.entries = options.order === undefined ? entries : inOrder(entries, options.order);
    this.requirement = options.requires === undefined ? null : requirementOf(options.requires, entries);
    this.hasText = this.routes.some(({ paths }) => paths.some((steps) => steps.at(-1)?.axis === "text"));
    this.isOpen = this.routes.some(({ steps, kind }) => steps.length === 0 && [...kindsAt(kind)].some(hasParts));
    this.isNillable = options.nillable === true;
  }

  /**
   * Checks the option `requires`. Gives the keys that are to be written as nil, where `""` stands for the element itself. A
   * string is the reason why the object cannot be written.
   */
  nilsFor(data: Data): readonly string[] | string {
    const { entryByKey, requirement } = this;
    const has = (key: string): boolean => {
      const entry = entryByKey.get(key)!;
      const { count, steps, repeatAt } = entry.route;
      const value = valueOf(data, entry);
      if (count === "one" && steps.length > 0) return true;
      return value !== null && value !== undefined && !(repeatAt >= 0 && Array.isArray(value) && value.length === 0);
    };
    const isEmpty =
      this.isNillable && this.entries.every(({ key, route }) => route.steps[0]?.axis === "attribute" || !has(key));
    const result = requirement!.check({ has, mayBeNil: (key) => !isEmpty && entryByKey.get(key)!.route.isNullable });
    return isEmpty && typeof result === "string" ? [""] : result;
  }
}

export const valueOf = (data: Data, { key, isInherited }: OrderedField): unknown =>
  isInherited && !Object.hasOwn(data, key) ? undefined : data[key];

/** The first key of the object that has a value and is not among these, or null. */
export function unknownKeyIn(data: Data, { keys, keySet }: Pick<ShapeRoutes, "keys" | "keySet">): string | null {
  let index = 0;
  for (const key in data)
    if (key !== keys[index++] && !keySet.has(key) && data[key] !== undefined && Object.hasOwn(data, key)) return key;
  return null;
}

const hasParts = (kind: Kind): boolean =>
  kind.is === Is.Whole || (kind.is === Is.Shape && kind.fields.some(({ paths }) => paths[0].steps.length > 0));

/**
 * Checks that each test on the route can be met. One that needs attributes without fixing their values needs a field
 * that writes them.
 */
function checkTests({ steps, kind }: Route): void {
  for (const [at, step] of steps.entries()) {
    if (step.holds(step.label, step.fixed)) continue;
    const mayBeMet =
      at < steps.length - 1
        ? steps[at + 1].axis === "attribute"
        : [...kindsAt(kind)].some((each) =>
            each.is === Is.Shape
              ? each.root.attributes !== null || each.otherAttributes.length > 0
              : each.is === Is.Choice || (each.is === Is.Whole && each.name !== "text" && each.name !== "innerXml"),
          );
    if (!mayBeMet) throw new Unwritable("has a test in its path that does not say which attributes to write");
  }
}

function entryNamed(entries: readonly OrderedField[], key: string, option: string): OrderedField {
  const entry = entries.find((each) => each.key === key);
  if (entry === undefined)
    throw new Unwritable(`has ${quote(key)} in its option \`${option}\`, but writes no such field`);
  return entry;
}

function inOrder(entries: readonly OrderedField[], order: NonNullable<Shape["options"]["order"]>): OrderedField[] {
  const listed = order.map((item, at) => {
    if (typeof item === "string") return entryNamed(entries, item, "order");
    const later = order.slice(at + 1).flatMap((each) => (typeof each === "string" ? [] : each));
    return { ...entryNamed(entries, "content", "order"), laterKinds: new Set(later) };
  });
  const keys = new Set(listed.map(({ key }) => key));
  return [...entries.filter(({ key }) => !keys.has(key)), ...listed];
}

function requirementOf(source: string, entries: readonly OrderedField[]): KeyRequirement {
  try {
    const requirement = new KeyRequirement(source);
    for (const key of requirement.keys) entryNamed(entries, key, "requires");
    return requirement;
  } catch (error) {
    throw error instanceof SyntaxError
      ? new Unwritable(`has a malformed option \`requires\`: ${error.message}`)
      : error;
  }
}

const ignore = (): void => undefined;
const knownRoutes = new WeakMap<Shape, ShapeRoutes>();

export function routesOf(shape: Shape, blame: (key: string) => void = ignore): ShapeRoutes {
  let shapeRoutes = knownRoutes.get(shape);
  if (shapeRoutes === undefined) knownRoutes.set(shape, (shapeRoutes = new ShapeRoutes(shape, blame)));
  return shapeRoutes;
}
