import { host } from "#host";
import type { XmlBytes } from "../convert/binary.js";
import { formatDouble, isBytes } from "../convert/format.js";
import type { XmlType } from "../convert/types.js";
import type { XmlWritable } from "../convert/values.js";
import { isName, isNameToken } from "../core/chars.js";
import { enumerate, XmlSpace } from "../core/node-type.js";
import { keepSpecimen } from "../core/specimens.js";
import { describe } from "../core/strings.js";
import type { XmlTree } from "../core/tree.js";
import type { DomNode } from "../dom/any-node.js";
import type { InputFor, XmlDataInput } from "../objects/input.js";
import type { XmlKind } from "../objects/types.js";
import type { XmlReader } from "../reader/xml-reader.js";
import { copyAttributes } from "./copy.js";
import { Job } from "./job.js";
import type { WriteObjectOptions } from "./objects/plan.js";
import type { Serializer } from "./serializer.js";
import { writerSettings, type XmlWriterSettings } from "./settings.js";
import { sinkFor, type XmlSink } from "./sinks/sinks.js";

/** One of the numbers in the `WriteState` object. */
export type WriteState = number;

/** The states of a writer, with .NET's names and numbers. `WriteState[writer.writeState]` gives the name. */
export const WriteState = enumerate(["Start", "Prolog", "Element", "Attribute", "Content", "Closed", "Error"]);

/** A string that may be absent, as in .NET. */
type Text = string | null | undefined;

function optional({ faults }: Serializer, text: unknown, what = "The text"): string | null {
  if (typeof text === "string" || text === null || text === undefined) return text ?? null;
  throw faults.wrongType(what, "a string", text, what === "The text" ? "For other values, use writeValue." : "");
}

function rangeOf<Items extends { length: number }>(
  items: Items,
  index = 0,
  count = items.length - index,
): [start: number, end: number] {
  if (Number.isInteger(index) && Number.isInteger(count) && index >= 0 && count >= 0 && index + count <= items.length)
    return [index, index + count];
  throw new RangeError(`The index ${index} and the count ${count} do not lie within the ${items.length} items.`);
}

function charactersOf(writer: Serializer, buffer: string | readonly string[], index?: number, count?: number): string {
  const part = (Array.isArray(buffer) ? buffer : (optional(writer, buffer) ?? "")).slice(
    ...rangeOf(buffer ?? "", index, count),
  );
  return typeof part === "string" ? part : part.join("");
}

function bytesOf({ faults }: Serializer, buffer: Uint8Array, index?: number, count?: number): Uint8Array {
  if (!isBytes(buffer)) throw faults.wrongType("The buffer", "a Uint8Array", buffer);
  return buffer.subarray(...rangeOf(buffer, index, count));
}

// The commonest calls, as functions that need no closure.
const startElement = (writer: Serializer, prefix: Text, localName: string, uri: Text): void =>
  writer.startElement(optional(writer, prefix, "A prefix"), localName, optional(writer, uri, "A namespace"));
const startAttribute = (writer: Serializer, prefix: Text, localName: string, uri: Text): void =>
  writer.startAttribute(optional(writer, prefix, "A prefix"), localName, optional(writer, uri, "A namespace"));
const endElement = (writer: Serializer, isFull: boolean): void => writer.endElement(isFull);

function text(writer: Serializer, value: Text): void {
  if (optional(writer, value) !== null) writer.text(value!);
}

function plainElement(writer: Serializer, localName: string, value: string): void {
  writer.toContent();
  writer.leaf(writer.faults.checkPart(localName), null, value);
}

function plainAttribute(writer: Serializer, localName: string, value: string): void {
  writer.plainAttribute(writer.faults.checkPart(localName), value);
}

function valueOfElement(writer: Serializer, value: Text): void {
  if (value !== "") text(writer, value);
  writer.endElement(false);
}

function valueOfAttribute(writer: Serializer, value: Text): void {
  text(writer, value);
  writer.endAttribute();
}

function typed(writer: Serializer, value: XmlWritable, type: XmlType | undefined): void {
  if (typeof value === "number" && type === undefined) writer.text(formatDouble(value));
  else writer.typed(value, type);
}

/**
 * Writes XML that is well-formed, with .NET's members. Get one from `createWriter` or `createFile`. A wrong call throws at once,
 * says where in the output it was, and ends the writer.
 */
