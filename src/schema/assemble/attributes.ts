import { itemsOf } from "../../convert/forms.js";
import { XSI_NAMESPACE } from "../../core/names.js";
import { intern, quote } from "../../core/strings.js";
import { type AttributeDeclaration, type AttributeUse, isSameFixed, isSameName } from "../components.js";
import { derivesFrom } from "../derivation.js";
import type { SchemaNode } from "../documents/node.js";
import type { TypeName } from "../type-name.js";
import { ANY_SIMPLE_TYPE, XSI_ATTRIBUTES } from "../values/built-ins.js";
import { expandedName } from "../values/primitives.js";
import { ANY_NAMESPACE, type Processing, Wildcard } from "../wildcard.js";
import { checkExclusive, type Context, declaredName } from "./context.js";
import { checkUsable, simpleTypeIn, valueConstraintIn } from "./simple-types.js";

/** The attributes of a complex type or an attribute group. */
export interface Attributes {
  readonly attributes: readonly AttributeUse[];
  readonly attributeWildcard: Wildcard | null;
}

export interface OwnAttributes extends Attributes {
  readonly prohibited: readonly TypeName[];
}

// 3.10.2 XML Representation of Wildcard Schema Components
export function wildcardFor(node: SchemaNode): Wildcard {
  const text = node.get("namespace") ?? "##any";
  const processing = (node.get("processContents") ?? "strict") as Processing;
  const { targetNamespace } = node.document;
  if (text === "##any" || text === "##other")
    return new Wildcard(true, text === "##any" ? [] : [...new Set([targetNamespace, ""])], processing);
  const namespaces = itemsOf(text).map((item) =>
    item === "##targetNamespace" ? targetNamespace : item === "##local" ? "" : intern(item),
  );
  return new Wildcard(false, namespaces, processing);
}

// 3.2.2 XML Representation of Attribute Declaration Schema Components
export function attributeFor(context: Context, node: SchemaNode): AttributeDeclaration {
  return context.once(node, () => {
    const { localName, namespaceURI } = declaredName(node);
    if (localName === "xmlns" || namespaceURI === XSI_NAMESPACE)
      throw node.error(`The attribute ${quote(localName)} is reserved, and may not be declared`);
    const type = simpleTypeIn(context, node, "type") ?? ANY_SIMPLE_TYPE;
    checkUsable(node, type);
    return { localName, namespaceURI, type, constraint: valueConstraintIn(node, type) };
  });
}

function useFor(context: Context, node: SchemaNode): AttributeUse {
  checkExclusive(node, ["name", "ref"], true);
  if (node.has("default") && (node.get("use") ?? "optional") !== "optional")
    throw node.error("An attribute with a default must be optional");
  if (node.has("ref")) for (const other of ["type", "form", "simpleType"]) checkExclusive(node, ["ref", other]);
  const declaration = node.has("ref") ? referredAttribute(context, node) : attributeFor(context, node);
  const { localName, namespaceURI, type } = declaration;
  const constraint = valueConstraintIn(node, type) ?? declaration.constraint;
  if (declaration.constraint?.isFixed && !isSameFixed(constraint, declaration.constraint)) {
    throw node.error(
      `The attribute ${quote(localName)} must keep its fixed value ${quote(declaration.constraint.text)}`,
    );
  }
  const isRequired = node.get("use") === "required";
  return context.documented(node, { localName, namespaceURI, type, constraint, isRequired }, declaration);
}

function referredAttribute(context: Context, node: SchemaNode): AttributeDeclaration {
  const { namespaceURI, localName } = context.nameIn(node, node.get("ref")!);
  const builtIn = namespaceURI === XSI_NAMESPACE ? XSI_ATTRIBUTES.get(localName) : undefined;
  return builtIn ?? attributeFor(context, context.definition("attribute", node, node.get("ref")!));
}

export function combinedWildcard(
  node: SchemaNode,
  own: Wildcard | null,
  other: Wildcard | null,
  how: "union" | "intersection",
): Wildcard | null {
  const both = own && other ? own.combine(other, how) : (own ?? other);
  if (own && both === null) throw node.error(`The ${how} of the attribute wildcards cannot be expressed`);
  return both;
}

