import { itemsOf } from "../../convert/forms.js";
import { XSD_NAMESPACE } from "../../core/names.js";
import { quote } from "../../core/strings.js";
import { ANY_TYPE, ComplexType, describeType, type Type, type ValueConstraint } from "../components.js";
import type { SchemaNode } from "../documents/node.js";
import { Problem } from "../problem.js";
import { BUILT_IN_TYPES, listOf, unionOf } from "../values/built-ins.js";
import type { SimpleType } from "../values/simple-type.js";
import { checkExclusive, type Context, declaredName } from "./context.js";
import { applyFacets } from "./facets.js";

/** The type that a QName in `node` names. */
export function typeNamed(context: Context, node: SchemaNode, text: string): Type {
  const { namespaceURI, localName } = context.nameIn(node, text);
  const builtIn =
    namespaceURI !== XSD_NAMESPACE ? undefined : localName === "anyType" ? ANY_TYPE : BUILT_IN_TYPES.get(localName);
  return builtIn ?? context.typeFor(context.definition("type", node, text));
}

function simpleTypeNamed(context: Context, node: SchemaNode, text: string): SimpleType {
  const type = typeNamed(context, node, text);
  if (type instanceof ComplexType)
    throw node.error(`${quote(text)} is a complex type, but a simple one is needed here`);
  return type;
}

/** The simple type that `node` names in this attribute or has as its child, if either. */
export function simpleTypeIn(context: Context, node: SchemaNode, attribute: string): SimpleType | undefined {
  checkExclusive(node, [attribute, "simpleType"]);
  const child = node.child("simpleType");
  if (child !== undefined) return simpleTypeFor(context, child);
  return node.has(attribute) ? simpleTypeNamed(context, node, node.get(attribute)!) : undefined;
}

/** Throws if `base` is final for the method. */
export function checkFinal(node: SchemaNode, base: Type, method: string): void {
  if (base.final.has(method))
    throw node.error(`No type may be derived by ${method} from ${describeType(base)}, which is final`);
}

const holdsList = (type: SimpleType): boolean => type.variety === "list" || type.members.some(holdsList);
const memberCount = (type: SimpleType): number =>
  type.members.reduce((count, member) => count + memberCount(member), 1);

// 3.14.2 XML Representation of Simple Type Definitions
export function simpleTypeFor(context: Context, node: SchemaNode): SimpleType {
  return context.once(node, () => {
    const name = node.isGlobal ? declaredName(node) : null;
    const [method] = node.children;
    const attribute = method.name === "list" ? "itemType" : "base";
    let bases: SimpleType[];
    if (method.name === "union") {
      const named = itemsOf(method.get("memberTypes") ?? "").map((text) => simpleTypeNamed(context, method, text));
      bases = [...named, ...method.children.map((child) => simpleTypeFor(context, child))];
      if (bases.length === 0) throw method.error("The union has no member types");
      // A value may be tried on every member of every member.
      context.budget.spend(10 * bases.reduce((count, member) => count + memberCount(member), 0), method);
    } else {
      checkExclusive(method, [attribute, "simpleType"], true);
      bases = [simpleTypeIn(context, method, attribute)!];
    }
    for (const base of bases) checkFinal(method, base, method.name);
    const [base] = bases;
    if (method.name !== "union" && base.variety === "any")
      throw method.error(`There can be no ${method.name} of anySimpleType`);
    if (method.name === "list" && holdsList(base)) throw method.error("The items of a list may not be lists");
    if (node.original !== null && (method.name !== "restriction" || base !== context.typeFor(node.original))) {
      throw node.error(`The type ${quote(name!.localName)} must restrict the one that it redefines`);
    }
    const type =
      method.name === "union"
        ? unionOf(name, bases)
        : method.name === "list"
          ? listOf(name, base)
          : applyFacets(context, method, base.derive(name), base);
    return Object.assign(type, { final: node.methods("final") });
  });
}

/** The `default` or `fixed` of a declaration. `type` is null for mixed content, which takes any text. */
export function valueConstraintIn(node: SchemaNode, type: SimpleType | null): ValueConstraint | null {
  checkExclusive(node, ["default", "fixed"]);
  const isFixed = node.has("fixed");
  const text = node.get(isFixed ? "fixed" : "default");
  if (text === undefined) return null;
  const subject = `The ${isFixed ? "fixed" : "default"} value`;
  if (type?.role === "ID") throw node.error(`${subject} is not allowed on an ID`);
  const value = type?.validate(text, node) ?? null;
  if (value instanceof Problem) throw node.error(`${subject} does not fit its type: ${value.reason}`);
  return { isFixed, text: value?.type.normalize(text) ?? text, value };
}

// Part 2, 3.2.19: enumeration facet value required for NOTATION
export function checkUsable(node: SchemaNode, type: Type): void {
  if (!(type instanceof ComplexType) && type.builtIn === "NOTATION" && type.facets.enumeration === undefined) {
    throw node.error("NOTATION may only be used through a type that enumerates notations");
  }
}
