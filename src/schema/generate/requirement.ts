import { isGroup, type Particle } from "../components.js";

// A content model as the shape option `requires`, with only the parts that the fields themselves do not say.

interface Term {
  readonly operator: "key" | ", " | " | ";
  readonly parts: readonly Term[];
  /** Every key in the term, once for each place where it stands. */
  readonly keys: readonly string[];
  readonly isOptional: boolean;
}

const mayBeEmpty = ({ operator, parts, isOptional }: Term): boolean =>
  isOptional || (operator === ", " ? parts.every(mayBeEmpty) : parts.some(mayBeEmpty));

/** The term for a particle, or null if it has no keys. */
function termOf(particle: Particle, keyOf: (leaf: Particle) => string | undefined): Term | null {
  const { term, min, max } = particle;
  if (max === 0) return null;
  if (!isGroup(term)) {
    const key = keyOf(particle);
    return key === undefined ? null : { operator: "key", parts: [], keys: [key], isOptional: min === 0 };
  }
  const operator = term.compositor === "choice" ? " | " : ", ";
  const all = term.particles.map((each) => termOf(each, keyOf));
  const parts = all.flatMap((part) => (part?.operator === operator && !part.isOptional ? part.parts : (part ?? [])));
  const keys = parts.flatMap((part) => part.keys);
  const isOptional = min === 0 || (operator === " | " && all.includes(null));
  const group = { operator, parts, keys, isOptional } as const;
  if (keys.length === 0) return null;
  if (keys.every((key) => key === keys[0]))
    return { operator: "key", parts: [], keys: [keys[0]], isOptional: mayBeEmpty(group) };
  return parts.length === 1 ? { ...parts[0], isOptional: isOptional || parts[0].isOptional } : group;
}

const textOf = ({ operator, parts, keys, isOptional }: Term): string =>
  (operator === "key" ? keys[0] : `(${parts.map(textOf).join(operator)})`) + (isOptional ? "?" : "");

/**
 * The option `requires` for a content model, or `""` if there is nothing to say. `isLeftToField` tells the keys whose
 * field already demands a value.
 */
export function requirementFor(
  particle: Particle,
  keyOf: (leaf: Particle) => string | undefined,
  isLeftToField: (key: string) => boolean,
): string {
  const top = termOf(particle, keyOf);
  if (top === null) return "";
  const [seen, repeated] = [new Set<string>(), new Set<string>()];
  for (const key of top.keys) (seen.has(key) ? repeated : seen).add(key);
  const saysNothing = (term: Term): boolean =>
    term.operator === "key"
      ? !repeated.has(term.keys[0]) && (term.isOptional || isLeftToField(term.keys[0]))
      : term.operator === ", " && term.parts.every((part) => saysNothing(part) && mayBeEmpty(part));
  const parts = top.operator === ", " && !top.isOptional ? top.parts : [top];
  const kept = parts.filter((part) => !saysNothing(part)).map(textOf);
  return kept.length === 1 ? kept[0].replace(/^\((.*)\)$/, "$1") : kept.join(", ");
}