/** The uses, each once. Throws if two have one name, or two are IDs. */
export function distinctUses(node: SchemaNode, uses: readonly AttributeUse[]): AttributeUse[] {
  const distinct = [...new Set(uses)];
  const names = new Set<string>();
  const twice = distinct.find((use) => names.size === names.add(expandedName(use.namespaceURI, use.localName)).size);
  if (twice !== undefined) throw node.error(`The attribute ${quote(twice.localName)} is declared twice`);
  const ids = distinct.filter((use) => use.type.role === "ID");
  if (ids.length > 1)
    throw node.error(
      `Only one attribute may be an ID, but ${quote(ids[0].localName)} and ${quote(ids[1].localName)} both are`,
    );
  return distinct;
}

/** What the `attribute`, `attributeGroup` and `anyAttribute` children of `node` give. */
export function attributesIn(context: Context, node: SchemaNode): OwnAttributes {
  const local = node.child("anyAttribute");
  let attributeWildcard = local ? wildcardFor(local) : null;
  const uses: AttributeUse[] = [];
  const prohibited: TypeName[] = [];
  for (const child of node.children) {
    if (child.name === "attribute")
      (child.get("use") === "prohibited" ? prohibited : uses).push(useFor(context, child));
    if (child.name !== "attributeGroup") continue;
    const group = attributeGroupFor(context, context.definition("attributeGroup", child, child.get("ref")!));
    context.budget.spend(group.attributes.length, child);
    for (const use of group.attributes) uses.push(use);
    attributeWildcard = combinedWildcard(node, attributeWildcard, group.attributeWildcard, "intersection");
  }
  return { attributes: distinctUses(node, uses), attributeWildcard, prohibited };
}

export function attributeGroupFor(context: Context, node: SchemaNode): Attributes {
  return context.once(node, () => {
    const group = attributesIn(context, node);
    if (node.original === null) return group;
    const own = node.children.filter(
      (child) =>
        child.name === "attributeGroup" &&
        context.definition("attributeGroup", child, child.get("ref")!) === node.original,
    );
    if (own.length > 1) throw own[1].error("A redefinition may refer to itself only once");
    if (own.length === 0) checkAttributeRestriction(node, group, attributeGroupFor(context, node.original));
    return group;
  });
}

// 3.4.6 Derivation Valid (Restriction, Complex), clauses 2 to 4
export function checkAttributeRestriction(node: SchemaNode, own: Attributes, base: Attributes): void {
  const refuse = ({ localName }: TypeName, how: string) =>
    node.error(`This is not a valid restriction: the attribute ${quote(localName)} ${how}`);
  const inherited = new Map(base.attributes.map((use) => [expandedName(use.namespaceURI, use.localName), use]));
  for (const use of own.attributes) {
    const before = inherited.get(expandedName(use.namespaceURI, use.localName));
    if (before === undefined) {
      if (!base.attributeWildcard?.allows(use.namespaceURI)) throw refuse(use, "is not in the base");
    } else if (before.isRequired && !use.isRequired) throw refuse(use, "is required in the base");
    else if (!derivesFrom(use.type, before.type, new Set()))
      throw refuse(use, "has a type that does not restrict its type in the base");
    else if (before.constraint?.isFixed && !isSameFixed(use.constraint, before.constraint))
      throw refuse(use, `must keep the fixed value ${quote(before.constraint.text)}`);
  }
  const dropped = base.attributes.find(
    (before) => before.isRequired && !own.attributes.some((use) => isSameName(use, before)),
  );
  if (dropped !== undefined) throw refuse(dropped, "is required in the base");

  const [wildcard, before] = [own.attributeWildcard, base.attributeWildcard];
  if (
    wildcard !== null &&
    (before === null || !wildcard.isSubsetOf(before) || (before !== ANY_NAMESPACE && wildcard.isWeakerThan(before)))
  ) {
    throw node.error("This is not a valid restriction: its attribute wildcard allows more than the base does");
  }
}
