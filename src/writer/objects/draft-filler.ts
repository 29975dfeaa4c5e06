import { XmlFormatError } from "../../core/errors.js";
import { nameOf } from "../../core/names.js";
import { describe, printable } from "../../core/strings.js";
import { Is, type Kind, type Shape } from "../../objects/compile/model.js";
import { nil } from "../../objects/nil.js";
import { routesOf, type Data, valueOf } from "./shape-routes.js";
import { choose } from "./cases.js";
import { asData, checkKeys, misfit, missing, objectIn } from "./checks.js";
import { Draft, RoutedValue } from "./draft.js";
import { isSameValue } from "./equal.js";
import { labelOf } from "./labels.js";
import { plainText, setMixed, setName, setText } from "./parts.js";
import { mayLack, readsEmptyAsNull, type Route } from "./route.js";
import { RouteFollower } from "./route-follower.js";
import { formatterOf, isList, type TextKind } from "./texts.js";
import { WholeFiller } from "./whole.js";
import { takeXsiKeys } from "./xsi-keys.js";

const isNothing = (value: unknown): value is null | undefined => value === null || value === undefined;

/** Puts values into drafts, as their kinds say. */
export class DraftFiller extends RouteFollower {
  private readonly whole = new WholeFiller(this.bindings, (draft, route, value) => this.sendField(draft, route, value));

  protected arrive(draft: Draft, route: Route, value: unknown, isOwn: boolean): void {
    try {
      if (route.gives === "node") return this.apply(draft, route, value, isOwn);
      const holder = new Draft(draft.element, "text", new RoutedValue(route, route.steps.length, value, route.key, -1));
      this.apply(holder, route, value, false);
      const name = nameOf(plainText(holder.content?.text ?? ""));
      const { test } = setName(draft, name, null, route.gives === "name");
      if (route.gives === "name" && test!.namespaceURI !== undefined)
        this.bindings.need(draft.element, name.prefix, test!.namespaceURI);
    } catch (error) {
      throw misfit(draft, error);
    }
  }

  private apply(draft: Draft, route: Route, given: unknown, isOwn: boolean): void {
    const { isGenerated } = route.vocabulary;
    let mayBeNil = route.count === "optional" && !isGenerated;
    // Only an element that is this field's alone is made nil by choice: every other field on it, and an `optional` as a
    // whole, would read null.
    const prefersNil = isOwn && route.count !== "optional" && draft.axis === "child";
    let value: unknown = given ?? null;
    for (let { kind } = route; ;) {
      switch (kind.is) {
        case Is.Text:
          if (value === nil) return this.applyNil(draft, mayBeNil || kind.conversion.isNullable);
          if (value !== null) return this.applyText(draft, kind, value);
          if (!mayLack(kind)) throw missing(draft);
          if (prefersNil && kind.conversion.isNullable && !isGenerated) draft.isNil = true;
          else if (draft.isShared && kind.conversion.isNullable) draft.isNilUnlessEmpty = true;
          return;
        case Is.Whole:
          if (value === nil && kind.name !== "object") return this.applyNil(draft, mayBeNil);
          if (value === null && kind.name !== "object") throw missing(draft);
          return this.whole.fill(draft, kind.name, value);
        case Is.Shape:
          if (value !== nil || (kind.role === "field" && !mayBeNil)) return this.applyShape(draft, kind, value);
          if (kind.options.nillable) this.applyShape(draft, kind, {});
          return this.applyNil(draft, mayBeNil || kind.options.nillable === true);
        case Is.Choice:
          if (value === nil) return this.applyNil(draft, mayBeNil);
          [kind, value] = choose(draft, kind, value, this.bindings);
          continue;
        case Is.Nullable:
          mayBeNil = true;
          if (value === null && (prefersNil || !readsEmptyAsNull(kind))) value = nil;
          break;
        case Is.Transform:
          if (value !== nil) value = back(draft, kind, value) ?? null;
          break;
        case Is.Named:
          if (draft.label === null || draft.parent === null || draft.label.isIndifferent)
            draft.label = labelOf(kind.test, {
              namespaces: kind.namespaces,
              isGenerated: kind.options.writable === true,
            });
      }
      kind = kind.inner;
    }
  }

  private applyNil(draft: Draft, mayBeNil: boolean): void {
    if (!mayBeNil) throw draft.refuse("INVALID_VALUE", "is nil, which its shape does not allow there");
    draft.isNil = true;
  }

