import { literal, quote } from "../../core/strings.js";
import { expandedName } from "../values/primitives.js";
import type { Gatherer } from "./gather.js";
import { COMPOSITION, type SchemaDocument, type SchemaNode } from "./node.js";

/** The symbol spaces of top-level definitions. */
export type Space = "type" | "element" | "attribute" | "group" | "attributeGroup" | "notation";

export const spaceOf = ({ name }: SchemaNode): Space => (name.endsWith("Type") ? "type" : (name as Space));

const fingerprint = (node: SchemaNode): string =>
  JSON.stringify(
    node.all().map(({ name, attributes, children }) => [name, Object.entries(attributes), children.length]),
  );

/** The top-level definitions in all the documents of a schema. */
export class Library {
  readonly documents: readonly SchemaDocument[];
  /** The top-level definitions, by symbol space and expanded name. */
  private readonly definitions = new Map<string, SchemaNode>();
  private readonly fingerprints = new Map<SchemaDocument, string>();

  constructor(readonly gathered: Gatherer) {
    this.documents = gathered.documents;
    for (const { root } of this.documents)
      for (const node of root.children) if (!COMPOSITION.includes(node.name)) this.define(node);
    // A document is listed after the one that redefines it. Its own redefinitions must be applied first, so the list is
    // reversed.
    for (const [redefine, target] of [...gathered.redefines].reverse())
      for (const node of redefine.children) this.redefine(node, target);
  }

  find(space: Space, namespaceURI: string, localName: string): SchemaNode | undefined {
    return this.definitions.get(space + expandedName(namespaceURI, localName));
  }

  /** The definitions that count. */
  all(): IterableIterator<SchemaNode> {
    return this.definitions.values();
  }

  private keyOf(node: SchemaNode): string {
    return spaceOf(node) + expandedName(node.document.targetNamespace, node.get("name")!);
  }

  private define(node: SchemaNode): void {
    const known = this.definitions.get(this.keyOf(node));
    if (known === undefined) this.definitions.set(this.keyOf(node), node);
    else if (!this.isCopy(node.document, known.document)) {
      const other = known.document === node.document ? "" : ` of ${literal(known.document.baseURI)}`;
      throw node.error(
        `The ${spaceOf(node)} ${quote(node.get("name")!)} is defined twice`,
        `The first is in line ${known.location.lineNumber}${other}.`,
      );
    }
  }

  /**
   * Whether `later` only repeats `earlier`: it is the same document by another way, or from a second import of its
   * namespace.
   */
  private isCopy(later: SchemaDocument, earlier: SchemaDocument): boolean {
    if (later === earlier) return false;
    const { origins } = this.gathered;
    if (origins.get(later) !== null && origins.get(later) !== origins.get(earlier)) return true;
    for (const document of [later, earlier])
      if (!this.fingerprints.has(document)) this.fingerprints.set(document, fingerprint(document.root));
    return this.fingerprints.get(later) === this.fingerprints.get(earlier);
  }

  private redefine(node: SchemaNode, target: SchemaDocument): void {
    const original = this.definitions.get(this.keyOf(node));
    const subject = `The ${spaceOf(node)} ${quote(node.get("name")!)}`;
    if (original === undefined || original.name !== node.name)
      throw node.error(`${subject} is not in ${literal(target.baseURI)}, so it cannot be redefined`);
    if (original.document === node.document) throw node.error(`${subject} is defined twice`);
    if (original.original !== null && this.isCopy(original.document, node.document)) return;
    node.original = original;
    this.definitions.set(this.keyOf(node), node);
  }
}
