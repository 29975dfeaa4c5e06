import { entryOf } from "../../core/maps.js";
import { nameOf, Role } from "../../core/names.js";
import { describe, quote } from "../../core/strings.js";
import { scopesOfData } from "../../core/tree.js";
import { Is } from "../../objects/compile/model.js";
import type { ValuePrefixes } from "./bindings.js";
import type { Data } from "./shape-routes.js";
import { entriesOf, findUsurper } from "./checks.js";
import { Draft, RoutedValue } from "./draft.js";
import { XSI_NIL } from "./labels.js";
import { plainText, setAttribute, setNamedAttribute, setStep } from "./parts.js";
import { readsEmptyAsNull, type Route } from "./route.js";
import type { RouteStep } from "./steps.js";
import { type Formatter, formatterOf, isList, textKind } from "./texts.js";
import { writeXsi } from "./xsi-keys.js";

/** The value of the elements that only stand before one with a position, as `c[1]` does before `c[2]`. */
const PADDING = Symbol("padding");

/** Takes the value of each field along its route, to the draft of its node. */
export abstract class RouteFollower {
  constructor(protected readonly bindings: ValuePrefixes) {}

  /** Puts a value into the draft that its route ends on. `isOwn` says that no other value goes there. */
  protected abstract arrive(draft: Draft, route: Route, value: unknown, isOwn: boolean): void;

  /** Gives a draft all of its name, attributes and text, and a sketch of its children. */
  fill(draft: Draft): void {
    const { routed, others, anchor } = draft;
    if (
      anchor !== null &&
      anchor.routed.value === routed.value &&
      anchor.routed.route === routed.route &&
      anchor.routed.at === routed.at
    )
      throw draft.refuse("INVALID_VALUE", "contains itself, so it would never end");
    this.bindings.enter(draft);
    draft.isShared = others !== null;
    this.take(draft, routed);
    if (others !== null) for (const each of others) this.take(draft, each);
    if (draft.putOff !== null) for (const each of draft.putOff) this.sendPutOff(draft, each);
    if (draft.step === null && draft.parent !== null) nameByPath(draft);
    if (draft.absent !== null) for (const each of draft.absent) this.markAbsent(draft, each);
    if (draft.isNilUnlessEmpty && !isEmpty(draft)) draft.isNil = true;
    if (draft.xsi !== null || draft.parent?.xsiBelow) writeXsi(draft, isEmpty(draft), this.bindings);
    if (draft.isNil) this.markNil(draft);
    if (draft.step !== null && draft.step.predicates.length > 0) this.checkTests(draft, draft.step);
  }

  private take(draft: Draft, { route, at, value, key, index }: RoutedValue): void {
    if (value === PADDING) return;
    if (index < 0 && at <= route.repeatAt) this.sendList(draft, route, at, value);
    else this.send(draft, route, at, value, key, index);
  }

  /** The text of a value that needs no draft of its own. Null for any other. */
  quickText(formatter: Formatter, value: unknown): string | null {
    const text = formatter.quick(value);
    return text === null || this.bindings.mayBeUsedBy(text) ? null : text;
  }

  protected sendField(draft: Draft, route: Route, value: unknown): void {
    if (route.repeatAt >= 0) return this.sendList(draft, route, 0, value);
    if (route.formatter !== null && route.isAlone && !draft.isShared && route.steps[0].axis === "attribute") {
      const { label } = route.steps[0];
      const text =
        label!.localName !== "xmlns" && draft.attributesByKey === null ? this.quickText(route.formatter, value) : null;
      if (text !== null) return void draft.attributes.push({ label: label!, text, formatter: route.formatter });
    }
    this.send(draft, route, 0, value, route.key, -1);
  }

  /** Takes a value along step `at` of its route. */
  protected send(draft: Draft, route: Route, at: number, value: unknown, key: string, index: number): void {
    if (at === route.steps.length) return this.arrive(draft, route, value, at > 0 && !draft.isShared);
    const step = route.steps[at];
    if (step.axis === "attribute") this.addAttribute(draft, new RoutedValue(route, at + 1, value, key, index));
    else if (route.isAlone && !draft.isShared) draft.children.push(new RoutedValue(route, at, value, key, index));
    else this.sendToChild(draft, step, new RoutedValue(route, at + 1, value, key, index));
  }

  protected sendList(draft: Draft, route: Route, at: number, given: unknown, start = 0, end = Infinity): void {
    const { key, count, repeatAt, steps } = route;
    const list = count === "keyed" || count === "otherAttributes" ? entriesOf(draft, given) : given;
    if (!isList(list) && !(typeof list === "object" && list !== null && Symbol.asyncIterator in list))
      throw draft.refuse("INVALID_VALUE", `must be an array or another iterable, not ${describe(list)}`);
    if (Array.isArray(list) && Math.min(list.length, end) <= start) return;
    if (count === "otherAttributes") return this.addOtherAttributes(draft, list as Data[], given as object);
    if (route.firsts.length > 0) {
      // The names must be checked before any item is written.
      if (!isList(list)) throw draft.refuse("INVALID_VALUE", "must be an array, since another field takes a position");
      if (!Array.isArray(list)) return this.sendList(draft, route, at, Array.from(list), start, end);
      if (findUsurper(draft, route, list.slice(start, end)) !== undefined)
        return void (draft.putOff ??= []).push(new RoutedValue(route, at, list, key, start, end));
    }
    if (at < repeatAt && repeatAt < steps.length) return this.send(draft, route, at, list, key, -1);
    const isOwn = !Array.isArray(list) || (route.isAlone && !draft.isShared) || route.isNamedByValue;
    if (isOwn && at < steps.length && repeatAt === at && steps[at].axis !== "attribute")
      return void draft.children.push(new RoutedValue(route, at, list, key, start, end));
    if (!isList(list)) throw draft.refuse("INVALID_VALUE", "must be an array, since its items are no elements");
    const items = Array.from(list).slice(start, end);
    if (repeatAt === steps.length && items.length > 1)
      throw draft.refuse("UNEXPECTED_NODE", `has ${items.length} items, but its path has room for one`);
    for (const [index, item] of items.entries()) this.send(draft, route, at, item, key, start + index);
  }

