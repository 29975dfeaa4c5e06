import { XML_NAMESPACE, XSD_NAMESPACE } from "../../core/names.js";
import type { XmlTolerance } from "../../core/settings.js";
import { inNamespace, intern, quote } from "../../core/strings.js";
import type { Budget } from "../budget.js";
import type { IdentityConstraint, Type } from "../components.js";
import { ADDED_IN_1_1, ONLY_1_0 } from "../documents/grammar.js";
import { type Library, type Space, spaceOf } from "../documents/library.js";
import type { SchemaNode } from "../documents/node.js";
import type { TypeName } from "../type-name.js";
import { resolveName } from "../values/primitives.js";

/** The stages of the work that cannot be done at once. Each needs all of those before it. */
export const enum Stage {
  /** The types of elements, which may contain those very elements. */
  Types,
  Substitutions,
  Checks,
}

const BUILDING = Symbol("building");

/** What all the builders of components share. */
export class Context {
  /** The identity constraints by `expandedName`. */
  readonly identityConstraints = new Map<string, IdentityConstraint>();
  readonly documentation = new Map<object, string>();
  private readonly built = new Map<SchemaNode, unknown>();
  private readonly queues: (() => void)[][] = [[], [], []];

  constructor(
    readonly library: Library,
    readonly budget: Budget,
    readonly tolerate: readonly XmlTolerance[],
    /** Builds a simple or complex type. The two kinds refer to each other through this. */
    readonly typeFor: (node: SchemaNode) => Type,
  ) {}

  /** The component for a node, which is built once. One that needs itself to be built is an error. */
  once<Component extends object>(node: SchemaNode, build: () => Component): Component {
    const known = this.built.get(node);
    if (known === BUILDING)
      throw node.error(`The ${spaceOf(node)} ${quote(node.get("name") ?? "")} is defined in terms of itself`);
    if (known !== undefined) return known as Component;
    this.built.set(node, BUILDING);
    const component = this.documented(node, this.budget.nested(node, build));
    this.built.set(node, component);
    return component;
  }

  /** Notes what the node says of a component, or else what was said of the one that it refers to. */
  documented<Component extends object>(node: SchemaNode, component: Component, referred?: object): Component {
    const text = node.documentation || (referred && this.documentation.get(referred));
    if (text) this.documentation.set(component, text);
    return component;
  }

  later(stage: Stage, work: () => void): void {
    this.queues[stage].push(work);
  }

  finish(): void {
    for (const queue of this.queues) for (const work of queue) work();
  }

  /** The name that a QName in `node` stands for. */
  nameIn(node: SchemaNode, text: string): TypeName {
    const { document } = node;
    const parts = resolveName(text, node);
    if (parts === undefined) throw node.error(`The prefix of ${quote(text)} is not declared`);
    const namespaceURI = parts[0] === "" && document.isChameleon ? document.targetNamespace : parts[0];
    if (
      ![document.targetNamespace, XSD_NAMESPACE, XML_NAMESPACE].includes(namespaceURI) &&
      !document.imports.has(namespaceURI)
    ) {
      throw node.error(
        `${quote(text)} is ${inNamespace(namespaceURI)}, which this document does not import`,
        "Add an import, or use the right prefix.",
      );
    }
    return { namespaceURI, localName: parts[1] };
  }

  /**
   * The top-level definition that a QName in `node` names. Inside a redefinition, its own name stands for the
   * definition that it replaces.
   */
  definition(space: Space, node: SchemaNode, text: string): SchemaNode {
    const { namespaceURI, localName } = this.nameIn(node, text);
    const top = topOf(node);
    const isOwn =
      top.original !== null &&
      spaceOf(top) === space &&
      top.get("name") === localName &&
      namespaceURI === top.document.targetNamespace;
    const isBase =
      (node.name === "restriction" || node.name === "extension") &&
      (node.parent === top || node.parent?.parent === top);
    const found =
      isOwn && (space !== "type" || isBase) ? top.original : this.library.find(space, namespaceURI, localName);
    if (found) return found;
    const isNewer = namespaceURI === XSD_NAMESPACE && ADDED_IN_1_1.types.includes(localName);
    const reason = `The ${space} ${quote(localName)} ${inNamespace(namespaceURI)} is not defined`;
    throw isNewer ? node.error(reason, ONLY_1_0) : this.library.gathered.missing(node, reason, namespaceURI);
  }
}

/** The top-level definition that the node is part of. */
function topOf(node: SchemaNode): SchemaNode {
  let top = node;
  while (!top.isGlobal) top = top.parent!;
  return top;
}

/** The name that a definition or declaration gives. A local one is in the target namespace only if its form says so. */
export function declaredName(node: SchemaNode): TypeName {
  const { root, targetNamespace } = node.document;
  const isLocal = !node.isGlobal && (node.name === "element" || node.name === "attribute");
  const isQualified = !isLocal || (node.get("form") ?? root.get(`${node.name}FormDefault`)) === "qualified";
  return Object.freeze({ localName: intern(node.get("name")!), namespaceURI: isQualified ? targetNamespace : "" });
}

/** Throws if the node has more than one of these attributes and children, or with `isRequired` none of them. */
export function checkExclusive(node: SchemaNode, names: readonly string[], isRequired = false): void {
  const present = names.filter((name) => node.has(name) || (node.children.length > 0 && node.child(name)));
  if (present.length > 1) throw node.error(`"${node.name}" may not have both "${present[0]}" and "${present[1]}"`);
  if (isRequired && present.length === 0) throw node.error(`"${node.name}" needs ${names.map(quote).join(" or ")}`);
}
