export type { BinaryType } from "./convert/binary.js";
export type { XmlDateTimeOffset, XmlDuration, XmlTime } from "./convert/dates.js";
export type {
  XmlNamespaceResolver,
  XmlObject,
  XmlQualifiedName,
  XmlType,
  XmlTypeMap,
  XmlTypeName,
  XmlValue,
} from "./convert/types.js";
export {
  InvalidOperationError,
  NotSupportedError,
  XmlError,
  XmlFormatError,
  XmlLimitError,
  XPathError,
} from "./core/errors.js";
export type { XmlErrorCode, XmlErrorDetails, XmlLimit, XmlLocation } from "./core/errors.js";
export { type Enumeration, ReadState, XmlNamespaceScope, XmlNodeType, XmlSpace } from "./core/node-type.js";
export type { AbortSignalLike, ExternalEntity, ExternalResolver, XmlReaderSettings } from "./core/settings.js";
export { createReader } from "./dom/create-reader.js";
export { loadDocument, loadDocumentAsync, readNode, readNodeAsync } from "./dom/load.js";
export type { DomNode, DomNodeOf } from "./dom/nodes.js";
export { XmlNodeReader } from "./dom/xml-node-reader.js";
export { XmlReader } from "./reader/xml-reader.js";
export type { BlobLike, ReadableStreamLike, XmlChunk, XmlSource, XmlStream } from "./text/input/source.js";
export { XmlTextReader } from "./text/xml-text-reader.js";
export type { XPathOptions, XPathVariable } from "./xpath/bindings.js";
export { compileXPath, type XPathExpression } from "./xpath/expression.js";
export { readMatches, readMatchesAsync } from "./xpath/read-matches.js";
export { selectNode, selectNodes, selectReaders, selectValue, type XPathContext } from "./xpath/select.js";
