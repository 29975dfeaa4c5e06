import type { Document, Element, Node } from "@xmldom/xmldom";
import { declarationName, XMLNS_NAMESPACE } from "../core/names.js";
import { Kind, State } from "../core/node-type.js";
import type { XmlReaderSettings } from "../core/settings.js";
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

/** Reads the source for no other purpose than to meet a limit before gigabytes have gone into a tree. */
function dryRun(source: unknown, settings: XmlReaderSettings | undefined): void {
  const walk = scan(source, settings);
  const counter = new NodeCounter(walk);
  while (walk.advance()) counter.count();
}

function buildDocument(walk: Walk, source: unknown): Step<Document> {
  const { settings } = walk.family;
  const builder = new TreeBuilder(walk);
  // A dry run costs a small part of loading. It is made when the source can be read twice, and is either long enough
  // for too many nodes or turns out to get more nodes from its entities than its own length could hold.
  const length = settings.resolveExternal ? undefined : asChunk(source)?.length;
  const room = length === undefined ? Infinity : Math.ceil(length / LEAST_NODE_LENGTH);
  let untilDryRun = length !== undefined && room > settings.maxNodes ? 0 : 2 * room;
  const add = (): void => {
    if (untilDryRun-- === 0) dryRun(source, settings);
    builder.add();
  };
  return chain(
    visitNodes(walk, add, () => false),
    () => done(builder.finish()),
  );
}

/**
 * Parses a document into an xmldom `Document` that remembers its line numbers and spelling for `XmlNodeReader`.
 * Throws `XmlError` when it is malformed, and `XmlLimitError` when it has more than `maxNodes` nodes.
 */
export function loadDocument(source: XmlSource, settings?: XmlReaderSettings): Document {
  return buildDocument(now(scan(source, settings)), source)();
}

/** The async form of {@link loadDocument}, which takes streams too. */
export async function loadDocumentAsync(
  source: XmlSource | XmlStream,
  settings?: XmlReaderSettings,
): Promise<Document> {
  return later(scan(source, settings), (walk) => buildDocument(walk, source));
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