export class XmlWriter {
  readonly #job: Job;

  /** @internal */
  constructor(job: Job) {
    this.#job = job;
    keepSpecimen(createWriter);
  }

  /** The writer's settings, with the defaults filled in. */
  get settings(): XmlWriterSettings {
    return this.#job.writer.settings;
  }

  /** A member of `WriteState`. */
  get writeState(): WriteState {
    const { status, writer, isEnded } = this.#job;
    return status === "failed"
      ? WriteState.Error
      : status === "closed"
        ? WriteState.Closed
        : isEnded
          ? WriteState.Start
          : writer.phase;
  }

  /** The `xml:lang` in scope, or `""`. */
  get xmlLang(): string {
    return this.#job.writer.inherited.language;
  }

  /** The `xml:space` in scope. */
  get xmlSpace(): XmlSpace {
    const { space } = this.#job.writer.inherited;
    return space === "" ? XmlSpace.None : space === "default" ? XmlSpace.Default : XmlSpace.Preserve;
  }

  /** The prefix that stands for the namespace, `""` if it is the default one, or null. */
  lookupPrefix(namespaceURI: string): string | null {
    return this.#job.writer.prefixes.prefixOf(namespaceURI);
  }

  /** Writes the declaration. A document gets one without this call too. */
  writeStartDocument(standalone?: boolean): void {
    this.#job.write((writer) => writer.declaration(standalone === undefined ? null : standalone ? "yes" : "no"));
  }

