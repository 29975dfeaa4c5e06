import type { Bindings } from "../../core/bindings.js";
import { type Cursor, markOf, type RecordStart } from "../../core/cursor.js";
import { NodeKind } from "../../core/node-type.js";
import { changesAt } from "../../core/scope.js";
import type { AnyNode } from "../../dom/any-node.js";
import { loadValue } from "../../reader/content/node-text.js";
import { Needs, PartialRecord } from "./partial-record.js";
import { EditedRecord, RecordDocument } from "./record-tree.js";
import type { Records } from "./records.js";

/** @internal How much of a match the command needs: its start tag alone, or also the matches inside it. */
export type Extent = "tag" | "outermost" | "nested";

/** Builds each record in turn, as its nodes pass. */
export class RecordBuilder {
  /** For the extent `"nested"`: the matches inside the last record. */
  readonly inner: AnyNode[] = [];
  private readonly home: RecordDocument;
  private readonly needs = new Needs();
  /** The bindings that the records' parent was made for. */
  private bindings: Bindings | null | undefined = undefined;
  /** The record that is being built, and whether the cursor's node has been dealt with. */
  private start: RecordStart | null = null;
  private isTaken = false;
  /** An element inside the record that may be a match. To test it may starve. */
  private untested: AnyNode | null = null;
  /** The local names of the children to build, or null for all, and whether the cursor is in one of those. */
  private children: ReadonlySet<string> | null = null;
  private isInWanted = false;

  constructor(
    private readonly records: Records,
    private readonly extent: Extent,
  ) {
    this.home = new RecordDocument(records);
    const { schema, renameNamespaces } = records.settings;
    // A record's text alone would not give the same nodes again.
    if (extent !== "outermost" || schema !== undefined || renameNamespaces !== undefined) this.needs.children = null;
  }

  /** On a record's start tag. */
  private enter(cursor: Cursor): RecordStart {
    const { home, records } = this;
    const { scope } = cursor;
    const { name, depth, offset, isEmpty } = cursor.node;
    const restore = scope.deepest >= depth ? changesAt(scope, depth) : null;
    scope.leave(depth);
    if (
      this.bindings !== scope.snapshot ||
      home.outer.space !== scope.space ||
      home.outer.language !== scope.language ||
      (home.parent === home.document) !== (depth === 0)
    ) {
      this.bindings = scope.snapshot;
      home.placeIn(scope.copy(), depth === 0);
    }
    restore?.();
    home.restart(cursor.markupStart!);
    this.children = isEmpty || depth === 0 || records.entities.general.size > 0 ? null : this.needs.children;
    this.isTaken = false;
    return { name: name.qualified, depth, mark: markOf(cursor), offset, limit: records.settings.maxRecordLength };
  }

  /** A step, from a record's start tag to its last node. For the extent `"tag"` the walk stays on the tag. */
  build(): EditedRecord {
    const { records, extent, home } = this;
    const { walk, chooser } = records;
    const { cursor } = walk;
    const { node } = cursor;
    const start = (this.start ??= this.enter(cursor));
    for (const mover = (extent !== "nested" && chooser!.watcher) || cursor; ; this.isTaken = false) {
      if (!this.isTaken) {
        if (node.isPartial) loadValue(walk);
        const level = node.depth - start.depth;
        const isLast = node.isEmpty || node.kind === NodeKind.EndElement;
        if (this.children !== null && level > 0) this.addIfWanted(cursor, level, isLast);
        else {
          const added = home.builder.add() as AnyNode;
          if (extent === "nested" && level > 0 && node.kind === NodeKind.Element) this.untested = added;
        }
        this.isTaken = true;
        if (level === 0 && (isLast || extent === "tag")) break;
        cursor.checkRecord!(start);
      }
      if (this.untested !== null && chooser!.matches()) this.inner.push(this.untested);
      this.untested = null;
      mover.advance();
    }
    cursor.checkRecord!(start);
    this.start = null;
    return this.children === null ? new EditedRecord(home) : new PartialRecord(home, this.needs);
  }

  private addIfWanted(cursor: Cursor, level: number, isLast: boolean): void {
    const { kind, name } = cursor.node;
    const isOpening = kind === NodeKind.Element;
    if (level === 1 && isOpening) this.isInWanted = this.children!.has(name.localName);
    if (this.isInWanted) this.home.builder.add();
    else if (isOpening && !isLast) cursor.readLeaf?.();
    if (level === 1 && isLast) this.isInWanted = false;
    if ((isOpening || isLast) && !this.isInWanted) cursor.passText?.(false);
  }
}