  /** Sends the trees of an `otherElements` after all other fields, so that a field such as `a[1]` has had its turn. */
  private sendPutOff(draft: Draft, { route, at, value, key, index, end }: RoutedValue): void {
    const usurper = findUsurper(draft, route, (value as unknown[]).slice(index, end));
    if (usurper === undefined) return this.sendList(draft, route, at, value, index, end);
    draft.key = key;
    throw draft.refuse("UNEXPECTED_NODE", `has an element ${quote(usurper.name)} where another field would read it`);
  }

  /** Gives the value to the child that the step leads to, which is made if no other field has made it. */
  private sendToChild(draft: Draft, step: RouteStep, routed: RoutedValue): void {
    const { route, at, index } = routed;
    if (route.isNamedByValue && at === route.steps.length) return void draft.children.push(draftFor(draft, routed));
    const siblings = entryOf((draft.childrenByStep ??= new Map<string, Draft[]>()), step.key, () => []);
    const wanted = step.position > 0 ? step.position - 1 : at === route.repeatAt + 1 ? index : 0;
    if (wanted < siblings.length) return void (siblings[wanted].others ??= []).push(routed);
    while (siblings.length <= wanted) {
      const child = draftFor(draft, siblings.length < wanted ? new RoutedValue(route, at, PADDING, "", -1) : routed);
      siblings.push(child);
      draft.children.push(child);
    }
  }

  private addAttribute(element: Draft, routed: RoutedValue): void {
    const { key } = element;
    element.key = "";
    const draft = draftFor(element, routed);
    this.arrive(draft, routed.route, routed.value, true);
    if (draft.step === null) nameByPath(draft);
    const { label, content } = draft;
    if (draft.isNil) throw draft.refuse("INVALID_VALUE", "is an attribute, which cannot be nil");
    const uri = this.bindings.uriOf(draft, label!);
    if (label!.name.role === Role.Declaration && label!.uri === null)
      this.bindings.declare(element, label!.name.declaredPrefix, plainText(content?.text ?? ""));
    setAttribute(draft, { text: "", formatter: null, ...content, label: label! }, uri);
    element.key = key;
  }

  private addOtherAttributes(draft: Draft, entries: readonly Data[], table: object): void {
    for (const { key, value } of entries)
      if (nameOf(key as string).role === Role.Declaration)
        this.bindings.declare(draft, nameOf(key as string).declaredPrefix, String(value));
    for (const { key, value } of entries) {
      if (nameOf(key as string).role === Role.Declaration) continue;
      if (typeof value !== "string")
        throw draft.refuse("INVALID_VALUE", `has ${describe(value)} for ${describe(key)}, which must be a string`);
      setNamedAttribute(draft, nameOf(key as string), value, this.bindings, scopesOfData.get(table));
    }
  }

  /**
   * Handles a null `optional`. If its element is written for the sake of other fields, only `xsi:nil` can say that it
   * is null.
   */
  private markAbsent(draft: Draft, { route, at }: RoutedValue): void {
    const { steps, kind, gives } = route;
    if (at === steps.length) {
      const isNull = (kind.is === Is.Shape || isEmpty(draft)) && readsEmptyAsNull(kind);
      if (gives === "node" && draft.axis === "child" && !isNull) draft.isNil = true;
      return;
    }
    const child =
      steps[at].axis === "child" && draft.childrenByStep?.get(steps[at].key)?.[Math.max(steps[at].position - 1, 0)];
    if (child) (child.absent ??= []).push(new RoutedValue(route, at + 1, null, "", -1));
  }

  private markNil(draft: Draft): void {
    if (draft.axis !== "child") throw draft.refuse("INVALID_VALUE", "is no element, so it cannot be nil");
    setAttribute(draft, { label: XSI_NIL, text: "true", formatter: formatterOf(textKind("boolean")) });
  }

  private checkTests(draft: Draft, step: RouteStep): void {
    const attributes = draft.attributes.map(({ label, text }) => ({ label, text: plainText(text) }));
    if (!step.holds(draft.label, attributes)) throw draft.refuse("INVALID_VALUE", "does not pass the test in its path");
    for (const { label } of step.fixed) this.bindings.uriOf(draft, label);
  }
}

/** The draft for the node that a value has reached. */
export function draftFor(parent: Draft, routed: RoutedValue): Draft {
  const { route, at } = routed;
  const step = route.steps[at - 1];
  const draft = new Draft(parent, step.axis === "attribute" ? "attribute" : "child", routed);
  if (!route.isNamedByValue || at < route.steps.length) setStep(draft, step, step.label);
  return draft;
}

/**
 * Names a node whose value gives no name, as a nil one does not. The first alternative of the path that has a name will
 * do.
 */
function nameByPath(draft: Draft): void {
  const { ends } = draft.routed.route;
  const step = ends.find(({ label }) =>
    draft.label === null ? label !== null : (label ?? draft.label).localName === draft.label.localName,
  );
  if (step === undefined) throw draft.refuse("UNEXPECTED_NODE", "does not say what its node is called");
  setStep(draft, step, draft.label ?? step.label);
}

const isEmpty = ({ children, content }: Draft): boolean => children.length === 0 && !content?.text;
