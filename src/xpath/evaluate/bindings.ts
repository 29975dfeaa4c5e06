import type { Scope } from "../../core/scope.js";
import { quote } from "../../core/strings.js";
import type { ElementTable } from "../../dom/element-table.js";
import { type AnyNode, type DomNode, isNode } from "../../dom/any-node.js";
import { IdFinder } from "../model/id-index.js";
import { namespaceNodes, representative } from "../model/data-model.js";
import { NodeSet } from "../model/node-set.js";
import { invalidExpression } from "../syntax/parse.js";
import type { Value } from "./values.js";

/** What an XPath variable can hold. */
export type XPathVariable = string | number | boolean | DomNode | readonly DomNode[];

/** What a function of your own is given. Nodes come in document order. */
export type XPathArgument = string | number | boolean | DomNode[];

/** A function of your own, for the `functions` option. Its parameters may have narrower types. */
export type XPathFunction = { call(...values: XPathArgument[]): XPathVariable }["call"];

/** What the names in an XPath expression stand for. */
export interface XPathOptions {
  /** Prefixes and their namespaces. Any other prefix is looked up in the scope of the context. */
  readonly namespaces?: Readonly<Record<string, string>> | undefined;
  /** The namespace of element names without a prefix, or `"*"` for any or none. In plain XPath 1.0 they have none. */
  readonly defaultNamespace?: string | undefined;
  /** The values of `$name`. Pass users' text here instead of pasting it into the expression. */
  readonly variables?: Readonly<Record<string, XPathVariable>> | undefined;
  /** Functions of your own, each under the name that the expression calls it by. A prefix in that needs no namespace. */
  readonly functions?: Readonly<Record<string, XPathFunction>> | undefined;
}

/** @internal */
export function isVariable(value: unknown): boolean {
  if (Array.isArray(value)) return value.every(isNode);
  return ["string", "number", "boolean"].includes(typeof value) || isNode(value);
}

/** @internal */
export function toValue(variable: XPathVariable): Value {
  return typeof variable === "object" ? NodeSet.of(([variable].flat() as AnyNode[]).map(representative)) : variable;
}

/** The names that an expression leaves open. It refers to each by its index here. */
export interface FreeNames {
  readonly source: string;
  readonly prefixes: readonly string[];
  readonly variables: readonly string[];
  readonly functions: readonly string[];
}

/** The context of an evaluation. A predicate uses one object for all of its nodes. */
export interface Focus {
  node: AnyNode;
  position: number;
  size: number;
  readonly bindings: Bindings;
}

/** An expression or a part of one, ready to run. */
export interface Compiled {
  evaluate(focus: Focus): Value;
}

export function focusOn(node: AnyNode, bindings: Bindings, position = 1, size = 1): Focus {
  return { node, position, size, bindings };
}

/** What holds for one evaluation: the names' meanings, and whatever is worth working out only once. */
export class Bindings {
  /** The namespace of each prefix, in the order of the expression's {@link FreeNames}. */
  readonly namespaces: readonly string[];
  readonly variables: readonly Value[];
  readonly functions: readonly XPathFunction[];
  readonly defaultNamespace: string | undefined;
  private results: Map<object, { readonly anchor: AnyNode; readonly result: NodeSet }> | undefined = undefined;
  private namespaceLists: Map<AnyNode, AnyNode[]> | undefined = undefined;
  private idFinder: IdFinder | undefined = undefined;

  /** Throws `XPathError` for a name that is not bound, whether or not the evaluation would reach it. */
  constructor(
    names: FreeNames,
    { namespaces = {}, variables = {}, functions = {}, defaultNamespace }: XPathOptions,
    contextScope: () => Scope,
    readonly isHtml: boolean,
    /** The element table of the context's document, if it has one. */
    readonly table: ElementTable | null = null,
  ) {
    this.defaultNamespace = defaultNamespace ?? (Object.hasOwn(namespaces, "") ? namespaces[""] : undefined);
    let scope: Scope | undefined;
    this.namespaces = names.prefixes.map((prefix) => {
      const uri = Object.hasOwn(namespaces, prefix) ? namespaces[prefix] : (scope ??= contextScope()).lookup(prefix);
      if (uri !== undefined) return uri;
      const reason = `uses the prefix ${quote(prefix)}, which is not bound. Pass it in the \`namespaces\` option`;
      throw invalidExpression(names.source, reason);
    });
    this.variables = names.variables.map((name) => {
      if (Object.hasOwn(variables, name)) return toValue(variables[name]);
      const reason = `uses ${quote(`$${name}`)}, which has no value. Pass it in the \`variables\` option`;
      throw invalidExpression(names.source, reason);
    });
    this.functions = names.functions.map((name) => {
      if (Object.hasOwn(functions, name)) return functions[name];
      const reason = `calls ${quote(name)}, which is not an XPath 1.0 function. Pass it in the \`functions\` option`;
      throw invalidExpression(names.source, reason);
    });
  }

  /**
   * By location path: its last result, which is reused while the path starts from the same `anchor`. A predicate would
   * otherwise work it out for every node.
   */
  get lastResults(): NonNullable<Bindings["results"]> {
    return (this.results ??= new Map());
  }

  get ids(): IdFinder {
    return (this.idFinder ??= new IdFinder());
  }

  forgetIds(): void {
    this.idFinder = undefined;
  }

  /** An element's namespace nodes. They are the same objects each time, so that duplicates can be found. */
  namespacesOf(element: AnyNode): AnyNode[] {
    const lists = (this.namespaceLists ??= new Map<AnyNode, AnyNode[]>());
    const nodes = lists.get(element) ?? namespaceNodes(element);
    lists.set(element, nodes);
    return nodes;
  }
}
