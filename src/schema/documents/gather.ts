import { Advice, advise, phrase } from "../../core/advice.js";
import { isRefusal } from "../../core/external.js";
import { XML_NAMESPACE, XSD_NAMESPACE } from "../../core/names.js";
import type { XmlUnreadReference } from "../../core/schema.js";
import { inNamespace, literal } from "../../core/strings.js";
import { isWebAddress, resolveUri } from "../../core/uri.js";
import { scan } from "../../text/xml-text-reader.js";
import type { Budget } from "../budget.js";
import type { XmlSchemaError } from "../errors.js";
import { resolveName } from "../values/primitives.js";
import type { Fetcher } from "./fetch.js";
import { FILE_COST, type FileReference, type SchemaFile } from "./file.js";
import { definedNames, undefinedNames } from "./names.js";
import { COMPOSITION, SchemaDocument, type SchemaNode } from "./node.js";
import { rpcWrappers, wrapperSchemas } from "./rpc.js";
import { SCHEMA_ELEMENT, XML_NAMESPACE_SCHEMA } from "./xml-namespace.js";

/** A reference that is not read so far. */
interface Wanted extends FileReference {
  /** The element that makes the reference. Null for a WSDL's own imports. */
  readonly node: SchemaNode | null;
  refusal?: string;
}

export const RPC_ENCODED =
  "The WSDL's operations are rpc/encoded, which XML Schema cannot describe. Only its literal operations and its types are supported";

const fileName = (uri: string): string => uri.slice(uri.search(/[^\\/]*$/));

/** Finds all the documents of a schema, from its sources and what they refer to (4.2.1 to 4.2.3). */
export class Gatherer {
  documents: SchemaDocument[] = [];
  /**
   * For each document, the imported document through which it came in. Null for a source, and for what a source
   * includes.
   */
  readonly origins = new Map<SchemaDocument, SchemaDocument | null>();
  readonly redefines: [SchemaNode, SchemaDocument][] = [];
  readonly unread: XmlUnreadReference[] = [];
  /** By namespace: a location that was not read, and why. */
  readonly whyUnread = new Map<string, string>();

  private readonly given: SchemaDocument[];
  /** The documents that the location of an import has led to. */
  private readonly located = new Set<SchemaDocument>();
  private readonly files = new Set<SchemaFile>();
  private readonly queue: Wanted[] = [];
  private wanted: Wanted[] = [];
  /** The copies of each document without a namespace, by the namespace that they have taken on. */
  private readonly chameleons = new Map<SchemaDocument, Map<string, SchemaDocument>>();

  constructor(
    sources: readonly SchemaFile[],
    private readonly fetcher: Fetcher,
    private readonly budget: Budget,
  ) {
    this.given = sources.flatMap(({ documents }) => documents);
    for (const file of sources) this.addFile(file, true);
    do for (const reference of this.queue.splice(0)) this.follow(reference);
    while (this.queue.length > 0 || this.findStandIn() || this.findByNamespace());
    this.dropParts();
    if (this.documents.some(({ imports }) => imports.has(XML_NAMESPACE)) || this.documents.some(usesXmlPrefix))
      this.addFile(fetcher.read(scan(XML_NAMESPACE_SCHEMA, undefined), ""), false);
    this.allowDataSets();
    for (const reference of this.wanted) this.noteUnread(reference);
    this.addRpcWrappers();
  }

  /** .NET writes a DataSet as a reference to `xs:schema` and a wildcard. Each message brings its own schema for what that takes. */
  private allowDataSets(): void {
    const references = [...this.files]
      .flatMap(({ isWsdl, documents }) => documents.filter(({ imports }) => isWsdl || imports.has(XSD_NAMESPACE)))
      .flatMap(({ root }) => root.all())
      .filter(
        (node) =>
          node.name === "element" && resolveName(node.get("ref") ?? "", node)?.join(" ") === `${XSD_NAMESPACE} schema`,
      );
    if (references.length === 0 || this.documents.some(({ targetNamespace }) => targetNamespace === XSD_NAMESPACE))
      return;
    for (const { parent } of references)
      for (const node of parent!.children) if (node.name === "any") node.attributes.processContents ??= "lax";
    this.addFile(this.fetcher.read(scan(SCHEMA_ELEMENT, undefined), ""), false);
  }

