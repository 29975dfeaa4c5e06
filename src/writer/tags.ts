import { trimSpace } from "../core/chars.js";
import {
  bindingFault,
  declarationName,
  type Name,
  nameOf,
  Role,
  XML_NAMESPACE,
  XMLNS_NAMESPACE,
} from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import { intern, quote } from "../core/strings.js";
import { OutputDoctype } from "./doctype.js";
import type { Encoding } from "./encodings.js";
import { Faults } from "./faults.js";
import { tagsOf } from "./markup.js";
import { TopLevel } from "./outline.js";
import { Output } from "./output.js";
import { WriterPrefixes } from "./prefixes.js";
import type { WriterSettings } from "./settings.js";
import { OutputValidation } from "./validation.js";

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
/** The indentation of so many levels is kept. */
const LEVELS_KEPT = 64;

/** Writes tags with their attributes, namespaces and indentation, and sees that they are well-formed. */
export abstract class TagWriter {
  phase = Phase.Start;
  readonly faults: Faults;
  readonly output: Output;
  readonly prefixes: WriterPrefixes;
  readonly top: TopLevel;
  readonly doctype: OutputDoctype;
  /** The names of the open elements. */
  readonly open: Name[];
  inherited: Inherited = { depth: 0, space: "", language: "", outer: null };
  /** Whether text has been written among these nodes or around them, so that white space would change it. */
  isMixed = false;
  private readonly wereMixed: boolean[] = [];
  protected readonly validation: OutputValidation | null;
  /** Whether fast paths may run: there is no schema, the encoding has every character, and a tag takes one line. */
  readonly isUnchecked: boolean;
  private readonly indents: boolean;
  private readonly breaksAttributes: boolean;
  /** By depth: a line break and its indentation. */
  private readonly lineStarts: string[] = [];
  /** The local names and namespaces of the open tag's first attributes. */
  private readonly attributeNames: string[] = [];
  private readonly attributeURIs: string[] = [];
  private attributeCount = 0;
  private manyNames: Set<string> | null = null;
  /** The value of the open attribute so far, if it is needed. */
  protected value: string | null = null;

  constructor(
    readonly settings: WriterSettings,
    encoding: Encoding,
    take: (chunk: string) => void,
  ) {
    const faults = (this.faults = new Faults(settings));
    this.output = faults.output = new Output(encoding, faults, take);
    this.open = faults.elements;
    this.prefixes = new WriterPrefixes((prefix, uri) => this.checkBinding(prefix, uri));
    this.top = new TopLevel(settings, faults);
    this.doctype = new OutputDoctype(faults);
    this.validation = settings.schema === undefined ? null : new OutputValidation(settings, this.output);
    this.indents = settings.indent;
    this.breaksAttributes = settings.indent && settings.newLineOnAttributes;
    this.isUnchecked = this.validation === null && encoding.bytes === null && !this.breaksAttributes;
  }

  /** Called before anything is written at the top level. */
  protected abstract begin(): void;

  /** Writes content, or a part of the open attribute's value. */
  abstract text(text: string): void;

  /** Ends the open tag, if there is one, so that a node can follow. */
  toContent(): void {
    if (this.phase !== Phase.Content) this.leaveMarkup();
  }

  private leaveMarkup(): void {
    if (this.phase < Phase.Element) return this.begin();
    this.finishTag(false);
    this.output.add(">");
  }

  /** Starts a new line, if indentation allows. Called before a tag, a comment or an instruction. */
  protected startLine(): void {
    if (this.isIndenting) this.indent();
  }

  get isIndenting(): boolean {
    return this.indents && !this.isMixed && this.inherited.space !== "preserve";
  }

  private indent(): void {
    if (this.open.length > 0 || !this.output.isEmpty) this.output.add(this.lineStartAt(this.open.length));
  }

  /** A line break, and the indentation of an element below `level` others. */
  lineStartAt(level: number): string {
    const { settings, lineStarts } = this;
    while (lineStarts.length <= Math.min(level, LEVELS_KEPT))
      lineStarts.push(intern(settings.newLineChars + settings.indentChars.repeat(lineStarts.length)));
    return level <= LEVELS_KEPT ? lineStarts[level] : settings.newLineChars + settings.indentChars.repeat(level);
  }

  /** Writes a whole element whose markup is known to be right here. Only for a writer that `isUnchecked`. */
  madeElement(markup: string): void {
    this.toContent();
    this.startLine();
    this.output.add(markup);
  }

  /** With a null prefix it is chosen by the namespace, and with a null namespace that is looked up by the prefix. */
  startElement(givenPrefix: string | null, localName: string, givenURI: string | null): void {
    const { prefixes, faults } = this;
    this.toContent();
    const local = faults.checkPart(localName);
    const prefix = givenPrefix ?? (givenURI === null ? "" : (prefixes.prefixOf(givenURI) ?? ""));
    const uri = givenURI ?? this.boundTo(prefix);
    this.startTag(prefix === "" ? local : nameOf(`${faults.checkPart(prefix).qualified}:${localName}`), uri);
  }

