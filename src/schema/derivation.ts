import { ANY_TYPE, baseOf, ComplexType, type ElementDeclaration, type Type } from "./components.js";

// 3.4.6 Type Derivation OK (Complex), 3.14.6 Type Derivation OK (Simple)
/**
 * Whether `type` is `ancestor`, or comes from it by none of the `blocked` methods. A union counts as its members'
 * ancestor.
 */
export function derivesFrom(type: Type, ancestor: Type, blocked: ReadonlySet<string>): boolean {
  for (let at: Type | null = type; at !== null; at = baseOf(at)) {
    if (at === ancestor) return true;
    if (blocked.has(at instanceof ComplexType ? at.derivation : "restriction")) return false;
    if (at instanceof ComplexType || ancestor instanceof ComplexType) continue;
    const simple = at;
    if (ancestor.members.some((member) => derivesFrom(simple, member, blocked))) return true;
  }
  return false;
}

/** The methods by which no type may stand in for that of this element. */
export function blockedFor({ block, type }: ElementDeclaration): ReadonlySet<string> {
  return type instanceof ComplexType && type.block.size > 0 ? new Set([...block, ...type.block]) : block;
}

// 3.3.6 Substitution Group OK (Transitive)
export function maySubstitute(member: ElementDeclaration, head: ElementDeclaration): boolean {
  if (head.block.has("substitution")) return false;
  const blocked = new Set(blockedFor(head));
  // The types between the two have their say as well.
  for (
    let at = member.type === head.type ? null : member.type.base;
    at !== null && at !== head.type && at !== ANY_TYPE;
    at = at.base
  ) {
    if (at instanceof ComplexType) for (const method of at.block) blocked.add(method);
  }
  return derivesFrom(member.type, head.type, blocked);
}
