import type { Document, Element, Node } from "@xmldom/xmldom";
import { declarationName, prefixesIn, XMLNS_NAMESPACE } from "../../core/names.js";
import { NodeKind, State } from "../../core/node-type.js";
import type { XmlReaderSettings } from "../../core/settings.js";
import { keepSpecimen } from "../../core/specimens.js";
import { isTree, type XmlTree } from "../../core/tree.js";
import { Lead } from "../../adapters/part.js";
import { walkOverReader, walkOverTree } from "../../adapters/reader-from.js";
import { loadXmldom } from "../../dependencies/index.js";
import { visitNodes, visitSubtree } from "../../reader/move/navigation.js";
import { wrongNode } from "../../reader/walk/arguments.js";
import { advanceWith, chain, done, needsAsyncForm, requireSync, runAsync, type Step } from "../../reader/walk/steps.js";
import type { Walk } from "../../reader/walk/walk.js";
import { ownWalkOf, walkOf, XmlReader } from "../../reader/xml-reader.js";
import { asChunk, type XmlSource, type XmlStream } from "../../text/source/source.js";
import { refuseStream, scan } from "../../text/xml-text-reader.js";
import { hasExpectedInternals } from "./internals.js";
import { LightBuilder } from "./light-builder.js";
import { inherit } from "./light-xmldom.js";
import { countNodes, looksLargerThan } from "./node-limit.js";
import { PublicBuilder } from "./public-builder.js";
import type { TreeBuilder } from "./tree-builder.js";

let Builder: (new (walk: Walk, isHidden: boolean) => TreeBuilder) | undefined;

/** @internal */
export function builderFor(walk: Walk, isHidden = false): TreeBuilder {
  if (Builder === undefined) {
    Builder = hasExpectedInternals(loadXmldom()) ? LightBuilder : PublicBuilder;
    if (Builder === LightBuilder) inherit(loadXmldom());
  }
  keepSpecimen(makeSpecimen);
  return new Builder(walk, isHidden);
}

const makeSpecimen = (): unknown => [builderFor(scan("", undefined)), loadDocument("<a>b</a>")];

/**
 * @internal A walk over the source. Text that seems too large for a tree has its nodes counted first, unless a resolver or a
 * schema would notice the second read.
 */
export function scanForTree(source: unknown, given: XmlReaderSettings | undefined): Walk {
  if (source instanceof XmlReader) return walkOverReader(source, given, Lead.AllButContent);
  if (isTree(source)) return walkOverTree(source, given);
  const walk = scan(source, given);
  const { maxNodes, resolveExternal, schema } = walk.family.settings;
  const whole = resolveExternal === undefined && schema === undefined ? asChunk(source) : undefined;
  if (whole !== undefined && looksLargerThan(maxNodes, whole)) countNodes(scan(whole, given));
  return walk;
}

/** @internal */
export function buildDocument(walk: Walk, isHidden = false): Step<Document> {
  const builder = builderFor(walk, isHidden);
  const { node, attributes, scope } = walk.cursor;
  // The root of a copied subtree must declare the outer prefixes that values inside it use, as the value of `xsi:type`
  // does.
  const outer = walk.family.settings.namespaces === undefined ? scope.snapshot : null;
  const used = new Map<string, string>();
  const add = (): void => {
    builder.add();
    if (outer === null) return;
    for (const { name, value } of [node, ...attributes.slice(0, node.attributeCount)])
      for (const prefix of prefixesIn(value, name.localName)) used.set(prefix, outer.get(prefix) ?? "");
  };
  return chain(
    visitNodes(walk, add, () => false),
    () => {
      const document = builder.finish();
      if (used.size > 0 && document.documentElement !== null) declareNamespaces(document.documentElement, used);
      return done(document);
    },
  );
}

/**
 * Parses a document into an xmldom `Document` that remembers its line numbers and spelling for `XmlNodeReader`. Of a
 * reader it takes the whole document before the first read, and otherwise the current element.
 * Throws `XmlError` when it is malformed, and `XmlLimitError` when it has more than `maxNodes` nodes.
 */
export function loadDocument(source: XmlSource | XmlReader | XmlTree, settings?: XmlReaderSettings): Document {
  if (source instanceof XmlReader && ownWalkOf(source).needsAsync) throw needsAsyncForm();
  return buildDocument(requireSync(scanForTree(refuseStream(source), settings)))();
}

/** @internal The same for a tree that a program can reach only through an `XmlNodeReader`. */
export function loadHidden(source: XmlSource, settings: XmlReaderSettings): Document {
  return buildDocument(scanForTree(source, settings), true)();
}

/** The async form of {@link loadDocument}, which takes streams too. */
export async function loadDocumentAsync(
  source: XmlSource | XmlStream | XmlReader | XmlTree,
  settings?: XmlReaderSettings,
): Promise<Document> {
  return runAsync(scanForTree(source, settings), buildDocument);
}

/** Builds the current node and its subtree, and stops on its last node. */
function buildSubtree(walk: Walk): Step<Node> {
  const builder = builderFor(walk);
  builder.copiesValues = true;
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
      if (walk.attribute !== null) return done(builderFor(walk).createAttribute(walk.attribute));
      if (kind === NodeKind.None || kind === NodeKind.EndElement || kind === NodeKind.EndEntity)
        throw wrongNode(walk, "the start of a node");
      const bindings = walk.cursor.scope.bindings();
      return chain(buildSubtree(walk), (node) => {
        if (kind === NodeKind.Element) declareNamespaces(node as Element, bindings);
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
  return liftNode(requireSync(walkOf(reader)))();
}

/** The async form of {@link readNode}. */
export async function readNodeAsync(reader: XmlReader): Promise<Node | null> {
  return runAsync(walkOf(reader), liftNode);
}
