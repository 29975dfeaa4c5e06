export type { Decimal } from "decimal.js";
export type { BinaryType, XmlBytes } from "./convert/binary.js";
export type { XmlCalendarDate, XmlDateTimeOffset, XmlDuration, XmlTime } from "./convert/dates.js";
export { decodeName, encodeLocalName, encodeName } from "./convert/encoded-names.js";
export { toDecimal } from "./convert/numbers.js";
export type {
  XmlNamespaceResolver,
  XmlObject,
  XmlQualifiedName,
  XmlType,
  XmlAtomMap,
  XmlListMap,
  XmlListOf,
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
  XmlValidationError,
  XPathError,
} from "./core/errors.js";
export type { XmlErrorCode, XmlErrorDetails, XmlLimit, XmlLocation } from "./core/errors.js";
export { htmlEntities } from "./core/html-entities.js";
export { type Enumeration, ReadState, XmlNamespaceScope, XmlNodeType, XmlSpace } from "./core/node-type.js";
export type { XmlRange, XmlSpan } from "./core/range.js";
export type { XmlSchemaSet, XmlUnreadReference } from "./core/schema.js";
export type { XmlSchemaInfo, XmlValidity } from "./core/schema-info.js";
export type { ExternalEntity, ExternalResolver, ExternalSource, ExternalSourceResolver } from "./core/external.js";
export type { AbortSignalLike, XmlReaderSettings, XmlTolerance } from "./core/settings.js";
export type { XmlTree } from "./core/tree.js";
export { createReader } from "./open/create-reader.js";
export { loadDocument, loadDocumentAsync, readNode, readNodeAsync } from "./dom/load/load.js";
export type { DomNode, DomNodeOf } from "./dom/any-node.js";
export { rangeOf } from "./dom/range-of.js";
export { XmlNodeReader } from "./dom/xml-node-reader.js";
export type { XmlAttributeData, XmlNodeData } from "./adapters/node-data.js";
export { nodesOf, nodesOfAsync } from "./adapters/nodes-of.js";
export { readerFrom } from "./adapters/reader-from.js";
export { exists, first, keyed, many, one, optional, otherAttributes, otherElements } from "./objects/fields.js";
export type { InputOf, XmlDataInput } from "./objects/input.js";
export { nil } from "./objects/nil.js";
export { choice, lazy, nullable, oneOf, shape, transform, unextended } from "./objects/kinds.js";
export { readObject, readObjectAsync, readObjects, readObjectsAsync } from "./objects/read-object.js";
export type {
  ObjectOf,
  ObjectOptions,
  ShapeOptions,
  StandardSchemaLike,
  XmlData,
  XmlField,
  XmlFields,
  XmlKind,
  XmlShape,
} from "./objects/types.js";
export { XmlReader } from "./reader/xml-reader.js";
export type {
  BlobLike,
  ReadableStreamLike,
  ResponseLike,
  XmlChunk,
  XmlSource,
  XmlStream,
} from "./text/source/source.js";
export { XmlTextReader } from "./text/xml-text-reader.js";
export type { XPathArgument, XPathFunction, XPathOptions, XPathVariable } from "./xpath/evaluate/bindings.js";
export { compileXPath, type XPathExpression } from "./xpath/expression.js";
export { readMatches, readMatchesAsync } from "./xpath/read-matches.js";
export {
  type ElementOf,
  selectElement,
  selectElements,
  selectNode,
  selectNodes,
  selectReaders,
  selectValue,
  selectValues,
  type XPathContext,
} from "./xpath/select.js";
export { formatValue, parseValue, type XmlWritable } from "./convert/values.js";
