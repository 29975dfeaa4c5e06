import { entryOf } from "../../core/maps.js";
import { ANY_TYPE, ComplexType, type ElementDeclaration, type Globals, type Type } from "../components.js";
import type { SimpleType } from "../values/simple-type.js";
import type { Kinds } from "./atoms.js";
import { capitalized, orNull, stringLiteral, tableCode } from "./code.js";
import { DerivedTypes, hasAttributes, hasWildcard } from "./derived.js";
import {
  type Cases,
  type CasesReading,
  type ElementReading,
  Fields,
  placeIn,
  type Readings,
  type Variant,
} from "./fields.js";
import { Keys } from "./keys.js";
import { keyOfElement } from "./layout.js";
import type { Body, Definition, Member, Module, Options, Reading } from "./module.js";
import { LEAST_SHARED, textOf } from "./sharing.js";
import { SimpleReadings } from "./simple.js";
import { demandingType, rememberingType } from "./xsi-types.js";

const PLAIN: Variant = { mayBeNil: false, constraint: null };

/** Gives elements and complex types their definitions, each when it is first needed. */
export class Components implements Readings {
  readonly simple: SimpleReadings;
  readonly documentation: ReadonlyMap<object, string>;
  private readonly elements = new Map<ElementDeclaration, Reading>();
  private readonly types = new Map<ComplexType, Map<string, Definition>>();
  /**
   * Cached readings, by a named type and what an element adds to it. Each takes as long to work out as there are
   * derived types.
   */
  private readonly contents = new Map<Type, Map<string, ElementReading>>();
  /** Cached choices by their code, so that equal ones are written once. */
  private readonly choices = new Map<string, Reading & { readonly path: string }>();
  private readonly derived: DerivedTypes;

  constructor(
    readonly module: Module,
    private readonly globals: Globals,
    kinds: Kinds,
    private readonly wantsExtensions: boolean,
  ) {
    this.documentation = globals.documentation;
    this.simple = new SimpleReadings(module, kinds, globals.documentation);
    this.derived = new DerivedTypes(globals);
  }

  isExtendedAbroad(namespaceURI: string): boolean {
    return this.derived.extendedAbroad.has(namespaceURI);
  }

  declarationsOf(type: ComplexType): Readonly<Record<string, string>> {
    return this.globals.declarations?.get(type) ?? {};
  }

  /** The definition of a global element, whose shape also checks the element's name. */
  global(element: ElementDeclaration): Reading {
    const { module, elements } = this;
    const { type } = element;
    const name = module.names.of(element)!;
    const make = (): Body => {
      if (element.isAbstract) {
        const members = element.substitutes.filter(({ isAbstract }) => !isAbstract);
        // No path names the members here, so each must bring its own name.
        const body = this.choiceBody({ elements: members }, name, false);
        return { ...body, members: body.members.map(({ key }, index) => caseOf(key, this.global(members[index]))) };
      }
      const options = { element: module.names.qualified(element) };
      if (!this.ownsType(element)) return { is: "alias", reading: this.content(element, `${name}Type`), options };
      const body = this.typeBody(type as ComplexType, PLAIN, name, element.namespaceURI);
      return { ...body, options: { ...body.options, ...options } };
    };
    const doc = this.documentation.get(element) ?? (type.name === null ? this.documentation.get(type) : undefined);
    return entryOf(elements, element, () => module.define(name, doc, make));
  }

  /** Whether a global element and its anonymous type can be one definition. */
  private ownsType({ type, isNillable, constraint, isAbstract }: ElementDeclaration): boolean {
    return type instanceof ComplexType && type.name === null && !isNillable && constraint === null && !isAbstract;
  }

  element(element: ElementDeclaration, place: string): ElementReading {
    const name = this.module.names.of(element);
    if (name === undefined) return this.content(element, place);
    const own = this.global(element);
    return this.ownsType(element) ? own : this.content(element, `${name}Type`);
  }

  /** How an element is read, whatever its name. */
  private content(element: ElementDeclaration, place: string): ElementReading {
    const { type, isNillable, constraint, block } = element;
    if (type.name === null) return this.newContent(element, place);
    const key = JSON.stringify([isNillable, constraint?.text, constraint?.value?.key, ...block]);
    return entryOf(
      entryOf(this.contents, type, () => new Map()),
      key,
      () => this.newContent(element, place),
    );
  }

