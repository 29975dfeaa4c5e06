import { ComplexType, type ElementDeclaration, type Type, type ValueConstraint } from "../components.js";
import type { TypeName } from "../type-name.js";
import { arrayOf, capitalized, orNull, stringLiteral } from "./code.js";
import { Keys } from "./keys.js";
import { type Child, type Layout, layoutOf } from "./layout.js";
import type { Member, Module, Options, Reading } from "./module.js";
import { localOf } from "./names.js";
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

/** What fields are made of. `place` is the name for a type that has none. */
export interface Readings {
  readonly module: Module;
  readonly simple: SimpleReadings;
  readonly documentation: ReadonlyMap<object, string>;
  element(element: ElementDeclaration, place: string): ElementReading;
  /** `path` is code. */
  cases(cases: Cases, place: string, name: string): Reading & { readonly path: string };
}

/** A name from a place keeps only this much of its owner's, however deep that is. */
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

/** The fields for a complex type, whose definition is called `owner`. */
export class Fields {
  private readonly module: Module;
  private readonly layout: Layout;

  constructor(
    private readonly readings: Readings,
    private readonly type: ComplexType,
    private readonly variant: Variant,
    private readonly owner: string,
  ) {
    this.module = readings.module;
    this.layout = layoutOf(type.simpleType ? null : type.particle, type.content === "mixed");
  }

  /** A name without a prefix takes any namespace, which suits the name of a loop, unless something could be mistaken for it. */
  get options(): Options {
    const { children, wildcards } = this.layout;
    const elements = children.flatMap(({ members }) => members);
    const hasNamesakes = new Set(elements.map(({ localName }) => localName)).size < elements.length;
    const isExact = (wildcards.length > 0 || hasNamesakes) && elements.some(({ namespaceURI }) => namespaceURI === "");
    return { defaultNamespace: isExact && !this.module.isByPrefix ? "" : undefined };
  }

  get members(): Member[] {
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
      if (childKeys.has(child))
        members.push({
          key: childKeys.get(child)!,
          ...this.child(child),
          doc: this.readings.documentation.get(child.leaves[0]),
        });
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

  private otherElements(): Member {
    const { module } = this;
    return { key: "otherElements", type: `${module.use("XmlTree")}[]`, code: module.call("otherElements") };
  }

  private attributes(keys: Keys): Member[] {
    const { module, simple, documentation } = this.readings;
    const { attributes } = this.type;
    return keys.add(attributes, "@").map((key, index) => {
      const use = attributes[index];
      const { type, code } = simple.of(use.type);
      const args = [stringLiteral(`@${module.names.qualified(use)}`), code];
      if (!use.isRequired && use.constraint !== null)
        args.push(simple.valueOf(use.type, use.constraint, use.localName));
      const isSure = use.isRequired || use.constraint !== null;
      return {
        key,
        doc: documentation.get(use),
        type: isSure ? type : orNull(type),
        code: module.call(use.isRequired ? "one" : "optional", ...args),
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
    const { type, code, path } = this.readings.cases(cases, owner, `${owner}Content`);
    return { key: "content", type: `${type}[]`, code: module.call("many", path, code) };
  }

  private child(child: Child): Reading {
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
      reading = readings.element(laxest, placeIn(this.owner, head));
      path = stringLiteral(module.names.qualified(head) + (isContested ? "[1]" : ""));
    }
    const { type, code } = reading;
    if (max > 1) return { type: arrayOf(type), code: module.call("many", path, code) };
    if (min > 0 && !this.variant.mayBeNil) return { type, code: module.call("one", path, code) };
    if (!reading.keepsNil) return { type: orNull(type), code: module.call("optional", path, code) };
    const first = module.call("transform", module.call("many", path, code), "(all) => all.pop() ?? null");
    return { type: orNull(type), code: module.call("one", '"."', first) };
  }
}
