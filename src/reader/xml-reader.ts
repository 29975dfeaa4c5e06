import type { Decimal } from "decimal.js";
import type { BinaryType, XmlBytes } from "../convert/binary.js";
import { type Conversion, conversionTo, TO } from "../convert/conversion.js";
import type { XmlDateTimeOffset } from "../convert/dates.js";
import type { XmlListOf, XmlNamespaceResolver, XmlObject, XmlType, XmlTypeName, XmlValue } from "../convert/types.js";
import { isName, isNameToken } from "../core/chars.js";
import type { Cursor } from "../core/cursor.js";
import { NOWHERE } from "../core/errors.js";
import type { ExternalSourceResolver } from "../core/external.js";
import {
  hasValue,
  type ReadState,
  State,
  type XmlNamespaceScope,
  type XmlNodeType,
  XmlSpace,
} from "../core/node-type.js";
import type { XmlSchemaInfo } from "../core/schema-info.js";
import { Scope } from "../core/scope.js";
import { resolveSettings, type XmlReaderSettings } from "../core/settings.js";
import { Slot } from "../core/slot.js";
import { describe, ownString } from "../core/strings.js";
import * as binary from "./content/binary.js";
import { readMarkup } from "./markup/read-markup.js";
import * as content from "./content/typed.js";
import { longValue, readValueChunk, wholeValue } from "./content/value-chunks.js";
import * as attributes from "./move/attributes.js";
import {
  childrenNamed,
  type LoopTarget,
  descendantsNamed,
  RecordReaders,
  records,
  recordsAsync,
} from "./move/loops.js";
import { namespacesInScope } from "./move/namespaces.js";
import * as navigation from "./move/navigation.js";
import { guardOverrides, refuseBypass } from "./overrides.js";
import { checkString, nameTest, optionalNameTest, requireElement } from "./walk/arguments.js";
import { describePosition } from "./walk/position.js";
import { done, requireIdle, requireSync, runAsync, type Step } from "./walk/steps.js";
import { closeWalk, openSubtree, settle } from "./walk/subtree.js";
import { walkOver } from "./walk/walk-over.js";
import { Walk } from "./walk/walk.js";

declare global {
  // As Node's own types declare them. TypeScript has had a library for them only since 5.2.
  interface SymbolConstructor {
    readonly dispose: unique symbol;
    readonly asyncDispose: unique symbol;
  }
}

type Resolver = XmlNamespaceResolver | null | undefined;

/** @internal The walk behind a reader, whatever its class overrides. */
export let ownWalkOf: (reader: XmlReader) => Walk;

/** @internal The walk behind a reader, for the functions of this package that take one. */
export function walkOf(reader: XmlReader): Walk {
  const walk = ownWalkOf(reader);
  refuseBypass(reader);
  return walk;
}

/** What a class that extends `XmlReader` itself has under it. */
function noNodes(): Walk {
  const cursor: Cursor = {
    node: new Slot(),
    attributes: [],
    scope: new Scope(),
    advance: () => false,
    locate: () => NOWHERE,
    ancestorAt: () => cursor.node,
  };
  return walkOver(cursor, resolveSettings(undefined));
}

/**
 * A forward-only cursor over the nodes of an XML document. `moveTo…` members reposition it and `read…` members
 * consume nodes.
 *
 * Beside what its own comment says, every member that advances throws `XmlError` when the document is malformed or
 * passes a limit, which ends the reader, and `InvalidOperationError` on a stream, where its `…Async` form is needed.
 * Every method but `close` throws `InvalidOperationError` while an async call is unfinished. A wrong argument is a
 * `TypeError` or a `RangeError`.
 *
 * Where a member takes `(name, namespaceURI?)`, a name alone is compared with the qualified name, and with a
 * namespace it is the local name.
 *
 * A subclass may override `read`, `readAsync`, the getters of the current node and the attribute moves. `createReader(reader)`
 * honours those. On the subclass itself, a call that would go round one of them throws `NotSupportedError`.
 */
export abstract class XmlReader implements XmlNamespaceResolver {
  readonly #walk: Walk;

  static {
    ownWalkOf = (reader) => {
      if (typeof reader === "object" && reader !== null && #walk in reader) return reader.#walk;
      throw new TypeError(`Expected an XmlReader, not ${describe(reader)}.`);
    };
  }

  /** @internal */
  protected constructor(walk?: Walk) {
    const isBare = !(walk instanceof Walk);
    this.#walk = isBare ? noNodes() : walk;
    if (isBare || !Object.hasOwn(new.target.prototype, "readerFor")) guardOverrides(this, XmlReader.prototype, isBare);
  }

  /** @internal What `console.log` shows in Node. */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return `${this.constructor.name} { ${describePosition(this.#walk)} }`;
  }

  /** @internal A reader of the same class for a subtree. */
  abstract readerFor(subtree: Walk): this;

  /** Whether `text` is an XML name. */
  static isName(text: string): boolean {
    return isName(checkString("text", text));
  }

