import { XmlError, XmlLimitError } from "../../core/errors.js";
import { XML_NAMESPACE } from "../../core/names.js";
import { Kind, State } from "../../core/node-type.js";
import type { ExternalResolver, XmlReaderSettings } from "../../core/settings.js";
import { inNamespace, literal, printable, quote } from "../../core/strings.js";
import { isWebAddress, resolveUri } from "../../core/uri.js";
import { moveToStartTag } from "../../reader/move/navigation.js";
import type { Walk } from "../../reader/walk/walk.js";
import { resolved, type XmlChunk } from "../../text/source/source.js";
import { scan } from "../../text/xml-text-reader.js";
import type { Budget } from "../budget.js";
import { XmlSchemaError } from "../errors.js";
import { expandedName } from "../values/primitives.js";
import { SchemaDocument, type SchemaNode } from "./node.js";
import { readSchemaDocument } from "./read.js";
import { XML_NAMESPACE_SCHEMA } from "./xml-namespace.js";

/** The symbol spaces of top-level definitions. */
export type Space = "type" | "element" | "attribute" | "group" | "attributeGroup" | "notation";

export const spaceOf = ({ name }: SchemaNode): Space => (name.endsWith("Type") ? "type" : (name as Space));
const COMPOSITION = ["include", "import", "redefine"];
/**
 * What reading a document counts for beside its nodes, so that a resolver which never runs dry meets the limit soon.
 */
const DOCUMENT_COST = 500;

const fingerprint = (node: SchemaNode): string =>
  JSON.stringify(node.all().map(({ name, attributes, children }) => [name, [...attributes], children.length]));

/** All the documents of a schema, and their top-level definitions. */
export class Library {
  readonly documents: SchemaDocument[] = [];
  /** By symbol space and expanded name. */
  private readonly definitions = new Map<string, SchemaNode>();
  /** By namespace: a location that was not read, and why. */
  readonly unread = new Map<string, string>();

  /** By URI. Null for one that is not to be had. */
  private readonly byUri = new Map<string, SchemaDocument | null>();
  private readonly chameleons = new Map<string, SchemaDocument>();
  private readonly redefines: [SchemaNode, SchemaDocument][] = [];
  /** For each document, the one that was given or imported and so brought it in. */
  private readonly origins = new Map<SchemaDocument, SchemaDocument | null>();
  private readonly given = new Set<string>();

  /** For reading a schema document. */
  readonly settings: XmlReaderSettings;
  /** Why the resolver refused the last entity, if it did. */
  private refusal = "";

  constructor(
    options: XmlReaderSettings,
    private readonly budget: Budget,
  ) {
    // A location is only a hint, and many a schema names a DTD that nobody keeps beside it. So what the resolver
    // refuses matters only if something is then missing.
    const resolveExternal: ExternalResolver = (entity) => {
      this.refusal = "";
      try {
        return options.resolveExternal?.(entity) ?? null;
      } catch (error) {
        if (!(error instanceof XmlError) || error instanceof XmlLimitError) throw error;
        this.refusal = ` (${error.reason})`;
        return null;
      }
    };
    this.settings = { ...options, resolveExternal };
  }

  /** Takes in one of the sources. A walk that has not started is read to its end, and any other past its element. */
  addSource(walk: Walk, baseURI: string): void {
    const document = this.read(walk, walk.cursor.baseURI || baseURI);
    const uri = resolveUri(document.baseURI, "");
    // One `baseURI` for several sources tells where they are, but not which is which.
    if (uri !== "" && !this.byUri.has(uri)) this.byUri.set(uri, document);
    this.given.add(document.targetNamespace);
    this.add(document, null);
  }

  /** Reads all that the sources refer to, and lists the definitions. */
  complete(): void {
    for (const document of this.documents)
      for (const node of document.root.children) if (COMPOSITION.includes(node.name)) this.follow(node);
    if (this.documents.some(({ imports }) => imports.has(XML_NAMESPACE)) || this.documents.some(usesXmlPrefix)) {
      const builtIn = this.read(scan(XML_NAMESPACE_SCHEMA, undefined), "");
      this.add(builtIn, builtIn);
    }
    for (const { root } of this.documents)
      for (const node of root.children) if (!COMPOSITION.includes(node.name)) this.define(node);
    // A document is listed after the one that redefines it, and its own redefinitions come first.
    for (const [redefine, target] of this.redefines.reverse())
      for (const node of redefine.children) this.redefine(node, target);
  }

  find(space: Space, namespaceURI: string, localName: string): SchemaNode | undefined {
    return this.definitions.get(space + expandedName(namespaceURI, localName));
  }

  /** The definitions that count. */
  all(): IterableIterator<SchemaNode> {
    return this.definitions.values();
  }

