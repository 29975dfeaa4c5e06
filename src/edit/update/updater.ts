import type { Node } from "@xmldom/xmldom";
import type { Cursor } from "../../core/cursor.js";
import { XmlError } from "../../core/errors.js";
import { prefixesIn, XSI_NAMESPACE } from "../../core/names.js";
import { scopesOfData } from "../../core/tree.js";
import { type AnyNode, nodeNameOf, parentOf } from "../../dom/any-node.js";
import { choose } from "../../objects/collect/choose.js";
import { type Choice, type Field, Is, type Kind, type Shape, type WholeKind } from "../../objects/compile/model.js";
import { nil } from "../../objects/nil.js";
import { readObject } from "../../objects/read-object.js";
import { NameTest, passesAttribute } from "../../stream-paths/names.js";
import { routesOf, type Data, readsBack } from "../../writer/objects/shape-routes.js";
import { Unwritable } from "../../writer/objects/steps.js";
import { formatterOf, type TextKind } from "../../writer/objects/texts.js";
import { childrenOf } from "../links.js";
import { runOf } from "../set.js";
import {
  type Form,
  type Forms,
  isDeclarationKey,
  isNothing,
  kindOfAnyType,
  NULL,
  subjectOf,
  trailOf,
  TYPE_KEY,
  UNKNOWN,
} from "./forms.js";
import { type FreshNodes, specOf } from "./fresh.js";
import { attributeOf, isNil, type Journal } from "./journal.js";
import { respelt, updateList } from "./lists.js";
import { enteredBy, isElement, matchesOf, namedAs, sharesChildren, tagOf, textOf } from "./matches.js";
import { Site } from "./site.js";

/** A node, and what it is to read as. */
export interface Task {
  readonly node: AnyNode;
  readonly old: Form;
  readonly wanted: Form;
  /** The keys that lead to the value, for a message. */
  readonly trail: string;
  /** Gives the node that the writer makes for the value. */
  readonly fresh: () => AnyNode | undefined;
  /** The field at `"."` that has led to the node. */
  readonly outer: Site | null;
}

const XSI_TYPE = NameTest.exactly("type", XSI_NAMESPACE);

/** As `ShapeRoutes.nilsFor`, for any shape. */
function nilsFor(shape: Shape, data: unknown): readonly string[] | string {
  try {
    return shape.options.requires === undefined || isNothing(data) ? [] : routesOf(shape).nilsFor(data as Data);
  } catch (error) {
    if (error instanceof Unwritable) return [];
    throw error;
  }
}

/** Goes down a tree, the form of its value and that of a new one, and changes the tree where those differ. */
export abstract class Updater {
  /** The changed values of fields that cannot be written. They must come out right by themselves. */
  readonly demanded = new Set<Form>();

  constructor(
    protected readonly forms: Forms,
    protected readonly journal: Journal,
    private readonly fresh: FreshNodes,
  ) {}

  protected abstract updateWhole(task: Task, kind: WholeKind): boolean;

  protected siteOf({ node, outer }: Task, shape: Shape, field: Field): Site {
    return new Site(this.journal, this.fresh, node, shape, field, outer);
  }

  /** A node that cannot be read is updated part by part, so that an update can mend it. */
  formAt(node: AnyNode, kind: Kind): Form {
    try {
      return isElement(node)
        ? this.forms.of(kind, readObject(node as never, specOf(kind)), "")
        : this.forms.ofText(kind, textOf(node));
    } catch {
      return UNKNOWN;
    }
  }

  /** False if it takes a new node. */
  update(task: Task, kind: Kind): boolean {
    const { node, old, wanted } = task;
    if (old.id === wanted.id) return true;
    if (kind.is === Is.Shape && kind.role === "field")
      return this.updateField(this.siteOf(task, kind, kind.fields[0]), old, wanted, task.trail);
    if (kind.is === Is.Transform) {
      const inner = kindOfAnyType(kind.inner) ?? kind.inner;
      // What the node holds need not be what the way back gives for its value.
      const held = inner !== kind.inner && old.inner !== undefined ? old.inner : this.formAt(node, inner);
      return wanted.inner !== undefined && this.update({ ...task, old: held, wanted: wanted.inner }, inner);
    }
    if (kind.is === Is.Whole && kind.name === "object") return this.updateWhole(task, kind.name);
    if (kind.is === Is.Nullable ? isNothing(wanted.value) : !("inner" in kind) && isNothing(wanted.value))
      return this.refill(node, task.fresh());
    if (old.id === NULL || kind.is === Is.Text) this.journal.endNil(node);
    if (kind.is === Is.Text) return this.updateText(task, kind);
    if (kind.is === Is.Shape) return this.updateObject(task, kind);
    if (kind.is === Is.Choice) return this.updateCase(task, kind);
    if (kind.is === Is.Whole) return this.updateWhole(task, kind.name);
    return (kind.is !== Is.Named || kind.test.matches(namedAs(node))) && this.update(task, kind.inner);
  }

