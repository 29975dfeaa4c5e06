import type { Node as XmldomNode } from "@xmldom/xmldom";
import { XmlError, type XmlValidationError } from "../core/errors.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import type { XmlReader } from "../reader/xml-reader.js";
import { asChunk, type XmlChunk, type XmlSource, type XmlStream } from "../text/source/source.js";
import { XmlTextReader } from "../text/xml-text-reader.js";
import { loadHidden } from "./load/load.js";
import { type DomNode, type DomNodeOf, isNode } from "./nodes.js";
import { XmlNodeReader } from "./xml-node-reader.js";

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
/** A reader on the backend that suits the source and the settings. Chunks and streams are always scanned. */
export function createReader(source: XmlSource | XmlStream | DomNode, settings?: XmlReaderSettings): XmlReader;
export function createReader(source: XmlSource | XmlStream | DomNode, settings?: XmlReaderSettings): XmlReader {
  if (isNode(source)) return new XmlNodeReader(source, settings);
  const whole: XmlChunk | undefined = resolveSettings(settings).backend === "dom" ? asChunk(source) : undefined;
  if (whole === undefined) return new XmlTextReader(source as XmlSource, settings);
  try {
    return new XmlNodeReader(loadHidden(whole, { ...settings, ...UNFILTERED }), settings);
  } catch (error) {
    if (error instanceof XmlError && settings?.schema) error.validationErrors = violationsIn(whole, settings);
    throw error;
  }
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
