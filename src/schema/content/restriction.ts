import { quote } from "../../core/strings.js";
import { ElementDeclaration, isGroup, isSameFixed, isSameName, type ModelGroup, type Particle } from "../components.js";
import { derivesFrom } from "../derivation.js";
import { ANY_NAMESPACE, Wildcard } from "../wildcard.js";
import { isEmptiable } from "./tree.js";

// 3.9.6 Particle Valid (Restriction). Each check gives why the particle does not restrict its base, or null when it
// does.

type Range = Pick<Particle, "min" | "max">;
type Group = Particle<ModelGroup>;

const ONCE: Range = { min: 1, max: 1 };
const ONLY_RESTRICTION: ReadonlySet<string> = new Set(["extension"]);

/** The particle without its pointless groups, and with each substitution group as a choice. Null if nothing is left. */
function simplified(particle: Particle): Particle | null {
  const { min, max, term } = particle;
  if (term instanceof Wildcard) return particle;
  if (term instanceof ElementDeclaration) {
    if (term.substitutes.length === 1) return particle;
    return {
      min,
      max,
      term: { compositor: "choice", particles: term.substitutes.map((member) => ({ min: 1, max: 1, term: member })) },
    };
  }
  const particles = term.particles.flatMap((child) => {
    const simple = simplified(child);
    if (simple === null) return [];
    const isPointless =
      simple.min === 1 && simple.max === 1 && isGroup(simple.term) && simple.term.compositor === term.compositor;
    return isPointless ? (simple as Group).term.particles : [simple];
  });
  if (particles.length === 0 && (term.compositor !== "choice" || min === 0 || term.particles.length > 0)) return null;
  return particles.length === 1 && min === 1 && max === 1
    ? particles[0]
    : { min, max, term: { compositor: term.compositor, particles } };
}

function describe({ term }: Particle): string {
  if (term instanceof ElementDeclaration) return `the element ${quote(term.localName)}`;
  return isGroup(term) ? `${term.compositor === "all" ? "an all group" : `a ${term.compositor}`}` : "a wildcard";
}

// Occurrence Range OK
function checkRange(particle: Particle, { min, max }: Range, base: Range): string | null {
  const words = (range: Range) => `${range.min} to ${range.max === Infinity ? "any number of" : range.max} times`;
  return min >= base.min && max <= base.max
    ? null
    : `${describe(particle)} may come ${words({ min, max })}, but in the base ${words(base)}`;
}

// 3.8.6 Effective Total Range
function totalRange({ min, max, term }: Particle): Range {
  if (!isGroup(term)) return { min, max };
  const ranges = term.particles.map(totalRange);
  if (ranges.length === 0) return { min: 0, max: 0 };
  const total = ranges.reduce((all, range) =>
    term.compositor === "choice"
      ? { min: Math.min(all.min, range.min), max: Math.max(all.max, range.max) }
      : { min: all.min + range.min, max: all.max + range.max },
  );
  return { min: min * total.min, max: total.max === 0 ? 0 : max * total.max };
}

// Particle Restriction OK (Elt:Elt -- NameAndTypeOK)
function checkElement(element: ElementDeclaration, base: ElementDeclaration): string | null {
  const subject = `the element ${quote(element.localName)}`;
  if (element === base) return null;
  if (element.isNillable && !base.isNillable) return `${subject} is nillable, but not in the base`;
  if (base.constraint?.isFixed && !isSameFixed(element.constraint, base.constraint))
    return `${subject} must keep the fixed value ${quote(base.constraint.text)}`;
  if (!element.identityConstraints.every((each) => base.identityConstraints.includes(each)))
    return `${subject} adds an identity constraint`;
  if (![...base.block].every((method) => element.block.has(method))) return `${subject} blocks less than in the base`;
  return derivesFrom(element.type, base.type, ONLY_RESTRICTION)
    ? null
    : `the type of ${subject} does not restrict its type in the base`;
}

class RestrictionCheck {
  constructor(private readonly spend: (steps: number) => void) {}

