import type { Document } from "@xmldom/xmldom";
import { InvalidOperationError, XPathError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { declarationName, XML_NAMESPACE, XMLNS_NAMESPACE } from "../../core/names.js";
import type { Scope } from "../../core/scope.js";
import { quote } from "../../core/strings.js";
import { type AnyNode, parentOf } from "../../dom/any-node.js";
import { setFence } from "../../dom/edits.js";
import type { Linked } from "../../dom/light-nodes.js";
import { builderFor } from "../../dom/load/load.js";
import type { TreeBuilder } from "../../dom/load/tree-builder.js";
import { Column } from "../../dom/source-map.js";
import { Reach } from "../../xpath/stream/reach.js";
import { parse } from "../../xpath/syntax/parse.js";
import { attach, childrenOf, detach } from "../links.js";
import { Original } from "../original.js";
import { withNewValues } from "../print/new-values.js";
import { Printer } from "../print/printer.js";
import { Pieces } from "../print/pieces.js";
import { EditedTree } from "../tree.js";
import type { Records } from "./records.js";

/** The record that a `RecordDocument` holds now. */
export class EditedRecord extends EditedTree {
  isOver = false;
  /** The record that has taken this one's place, if this one lacked children. */
  completed: EditedRecord | null = null;
  readonly parent: AnyNode;
  readonly element: AnyNode;

  constructor(protected readonly home: RecordDocument) {
    super(new Original(home.records, home.builder.sourceMap!), home.document);
    this.parent = home.parent;
    this.element = this.original.map.nodes[1];
  }

  override beginCall(): void {
    if (this.isOver)
      throw new InvalidOperationError(
        "This record has been written. Finish its edits before the function returns, or return a promise.",
      );
    super.beginCall();
  }

  /** The record's printer, ready for it. */
  printer(output: Pieces, changes = this.original.compare(this.parent)): Printer {
    const { printer } = this.home;
    printer.begin(this.original, changes, output);
    return printer;
  }

  /** The record alone, as it is now. */
  print(changes: Uint8Array, isAmongText: () => boolean): Pieces {
    const { original } = this;
    const start = original.offset(1, Column.Start);
    const quick = withNewValues(original, changes, this.home.printer.speller, start, original.offset(1, Column.End));
    if (quick !== null) return quick;
    const output = new Pieces();
    const item = { node: this.element, row: 1, isAdded: false };
    this.printer(output, changes).printItem(item, original.source.copy.lineStartAt(start), isAmongText());
    return output;
  }

  toString(): string {
    const { records } = this.home;
    this.beginCall();
    records.mayWait = false;
    try {
      return records.copy.textOf(this.print(this.original.compare(this.parent), () => false));
    } finally {
      records.mayWait = true;
    }
  }

  toBytes(): Uint8Array {
    return this.home.records.copy.encodeAgain(this.toString());
  }
}

/** A document that holds one record at a time. The record's parent is a stand-in for the real one, unless it is the root. */
export class RecordDocument {
  readonly builder: TreeBuilder;
  readonly document: AnyNode;
  parent!: AnyNode;
  /** What is in scope around the record. */
  outer!: Scope;
  printer!: Printer;
  private readonly reaches = new Map<string, string | null>();

  constructor(readonly records: Records) {
    this.builder = builderFor(records.walk, true);
    this.document = this.builder.document as unknown as AnyNode;
    setFence(this.document, (expression, context) => this.fence(expression, context));
  }

  private fence(expression: string, context: AnyNode): void {
    let depth = 0;
    for (let at = parentOf(context); at !== null && at !== this.parent; at = parentOf(at)) depth++;
    if (this.reaches.size > 1000) this.reaches.clear();
    const outside = entryOf(
      this.reaches,
      depth === 0 ? expression : `${depth}\0${expression}`,
      () => new Reach(parse(expression), depth).outside,
    );
    if (outside === null) return;
    throw new XPathError(
      `${quote(expression)} would leave the record, by ${outside}. Paths start at the record, so write ".//name" for any depth in it.`,
    );
  }

  /** Makes the parent for the next records. */
  placeIn(outer: Scope, isRoot: boolean): void {
    const { document } = this;
    for (const child of childrenOf(document)) detach(child);
    this.parent = isRoot ? document : standIn(document as unknown as Document, outer);
    this.printer = new Printer(this.records, (this.outer = outer));
  }

  /** Takes the last record out, and starts on one that stands at an offset of the source. */
  restart(offset: number): void {
    const { builder, parent } = this;
    for (let child; (child = parent.firstChild) !== null;) detach(child);
    builder.restart(parent === this.document ? null : parent);
    builder.sourceMap!.clear(offset);
  }
}

/** An element in the document that has what is in scope, and nothing else. */
function standIn(document: Document, scope: Scope): AnyNode {
  const element = document.createElementNS(scope.defaultNamespace || null, "parent");
  for (const [prefix, uri] of scope.bindings()) element.setAttributeNS(XMLNS_NAMESPACE, declarationName(prefix), uri);
  if (scope.space !== "") element.setAttributeNS(XML_NAMESPACE, "xml:space", scope.space);
  if (scope.language !== "") element.setAttributeNS(XML_NAMESPACE, "xml:lang", scope.language);
  attach(document as unknown as AnyNode, element as unknown as Linked, null);
  return element as unknown as AnyNode;
}