  private updateText({ node, wanted, fresh }: Task, kind: TextKind): boolean {
    const formatter = kind.conversion.type === undefined ? null : formatterOf(kind);
    const text = formatter === null || formatter.type === "QName" ? null : formatter.tryFormat(wanted.value);
    if (text === null || (isElement(node) && (childrenOf(node).some(isElement) || kind.options?.cdata)))
      return this.refill(node, fresh());
    const old = textOf(node);
    const hasDigits = formatter!.type === "boolean" && /^[\s01]*\d[\s01]*$/.test(old);
    const spelt = hasDigits ? text.replaceAll("true", "1").replaceAll("false", "0") : text;
    const isList = kind.conversion.isList && kind.options?.pattern === undefined;
    this.journal.setText(node, isList ? respelt(old, spelt, (item) => this.formOfItem(kind, item)) : spelt);
    return true;
  }

  private formOfItem(kind: TextKind, item: string): Form {
    try {
      return this.forms.ofText(kind, item);
    } catch {
      return UNKNOWN;
    }
  }

  /** Gives a node the text of a fresh one, and its `xsi:nil`. Its comments and its other attributes stay. */
  protected refill(node: AnyNode, fresh: AnyNode | undefined): boolean {
    const { journal } = this;
    if (fresh === undefined) return false;
    journal.declareFor(fresh, isElement(node) ? node : parentOf(node)!);
    for (const child of isElement(node) ? childrenOf(node).filter(isElement) : []) journal.remove(child);
    if (!isNil(fresh)) journal.endNil(node);
    else if (!isNil(node)) journal.copyAttribute(node, attributeOf(fresh, XSI_NAMESPACE, "nil")!);
    if (node.firstChild === null && isElement(node) && fresh.firstChild !== null)
      journal.insert(node, (fresh.firstChild as unknown as Node).cloneNode() as unknown as AnyNode, null);
    journal.setText(node, textOf(fresh));
    return true;
  }

  private updateCase(task: Task, choice: Choice): boolean {
    const { node, old, wanted } = task;
    const { by, byKey } = choice;
    const tag = old.key === undefined && isElement(node) ? tagOf(node) : null;
    const had = tag === null ? byKey.get(old.key!) : choose(choice, tag.node, tag as unknown as Cursor);
    const { kind } = byKey.get(wanted.key!) ?? {};
    if (had === undefined || !("kind" in had) || had.kind !== kind) return false;
    if (had.key !== wanted.key) {
      if (by === null) return false;
      this.takeAttribute(task, by);
    }
    return this.update(
      { ...task, old: old.inner ?? UNKNOWN, wanted: wanted.inner!, trail: trailOf(task.trail, "value") },
      kind,
    );
  }

  /** Gives an element one attribute as the writer would, or takes it away. */
  private takeAttribute({ node, fresh }: Task, test: NameTest): void {
    const [known, made] = [node, fresh()!].map(({ attributes }) =>
      Array.from(attributes).find((each) => test.matches(namedAs(each)) && passesAttribute(test, namedAs(each))),
    );
    if (made === undefined) return known && this.journal.remove(known);
    this.journal.declareFor(made, node, node, [made.prefix ?? "", ...prefixesIn(made.value)]);
    this.journal.copyAttribute(node, made);
  }

