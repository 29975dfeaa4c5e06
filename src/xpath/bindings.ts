import type { Scope } from "../core/scope.js";
import { checkOptions, isTable, NAMESPACES, type Requirement, STRING } from "../core/settings.js";
import { quote } from "../core/strings.js";
import { type Facts, IS_ID } from "../dom/facts.js";
import { type AnyNode, type DomNode, DomType, isNode } from "../dom/nodes.js";
import { namespaceNodes, nextIn } from "./model.js";
import { NodeSet } from "./node-set.js";
import { type Context, type Expression, library, type Value } from "./package.js";
import { invalidExpression } from "./parse.js";

/** What an XPath variable can hold. */
export type XPathVariable = string | number | boolean | DomNode | readonly DomNode[];

/** What the names in an XPath expression stand for. */
export interface XPathOptions {
  /** Prefixes and their namespaces. Any other prefix is looked up in the scope of the context. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The namespace of element names without a prefix. In plain XPath 1.0 they have none. */
  readonly defaultNamespace?: string | undefined;
  /** The values of `$name`. Pass users' text here instead of pasting it into the expression. */
  readonly variables?: Readonly<Record<string, XPathVariable>> | undefined;
}

function isVariable(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isNode);
  return ["string", "number", "boolean"].includes(typeof value) || isNode(value);
}

const REQUIREMENTS: Record<keyof XPathOptions, Requirement> = {
  namespaces: NAMESPACES,
  defaultNamespace: STRING,
  variables: [
    "an object of strings, numbers, booleans, nodes and arrays of nodes",
    (value) => isTable(value, (_, entry) => isVariable(entry)),
  ],
};

export function checkXPathOptions(options: XPathOptions | undefined): XPathOptions {
  return options === undefined ? {} : checkOptions<XPathOptions>("XPath option", options, REQUIREMENTS, {});
}

function toValue(variable: XPathVariable): Value {
  if (typeof variable === "string") return new library.XString(variable);
  if (typeof variable === "number") return new library.XNumber(variable);
  if (typeof variable === "boolean") return new library.XBoolean(variable);
  return NodeSet.of([variable].flat() as AnyNode[]);
}

/** The names that an expression leaves open. */
export interface FreeNames {
  readonly source: string;
  readonly prefixes: ReadonlySet<string>;
  readonly variables: ReadonlySet<string>;
}

/** The context of an evaluation. The package's operators and functions pass it on as it is. */
export interface Focus extends Context {
  readonly bindings: Bindings;
}

export type Compiled = Expression<Focus>;

export function focusOn(contextNode: AnyNode, bindings: Bindings, contextPosition = 1, contextSize = 1): Focus {
  return { contextNode, contextPosition, contextSize, bindings };
}

/** What holds for one evaluation: the names' meanings, and whatever is worth working out only once. */
export class Bindings {
  readonly namespaces = new Map<string, string>();
  readonly variables = new Map<string, Value>();
  readonly defaultNamespace: string | undefined;
  /** By path, a result that depends only on `anchor`. A predicate would otherwise work it out for every node. */
  readonly lastResults = new Map<object, { readonly anchor: AnyNode; readonly result: NodeSet }>();
  private readonly namespaceLists = new Map<AnyNode, AnyNode[]>();
  private readonly idLists = new Map<AnyNode, Map<string, AnyNode>>();

  /** Throws `XPathError` for a name that is not bound, whether or not the evaluation would reach it. */
  constructor(
    names: FreeNames,
    { namespaces = {}, variables = {}, defaultNamespace }: XPathOptions,
    contextScope: () => Scope,
    readonly isHtml: boolean,
  ) {
    this.defaultNamespace = defaultNamespace ?? (Object.hasOwn(namespaces, "") ? namespaces[""] : undefined);
    let scope: Scope | undefined;
    for (const prefix of names.prefixes) {
      const uri = Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : (scope ??= contextScope()).lookup(prefix);
      if (uri === undefined) {
        throw invalidExpression(
          names.source,
          `uses the prefix ${quote(prefix)}, which is not bound. Pass it in the \`namespaces\` option`,
        );
      }
      this.namespaces.set(prefix, uri);
    }
    for (const name of names.variables) {
      if (!Object.hasOwn(variables, name)) {
        throw invalidExpression(
          names.source,
          `uses ${quote(`$${name}`)}, which has no value. Pass it in the \`variables\` option`,
        );
      }
      this.variables.set(name, toValue(variables[name]));
    }
  }

  /** The same nodes each time, so that duplicates can be told. */
  namespacesOf(element: AnyNode): AnyNode[] {
    const nodes = this.namespaceLists.get(element) ?? namespaceNodes(element);
    this.namespaceLists.set(element, nodes);
    return nodes;
  }

  /** The elements of a tree by ID: an attribute that the DTD declares as one, `xml:id`, or `id`. */
  idsIn(root: AnyNode): ReadonlyMap<string, AnyNode> {
    let ids = this.idLists.get(root);
    if (ids !== undefined) return ids;
    this.idLists.set(root, (ids = new Map<string, AnyNode>()));
    for (let at: AnyNode | null = root; at !== null; at = nextIn(at, root)) {
      for (const attribute of at.nodeType === DomType.Element ? Array.from(at.attributes) : []) {
        const isId = attribute.nodeName === "id" || attribute.nodeName === "xml:id" || (attribute as Facts)[IS_ID];
        if (isId && !ids.has(attribute.value)) ids.set(attribute.value, at);
      }
    }
    return ids;
  }
}
