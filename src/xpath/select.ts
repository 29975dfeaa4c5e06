import { conversionTo } from "../convert/conversion.js";
import type { XmlType, XmlValue } from "../convert/types.js";
import { InvalidOperationError, NotSupportedError } from "../core/errors.js";
import { XSI_NAMESPACE } from "../core/names.js";
import { State } from "../core/node-type.js";
import type { XmlReaderSettings } from "../core/settings.js";
import { scopeAt } from "../dom/elements.js";
import { locationOf } from "../dom/facts.js";
import { type AnyNode, checkNode, type DomNode, type DomNodeOf, DomType } from "../dom/nodes.js";
import { XmlNodeReader } from "../dom/xml-node-reader.js";
import { meansNil, placed } from "../reader/content.js";
import { idle } from "../reader/steps.js";
import { walkOf, XmlReader } from "../reader/xml-reader.js";
import { checkXPathOptions, type XPathOptions } from "./bindings.js";
import { evaluate, programFor, type XPathExpression } from "./expression.js";
import { asNodeSet, NodeSet, textOf } from "./node-set.js";
import type { Value } from "./package.js";

/** Where an expression starts: a DOM node, or a reader's current node (its start node before the first read). */
export type XPathContext<Node extends DomNode = DomNode> = DomNodeOf<Node> | XmlNodeReader<Node>;

function contextNode(context: XPathContext): AnyNode {
  if (!(context instanceof XmlReader)) return checkNode(context);
  if (!(context instanceof XmlNodeReader)) {
    throw new NotSupportedError("XPath lookups need a tree. Use readMatches, or lift the element out with readNode.");
  }
  const node = idle(walkOf(context)).state === State.Initial ? context.startNode : context.node;
  if (node === null) throw new InvalidOperationError("The reader is closed or at its end, so it has no current node.");
  return node as AnyNode;
}

function select(context: XPathContext, expression: string | XPathExpression, options: XPathOptions | undefined): Value {
  return evaluate(programFor(expression), contextNode(context), checkXPathOptions(options));
}

/**
 * The nodes that the expression selects, in document order. A reader does not move. Throws `XPathError` when the
 * expression is malformed, uses a name that is not bound, or does not give nodes.
 */
export function selectNodes<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): Node[] {
  return asNodeSet(
    select(context, expression, options),
    "Selecting nodes (unlike selectValue)",
  ).toArray() as DomNode[] as Node[];
}

/** The first of {@link selectNodes}, or null. */
export function selectNode<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): Node | null {
  return selectNodes(context, expression, options).at(0) ?? null;
}

function isNil(node: AnyNode): boolean {
  if (node.nodeType !== DomType.Element) return false;
  return Array.from(node.attributes).some(
    (each) => each.localName === "nil" && each.namespaceURI === XSI_NAMESPACE && meansNil(each.value),
  );
}

/**
 * The string value of the expression's result as `type`, or null for an empty node set. A reader does not move. Throws
 * `XPathError` as {@link selectNodes} does, and `XmlFormatError` when the value does not convert.
 */
export function selectValue<Type extends XmlType>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: Type,
  options?: XPathOptions,
): XmlValue<Type> | null {
  const conversion = conversionTo(type);
  const value = select(context, expression, options);
  const node = value instanceof NodeSet ? value.first() : contextNode(context);
  if (node === null || (value instanceof NodeSet && conversion.isNullable && isNil(node))) return null;
  // XML Schema spells XPath's infinity differently.
  const isNumeric =
    (["double", "float", "double?", "float?", Number] as unknown[]).includes(type) && !(value instanceof NodeSet);
  const text = isNumeric ? textOf(value).replace("Infinity", "INF") : textOf(value);
  try {
    return conversion.parse(text, { lookupNamespace: (prefix) => scopeAt(node).lookup(prefix) ?? null });
  } catch (error) {
    throw placed(error, locationOf(node));
  }
}

/**
 * A new reader for each node of {@link selectNodes}, standing on it. They are independent of each other and of a
 * `context` reader, whose settings they take.
 */
export function selectReaders<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): XmlNodeReader<Node>[] {
  const settings: XmlReaderSettings | undefined = context instanceof XmlReader ? context.settings : undefined;
  return selectNodes(context, expression, options).map((node) => {
    // A match is never passed over, even if the settings ignore its kind.
    const isLeaf = node.firstChild === null && node.nodeType !== DomType.Element;
    const reader = new XmlNodeReader<Node>(node, isLeaf ? undefined : settings);
    reader.read();
    return reader;
  });
}
