import type { Document } from "@xmldom/xmldom";
import type { Bindings } from "../../core/bindings.js";
import { type Cursor, markOf, type RecordStart } from "../../core/cursor.js";
import { InvalidOperationError, XPathError } from "../../core/errors.js";
import { entryOf } from "../../core/maps.js";
import { declarationName, XML_NAMESPACE, XMLNS_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import { changesAt, type Scope } from "../../core/scope.js";
import { quote } from "../../core/strings.js";
import { setFence } from "../../dom/edits.js";
import type { Linked } from "../../dom/light-nodes.js";
import { builderFor } from "../../dom/load/load.js";
import type { TreeBuilder } from "../../dom/load/tree-builder.js";
import { type AnyNode, parentOf } from "../../dom/any-node.js";
import { loadValue } from "../../reader/content/node-text.js";
import { Reach } from "../../xpath/stream/reach.js";
import { parse } from "../../xpath/syntax/parse.js";
import { attach, childrenOf, detach } from "../links.js";
import { Original } from "../original.js";
import { Printer } from "../print/printer.js";
import { Pieces } from "../print/source-copy.js";
import { EditedTree } from "../tree.js";
import type { Records } from "./records.js";

/** One record as a tree. Its parent is a stand-in for the real one, or the document if it is the root. */
export class EditedRecord extends EditedTree {
  isOver = false;

  constructor(
    private readonly trees: RecordTrees,
    readonly parent: AnyNode,
    readonly element: AnyNode,
  ) {
    super(new Original(trees.records, trees.builder.sourceMap!), trees.builder.document as unknown as AnyNode);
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
    const { printer } = this.trees;
    printer.begin(this.original, changes, output);
    return printer;
  }

  toString(): string {
    const { records } = this.trees;
    const output = new Pieces();
    this.beginCall();
    records.mayWait = false;
    try {
      const printer = this.printer(output);
      printer.printItem({ node: this.element, row: 1, isAdded: false }, printer.lineStartOf(1), false);
    } finally {
      records.mayWait = true;
    }
    return records.copy.textOf(output);
  }

  toBytes(): Uint8Array {
    return this.trees.records.copy.encodeAgain(this.toString());
  }
}

/** Builds each record in turn, in one document. */
export class RecordTrees {
  readonly builder: TreeBuilder;
  printer!: Printer;
  private parent: AnyNode | null = null;
  /** What the stand-in was made for. */
  private around: readonly [Bindings | null, string, string, number] | null = null;
  /** The record that is being built, and whether the cursor's node is in it yet. */
  private start: RecordStart | null = null;
  private isAdded = false;
  private readonly reaches = new Map<string, string | null>();

  constructor(readonly records: Records) {
    this.builder = builderFor(records.walk, true);
    setFence(this.builder.document as unknown as AnyNode, (expression, context) => this.fence(expression, context));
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

  /** On a record's start tag: makes a stand-in for its parent, unless the last one will do. */
  private enter(cursor: Cursor): void {
    const { scope, node } = cursor;
    const { document } = this.builder;
    const { depth } = node;
    const restore = scope.deepest >= depth ? changesAt(scope, depth) : null;
    scope.leave(depth);
    const [bindings, space, language, known] = this.around ?? [];
    if (
      bindings !== scope.snapshot ||
      space !== scope.space ||
      language !== scope.language ||
      (known === 0) !== (depth === 0)
    ) {
      this.around = [scope.snapshot, scope.space, scope.language, depth];
      for (const child of childrenOf(document as unknown as AnyNode)) detach(child);
      this.parent = (depth === 0 ? document : standIn(document, scope)) as unknown as AnyNode;
      this.printer = new Printer(this.records, scope.copy());
    }
    restore?.();
    for (let child; (child = this.parent!.firstChild) !== null;) detach(child);
    this.builder.restart(depth === 0 ? null : this.parent);
    this.builder.sourceMap!.clear(cursor.markupStart!);
  }

  /**
   * A step, from a record's start tag to its last node. `onElement` hears of each element inside it. With `isShallow` only the
   * tag is taken, and the walk stays on that.
   */
  build(isShallow: boolean, onElement: ((element: AnyNode) => void) | null): EditedRecord {
    const { builder, records } = this;
    const { walk, chooser, settings } = records;
    const { cursor } = walk;
    const { node } = cursor;
    if (this.start === null) {
      this.enter(cursor);
      const { name, depth, offset } = node;
      this.start = { name: name.qualified, depth, mark: markOf(cursor), offset, limit: settings.maxRecordLength };
      this.isAdded = false;
    }
    const { start } = this;
    for (const mover = (onElement === null && chooser!.watcher) || cursor; ; this.isAdded = false) {
      if (!this.isAdded) {
        if (node.isPartial) loadValue(walk);
        const added = builder.add() as AnyNode;
        this.isAdded = true;
        if (node.depth === start.depth && (isShallow || node.isEmpty || node.kind === NodeKind.EndElement)) break;
        if (onElement !== null && node.kind === NodeKind.Element && node.depth > start.depth) onElement(added);
        cursor.checkRecord!(start);
      }
      mover.advance();
    }
    cursor.checkRecord!(start);
    this.start = null;
    return new EditedRecord(this, this.parent!, builder.sourceMap!.nodes[1]);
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
