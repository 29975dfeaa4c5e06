import { quote } from "../../core/strings.js";
import {
  ANY_TYPE,
  ComplexType,
  describeType,
  ElementDeclaration,
  isGroup,
  type ModelGroup,
  type Particle,
  simpleTypeOf,
} from "../components.js";
import { checkRestriction } from "../content/restriction.js";
import { isEmptiable, sizeOf } from "../content/tree.js";
import { derivesFrom, maySubstitute } from "../derivation.js";
import { ONLY_1_0 } from "../documents/grammar.js";
import type { SchemaNode } from "../documents/node.js";
import { wildcardFor } from "./attributes.js";
import { checkExclusive, type Context, declaredName, Stage } from "./context.js";
import { identityConstraintFor } from "./identity.js";
import { checkUsable, typeNamed, valueConstraintIn } from "./simple-types.js";

const NOT_WITH_REF = [
  "name",
  "type",
  "nillable",
  "default",
  "fixed",
  "form",
  "block",
  "simpleType",
  "complexType",
  "key",
  "keyref",
  "unique",
];

// 3.3.2 XML Representation of Element Declaration Schema Components
export function elementFor(context: Context, node: SchemaNode): ElementDeclaration {
  return context.once(node, () => {
    checkExclusive(node, ["type", "simpleType", "complexType"]);
    const { localName, namespaceURI } = declaredName(node);
    const element = new ElementDeclaration(localName, namespaceURI);
    element.isNillable = node.isTrue("nillable");
    element.isAbstract = node.isTrue("abstract");
    const block = node.methods("block");
    element.block = block.has("list") ? new Set(["extension", "restriction", "substitution"]) : block;
    element.final = node.methods("final");
    if (node.children.length > 0)
      element.identityConstraints = node.children
        .filter(({ name }) => !name.endsWith("Type"))
        .map((child) => identityConstraintFor(context, child));
    const group = node.get("substitutionGroup");
    if (group !== undefined) {
      element.head = elementFor(context, context.definition("element", node, group));
      context.later(Stage.Substitutions, () => joinGroups(context, node, element));
    }
    // The head of the substitution group was queued first, so its type is known by the time that this runs.
    context.later(Stage.Types, () => giveType(context, node, element));
    return element;
  });
}

function giveType(context: Context, node: SchemaNode, element: ElementDeclaration): void {
  const [named, own] = [node.get("type"), node.child("simpleType", "complexType")];
  const type = (element.type = own
    ? context.typeFor(own)
    : named !== undefined
      ? typeNamed(context, node, named)
      : (element.head?.type ?? ANY_TYPE));
  checkUsable(node, type);
  element.constraint = valueConstraintIn(node, simpleTypeOf(type));
  const takesText =
    !(type instanceof ComplexType) ||
    type.content === "simple" ||
    (type.content === "mixed" && isEmptiable(type.particle!));
  if (element.constraint !== null && !takesText)
    throw node.error(
      `The element ${quote(element.localName)} cannot hold only text, so it can have no default or fixed value`,
    );
}

function joinGroups(context: Context, node: SchemaNode, element: ElementDeclaration): void {
  const direct = element.head!;
  if (!derivesFrom(element.type, direct.type, direct.final)) {
    throw node.error(
      `The element ${quote(element.localName)} cannot substitute for ${quote(direct.localName)}: it has ${describeType(element.type)}, which is not derived from ${describeType(direct.type)} in a way that is allowed`,
    );
  }
  for (let head: ElementDeclaration | null = direct; head !== null; head = head.head) {
    context.budget.spend(10, node);
    if (maySubstitute(element, head)) head.substitutes.push(element);
  }
}

const countOf = (text = "1"): number =>
  text === "unbounded" ? Infinity : Math.min(Number(text), Number.MAX_SAFE_INTEGER);

function occursOf(node: SchemaNode): { min: number; max: number } {
  const min = countOf(node.get("minOccurs"));
  const max = countOf(node.get("maxOccurs"));
  if (min > max) throw node.error(`minOccurs is ${min}, which is more than the ${max} of maxOccurs`);
  return { min, max };
}

function termFor(context: Context, node: SchemaNode): Particle["term"] {
  if (node.name === "any") return wildcardFor(node);
  if (node.name === "group") return groupFor(context, context.definition("group", node, node.get("ref")!));
  if (node.name !== "element") return context.budget.nested(node, () => modelGroupFor(context, node));
  checkExclusive(node, ["name", "ref"], true);
  if (!node.has("ref")) return elementFor(context, node);
  const other = NOT_WITH_REF.find((name) => node.has(name) || (node.children.length > 0 && node.child(name)));
  if (other !== undefined) checkExclusive(node, ["ref", other]);
  return elementFor(context, context.definition("element", node, node.get("ref")!));
}

/**
 * The particle for an `element`, `any`, `group`, `all`, `choice` or `sequence`. Null for one that may not occur at all.
 */
export function particleFor(context: Context, node: SchemaNode): Particle | null {
  const { min, max } = occursOf(node);
  const term = termFor(context, node);
  // 3.8.6 All Group Limited
  const isNested = node.parent!.name === "choice" || node.parent!.name === "sequence";
  const isAll = isGroup(term) && term.compositor === "all";
  if (isAll && (isNested ? max > 0 : max !== 1))
    throw node.error("An all group must be the whole content of its type, and occur at most once");
  if (node.parent!.name === "all" && max > 1)
    throw node.error("An element in an all group may occur at most once", ONLY_1_0.replace("It", "More"));
  return max === 0 ? null : context.documented(node, { min, max, term }, term);
}

function modelGroupFor(context: Context, node: SchemaNode): ModelGroup {
  return {
    compositor: node.name as ModelGroup["compositor"],
    particles: node.children.flatMap((child) => particleFor(context, child) ?? []),
  };
}

// 3.7.2 XML Representation of Model Group Definition Schema Components
export function groupFor(context: Context, node: SchemaNode): ModelGroup {
  return context.once(node, () => {
    const term = modelGroupFor(context, node.children[0]);
    const { original } = node;
    if (original === null) return term;
    const own = node
      .all()
      .filter(
        (each) =>
          each.name === "group" && each !== node && context.definition("group", each, each.get("ref")!) === original,
      );
    if (own.length > 1 || own.some((each) => occursOf(each).min !== 1 || occursOf(each).max !== 1))
      throw own[0].error("A redefinition may refer to itself only once, and it must occur exactly once");
    const base = own.length === 0 ? groupFor(context, original) : null;
    if (base !== null)
      context.later(Stage.Checks, () =>
        requireRestriction(context, node, { min: 1, max: 1, term }, { min: 1, max: 1, term: base }),
      );
    return term;
  });
}

export function requireRestriction(context: Context, node: SchemaNode, particle: Particle, base: Particle): void {
  const spend = (steps: number) => context.budget.spend(steps, node);
  spend(5 * (sizeOf(particle) + sizeOf(base)));
  const why = checkRestriction(particle, base, spend);
  if (why !== null) throw node.error(`This is not a valid restriction: ${why}`);
}
