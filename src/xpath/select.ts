import { type Conversion, conversionTo, TO } from "../convert/conversion.js";
import type { XmlListOf, XmlType, XmlTypeName, XmlValue } from "../convert/types.js";
import { InvalidOperationError, NotSupportedError, XPathError } from "../core/errors.js";
import { XSI_NAMESPACE } from "../core/names.js";
import { State } from "../core/node-type.js";
import { resolveSettings } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { type Inherited, inheritedBy, scopeAt } from "../dom/elements.js";
import { locationOf } from "../dom/light-nodes.js";
import { type AnyNode, checkNode, type DomNode, type DomNodeOf, DomType, isCharacterData } from "../dom/any-node.js";
import { JoinedTextCursor, TreeCursor } from "../dom/tree-cursor.js";
import { renamesFor, XmlNodeReader } from "../dom/xml-node-reader.js";
import { toText } from "../stream-paths/values.js";
import { meansNil, placed } from "../reader/content/typed.js";
import { requireIdle } from "../reader/walk/steps.js";
import { walkOver } from "../reader/walk/walk-over.js";
import { walkOf, XmlReader } from "../reader/xml-reader.js";
import type { XPathOptions } from "./evaluate/bindings.js";
import { checkXPathOptions } from "./evaluate/options.js";
import { asNodeSet, type Value } from "./evaluate/values.js";
import { evaluate, programFor, type XPathExpression } from "./expression.js";
import { attributeValueOf, joinedText } from "./model/data-model.js";
import { NodeSet } from "./model/node-set.js";
import { AttributeSet } from "./steps/attribute-set.js";
import { evaluateFor } from "./renamed-view.js";

/** Where an expression starts: a DOM node, or a reader's current node (its start node before the first read). */
export type XPathContext<Node extends DomNode = DomNode> = DomNodeOf<Node> | XmlNodeReader<Node>;

function contextNode(context: XPathContext): AnyNode {
  if (!(context instanceof XmlReader)) return checkNode(context);
  if (!(context instanceof XmlNodeReader)) {
    throw new NotSupportedError("XPath lookups need a tree. Use readMatches, or lift the element out with readNode.");
  }
  const node = requireIdle(walkOf(context)).state === State.Initial ? context.startNode : context.node;
  if (node === null) throw new InvalidOperationError("The reader is closed or at its end, so it has no current node.");
  return node as AnyNode;
}

function select(context: XPathContext, expression: string | XPathExpression, options: XPathOptions | undefined): Value {
  const [program, node, checked] = [programFor(expression), contextNode(context), checkXPathOptions(options)];
  return context instanceof XmlReader
    ? evaluateFor(walkOf(context), program, node, checked)
    : evaluate(program, node, checked);
}

function selectSet(
  context: XPathContext,
  expression: string | XPathExpression,
  options: XPathOptions | undefined,
): NodeSet {
  return asNodeSet(select(context, expression, options), "Selecting nodes (unlike selectValue)");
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
  return selectSet(context, expression, options).toArray().slice() as DomNode[] as Node[];
}

/** The first of {@link selectNodes}, or null. */
export function selectNode<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): Node | null {
  return selectSet(context, expression, options).first() as Node | null;
}

/** The type of the elements among nodes of this type. For xmldom's and a browser's nodes, that is their `Element`. */
export type ElementOf<Node> = Node extends { readonly ownerDocument: infer Owner }
  ? NonNullable<Owner> extends { readonly documentElement: infer Root }
    ? NonNullable<Root> extends { closest(selector: string): infer Any }
      ? NonNullable<Any>
      : NonNullable<Root>
    : Node
  : Node;

/** As {@link selectNodes}, typed as elements. Any other match is an `XPathError`. */
export function selectElements<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): ElementOf<Node>[] {
  const nodes = selectNodes(context, expression, options);
  const other = nodes.find(({ nodeType }) => nodeType !== DomType.Element);
  if (other === undefined) return nodes as ElementOf<Node>[];
  throw new XPathError(
    `${quote(programFor(expression).source)} selects ${quote(other.nodeName)}, which is no element. Use selectNodes.`,
  );
}

/** The first of {@link selectElements}, or null. */
export function selectElement<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): ElementOf<Node> | null {
  return selectElements(context, expression, options).at(0) ?? null;
}

function isNil(node: AnyNode): boolean {
  return meansNil(attributeValueOf(node, XSI_NAMESPACE, "nil") ?? "");
}

