import type { AnyNode } from "../../dom/any-node.js";
import { locationOf } from "../../dom/light-nodes.js";
import { Column } from "../../dom/source-map.js";
import { loadValue } from "../../reader/content/node-text.js";
import { scan, scannerUnder } from "../../text/xml-text-reader.js";
import { programFor } from "../../xpath/expression.js";
import { LocationPath } from "../../xpath/steps/location-path.js";
import { Axis } from "../../xpath/syntax/syntax-tree.js";
import type { EditedTree } from "../tree.js";
import { EditedRecord, RecordDocument } from "./record-tree.js";

// To build a record takes several times as long as to read it, and a `set` seldom looks at much of it. So records are built
// with only the children that earlier calls have needed. One that proves to lack something is built again from its text.

/** The local name of the only children that a `set` of this path looks into. `""` if it needs none, and null if it may need any. */
function childFor(path: string): string | null {
  const { root, prefixes } = programFor(path);
  if (!(root instanceof LocationPath) || root.origin !== "context") return null;
  const goesDown = root.steps.every(
    ({ axis, predicates }) => (axis === Axis.Child || axis === Axis.Attribute) && predicates.length === 0,
  );
  const name = goesDown ? root.steps[0]?.test.localName : undefined;
  if (name === undefined || root.steps[0].axis === Axis.Child) return name ?? null;
  // A new declaration on the record bears on all that it holds.
  return prefixes.length === 0 && name !== "xmlns" ? "" : null;
}

/** With more paths than this, records are built whole. */
const MOST_PATHS = 100;

/** What the edits of one stream have needed so far. */
export class Needs {
  /** The local names of the children to build. Null for all. */
  children: Set<string> | null = new Set();
  private readonly paths = new Set<string>();

  /** Whether the last record has what a `set` of this path needs. If not, later ones will. */
  cover(path: string): boolean {
    const { children, paths } = this;
    if (children === null || paths.has(path)) return children !== null;
    const name = paths.size < MOST_PATHS ? childFor(path) : null;
    const isThere = name === "" || children.has(name!);
    paths.add(path);
    if (name === null) this.children = null;
    else children.add(name);
    return isThere;
  }
}

/** A record without its own text, and without the children that no edit has needed yet. */
export class PartialRecord extends EditedRecord {
  // A program may keep a record, and ask for its node when the stream has moved on.
  private readonly start = this.original.offset(1, Column.Start);
  private readonly text = this.home.records.copy.slice(this.start, this.original.offset(1, Column.End));
  private readonly outer = this.home.outer;
  private readonly attributeLists = this.home.records.scanner.state.attributeLists;
  /** Whether `needs` knows why the record is to be completed. */
  private isExplained = false;

  constructor(
    home: RecordDocument,
    private readonly needs: Needs,
  ) {
    super(home);
  }

  override suffices(path: string): boolean {
    this.isExplained = !this.needs.cover(path);
    return !this.isExplained;
  }

  override complete(redo: (tree: EditedTree, element: AnyNode) => void): void {
    const { records } = this.home;
    const { lineNumber, linePosition } = locationOf(this.element);
    if (!this.isExplained) this.needs.children = null;
    const walk = scan(this.text, {
      ...records.settings,
      namespaces: Object.fromEntries(this.outer.bindings()),
      lineNumberOffset: lineNumber - 1,
      linePositionOffset: linePosition - "<".length - 1,
      signal: undefined,
    });
    const { state } = scannerUnder(walk);
    state.attributeLists = this.attributeLists;
    state.entities.mayBeIncomplete = true;
    // Once this record has been written, its document holds another.
    const home = this.isOver ? new RecordDocument(records) : this.home;
    const { builder } = home;
    if (this.isOver) home.placeIn(this.outer, false);
    home.restart(0);
    builder.cursor = walk.cursor;
    try {
      for (; walk.advance(); builder.add()) loadValue(walk);
    } finally {
      builder.cursor = records.walk.cursor;
    }
    builder.sourceMap!.origin = this.start;
    const record = (this.completed = new EditedRecord(home));
    redo(record, record.element);
    record.isOver = this.isOver;
  }
}
