import { Code, trimSpace } from "../core/chars.js";
import { declarationName, type Name, nameOf, Role, XML_NAMESPACE, XMLNS_NAMESPACE } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import { quote } from "../core/strings.js";
import type { XmlAttributeData, XmlNodeData } from "../nodes/node-data.js";
import type { Encoding } from "./encodings.js";
import { Faults } from "./faults.js";
import { TopLevel } from "./outline.js";
import { IN_VALUE, Output } from "./output.js";
import { Prefixes } from "./prefixes.js";
import type { WriterSettings } from "./settings.js";
import { Validation } from "./validation.js";

/** Where the output stands, with the numbers of `WriteState`. */
export const enum Phase {
  Start = 0,
  Prolog = 1,
  Element = 2,
  Attribute = 3,
  Content = 4,
}

/** What an element inherits from `xml:space` and `xml:lang`, and the depth of the one that set it. */
interface Inherited {
  readonly depth: number;
  readonly space: string;
  readonly language: string;
  readonly outer: Inherited | null;
}

/** Up to this many attributes, a search is quicker than a set. */
const FEW = 16;

/** Writes tags with their attributes, namespaces and indentation, and sees that they are well-formed. */
export abstract class TagWriter {
  phase = Phase.Start;
  readonly faults: Faults;
  readonly output: Output;
  readonly prefixes: Prefixes;
  readonly top: TopLevel;
  /** The names of the open elements. */
  readonly open: string[];
  inherited: Inherited = { depth: 0, space: "", language: "", outer: null };
  /** Whether text has been written among these nodes or around them, so that white space would change it. */
  isMixed = false;
  private readonly wereMixed: boolean[] = [];
  protected readonly validation: Validation | null;
  /** The open tag, for validation. */
  private tag: (XmlNodeData & { attributes: XmlAttributeData[] }) | null = null;
  /** The expanded names of its attributes. */
  private readonly attributeNames: string[] = [];
  private attributeCount = 0;
  private manyNames: Set<string> | null = null;
  /** The value of the open attribute so far, if it is needed. */
  protected value: string | null = null;

  constructor(
    readonly settings: WriterSettings,
    encoding: Encoding,
    take: (utf8: Uint8Array) => void,
  ) {
    const faults = (this.faults = new Faults(settings));
    this.output = faults.output = new Output(encoding, faults, take);
    this.open = faults.elements;
    this.prefixes = new Prefixes(faults);
    this.top = new TopLevel(settings, faults);
    this.validation = settings.schema === undefined ? null : new Validation(settings, this.output);
  }

  /** Before anything at the top level. */
  protected abstract begin(): void;

  /** Ends the open tag, if there is one, so that a node can follow. */
  protected toContent(): void {
    if (this.phase === Phase.Content) return;
    if (this.phase < Phase.Element) return this.begin();
    this.finishTag(false);
    this.output.byte(Code.Greater);
  }

  /** Before a tag, a comment or an instruction. */
  protected startLine(): void {
    const { settings, output } = this;
    if (settings.indent === false || this.isMixed || this.inherited.space === "preserve" || output.isEmpty) return;
    output.markup(settings.newLineChars);
    for (let level = this.open.length; level > 0; level--) output.markup(settings.indentChars);
  }

  /** With a null prefix it is chosen by the namespace, and with a null namespace that is looked up by the prefix. */
  startElement(givenPrefix: string | null, localName: string, givenURI: string | null): void {
    const { prefixes, output, faults, open } = this;
    this.toContent();
    faults.checkPart(localName);
    const prefix = givenPrefix ?? (givenURI === null ? "" : (prefixes.prefixOf(givenURI) ?? ""));
    const uri = givenURI ?? this.boundTo(prefix);
    const name = prefix === "" ? localName : `${faults.checkPart(prefix)}:${localName}`;
    if (open.length === 0) this.top.addElement();
    this.startLine();
    this.wereMixed.push(this.isMixed);
    if (open.length === 0 && this.top.isDocument) this.isMixed = false;
    open.push(name);
    prefixes.open();
    prefixes.use(prefix, uri);
    output.byte(Code.Less);
    if (this.validation !== null)
      this.tag = { nodeType: Kind.Element, name, namespaceURI: uri, attributes: [], ...output.location };
    output.markup(name);
    this.attributeCount = 0;
    this.phase = Phase.Element;
  }

  private boundTo(prefix: string): string {
    const uri = this.prefixes.uriOf(prefix);
    if (uri === null)
      throw this.faults.refuse(
        "UNDECLARED_PREFIX",
        `The prefix ${quote(prefix)} is not declared`,
        "Give its namespace too.",
      );
    return uri;
  }

  private finishTag(isEmptyElement: boolean): void {
    if (this.phase === Phase.Attribute) this.endAttribute();
    if (this.prefixes.hasMissing === true) this.declareMissing();
    this.phase = Phase.Content;
    this.validation?.add({ ...this.tag!, isEmptyElement });
  }

  private declareMissing(): void {
    for (const { prefix, uri } of this.prefixes.takeMissing()) {
      this.tag?.attributes.push({ name: declarationName(prefix), value: uri });
      this.output.markup(` ${declarationName(prefix)}="`);
      this.output.put(uri, 0, uri.length, IN_VALUE);
      this.output.byte(Code.Quote);
    }
  }

