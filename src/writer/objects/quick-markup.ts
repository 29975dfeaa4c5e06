import { Is, type Kind } from "../../objects/compile/model.js";
import { IN_TEXT, IN_VALUE } from "../../reader/markup/escapes.js";
import type { Serializer } from "../serializer.js";
import type { Bindings } from "./bindings.js";
import { type Blueprint, blueprintOf, type Data, type Entry, unknownKeyIn } from "./blueprint.js";
import type { NamespaceChoice } from "./namespaces.js";
import type { Route } from "./route.js";
import { type Formatter, formatterOf } from "./texts.js";

/** It recurses to this depth, and takes lists of this length. Anything larger is written piece by piece. */
const DEEPEST = 12;
const LONGEST_LIST = 200;

/** The markup around the value of one field, and how to get that value's own. With neither, the field takes the slow path. */
class Stencil {
  formatter: Formatter | null = null;
  blueprint: Blueprint | null = null;
  /** The stencils of the blueprint's attributes, and those of its children or text. They are made on first use. */
  attributes: Stencil[] | null = null;
  content: Stencil[] = [];
  opening = "";
  start = "";
  end = "";

  constructor(
    readonly route: Route,
    readonly entry: Entry | null,
  ) {}
}

/**
 * The fast path, for the records of a long output: an element of plain fields becomes markup in one go, with no drafts. It
 * gives null for whatever is unusual or wrong, and leaves that to the drafts, which write the same and know every error.
 */
export class QuickMarkup {
  private readonly stencils = new Map<Route, Stencil>();

  /** `names` must hold for every element, so no value may bring a prefix of its own. */
  constructor(
    private readonly writer: Serializer,
    private readonly names: NamespaceChoice,
    private readonly bindings: Bindings,
    private readonly indents: boolean,
  ) {}

  /** The element for one value of a route, which is to stand below `level` others. */
  element(route: Route, value: unknown, level: number): string | null {
    let stencil = this.stencils.get(route);
    if (stencil === undefined) this.stencils.set(route, (stencil = this.stencilFor(route, null)));
    return this.markupOf(stencil, value, level, 0);
  }

  private stencilFor(route: Route, entry: Entry | null): Stencil {
    const stencil = new Stencil(route, entry);
    const { steps, gives, isAlone, isNamedByValue, count } = route;
    const { label = null, predicates = [], axis = null } = steps.at(0) ?? {};
    const isOneStep = steps.length === 1 && isAlone && !isNamedByValue && label !== null && predicates.length === 0;
    const isPlainName = axis !== "attribute" || (!label?.uri && label?.key !== "xmlns" && count !== "many");
    if (
      gives !== "node" ||
      entry?.standIn ||
      entry?.isInherited ||
      entry?.laterKinds ||
      !(steps.length === 0 ? count === "one" : isOneStep && isPlainName)
    )
      return stencil;
    let kind: Kind = route.kind;
    while (kind.is === Is.Unextended || kind.is === Is.Nullable || kind.is === Is.Named) kind = kind.inner;
    if (kind.is === Is.Text) stencil.formatter = formatterOf(kind);
    else if (kind.is === Is.Shape && kind.role === "object" && axis === "child" && kind.options.declares === undefined)
      stencil.blueprint = blueprintOf(kind);
    if (label === null) return stencil;
    const { opening, start, end, attribute } = this.names.nameOf(label).tags;
    return Object.assign(stencil, { opening, start: axis === "child" ? start : attribute, end });
  }

  private textOf(formatter: Formatter, value: unknown, escapes: typeof IN_TEXT): string | null {
    const text = formatter.quick(value) ?? formatter.tryFormat(value);
    if (text === null || typeof value === "number" || typeof value === "boolean") return text;
    return this.bindings.mayBeUsedBy(text) === true ? null : escapes.tryApply(text);
  }

  private markupOf(stencil: Stencil, value: unknown, level: number, depth: number): string | null {
    const { formatter, blueprint } = stencil;
    if (formatter !== null) {
      const text = this.textOf(formatter, value, IN_TEXT);
      return text === null ? null : text.length === 0 ? `${stencil.opening} />` : stencil.start + text + stencil.end;
    }
    if (blueprint === null || depth === DEEPEST || !isPlain(value) || unknownKeyIn(value, blueprint) !== null)
      return null;
    if (blueprint.requirement !== null && blueprint.nilsFor(value).length !== 0) return null;
    const attributes = stencil.attributes ?? this.fillIn(stencil, blueprint);
    let tag = stencil.opening;
    for (let index = 0; index < attributes.length; index++) {
      const each = attributes[index];
      const given = value[each.entry!.key];
      if ((given === null || given === undefined) && mayBeAbsent(each)) continue;
      const text = each.formatter === null ? null : this.textOf(each.formatter, given, IN_VALUE);
      if (text === null) return null;
      tag += each.start + text + '"';
    }
    const content = this.contentOf(stencil.content, value, level + 1, depth + 1);
    if (content === null || content.length === 0) return content === null ? null : `${tag} />`;
    return (attributes.length === 0 ? stencil.start : tag + ">") + content + stencil.end;
  }

  private contentOf(stencils: readonly Stencil[], data: Data, level: number, depth: number): string | null {
    const lineStart = this.indents === true ? this.writer.lineStartAt(level) : "";
    let content = "";
    for (let index = 0; index < stencils.length; index++) {
      const stencil = stencils[index];
      const { route, formatter } = stencil;
      const value = data[route.key];
      if ((value === null || value === undefined) && mayBeAbsent(stencil)) continue;
      if (route.steps.length === 0)
        return formatter === null || stencils.length > 1 ? null : this.textOf(formatter, value, IN_TEXT);
      const isList = route.repeatAt >= 0;
      if (isList && !(Array.isArray(value) && value.length <= LONGEST_LIST)) return null;
      for (let at = 0, count = isList ? (value as unknown[]).length : 1; at < count; at++) {
        const markup = this.markupOf(stencil, isList ? (value as unknown[])[at] : value, level, depth);
        if (markup === null) return null;
        content += lineStart.length === 0 ? markup : lineStart + markup;
      }
    }
    return lineStart.length === 0 || content.length === 0 ? content : content + this.writer.lineStartAt(level - 1);
  }

  private fillIn(stencil: Stencil, { entries }: Blueprint): Stencil[] {
    const all = entries.map((entry) => this.stencilFor(entry.route, entry));
    const isAttribute = ({ route }: Stencil) => route.steps.length === 1 && route.steps[0].axis === "attribute";
    stencil.content = all.filter((each) => !isAttribute(each));
    return (stencil.attributes = all.filter(isAttribute));
  }
}

const mayBeAbsent = ({ route }: Stencil): boolean =>
  route.count === "optional" ? route.isAlone : route.count !== "one";

const isPlain = (value: unknown): value is Data =>
  typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
