import { advise, tolerating } from "../../core/advice.js";
import { collapseSpace } from "../../core/chars.js";
import { quote } from "../../core/strings.js";
import { describeType } from "../components.js";
import { isCount } from "../documents/grammar.js";
import type { SchemaNode } from "../documents/node.js";
import { isLoosePattern, PatternSyntaxError, quotePattern } from "../../xsd-regex/parse.js";
import { Pattern } from "../../xsd-regex/pattern.js";
import { Problem } from "../problem.js";
import {
  type BoundFacet,
  BOUNDS,
  type CountFacet,
  DIGITS,
  type Facets,
  LENGTHS,
  type WhiteSpace,
} from "../values/facets.js";
import type { SimpleType, Value } from "../values/simple-type.js";
import type { Context } from "./context.js";

// Part 2, 4.3: which facets a restriction may have, and how they must fit each other and those of its base.

const SPACE_MODES: readonly string[] = ["preserve", "replace", "collapse"];
const NOT_FACETS = ["simpleType", "attribute", "attributeGroup", "anyAttribute"];

function applicableTo({ variety, primitive }: SimpleType): readonly string[] {
  if (variety === "any") return [];
  if (variety === "union") return ["pattern", "enumeration"];
  if (primitive.name === "boolean") return ["pattern", "whiteSpace"];
  const own = primitive.length ? LENGTHS : [...BOUNDS, ...(primitive.name === "decimal" ? DIGITS : [])];
  return ["pattern", "enumeration", "whiteSpace", ...own];
}

function valueIn(node: SchemaNode, type: SimpleType): Value {
  const value = type.validate(node.get("value")!, node);
  if (value instanceof Problem) throw node.error(`The ${node.name} is not a value of its base type: ${value.reason}`);
  return value;
}

function patternOf(context: Context, node: SchemaNode): Pattern {
  const source = node.get("value")!;
  try {
    const pattern = new Pattern(source, context.tolerate.includes("loosePatterns"));
    context.budget.spend(10 * pattern.size, node);
    return pattern;
  } catch (error) {
    if (!(error instanceof PatternSyntaxError)) throw error;
    const advice = isLoosePattern(source) ? advise`To read it as .NET does, ${tolerating("loosePatterns")}.` : "";
    throw node.error(`The pattern ${quotePattern(source)} ${error.message}`, advice);
  }
}

function setWhiteSpace(node: SchemaNode, facets: Facets, base: Facets): boolean {
  const mode = collapseSpace(node.get("value")!);
  if (!SPACE_MODES.includes(mode))
    throw node.error(`The whiteSpace must be ${SPACE_MODES.join(" or ")}, not ${quote(mode)}`);
  if (SPACE_MODES.indexOf(mode) < SPACE_MODES.indexOf(base.whiteSpace))
    throw node.error(`The whiteSpace may not go back from ${base.whiteSpace} to ${mode}`);
  facets.whiteSpace = mode as WhiteSpace;
  return mode === base.whiteSpace;
}

function setCount(node: SchemaNode, facets: Facets, base: Facets): boolean {
  const name = node.name as CountFacet;
  const text = collapseSpace(node.get("value")!);
  const least = name === "totalDigits" ? 1 : 0;
  if (!isCount(text) || Number(text) < least)
    throw node.error(`The ${name} must be a whole number from ${least} up, not ${quote(text)}`);
  const count = (facets[name] = Number(text));
  const inherited = base[name] ?? count;
  if (name === "length" ? count !== inherited : name === "minLength" ? count < inherited : count > inherited) {
    throw node.error(`The ${name} ${count} allows more than the ${inherited} of its base type`);
  }
  return count === inherited;
}

