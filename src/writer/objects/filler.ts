import { WrongValue } from "../../convert/format.js";
import { type XmlError, XmlFormatError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { nameOf, Role } from "../../core/names.js";
import { alternatives, describe, printable, quote } from "../../core/strings.js";
import { scopesOfData } from "../../core/tree.js";
import { type Choice, Is, type Kind, type Shape } from "../../objects/compile/model.js";
import { nil } from "../../objects/nil.js";
import type { Bindings } from "./bindings.js";
import { type Blueprint, blueprintOf, type Data, unknownKeyIn, valueOf } from "./blueprint.js";
import { Draft, Share } from "./draft.js";
import { isDeepEqual } from "./equal.js";
import { labelOf, XSI_NIL, XSI_TYPE } from "./labels.js";
import { plainText, setAttribute, setMixed, setName, setNamedAttribute, setStep, setText } from "./parts.js";
import { kindsAt, mayLack, readsEmptyAsNull, type Route } from "./route.js";
import type { Step } from "./steps.js";
import { typeLabelOf } from "./survey.js";
import { type Formatter, formatterOf, isList, type TextKind, textKind } from "./texts.js";
import { WholeFiller } from "./whole.js";

const TOKEN = formatterOf(textKind("token"));

const isNothing = (value: unknown): value is null | undefined => value === null || value === undefined;

/** Puts values into drafts, as their kinds and routes say. */
export class Filler {
  private readonly whole: WholeFiller;

  constructor(private readonly bindings: Bindings) {
    this.whole = new WholeFiller(bindings, (draft, route, value) => this.sendField(draft, route, value));
  }

  /** Gives a draft all of its name, attributes and text, and a sketch of its children. */
  fill(draft: Draft): void {
    const { share, shares, anchor } = draft;
    if (
      anchor !== null &&
      anchor.share.value === share.value &&
      anchor.share.route === share.route &&
      anchor.share.at === share.at
    )
      throw draft.refuse("INVALID_VALUE", "contains itself, so it would never end");
    this.bindings.enter(draft);
    draft.isShared = shares !== null;
    this.take(draft, share);
    if (shares !== null) for (const each of shares) this.take(draft, each);
    if (draft.step === null && draft.parent !== null) nameByPath(draft);
    if (draft.absent !== null) for (const each of draft.absent) this.markAbsent(draft, each);
    if (draft.isNilUnlessEmpty === true && !isEmpty(draft)) draft.isNil = true;
    if (draft.isNil === true) this.markNil(draft);
    if (draft.step !== null && draft.step.predicates.length > 0) this.checkTests(draft, draft.step);
  }

  private take(draft: Draft, { route, at, value, key, index }: Share): void {
    if (value === PADDING) return;
    if (index < 0 && at <= route.repeatAt) this.sendList(draft, route, at, value);
    else this.send(draft, route, at, value, key, index);
  }

  /** The text of a value that needs no draft of its own. Null for any other. */
  quickText(formatter: Formatter, value: unknown): string | null {
    const text = formatter.quick(value);
    return text === null || this.bindings.mayBeUsedBy(text) === true ? null : text;
  }

  // From a field to the drafts of its nodes.

  private sendField(draft: Draft, route: Route, value: unknown): void {
    if (route.repeatAt >= 0) return this.sendList(draft, route, 0, value);
    if (
      route.formatter !== null &&
      route.isAlone === true &&
      draft.isShared === false &&
      route.steps[0].axis === "attribute"
    ) {
      const { label } = route.steps[0];
      const text =
        label!.localName !== "xmlns" && draft.attributesByKey === null ? this.quickText(route.formatter, value) : null;
      if (text !== null) return void draft.attributes.push({ label: label!, text, formatter: route.formatter });
    }
    this.send(draft, route, 0, value, route.key, -1);
  }

  /** Takes one value one step further. */
  private send(draft: Draft, route: Route, at: number, value: unknown, key: string, index: number): void {
    if (at === route.steps.length) return this.arrive(draft, route, value, at > 0 && draft.isShared === false);
    const step = route.steps[at];
    if (step.axis === "attribute") this.addAttribute(draft, new Share(route, at + 1, value, key, index));
    else if (route.isAlone === true && draft.isShared === false)
      draft.children.push(new Share(route, at, value, key, index));
    else this.shareChild(draft, step, new Share(route, at + 1, value, key, index));
  }

  private sendList(draft: Draft, route: Route, at: number, given: unknown, start = 0, end = Infinity): void {
    const { key, count, repeatAt, steps } = route;
    const list = count === "keyed" || count === "otherAttributes" ? entriesOf(draft, given) : given;
    if (!isList(list) && !(typeof list === "object" && list !== null && Symbol.asyncIterator in list))
      throw draft.refuse("INVALID_VALUE", `must be an array or another iterable, not ${describe(list)}`);
    if (Array.isArray(list) && Math.min(list.length, end) <= start) return;
    if (count === "otherAttributes") return this.addOtherAttributes(draft, list as Data[], given as object);
    if (at < repeatAt && repeatAt < steps.length) return this.send(draft, route, at, list, key, -1);
    const isOwn = !Array.isArray(list) || (route.isAlone === true && draft.isShared === false) || route.isNamedByValue;
    if (isOwn && at < steps.length && repeatAt === at && steps[at].axis !== "attribute")
      return void draft.children.push(new Share(route, at, list, key, start, end));
    if (!isList(list)) throw draft.refuse("INVALID_VALUE", "must be an array, since its items are no elements");
    const items = Array.from(list).slice(start, end);
    if (repeatAt === steps.length && items.length > 1)
      throw draft.refuse("UNEXPECTED_NODE", `has ${items.length} items, but its path has room for one`);
    for (const [index, item] of items.entries()) this.send(draft, route, at, item, key, start + index);
  }

  /** Gives the share to the child that the step leads to, which is made if no other field has made it. */
  private shareChild(draft: Draft, step: Step, share: Share): void {
    const { route, at, index } = share;
    if (route.isNamedByValue && at === route.steps.length) return void draft.children.push(draftFor(draft, share));
    const siblings = entryOf((draft.childrenByStep ??= new Map<string, Draft[]>()), step.key, () => []);
    const wanted = step.position > 0 ? step.position - 1 : at === route.repeatAt + 1 ? index : 0;
    if (wanted < siblings.length) return void (siblings[wanted].shares ??= []).push(share);
    while (siblings.length <= wanted) {
      const child = draftFor(draft, siblings.length < wanted ? new Share(route, at, PADDING, "", -1) : share);
      siblings.push(child);
      draft.children.push(child);
    }
  }

  private addAttribute(element: Draft, share: Share): void {
    const { key } = element;
    element.key = "";
    const draft = draftFor(element, share);
    this.arrive(draft, share.route, share.value, true);
    if (draft.step === null) nameByPath(draft);
    const { label, content } = draft;
    if (draft.isNil) throw draft.refuse("INVALID_VALUE", "is an attribute, which cannot be nil");
    const uri = label!.uri ?? (label!.prefix === "" ? null : this.resolve(draft, label!.prefix));
    if (label!.name.role === Role.Declaration && label!.uri === null)
      this.bindings.declare(element, label!.name.declaredPrefix, plainText(content?.text ?? ""));
    setAttribute(draft, { text: "", formatter: null, ...content, label: label! }, uri);
    element.key = key;
  }

  private resolve(draft: Draft, prefix: string): string | null {
    return prefix === "xmlns" ? null : this.bindings.resolve(draft, prefix);
  }

  private addOtherAttributes(draft: Draft, entries: readonly Data[], table: object): void {
    for (const { key, value } of entries) {
      if (typeof value !== "string")
        throw draft.refuse("INVALID_VALUE", `has ${describe(value)} for ${describe(key)}, which must be a string`);
      setNamedAttribute(draft, nameOf(key as string), value, this.bindings, scopesOfData.get(table));
    }
  }

  /** For a null `optional`: where its element is there for the sake of other fields, only `xsi:nil` can say so. */
  private markAbsent(draft: Draft, { route, at }: Share): void {
    const { steps, kind, gives } = route;
    if (at === steps.length) {
      const isNull = (kind.is === Is.Shape || isEmpty(draft)) && readsEmptyAsNull(kind);
      if (gives === "node" && draft.axis === "child" && !isNull) draft.isNil = true;
      return;
    }
    const child =
      steps[at].axis === "child" && draft.childrenByStep?.get(steps[at].key)?.[Math.max(steps[at].position - 1, 0)];
    if (child) (child.absent ??= []).push(new Share(route, at + 1, null, "", -1));
  }

  private markNil(draft: Draft): void {
    if (draft.axis !== "child") throw draft.refuse("INVALID_VALUE", "is no element, so it cannot be nil");
    setAttribute(draft, { label: XSI_NIL, text: "true", formatter: formatterOf(textKind("boolean")) });
  }

  private checkTests(draft: Draft, step: Step): void {
    const attributes = draft.attributes.map(({ label, text }) => ({ label, text: plainText(text) }));
    if (!step.holds(draft.label, attributes)) throw draft.refuse("INVALID_VALUE", "does not pass the test in its path");
    for (const { label } of step.fixed)
      if (label.uri === null && label.prefix !== "") this.resolve(draft, label.prefix);
  }

  // From a value to the draft that it is the value of.

  /** `isOwn` says that no other value goes into the node. */
  private arrive(draft: Draft, route: Route, value: unknown, isOwn: boolean): void {
    try {
      if (route.gives === "node") return this.apply(draft, route, value, isOwn);
      const holder = new Draft(draft.element, "text", new Share(route, route.steps.length, value, route.key, -1));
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
    // A nil element would be null to every field that reads it, and to an `optional` as a whole.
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
          [kind, value] = this.choose(draft, kind, value);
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
      if (this.bindings.mayBeUsedBy(text)) this.bindings.provideFor(draft, text, undefined);
      return setText(draft, text, formatter);
    }
    const items = formatter.itemsIn(value);
    formatter.format(kind.conversion.isList ? items : value);
    const parts = items.flatMap((item) => [" ", this.bindings.qualified(draft, item)]).slice(1);
    setText(draft, parts.every((part) => typeof part === "string") ? parts.join("") : parts);
  }

  /** Gives the draft what tells the case apart. Returns the kind and the value of that case. */
  private choose(draft: Draft, choice: Choice, given: unknown): [Kind, unknown] {
    if (given === null) throw missing(draft);
    const { kind: key, value } = objectIn(draft, given);
    const chosen = choice.byKey.get(key as string);
    if (chosen === undefined) {
      const advice = `It must be { kind, value }, where the kind is ${alternatives([...choice.byKey.keys()].map(quote))}.`;
      throw draft.refuse("UNEXPECTED_NODE", `has the kind ${describe(key)}`, advice);
    }
    checkKeys(draft, given as Data, CASE_KEYS);
    const { by, byKey, namespaces, isByType, options } = choice;
    if (by === null) {
      const naming = draft.share.route.namingFor(choice, chosen);
      if (naming === null)
        throw draft.refuse("UNEXPECTED_NODE", `has the kind ${describe(key)}, which its path does not take`);
      setStep(draft, naming.step, naming.label);
    } else if (
      chosen.key.endsWith("*") &&
      (isByType || chosen.key === "*") &&
      options.types?.[chosen.key] === undefined
    ) {
      // No attribute at all leads to "*" too, unless there is a case for that. The value may know the attribute itself.
      if (byKey.has("") && !writesAttribute(chosen.kind, by.localName))
        throw draft.refuse(
          "INVALID_VALUE",
          `has the kind ${describe(key)}, which does not say what ${quote(`@${by.source}`)} is to be`,
        );
    } else if (chosen.key !== "" && isByType) {
      const type = entryOf(typeLabels, chosen, () => typeLabelOf(choice, chosen));
      if (type.uri === "") this.bindings.need(draft, "", "");
      else if (type.uri === null && type.prefix !== "") this.resolve(draft, type.prefix);
      setAttribute(draft, { label: XSI_TYPE, text: [type], formatter: null });
    } else if (chosen.key !== "") {
      const label = labelOf(by, { namespaces, isGenerated: false });
      const uri = label.uri ?? (label.prefix === "" ? null : this.resolve(draft, label.prefix));
      setAttribute(draft, { label, text: chosen.key, formatter: TOKEN }, uri);
    }
    return [chosen.kind, value ?? null];
  }

  private applyShape(draft: Draft, shape: Shape, value: unknown): void {
    const blueprint = blueprintOf(shape);
    const { entries, requirement } = blueprint;
    const { role, options } = shape;
    if (value === null && role !== "field") throw missing(draft);
    const data = role === "field" ? { "": value } : objectIn(draft, value);
    if (role === "object") checkKeys(draft, data, blueprint);
    if (blueprint.hasText === true && draft.axis === "child") setMixed(draft);
    if (blueprint.isOpen === true) draft.isShared = true;
    if (options.declares !== undefined) this.declare(draft, options.declares);
    const nils = requirement === null ? null : blueprint.nilsFor(data);
    if (typeof nils === "string") throw draft.refuse("UNEXPECTED_NODE", nils);
    if (nils?.[0] === "") draft.isNil = true;
    const { key: outerKey } = draft;
    let contentStart = 0;
    for (let index = 0; index < entries.length; index++) {
      const entry = entries[index];
      const { key, route, standIn, laterKinds } = entry;
      let each = valueOf(data, entry);
      if (role === "object") draft.key = key;
      if (isNothing(each))
        each = nils?.includes(key) ? nil : options.fixed !== undefined ? valueOf(options.fixed, entry) : each;
      if (isNothing(each) || (standIn !== null && isDeepEqual(each, standIn.value))) this.sendNothing(draft, route);
      else if (laterKinds === null) this.sendField(draft, route, each === nil && route.repeatAt >= 0 ? [nil] : each);
      else if (!Array.isArray(each)) throw draft.refuse("INVALID_VALUE", `must be an array, not ${describe(each)}`);
      else {
        const start = contentStart;
        while (contentStart < each.length && !laterKinds.has((each[contentStart] as Data | null)?.kind)) contentStart++;
        this.sendList(draft, route, 0, each, start, contentStart);
      }
    }
    draft.key = outerKey;
  }

  private declare(draft: Draft, declarations: Readonly<Record<string, string>>): void {
    for (const [prefix, uri] of Object.entries(declarations)) {
      if (this.bindings.isDeclared(prefix, uri)) continue;
      this.bindings.declare(draft, prefix, uri);
      draft.opening!.mayHoist = false;
    }
  }

  private sendNothing(draft: Draft, route: Route): void {
    if (route.mayLack === false) throw missing(draft);
    if (route.count === "one") this.send(draft, route, 0, null, route.key, -1);
    else if (route.count === "optional" && (route.isAlone === false || draft.isShared === true))
      (draft.absent ??= []).push(new Share(route, 0, null, "", -1));
  }
}

/** The value of the elements that only stand before one with a position, as `c[1]` does before `c[2]`. */
const PADDING = Symbol("padding");

const CASE_KEYS = { keys: ["kind", "value"], keySet: new Set(["kind", "value"]) };

const typeLabels = new WeakMap<object, ReturnType<typeof typeLabelOf>>();

/** The draft for the node that a share has reached. */
export function draftFor(parent: Draft, share: Share): Draft {
  const { route, at } = share;
  const step = route.steps[at - 1];
  const draft = new Draft(parent, step.axis === "attribute" ? "attribute" : "child", share);
  if (route.isNamedByValue === false || at < route.steps.length) setStep(draft, step, step.label);
  return draft;
}

/** For a node that its value has not named, as a nil one does not: the first alternative that has a name will do. */
function nameByPath(draft: Draft): void {
  const { ends } = draft.share.route;
  const step = ends.find(({ label }) =>
    draft.label === null ? label !== null : (label ?? draft.label).localName === draft.label.localName,
  );
  if (step === undefined) throw draft.refuse("UNEXPECTED_NODE", "does not say what its node is called");
  setStep(draft, step, draft.label ?? step.label);
}

const isEmpty = ({ children, content }: Draft): boolean => children.length === 0 && !content?.text;

const missing = (draft: Draft): XmlError => draft.refuse("UNEXPECTED_NODE", "is missing");

function objectIn(draft: Draft, value: unknown): Data {
  if (typeof value === "object" && value !== null && !(Symbol.iterator in value) && !(value instanceof Promise))
    return value as Data;
  throw draft.refuse("INVALID_VALUE", `must be an object, not ${describe(value)}`);
}

function entriesOf(draft: Draft, table: unknown): Data[] {
  const pairs =
    isList(table) && !Array.isArray(table)
      ? Array.from(table as Map<unknown, unknown>)
      : Object.entries(objectIn(draft, table));
  return pairs.flatMap(([key, value]) => (value === undefined ? [] : { key, value }));
}

function checkKeys(draft: Draft, data: Data, known: Pick<Blueprint, "keys" | "keySet">): void {
  const key = unknownKeyIn(data, known);
  if (key !== null) throw unknownKey(draft, key, known.keys);
}

function unknownKey(draft: Draft, key: string, keys: readonly string[]): XmlError {
  const meant = keys.find((each) => each.toLowerCase() === key.toLowerCase());
  const advice = meant
    ? `Did you mean ${quote(meant)}?`
    : keys.length > 0
      ? `Expected ${alternatives(keys.map(quote))}.`
      : "";
  return draft.refuse("UNKNOWN_CONTENT", `has the key ${quote(key)}, which its shape lacks`, advice);
}

function writesAttribute(kind: Kind, localName: string | undefined): boolean {
  return [...kindsAt(kind)].some((each) =>
    each.is === Is.Shape
      ? each.otherAttributes.length > 0 || (each.root.attributes?.candidates(localName ?? "").length ?? 0) > 0
      : each.is === Is.Whole && each.name !== "text" && each.name !== "innerXml",
  );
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

/** Gives the error of a conversion the place of its value. */
function misfit(draft: Draft, error: unknown): unknown {
  if (error instanceof XmlFormatError && error.path === undefined)
    return draft.refuse(error.code, `does not fit: ${error.reason}`, error.advice, XmlFormatError);
  if (!(error instanceof WrongValue)) return error;
  return draft.refuse("INVALID_VALUE", `does not fit. ${error.message.replace(/\.$/, "")}`, "", XmlFormatError);
}
