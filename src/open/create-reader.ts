import type { Node as XmldomNode } from "@xmldom/xmldom";
import { XmlError, type XmlValidationError } from "../core/errors.js";
import { State } from "../core/node-type.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { keepSpecimen } from "../core/specimens.js";
import { isTree, type XmlTree } from "../core/tree.js";
import { Lead } from "../adapters/part.js";
import { walkOverReader, walkOverTree, XmlDataReader } from "../adapters/reader-from.js";
import { hasOverrides } from "../adapters/subclass-nodes.js";
import { ownWalkOf, XmlReader } from "../reader/xml-reader.js";
import { asChunk, type XmlChunk, type XmlSource, type XmlStream } from "../text/source/source.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { loadHidden } from "../dom/load/load.js";
import { type DomNode, type DomNodeOf, isNode } from "../dom/any-node.js";
import { renamesFor, XmlNodeReader } from "../dom/xml-node-reader.js";

/**
 * @internal The tree is loaded whole, and validated and filtered as it is replayed. Dropping a comment first would join
 * the text around it.
 */
export const UNFILTERED: XmlReaderSettings = {
  ignoreWhitespace: false,
  ignoreComments: false,
  ignoreProcessingInstructions: false,
  expandEmptyElements: false,
  schema: undefined,
};

/** As many as `validate` gives unless it is told otherwise. */
const MOST_VIOLATIONS = 100;

/** A reader that replays a DOM node. It stands before the first node. */
export function createReader<Node extends DomNode = DomNode>(
  node: DomNodeOf<Node>,
  settings?: XmlReaderSettings,
): XmlNodeReader<Node>;
/**
 * A reader that loads the document into a DOM and replays it. It stands before the first node. A string is always XML,
 * never a path. Throws `XmlError` at once when the document is malformed.
 */
export function createReader(
  source: string | Uint8Array | ArrayBuffer,
  settings?: XmlReaderSettings & { readonly backend?: "dom" | undefined },
): XmlNodeReader<XmldomNode>;
/** A reader that scans the text as it goes. It stands before the first node, having read nothing. */
export function createReader(
  source: XmlSource | XmlStream,
  settings: XmlReaderSettings & { readonly backend: "text" },
): XmlTextReader;
/**
 * A reader over another: over its whole document before its first read, and otherwise over its current node, white space
 * aside. It honours the overrides of a subclass, and sees the namespaces from above. Once it has been read to its end, the
 * other reader is past those nodes.
 */
export function createReader(reader: XmlReader, settings?: XmlReaderSettings): XmlReader;
/** A reader on the backend that suits the source and the settings. Chunks and streams are always scanned. */
export function createReader(
  source: XmlSource | XmlStream | DomNode | XmlTree | XmlReader,
  settings?: XmlReaderSettings,
): XmlReader;
export function createReader(
  source: XmlSource | XmlStream | DomNode | XmlTree | XmlReader,
  settings?: XmlReaderSettings,
): XmlReader {
  if (source instanceof XmlReader) return wrap(source, settings);
  if (isTree(source)) return new XmlDataReader(walkOverTree(source, settings));
  if (isNode(source)) return new XmlNodeReader(source, settings);
  const whole: XmlChunk | undefined = resolveSettings(settings).backend === "dom" ? asChunk(source) : undefined;
  if (whole === undefined) return new XmlTextReader(source as XmlSource, settings);
  keepSpecimen(makeSpecimen);
  try {
    return new XmlNodeReader(loadHidden(whole, { ...settings, ...UNFILTERED }), settings);
  } catch (error) {
    if (error instanceof XmlError && settings?.schema) error.validationErrors = violationsIn(whole, settings);
    throw error;
  }
}

const makeSpecimen = (): XmlReader => createReader("<a>b</a>");

/**
 * `createReader(reader)`. A wrapper around a whole tree is itself an `XmlNodeReader`, so that XPath can search the
 * tree.
 */
function wrap(reader: XmlReader, settings: XmlReaderSettings | undefined): XmlReader {
  const { state, family } = ownWalkOf(reader);
  // Under a schema, comments and the like before the element are passed over. Validating a lone comment would find
  // nothing wrong.
  const walk = walkOverReader(reader, settings, settings?.schema ? Lead.AllButContent : Lead.Space);
  if (!(reader instanceof XmlNodeReader) || state !== State.Initial || hasOverrides(reader))
    return new XmlDataReader(walk);
  if (Object.keys(renamesFor(reader.startNode, family.settings)).length > 0) return new XmlDataReader(walk);
  walk.cursor.node.origin = reader.startNode;
  return new XmlNodeReader(walk);
}

/** What the schema finds in a document that cannot be loaded, as far as it can be read. */
function violationsIn(source: XmlChunk, settings: XmlReaderSettings): XmlValidationError[] {
  const errors: XmlValidationError[] = [];
  const onValidationError = (error: XmlValidationError): void => {
    errors.push(error);
    settings.onValidationError?.(error);
  };
  const reader = new XmlTextReader(source, { ...settings, onValidationError });
  try {
    while (errors.length < MOST_VIOLATIONS && reader.read());
  } catch (error) {
    if (!(error instanceof XmlError)) throw error;
  }
  return errors;
}
