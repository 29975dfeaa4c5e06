import { ComplexType, type ElementDeclaration, type Type, type ValueConstraint } from "../components.js";
import type { TypeName } from "../type-name.js";
import { arrayOf, capitalized, isFieldCode, keyCode, orNull, stringLiteral, tableCode } from "./code.js";
import { Keys } from "./keys.js";
import { type Child, type Layout, layoutOf } from "./layout.js";
import type { Member, Module, Options, Reading } from "./module.js";
import { localOf } from "./names.js";
import { requirementFor } from "./requirement.js";
import type { SimpleReadings } from "./simple.js";

/** What an element adds to its type. */
export interface Variant {
  readonly mayBeNil: boolean;
  readonly constraint: ValueConstraint | null;
}

export interface ElementReading extends Reading {
  /** Whether a nil element still has a value, for the sake of its attributes. */
  readonly keepsNil?: boolean;
}

/** Nodes of several names, each as `{ kind, value }`. */
export interface Cases {
  readonly elements: readonly ElementDeclaration[];
  readonly hasText?: boolean;
  readonly hasWildcard?: boolean;
}

export interface CasesReading extends Reading {
  /** The code of the path that matches all the cases. */
  readonly path: string;
  /** The key of an element's case. */
  readonly kindOf: (element: ElementDeclaration) => string;
}

/** Supplies the readings that fields are made of. In each method, `place` is the name to give an anonymous type. */
export interface Readings {
  readonly module: Module;
  readonly simple: SimpleReadings;
  readonly documentation: ReadonlyMap<object, string>;
  element(element: ElementDeclaration, place: string): ElementReading;
  cases(cases: Cases, place: string, name: string): CasesReading;
  /** Whether a type of this namespace is the base of one in another. */
  isExtendedAbroad(namespaceURI: string): boolean;
  /** For a DTD: the namespace declarations that it gives the elements of a type. */
  declarationsOf(type: ComplexType): Readonly<Record<string, string>>;
}

/**
 * An anonymous type is named after its owner. Only this much of the owner's name is kept, so that deep nesting gives no
 * endless names.
 */
const LONGEST_PLACE = 60;

export const placeIn = (owner: string, name: TypeName): string =>
  owner.slice(-LONGEST_PLACE) + capitalized(localOf(name));

const headOf = ({ leaves }: Child): ElementDeclaration => leaves[0].term as ElementDeclaration;

/** Whether a type comes from SOAP's `Array`. By custom such a type declares no content, and its items go by any name. */
function isSoapArray(type: Type | null): boolean {
  for (let at = type; at instanceof ComplexType; at = at.base)
    if (at.name?.localName === "Array" && at.name.namespaceURI === "http://schemas.xmlsoap.org/soap/encoding/")
      return true;
  return false;
}

/** The fields for a complex type, whose definition is called `owner`, and the options of its shape. */
export class Fields {
  readonly members: readonly Member[];
  readonly options: Options;
  private readonly module: Module;
  private readonly layout: Layout;
  /** The namespace of the element names that have no prefix, if that is the schema's own. */
  private readonly home: string | undefined;
  /** The key that holds each child. */
  private readonly keys = new Map<Child, string>();
  private kindOf: (element: ElementDeclaration) => string = () => "";
  /** The code of each required attribute that has a fixed value. */
  private readonly fixed: string[] = [];

  constructor(
    private readonly readings: Readings,
    private readonly type: ComplexType,
    private readonly variant: Variant,
    private readonly owner: string,
    targetNamespace: string,
  ) {
    this.module = readings.module;
    const { children, wildcards } = (this.layout = layoutOf(
      type.simpleType ? null : type.particle,
      type.content === "mixed",
    ));
    const elements = children.flatMap(({ members }) => members);
    const hasUnqualified = elements.some(({ namespaceURI }) => namespaceURI === "");
    // If a schema of another namespace inherits these fields, their names need prefixes to mean the same there.
    this.home =
      hasUnqualified || targetNamespace === "" || readings.isExtendedAbroad(targetNamespace)
        ? undefined
        : targetNamespace;
    // A name without a prefix normally takes any namespace. That is unsafe where a wildcard or a namesake could be
    // mistaken for it.
    const hasNamesakes = new Set(elements.map(({ localName }) => localName)).size < elements.length;
    const isExact = (wildcards.length > 0 || hasNamesakes) && hasUnqualified && !this.module.isByPrefix;
    this.members = this.makeMembers();
    this.options = { defaultNamespace: isExact ? "" : this.home, targetNamespace, writing: this.writing() };
  }