  private addRpcWrappers(): void {
    const wrappers = rpcWrappers([...this.files].flatMap(({ definitions }) => definitions));
    if (wrappers.length === 0) return;
    for (const text of wrapperSchemas(wrappers, this.documents))
      this.addFile(this.fetcher.read(scan(text, undefined), ""), true);
    for (const { namespace, isEncoded } of wrappers)
      if (isEncoded && !this.whyUnread.has(namespace)) this.whyUnread.set(namespace, RPC_ENCODED);
  }

  /** The way out when a name of this namespace is missing because a location was not read, and otherwise `""`. */
  adviceFor(namespace: string): Advice | string {
    const why = this.whyUnread.get(namespace);
    if (why === RPC_ENCODED) return `${why}.`;
    const supply = phrase(
      { is: "supplySchema", setting: "resolveExternal" },
      "supply it through the `resolveExternal` option, or pass it as another source",
    );
    return why ? Advice.of(`${why}.`, advise`${supply}.`) : "";
  }

  /** The error for something that is missing from a namespace. */
  missing(node: SchemaNode, reason: string, namespace: string): XmlSchemaError {
    const error = node.error(reason, this.adviceFor(namespace));
    return this.whyUnread.has(namespace) ? Object.assign(error, { missingNamespace: namespace }) : error;
  }

  private addFile(file: SchemaFile, isGiven: boolean): void {
    if (this.files.size === this.files.add(file).size) return;
    for (const document of file.documents) this.add(document, isGiven ? null : file.documents[0]);
    for (const reference of file.references) this.queue.push({ ...reference, node: null });
  }

  private add(document: SchemaDocument, origin: SchemaDocument | null): void {
    if (this.origins.has(document)) return;
    this.origins.set(document, origin);
    this.documents.push(document);
    for (const node of document.root.children) if (COMPOSITION.includes(node.name)) this.queue.push(referenceIn(node));
  }

  /** Whether a source has the namespace of an import, and so will do if its location is not to be had. */
  private hasStandIn({ isImport, namespace }: FileReference): boolean {
    return isImport && this.given.some(({ targetNamespace }) => targetNamespace === namespace);
  }

  private follow(reference: Wanted): void {
    const { location, namespace } = reference;
    const file = location === "" ? "" : this.fetcher.fetch(reference, this.hasStandIn(reference));
    if (this.fetcher.isOverridden(reference)) this.list(reference);
    if (typeof file === "string") this.wanted.push({ ...reference, refusal: file });
    else if (reference.node === null || file.isWsdl) this.addFile(file, false);
    else this.attach(reference.node, namespace, file.documents[0]);
  }

  private attach(node: SchemaNode, namespace: string, target: SchemaDocument): void {
    const isImport = node.name === "import";
    if (!isImport && target.targetNamespace === "" && namespace !== "") target = this.adopt(target, namespace);
    if (target.targetNamespace !== namespace) {
      throw node.error(
        `${literal(node.get("schemaLocation")!)} defines names ${inNamespace(target.targetNamespace)}`,
        `Expected them ${inNamespace(namespace)}.`,
      );
    }
    this.add(target, isImport ? target : this.origins.get(node.document)!);
    if (isImport) this.located.add(target);
    if (node.name === "redefine") this.redefines.push([node, target]);
  }

  private adopt(document: SchemaDocument, targetNamespace: string): SchemaDocument {
    const copies = this.chameleons.get(document) ?? new Map<string, SchemaDocument>();
    if (!copies.has(targetNamespace)) {
      const copy = Object.assign(new SchemaDocument(document.baseURI), { targetNamespace, isChameleon: true });
      copy.root = document.root.copyInto(copy);
      this.budget.spend(FILE_COST + copy.root.all().length, copy.root);
      this.chameleons.set(document, copies.set(targetNamespace, copy));
    }
    return copies.get(targetNamespace)!;
  }

