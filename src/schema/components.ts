import { XSD_NAMESPACE } from "../core/names.js";
import { quote } from "../core/strings.js";
import type { TypeName } from "./type-name.js";
import type { SimpleType, Value } from "./values/simple-type.js";
import { ANY_NAMESPACE, type Wildcard } from "./wildcard.js";

// The components of XML Schema Part 1, as far as validation and generated types need them. Only compiling changes them.

export type Type = SimpleType | ComplexType;

/** A default or fixed value. */
export interface ValueConstraint {
  readonly isFixed: boolean;
  readonly text: string;
  /** The parsed value. Null for an element of mixed content. */
  readonly value: Value | null;
}

export interface AttributeDeclaration extends TypeName {
  readonly type: SimpleType;
  readonly constraint: ValueConstraint | null;
}

/** An attribute as a complex type has it. */
export interface AttributeUse extends AttributeDeclaration {
  readonly isRequired: boolean;
}

export const NO_METHODS: ReadonlySet<string> = new Set();

export class ElementDeclaration implements TypeName {
  type: Type = ANY_TYPE;
  constraint: ValueConstraint | null = null;
  isNillable = false;
  isAbstract = false;
  block = NO_METHODS;
  final = NO_METHODS;
  head: ElementDeclaration | null = null;
  /** All the elements that may stand where this one does, itself first. */
  substitutes: ElementDeclaration[] = [this];
  identityConstraints: readonly IdentityConstraint[] = [];

  constructor(
    readonly localName: string,
    readonly namespaceURI: string,
  ) {}
}

export interface ModelGroup {
  readonly compositor: "sequence" | "choice" | "all";
  readonly particles: readonly Particle[];
}

export interface Particle<Term = ElementDeclaration | Wildcard | ModelGroup> {
  readonly min: number;
  readonly max: number;
  readonly term: Term;
}

export class ComplexType {
  base: Type | null = null;
  derivation: "extension" | "restriction" = "restriction";
  isAbstract = false;
  block: ReadonlySet<string> = new Set();
  final: ReadonlySet<string> = new Set();
  attributes: readonly AttributeUse[] = [];
  attributeWildcard: Wildcard | null = null;
  content: "empty" | "simple" | "elements" | "mixed" = "empty";
  /** The type of the text, for simple content. */
  simpleType: SimpleType | null = null;
  /** The content model, for element and mixed content. */
  particle: Particle | null = null;
  /** The cached automaton that `content/` has made of the particle. `modelOf` gives it its type. */
  model: object | null = null;

  constructor(readonly name: TypeName | null) {}
}

/** One step of a selector or field. Undefined stands for any. */
export interface NameStep {
  readonly localName: string | undefined;
  readonly namespaceURI: string | undefined;
}

/** One alternative of a selector or field. */
export interface IdentityPath {
  /** Whether the path starts with `.//`. */
  readonly isDeep: boolean;
  readonly steps: readonly NameStep[];
  readonly attribute: NameStep | null;
}

export interface IdentityConstraint extends TypeName {
  readonly kind: "unique" | "key" | "keyref";
  readonly selector: readonly IdentityPath[];
  readonly fields: readonly { readonly source: string; readonly paths: readonly IdentityPath[] }[];
  /** Whether every field is an attribute of the selected element, so that its start tag has them all. */
  readonly needsOnlyTag: boolean;
  /** For a keyref: the key that it refers to. */
  refers: IdentityConstraint | null;
  /** Whether a keyref refers to it. */
  isReferred: boolean;
}

/** What a document can name, by `expandedName`. */
export interface Globals {
  readonly elements: ReadonlyMap<string, ElementDeclaration>;
  readonly attributes: ReadonlyMap<string, AttributeDeclaration>;
  readonly types: ReadonlyMap<string, Type>;
  /** The target namespaces of the schema's documents. */
  readonly namespaces: ReadonlySet<string>;
  /** The first prefix that the documents have for each namespace. */
  readonly prefixes: ReadonlyMap<string, string>;
  /** What the documents say of types, declarations, particles and attribute uses. */
  readonly documentation: ReadonlyMap<object, string>;
  /** For a DTD: the namespace declarations that it supplies, by the type of their element and their prefix. */
  readonly declarations?: ReadonlyMap<Type, Readonly<Record<string, string>>>;
  /** The locations that were not read, by the namespace that they are for. */
  readonly unread: ReadonlyMap<string, string>;
}

export const isGroup = (term: Particle["term"]): term is ModelGroup => "compositor" in term;

export const ANY_TYPE: ComplexType = Object.assign(
  new ComplexType(Object.freeze({ localName: "anyType", namespaceURI: XSD_NAMESPACE })),
  {
    content: "mixed",
    attributeWildcard: ANY_NAMESPACE,
    particle: {
      min: 1,
      max: 1,
      term: { compositor: "sequence", particles: [{ min: 0, max: Infinity, term: ANY_NAMESPACE }] },
    },
  },
);

/** The type of an element's text, or null when its content is not simple. */
export function simpleTypeOf(type: Type): SimpleType | null {
  return type instanceof ComplexType ? type.simpleType : type;
}

/** Null only for anyType, from which anySimpleType comes. */
export function baseOf(type: Type): Type | null {
  return type instanceof ComplexType ? type.base : (type.base ?? ANY_TYPE);
}

export function isSameName(first: TypeName, second: TypeName): boolean {
  return first.localName === second.localName && first.namespaceURI === second.namespaceURI;
}

export function describeType({ name }: Type): string {
  return name === null ? "an anonymous type" : `the type ${quote(name.localName)}`;
}

/** Whether `constraint` fixes the same value as `fixed` does. */
export function isSameFixed(constraint: ValueConstraint | null, fixed: ValueConstraint): boolean {
  if (!constraint?.isFixed) return false;
  return constraint.value && fixed.value && fixed.value.type.variety !== "any"
    ? constraint.value.key === fixed.value.key
    : constraint.text === fixed.text;
}