  /** Whether `text` is an XML name token. */
  static isNameToken(text: string): boolean {
    return isNameToken(checkString("text", text));
  }

  // The current node

  /**
   * The kind of the current node, to compare with the members of `XmlNodeType`: `Element`, `EndElement`, `Attribute`,
   * `Text`, `CDATA`, `Whitespace`, `SignificantWhitespace`, `Comment`, `ProcessingInstruction`, `XmlDeclaration`,
   * `DocumentType`, `EntityReference` or `EndEntity`. It is `None` before the first read and after the last.
   * `XmlNodeType[reader.nodeType]` gives the name.
   */
  get nodeType(): XmlNodeType {
    return this.#walk.node.kind;
  }

  /** The qualified name, or `""` for a node that has none. */
  get name(): string {
    return this.#walk.node.name.qualified;
  }

  /** The name without its prefix. */
  get localName(): string {
    return this.#walk.node.name.localName;
  }

  /** The prefix of the name, or `""`. */
  get prefix(): string {
    return this.#walk.node.name.prefix;
  }

  /** The namespace of the name, or `""`. */
  get namespaceURI(): string {
    return this.#walk.node.namespaceURI;
  }

  /** Whether this kind of node has a value, even an empty one. */
  get hasValue(): boolean {
    return hasValue(this.#walk.node.kind);
  }

  /**
   * The text of the node, less what chunked reads have taken. It may be a view that keeps the text around it in memory.
   * On a stream, text of over 4 million characters throws `InvalidOperationError`: use `getValueAsync`.
   */
  get value(): string {
    const { node } = this.#walk;
    return node.isPartial === true ? longValue(this.#walk) : node.value;
  }

  /** The whole value, however long. Does not move. */
  getValueAsync(): Promise<string> {
    return runAsync(this.#walk, wholeValue);
  }

  /** The type that the `…AsObject` reads give: `"string"`, unless `useXsiType` or a `schema` gives another. */
  get valueType(): XmlTypeName {
    return content.valueType(this.#walk);
  }

  /** What validation has found out about the current element, end tag or attribute. Null without a `schema`. */
  get schemaInfo(): XmlSchemaInfo | null {
    return content.schemaInfo(this.#walk);
  }

  /** How many nodes enclose this one. An attribute is one deeper than its element. */
  get depth(): number {
    return this.#walk.depth;
  }

  /** Whether the node is a tag such as `<a/>`, which no end tag follows. */
  get isEmptyElement(): boolean {
    return this.#walk.node.isEmpty;
  }

  /** Whether the node is an attribute that the DTD or the schema supplied. */
  get isDefault(): boolean {
    return this.#walk.node.isDefault;
  }

  /** The quote around the current attribute; `"` on any other node. */
  get quoteChar(): string {
    return String.fromCharCode(this.#walk.node.quote);
  }

  /** The `xml:lang` in scope, or `""`. */
  get xmlLang(): string {
    return ownString(this.#walk.cursor.scope.language);
  }

  /** The `xml:space` in scope, as a member of `XmlSpace`: `None`, `Default` or `Preserve`. */
  get xmlSpace(): XmlSpace {
    const { space } = this.#walk.cursor.scope;
    return space === "preserve" ? XmlSpace.Preserve : space === "default" ? XmlSpace.Default : XmlSpace.None;
  }

  /** The URI of the document or external entity that holds the node. */
  get baseURI(): string {
    return this.#walk.cursor.baseURI ?? "";
  }

  /** The line of the node's name, or of its value if it has no name. It counts from 1; 0 means unknown. */
  get lineNumber(): number {
    return this.#walk.location().lineNumber;
  }

  /** The position in that line, in UTF-16 code units from 1; 0 means unknown. */
  get linePosition(): number {
    return this.#walk.location().linePosition;
  }

  /** Whether nodes have line numbers. They do, except in a DOM that this library did not load. */
  hasLineInfo(): boolean {
    return requireIdle(this.#walk).cursor.hasLineInfo === true;
  }

  // The reader

  /** A member of `ReadState`: `Initial` before the first node, `Interactive` on one, `Error`, `EndOfFile` or `Closed`. */
  get readState(): ReadState {
    return this.#walk.state;
  }

  /** Whether the reader is past its last node. */
  get eof(): boolean {
    return this.#walk.state === State.EndOfFile;
  }

  /** A copy of the settings, with the defaults filled in and several resolvers joined into one. */
  get settings(): XmlReaderSettings & { readonly resolveExternal?: ExternalSourceResolver | undefined } {
    return { ...this.#walk.family.settings };
  }

  /** Always true: every backend has the Base64 and BinHex reads. */
  get canReadBinaryContent(): boolean {
    return true;
  }

  /** Always true: every backend has `readValueChunk`. */
  get canReadValueChunk(): boolean {
    return true;
  }

  /** Always true: every backend has `resolveEntity`. */
  get canResolveEntity(): boolean {
    return true;
  }

  /**
   * Releases the source, and makes a read that is waiting fail. Closing a subtree reader moves its parent to the
   * subtree's last node instead; on a stream, that happens at the parent's next call.
   */
  close(): void {
    const { parent } = this.#walk;
    void closeWalk(this.#walk);
    if (parent !== null && !parent.needsAsync) settle(parent);
  }

  /** As {@link XmlReader.close}, and waits until the source has closed or the parent is on the subtree's last node. */
  async closeAsync(): Promise<void> {
    const { parent, family } = this.#walk;
    const closing = closeWalk(this.#walk);
    await (parent === null || parent.isExpired || family.isBusy ? closing : runAsync(parent, () => done(undefined)));
  }

  /** Calls {@link XmlReader.close}. */
  dispose(): void {
    this.close();
  }

  /** Calls {@link XmlReader.close}. */
  [Symbol.dispose](): void {
    this.close();
  }

  /** Calls {@link XmlReader.closeAsync}. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.closeAsync();
  }

  // Attributes

  /** How many attributes the current element, declaration or doctype has. The same on each of them. */
  get attributeCount(): number {
    return this.#walk.owner.attributeCount;
  }

  /** Whether `attributeCount` is above 0. */
  get hasAttributes(): boolean {
    return this.#walk.owner.attributeCount > 0;
  }

  /** The value of the attribute at `index`. Does not move. Throws `RangeError` when there is none. */
  getAttribute(index: number): string;
  /** The value of the named attribute, or null. Does not move. */
  getAttribute(name: string, namespaceURI?: string | null): string | null;
  getAttribute(key: string | number, namespaceURI?: string | null): string | null {
    return attributes.attributeValue(this.#walk, attributes.findAttribute(requireIdle(this.#walk), key, namespaceURI));
  }

  /** For generic code that adds `[]` to the name of a type. */
  getAttributeAs<Name extends XmlTypeName = never, Item extends string = never>(
    type: XmlListOf<Name, Item>,
    name: string,
    namespaceURI?: string | null,
  ): XmlValue<`${Name}[]`> | null;
  /** The named attribute as `type`, or null when it is absent. Does not move. Throws `XmlFormatError`. */
  getAttributeAs<Type extends XmlType>(type: Type, name: string, namespaceURI?: string | null): XmlValue<Type> | null;
  getAttributeAs<Type extends XmlType>(type: Type, name: string, namespaceURI?: string | null): XmlValue<Type> | null {
    return content.getAttributeAs(
      this.#walk,
      type,
      attributes.findAttribute(requireIdle(this.#walk), name, namespaceURI),
    );
  }

  /** Moves to the attribute at `index`. Throws `RangeError` when there is none. */
  moveToAttribute(index: number): void;
  /** Moves to the named attribute. False, and no move, when there is none. */
  moveToAttribute(name: string, namespaceURI?: string | null): boolean;
  moveToAttribute(key: string | number, namespaceURI?: string | null): boolean {
    return attributes.tryAttribute(this.#walk, attributes.findAttribute(requireIdle(this.#walk), key, namespaceURI));
  }

  /** Moves to the first attribute. False, and no move, when there is none. */
  moveToFirstAttribute(): boolean {
    return attributes.tryAttribute(requireIdle(this.#walk), 0);
  }

  /** Moves to the next attribute, or from the element to the first. False, and no move, when there is none. */
  moveToNextAttribute(): boolean {
    return attributes.tryAttribute(requireIdle(this.#walk), this.#walk.attributeIndex + 1);
  }

  /** Moves from an attribute back to its element. False, and no move, anywhere else. */
  moveToElement(): boolean {
    return attributes.moveToElement(requireIdle(this.#walk));
  }

  /** Moves from an attribute to its value, as one text node. False, and no move, anywhere else. */
  readAttributeValue(): boolean {
    return attributes.readAttributeValue(requireIdle(this.#walk));
  }

  /** The async form of {@link XmlReader.readAttributeValue}. It never waits, so the sync form works on a stream too. */
  readAttributeValueAsync(): Promise<boolean> {
    return runAsync(this.#walk, (walk) => done(attributes.readAttributeValue(walk)));
  }

  // Namespaces

  /** The namespace that `prefix` stands for here, or null. `""` asks for the default namespace. Does not move. */
  lookupNamespace(prefix: string): string | null {
    return requireIdle(this.#walk).lookupNamespace(checkString("prefix", prefix));
  }

  /** A prefix that stands for `namespaceURI` here, or null. Does not move. */
  lookupPrefix(namespaceURI: string): string | null {
    return requireIdle(this.#walk).cursor.scope.prefixOf(checkString("namespaceURI", namespaceURI)) ?? null;
  }

  /** The prefixes in scope and their namespaces: all (the default), all but `xml`, or those of this element alone. */
  getNamespacesInScope(scope: XmlNamespaceScope = 0): Map<string, string> {
    return namespacesInScope(requireIdle(this.#walk), scope);
  }

  // Moving

  /** Moves to the next node. False at the end. */
  read(): boolean {
    const walk = this.#walk;
    // Every node passes here, and a call is dear until V8 has optimised it away.
    if (walk.family.isBusy === true || walk.needsAsync === true || walk.isExpired === true) requireSync(walk);
    return walk.advance() === true;
  }

  /** The async form of {@link XmlReader.read}. */
  readAsync(): Promise<boolean> {
    return runAsync(this.#walk, (walk) => () => walk.advance());
  }

  /** Moves to the node after the current one and all that it contains. Before the first read it does nothing. */
  skip(): void {
    navigation.skip(requireSync(this.#walk))();
  }

  /** The async form of {@link XmlReader.skip}. */
  skipAsync(): Promise<void> {
    return runAsync(this.#walk, (walk) => navigation.skip(walk));
  }

  /**
   * Stays on a tag, text, CDATA or an entity, or else moves on to the next one, and returns its type. From an attribute
   * it moves to the element.
   */
  moveToContent(): XmlNodeType {
    return navigation.moveToContent(requireSync(this.#walk));
  }

  /** The async form of {@link XmlReader.moveToContent}. */
  moveToContentAsync(): Promise<XmlNodeType> {
    return runAsync(this.#walk, (walk) => () => navigation.moveToContent(walk));
  }

  /** Moves to the next element of this name, at any depth. Otherwise false, at the end. */
  readToFollowing(name: string, namespaceURI?: string): boolean {
    return navigation.readToFollowing(requireSync(this.#walk), nameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readToFollowing}. */
  readToFollowingAsync(name: string, namespaceURI?: string): Promise<boolean> {
    return runAsync(this.#walk, (walk) => navigation.readToFollowing(walk, nameTest(name, namespaceURI)));
  }

  /**
   * Moves to the next descendant of this name. Otherwise false, on the starting element's end tag. On `<a/>` or
   * anything but an element: false, and no move. Before the first read it searches the whole document.
   */
  readToDescendant(name: string, namespaceURI?: string): boolean {
    return navigation.readToDescendant(requireSync(this.#walk), nameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readToDescendant}. */
  readToDescendantAsync(name: string, namespaceURI?: string): Promise<boolean> {
    return runAsync(this.#walk, (walk) => navigation.readToDescendant(walk, nameTest(name, namespaceURI)));
  }

  /** Moves to the next sibling of this name. Otherwise false, on the parent's end tag or at the end. */
  readToNextSibling(name: string, namespaceURI?: string): boolean {
    return navigation.readToNextSibling(requireSync(this.#walk), nameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readToNextSibling}. */
  readToNextSiblingAsync(name: string, namespaceURI?: string): Promise<boolean> {
    return runAsync(this.#walk, (walk) => navigation.readToNextSibling(walk, nameTest(name, namespaceURI)));
  }

  /** Calls `moveToContent`, and tells whether the reader is then on a start tag, of this name if one is given. */
  isStartElement(name?: string, namespaceURI?: string): boolean {
    return navigation.isStartElement(requireSync(this.#walk), optionalNameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.isStartElement}. */
  isStartElementAsync(name?: string, namespaceURI?: string): Promise<boolean> {
    return runAsync(this.#walk, (walk) => navigation.isStartElement(walk, optionalNameTest(name, namespaceURI)));
  }

  /** Calls `moveToContent` and moves past the start tag there. Throws `XmlError` on any other node or name. */
  readStartElement(name?: string, namespaceURI?: string): void {
    navigation.readStartElement(requireSync(this.#walk), optionalNameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readStartElement}. */
  readStartElementAsync(name?: string, namespaceURI?: string): Promise<void> {
    return runAsync(this.#walk, (walk) => navigation.readStartElement(walk, optionalNameTest(name, namespaceURI)));
  }

  /** Calls `moveToContent` and moves past the end tag there. Throws `XmlError` on any other node. */
  readEndElement(): void {
    navigation.readEndElement(requireSync(this.#walk))();
  }

  /** The async form of {@link XmlReader.readEndElement}. */
  readEndElementAsync(): Promise<void> {
    return runAsync(this.#walk, (walk) => navigation.readEndElement(walk));
  }

  /**
   * On an entity reference: makes the next reads give the entity's nodes and then `EndEntity`. Throws `XmlError` when
   * its text is not known, and `InvalidOperationError` on any other node.
   */
  resolveEntity(): void {
    navigation.resolveEntity(requireIdle(this.#walk));
  }

  // Subtrees and loops

  /**
   * A reader of the current element alone, before its first node. Closing it leaves this reader on the element's last
   * node; moving this reader closes it. Throws `InvalidOperationError` unless on a start tag.
   */
  readSubtree(): this {
    const walk = requireIdle(this.#walk);
    requireElement(walk);
    return this.readerFor(openSubtree(walk, walk.needsAsync));
  }

  /**
   * Loops over the outermost matching elements below the current one, or in the whole document before the first read.
   * Each is a subtree reader on its start tag, good until the loop goes on: from then on its methods throw. Afterwards
   * this reader is on the parent's last node or at the end; after a `break`, on the record's last node, from where a
   * new loop carries on. When a call that consumed an element has left the reader on one that `name` matches, the loop
   * covers that one and the rest of its parent.
   *
   * `name` may be `*`, `*:name` or `prefix:*`, or several joined by `|`. Take a record's attributes before its children,
   * since `getAttribute` gives null once it has left the start tag. The `name` of a closed record is `""`.
   */
  elements(name?: string, namespaceURI?: string): IterableIterator<this> {
    return this.records(descendantsNamed(name, namespaceURI));
  }

  /**
   * The async form of {@link XmlReader.elements}. Each record has arrived whole, so sync calls work on it; one longer
   * than `maxRecordLength` is an `XmlLimitError`.
   */
  elementsAsync(name?: string, namespaceURI?: string): AsyncIterableIterator<this> {
    return this.recordsAsync(descendantsNamed(name, namespaceURI));
  }

  /** As {@link XmlReader.elements}, over direct children only. */
  children(name?: string, namespaceURI?: string): IterableIterator<this> {
    return this.records(childrenNamed(name, namespaceURI));
  }

  /**
   * The async form of {@link XmlReader.children}. Each record has arrived whole, so sync calls work on it; one longer
   * than `maxRecordLength` is an `XmlLimitError`.
   */
  childrenAsync(name?: string, namespaceURI?: string): AsyncIterableIterator<this> {
    return this.recordsAsync(childrenNamed(name, namespaceURI));
  }

  /** @internal */
  records(choice: LoopTarget): IterableIterator<this> {
    return records(this.#walk, choice, new RecordReaders((record) => this.readerFor(record)));
  }

  /** @internal */
  recordsAsync(choice: LoopTarget): AsyncIterableIterator<this> {
    return recordsAsync(this.#walk, choice, new RecordReaders((record) => this.readerFor(record)));
  }

  // Text and markup

  /** Joins the text here, or just inside this element, and stops on the first node that is not text. */
  readString(): string {
    return content.readString(requireSync(this.#walk))();
  }

  /** The async form of {@link XmlReader.readString}. */
  readStringAsync(): Promise<string> {
    return runAsync(this.#walk, (walk) => content.readString(walk));
  }

  /**
   * Calls `moveToContent`, returns the text of the element there and moves past it. Throws `XmlError` on any other node
   * or name, and when the element holds anything but text.
   */
  readElementString(name?: string, namespaceURI?: string): string {
    return content.readElementString(requireSync(this.#walk), optionalNameTest(name, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readElementString}. */
  readElementStringAsync(name?: string, namespaceURI?: string): Promise<string> {
    return runAsync(this.#walk, (walk) => content.readElementString(walk, optionalNameTest(name, namespaceURI)));
  }

  /**
   * The next piece of the value, or `""` at its end. Does not move. A surrogate pair is never split, so a `maxLength`
   * of 1 can give two units. Throws `InvalidOperationError` on a node without a value.
   */
  readValueChunk(maxLength: number): string {
    return readValueChunk(requireSync(this.#walk), maxLength)();
  }

  /** The async form of {@link XmlReader.readValueChunk}. */
  readValueChunkAsync(maxLength: number): Promise<string> {
    return runAsync(this.#walk, (walk) => readValueChunk(walk, maxLength));
  }

  /**
   * The markup inside the current element, which it moves past; or the escaped value of an attribute, where it stays.
   * On any other node: `""`, and one move.
   */
  readInnerXml(): string {
    return readMarkup(requireSync(this.#walk), "inner")();
  }

  /** The async form of {@link XmlReader.readInnerXml}. */
  readInnerXmlAsync(): Promise<string> {
    return runAsync(this.#walk, (walk) => readMarkup(walk, "inner"));
  }

  /** As {@link XmlReader.readInnerXml}, with the element's own tags or the attribute's name. */
  readOuterXml(): string {
    return readMarkup(requireSync(this.#walk), "outer")();
  }

  /** The async form of {@link XmlReader.readOuterXml}. */
  readOuterXmlAsync(): Promise<string> {
    return runAsync(this.#walk, (walk) => readMarkup(walk, "outer"));
  }

  // Typed content

  /** For generic code that adds `[]` to the name of a type. */
  readContentAs<Name extends XmlTypeName = never, Item extends string = never>(
    type: XmlListOf<Name, Item>,
    resolver?: XmlNamespaceResolver | null,
  ): XmlValue<`${Name}[]`>;
  /**
   * Converts the attribute's value, where it stays, or the text from here to the next tag, where it stops. Comments and
   * processing instructions are passed over. `resolver` resolves a `QName` instead of the scope. Throws
   * `XmlFormatError` when the text does not convert, and `InvalidOperationError` on a start tag.
   */
  readContentAs<Type extends XmlType>(type: Type, resolver?: XmlNamespaceResolver | null): XmlValue<Type>;
  readContentAs<Type extends XmlType>(type: Type, resolver?: XmlNamespaceResolver | null): XmlValue<Type> {
    return this.#content(requireSync(this.#walk), type, resolver)();
  }

  /** For generic code that adds `[]` to the name of a type. */
  readContentAsAsync<Name extends XmlTypeName = never, Item extends string = never>(
    type: XmlListOf<Name, Item>,
    resolver?: XmlNamespaceResolver | null,
  ): Promise<XmlValue<`${Name}[]`>>;
  /** The async form of {@link XmlReader.readContentAs}. */
  readContentAsAsync<Type extends XmlType>(type: Type, resolver?: XmlNamespaceResolver | null): Promise<XmlValue<Type>>;
  readContentAsAsync<Type extends XmlType>(
    type: Type,
    resolver?: XmlNamespaceResolver | null,
  ): Promise<XmlValue<Type>> {
    return runAsync(this.#walk, (walk) => this.#content(walk, type, resolver));
  }

  /** {@link XmlReader.readContentAs} `"string"`. */
  readContentAsString(): string {
    return this.readContentAs("string");
  }

  /** The async form of {@link XmlReader.readContentAsString}. */
  readContentAsStringAsync(): Promise<string> {
    return this.readContentAsAsync("string");
  }

  /** {@link XmlReader.readContentAs} `"boolean"`. */
  readContentAsBoolean(): boolean {
    return this.readContentAs("boolean");
  }

  /** The async form of {@link XmlReader.readContentAsBoolean}. */
  readContentAsBooleanAsync(): Promise<boolean> {
    return this.readContentAsAsync("boolean");
  }

  /** {@link XmlReader.readContentAs} `"int"`. */
  readContentAsInt(): number {
    return this.readContentAs("int");
  }

  /** The async form of {@link XmlReader.readContentAsInt}. */
  readContentAsIntAsync(): Promise<number> {
    return this.readContentAsAsync("int");
  }

  /** {@link XmlReader.readContentAs} `"long"`. */
  readContentAsLong(): bigint {
    return this.readContentAs("long");
  }

  /** The async form of {@link XmlReader.readContentAsLong}. */
  readContentAsLongAsync(): Promise<bigint> {
    return this.readContentAsAsync("long");
  }

  /** {@link XmlReader.readContentAs} `"double"`. */
  readContentAsDouble(): number {
    return this.readContentAs("double");
  }

  /** The async form of {@link XmlReader.readContentAsDouble}. */
  readContentAsDoubleAsync(): Promise<number> {
    return this.readContentAsAsync("double");
  }

  /** {@link XmlReader.readContentAs} `"float"`. */
  readContentAsFloat(): number {
    return this.readContentAs("float");
  }

  /** The async form of {@link XmlReader.readContentAsFloat}. */
  readContentAsFloatAsync(): Promise<number> {
    return this.readContentAsAsync("float");
  }

  /** {@link XmlReader.readContentAs} `"decimal"`. */
  readContentAsDecimal(): Decimal {
    return this.readContentAs("decimal");
  }

  /** The async form of {@link XmlReader.readContentAsDecimal}. */
  readContentAsDecimalAsync(): Promise<Decimal> {
    return this.readContentAsAsync("decimal");
  }

  /** {@link XmlReader.readContentAs} `"dateTime"`. */
  readContentAsDateTime(): Date {
    return this.readContentAs("dateTime");
  }

  /** The async form of {@link XmlReader.readContentAsDateTime}. */
  readContentAsDateTimeAsync(): Promise<Date> {
    return this.readContentAsAsync("dateTime");
  }

  /** {@link XmlReader.readContentAs} `"dateTimeOffset"`. */
  readContentAsDateTimeOffset(): XmlDateTimeOffset {
    return this.readContentAs("dateTimeOffset");
  }

  /** The async form of {@link XmlReader.readContentAsDateTimeOffset}. */
  readContentAsDateTimeOffsetAsync(): Promise<XmlDateTimeOffset> {
    return this.readContentAsAsync("dateTimeOffset");
  }

  /** {@link XmlReader.readContentAs} the type that `valueType` names. */
  readContentAsObject(): XmlObject {
    return content.readContentObject(requireSync(this.#walk))();
  }

  /** The async form of {@link XmlReader.readContentAsObject}. */
  readContentAsObjectAsync(): Promise<XmlObject> {
    return runAsync(this.#walk, content.readContentObject);
  }

  /** For generic code that adds `[]` to the name of a type. */
  readElementContentAs<Name extends XmlTypeName = never, Item extends string = never>(
    type: XmlListOf<Name, Item>,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): XmlValue<`${Name}[]`>;
  /**
   * Converts the text of the current element and moves to the node after its end tag. `resolver` resolves a `QName`
   * instead of the element's scope. Throws `InvalidOperationError` unless on a start tag, `XmlError` at a child element
   * or another name, and `XmlFormatError` when the text does not convert: the reader is then on the end tag, or past an
   * element that had nothing in it.
   */
  readElementContentAs<Type extends XmlType>(
    type: Type,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): XmlValue<Type>;
  readElementContentAs<Type extends XmlType>(
    type: Type,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): XmlValue<Type> {
    return this.#elementContent(requireSync(this.#walk), type, resolver, localName, namespaceURI).run();
  }

  /** For generic code that adds `[]` to the name of a type. */
  readElementContentAsAsync<Name extends XmlTypeName = never, Item extends string = never>(
    type: XmlListOf<Name, Item>,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): Promise<XmlValue<`${Name}[]`>>;
  /** The async form of {@link XmlReader.readElementContentAs}. */
  readElementContentAsAsync<Type extends XmlType>(
    type: Type,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): Promise<XmlValue<Type>>;
  readElementContentAsAsync<Type extends XmlType>(
    type: Type,
    resolver?: XmlNamespaceResolver | null,
    localName?: string,
    namespaceURI?: string,
  ): Promise<XmlValue<Type>> {
    return runAsync(this.#walk, (walk) => this.#elementContent(walk, type, resolver, localName, namespaceURI).step);
  }

  /** {@link XmlReader.readElementContentAs} `"string"`. */
  readElementContentAsString(localName?: string, namespaceURI?: string): string {
    return this.#elementAs(TO.string, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsString}. */
  readElementContentAsStringAsync(localName?: string, namespaceURI?: string): Promise<string> {
    return this.readElementContentAsAsync("string", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"boolean"`. */
  readElementContentAsBoolean(localName?: string, namespaceURI?: string): boolean {
    return this.#elementAs(TO.boolean, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsBoolean}. */
  readElementContentAsBooleanAsync(localName?: string, namespaceURI?: string): Promise<boolean> {
    return this.readElementContentAsAsync("boolean", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"int"`. */
  readElementContentAsInt(localName?: string, namespaceURI?: string): number {
    return this.#elementAs(TO.int, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsInt}. */
  readElementContentAsIntAsync(localName?: string, namespaceURI?: string): Promise<number> {
    return this.readElementContentAsAsync("int", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"long"`. */
  readElementContentAsLong(localName?: string, namespaceURI?: string): bigint {
    return this.#elementAs(TO.long, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsLong}. */
  readElementContentAsLongAsync(localName?: string, namespaceURI?: string): Promise<bigint> {
    return this.readElementContentAsAsync("long", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"double"`. */
  readElementContentAsDouble(localName?: string, namespaceURI?: string): number {
    return this.#elementAs(TO.double, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsDouble}. */
  readElementContentAsDoubleAsync(localName?: string, namespaceURI?: string): Promise<number> {
    return this.readElementContentAsAsync("double", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"float"`. */
  readElementContentAsFloat(localName?: string, namespaceURI?: string): number {
    return this.#elementAs(TO.float, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsFloat}. */
  readElementContentAsFloatAsync(localName?: string, namespaceURI?: string): Promise<number> {
    return this.readElementContentAsAsync("float", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"decimal"`. */
  readElementContentAsDecimal(localName?: string, namespaceURI?: string): Decimal {
    return this.#elementAs(TO.decimal, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsDecimal}. */
  readElementContentAsDecimalAsync(localName?: string, namespaceURI?: string): Promise<Decimal> {
    return this.readElementContentAsAsync("decimal", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"dateTime"`. */
  readElementContentAsDateTime(localName?: string, namespaceURI?: string): Date {
    return this.#elementAs(TO.dateTime, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsDateTime}. */
  readElementContentAsDateTimeAsync(localName?: string, namespaceURI?: string): Promise<Date> {
    return this.readElementContentAsAsync("dateTime", null, localName, namespaceURI);
  }

  /** {@link XmlReader.readElementContentAs} `"dateTimeOffset"`. */
  readElementContentAsDateTimeOffset(localName?: string, namespaceURI?: string): XmlDateTimeOffset {
    return this.#elementAs(TO.dateTimeOffset, localName, namespaceURI);
  }

  /** The async form of {@link XmlReader.readElementContentAsDateTimeOffset}. */
  readElementContentAsDateTimeOffsetAsync(localName?: string, namespaceURI?: string): Promise<XmlDateTimeOffset> {
    return this.readElementContentAsAsync("dateTimeOffset", null, localName, namespaceURI);
  }

  /**
   * {@link XmlReader.readElementContentAs} the type that `valueType` names. Under `useXsiType` or a `schema`, `xsi:nil`
   * gives null.
   */
  readElementContentAsObject(localName?: string, namespaceURI?: string): XmlObject {
    return content.readElementObject(requireSync(this.#walk), optionalNameTest(localName, namespaceURI))();
  }

  /** The async form of {@link XmlReader.readElementContentAsObject}. */
  readElementContentAsObjectAsync(localName?: string, namespaceURI?: string): Promise<XmlObject> {
    return runAsync(this.#walk, (walk) => content.readElementObject(walk, optionalNameTest(localName, namespaceURI)));
  }

  #content<Type extends XmlType>(walk: Walk, type: Type, resolver: Resolver): Step<XmlValue<Type>> {
    return content.readContent(walk, conversionTo(type), this.#resolver(resolver));
  }

  #elementContent<Type extends XmlType>(
    walk: Walk,
    type: Type,
    resolver: Resolver,
    localName: unknown,
    namespaceURI: unknown,
  ): content.ElementContentRead<XmlValue<Type>> {
    const test = optionalNameTest(localName, namespaceURI);
    return new content.ElementContentRead(walk, conversionTo(type), this.#resolver(resolver), test);
  }

  #elementAs<Value>(conversion: Conversion<Value>, localName: unknown, namespaceURI: unknown): Value {
    return content.readElementValue(requireSync(this.#walk), conversion, optionalNameTest(localName, namespaceURI));
  }

  /** The reader itself refuses calls during an async one, so its walk answers for it. */
  #resolver(resolver: Resolver): XmlNamespaceResolver {
    return content.resolverOr(this.#walk, resolver === this ? null : resolver);
  }

  // Binary content

  /**
   * Decodes Base64 from the attribute's value or from the text up to the next tag. Writes at most `count` bytes at
   * `index` and returns how many: 0 at the end, on that tag. Throws `XmlFormatError` at a bad character, and
   * `InvalidOperationError` on a start tag or in the middle of the element form.
   */
  readContentAsBase64(buffer: Uint8Array, index?: number, count?: number): number {
    return binary.readContentAsBinary(requireSync(this.#walk), "base64Binary", binary.roomIn(buffer, index, count))();
  }

  /** The async form of {@link XmlReader.readContentAsBase64}. */
  readContentAsBase64Async(buffer: Uint8Array, index?: number, count?: number): Promise<number> {
    return runAsync(this.#walk, (walk) =>
      binary.readContentAsBinary(walk, "base64Binary", binary.roomIn(buffer, index, count)),
    );
  }

  /** As {@link XmlReader.readContentAsBase64}, for pairs of hexadecimal digits. */
  readContentAsBinHex(buffer: Uint8Array, index?: number, count?: number): number {
    return binary.readContentAsBinary(requireSync(this.#walk), "hexBinary", binary.roomIn(buffer, index, count))();
  }

  /** The async form of {@link XmlReader.readContentAsBinHex}. */
  readContentAsBinHexAsync(buffer: Uint8Array, index?: number, count?: number): Promise<number> {
    return runAsync(this.#walk, (walk) =>
      binary.readContentAsBinary(walk, "hexBinary", binary.roomIn(buffer, index, count)),
    );
  }

  /**
   * Decodes the current element's Base64. Writes at most `count` bytes at `index` and returns how many. The call that
   * returns 0 moves to the node after the end tag. Throws `XmlFormatError` at a bad character, `XmlError` at a child
   * element, and `InvalidOperationError` unless it starts on a start tag.
   */
  readElementContentAsBase64(buffer: Uint8Array, index?: number, count?: number): number {
    return binary.readElementContentAsBinary(
      requireSync(this.#walk),
      "base64Binary",
      binary.roomIn(buffer, index, count),
    )();
  }

  /** The async form of {@link XmlReader.readElementContentAsBase64}. */
  readElementContentAsBase64Async(buffer: Uint8Array, index?: number, count?: number): Promise<number> {
    return runAsync(this.#walk, (walk) =>
      binary.readElementContentAsBinary(walk, "base64Binary", binary.roomIn(buffer, index, count)),
    );
  }

  /** As {@link XmlReader.readElementContentAsBase64}, for pairs of hexadecimal digits. */
  readElementContentAsBinHex(buffer: Uint8Array, index?: number, count?: number): number {
    return binary.readElementContentAsBinary(
      requireSync(this.#walk),
      "hexBinary",
      binary.roomIn(buffer, index, count),
    )();
  }

  /** The async form of {@link XmlReader.readElementContentAsBinHex}. */
  readElementContentAsBinHexAsync(buffer: Uint8Array, index?: number, count?: number): Promise<number> {
    return runAsync(this.#walk, (walk) =>
      binary.readElementContentAsBinary(walk, "hexBinary", binary.roomIn(buffer, index, count)),
    );
  }

  /**
   * The current element's decoded bytes, in chunks that are the caller's to keep. Afterwards the reader is on the node
   * after the end tag. Throws as {@link XmlReader.readElementContentAsBase64} does.
   */
  binaryChunks(type: BinaryType = "base64Binary"): IterableIterator<XmlBytes> {
    return binary.binaryChunks(requireSync(this.#walk), binary.checkBinaryType(type));
  }

  /** The async form of {@link XmlReader.binaryChunks}. */
  binaryChunksAsync(type: BinaryType = "base64Binary"): AsyncIterableIterator<XmlBytes> {
    return binary.binaryChunksAsync(this.#walk, binary.checkBinaryType(type));
  }
}