  private makeMembers(): Member[] {
    const { module, type, layout } = this;
    const ordered = layout.children.filter(({ isOrdered }) => isOrdered);
    const named = layout.children.filter(({ isOrdered, members }) => !isOrdered && members.length > 0);
    const hasContent = ordered.length > 0 || (type.content === "mixed" && type.simpleType === null);
    const hasWildcard = layout.children.length > ordered.length + named.length;
    const hasItems = !hasWildcard && !hasContent && isSoapArray(type);
    const fixed = {
      value: type.simpleType,
      content: hasContent,
      otherElements: hasWildcard || hasItems,
      otherAttributes: type.attributeWildcard,
    };
    const keys = new Keys(
      module.names,
      Object.entries(fixed).flatMap(([key, isUsed]) => (isUsed ? key : [])),
    );
    const childKeys = new Map(keys.add(named.map(headOf)).map((key, index) => [named[index], key]));

    const members = this.attributes(keys);
    if (type.simpleType !== null) members.push({ key: "value", ...this.text() });
    for (const child of layout.children) {
      const key = childKeys.get(child);
      this.keys.set(child, key ?? (child.isOrdered ? "content" : "otherElements"));
      if (key !== undefined)
        members.push({ key, ...this.child(child, key), doc: this.readings.documentation.get(child.leaves[0]) });
      else if (child === ordered[0]) members.push(this.content(ordered));
      else if (!child.isOrdered) members.push(this.otherElements());
    }
    if (hasItems) members.push(this.otherElements());
    if (hasContent && ordered.length === 0) members.push(this.content([]));
    if (type.attributeWildcard !== null)
      members.push({
        key: "otherAttributes",
        type: "{ [name: string]: string }",
        code: module.call("otherAttributes"),
      });
    return members;
  }

  private writing(): NonNullable<Options["writing"]> {
    const { module, type, keys, fixed, owner } = this;
    const keyOfLeaf = new Map([...keys].flatMap(([{ leaves }, key]) => leaves.map((leaf) => [leaf, key] as const)));
    const lists = new Set([...keys].flatMap(([{ max }, key]) => (max > 1 || key === "otherElements" ? key : [])));
    const requires =
      keys.size > 0 &&
      requirementFor(
        type.particle!,
        (leaf) => keyOfLeaf.get(leaf),
        (key) => key !== "content" && !lists.has(key) && !this.variant.mayBeNil,
      );
    const declares = Object.entries(this.readings.declarationsOf(type));
    return {
      requires: requires ? module.text(`requiredIn${capitalized(owner)}`, requires) : undefined,
      order: this.order(),
      fixed: fixed.length > 0 ? `{ ${fixed.join(", ")} }` : undefined,
      nillable: this.variant.mayBeNil ? "true" : undefined,
      declares: declares.length > 0 ? tableCode(declares) : undefined,
    };
  }

  /** The option `order`, if the order of the fields is none that the schema allows. */
  private order(): string | undefined {
    const { keys, layout } = this;
    const places: { key: string; children: Child[] }[] = [];
    for (const child of layout.inOrder) {
      if (places.at(-1)?.key !== keys.get(child)) places.push({ key: keys.get(child)!, children: [] });
      places.at(-1)!.children.push(child);
    }
    if (places.map(({ key }) => key).join() === [...new Set(keys.values())].join()) return undefined;
    const isSplit = places.filter(({ children }) => children[0].isOrdered).length > 1;
    const items = places.map(({ key, children }) =>
      isSplit && children[0].isOrdered
        ? `[${children.flatMap(({ members }) => members.map((each) => stringLiteral(this.kindOf(each)))).join(", ")}]`
        : stringLiteral(key),
    );
    return `[${items.join(", ")}]`;
  }