  private newContent(element: ElementDeclaration, place: string): ElementReading {
    const { module } = this;
    const { type, isNillable, constraint, localName } = element;
    if (type === ANY_TYPE) return { type: module.use("XmlTree"), code: '"tree"', keepsNil: isNillable };
    const [meant, incidental] = [this.derived.meant(element), this.derived.incidental(element)];
    const isExtended =
      (this.wantsExtensions && incidental.length > 0) ||
      meant.some((each) => each.derivation === "extension" && (each.simpleType === null || hasAttributes(each)));
    const derived = isExtended ? [...new Set([...meant, ...incidental])] : meant;
    const variant = { mayBeNil: isNillable && [type, ...derived].some(hasAttributes), constraint };
    const own = () =>
      type instanceof ComplexType
        ? this.complex(type, variant, place, element.namespaceURI)
        : this.text(type, variant, localName);
    let { type: value, code } = isExtended ? this.byXsiType(type, own, derived, variant, place) : own();
    const concrete = derived.filter(({ isAbstract }) => !isAbstract);
    // A restriction reads the same as the declared type, but may not be valid without its `xsi:type`. So that is
    // remembered for writing.
    const needsType =
      !isExtended && concrete.length > 0 && type instanceof ComplexType && (type.isAbstract || hasWildcard(type));
    const names = concrete.map(({ name }) => name!);
    if (needsType && !module.isPlain) code = rememberingType(module, code, type.isAbstract ? names : [null, ...names]);
    else if (needsType && type.isAbstract && (type.simpleType === null || hasAttributes(type)))
      ({ type: value, code } = demandingType(module, { type: value, code }, names));
    if (isNillable && !variant.mayBeNil) [value, code] = [orNull(value), module.call("nullable", code)];
    if (!isExtended && incidental.length > 0) code = module.call("unextended", code);
    return { type: value, code, keepsNil: variant.mayBeNil };
  }

  /** The text of an element that has no attributes. */
  private text(type: SimpleType, { mayBeNil, constraint }: Variant, subject: string): Reading {
    const reading = constraint === null ? this.simple.of(type) : this.simple.withDefault(type, constraint, subject);
    return mayBeNil ? { type: orNull(reading.type), code: this.module.call("nullable", reading.code) } : reading;
  }

  /** The reading of a complex type. An anonymous one is named after `place`, and has the `namespace` of its element. */
  complex(type: ComplexType, given: Variant = PLAIN, place = "", namespace = ""): Definition {
    const { module } = this;
    const variant = type.simpleType === null ? { ...given, constraint: null } : given;
    const key = JSON.stringify([variant.mayBeNil, variant.constraint?.text]);
    const variants = entryOf(this.types, type, () => new Map());
    if (!variants.has(key)) {
      const suffix = (variant.mayBeNil ? "OrNil" : "") + (variant.constraint ? "WithDefault" : "");
      const known = module.names.of(type);
      // Only a type that has been redefined has a name and is no global.
      const hint = type.name === null ? place : (known ?? `original${capitalized(type.name.localName)}`) + suffix;
      const name = known !== undefined && suffix === "" ? known : module.names.claim(hint);
      variants.set(
        key,
        module.define(name, this.documentation.get(type), () =>
          this.typeBody(type, variant, name, type.name?.namespaceURI ?? namespace),
        ),
      );
    }
    return variants.get(key)!;
  }

  private typeBody(type: ComplexType, variant: Variant, name: string, targetNamespace: string): Body {
    const { simpleType, base } = type;
    if (simpleType !== null && !hasAttributes(type))
      return { is: "alias", reading: this.text(simpleType, variant, name) };
    const isExtension = type.derivation === "extension" && base instanceof ComplexType && base !== ANY_TYPE;
    // The base is defined first, so that the anonymous types in it are named after it and not after this one.
    const inherited = isExtension ? this.complex(base, variant) : null;
    if (inherited !== null) this.module.finish(inherited);
    const { members, options } = new Fields(this, type, variant, name, targetNamespace);
    return { is: "object", members, options, base: inherited };
  }

