import type { XmlBytes } from "../../convert/binary.js";
import type { Advice } from "../../core/advice.js";
import { type Cursor, STARVED } from "../../core/cursor.js";
import { NotSupportedError } from "../../core/errors.js";
import { NodeKind, State } from "../../core/node-type.js";
import type { ResolvedSettings } from "../../core/settings.js";
import type { Slot } from "../../core/slot.js";
import { quote } from "../../core/strings.js";
import { closeWalk } from "../../reader/walk/subtree.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Entities } from "../../text/dtd/entities.js";
import type { Scanner } from "../../text/scanner.js";
import { scan, scannerUnder } from "../../text/xml-text-reader.js";
import type { Encoding } from "../../writer/encodings.js";
import type { Program } from "../../xpath/evaluate/compile.js";
import { StreamChooser } from "../../xpath/stream/chooser.js";
import { mayGiveElements, type StreamedPath, streamedPaths } from "../../xpath/stream/streamed-paths.js";
import { editorSettings, laidOver, type XmlEditOptions, type XmlEditorOptions } from "../options.js";
import type { Source } from "../original.js";
import { declaredEncoding, encodingOf } from "../print/encodings.js";
import { type Habits, SAMPLE_LENGTH } from "../print/habits.js";
import { SourceCopy } from "../print/source-copy.js";
import { causeOf, noMatch } from "../targets.js";
import { showsText } from "./text-ahead.js";

/** The paths of an expression for records. Throws `NotSupportedError` unless it can be streamed, and gives elements. */
export function recordPaths(program: Program): StreamedPath[] {
  if (mayGiveElements(program.root)) return streamedPaths(program, true);
  throw new NotSupportedError(
    `${quote(program.source)} selects no elements. Match the element that has the attribute or the text.`,
  );
}

/** Finds the records of a source as `readMatches` does, and keeps the source that has not been copied yet. Its moves are steps. */
export class Records implements Source {
  readonly walk: Walk;
  readonly settings: ResolvedSettings;
  readonly copy = new SourceCopy();
  encoding!: Encoding;
  /** The options for paths, which are complete once the root has been seen. */
  options: XmlEditOptions;
  chooser: StreamChooser | null = null;
  /** The offset up to which no further record can start. */
  passed = 0;
  count = 0;
  /** Why the expression may have missed an element. */
  private cause: Advice | string = "";
  /** Whether `habits` may starve. */
  mayWait = true;
  /** For a caller that edits less than each record: its own expression, and how many matches that has had. */
  target: { readonly expression: string; count: number } | null = null;
  readonly scanner: Scanner;
  /** By depth: whether the element that is open above it holds text. Null while none has come, and nobody has looked ahead. */
  private readonly hasText: (boolean | null)[] = [];
  private knownHabits: Habits | null = null;
  /** Whether the current start tag is still to be tested. */
  private isUntested = false;
  /** For each name of the expression, in lower case: that name, and why it may have missed an element. */
  private readonly names: ReadonlyMap<string, string>;

  /** `onTag` hears of the tags outside the records. */
  constructor(
    source: unknown,
    private readonly program: Program,
    private readonly paths: readonly StreamedPath[],
    { settings, ...options }: XmlEditorOptions,
    private readonly onTag: ((cursor: Cursor) => void) | null = null,
  ) {
    this.walk = scan(source, { ...editorSettings(settings), schema: settings?.schema });
    this.settings = this.walk.family.settings;
    this.options = options;
    this.scanner = scannerUnder(this.walk);
    this.scanner.textSource.onPart = this.copy.add.bind(this.copy);
    // Even a string then starves now and then, which lets the output go out and timers run.
    this.walk.family.isBusy = true;
    const wanted = paths.flatMap(({ steps }) => steps.at(-1)!.test.localName ?? []);
    this.names = new Map(wanted.map((name) => [name.toLowerCase(), name]));
  }

  get entities(): Entities {
    return this.scanner.state.entities;
  }

  get habits(): Habits {
    if (this.knownHabits !== null) return this.knownHabits;
    if (!this.mayWait) return this.copy.findHabits();
    this.readUpTo(SAMPLE_LENGTH);
    return (this.knownHabits = this.copy.findHabits());
  }

  private readUpTo(offset: number): void {
    while (this.copy.end < offset && this.scanner.textSource.readAhead() !== null);
  }

  /** On a record's last node, which ends at `end`: whether its parent holds text, before it or not far after. */
  isAmongText(end: number): boolean {
    const { depth } = this.walk.cursor.node;
    if (typeof this.hasText[depth] !== "boolean") this.readUpTo(end + SAMPLE_LENGTH);
    return (this.hasText[depth] ??= showsText(this.copy.slice(end, end + SAMPLE_LENGTH), this.entities));
  }

  /** Where the white space from an offset on ends. It reads ahead until that is known. */
  spaceEnd(offset: number): number {
    for (let end = offset; ; offset = end) {
      this.readUpTo(offset + "<![".length);
      if ((end = this.copy.spaceEnd(offset)) === offset) return offset;
    }
  }

