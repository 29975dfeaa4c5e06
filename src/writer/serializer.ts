import { formatAs, toBase64, toHex } from "../convert/format.js";
import type { XmlQualifiedName, XmlType } from "../convert/types.js";
import { isAllSpace } from "../core/chars.js";
import { XmlFormatError } from "../core/errors.js";
import { NodeKind } from "../core/node-type.js";
import { predefinedEntity } from "../core/predefined.js";
import { quote } from "../core/strings.js";
import { sectionFault } from "../adapters/node-checks.js";
import { formatCData } from "../reader/markup/escapes.js";
import { joinBytes } from "../text/decode/decoders.js";
import { Phase, TagWriter } from "./tags.js";

/** A multiple of three, so that Base64 needs no padding. */
const BYTES_AT_ONCE = 49_152;

/** Writes what stands between tags, and in attributes. */
export class Serializer extends TagWriter {
  /** The last bytes of Base64 that do not fill a group. The next call of another kind writes them. */
  heldBytes: Uint8Array | null = null;
  hasDeclaration = false;

  protected begin(): void {
    if (this.phase === Phase.Start && this.top.isDocument) this.declaration(null);
    this.phase = Phase.Prolog;
  }

  declaration(standalone: string | null): void {
    if (this.phase !== Phase.Start) throw this.faults.misuse("The declaration must come first, and only once");
    this.top.requireDocument("a declaration");
    this.phase = Phase.Prolog;
    if (this.settings.omitXmlDeclaration) return;
    const rest = standalone === null ? "" : ` standalone="${standalone}"`;
    this.hasDeclaration = true;
    this.doctype.declaration = `<?xml version="1.0"${rest}?>`;
    this.output.markup(`<?xml version="1.0" encoding="${this.output.encoding.name}"${rest}?>`);
  }

  docType(name: string, publicId: string | null, systemId: string | null, subset: string | null): void {
    this.top.addDoctype();
    this.toContent();
    this.doctype.set(name, publicId, systemId, subset);
    this.startLine();
    this.output.markup(this.doctype.markup);
    const attributes = Object.entries({ PUBLIC: publicId, SYSTEM: systemId }).flatMap(([name, value]) =>
      value === null ? [] : { name, value },
    );
    this.validation?.add({ nodeType: NodeKind.DocumentType, name, value: subset ?? "", attributes });
  }

  /** Called before any form of text outside an attribute's value. */
  private toText(what: string | null): void {
    if (this.open.length === 0 && what !== null) this.top.requireFragment(`${what} outside its root element`);
    this.toContent();
    if (what !== null) this.phase = Phase.Content;
    this.isMixed = true;
  }

  text(text: string): void {
    const { output } = this;
    if (this.phase === Phase.Attribute) {
      if (this.value !== null) this.value += text;
      return output.escaped(text, output.inValue);
    }
    if (this.open.length === 0 && this.top.isDocument && isAllSpace(text)) return this.whitespace(text);
    this.toText("text");
    output.escaped(text, output.inText);
    this.validation?.add({ nodeType: NodeKind.Text, value: this.faults.allowed(text) });
  }

  whitespace(text: string): void {
    if (!isAllSpace(text))
      throw this.faults.refuse("INVALID_CHARACTER", `${quote(text)} is not white space`, "Use writeString.");
    if (this.open.length > 0) return this.text(text);
    this.toText(null);
    this.output.add(text);
  }

  /** Writes markup that stands for `text`. */
  private spelt(markup: string, text: string, what: string): void {
    if (this.phase !== Phase.Attribute) this.toText(what);
    else if (this.value !== null) this.value += text;
    this.output.markup(markup);
    if (this.phase !== Phase.Attribute) this.validation?.add({ nodeType: NodeKind.Text, value: text });
  }

  charEntity(char: string): void {
    const text = this.faults.allowed(char);
    this.spelt(text && `&#x${text.codePointAt(0)!.toString(16).toUpperCase()};`, text, "a reference");
  }

  entityRef(name: string): void {
    const text = predefinedEntity(this.faults.checkPart(name).qualified);
    if (text === undefined) {
      const isInValue = this.phase === Phase.Attribute;
      if (this.validation !== null || this.value !== null)
        throw this.faults.misuse(`The text of the entity ${quote(name)} must be known here`, "Write that text.");
      if (!isInValue) this.toText("a reference");
      this.doctype.checkReference(name, isInValue, this.prefixes);
    }
    this.spelt(`&${name};`, text ?? "", "a reference");
  }

