import type { Document, Element, Node } from "@xmldom/xmldom";
import { declarationName, XMLNS_NAMESPACE } from "../core/names.js";
import { Kind, State } from "../core/node-type.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { wrongNode } from "../reader/arguments.js";
import { visitNodes, visitSubtree } from "../reader/navigation.js";
import { advanceWith, chain, done, later, now, type Step } from "../reader/steps.js";
import type { Walk } from "../reader/walk.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import { asChunk, type XmlSource, type XmlStream } from "../text/input/source.js";
import { scan } from "../text/xml-text-reader.js";
import { NodeCounter, TreeBuilder } from "./tree-builder.js";

/** The densest markup, `<a/>x`, has two nodes in five characters. */
const LEAST_NODE_LENGTH = 2.5;

/**
 * Refuses a document with too many nodes before gigabytes go into its tree. Counting costs a small part of loading,
 * and is done only for a source that is long enough to be at risk and can be read twice.
 */
function countFirst(source: unknown, given: XmlReaderSettings | undefined): void {
  const { maxNodes, resolveExternal } = resolveSettings(given);
  if (resolveExternal !== undefined || (asChunk(source)?.length ?? 0) <= LEAST_NODE_LENGTH * maxNodes) return;
  const walk = scan(source, given);
  const counter = new NodeCounter(walk);
  while (walk.advance()) counter.count();
}

function buildDocument(walk: Walk): Step<Document> {
  const builder = new TreeBuilder(walk);
  const visit = visitNodes(
    walk,
    () => builder.add(),
    () => false,
  );
  return chain(visit, () => done(builder.finish()));
}

/**
 * Parses a document into an xmldom `Document` that remembers its line numbers and spelling for `XmlNodeReader`.
 * Throws `XmlError` when it is malformed, and `XmlLimitError` when it has more than `maxNodes` nodes.
 */
export function loadDocument(source: XmlSource, settings?: XmlReaderSettings): Document {
  countFirst(source, settings);
  return buildDocument(now(scan(source, settings)))();
}

/** The async form of {@link loadDocument}, which takes streams too. */
export async function loadDocumentAsync(
  source: XmlSource | XmlStream,
  settings?: XmlReaderSettings,
): Promise<Document> {
  countFirst(source, settings);
  return later(scan(source, settings), buildDocument);
}

/** @internal Builds the current node and its subtree, and stops on its last node. */
export function buildSubtree(walk: Walk): Step<Node> {
  const builder = new TreeBuilder(walk);
  const visit = visitSubtree(walk, () => builder.add());
  return chain(visit, () => done(builder.document.firstChild!));
}

function declareNamespaces(element: Element, bindings: ReadonlyMap<string, string>): void {
  const own = new Set(Array.from(element.attributes, (attribute) => attribute.name));
  for (const [prefix, uri] of bindings) {
    const name = declarationName(prefix);
    if (uri !== "" && !own.has(name)) element.setAttributeNS(XMLNS_NAMESPACE, name, uri);
  }
}

function liftNode(walk: Walk): Step<Node | null> {
  return chain(
    () => walk.state === State.Initial && walk.advance(),
    (): Step<Node | null> => {
      const { kind } = walk.owner;
      if (walk.state === State.EndOfFile) return done(null);
      if (walk.attribute !== null) return done(new TreeBuilder(walk).createAttribute(walk.attribute));
      if (kind === Kind.None || kind === Kind.EndElement || kind === Kind.EndEntity)
        throw wrongNode(walk, "the start of a node");
      const bindings = walk.cursor.scope.bindings();
      return chain(buildSubtree(walk), (node) => {
        if (kind === Kind.Element) declareNamespaces(node as Element, bindings);
        return advanceWith(walk, node);
      });
    },
  );
}

/**
 * Copies the current node and its subtree into a document of their own, and moves past them. An element declares every
 * namespace that was in scope. On an attribute it does not move; before the first read it takes the first node; at the
 * end it returns null. Throws `InvalidOperationError` on an end tag.
 */
export function readNode(reader: XmlReader): Node | null {
  return liftNode(now(walkOf(reader)))();
}

/** The async form of {@link readNode}. */
export async function readNodeAsync(reader: XmlReader): Promise<Node | null> {
  return later(walkOf(reader), liftNode);
}