  /** As `startElement`, for a name that is known to be valid. */
  startTag(name: Name, uri: string): void {
    const { prefixes, output, open, validation } = this;
    this.toContent();
    if (open.length === 0) this.top.addElement();
    this.startLine();
    this.wereMixed[open.length] = this.isMixed;
    if (open.length === 0 && this.top.isDocument) this.isMixed = false;
    open.push(name);
    prefixes.open();
    prefixes.use(name.prefix, uri);
    if (validation === null) output.name(tagsOf(name).opening);
    else {
      output.add("<");
      validation.startTag(name, uri);
      output.name(name.qualified);
    }
    this.attributeCount = 0;
    this.phase = Phase.Element;
    const space = this.indents ? this.doctype.defaultOf(name, "xml:space") : undefined;
    if (space !== undefined) this.inherited = { ...this.inherited, depth: open.length, space, outer: this.inherited };
  }

  /** Takes in an element whose start tag a fast path writes. Its prefix must stand for its namespace already. */
  noteOpen(name: Name): void {
    this.wereMixed[this.open.length] = this.isMixed;
    this.open.push(name);
    this.prefixes.open();
  }

  /** Writes an element that holds only this text. Its name is known to be valid. A null namespace is the one that its prefix has. */
  leaf(name: Name, uri: string | null, text: string): void {
    this.toContent();
    // The fast path is for an element that leaves no trace in the writer's state, and that nothing can be wrong with.
    const isInScope = uri === null || this.prefixes.uriOf(name.prefix) === uri;
    const escaped = isInScope && this.isUnchecked && this.open.length > 0 ? this.output.inText.tryApply(text) : null;
    if (escaped === null || text.length === 0) return this.leafInSteps(name, uri, text);
    const { start, end } = tagsOf(name);
    this.startLine();
    this.output.add(start + escaped + end);
  }

  private leafInSteps(name: Name, uri: string | null, text: string): void {
    this.startTag(name, uri ?? this.prefixes.uriOf(name.prefix)!);
    if (text !== "") this.text(text);
    this.endElement(false);
  }

  private checkBinding(prefix: string, uri: string): void {
    const { prefixes, faults } = this;
    const fault = bindingFault(prefix, uri);
    if (fault !== null) throw faults.refuse("INVALID_NAMESPACE", fault);
    if (prefixes.isFree(prefix, uri)) return;
    const what = prefix === "" ? "the default namespace" : `the prefix ${quote(prefix)}`;
    const reason = `This tag already has ${what} as ${quote(prefixes.uriOf(prefix)!)}, so it cannot be ${quote(uri)}`;
    throw faults.refuse("INVALID_NAMESPACE", reason, "Give the element its namespace in writeStartElement.");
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
    if (this.prefixes.hasMissing) this.declareMissing();
    this.phase = Phase.Content;
    this.validation?.finishTag(isEmptyElement);
  }

  private declareMissing(): void {
    for (const { prefix, uri } of this.prefixes.takeMissing()) {
      this.validation?.attributes.push({ name: declarationName(prefix), value: uri });
      this.output.markup(`${this.beforeAttribute}${declarationName(prefix)}="`);
      this.output.escaped(uri, this.output.inValue);
      this.output.add('"');
    }
  }

  /** With `isFull` an element without content gets an end tag too. */
  endElement(isFull: boolean): void {
    const { output, open } = this;
    if (open.length === 0) throw this.faults.misuse("No element is open");
    const isBare = this.phase !== Phase.Content;
    if (isBare) this.finishTag(!isFull);
    if (this.validation !== null && (isFull || !isBare)) this.validation.add({ nodeType: NodeKind.EndElement });
    const name = open.pop()!;
    if (isBare) output.add(isFull ? ">" : " />");
    else this.startLine();
    if (isFull || !isBare) output.add(tagsOf(name).end);
    this.isMixed = this.wereMixed[open.length];
    this.prefixes.close();
    if (open.length === 0 && !this.top.isDocument) this.phase = Phase.Prolog;
    while (this.inherited.depth > open.length) this.inherited = this.inherited.outer!;
  }

  /** The arguments are as for `startElement`, but an attribute needs a prefix to have a namespace. */
  startAttribute(givenPrefix: string | null, localName: string, givenURI: string | null): void {
    this.toTag();
    const isPlain = !givenPrefix && !givenURI && localName !== "xmlns";
    this.openAttribute(isPlain ? this.faults.checkPart(localName) : this.qualify(givenPrefix, localName, givenURI));
  }

