import type { Element } from "@xmldom/xmldom";
import type { XmlBytes } from "../../convert/binary.js";
import { State } from "../../core/node-type.js";
import { describe } from "../../core/strings.js";
import { locationOf } from "../../dom/light-nodes.js";
import type { AnyNode } from "../../dom/any-node.js";
import { Column } from "../../dom/source-map.js";
import { joinBytes, NO_BYTES } from "../../text/decode/decoders.js";
import type { XmlSource, XmlStream } from "../../text/source/source.js";
import { programFor, type XPathExpression } from "../../xpath/expression.js";
import { checkTopLevel } from "../checks.js";
import { XmlEditor } from "../editor.js";
import { givenIn } from "../given.js";
import { childrenOf } from "../links.js";
import { checkEditOptions, EDITOR_OPTIONS, type XmlEditOptions, type XmlEditorOptions } from "../options.js";
import { Changed } from "../original.js";
import { rowOf } from "../print/children.js";
import { emptiedLine, type Gap, isGap, type Item, layOut, lineStartIn } from "../print/layout.js";
import { Pieces } from "../print/pieces.js";
import { type Extent, RecordBuilder } from "./record-builder.js";
import type { EditedRecord } from "./record-tree.js";
import { outputOf, recordPaths, Records, type StreamJob } from "./records.js";

/** Output is handed on once about this much of the source has passed. */
const BATCH = 0x10000;

/** The error from an edit, with the line of its record. */
function inRecord(error: unknown, element: AnyNode): unknown {
  const place = `In the record at line ${locationOf(element).lineNumber}: `;
  if (!(error instanceof Error) || !Object.isExtensible(error))
    return new Error(place + (error instanceof Error ? error.message : `The edit threw ${describe(error)}.`), {
      cause: error,
    });
  const { message, stack } = error;
  return Object.defineProperties(error, {
    message: { value: place + message, writable: true, configurable: true },
    stack: { value: stack?.replace(message, () => place + message), writable: true, configurable: true },
  });
}

/** @internal One call of `rewrite`. */
export class Rewrite implements StreamJob {
  /** Whether any record has been printed otherwise than it was. */
  hasChanges = false;
  private builder: RecordBuilder | null = null;
  private phase: "seek" | "build" | "print" | "rest" = "seek";
  private record: EditedRecord | null = null;
  private output = new Pieces();
  /** The output has the source up to `copied`, but for the white space `gap`, which a record after it may yet change. */
  private copied = 0;
  private gap = "";
  /** The offset up to which the output has been handed on. */
  private taken = 0;
  /** The last byte of an output that may look whole, which waits until the source has proved to be so. */
  private heldBack = NO_BYTES;
  private callOptions: XmlEditOptions | null = null;

  constructor(
    readonly records: Records,
    private readonly edit: (record: XmlEditor<Element>) => unknown,
    private readonly extent: Extent,
  ) {}

  run(): boolean | PromiseLike<unknown> {
    const { records } = this;
    while (records.passed - this.taken < BATCH || this.phase === "print") {
      // An edit may have caught the error of a record that could not be completed.
      if (records.walk.state === State.Error) throw records.walk.family.failure;
      if (this.phase === "seek") this.phase = records.seek() ? "build" : "rest";
      else if (this.phase === "print") {
        this.print(this.record!.completed ?? this.record!);
        this.phase = "seek";
      } else if (this.phase === "build") {
        const editing = this.editRecord();
        if (editing !== null) return editing;
      } else if (!records.takeRest()) return true;
    }
    return false;
  }

  private editRecord(): PromiseLike<unknown> | null {
    const { records } = this;
    const builder = (this.builder ??= new RecordBuilder(records, this.extent));
    const record = (this.record = builder.build());
    const { element } = record;
    // The option `optional` is about the records. An edit in one is optional only by its own option.
    const options = (this.callOptions ??= { ...records.options, optional: false });
    this.phase = "print";
    try {
      if (builder.inner.length > 0)
        for (const inner of builder.inner.splice(0)) this.edit(new XmlEditor(record, inner, options));
      const result = this.edit(new XmlEditor(record, element, options)) as
        Partial<PromiseLike<unknown>> | null | undefined;
      return typeof result?.then === "function"
        ? Promise.resolve(result).catch((error) => Promise.reject(inRecord(error, element) as Error))
        : null;
    } catch (error) {
      throw inRecord(error, element);
    }
  }

  /** A step: it may wait for the source after the record, and then changes nothing. */
  private print(record: EditedRecord): void {
    const { records } = this;
    const { original, parent } = record;
    const end = original.offset(1, Column.End);
    const changes = original.compare(parent);
    record.isOver = true;
    if (changes[0] !== 0) {
      if (original.supplied.has(1)) throw original.insideEntity(1);
      if ((changes[0] & Changed.Children) !== 0) this.replace(record, records.isAmongText(end));
      else {
        const pieces = record.print(
          changes,
          () => changes.some((change) => (change & Changed.Children) !== 0) && records.isAmongText(end),
        );
        this.copyUpTo(original.offset(1, Column.Start));
        this.copied = end;
        this.output.append(pieces);
      }
      this.hasChanges = true;
    }
    records.passed = end;
  }

