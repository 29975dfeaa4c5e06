import type { XmlBytes } from "../../convert/binary.js";
import type { Cursor } from "../../core/cursor.js";
import { XmlError } from "../../core/errors.js";
import { NodeKind } from "../../core/node-type.js";
import type { Requirement } from "../../core/settings.js";
import { quote } from "../../core/strings.js";
import { joinAll } from "../../text/decode/decoders.js";
import type { XmlSource, XmlStream } from "../../text/source/source.js";
import type { Program } from "../../xpath/evaluate/compile.js";
import { programFor, type XPathExpression } from "../../xpath/expression.js";
import { checkEditOptions, EDITOR_OPTIONS, type XmlEditorOptions } from "../options.js";
import { Pieces } from "../print/pieces.js";
import { outputOf, recordPaths, Records, type StreamJob } from "./records.js";

/** The options of `split`. */
export interface XmlSplitOptions extends XmlEditorOptions {
  /** The most records that a part may have. */
  readonly records: number;
}

const OPTIONS: Record<keyof XmlSplitOptions, Requirement> = {
  ...EDITOR_OPTIONS,
  records: ["a whole number from 1 up", (value) => Number.isSafeInteger(value) && (value as number) > 0],
};

/** An element that is open outside the records. */
interface Ancestor {
  readonly start: number;
  readonly end: number;
  /** Its start tag and an end tag for it, each with the white space before. They are made once a record is found inside. */
  tags: readonly [string, string] | null;
}

/** One call of `split`. What lies between two parts' records goes to the later part, from where the earlier one's elements have ended. */
class Split implements StreamJob {
  readonly records: Records;
  private readonly open: Ancestor[] = [];
  /** What stood before the first record, and the elements that were open there. */
  private head: { readonly bytes: Uint8Array; readonly open: readonly Ancestor[] } | null = null;
  /** The start of the part in hand, and where the source goes on after that. */
  private start: Uint8Array[] = [];
  private copied = 0;
  /** Where the part would end if the next record were the first of another, and how many elements are open there. */
  private cut = 0;
  private level = 0;
  private recordDepth = -1;
  private isOver = false;
  private part: Uint8Array | null = null;

  constructor(
    source: unknown,
    program: Program,
    options: XmlEditorOptions,
    private readonly most: number,
  ) {
    this.records = new Records(source, program, recordPaths(program), options, (cursor) => this.onTag(cursor));
  }

  private onTag({ node, markupStart, markupEnd }: Cursor): void {
    const { open } = this;
    if (node.kind === NodeKind.EndElement) open.pop();
    else if (!node.isEmpty) open.push({ start: markupStart!, end: markupEnd!, tags: null });
    if (open.length < this.level) [this.cut, this.level] = [markupEnd!, open.length];
  }

  run(): boolean {
    const { records } = this;
    const { walk } = records;
    while (this.part === null) {
      if (this.recordDepth >= 0) {
        const mover = records.chooser!.watcher ?? walk.cursor;
        while (!walk.isAtEndOf(this.recordDepth)) mover.advance();
        [this.cut, this.level, this.recordDepth] = [walk.cursor.markupEnd!, this.open.length, -1];
      } else if (!this.isOver) {
        this.isOver = !records.seek();
        if (!this.isOver) this.onRecord(walk.cursor);
      } else if (!records.takeRest()) {
        this.part = joinAll([...this.start, this.bytesUpTo(records.copy.end, true)]);
        return true;
      }
    }
    return false;
  }

  private onRecord(cursor: Cursor): void {
    const { records, open } = this;
    const { copy } = records;
    const start = cursor.markupStart!;
    this.recordDepth = cursor.node.depth;
    for (let depth = open.length - 1; depth >= 0 && open[depth].tags === null; depth--)
      open[depth].tags = this.tagsOf(open[depth]);
    if (this.head === null) {
      // An entity's markup cannot be cut, so it goes whole into the first part.
      const isCut = open.every(({ tags }) => tags![0].endsWith(">"));
      this.head = { bytes: this.bytesUpTo(isCut ? copy.spaceStart(start) : 0, false), open: [...open] };
      this.start = [this.head.bytes];
    }
    if (records.count === 1 || (records.count - 1) % this.most !== 0) return;
    const shared = open.slice(0, this.level);
    if (this.cut > start || [...shared, ...this.head.open].some(({ tags }) => !tags![0].endsWith(">"))) {
      const reason = `A part would end inside what the entity reference ${quote(copy.slice(start, cursor.markupEnd!))} supplies`;
      throw new XmlError("INVALID_ENTITY", reason, {
        ...cursor.locate(cursor.node, false),
        advice: "Expand it first, as a copy by writeNode does.",
      });
    }
    const closing = (elements: readonly Ancestor[]): string =>
      elements
        .map(({ tags }) => tags![1])
        .reverse()
        .join("");
    const lineEnd = /^[\r\n]*/.exec(shared[0]?.tags![1] ?? "")![0];
    this.part = joinAll([...this.start, this.bytesUpTo(this.cut, false), copy.encodeAgain(closing(shared) + lineEnd)]);
    const common = this.head.open.filter((each, depth) => each === shared[depth]).length;
    const between =
      closing(this.head.open.slice(common)) +
      shared
        .slice(common)
        .map(({ tags }) => tags![0])
        .join("");
    this.start = [this.head.bytes, copy.encodeAgain(between)];
  }

  /** An end tag gets a line of its own if the element's first child has one. */
  private tagsOf({ start, end }: Ancestor): readonly [string, string] {
    const { records } = this;
    const { copy } = records;
    const [tag, lineStart] = [copy.slice(start, end), copy.lineStartAt(start)];
    const inside = copy.lineStartAt(records.spaceEnd(end));
    const isOnLines = inside !== "" && records.walk.cursor.scope.space !== "preserve";
    return [
      lineStart + tag,
      `${isOnLines ? lineStart || inside.replace(/[ \t]/g, "") : ""}</${/[^\s<>]+/.exec(tag)![0]}>`,
    ];
  }

  private bytesUpTo(end: number, isLast: boolean): Uint8Array {
    const { copy } = this.records;
    const pieces = new Pieces();
    pieces.copy(this.copied, end);
    const bytes = copy.bytesOf(pieces, isLast);
    copy.release((this.copied = end));
    return bytes;
  }

  take(): Uint8Array | null {
    const { part } = this;
    this.part = null;
    return part;
  }
}

/**
 * Splits a document of any size into whole documents, as bytes, each with at most `records` matches of a streamable
 * expression. Each repeats the prolog, the start tags of its records' ancestors, and whatever stood before the first record.
 * Nothing is dropped. Unless `optional` is set, it ends in an `XmlError` with the code `NO_MATCH` if it has found no record.
 */
export function split(
  source: XmlSource | XmlStream,
  expression: string | XPathExpression,
  options: XmlSplitOptions,
): AsyncIterableIterator<XmlBytes> {
  const { records, ...others } = checkEditOptions(options, OPTIONS);
  if (records === undefined) throw new TypeError("split needs the option `records`: the most that a part may have.");
  return outputOf(new Split(source, programFor(expression), others, records));
}
