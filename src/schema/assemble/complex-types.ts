import { advise, tolerating } from "../../core/advice.js";
import { quote } from "../../core/strings.js";
import {
  ANY_TYPE,
  ComplexType,
  describeType,
  isGroup,
  isSameName,
  type Particle,
  simpleTypeOf,
  type Type,
} from "../components.js";
import { checkContentModel } from "../content/ambiguity.js";
import { ContentModel } from "../content/model.js";
import { isEmptiable, placesIn } from "../content/tree.js";
import { derivesFrom } from "../derivation.js";
import type { SchemaNode } from "../documents/node.js";
import { attributesIn, checkAttributeRestriction, combinedWildcard, distinctUses } from "./attributes.js";
import { type Context, declaredName, Stage } from "./context.js";
import { particleFor, requireRestriction } from "./elements.js";
import { applyFacets } from "./facets.js";
import { checkFinal, simpleTypeFor, typeNamed } from "./simple-types.js";

const NO_CHILDREN: Particle = { min: 1, max: 1, term: { compositor: "sequence", particles: [] } };
const isAll = ({ term }: Particle): boolean => isGroup(term) && term.compositor === "all";
const isMixedAndEmptiable = (type: ComplexType): boolean => type.content === "mixed" && isEmptiable(type.particle!);

// 3.4.2 XML Representation of Complex Type Definitions
export function complexTypeFor(context: Context, node: SchemaNode): ComplexType {
  return context.once(node, () => {
    const type = new ComplexType(node.isGlobal ? declaredName(node) : null);
    const content = node.child("simpleContent", "complexContent");
    const body = content?.children[0] ?? node;
    const base = (type.base = content ? typeNamed(context, body, body.get("base")!) : ANY_TYPE);
    type.derivation = body.name === "extension" ? "extension" : "restriction";
    type.isAbstract = node.isTrue("abstract");
    type.block = node.methods("block");
    type.final = node.methods("final");
    checkFinal(body, base, type.derivation);
    if (node.original !== null && base !== context.typeFor(node.original))
      throw node.error(`The type ${quote(type.name!.localName)} must be derived from the one that it redefines`);

    if (content?.name === "simpleContent") giveSimpleContent(context, body, type, base);
    else if (base instanceof ComplexType)
      giveComplexContent(context, body, type, base, (content?.has("mixed") ? content : node).isTrue("mixed"));
    else
      throw body.error(
        `Complex content cannot be derived from ${describeType(base)}, which is simple`,
        "Use simpleContent.",
      );
    giveAttributes(context, body, type, base);
    if (type.particle !== null) context.later(Stage.Checks, () => giveModel(context, node, type));
    return type;
  });
}

function giveSimpleContent(context: Context, body: SchemaNode, type: ComplexType, base: Type): void {
  const inherited = simpleTypeOf(base);
  const child = body.child("simpleType");
  const own = child && simpleTypeFor(context, child);
  type.content = "simple";
  if (type.derivation === "extension" && inherited !== null) type.simpleType = inherited;
  else if (!(base instanceof ComplexType))
    throw body.error(`A complex type cannot restrict ${describeType(base)}, which is simple`, "Extend it instead.");
  else if (inherited === null && !(own && isMixedAndEmptiable(base)))
    throw body.error(`Simple content cannot be derived from ${describeType(base)}, whose content is not simple`);
  else if (own && inherited && !derivesFrom(own, inherited, new Set()))
    throw body.error("This is not a valid restriction: its simple type is not derived from that of the base");
  else {
    const start = (own ?? inherited)!;
    type.simpleType = applyFacets(context, body, start.derive(null), start);
  }
}

/** The particle that `body` spells out, or null when that is nothing. */
function ownParticle(context: Context, body: SchemaNode): Particle | null {
  const node = body.child("group", "all", "choice", "sequence");
  const particle = node ? particleFor(context, node) : null;
  const isEmpty =
    node?.name !== "group" && node?.children.length === 0 && (node.name !== "choice" || particle?.min === 0);
  return isEmpty ? null : particle;
}

function giveComplexContent(
  context: Context,
  body: SchemaNode,
  type: ComplexType,
  base: ComplexType,
  isMixed: boolean,
): void {
  const own = ownParticle(context, body) ?? (isMixed ? NO_CHILDREN : null);
  type.particle = own;
  type.content = own === null ? "empty" : isMixed ? "mixed" : "elements";
  if (type.derivation === "restriction") {
    if (base !== ANY_TYPE) checkContentRestriction(context, body, type, base);
  } else if (own === null)
    Object.assign(type, { content: base.content, particle: base.particle, simpleType: base.simpleType });
  else if (base.content !== "empty") {
    // 3.4.6 Derivation Valid (Extension)
    if (base.content !== type.content)
      throw body.error(
        `An extension must keep the kind of its base's content, which is ${base.content === "elements" ? "not mixed" : base.content}`,
      );
    const particles = [base.particle!, own].filter((particle) => particle !== NO_CHILDREN);
    if (particles.length === 2 && particles.some(isAll))
      throw body.error("An all group can neither be extended nor extend other content");
    type.particle =
      particles.length < 2 ? (particles.at(0) ?? own) : { min: 1, max: 1, term: { compositor: "sequence", particles } };
  }
}

// 3.4.6 Derivation Valid (Restriction, Complex), clause 5
function checkContentRestriction(context: Context, body: SchemaNode, type: ComplexType, base: ComplexType): void {
  const refuse = (why: string) => body.error(`This is not a valid restriction: ${why}`);
  if (base.content === "simple") throw refuse("the base has simple content");
  if (type.content === "mixed" && base.content !== "mixed") throw refuse("it is mixed, but the base is not");
  context.later(Stage.Checks, () =>
    requireRestriction(context, body, type.particle ?? NO_CHILDREN, base.particle ?? NO_CHILDREN),
  );
}

function giveAttributes(context: Context, body: SchemaNode, type: ComplexType, base: Type): void {
  const { attributes, attributeWildcard, prohibited } = attributesIn(context, body);
  Object.assign(type, { attributes, attributeWildcard });
  if (!(base instanceof ComplexType) || (base === ANY_TYPE && type.derivation === "restriction")) return;
  context.budget.spend(base.attributes.length * (1 + (attributes.length + prohibited.length) / 50), body);
  if (type.derivation === "extension") {
    type.attributes = distinctUses(body, [...base.attributes, ...attributes]);
    type.attributeWildcard = combinedWildcard(body, attributeWildcard, base.attributeWildcard, "union");
    return;
  }
  const replaced = [...attributes, ...prohibited];
  type.attributes = distinctUses(body, [
    ...attributes,
    ...base.attributes.filter((use) => !replaced.some((each) => isSameName(each, use))),
  ]);
  checkAttributeRestriction(body, type, base);
}

function giveModel(context: Context, node: SchemaNode, type: ComplexType): void {
  const spend = (steps: number) => context.budget.spend(steps, node);
  spend(5 * placesIn(type.particle!));
  const model = (type.model = new ContentModel(type.particle!));
  const problem = checkContentModel(model, spend);
  if (problem === null) return;
  model.isAmbiguous = problem.constraint === "cos-nonambig";
  if (model.isAmbiguous && context.tolerate.includes("ambiguousContent")) return;
  const advice = advise`To let an element win over a wildcard, and otherwise the first, ${tolerating("ambiguousContent")}.`;
  throw node.error(`${problem.reason} (${problem.constraint})`, model.isAmbiguous ? advice : "");
}