  /** Ends every open element. Nothing may be written afterwards. */
  writeEndDocument(): void {
    this.#job.write((writer) => {
      while (writer.open.length > 0) writer.endElement(false);
      writer.checkWhole();
      this.#job.isEnded = true;
    });
  }

  /** Writes a doctype. `subset` is markup, and is checked. */
  writeDocType(name: string, publicId?: Text, systemId?: Text, subset?: Text): void {
    this.#job.write((writer) =>
      writer.docType(
        optional(writer, name) ?? "",
        optional(writer, publicId),
        optional(writer, systemId),
        optional(writer, subset),
      ),
    );
  }

  /** Starts an element. Without a namespace it is in the default one. What it needs is declared. */
  writeStartElement(localName: string, namespaceURI?: Text): void;
  writeStartElement(prefix: Text, localName: string, namespaceURI: Text): void;
  writeStartElement(first: Text, second?: Text, third?: Text): void {
    if (arguments.length < 3) this.#job.write(startElement, null, first!, second);
    else this.#job.write(startElement, first, second!, third);
  }

  /** Ends the innermost element, as `<a />` if it has no content. */
  writeEndElement(): void {
    this.#job.write(endElement, false);
  }

  /** Ends the innermost element with an end tag. */
  writeFullEndElement(): void {
    this.#job.write(endElement, true);
  }

  /** Writes an element that holds only this text. */
  writeElementString(localName: string, value: Text): void;
  writeElementString(localName: string, namespaceURI: Text, value: Text): void;
  writeElementString(prefix: Text, localName: string, namespaceURI: Text, value: Text): void;
  writeElementString(first: Text, second: Text, third?: Text, fourth?: Text): void {
    const count = arguments.length;
    if (count < 3 && typeof second === "string") return this.#job.write(plainElement, first!, second);
    if (count < 4) this.#job.write(startElement, null, first!, count < 3 ? null : second);
    else this.#job.write(startElement, first, second!, third);
    this.#job.write(valueOfElement, count < 3 ? second : count < 4 ? third : fourth);
  }

  /** Starts an attribute, whose value the following calls write. One with a namespace gets a prefix. */
  writeStartAttribute(localName: string, namespaceURI?: Text): void;
  writeStartAttribute(prefix: Text, localName: string, namespaceURI: Text): void;
  writeStartAttribute(first: Text, second?: Text, third?: Text): void {
    if (arguments.length < 3) this.#job.write(startAttribute, null, first!, second);
    else this.#job.write(startAttribute, first, second!, third);
  }

  /** Ends the open attribute. */
  writeEndAttribute(): void {
    this.#job.write(valueOfAttribute, null);
  }

  /** Writes a whole attribute. `("xmlns", "p", null, uri)` declares a prefix. */
  writeAttributeString(localName: string, value: Text): void;
  writeAttributeString(localName: string, namespaceURI: Text, value: Text): void;
  writeAttributeString(prefix: Text, localName: string, namespaceURI: Text, value: Text): void;
  writeAttributeString(first: Text, second: Text, third?: Text, fourth?: Text): void {
    const count = arguments.length;
    if (count < 3 && typeof second === "string" && first !== "xmlns")
      return this.#job.write(plainAttribute, first!, second);
    if (count < 4) this.#job.write(startAttribute, null, first!, count < 3 ? null : second);
    else this.#job.write(startAttribute, first, second!, third);
    this.#job.write(valueOfAttribute, count < 3 ? second : count < 4 ? third : fourth);
  }

  /** Copies the attributes of the reader's start tag, or those from its current attribute on. The reader does not move. */
  writeAttributes(reader: XmlReader, defaults?: boolean): void {
    this.#job.write(copyAttributes, reader, defaults);
  }

  /** Writes text, escaped so that it reads back as it is. */
  writeString(value: Text): void {
    this.#job.write(text, value);
  }

  /** Writes a part of a string, or of an array of characters, as text. */
  writeChars(buffer: string | readonly string[], index?: number, count?: number): void {
    this.#job.write((writer) => writer.text(charactersOf(writer, buffer, index, count)));
  }

  /** Writes any value that a typed read gives, as `formatValue` does. A QName gets a prefix that is in scope; null writes nothing. */
  writeValue(value: XmlWritable, type?: XmlType): void {
    this.#job.write(typed, value, type);
  }

  /** Writes white space, which may also stand outside the root. */
  writeWhitespace(space: Text): void {
    this.#job.write((writer) => writer.whitespace(optional(writer, space) ?? ""));
  }

  /** Writes a CDATA section, and splits it around what one cannot hold. */
  writeCData(value: Text): void {
    this.#job.write((writer) => writer.cdata(optional(writer, value) ?? ""));
  }

  /** Writes a comment. Throws `XmlError` if it has `--`, or ends in `-`. */
  writeComment(value: Text): void {
    this.#job.write((writer) => writer.comment(optional(writer, value) ?? ""));
  }

  /** Writes a processing instruction. Throws `XmlError` if it has `?>`. */
  writeProcessingInstruction(name: string, value?: Text): void {
    this.#job.write((writer) => writer.instruction(name, optional(writer, value) ?? ""));
  }

  /** Writes `&name;`. The entity must be predefined, or one that the doctype may declare. */
  writeEntityRef(name: string): void {
    this.#job.write((writer) => writer.entityRef(name));
  }

  /** Writes one character as a reference. */
  writeCharEntity(char: string): void {
    this.#job.write((writer) => {
      if (typeof char !== "string" || [...char].length !== 1)
        throw writer.faults.wrongType("The argument", "one character", char);
      writer.charEntity(char);
    });
  }

  /** Writes a surrogate pair as a reference. As in .NET, the low half comes first. */
  writeSurrogateCharEntity(low: string, high: string): void {
    this.writeCharEntity(high + low);
  }

  /** Writes text as it is. Nothing checks that the output stays well-formed. */
  writeRaw(data: string | readonly string[], index?: number, count?: number): void {
    this.#job.write((writer) => writer.raw(charactersOf(writer, data, index, count)));
  }

  /** Writes bytes as Base64. Calls that follow each other make one value, whatever their sizes. */
  writeBase64(buffer: Uint8Array, index?: number, count?: number): void {
    this.#job.write((writer) => writer.base64(bytesOf(writer, buffer, index, count)), null, null, null, true);
  }

  /** Writes bytes in hexadecimal. */
  writeBinHex(buffer: Uint8Array, index?: number, count?: number): void {
    this.#job.write((writer) => writer.binary(bytesOf(writer, buffer, index, count)));
  }

  /** Writes a name as text, having checked it. */
  writeName(name: string): void {
    this.#writeChecked(name, isName, "name");
  }

  /** Writes a name token as text, having checked it. */
  writeNmToken(name: string): void {
    this.#writeChecked(name, isNameToken, "name token");
  }

  #writeChecked(name: string, isValid: (name: string) => boolean, what: string): void {
    this.#job.write((writer) => {
      if (!isValid(optional(writer, name) ?? ""))
        throw writer.faults.refuse("INVALID_NAME", `${describe(name)} is not a valid ${what}`);
      writer.text(name);
    });
  }

  /** Writes a name as text, with the prefix of its namespace. That is declared if the tag is still open. */
  writeQualifiedName(localName: string, namespaceURI: Text): void {
    this.#job.write((writer) => {
      const uri = optional(writer, namespaceURI, "A namespace") ?? writer.prefixes.uriOf("")!;
      writer.text(writer.qualified({ localName, namespaceURI: uri, prefix: "" }));
    });
  }

  /**
   * Copies a DOM node, a tree, or a reader's current node with all that it holds, and moves the reader past that. Before its
   * first read, a reader gives its whole document. Default attributes are written unless their doctype is, or as `defaults` says.
   */
  writeNode(source: XmlReader | DomNode | XmlTree, defaults?: boolean): void {
    this.#job.copy(source, defaults);
  }

  /** As {@link XmlWriter.writeNode}. It takes a reader over a stream too, and waits while the sink is full. */
  writeNodeAsync(source: XmlReader | DomNode | XmlTree, defaults?: boolean): Promise<void> {
    return this.#job.copyAsync(source, defaults);
  }

  /** Writes plain data as an element, as `readObject` would read it without a shape. The option `element` names it. */
  writeObject(value: XmlDataInput, shape: null | undefined, options: WriteObjectOptions): void;
  /**
   * Writes a value as the element that the shape reads it from. Throws `TypeError` for a shape that cannot be written, and
   * `XmlError` for a value that does not fit.
   */
  writeObject<const Kind extends XmlKind>(value: InputFor<Kind>, shape: Kind, options?: WriteObjectOptions): void;
  writeObject(value: unknown, shape?: unknown, options?: WriteObjectOptions): void {
    this.#job.writeObject(value, shape, options);
  }

  /** The async form of {@link XmlWriter.writeObject}, without a shape. */
  writeObjectAsync(value: XmlDataInput, shape: null | undefined, options: WriteObjectOptions): Promise<void>;
  /** As {@link XmlWriter.writeObject}. A list may be an async iterable too, and it waits while the sink is full. */
  writeObjectAsync<const Kind extends XmlKind>(
    value: InputFor<Kind>,
    shape: Kind,
    options?: WriteObjectOptions,
  ): Promise<void>;
  writeObjectAsync(value: unknown, shape?: unknown, options?: WriteObjectOptions): Promise<void> {
    return this.#job.writeObjectAsync(value, shape, options);
  }

  /** Hands what is buffered to the sink. */
  flush(): void {
    this.#job.flush();
  }

  /** As {@link XmlWriter.flush}, and waits until the sink wants more. */
  flushAsync(): Promise<void> {
    return this.#job.flushAsync();
  }

  /** Finishes the output. Throws `InvalidOperationError` if an element is open, or the writer has failed. */
  close(): void {
    this.#job.close();
  }

  /** As {@link XmlWriter.close}, and waits until the sink has taken everything. Only this can report a stream's last error. */
  closeAsync(): Promise<void> {
    return this.#job.closeAsync();
  }

  /**
   * Closes the writer if its output is whole. Otherwise it abandons the output, and releases the sink. It throws no error
   * that has been reported already, or that only says that the peer has gone.
   */
  dispose(): void {
    this.#job.dispose();
  }

  /** Calls {@link XmlWriter.dispose}. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** As {@link XmlWriter.dispose}, and waits as {@link XmlWriter.closeAsync} does. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.#job.disposeAsync();
  }

  /** The output of a writer that has no sink. Its declaration says UTF-8. Throws `InvalidOperationError` unless it is whole. */
  toString(): string {
    return this.#job.asString(host.decodeUtf8(this.#job.collected("toString"))!);
  }

  /** The output of a writer that has no sink, as bytes in the `encoding`. */
  toBytes(): XmlBytes {
    const { encoding } = this.#job.writer.output;
    const utf8 = this.#job.collected("toBytes");
    return (encoding.name === "utf-8" ? utf8 : encoding.encode(host.decodeUtf8(utf8)!, true)) as XmlBytes;
  }
}

/** A writer to a stream or a function. With no sink, `toString` and `toBytes` give the output. */
export function createWriter(sink?: XmlSink | null, settings?: XmlWriterSettings): XmlWriter {
  const checked = writerSettings(settings);
  return new XmlWriter(
    new Job(sink === undefined || sink === null ? null : sinkFor(sink, checked.closeOutput), checked),
  );
}
