import type { Cursor, RecordStart } from "../core/cursor.js";
import { NOWHERE, type XmlError, type XmlLocation } from "../core/errors.js";
import { bindingFault, type Name, nameOf, NO_NAME, Role } from "../core/names.js";
import type { XmlRange } from "../core/range.js";
import { NodeKind } from "../core/node-type.js";
import type { Scope } from "../core/scope.js";
import type { ResolvedSettings } from "../core/settings.js";
import { addAttribute, Slot } from "../core/slot.js";
import { asSpace } from "../core/spaces.js";
import { quote } from "../core/strings.js";
import { formatAttribute } from "../reader/markup/markup-writer.js";
import { documentTooLong, errorOf, type Fault, mismatchedTag, recordTooLong } from "../text/fault.js";
import { checkUnique, expandedName, namespaceOf, qualifiedName, resolveNamespaces } from "../text/scan/attributes.js";
import { Outline } from "../text/scan/outline.js";
import type { Source } from "../text/source/source.js";
import { parseDeclaration } from "../text/syntax/declaration.js";
import { MISPLACED_DECLARATION } from "../text/syntax/sections.js";
import { Malformed, Page } from "../text/window/page.js";
import { Nesting } from "./nesting.js";
import { checkedName, checkedValue, malformed, NO_PAGE, sectionFault, wrongField } from "./node-checks.js";
import { EXTRAS, type Extras, type WithExtras, type XmlAttributeData, type XmlNodeData } from "./node-data.js";
import { lengthOf, NodeQueue } from "./node-queue.js";

const NO_ATTRIBUTES: readonly XmlAttributeData[] = [];

/** The backend over nodes that are plain data. They are input, so it checks them as the scanner checks text. */
export class DataCursor implements Cursor {
  readonly node = new Slot();
  readonly attributes: Slot[] = [];
  readonly page = NO_PAGE;
  readonly isStream: boolean;
  readonly isFragment: boolean;
  readonly baseURI: string;
  readonly queue: NodeQueue;
  private readonly nesting: Nesting;
  private readonly outline: Outline;
  /** The place of the current node. */
  lineNumber = 0;
  linePosition = 0;
  /** The places of the attributes, where they have their own. */
  private readonly places: (XmlLocation | undefined)[] = [];
  /** How many nodes have been taken, and about how many characters they would have as text. */
  private count = 0;
  private length = 0;
  /** By depth: the value of `length` before the last start tag. */
  private readonly starts: number[] = [];
  /** Whether a limit is set that needs `length` and `starts`. */
  private readonly isMeasured: boolean;
  private hasLines = false;

  constructor(
    source: Source<XmlNodeData>,
    private readonly settings: ResolvedSettings,
    readonly scope: Scope,
  ) {
    this.queue = new NodeQueue(source);
    this.nesting = new Nesting(scope, settings);
    this.outline = new Outline(settings, null, () => undefined);
    this.isStream = source.isStream;
    this.isMeasured = this.isStream || settings.maxCharactersInDocument > 0;
    this.isFragment = settings.conformanceLevel !== "document";
    this.baseURI = settings.baseURI;
  }

  advance(): boolean {
    const { nesting, node } = this;
    try {
      while (node.isPartial) this.nextChunk();
      nesting.leaveScope();
      for (;;) {
        const data = nesting.level === 0 && this.outline.isOver ? null : this.take();
        if (data === null) return this.finish();
        if (this.show(data)) break;
      }
      return true;
    } catch (error) {
      throw error instanceof Malformed ? this.explain(error.fault) : error;
    }
  }

  private take(): XmlNodeData | null {
    const data = this.queue.take();
    if (data === null) return null;
    const { lineNumber, linePosition } = data;
    this.lineNumber = typeof lineNumber === "number" ? lineNumber : 0;
    this.linePosition = typeof linePosition === "number" ? linePosition : 0;
    if (this.lineNumber > 0) this.hasLines = true;
    this.count++;
    if (this.isMeasured) this.measure(data);
    return data;
  }

  private measure(data: XmlNodeData): void {
    const limit = this.settings.maxCharactersInDocument;
    if (data.nodeType === NodeKind.Element) this.starts[this.nesting.level] = this.length;
    this.length += lengthOf(data);
    if (limit > 0 && this.length > limit) throw this.explain(documentTooLong(limit));
  }

  /** Fills the slots. False for a text that is empty, and so no node. */
  private show(data: XmlNodeData & WithExtras): boolean {
    const { node } = this;
    const kind: NodeKind = data.nodeType;
    let isNode = true;
    if (kind === NodeKind.Element) this.showStartTag(data);
    else if (kind === NodeKind.EndElement) this.showEndTag(data);
    else if (
      kind === NodeKind.Text ||
      kind === NodeKind.Whitespace ||
      kind === NodeKind.SignificantWhitespace ||
      kind === NodeKind.CDATA
    )
      isNode = this.showText(kind, data);
    else this.showOther(kind, data);
    if (data[EXTRAS] !== undefined) takeExtras(node, data[EXTRAS]);
    return isNode;
  }

