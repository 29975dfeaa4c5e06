import { nameOf, PREFIX_LISTS } from "../../core/names.js";
import { intern } from "../../core/strings.js";
import { Is, type Kind } from "../../objects/compile/model.js";
import { type QuickEscapes, tagsOf, TEXT_ESCAPES, VALUE_ESCAPES } from "../markup.js";
import type { Serializer } from "../serializer.js";
import type { ValuePrefixes } from "./bindings.js";
import { type ShapeRoutes, routesOf, type Data, type OrderedField, unknownKeyIn } from "./shape-routes.js";
import type { NamespaceChoice } from "./namespaces.js";
import type { Route } from "./route.js";
import { type Formatter, formatterOf } from "./texts.js";

/** The fast path recurses to this depth, and takes lists of this length. Anything larger is written piece by piece. */
const DEEPEST = 12;
const LONGEST_LIST = 200;

/**
 * The markup around the value of one field, and the formatter or shape for the value itself. A field with neither
 * takes the slow path.
 */
class QuickRoute {
  formatter: Formatter | null = null;
  shapeRoutes: ShapeRoutes | null = null;
  /** The quick routes of the shape's attributes, and those of its children or text. They are made on first use. */
  attributes: QuickRoute[] | null = null;
  content: QuickRoute[] = [];
  /** For an element `<a`, `<a>` and `</a>`. For an attribute, what comes before its value: `<a k="` as the first, else `" k="`. */
  opening = "";
  start = "";
  end = "";

  constructor(readonly route: Route) {}
}

/** The quick routes whose elements have no prefix, and which are therefore the same for every output. */
const WITHOUT_PREFIXES = new WeakMap<Route, QuickRoute>();

/**
 * The fast path: an element of plain fields becomes markup in one go, with no drafts. It
 * gives null for whatever is unusual or wrong, and leaves that to the drafts, which write the same and know every error.
 */
export class QuickMarkup {
  private readonly quickRoutes: WeakMap<Route, QuickRoute>;

  /** `names` gives the prefixes, and is null if no element has one. They are fixed, so no value may bring a prefix of its own. */
  constructor(
    private readonly writer: Serializer,
    private readonly names: NamespaceChoice | null,
    private readonly bindings: ValuePrefixes,
    private readonly indents: boolean,
  ) {
    this.quickRoutes = names === null ? WITHOUT_PREFIXES : new WeakMap();
  }

  /** The element for one value of a route, which is to stand below `level` others. */
  element(route: Route, value: unknown, level: number): string | null {
    let quickRoute = this.quickRoutes.get(route);
    if (quickRoute === undefined) this.quickRoutes.set(route, (quickRoute = this.quickRouteFor(route, null)));
    return this.add("", quickRoute, value, level, 0);
  }

  private quickRouteFor(route: Route, entry: OrderedField | null): QuickRoute {
    const quickRoute = new QuickRoute(route);
    const { steps, gives, isAlone, isNamedByValue, count } = route;
    const { label = null, predicates = [], axis = null } = steps.at(0) ?? {};
    const isOneStep = steps.length === 1 && isAlone && !isNamedByValue && label !== null && predicates.length === 0;
    const isPlainName =
      axis !== "attribute" ||
      (!label?.uri && label?.key !== "xmlns" && !PREFIX_LISTS.has(label?.key ?? "") && count !== "many");
    if (
      gives !== "node" ||
      entry?.standIn ||
      entry?.isInherited ||
      entry?.laterKinds ||
      !(steps.length === 0 ? count === "one" : isOneStep && isPlainName)
    )
      return quickRoute;
    let kind: Kind = route.kind;
    while (kind.is === Is.Unextended || kind.is === Is.Nullable || kind.is === Is.Named) kind = kind.inner;
    if (kind.is === Is.Text && !kind.options?.cdata) quickRoute.formatter = formatterOf(kind);
    else if (kind.is === Is.Shape && kind.role === "object" && axis === "child" && kind.options.declares === undefined)
      quickRoute.shapeRoutes = routesOf(kind);
    if (label === null) return quickRoute;
    const { opening, start, end, attribute } = tagsOf(this.names?.nameFor(label) ?? nameOf(label.localName));
    return Object.assign(quickRoute, { opening, start: axis === "child" ? start : attribute, end });
  }

