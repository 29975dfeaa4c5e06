import type { Cursor } from "../../core/cursor.js";
import { XmlError, type XmlLocation } from "../../core/errors.js";
import { NO_NAME } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Validating, ValidationSettings } from "../../core/schema.js";
import { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { ForwardingCursor } from "../../reader/walk/forwarding-cursor.js";
import type { Globals } from "../components.js";
import { Content, type Frame } from "./frame.js";
import { Validator } from "./validator.js";

/** An element that the schema has supplied a text for, whose nodes are still to come. */
interface Supplied {
  readonly frame: Frame;
  readonly depth: number;
  text: string | null;
}

/** Validates the nodes of another cursor as they pass, and adds the defaults. */
export class ValidatingCursor extends ForwardingCursor implements Validating {
  private readonly validator: Validator;
  private supplied: Supplied | null = null;
  private isValidating = true;

  constructor(inner: Cursor, globals: Globals, settings: ValidationSettings) {
    super(inner);
    this.validator = new Validator(inner, globals, settings);
  }

  demandRoot(name: string): void {
    this.validator.root = name;
  }

  announce(tag: Slot): void {
    this.validator.open(tag);
  }

  stopValidating(): void {
    this.isValidating = false;
  }

  advance(): boolean {
    const { node, validator } = this;
    if (this.supplied !== null) return this.showSupplied(this.supplied);
    if (!this.isValidating) return this.inner.advance();
    // The backend would drop the rest of a long text unseen.
    while (node.isPartial) this.nextChunk();
    if (!this.inner.advance()) return false;

    const { frame } = validator;
    switch (node.kind) {
      case NodeKind.Element: {
        const opened = (node.schema = validator.start(node));
        if (node.isEmpty) this.end(opened);
        return true;
      }
      case NodeKind.EndElement:
        this.end((node.schema = frame!));
        return true;
      case NodeKind.Whitespace:
      case NodeKind.SignificantWhitespace:
      case NodeKind.Text:
      case NodeKind.CDATA:
        node.schema = frame;
        if (frame !== null) this.takeText(frame);
        return true;
      default:
        node.schema = frame;
        this.takeOther();
        return true;
    }
  }

  private takeText(frame: Frame): void {
    const { node } = this;
    const isSpace = node.kind >= NodeKind.Whitespace;
    this.validator.addText(frame, node, isSpace);
    // As in .NET: where text is content, so is white space.
    if (isSpace && frame.type !== null && (frame.content === Content.Simple || frame.content === Content.Mixed))
      node.kind = NodeKind.SignificantWhitespace;
  }

  private takeOther(): void {
    const { node } = this;
    if (node.kind === NodeKind.DocumentType) this.validator.references.noteDoctype(node);
    // Only a start tag gives its attributes their facts anew.
    for (let index = 0; index < node.attributeCount; index++) this.attributes[index].schema = null;
    if (node.kind !== NodeKind.EntityReference || this.inner.enterEntity?.()) return;
    throw new XmlError(
      "UNRESOLVED_ENTITY",
      `The text of entity ${quote(node.name.qualified)} is not known, so it cannot be validated`,
      {
        ...this.inner.locate(node, false),
        advice: "Supply it through the `entities` or `resolveExternal` setting.",
      },
    );
  }

  private end(frame: Frame): void {
    const { node } = this;
    const text = this.validator.end(frame);
    if (text === null || text === "") return;
    const isOnEndTag = !node.isEmpty;
    node.isEmpty = false;
    this.supplied = { frame, depth: node.depth, text };
    if (isOnEndTag) this.showSupplied(this.supplied);
  }

  /** Shows the supplied text, and the next time the end tag. */
  private showSupplied(supplied: Supplied): true {
    const { node } = this;
    const { frame, depth, text } = supplied;

    if (text === null) {
      node.reset(NodeKind.EndElement, frame.name, depth);
      node.namespaceURI = frame.namespaceURI;
      this.supplied = null;
    } else {
      node.reset(NodeKind.Text, NO_NAME, depth + 1);
      node.setValue(text);
      supplied.text = null;
    }
    return true;
  }

  override nextChunk(): string {
    const chunk = new Slot();
    chunk.setValue(this.inner.nextChunk!());
    chunk.offset = this.node.offset;
    const { frame } = this.validator;
    if (frame !== null && this.isValidating) this.validator.addText(frame, chunk, false);
    return chunk.value;
  }

  /** What the schema has supplied stands where its element does. */
  override locate(slot: Slot, ofValue: boolean): XmlLocation {
    const isSupplied = slot.kind === NodeKind.Attribute && slot.schema?.isDefault === true;
    return isSupplied ? this.inner.locate(this.node, false) : this.inner.locate(slot, ofValue);
  }

  override get markupStart(): number | undefined {
    return this.supplied?.text === null ? -1 : super.markupStart;
  }

  override holdElement(limit: number, validator: Cursor | null): void {
    if (this.supplied === null) super.holdElement(limit, validator);
  }
}