  private showStartTag({ name: given, namespaceURI, attributes = NO_ATTRIBUTES, isEmptyElement }: XmlNodeData): void {
    const { node, nesting, outline } = this;
    const { level } = nesting;
    const name = checkedName(given);
    if (level === 0) outline.checkElement(name.qualified, NO_PAGE, 0);
    if (!Array.isArray(attributes)) throw wrongField("attributes", "an array of { name, value }", attributes);
    const fault = nesting.faultOf(attributes.length);
    if (fault !== null) throw malformed(fault);
    node.reset(NodeKind.Element, name, level);
    node.isEmpty = Boolean(isEmptyElement);
    const uri = this.bindGiven(name, namespaceURI, true);
    if (attributes.length > 0) this.showAttributes(attributes as readonly XmlAttributeData[]);
    node.namespaceURI = uri ?? (name.prefix === "" ? this.scope.defaultNamespace : namespaceOf(this, node));
    if (level === 0) outline.noteRoot(node.namespaceURI);
    nesting.open(node);
  }

  /** Lets a name that brings its namespace do without a declaration. Gives that namespace, or null if it brings none. */
  private bindGiven({ prefix, role }: Name, uri: unknown, isElement: boolean): string | null {
    if (uri === undefined || uri === null || (uri === "" && prefix !== "")) return null;
    if (typeof uri !== "string") throw wrongField("namespaceURI", "a string", uri);
    if (!isElement && role !== Role.Prefixed) return role === Role.Plain ? uri : null;
    if (prefix !== "xmlns" && this.scope.lookup(prefix) === uri) return uri;
    const reason = bindingFault(prefix, uri);
    if (reason !== null) throw malformed({ code: "INVALID_NAMESPACE", reason });
    this.scope.bind(prefix, uri, this.nesting.level);
    return uri;
  }

  private showAttributes(given: readonly (XmlAttributeData & WithExtras)[]): void {
    const { node, attributes } = this;
    let hasNamespaces = false;
    for (let index = 0; index < given.length; index++) {
      const each = given[index];
      const slot = addAttribute(node, attributes, checkedName(each?.name), checkedValue(each.value, this.settings));
      slot.isDefault = each.isDefault === true;
      slot.offset = index;
      slot.schema = null;
      const extras = each[EXTRAS];
      this.places[index] = extras?.location;
      if (extras !== undefined) takeExtras(slot, extras);
      if (slot.name.role === Role.Plain && (each.namespaceURI === undefined || each.namespaceURI === "")) continue;
      this.bindGiven(slot.name, each.namespaceURI, false);
      hasNamespaces = true;
    }
    if (given.length > 1) checkUnique(this, given.length, qualifiedName);
    if (!hasNamespaces || node.kind !== NodeKind.Element) return;
    resolveNamespaces(this);
    let isChanged = false;
    for (let index = 0; index < given.length; index++) {
      const { namespaceURI } = given[index];
      const slot = attributes[index];
      if (!namespaceURI || namespaceURI === slot.namespaceURI || slot.name.role >= Role.Declaration) continue;
      slot.namespaceURI = namespaceURI;
      isChanged = true;
    }
    if (isChanged) checkUnique(this, given.length, expandedName);
  }

  private showEndTag({ name }: XmlNodeData): void {
    const { nesting } = this;
    const open = nesting.level === 0 ? null : nesting.names[nesting.level - 1].qualified;
    if (open === null || (name && name !== open)) throw malformed(mismatchedTag(String(name ?? ""), open));
    nesting.close(this.node);
  }

  /** As in a tree, text is white space by its content. */
  private showText(given: NodeKind, { value, [EXTRAS]: extras }: XmlNodeData & WithExtras): boolean {
    const { node, nesting } = this;
    const isSpace =
      given !== NodeKind.CDATA && typeof value === "string" && extras?.isPartial !== true && asSpace(value) !== null;
    const text = isSpace && value.length <= this.settings.maxValueLength ? value : checkedValue(value, this.settings);
    if (!isSpace && given >= NodeKind.Whitespace)
      throw malformed({
        code: "INVALID_CHARACTER",
        reason: `${quote(text)} is not white space`,
        advice: "Give the node the type Text.",
      });
    if (!isSpace && nesting.level === 0) this.outline.checkText(new Page("x", NOWHERE, ""), 0);
    node.reset(
      isSpace && given !== NodeKind.SignificantWhitespace ? this.scope.spaceKind : given,
      NO_NAME,
      nesting.level,
    );
    node.setValue(text);
    return text !== "" || !isSpace;
  }