  private updateObject(task: Task, shape: Shape): boolean {
    const { node, old, wanted, trail } = task;
    const type = wanted.parts!.get(TYPE_KEY);
    if (shape.options.plain && type!.id !== NULL && type!.id !== old.parts?.get(TYPE_KEY)?.id)
      this.takeAttribute(task, XSI_TYPE);
    const nils = nilsFor(shape, wanted.value);
    // A rule that the document has broken already does not stop a change elsewhere in it.
    if (typeof nils === "string" && nils !== nilsFor(shape, old.value))
      throw new XmlError("UNEXPECTED_NODE", `${subjectOf(trail)} ${nils}`);
    const changed = shape.fields.filter(({ key }) => {
      const [had, form] = [old.parts?.get(key), wanted.parts!.get(key)!];
      if (form.drifts === "unwritten" && had !== undefined && had.id !== form.id && form.value !== undefined)
        this.demanded.add(form);
      return form.drifts !== "unwritten" && had?.id !== form.id;
    });
    // Fields that share nodes may undo each other's work, or leave some for another, so they get a second look.
    const shared = changed.some((field) => sharesChildren(shape, field))
      ? shape.fields.filter(
          (field) => sharesChildren(shape, field) && wanted.parts!.get(field.key)!.drifts !== "unwritten",
        )
      : [];
    for (const [at, field] of [...changed, ...shared].entries()) {
      const { key } = field;
      const [site, form] = [this.siteOf(task, shape, field), wanted.parts!.get(key)!];
      const had = (at < changed.length && !shared.includes(field) && old.parts?.get(key)) || UNKNOWN;
      const isNilled =
        form.id === NULL &&
        field.count === "optional" &&
        ((typeof nils !== "string" && nils.includes(key)) || this.isNeeded(site, wanted));
      if (!this.updateField(site, had, isNilled ? { ...form, value: nil } : form, trailOf(trail, key))) return false;
    }
    if (nils[0] === "") return isNil(node) || this.refill(node, task.fresh());
    if (shape.options.nillable && childrenOf(node).some(isElement)) this.journal.endNil(node);
    return true;
  }

  /** Whether the element of a field that has become null must stay, for the sake of another field. */
  private isNeeded(site: Site, wanted: Form): boolean {
    const { host, shape, field } = site;
    const element = site.isShared ? site.matches().find(isElement) : undefined;
    const isInside = (node: AnyNode | null): boolean => node !== null && (node === element || isInside(parentOf(node)));
    const isGiven = ({ id, drifts, items }: Form): boolean =>
      id !== NULL && drifts !== "unwritten" && items?.length !== 0;
    return (
      element !== undefined &&
      shape.fields.some(
        (other) =>
          other !== field && isGiven(wanted.parts!.get(other.key)!) && matchesOf(host, shape, other).some(isInside),
      )
    );
  }

  /** False if the host has to be replaced. */
  protected updateField(site: Site, old: Form, wanted: Form, trail: string): boolean {
    const { host, field } = site;
    const { count, kind, paths } = field;
    if (paths[0].gives !== "node") {
      const name = (node: AnyNode): string => (paths[0].gives === "name" ? nodeNameOf(node) : node.localName!);
      const [node] = site.matches();
      if (node !== undefined && this.forms.ofText(kind, name(node)).id === wanted.id) return true;
      if (node === host) return false;
    }
    if (count === "keyed" || count === "otherAttributes") this.updateTable(site, wanted, trail);
    else if (count !== "one" && count !== "optional") this.updateItems(site, old, wanted, trail);
    else return this.updateOne(site, old, wanted, trail);
    return true;
  }

  private updateOne(site: Site, known: Form, wanted: Form, trail: string): boolean {
    const { field } = site;
    const { count, kind, fallback } = field;
    const { value } = wanted;
    const matches = site.matches();
    const absent = count === "optional" ? this.forms.ofField(field, null, trail) : UNKNOWN;
    const isAsAbsent = matches.length === 0 || (count === "optional" && isNil(matches[0]));
    if (isAsAbsent && absent.id === wanted.id) return true;
    const old =
      known === UNKNOWN && matches.length > 0
        ? this.formAt(matches[0], kind)
        : isAsAbsent
          ? { ...UNKNOWN, id: NULL }
          : known;
    if (old.id === wanted.id && !isAsAbsent) return true;
    const isLeftOut = absent.id === wanted.id && (isNothing(value) || !readsBack(kind, fallback));
    if (isLeftOut && (site.isSelf || value === nil)) return this.refill(matches[0], site.make(value, trail));
    if (isLeftOut) for (const match of matches) site.remove(match);
    else if (matches.length === 0) site.add(value, trail);
    else
      return (
        this.updateMatch(site, matches[0], old, wanted, trail) ||
        (!site.isSelf && this.replace(site, matches[0], value, trail))
      );
    return true;
  }