  /** With `isFull` an element without content gets an end tag too. */
  endElement(isFull: boolean): void {
    const { output, open } = this;
    if (open.length === 0) throw this.faults.misuse("No element is open");
    const isBare = this.phase !== Phase.Content;
    if (isBare) this.finishTag(!isFull);
    if (this.validation !== null && (isFull || !isBare)) this.validation.add({ nodeType: Kind.EndElement });
    const name = open.pop()!;
    if (isBare && !isFull) output.markup(" />");
    else {
      if (isBare) output.byte(Code.Greater);
      else this.startLine();
      output.byte(Code.Less);
      output.byte(Code.Slash);
      output.markup(name);
      output.byte(Code.Greater);
    }
    this.isMixed = this.wereMixed.pop()!;
    this.prefixes.close();
    if (open.length === 0 && !this.top.isDocument) this.phase = Phase.Prolog;
    while (this.inherited.depth > open.length) this.inherited = this.inherited.outer!;
  }

  /** The arguments are as for `startElement`, but an attribute needs a prefix to have a namespace. */
  startAttribute(givenPrefix: string | null, localName: string, givenURI: string | null): void {
    const { faults, output } = this;
    if (this.phase === Phase.Attribute) this.endAttribute();
    if (this.phase !== Phase.Element) throw faults.misuse("An attribute must come before its element's content");
    const isPlain = !givenPrefix && !givenURI && localName !== "xmlns";
    const name = isPlain ? faults.checkPart(localName) : this.qualify(givenPrefix, localName, givenURI);
    if (isPlain) this.addName(name, name);
    if (this.validation !== null) this.value = "";
    faults.attribute = name;
    output.byte(Code.Space);
    output.markup(name);
    output.byte(Code.Equals);
    output.byte(Code.Quote);
    this.phase = Phase.Attribute;
  }

  /** The name of an attribute that has a namespace or declares one. */
  private qualify(given: string | null, localName: string, givenURI: string | null): string {
    const { prefixes, faults } = this;
    if (given === "xmlns" && !localName) return this.qualify(null, "xmlns", givenURI);
    faults.checkPart(localName);
    const isDefault = localName === "xmlns" && !given;
    let prefix = isDefault ? "" : given ? faults.checkPart(given) : prefixes.prefixOf(givenURI!) || prefixes.madeUp();
    const reserved = isDefault || prefix === "xmlns" ? XMLNS_NAMESPACE : prefix === "xml" ? XML_NAMESPACE : null;
    const uri = givenURI || (reserved ?? givenURI ?? this.boundTo(prefix));
    if (reserved !== null && uri !== reserved)
      throw faults.refuse(
        "INVALID_NAMESPACE",
        `The attribute ${quote(localName)} must be in the namespace ${reserved}`,
      );
    if (uri === "" && localName === "xmlns") return this.qualify(null, localName, null);
    if (uri === "") prefix = "";
    else if (reserved === null && !prefixes.isFree(prefix, uri)) prefix = prefixes.madeUp();
    if (reserved !== null) this.value = "";
    if (uri !== "" && reserved === null) prefixes.use(prefix, uri);
    const name = prefix === "" ? localName : `${prefix}:${localName}`;
    this.addName(uri === "" ? name : `${localName} ${uri}`, name);
    return name;
  }

  private addName(expanded: string, name: string): void {
    const { attributeNames } = this;
    const count = this.attributeCount++;
    let isKnown = false;
    if (count < FEW) for (let index = 0; index < count; index++) isKnown ||= attributeNames[index] === expanded;
    else {
      if (count === FEW) this.manyNames = new Set(attributeNames);
      isKnown = this.manyNames!.size === this.manyNames!.add(expanded).size;
    }
    if (isKnown) throw this.faults.refuse("DUPLICATE_ATTRIBUTE", `The attribute ${quote(name)} appears twice`);
    if (count < FEW) attributeNames[count] = expanded;
  }

  endAttribute(): void {
    const { value, faults } = this;
    if (this.phase !== Phase.Attribute) throw faults.misuse("No attribute is open");
    if (value !== null) this.takeValue(nameOf(faults.attribute!), faults.allowed(value));
    this.value = faults.attribute = null;
    this.output.byte(Code.Quote);
    this.phase = Phase.Element;
  }

  private takeValue({ role, declaredPrefix, qualified, prefix }: Name, value: string): void {
    const { inherited: outer, open } = this;
    const space = trimSpace(value);
    if (role === Role.Declaration) this.prefixes.declare(declaredPrefix, value);
    else if (role === Role.Language) this.inherited = { ...outer, depth: open.length, language: value, outer };
    else if (role === Role.Space) {
      if (space !== "default" && space !== "preserve")
        throw this.faults.refuse("INVALID_XML_SPACE", `xml:space must be "default" or "preserve", not ${quote(value)}`);
      this.inherited = { ...outer, depth: open.length, space, outer };
    }
    this.tag?.attributes.push({
      name: qualified,
      value,
      namespaceURI: role === Role.Prefixed ? this.boundTo(prefix) : undefined,
    });
  }

  /** Lets a value use a prefix, by declaring that if need be. False if the tag has ended, or has the prefix for something else. */
  provide(prefix: string, uri: string): boolean {
    const { prefixes, phase } = this;
    if (prefixes.uriOf(prefix) === uri) return true;
    if ((phase !== Phase.Element && phase !== Phase.Attribute) || !prefixes.isFree(prefix, uri)) return false;
    prefixes.use(prefix, uri);
    return true;
  }
}
