import { entryOf } from "../../core/maps.js";
import {
  ComplexType,
  type ElementDeclaration,
  type Globals,
  isGroup,
  type Particle,
  type Type,
} from "../components.js";
import { blockedFor, derivesFrom } from "../derivation.js";
import { Wildcard } from "../wildcard.js";
import { isBuiltIn } from "./names.js";

export const hasAttributes = (type: Type): boolean =>
  type instanceof ComplexType && (type.attributes.length > 0 || type.attributeWildcard !== null);

const allowsAny = ({ term }: Particle): boolean =>
  isGroup(term) ? term.particles.some(allowsAny) : term instanceof Wildcard && term.processing !== "skip";

/**
 * Whether the type has a wildcard that looks for declarations. A restriction may declare locally what such a wildcard
 * takes.
 */
export const hasWildcard = ({ attributeWildcard, particle }: ComplexType): boolean =>
  (attributeWildcard !== null && attributeWildcard.processing !== "skip") || (particle !== null && allowsAny(particle));

/** The named complex types that an `xsi:type` can give an element. */
export class DerivedTypes {
  /** The namespaces that hold the base of a type from another namespace. */
  readonly extendedAbroad = new Set<string>();
  private readonly descendants = new Map<Type, ComplexType[]>();
  /** The complex types with simple content, and a cache of those that may stand for a given type. */
  private readonly texts: ComplexType[] = [];
  private readonly textsFor = new Map<Type, Map<string, ComplexType[]>>();

  constructor({ types }: Globals) {
    for (const type of types.values()) {
      if (!(type instanceof ComplexType)) continue;
      const uri = type.derivation === "extension" && type.particle !== null ? type.base?.name?.namespaceURI : undefined;
      if (uri !== undefined && uri !== type.name!.namespaceURI) this.extendedAbroad.add(uri);
      if (type.simpleType !== null && hasAttributes(type)) this.texts.push(type);
      for (let at = type.base; at !== null && !isBuiltIn(at); at = at.base)
        entryOf(this.descendants, at, () => []).push(type);
    }
  }

  /** The types that were written to build on the element's own type, directly or not. */
  meant(element: ElementDeclaration): ComplexType[] {
    const { type } = element;
    return (this.descendants.get(type) ?? []).filter((each) => derivesFrom(each, type, blockedFor(element)));
  }

  /**
   * The types that add attributes to the element's built-in type, or to a member of its union. They are nearly always
   * meant for other elements.
   */
  incidental({ type, block }: ElementDeclaration): ComplexType[] {
    if (type instanceof ComplexType || (!isBuiltIn(type) && type.variety !== "union")) return [];
    const byBlock = entryOf(this.textsFor, type, () => new Map<string, ComplexType[]>());
    return entryOf(byBlock, [...block].join(), () => this.texts.filter((each) => derivesFrom(each, type, block)));
  }
}