  private applyText(draft: Draft, kind: TextKind, value: unknown): void {
    const formatter = formatterOf(kind);
    if (formatter.type !== "QName") {
      const text = formatter.quick(value) ?? formatter.format(value);
      const name = draft.axis === "attribute" ? draft.label?.localName : undefined;
      if (this.bindings.mayBeUsedBy(text, name)) this.bindings.provideFor(draft, text, undefined, name);
      if (kind.options?.cdata) draft.isCData = true;
      return setText(draft, text, formatter);
    }
    const items = formatter.itemsIn(value);
    formatter.format(kind.conversion.isList ? items : value);
    const parts = items.flatMap((item) => [" ", this.bindings.qualified(draft, item)]).slice(1);
    setText(draft, parts.every((part) => typeof part === "string") ? parts.join("") : parts);
  }

  private applyShape(draft: Draft, shape: Shape, value: unknown): void {
    const shapeRoutes = routesOf(shape);
    const { entries, requirement } = shapeRoutes;
    const { role, options } = shape;
    if (value === null && role !== "field") throw missing(draft);
    let data = role === "field" ? { "": value } : objectIn(draft, asData(shape, value));
    if (options.plain === true) {
      data = takeXsiKeys(draft, data);
      for (const [key, table] of draft.xsiBelow ?? [])
        if (table.get("nil") === true && data[key] === null) data = { ...data, [key]: nil };
    }
    if (role === "object") checkKeys(draft, data, shapeRoutes);
    if (shapeRoutes.hasText && draft.axis === "child") setMixed(draft);
    if (shapeRoutes.isOpen) draft.isShared = true;
    if (options.declares !== undefined) this.declare(draft, options.declares);
    const nils = requirement === null ? null : shapeRoutes.nilsFor(data);
    if (typeof nils === "string") throw draft.refuse("UNEXPECTED_NODE", nils);
    if (nils?.[0] === "") draft.isNil = true;
    const { key: outerKey } = draft;
    // For `content` that goes in several places: its items, and the first that has not been placed.
    let content: (Data | null)[] | undefined;
    let contentStart = 0;
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      const { key, route, standIn, laterKinds } = entry;
      let each = valueOf(data, entry);
      if (role === "object") draft.key = key;
      if (isNothing(each))
        each = nils?.includes(key) ? nil : options.fixed !== undefined ? valueOf(options.fixed, entry) : each;
      if (isNothing(each) || (standIn !== null && isSameValue(each, standIn.value))) this.sendNothing(draft, route);
      else if (laterKinds === null) this.sendField(draft, route, each === nil && route.repeatAt >= 0 ? [nil] : each);
      else if (!isList(each)) throw draft.refuse("INVALID_VALUE", `must be an array, not ${describe(each)}`);
      else {
        const start = contentStart;
        content ??= Array.from(each as Iterable<Data | null>);
        while (contentStart < content.length && !laterKinds.has(content[contentStart]?.kind)) contentStart++;
        this.sendList(draft, route, 0, content, start, contentStart);
      }
    }
    draft.key = outerKey;
  }

  private declare(draft: Draft, declarations: Readonly<Record<string, string>>): void {
    for (const [prefix, uri] of Object.entries(declarations))
      if (!this.bindings.isDeclared(prefix, uri)) this.bindings.declare(draft, prefix, uri);
  }

  private sendNothing(draft: Draft, route: Route): void {
    if (!route.mayLack) throw missing(draft);
    if (route.count === "one") this.send(draft, route, 0, null, route.key, -1);
    else if (route.count === "optional" && (!route.isAlone || draft.isShared))
      (draft.absent ??= []).push(new RoutedValue(route, 0, null, "", -1));
  }
}

/** Calls a transform's way back. What that throws is the cause of an error about the value. */
function back(draft: Draft, kind: Kind & { is: Is.Transform }, value: unknown): unknown {
  try {
    return (kind.back as (value: unknown) => unknown)(value);
  } catch (cause) {
    const reason = cause instanceof Error ? cause.message.replace(/\.$/, "") : describe(cause);
    throw Object.assign(
      draft.refuse("INVALID_VALUE", `is refused by its transform: ${printable(reason)}`, "", XmlFormatError),
      { cause },
    );
  }
}