  /**
   * Lets a source stand in for an include that was not read, if it has the same file name or defines the names that are
   * missing.
   */
  private findStandIn(): boolean {
    for (const reference of this.wanted) {
      const { node, location, namespace } = reference;
      if (node === null || reference.isImport) continue;
      const sources = this.given.filter(
        (each) => each !== node.document && ["", namespace].includes(each.targetNamespace),
      );
      if (sources.length === 0) continue;
      const included = this.documents.filter((each) => each.targetNamespace === namespace);
      const needed = (source: SchemaDocument): boolean => {
        const others = included.filter((each) => each !== source);
        const lacking = undefinedNames(others, namespace);
        for (const child of node.children) lacking.add(child.get("name")!);
        return [...definedNames([source])].some((name) => lacking.has(name));
      };
      const source = sources.find(({ baseURI }) => fileName(baseURI) === fileName(location)) ?? sources.find(needed);
      if (source === undefined) continue;
      this.wanted = this.wanted.filter((each) => each !== reference);
      this.attach(node, namespace, source);
      return true;
    }
    return false;
  }

  /** Asks the resolver for a namespace that is imported without a location. Only a schema for it counts as an answer. */
  private findByNamespace(): boolean {
    for (const reference of this.wanted) {
      if (reference.location !== "" || reference.refusal !== "" || this.has(reference.namespace)) continue;
      let file: SchemaFile | string;
      try {
        file = this.fetcher.fetch(reference, true);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        file = error.message.split("\n")[0];
      }
      if (typeof file === "string") reference.refusal = file;
      else if (file.documents.some(({ targetNamespace }) => targetNamespace === reference.namespace)) {
        this.addFile(file, false);
        return true;
      }
    }
    return false;
  }

  private has(namespace: string): boolean {
    const isBuiltIn = namespace === XML_NAMESPACE || namespace === XSD_NAMESPACE;
    return isBuiltIn || this.documents.some(({ targetNamespace }) => targetNamespace === namespace);
  }

  /**
   * Drops a source without a namespace that another source includes. It may use the includer's names, and so cannot
   * stand alone.
   */
  private dropParts(): void {
    const plain = () => this.documents.filter(({ targetNamespace }) => targetNamespace === "");
    const adopted = this.given.filter((source) => this.chameleons.has(source));
    if (adopted.length > 0 && undefinedNames(plain(), "").size > 0)
      this.documents = this.documents.filter((each) => !adopted.includes(each));
  }

  private noteUnread(reference: Wanted): void {
    const { location, namespace, baseURI, isImport, node, refusal } = reference;
    const isWeb = location !== "" && isWebAddress(resolveUri(location, baseURI));
    const what =
      location === ""
        ? "Its import has no location"
        : `${isWeb ? "The web address " : ""}${literal(location)} was not read`;
    if (!this.hasStandIn(reference) && !this.whyUnread.has(namespace) && (location !== "" || !this.has(namespace)))
      this.whyUnread.set(namespace, refusal ? `${what} (${refusal})` : what);
    if (node !== null && node.children.length > 0)
      throw this.missing(node, "The schema to redefine was not read", namespace);
    if (!isImport || !this.isReplaced(reference)) this.list(reference);
  }

  /**
   * Whether nothing is lost with an import that was not read. Another import of the same namespace may bring other
   * names, so it counts only if its file has the same name.
   */
  private isReplaced({ location, namespace }: FileReference): boolean {
    if (location === "" || namespace === XML_NAMESPACE || namespace === XSD_NAMESPACE) return this.has(namespace);
    return this.documents.some(
      (each) =>
        each.targetNamespace === namespace &&
        (fileName(each.baseURI) === fileName(location) || (this.given.includes(each) && !this.located.has(each))),
    );
  }

  private list({ location, namespace, baseURI }: FileReference): void {
    const isListed = (each: XmlUnreadReference) =>
      each.namespace === namespace && each.location === location && each.baseURI === baseURI;
    if (!this.unread.some(isListed)) this.unread.push(Object.freeze({ location, namespace, baseURI }));
  }
}

function referenceIn(node: SchemaNode): Wanted {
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
  // In a WSDL, "#id" names another of its own schemas.
  const location = (node.get("schemaLocation") ?? "").replace(/^#.*/, "");
  return { location, namespace, baseURI: document.baseURI, isImport, node };
}

function usesXmlPrefix({ root }: SchemaDocument): boolean {
  return root.all().some((node) => node.get("ref")?.startsWith("xml:"));
}