  check(particle: Particle, base: Particle): string | null {
    this.spend(1);
    const { term } = particle;
    const baseTerm = base.term;
    const mismatch = () => `${describe(particle)} stands where the base has ${describe(base)}`;
    if (baseTerm instanceof Wildcard)
      return checkRange(particle, totalRange(particle), base) ?? this.checkUnderWildcard(particle, baseTerm);
    if (term instanceof Wildcard) return mismatch();
    if (baseTerm instanceof ElementDeclaration) {
      if (isGroup(term) || !isSameName(term, baseTerm)) return mismatch();
      return checkRange(particle, particle, base) ?? checkElement(term, baseTerm);
    }
    // RecurseAsIfGroup
    if (!isGroup(term)) {
      const asGroup = (outer: Range, inner: Range) =>
        this.check({ ...outer, term: { compositor: baseTerm.compositor, particles: [{ ...inner, term }] } }, base);
      // The element's own counts mean the same on the group around it, so either way of writing it will do.
      const why = asGroup(ONCE, particle);
      return why !== null && particle.max > 1 && asGroup(particle, ONCE) === null ? null : why;
    }
    if (term.compositor === baseTerm.compositor)
      return checkRange(particle, particle, base) ?? this.checkInOrder(term, baseTerm);
    if (term.compositor !== "sequence") return mismatch();
    if (baseTerm.compositor === "all")
      return checkRange(particle, particle, base) ?? this.checkInAnyOrder(term, baseTerm);
    // MapAndSum
    const { length } = term.particles;
    const stray = term.particles.find((child) =>
      baseTerm.particles.every((choice) => this.check(child, choice) !== null),
    );
    return stray
      ? this.whyNot(stray, baseTerm.particles)
      : checkRange(particle, { min: particle.min * length, max: particle.max * length }, base);
  }

  // NSCompat, NSSubset, NSRecurseCheckCardinality
  private checkUnderWildcard(particle: Particle, wildcard: Wildcard): string | null {
    const { term } = particle;
    if (isGroup(term))
      return term.particles.reduce<string | null>(
        (why, child) => why ?? this.checkUnderWildcard(child, wildcard),
        null,
      );
    if (term instanceof Wildcard ? !term.isSubsetOf(wildcard) : !wildcard.allows(term.namespaceURI)) {
      return `${describe(particle)} has a namespace that the base's wildcard does not allow`;
    }
    return term instanceof Wildcard && wildcard !== ANY_NAMESPACE && term.isWeakerThan(wildcard)
      ? "a wildcard is less strict than the base's"
      : null;
  }

  // Recurse, RecurseLax
  private checkInOrder({ particles }: ModelGroup, base: ModelGroup): string | null {
    const mayPass = (particle: Particle) => base.compositor === "choice" || isEmptiable(particle);
    const choices = base.particles;
    // Each way of matching the particles so far is known by how many of the base's it has used.
    let used = [0];
    for (const particle of particles) {
      const next: number[] = [];
      let index = 0;
      for (const start of used) {
        if (start < index) continue;
        for (index = start; index < choices.length;) {
          const choice = choices[index++];
          if (this.check(particle, choice) === null) next.push(index);
          if (!mayPass(choice)) break;
        }
      }
      if (next.length === 0) return this.whyNot(particle, choices.slice(used[0], index), choices.slice(index));
      used = next;
    }
    const missing = choices.slice(used.at(-1)).find((choice) => !mayPass(choice));
    return missing ? `it leaves out ${describe(missing)}, which the base requires` : null;
  }

  // RecurseUnordered
  private checkInAnyOrder({ particles }: ModelGroup, base: ModelGroup): string | null {
    const left = [...base.particles];
    for (const particle of particles) {
      const index = left.findIndex((choice) => this.check(particle, choice) === null);
      if (index < 0) return this.whyNot(particle, left);
      left.splice(index, 1);
    }
    const missing = left.find((choice) => !isEmptiable(choice));
    return missing ? `it leaves out ${describe(missing)}, which the base requires` : null;
  }

  /** Why the particle restricts none of the `choices`, told by the one that is most like it. */
  private whyNot(particle: Particle, choices: readonly Particle[], later: readonly Particle[] = []): string {
    const { term } = particle;
    const isNamesake = (choice: Particle) =>
      term instanceof ElementDeclaration && choice.term instanceof ElementDeclaration && isSameName(term, choice.term);
    const namesake = choices.find(isNamesake);
    if (later.some(isNamesake) && !namesake)
      return `it leaves out ${describe(choices.at(-1)!)}, which the base requires`;
    return (
      (namesake && this.check(particle, namesake)) ?? `${describe(particle)} restricts nothing at its place in the base`
    );
  }
}

export function checkRestriction(particle: Particle, base: Particle, spend: (steps: number) => void): string | null {
  const [simple, simpleBase] = [simplified(particle), simplified(base)];
  if (simple === null) return isEmptiable(base) ? null : "it is empty, but the base requires content";
  return simpleBase === null
    ? `it has ${describe(simple)}, but the base is empty`
    : new RestrictionCheck(spend).check(simple, simpleBase);
}