  private showOther(kind: NodeKind, { name, value = "", attributes = NO_ATTRIBUTES }: XmlNodeData): void {
    const { node, outline, nesting } = this;
    const isAtTop = nesting.level === 0;
    const isProlog = kind === NodeKind.XmlDeclaration || kind === NodeKind.DocumentType;
    if (
      !isProlog &&
      kind !== NodeKind.Comment &&
      kind !== NodeKind.ProcessingInstruction &&
      kind !== NodeKind.EntityReference
    )
      throw wrongField(
        "nodeType",
        "the member of XmlNodeType for a tag, text, a comment, an instruction, a declaration, a doctype or an entity reference",
        kind,
      );
    node.reset(
      kind,
      kind === NodeKind.Comment ? NO_NAME : kind === NodeKind.XmlDeclaration ? nameOf("xml") : checkedName(name),
      nesting.level,
    );
    node.setValue(checkedValue(value, this.settings));
    if (isProlog) {
      if (!Array.isArray(attributes)) throw wrongField("attributes", "an array of { name, value }", attributes);
      this.showAttributes(attributes as readonly XmlAttributeData[]);
    }
    if (kind === NodeKind.XmlDeclaration) this.checkDeclaration(isAtTop);
    else if (kind === NodeKind.DocumentType) outline.checkDoctype(NO_PAGE, 0, isAtTop);
    else if (kind !== NodeKind.EntityReference) {
      const fault = sectionFault(kind, node.name.qualified, value);
      if (fault !== null) throw malformed(fault);
    } else if (isAtTop) outline.checkText(new Page("&", NOWHERE, ""), 0);
  }

  /** Checks an XML declaration. A user may give its value or its attributes, which say the same. */
  private checkDeclaration(isAtTop: boolean): void {
    const { node, attributes, outline } = this;
    if (!isAtTop || (this.count > 1 && !outline.isBetweenDocuments)) throw malformed(MISPLACED_DECLARATION);
    const pairs = attributes
      .slice(0, node.attributeCount)
      .map(({ name, value }) => formatAttribute(name.qualified, value));
    if (node.end === 0) node.setValue(pairs.join(" "));
    const declaration = parseDeclaration(new Page(`<?xml ${node.value}?>`, NOWHERE, ""), 0, "document");
    if (pairs.length === 0)
      for (const { name, value } of declaration.attributes) addAttribute(node, attributes, nameOf(name), value);
    outline.noteDeclaration();
  }

  private finish(): false {
    const { level, names } = this.nesting;
    if (level === 0) this.outline.checkEnd(NO_PAGE, 0, this.count);
    else
      throw malformed({
        code: "UNEXPECTED_END",
        reason: `The nodes end inside the element ${quote(names[level - 1].qualified)}`,
        advice: "Give it an EndElement, or `isEmptyElement`.",
      });
    return false;
  }

  private explain(fault: Fault): XmlError {
    const isPlaced = this.lineNumber > 0 || this.count === 0 || fault.code === "UNEXPECTED_END";
    return errorOf(
      isPlaced ? fault : { ...fault, reason: `${fault.reason}, at node ${this.count}` },
      this.locate(this.node),
    );
  }

  locate(slot: Slot): XmlLocation {
    const own = slot.kind === NodeKind.Attribute ? this.places[slot.offset] : undefined;
    return own ?? { lineNumber: this.lineNumber, linePosition: this.linePosition };
  }

  /** Only the nodes of a subclass have ranges. Their slots have the extras as their origin. */
  rangeOf({ origin }: Slot): XmlRange | null | undefined {
    return origin && (origin as Extras).range;
  }

  ancestorAt(depth: number): Pick<Slot, "name" | "namespaceURI"> {
    return this.nesting.ancestorAt(depth);
  }

  close(hasFailed: boolean): Promise<void> | undefined {
    return this.queue.source.close(hasFailed);
  }

  /** A stream may have lines until its first node shows that it has none. */
  get hasLineInfo(): boolean {
    return this.count > 0 ? this.hasLines : this.isStream || (this.queue.peek()?.lineNumber ?? 0) > 0;
  }

  /** Only the nodes of a subclass come in pieces. */
  nextChunk(): string {
    const piece = this.queue.take() as XmlNodeData & WithExtras;
    this.node.isPartial = piece[EXTRAS]!.isPartial;
    this.node.origin = piece[EXTRAS]!;
    this.length += piece.value!.length;
    return piece.value!;
  }

  refill(): Promise<void> {
    return this.queue.pace.wait(this.queue.source);
  }

  holdElement(limit: number): void {
    const { name, depth, isEmpty } = this.node;
    if (!isEmpty)
      this.holdRecord({ name: name.qualified, depth, limit, mark: this.locate(this.node), offset: 0 }, true);
  }

  holdRecord(record: RecordStart, isNeeded = record.limit < Infinity): boolean {
    const { depth, limit } = record;
    if (isNeeded && !this.queue.hold(this.nesting.level - depth, limit - this.lengthFrom(depth))) throw tooLong(record);
    return true;
  }

  checkRecord(record: RecordStart): void {
    if (this.lengthFrom(record.depth) > record.limit) throw tooLong(record);
  }

  private lengthFrom(depth: number): number {
    return this.isMeasured ? this.length - this.starts[depth] : 0;
  }

  rest(): void {
    this.queue.rest();
  }
}

const tooLong = ({ name, limit, mark }: RecordStart): XmlError => errorOf(recordTooLong(name, limit), mark);

function takeExtras(slot: Slot, extras: Extras): void {
  const { schema, schemaType, quote, isPartial } = (slot.origin = extras);
  slot.schema = schema;
  slot.schemaType = schemaType;
  slot.quote = quote;
  slot.isPartial = isPartial;
}