  /** For a record that has gone, or has new siblings: lays those out with the white space on both sides of it. */
  private replace(record: EditedRecord, hasText: boolean): void {
    const { records } = this;
    const { copy } = records;
    const { original, parent, element } = record;
    const [start, end] = [original.offset(1, Column.Start), original.offset(1, Column.End)];
    const [from, to] = [copy.spaceStart(start, this.copied), records.spaceEnd(end)];
    const nodes = childrenOf(parent);
    if (parent === record.document) checkTopLevel(nodes, records.settings);
    const pieces = new Pieces();
    const printer = record.printer(pieces);
    const lineStart = copy.lineStartAt(start);
    const { isPreserving } = printer.tags;
    const isAmongText = hasText || isPreserving || !/^(?:<(?!!\[)|&|$)/.test(copy.slice(to, to + 3));
    let [before, after] = [(from === this.copied ? this.gap : "") + copy.slice(from, start), copy.slice(end, to)];
    const emptied = nodes.length === 0 && !isPreserving ? emptiedLine(before, after) : null;
    if (nodes.length === 0)
      [before, after] = ["", before.slice(0, before.length - (emptied?.[0] ?? 0)) + after.slice(emptied?.[1])];

    const items = nodes.map((node, index): Item => {
      const isJoined = index > 0 && givenIn.has(node) && givenIn.get(node) === givenIn.get(nodes[index - 1]);
      return {
        node,
        row: node === element ? 1 : rowOf(node, original),
        isAdded: node !== element,
        isJoined,
        lineStart,
      };
    });
    const gaps = [before, after].map((text): (Gap | Item)[] => [text === "" ? NEIGHBOUR : { text, isClosing: false }]);
    const parts = [gaps[0], items, gaps[1]].flat();
    const laid = isAmongText ? parts : layOut(parts, { child: () => "", closing: () => "" });
    let space = "";
    for (const part of laid.filter((each) => each !== NEIGHBOUR)) {
      if (isGap(part)) space += part.text;
      else {
        const [before, after] = isAmongText ? printer.speller.breaksAround(part.node) : ["", ""];
        pieces.add(space + before);
        printer.printItem(part, isAmongText ? "" : lineStartIn(space), isAmongText || part.isBesideText === true);
        pieces.add(after);
        space = "";
      }
    }
    if (from > this.copied) this.copyUpTo(from);
    [this.copied, this.gap] = [to, space];
    this.output.append(pieces);
  }

  private copyUpTo(offset: number): void {
    this.output.add(this.gap);
    this.output.copy(this.copied, offset);
    this.copied = offset;
    this.gap = "";
  }

  take(isLast: boolean): Uint8Array | null {
    const { records, output } = this;
    const { copy, passed } = records;
    if (records.encoding === undefined || (passed <= this.taken && !isLast)) return null;
    const end = isLast ? copy.end : copy.spaceStart(passed, Math.max(this.taken, passed - BATCH / 2));
    if (end > this.copied || isLast) this.copyUpTo(end);
    this.output = new Pieces();
    const bytes = joinBytes(this.heldBack, copy.bytesOf(output, isLast));
    copy.release((this.taken = Math.min(end, this.copied)));
    const length = isLast || !records.isOutsideRoot ? bytes.length : Math.max(bytes.length - 1, 0);
    this.heldBack = bytes.slice(length);
    return length === 0 ? null : bytes.subarray(0, length);
  }
}

/** Stands for the node beside a record, where no white space lies between them. */
const NEIGHBOUR = { isAdded: false, lineStart: "" } as Item;

/**
 * Edits a document of any size, and gives the output's bytes as it goes. Each match of a streamable expression goes to
 * `edit`, as an editor whose `node` is that record. All else is copied as it is. Unless `optional` is set, it ends in an
 * `XmlError` with the code `NO_MATCH` if it has found no record. The source is released however the output ends.
 */
export function rewrite(
  source: XmlSource | XmlStream,
  expression: string | XPathExpression,
  edit: (record: XmlEditor<Element>) => unknown,
  options?: XmlEditorOptions,
): AsyncIterableIterator<XmlBytes> {
  const program = programFor(expression);
  const [paths, checked] = [recordPaths(program), checkEditOptions(options, EDITOR_OPTIONS)];
  if (typeof edit !== "function") throw new TypeError(`The edit must be a function, not ${describe(edit)}.`);
  return outputOf(new Rewrite(new Records(source, program, paths, checked), edit, "outermost"));
}