/** Converts `text`. The node that it comes from is asked for only if a prefix or an error needs it. */
function convert<Result>(text: string, conversion: Conversion<Result>, origin: () => AnyNode): Result {
  try {
    return conversion.parse(text, { lookupNamespace: (prefix) => scopeAt(origin()).lookup(prefix) ?? null });
  } catch (error) {
    throw placed(error, locationOf(origin()));
  }
}

/** The value of the node at `index` of a sorted set, whose string value is `text`. */
function convertMember<Result>(set: NodeSet, index: number, text: string, conversion: Conversion<Result>): Result {
  const origin = () => set.nodes[index];
  const mayBeNil = conversion.isNullable && !(set instanceof AttributeSet);
  return mayBeNil && isNil(origin()) ? (null as Result) : convert(text, conversion, origin);
}

/** For generic code that adds `[]` to the name of a type. */
export function selectValue<Name extends XmlTypeName = never, Item extends string = never>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: XmlListOf<Name, Item>,
  options?: XPathOptions,
): XmlValue<`${Name}[]`> | null;
/**
 * The string value of the expression's result as `type`, or null for an empty node set. A reader does not move. Throws
 * `XPathError` as {@link selectNodes} does, and `XmlFormatError` when the value does not convert.
 */
export function selectValue<Type extends XmlType>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: Type,
  options?: XPathOptions,
): XmlValue<Type> | null;
export function selectValue<Type extends XmlType>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: Type,
  options?: XPathOptions,
): XmlValue<Type> | null {
  const conversion = conversionTo(type);
  const value = select(context, expression, options);
  if (value instanceof NodeSet)
    return value.size === 0 ? null : convertMember(value, 0, value.firstString(), conversion);

  // XML Schema spells XPath's infinity differently.
  const isNumeric = [TO.double, TO.float, conversionTo("double?"), conversionTo("float?")].includes(
    conversion as never,
  );
  return convert(isNumeric ? toText(value).replace("Infinity", "INF") : toText(value), conversion, () =>
    contextNode(context),
  );
}

/** For generic code that adds `[]` to the name of a type. */
export function selectValues<Name extends XmlTypeName = never, Item extends string = never>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: XmlListOf<Name, Item>,
  options?: XPathOptions,
): XmlValue<`${Name}[]`>[];
/**
 * The string value of each node of {@link selectNodes}, as `type`. A reader does not move. Throws as
 * {@link selectValue} does.
 */
export function selectValues<Type extends XmlType>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: Type,
  options?: XPathOptions,
): XmlValue<Type>[];
export function selectValues<Type extends XmlType>(
  context: XPathContext,
  expression: string | XPathExpression,
  type: Type,
  options?: XPathOptions,
): XmlValue<Type>[] {
  const conversion = conversionTo(type);
  const set = selectSet(context, expression, options);
  set.sort();
  return set.strings.map((text, index) => convertMember(set, index, text, conversion));
}

/** @internal A reader before the node as XPath sees it. */
export function readerOver<Node extends DomNode>(
  node: AnyNode,
  settings = resolveSettings(undefined),
  inherited = inheritedBy(node, settings.namespaces),
): XmlNodeReader<Node> {
  const isRun = isCharacterData(node) && isCharacterData(node.nextSibling);
  const cursor = isRun
    ? new JoinedTextCursor(node, joinedText(node), settings, inherited)
    : new TreeCursor(node, settings, inherited);
  cursor.node.origin = node;
  return new XmlNodeReader<Node>(walkOver(cursor, settings, { renames: renamesFor(node, settings) }));
}

/**
 * A new reader for each node of {@link selectNodes}, standing on it. They are independent of each other and of a
 * `context` reader, whose settings they take, but for its `schema`.
 */
export function selectReaders<Node extends DomNode = DomNode>(
  context: XPathContext<Node>,
  expression: string | XPathExpression,
  options?: XPathOptions,
): XmlNodeReader<Node>[] {
  const settings = resolveSettings(
    context instanceof XmlReader ? { ...context.settings, schema: undefined } : undefined,
  );
  const forLeaves = resolveSettings({ renameNamespaces: settings.renameNamespaces });
  const known = new Map<AnyNode, Inherited>();
  return selectSet(context, expression, options)
    .toArray()
    .map((node) => {
      // A match is never passed over, even if the settings ignore its kind.
      const isLeaf = node.firstChild === null && node.nodeType !== DomType.Element;
      const reader = readerOver<Node>(
        node,
        isLeaf ? forLeaves : settings,
        inheritedBy(node, settings.namespaces, known),
      );
      reader.read();
      return reader;
    });
}
