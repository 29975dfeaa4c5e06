import { itemsOf } from "../../convert/forms.js";
import { collapseSpace, isNCName } from "../../core/chars.js";
import { NOWHERE } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { XSD_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { ownString } from "../../core/strings.js";
import { formatAttribute } from "../../reader/markup/markup-writer.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Budget } from "../budget.js";
import { BUILT_IN_TYPES } from "../values/built-ins.js";
import { expandedName, resolveName } from "../values/primitives.js";
import type { SchemaDocument } from "./node.js";

// WSDL 1.1, section 3.5. In the rpc style, a body is an element named after the operation, with a child for each part of the
// message. No schema declares those, so one is written for them.

/** An element of a WSDL outside its types. */
export interface WsdlNode {
  readonly localName: string;
  readonly attributes: ReadonlyMap<string, string>;
  /** The attributes that are QNames, resolved. */
  readonly references: ReadonlyMap<string, readonly [namespace: string, localName: string]>;
  readonly children: WsdlNode[];
  /** The target namespace of its WSDL. */
  readonly namespace: string;
}

const DEEPEST = 4;

/** Reads a message, a port type or a binding, and stops on its last node. */
export function readWsdlNode(walk: Walk, namespace: string, budget: Budget): WsdlNode {
  const { node, attributes } = walk.cursor;
  const top = node.depth;
  const open: WsdlNode[] = [];
  do {
    if (node.kind !== NodeKind.Element || node.depth - top > DEEPEST) continue;
    budget.spend(1, { location: NOWHERE });
    const own = attributes
      .slice(0, node.attributeCount)
      .map(({ name, value }) => [name.qualified, ownString(collapseSpace(value))] as const);
    const references = own.flatMap(([name, value]) => {
      const resolved = ["type", "element", "message"].includes(name) ? resolveName(value, walk) : undefined;
      return resolved === undefined ? [] : [[name, resolved] as const];
    });
    const made = {
      localName: node.name.localName,
      attributes: new Map(own),
      references: new Map(references),
      children: [],
      namespace,
    };
    open[node.depth - top - 1]?.children.push(made);
    open[node.depth - top] = made;
  } while (!walk.isAtEndOf(top) && walk.advance());
  return open[0];
}

const childOf = (node: WsdlNode | undefined, localName: string): WsdlNode | undefined =>
  node?.children.find((child) => child.localName === localName);

/** The element that wraps the parts of one message. */
interface Wrapper {
  readonly namespace: string;
  readonly name: string;
  readonly parts: readonly WsdlNode[];
  readonly isEncoded: boolean;
}

/** The wrapper elements of all the operations that are bound in the rpc style. */
export function rpcWrappers(definitions: readonly WsdlNode[]): Wrapper[] {
  const named = new Map(
    definitions.map((each) => [each.localName + expandedName(each.namespace, each.attributes.get("name") ?? ""), each]),
  );
  const follow = (node: WsdlNode | undefined, attribute: string, kind: string): WsdlNode | undefined => {
    const name = node?.references.get(attribute);
    return name && named.get(kind + expandedName(...name));
  };
  return definitions.flatMap((binding) => {
    const portType = binding.localName === "binding" ? follow(binding, "type", "portType") : undefined;
    const declared = new Map(portType?.children.map((each) => [each.attributes.get("name"), each]));
    const commonStyle = childOf(binding, "binding")?.attributes.get("style");
    return binding.children.flatMap((operation) => {
      const name = operation.attributes.get("name") ?? "";
      if ((childOf(operation, "operation")?.attributes.get("style") ?? commonStyle) !== "rpc" || !isNCName(name))
        return [];
      return ["input", "output"].flatMap((direction) => {
        const body = childOf(childOf(operation, direction), "body")?.attributes;
        const message = follow(childOf(declared.get(name), direction), "message", "message");
        if (body === undefined || message === undefined) return [];
        const wanted = body.has("parts") ? itemsOf(body.get("parts")!) : undefined;
        return {
          namespace: body.get("namespace") ?? binding.namespace,
          name: direction === "input" ? name : `${name}Response`,
          parts: message.children.filter(
            ({ localName, attributes }) => localName === "part" && (wanted?.includes(attributes.get("name")!) ?? true),
          ),
          isEncoded: body.get("use") === "encoded",
        };
      });
    });
  });
}

/** A schema for each namespace that has literal wrappers which `documents` do not declare themselves. */
export function wrapperSchemas(wrappers: readonly Wrapper[], documents: readonly SchemaDocument[]): string[] {
  const defined = new Set(
    documents.flatMap(({ root, targetNamespace }) =>
      root.children.map(
        (node) =>
          (node.name.endsWith("Type") ? "type" : node.name) + expandedName(targetNamespace, node.get("name") ?? ""),
      ),
    ),
  );
  /** A part whose type was not read takes any content. The import that it would come from is among the unread ones. */
  const declarationOf = ({ attributes, references }: WsdlNode, imports: Set<string>): string => {
    const kind = references.has("element") ? "element" : "type";
    const [uri = "", localName = ""] = references.get(kind) ?? [];
    const isKnown =
      defined.has(kind + expandedName(uri, localName)) ||
      (uri === XSD_NAMESPACE && (BUILT_IN_TYPES.has(localName) || localName === "anyType"));
    const name = attributes.get("name") ?? "";
    if (!isNCName(name)) return '<s:any processContents="skip"/>';
    if (!isKnown) return `<s:element name="${name}"/>`;
    imports.add(uri);
    const binding = formatAttribute("xmlns", uri);
    if (kind === "type") return `<s:element name="${name}" type="${localName}" ${binding}/>`;
    return `<s:element name="${name}"><s:complexType><s:sequence><s:element ref="${localName}" ${binding}/></s:sequence></s:complexType></s:element>`;
  };
  const schemas = new Map<string, { readonly elements: string[]; readonly imports: Set<string> }>();
  for (const { namespace, name, parts, isEncoded } of wrappers) {
    if (isEncoded || defined.size === defined.add(`element${expandedName(namespace, name)}`).size) continue;
    const { elements, imports } = entryOf(schemas, namespace, () => ({ elements: [], imports: new Set<string>() }));
    const content = parts.map((part) => declarationOf(part, imports)).join("");
    elements.push(
      `<s:element name="${name}"><s:complexType><s:sequence>${content}</s:sequence></s:complexType></s:element>`,
    );
  }
  return Array.from(schemas, ([namespace, { elements, imports }]) => {
    const naming = (attribute: string, uri: string) => (uri === "" ? "" : formatAttribute(attribute, uri));
    const others = [...imports]
      .filter((uri) => uri !== namespace && uri !== XSD_NAMESPACE)
      .map((uri) => `<s:import ${naming("namespace", uri)}/>`);
    return `<s:schema xmlns:s="${XSD_NAMESPACE}" ${naming("targetNamespace", namespace)}>${others.join("")}${elements.join("")}</s:schema>`;
  });
}
