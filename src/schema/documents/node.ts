import { itemsOf } from "../../convert/forms.js";
import { type Advice } from "../../core/advice.js";
import type { XmlLocation } from "../../core/errors.js";
import { XML_NAMESPACE } from "../../core/names.js";
import { NO_METHODS } from "../components.js";
import { XmlSchemaError } from "../errors.js";

/** The elements that refer to another document. */
export const COMPOSITION = ["include", "import", "redefine"];

/** One reading of a schema document. One without a namespace of its own is read again for each that includes it. */
export class SchemaDocument {
  root!: SchemaNode;
  targetNamespace = "";
  /** Whether the document has taken on the namespace of the one that includes it. */
  isChameleon = false;
  readonly imports = new Set<string>();

  constructor(readonly baseURI: string) {}
}

/** An element of a schema document. Its attributes have been checked, and annotations are no children. */
export class SchemaNode {
  readonly children: SchemaNode[] = [];
  /** In a `redefine`: the definition that this one replaces. */
  original: SchemaNode | null = null;
  /** The text of its annotation's documentation. */
  documentation = "";

  constructor(
    readonly name: string,
    /** The attributes. Only names that the grammar knows are keys, so none that objects inherit. */
    readonly attributes: Record<string, string | undefined>,
    readonly parent: SchemaNode | null,
    readonly document: SchemaDocument,
    readonly location: XmlLocation,
    readonly namespaces: ReadonlyMap<string, string>,
  ) {}

  get isGlobal(): boolean {
    return this.parent?.name === "schema" || this.parent?.name === "redefine";
  }

  get(attribute: string): string | undefined {
    return this.attributes[attribute];
  }

  has(attribute: string): boolean {
    return this.attributes[attribute] !== undefined;
  }

  isTrue(attribute: string): boolean {
    return this.get(attribute) === "true" || this.get(attribute) === "1";
  }

  /** The methods that `block` or `final` names, or else the document's default for it. */
  methods(attribute: "block" | "final"): ReadonlySet<string> {
    const text = this.get(attribute) ?? this.document.root.get(`${attribute}Default`) ?? "";
    return text === ""
      ? NO_METHODS
      : new Set(text === "#all" ? ["extension", "restriction", "substitution", "list", "union"] : itemsOf(text));
  }

  child(...names: string[]): SchemaNode | undefined {
    return this.children.find((child) => names.includes(child.name));
  }

  /** This node and all below it, in no promised order. */
  all(): SchemaNode[] {
    const nodes: SchemaNode[] = [this];
    for (const node of nodes) for (const child of node.children) nodes.push(child);
    return nodes;
  }

  lookupNamespace(prefix: string): string | null {
    return prefix === "xml" ? XML_NAMESPACE : (this.namespaces.get(prefix) ?? null);
  }

  /** The same tree, as part of another reading of its document. */
  copyInto(document: SchemaDocument): SchemaNode {
    const copies = new Map<SchemaNode | null, SchemaNode>();
    for (const node of this.all()) {
      const parent = copies.get(node.parent) ?? null;
      copies.set(node, new SchemaNode(node.name, node.attributes, parent, document, node.location, node.namespaces));
      copies.get(node)!.documentation = node.documentation;
      parent?.children.push(copies.get(node)!);
    }
    return copies.get(this)!;
  }

  error(reason: string, wayOut?: Advice | string): XmlSchemaError {
    return new XmlSchemaError(reason, this.document.baseURI, { ...this.location, wayOut });
  }
}