  private updateMatch(
    site: Site,
    node: AnyNode,
    old: Form,
    wanted: Form,
    trail: string,
    kind = site.field.kind,
    value = wanted.value,
  ): boolean {
    if (site.field.paths[0].gives !== "node") return false;
    return this.update(
      { node, old, wanted, trail, fresh: () => site.make(value, trail), outer: site.isSelf ? site : null },
      kind,
    );
  }

  private replace(site: Site, node: AnyNode, value: unknown, trail: string): true {
    const [run, fresh] = [runOf(node), node.parentNode && site.make(value, trail)];
    if (fresh) this.journal.insert(node.parentNode!, this.journal.adopt(fresh, node.parentNode!), node);
    for (const each of run) this.journal.remove(each);
    if (!fresh) site.add(value, trail);
    return true;
  }

  private updateItems(site: Site, old: Form, wanted: Form, trail: string): void {
    const { journal } = this;
    const [matches, news] = [site.matches(), wanted.items!];
    const olds =
      old.items?.length === matches.length ? old.items : matches.map((match) => this.formAt(match, site.field.kind));
    const update = (at: number, index: number): boolean =>
      olds[at].id === news[index].id ||
      this.updateMatch(site, matches[at], olds[at], news[index], trailOf(trail, index));
    if (!site.haveUnits(matches)) {
      for (const [index, { value }] of news.entries()) {
        if (index >= matches.length) site.add(value, trailOf(trail, index), index);
        else if (!update(index, index)) this.replace(site, matches[index], value, trailOf(trail, index));
      }
      for (const match of site.isSelf ? [] : matches.slice(news.length)) site.remove(match);
      return;
    }
    const isSplit = site.field.key === "content" && site.shape.options.order?.some((item) => typeof item !== "string");
    const parents = new Set<AnyNode>();
    updateList(journal, {
      olds,
      news,
      update,
      nodesOf: (at) => runOf(site.unitOf(matches[at])),
      make: (index, parent) => journal.adopt(site.unitOf(site.make(news[index].value, trailOf(trail, index))!), parent),
      start: () => site.unitOf(site.add(news[0].value, trailOf(trail, 0), Infinity)!),
      placeOf: (node, previous) => (isSplit ? site.placeOf(node, previous, previous === null) : undefined),
      remove: (node) => (parents.add(node.parentNode!), journal.remove(node)),
      separatesTexts: true,
    });
    for (const parent of parents) site.prune(parent);
  }

  private updateTable(site: Site, wanted: Form, trail: string): void {
    const { host, shape, field } = site;
    const entry = field.count === "keyed" ? (field.kind as Shape) : null;
    const kind = entry?.fields[1].kind ?? field.kind;
    const keyOf = (node: AnyNode): string => {
      const [holder = node] = entry === null ? [] : matchesOf(node, entry, entry.fields[0]);
      const gives = entry?.fields[0].paths[0].gives ?? "name";
      return gives === "node" ? textOf(holder) : gives === "name" ? nodeNameOf(holder) : holder.localName!;
    };
    const named = new Set(
      entry === null ? shape.fields.flatMap((each) => (each.count === field.count ? [] : enteredBy(host, each))) : [],
    );
    const matches = new Map(site.matches().flatMap((node) => (named.has(node) ? [] : [[keyOf(node), node] as const])));
    for (const [key, node] of matches)
      if (!wanted.parts!.has(key)) site.remove(entry === null || site.isShared ? node : site.unitOf(node));
    for (const [key, form] of wanted.parts!) {
      const [node, at] = [matches.get(key), trailOf(trail, key)];
      const value = entry === null ? onlyEntry(wanted.value as object, key, form.value) : { key, value: form.value };
      if (node === undefined) site.add(value, at, Infinity);
      else if (!this.updateMatch(site, node, this.formAt(node, kind), form, at, kind, value))
        this.replace(site, node, value, at);
    }
  }
}

/** One entry of a table of attributes, with what the table knows of its prefixes. */
function onlyEntry(table: object, key: string, value: unknown): object {
  const entry = Object.fromEntries([
    ...Object.entries(table).filter(([name]) => isDeclarationKey(name)),
    [key, value],
  ]) as object;
  if (scopesOfData.has(table)) scopesOfData.set(entry, scopesOfData.get(table)!);
  return entry;
}