  private read(walk: Walk, baseURI: string): SchemaDocument {
    const isWhole = walk.state === State.Initial;
    try {
      moveToStartTag(walk, null)();
      const document = readSchemaDocument(walk, baseURI, this.budget);
      while (walk.advance() && isWhole)
        if (walk.owner.kind === Kind.Element) throw document.root.error("A second element follows the schema");
      this.budget.spend(DOCUMENT_COST, document.root);
      return document;
    } catch (error) {
      if (isWhole) walk.close();
      // Which of many documents is malformed would otherwise be anyone's guess.
      const isUnplaced = error instanceof XmlError && !(error instanceof XmlSchemaError);
      throw isUnplaced && baseURI !== ""
        ? Object.assign(error, { baseURI, message: `${printable(baseURI)}: ${error.message}` })
        : error;
    }
  }

  private add(document: SchemaDocument, origin: SchemaDocument | null): void {
    if (this.origins.has(document)) return;
    this.origins.set(document, origin);
    this.documents.push(document);
  }

  // 4.2.1 to 4.2.3
  private follow(node: SchemaNode): void {
    const { document } = node;
    const isImport = node.name === "import";
    const namespace = isImport ? (node.get("namespace") ?? "") : document.targetNamespace;
    if (isImport) {
      if (namespace === (document.root.get("targetNamespace") ?? ""))
        throw node.error("A schema may not import its own namespace", "Use include.");
      if (node.get("namespace") === "")
        throw node.error("The namespace is empty", "For no namespace, leave the attribute out.");
      document.imports.add(namespace);
    }
    let target = this.fetch(node, namespace, isImport && this.given.has(namespace));
    if (target === null) {
      if (node.children.length > 0) throw node.error("The schema to redefine was not read", this.adviceFor(namespace));
      return;
    }
    if (!isImport && target.targetNamespace === "" && namespace !== "") target = this.adopt(target, namespace);
    if (target.targetNamespace !== namespace) {
      throw node.error(
        `${literal(node.get("schemaLocation")!)} defines names ${inNamespace(target.targetNamespace)}`,
        `Expected them ${inNamespace(namespace)}.`,
      );
    }
    this.add(target, isImport ? target : this.origins.get(document)!);
    if (node.name === "redefine") this.redefines.push([node, target]);
  }

  /** With `hasStandIn`, a source has the namespace, and will do if the resolver cannot supply the location. */
  private fetch(node: SchemaNode, namespace: string, hasStandIn: boolean): SchemaDocument | null {
    const systemId = node.get("schemaLocation");
    if (systemId === undefined) return null;
    const { baseURI } = node.document;
    const uri = resolveUri(systemId, baseURI);
    if (this.byUri.has(uri)) return this.byUri.get(uri)!;
    let result: XmlChunk | null = null;
    try {
      result = resolved(this.settings.resolveExternal, { publicId: null, systemId, baseURI });
    } catch (error) {
      if (!hasStandIn) throw error;
    }
    if (result === null && !hasStandIn && !this.unread.has(namespace)) {
      const what = `${isWebAddress(uri) ? "The web address " : ""}${literal(systemId)}`;
      this.unread.set(namespace, `${what} was not read${this.refusal}`);
    }
    const document = result === null ? null : this.read(scan(result, { ...this.settings, baseURI: uri }), uri);
    this.byUri.set(uri, document);
    return document;
  }

  /** The way out when a name of this namespace is missing because a location was not read, and otherwise `""`. */
  adviceFor(namespace: string): string {
    const why = this.unread.get(namespace);
    return why === undefined
      ? ""
      : `${why}. Supply it through the \`resolveExternal\` option, or pass it as another source.`;
  }

  private adopt(document: SchemaDocument, targetNamespace: string): SchemaDocument {
    const key = expandedName(targetNamespace, document.baseURI);
    let copy = this.chameleons.get(key);
    if (copy !== undefined) return copy;
    this.chameleons.set(
      key,
      (copy = Object.assign(new SchemaDocument(document.baseURI), { targetNamespace, isChameleon: true })),
    );
    copy.root = document.root.copyInto(copy);
    this.budget.spend(DOCUMENT_COST + copy.root.all().length, copy.root);
    return copy;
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

  private readonly fingerprints = new Map<SchemaDocument, string>();

  /**
   * Whether `later` only repeats `earlier`: it is the same document by another way, or from a second import of its
   * namespace.
   */
  private isCopy(later: SchemaDocument, earlier: SchemaDocument): boolean {
    if (later === earlier) return false;
    const origin = this.origins.get(later);
    if (origin !== null && origin !== this.origins.get(earlier)) return true;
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

function usesXmlPrefix({ root }: SchemaDocument): boolean {
  return root.all().some((node) => node.get("ref")?.startsWith("xml:"));
}