  private textOf(formatter: Formatter, value: unknown, escapes: QuickEscapes): string | null {
    const text = formatter.quick(value) ?? formatter.tryFormat(value);
    if (text === null || typeof value === "number" || typeof value === "boolean") return text;
    return this.bindings.mayBeUsedBy(text) ? null : escapes.tryApply(text);
  }

  /** `before` with the element added. One string that grows at its end is the quickest to make, and later to flatten. */
  private add(before: string, quickRoute: QuickRoute, value: unknown, level: number, depth: number): string | null {
    const { formatter, shapeRoutes } = quickRoute;
    if (formatter !== null) {
      const text = this.textOf(formatter, value, TEXT_ESCAPES);
      return text === null
        ? null
        : text.length === 0
          ? before + quickRoute.opening + " />"
          : before + quickRoute.start + text + quickRoute.end;
    }
    if (shapeRoutes === null || depth === DEEPEST || !isPlain(value) || unknownKeyIn(value, shapeRoutes) !== null)
      return null;
    if (shapeRoutes.requirement !== null && shapeRoutes.nilsFor(value).length !== 0) return null;
    const attributes = quickRoute.attributes ?? this.fillIn(quickRoute, shapeRoutes);
    let tag = before;
    for (let index = 0; index < attributes.length; index++) {
      const each = attributes[index];
      const given = value[each.route.key];
      if ((given === null || given === undefined) && mayBeAbsent(each)) continue;
      const text = each.formatter === null ? null : this.textOf(each.formatter, given, VALUE_ESCAPES);
      if (text === null) return null;
      tag = tag + (tag.length === before.length ? each.opening : each.start) + text;
    }
    const isBare = tag.length === before.length;
    const started = isBare ? before + quickRoute.start : tag + '">';
    const whole = this.addContent(started, quickRoute.content, value, level + 1, depth + 1);
    if (whole === null || whole.length > started.length) return whole === null ? null : whole + quickRoute.end;
    return isBare ? before + quickRoute.opening + " />" : tag + '" />';
  }

  private addContent(
    before: string,
    quickRoutes: readonly QuickRoute[],
    data: Data,
    level: number,
    depth: number,
  ): string | null {
    const lineStart = this.indents ? this.writer.lineStartAt(level) : null;
    let content: string | null = before;
    for (let index = 0; index < quickRoutes.length; index++) {
      const quickRoute = quickRoutes[index];
      const { route, formatter } = quickRoute;
      const value = data[route.key];
      if ((value === null || value === undefined) && mayBeAbsent(quickRoute)) continue;
      if (route.steps.length === 0) {
        const text = formatter === null || quickRoutes.length > 1 ? null : this.textOf(formatter, value, TEXT_ESCAPES);
        return text === null ? null : before + text;
      }
      const isList = route.repeatAt >= 0;
      if (isList && !(Array.isArray(value) && value.length <= LONGEST_LIST)) return null;
      for (let at = 0, count = isList ? (value as unknown[]).length : 1; at < count; at++) {
        const item = isList ? (value as unknown[])[at] : value;
        content = this.add(lineStart === null ? content : content + lineStart, quickRoute, item, level, depth);
        if (content === null) return null;
      }
    }
    return lineStart === null || content.length === before.length
      ? content
      : content + this.writer.lineStartAt(level - 1);
  }

  private fillIn(quickRoute: QuickRoute, { entries }: ShapeRoutes): QuickRoute[] {
    const all = entries.map((entry) => this.quickRouteFor(entry.route, entry));
    const isAttribute = ({ route }: QuickRoute) => route.steps.length === 1 && route.steps[0].axis === "attribute";
    quickRoute.content = all.filter((each) => !isAttribute(each));
    quickRoute.attributes = all.filter(isAttribute);
    for (const each of quickRoute.attributes)
      [each.opening, each.start] = [intern(quickRoute.opening + each.start), intern(`"${each.start}`)];
    return quickRoute.attributes;
  }
}

const mayBeAbsent = ({ route }: QuickRoute): boolean =>
  route.count === "optional" ? route.isAlone : route.count !== "one";

const isPlain = (value: unknown): value is Data =>
  typeof value === "object" && value !== null && value.constructor === Object;