  /** Writes a whole attribute, whose name is known to be valid and in no namespace. */
  plainAttribute(name: Name, value: string): void {
    this.toTag();
    const escaped = this.isUnchecked ? this.output.inValue.tryApply(value) : null;
    if (escaped !== null) {
      this.addName(name.qualified, "", name);
      return this.output.add(tagsOf(name).attribute + escaped + '"');
    }
    this.openAttribute(name);
    this.text(value);
    this.endAttribute();
  }

  /**
   * The fast path for a whole attribute with a valid name and a prefix, such as `c:type` or `xml:lang`, that declares
   * nothing. False, with nothing done, unless the prefix already stands for the namespace and the value is plain.
   */
  prefixedAttribute(name: Name, uri: string, value: string): boolean {
    const isPlain = this.phase === Phase.Element && this.isUnchecked && this.prefixes.uriOf(name.prefix) === uri;
    const escaped =
      isPlain && (name.role !== Role.Space || value === "preserve") ? this.output.inValue.tryApply(value) : null;
    if (escaped === null) return false;
    if (name.role === Role.Prefixed && name.prefix !== "xml") this.prefixes.use(name.prefix, uri);
    this.addName(name.localName, uri, name);
    if (name.role !== Role.Prefixed) this.takeValue(name, value);
    this.output.add(tagsOf(name).attribute + escaped + '"');
    return true;
  }

  private get beforeAttribute(): string {
    return (this.breaksAttributes && this.lineStartAt(this.open.length)) || " ";
  }

  private toTag(): void {
    if (this.phase === Phase.Attribute) this.endAttribute();
    if (this.phase !== Phase.Element) throw this.faults.misuse("An attribute must come before its element's content");
  }

  private openAttribute(name: Name): void {
    if (name.role === Role.Plain) this.addName(name.qualified, "", name);
    if (this.validation !== null) this.value = "";
    this.faults.attribute = name;
    this.output.name(`${this.beforeAttribute}${name.qualified}="`);
    this.phase = Phase.Attribute;
  }

  /** The name of an attribute that has a namespace or declares one. */
  private qualify(given: string | null, localName: string, givenURI: string | null): Name {
    const { prefixes, faults } = this;
    if (given === "xmlns" && !localName) return this.qualify(null, "xmlns", givenURI);
    faults.checkPart(localName);
    const isDefault = localName === "xmlns" && !given;
    let prefix = isDefault
      ? ""
      : given
        ? faults.checkPart(given).qualified
        : prefixes.prefixOf(givenURI!) || prefixes.madeUp();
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
    const name = nameOf(prefix === "" ? localName : `${prefix}:${localName}`);
    if (uri !== "") this.addName(localName, uri, name);
    return name;
  }

  private addName(localName: string, uri: string, name: Name): void {
    const { attributeNames: names, attributeURIs: uris } = this;
    const count = this.attributeCount++;
    let isKnown = false;
    if (count < FEW) {
      for (let index = 0; index < count; index++) isKnown ||= names[index] === localName && uris[index] === uri;
      names[count] = localName;
      uris[count] = uri;
    } else {
      if (count === FEW) this.manyNames = new Set(names.map((each, index) => `${each} ${uris[index]}`));
      isKnown = this.manyNames!.size === this.manyNames!.add(`${localName} ${uri}`).size;
    }
    if (isKnown)
      throw this.faults.refuse("DUPLICATE_ATTRIBUTE", `The attribute ${quote(name.qualified)} appears twice`);
  }

  endAttribute(): void {
    const { value, faults } = this;
    if (this.phase !== Phase.Attribute) throw faults.misuse("No attribute is open");
    if (value !== null) this.takeValue(faults.attribute!, faults.allowed(value));
    this.value = faults.attribute = null;
    this.output.add('"');
    this.phase = Phase.Element;
  }

  private takeValue({ role, declaredPrefix, qualified, prefix }: Name, value: string): void {
    const { inherited: outer, open } = this;
    if (role === Role.Declaration) this.prefixes.declare(declaredPrefix, value);
    else if (role === Role.Language)
      this.inherited = { depth: open.length, space: outer.space, language: value, outer };
    else if (role === Role.Space) {
      const space = trimSpace(value);
      if (space !== "default" && space !== "preserve")
        throw this.faults.refuse("INVALID_XML_SPACE", `xml:space must be "default" or "preserve", not ${quote(value)}`);
      this.inherited = { depth: open.length, space, language: outer.language, outer };
    }
    this.validation?.attributes.push({
      name: qualified,
      value,
      namespaceURI: role === Role.Prefixed ? this.boundTo(prefix) : undefined,
    });
  }

  /** Writes a declaration into the open tag. */
  declare(prefix: string, uri: string): void {
    this.startAttribute("xmlns", prefix, null);
    this.text(uri);
    this.endAttribute();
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