  /** Moves to the next record's start tag. False at the end of the source. */
  seek(): boolean {
    const { walk } = this;
    const { node } = walk.cursor;
    for (;;) {
      const { cursor } = walk;
      if (this.isUntested) {
        const isMatch = this.chooser!.matches();
        this.isUntested = false;
        if (isMatch) return ++this.count > 0;
        this.passStartTag(cursor);
      }
      for (; node.isPartial; this.passed = cursor.markupEnd!) cursor.nextChunk!();
      if (node.depth === 0) {
        if (this.isAtLeftovers()) return false;
      } else if (node.kind === NodeKind.EndElement || node.kind === NodeKind.Element) cursor.passText?.(true);
      if (!walk.advance()) return false;
      if (this.encoding === undefined) this.open(node);
      const { kind } = node;
      if (kind === NodeKind.Element) {
        this.chooser ??= this.begin();
        this.isUntested = true;
      } else if (kind !== NodeKind.Whitespace || node.depth === 0) {
        if (kind === NodeKind.EndElement) this.onTag?.(cursor);
        else if (kind <= NodeKind.EntityReference) this.hasText[node.depth] = true;
        this.passed = cursor.markupEnd!;
      }
    }
  }

  private passStartTag(cursor: Cursor): void {
    const { node } = cursor;
    this.onTag?.(cursor);
    this.hasText[node.depth + 1] = null;
    const wanted = this.count === 0 && this.cause === "" ? this.names.get(node.name.folded) : undefined;
    if (wanted !== undefined) this.noteNearMiss(wanted, node);
    const isLeaf = !node.isEmpty && this.onTag === null && this.walk.readLeaf() !== null;
    if (isLeaf || node.isEmpty) this.passed = cursor.markupEnd!;
  }

  private noteNearMiss(wanted: string, { name, namespaceURI }: Slot): void {
    const { defaultNamespace } = this.options;
    if (
      wanted !== name.localName ||
      (namespaceURI !== defaultNamespace && defaultNamespace !== "*" && this.program.prefixes.length === 0)
    )
      this.cause = causeOf(wanted, name.localName, namespaceURI, true);
  }

  /** Whether the rest of the source is tolerated, and so not scanned. A walk would close it at its next move. */
  private isAtLeftovers(): boolean {
    const { level, outline } = this.scanner.state;
    return level === 0 && outline.isOver && this.walk.cursor.node.depth === 0;
  }

  private open({ kind, value }: Slot): void {
    const { encoding: read } = this.scanner.textSource;
    this.encoding = encodingOf(read, kind === NodeKind.XmlDeclaration ? declaredEncoding(value) : undefined);
    this.copy.open(read, this.encoding, this.settings);
  }

  /** On the root. */
  private begin(): StreamChooser {
    const { walk } = this;
    this.options = laidOver({ defaultNamespace: walk.cursor.scope.defaultNamespace }, this.options);
    return new StreamChooser(walk, -1, this.program, this.paths, this.options);
  }

  /** After `seek` has found no more: takes one more part of what the scanner has left unread. False at the very end. */
  takeRest(): boolean {
    const { expression, count } = this.target ?? { expression: this.program.source, count: this.count };
    if (count === 0 && this.options.optional !== true) throw noMatch(expression, this.cause, null);
    if (this.encoding === undefined) this.open(this.walk.owner);
    const hasMore = this.isAtLeftovers() && this.scanner.textSource.nextPart() !== null;
    if (!hasMore) this.copy.close();
    this.passed = this.copy.end;
    return hasMore;
  }

  /** Whether the output so far may be a whole document. */
  get isOutsideRoot(): boolean {
    return this.scanner.state.level === 0;
  }
}

/** Work on the records of a source, which makes output as it goes. */
export interface StreamJob {
  readonly records: Records;
  /** A step. True at the end, and false when there is output to take. A promise is to be awaited first. */
  run(): boolean | PromiseLike<unknown>;
  /** The output that is ready, if any. */
  take(isLast: boolean): Uint8Array | null;
}

async function* pump(job: StreamJob): AsyncGenerator<Uint8Array, void> {
  const { walk } = job.records;
  try {
    for (let state: ReturnType<StreamJob["run"]> | null = false; state !== true;) {
      if (walk.state === State.Closed) return;
      try {
        while (typeof (state = job.run()) !== "boolean") await state;
      } catch (error) {
        if (error !== STARVED) throw error;
        state = null;
      }
      const bytes = job.take(state === true);
      if (bytes !== null) yield bytes;
      if (state === null) await walk.cursor.refill!();
    }
  } finally {
    await closeWalk(walk);
  }
}

/** A job's output. It reads only as fast as it is taken, and releases the source however it ends. */
export function outputOf(job: StreamJob): AsyncIterableIterator<XmlBytes> {
  const output = pump(job) as AsyncGenerator<XmlBytes, void>;
  // A generator would not hear of its end before its start, nor while it waits for a source that has stalled.
  const stop = async <Result>(end: () => Promise<Result>): Promise<Result> => (
    await closeWalk(job.records.walk),
    end()
  );
  return {
    next: () => output.next(),
    return: () => stop(() => output.return()),
    throw: (error: unknown) => stop(() => output.throw(error)),
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