  private byXsiType(
    base: Type,
    own: () => Reading,
    derived: readonly ComplexType[],
    variant: Variant,
    place: string,
  ): Reading {
    const isComplex = base instanceof ComplexType;
    const types = [...(isComplex ? [base] : []), ...derived].filter(({ isAbstract }) => !isAbstract);
    const keys = new Keys(this.module.names).add(types.map(({ name }) => name!));
    const members = types.map((type, index) => caseOf(keys[index], this.complex(type, variant)));
    if (!isComplex || !base.isAbstract) members.unshift(caseOf("", own()));
    if (!isComplex) members.push(caseOf("*", own()));
    const name = this.module.names.of(base) ?? base.name?.localName ?? place;
    const targetNamespace = types.at(-1)?.name!.namespaceURI ?? "";
    const named = types.flatMap(({ name }, index) =>
      keys[index] === name!.localName && name!.namespaceURI === targetNamespace ? [] : [[keys[index], name!] as const],
    );
    // Any other `xsi:type` reads as the declared type, so it is written as that.
    const others = [
      ...named,
      ...(!isComplex && base.name !== null && !this.module.isPlain ? [["*", base.name] as const] : []),
    ];
    const exceptions = others.map(([key, type]) => [key, this.module.names.qualified(type)] as const);
    const options = { targetNamespace, writing: { types: exceptions.length > 0 ? tableCode(exceptions) : undefined } };
    return this.sharedChoice(`Any${capitalized(name)}`, { is: "choice", members, options, byType: true });
  }

  cases(cases: Cases, place: string, name: string): CasesReading {
    const body = this.choiceBody(cases, place, !cases.hasWildcard);
    const choice = this.sharedChoice(name, body);
    const path = !cases.hasWildcard ? choice.path : cases.hasText ? '"*|text()"' : '"*"';
    let keys: Map<string, string> | undefined;
    const keysByName = () =>
      new Map(distinct(cases.elements).map((each, index) => [keyOfElement(each), body.members[index].key]));
    return { ...choice, path, kindOf: (element) => (keys ??= keysByName()).get(keyOfElement(element))! };
  }

  private sharedChoice(hint: string, body: Body & { is: "choice" }): Reading & { readonly path: string } {
    const { module, choices } = this;
    const key = JSON.stringify([body.options, body.byType, body.members.map(textOf)]);
    if (!choices.has(key)) {
      const name = module.names.claim(hint);
      const paths = body.members.flatMap(({ path }) => path ?? []);
      const pathName = paths.length >= LEAST_SHARED ? module.names.claim(`pathOf${capitalized(name)}`) : undefined;
      module.define(name, undefined, () => ({ ...body, pathName }));
      choices.set(key, { type: name, code: name, path: pathName ? `${pathName}()` : stringLiteral(paths.join("|")) });
    }
    return choices.get(key)!;
  }

  /** A case for each element, under its local name where that is safe. */
  choiceBody(
    { elements: given, hasText, hasWildcard: isOpen }: Cases,
    place: string,
    withPaths: boolean,
  ): Body & { is: "choice" } {
    const { module } = this;
    const { names, isByPrefix } = module;
    const elements = distinct(given);
    // Beside a wildcard, an element of another namespace must not pass for one of these.
    const home = isOpen
      ? (elements.find(({ namespaceURI }) => namespaceURI === "") ?? elements.at(0))?.namespaceURI
      : undefined;
    const options: Options = { defaultNamespace: isByPrefix ? undefined : home };
    const keys =
      home === undefined && !isByPrefix
        ? new Keys(names).add(elements)
        : elements.map((each) => (each.namespaceURI === home ? each.localName : names.qualified(each)));
    const members: Member[] = elements.map((each, index) => ({
      ...caseOf(keys[index], this.element(each, placeIn(place, each))),
      path: withPaths ? names.qualified(each) : undefined,
    }));
    if (hasText)
      members.push({ key: "#text", type: "string", code: '"string"', path: withPaths ? "text()" : undefined });
    if (isOpen) members.push({ key: "*", type: module.use("XmlTree"), code: '"tree"' });
    return { is: "choice", members, options };
  }
}

const distinct = (elements: readonly ElementDeclaration[]): ElementDeclaration[] => [
  ...new Map(elements.map((each) => [keyOfElement(each), each])).values(),
];

export const caseOf = (key: string, { type, code }: Reading): Member => ({ key, type, code });