  cdata(given: string): void {
    const { output } = this;
    this.toText("a CDATA section");
    const value = this.faults.allowed(given);
    output.markup(
      formatCData(value, /[\r\x80-\u{10FFFF}]/gu, (char) => char !== "\r" && output.has(char.codePointAt(0)!)),
    );
    this.validation?.add({ nodeType: NodeKind.CDATA, value });
  }

  raw(text: string): void {
    if (this.validation !== null)
      throw this.faults.misuse("Raw text cannot be validated", "Give writeNode a reader over it.");
    if (this.phase !== Phase.Attribute) this.toText(null);
    else if (this.value !== null) this.value += text;
    this.top.hasRaw ||= this.open.length === 0;
    this.output.markup(text);
  }

  comment(given: string): void {
    this.section(NodeKind.Comment, "", this.faults.allowed(given));
  }

  instruction(name: string, given: string): void {
    const { faults } = this;
    if (faults.checkPart(name).qualified === "xml" && this.phase === Phase.Start)
      return this.declaration(/standalone\s*=\s*["'](yes|no)["']/.exec(given)?.[1] ?? null);
    this.section(NodeKind.ProcessingInstruction, name, faults.allowed(given));
  }

  private section(nodeType: NodeKind, name: string, value: string): void {
    const fault = sectionFault(nodeType, name, value);
    if (fault !== null) throw this.faults.refuse(fault.code, fault.reason);
    this.toContent();
    this.startLine();
    this.output.markup(nodeType === NodeKind.Comment ? `<!--${value}-->` : `<?${name}${value && " "}${value}?>`);
    this.validation?.add({ nodeType, name, value });
  }

  base64(given: Uint8Array): void {
    const bytes = this.heldBytes === null ? given : joinBytes(this.heldBytes, given);
    const whole = bytes.length - (bytes.length % 3);
    this.heldBytes = whole === bytes.length ? null : Uint8Array.from(bytes.subarray(whole));
    this.binary(bytes.subarray(0, whole), toBase64);
  }

  endBase64(): void {
    const bytes = this.heldBytes!;
    this.heldBytes = null;
    this.binary(bytes, toBase64);
  }

  binary(bytes: Uint8Array, encode = toHex): void {
    this.spelt("", "", "binary content");
    for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE) this.text(encode(bytes.subarray(at, at + BYTES_AT_ONCE)));
  }

  /** A name as a value, with a prefix that is in scope or can still be declared. */
  qualified({ localName, namespaceURI: uri, prefix: wanted }: XmlQualifiedName): string {
    const { prefixes, faults } = this;
    faults.checkPart(localName);
    const known = uri === "" ? "" : prefixes.prefixOf(uri);
    const prefix =
      known ?? (wanted && prefixes.uriOf(faults.checkPart(wanted).qualified) === null ? wanted : prefixes.madeUp());
    if (this.provide(prefix, uri)) return prefix === "" ? localName : `${prefix}:${localName}`;
    const advice =
      uri === "" ? "Give the element a prefix, and no default namespace." : "Declare one before the element's content.";
    throw faults.refuse(
      "UNDECLARED_PREFIX",
      `No prefix stands for the namespace ${quote(uri)} of ${quote(localName)}`,
      advice,
    );
  }

  typed(value: unknown, type: XmlType | undefined): void {
    let text: string;
    try {
      text = formatAs(value, type, (name) => this.qualified(name));
    } catch (error) {
      if (error instanceof TypeError) throw this.faults.badArgument(error.message.replace(/\.$/, ""));
      throw error instanceof XmlFormatError
        ? this.faults.refuse(error.code, error.reason, error.advice, XmlFormatError)
        : error;
    }
    if (value !== null) this.text(text);
  }

  /** Throws unless the output is whole. */
  checkWhole(): void {
    if (this.open.length > 0)
      throw this.faults.misuse("The output is unfinished", "End its elements, or call writeEndDocument.");
    if (this.top.lacksRoot) throw this.faults.misuse("The document has no root element");
  }

  finish(): void {
    this.checkWhole();
    this.validation?.finish();
    this.output.flush();
  }
}