  private otherElements(): Member {
    const { module } = this;
    return { key: "otherElements", type: `${module.use("XmlTree")}[]`, code: module.call("otherElements") };
  }

  private attributes(keys: Keys): Member[] {
    const { module, simple, documentation } = this.readings;
    const { attributes } = this.type;
    return keys.add(attributes, "@").map((key, index) => {
      const use = attributes[index];
      const { isRequired, constraint } = use;
      const { type, code } = simple.of(use.type);
      const args = [stringLiteral(`@${module.names.qualified(use)}`), code];
      const hasDefault = constraint !== null && (isRequired ? constraint.isFixed : !module.isPlain);
      if (hasDefault && !isRequired) args.push(simple.valueOf(use.type, constraint, use.localName));
      else if (hasDefault) this.fixed.push(`${keyCode(key)}: ${simple.inputOf(use.type, constraint)}`);
      return {
        key,
        hasDefault,
        doc: documentation.get(use),
        type: isRequired || hasDefault ? type : orNull(type),
        code: module.call(isRequired ? "one" : "optional", ...args),
      };
    });
  }

  private text(): Reading {
    const { module, simple } = this.readings;
    const { mayBeNil, constraint } = this.variant;
    const simpleType = this.type.simpleType!;
    const { type, code } =
      constraint === null ? simple.of(simpleType) : simple.withDefault(simpleType, constraint, this.owner);
    return { type: mayBeNil ? orNull(type) : type, code: module.call(mayBeNil ? "optional" : "one", '"."', code) };
  }

  private content(ordered: readonly Child[]): Member {
    const { module, owner } = this;
    const cases = {
      elements: ordered.flatMap(({ members }) => members),
      hasText: this.type.content === "mixed",
      hasWildcard: ordered.some(({ members }) => members.length === 0),
    };
    const { type, code, path, kindOf } = this.readings.cases(cases, owner, `${owner}Content`);
    this.kindOf = kindOf;
    return { key: "content", type: `${type}[]`, code: module.call("many", path, code) };
  }

  private child(child: Child, key: string): Reading {
    const { module, readings } = this;
    const { members, leaves, min, max } = child;
    const head = headOf(child);
    let reading: ElementReading;
    let path: string;
    if (members.length > 1 || members[0] !== head) {
      const group = readings.cases({ elements: members }, this.owner, `${module.names.of(head)!}Group`);
      [reading, path] = [{ ...group, keepsNil: members.some(({ isNillable }) => isNillable) }, group.path];
    } else {
      const declarations = leaves.map(({ term }) => term as ElementDeclaration);
      const laxest =
        declarations.find(({ isNillable }) => isNillable) ?? declarations.find(({ constraint }) => constraint) ?? head;
      // A later element of the same name may be one that a wildcard takes.
      const isContested = max === 1 && this.layout.wildcards.some((wildcard) => wildcard.allows(head.namespaceURI));
      const qualified = module.names.qualified(head);
      reading = readings.element(laxest, placeIn(this.owner, head));
      path = stringLiteral((head.namespaceURI === this.home ? head.localName : qualified) + (isContested ? "[1]" : ""));
    }
    const { type, code } = reading;
    if (max > 1) return { type: arrayOf(type), code: module.call("many", path, code) };
    if (min > 0 && !this.variant.mayBeNil) {
      // A kind alone stands for the child that is named as its key.
      const isShort = path === stringLiteral(key) && !isFieldCode(code) && !code.endsWith('?"');
      return { type, code: isShort ? code : module.call("one", path, code) };
    }
    if (!reading.keepsNil) return { type: orNull(type), code: module.call("optional", path, code) };
    // `optional` would read a nil element as null and lose its attributes, so this takes the last of a `many`.
    const ways = ["(all) => all.pop() ?? null", "(only) => (only === null ? [] : [only])"];
    return {
      type: orNull(type),
      code: module.call("one", '"."', module.call("transform", module.call("many", path, code), ...ways)),
    };
  }
}