function setBound(node: SchemaNode, facets: Facets, base: SimpleType): boolean {
  const name = node.name as BoundFacet;
  const unbounded = base.derive(null);
  for (const bound of BOUNDS) unbounded.facets[bound] = undefined;
  const { data } = valueIn(node, unbounded);
  const text = collapseSpace(node.get("value")!);
  const isMin = name.startsWith("min");
  for (const other of BOUNDS) {
    const inherited = base.facets[other];
    if (inherited === undefined) continue;
    // Above 0 when the new bound lies on the side of the old one that the base allows.
    const side = base.primitive.compare!(data, inherited.value) * (other.startsWith("min") ? 1 : -1);
    const isSameEnd = other.startsWith("min") === isMin;
    const mayEqual = other.endsWith("Inclusive")
      ? isSameEnd || name !== "maxExclusive"
      : isSameEnd && name.endsWith("Exclusive");
    if (side < 0 || (side === 0 && !mayEqual))
      throw node.error(`The ${name} ${text} does not fit the ${other} ${inherited.text} of its base type`);
  }
  facets[name] = { value: data, text };
  return base.primitive.compare!(data, base.facets[name]?.value ?? data) === 0;
}

/** The facets of one type must leave room for a value between them. `own` are those that this step gives. */
function checkTogether(
  node: SchemaNode,
  { facets, primitive }: SimpleType,
  base: Facets,
  own: ReadonlySet<string>,
): void {
  const refuse = (first: string, second: string, how: string) => node.error(`The facets ${first} and ${second} ${how}`);
  for (const [low, high] of [
    ["minLength", "maxLength"],
    ["minLength", "length"],
    ["length", "maxLength"],
    ["fractionDigits", "totalDigits"],
  ] as const) {
    if ((facets[low] ?? 0) > (facets[high] ?? Infinity)) throw refuse(low, high, "contradict each other");
  }
  for (const other of ["minLength", "maxLength"] as const) {
    if (facets.length !== undefined && own.has(other) && facets[other] !== base[other])
      throw refuse("length", other, "may not stand together");
  }
  for (const [first, second] of [
    ["minInclusive", "minExclusive"],
    ["maxInclusive", "maxExclusive"],
  ]) {
    if (own.has(first) && own.has(second)) throw refuse(first, second, "may not stand together");
  }
  for (const low of ["minInclusive", "minExclusive"] as const) {
    for (const high of ["maxInclusive", "maxExclusive"] as const) {
      const order = facets[low] && facets[high] ? primitive.compare!(facets[low].value, facets[high].value) : -1;
      if (order > 0 || (order === 0 && low.slice(3) !== high.slice(3)))
        throw refuse(low, high, "contradict each other");
    }
  }
}

/** Gives `type`, which has just been derived from `base`, the facets among the children of `node`. */
export function applyFacets(context: Context, node: SchemaNode, type: SimpleType, base: SimpleType): SimpleType {
  const { facets } = type;
  const own = new Set<string>();
  const patterns: Pattern[] = [];
  const enumeration = new Map<string, string>();
  const applicable = applicableTo(base);
  for (const child of node.children) {
    const { name } = child;
    if (NOT_FACETS.includes(name)) continue;
    if (!applicable.includes(name)) throw child.error(`The facet ${name} does not apply to ${describeType(base)}`);
    if (name === "pattern") patterns.push(patternOf(context, child));
    else if (name === "enumeration") {
      const value = valueIn(child, base);
      if (value.type.builtIn === "NOTATION") context.definition("notation", child, collapseSpace(child.get("value")!));
      enumeration.set(value.key, base.normalize(child.get("value")!));
    } else {
      if (own.size === own.add(name).size) throw child.error(`The facet ${name} is given twice`);
      const isBound = (BOUNDS as readonly string[]).includes(name);
      const isUnchanged = isBound
        ? setBound(child, facets, base)
        : (name === "whiteSpace" ? setWhiteSpace : setCount)(child, facets, base.facets);
      if (!isUnchanged && base.facets.fixed.includes(name)) throw child.error(`The ${name} is fixed in the base type`);
      if (child.isTrue("fixed")) facets.fixed = [...facets.fixed, name];
    }
  }
  if (patterns.length > 0) facets.patterns = [...facets.patterns, patterns];
  if (enumeration.size > 0) facets.enumeration = enumeration;
  checkTogether(node, type, base.facets, own);
  return type;
}
