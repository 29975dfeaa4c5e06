import type { Cursor } from "../../core/cursor.js";
import { NodeKind, State } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import type { AnyNode } from "../../dom/any-node.js";
import { ElementMatcher } from "../../stream-paths/element-matcher.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Chooser } from "../../reader/move/loops.js";
import { seek } from "../../reader/move/navigation.js";
import { ForwardingCursor } from "../../reader/walk/forwarding-cursor.js";
import type { Walk } from "../../reader/walk/walk.js";
import { Bindings, type XPathOptions } from "../evaluate/bindings.js";
import type { Program } from "../evaluate/compile.js";
import { Axis } from "../syntax/syntax-tree.js";
import type { Reach } from "./reach.js";
import { ScratchTree } from "./scratch-tree.js";
import { branchOf, nameTestOf, notStreamable, type StreamedPath, testsContent } from "./streamed-paths.js";
import { Tape } from "./tape.js";

/** Whether the path can be matched without knowing the elements that have passed, as `//item[@id]` can. */
function needsNoHistory({ steps }: StreamedPath): boolean {
  return steps.length === 1 && steps[0].axis === Axis.Descendant && !steps[0].isPositional;
}

/** Chooses elements as their start tags pass. */
export class StreamChooser implements Chooser {
  watcher: Cursor | undefined = undefined;
  readonly matcher = new ElementMatcher(() => this.tooLate());
  private bindings: Bindings | null = null;
  private readonly cursor: Cursor;
  /** The cursor that reads candidates ahead. Null unless a step tests content. */
  private readonly tape: Tape | null;
  private tags: ScratchTree | null = null;
  /** Whether the start tag in hand has starved while its element was read ahead. */
  private isPending = false;
  /** Whether the paths are yet to start at the current element, which is the first node of a subtree reader. */
  private isOnContext = false;
  private lastSteps: readonly NameTest[] = [];
  /** The one local name that matters, if the matcher need not see the other elements. */
  private readonly onlyName: string | undefined;
  /** What a predicate has thrown. The matcher is then in the middle of an element. */
  private failure: { error: unknown } | null = null;

  constructor(
    private readonly walk: Walk,
    private readonly floor: number,
    private readonly program: Program,
    private readonly paths: readonly StreamedPath[],
    private readonly options: XPathOptions,
  ) {
    this.tape = paths.some(({ steps }) => steps.some(testsContent)) ? Tape.under(walk) : null;
    this.cursor = walk.cursor;
    this.onlyName = paths.length === 1 && needsNoHistory(paths[0]) ? paths[0].steps[0].test.localName : undefined;
    const { kind, depth } = walk.owner;
    if (kind === NodeKind.Element && depth === floor) this.startOnElement();
    else if (walk.loop?.isBroken || (floor >= 0 && walk.state !== State.Initial)) this.startMidway(depth);
  }

  seek(): boolean {
    if (this.failure !== null) throw this.failure.error;
    return (this.isPending && this.matches()) || seek(this.walk, this.tape === null ? this : this.skipping, this.floor);
  }

  /**
   * As `matches`. It also skips the content of a candidate that has failed, if nothing in there can match or be
   * counted.
   */
  private readonly skipping = {
    matches: ({ depth }: Slot): boolean => {
      if (this.matches()) return true;
      if (this.watcher === undefined && this.tape!.startsWithout(this.lastSteps)) this.tape!.abandon(depth);
      return false;
    },
  };

  /** Whether the current start tag is a match. This is a step: it may starve, and is then called again. */
  matches(): boolean {
    const { onlyName } = this;
    if (this.bindings === null) this.startAtFirstElement();
    else if (onlyName !== undefined && !this.isPending && onlyName !== this.cursor.node.name.localName) return false;
    if (this.isPending || (this.tape !== null && this.needsContent())) {
      this.isPending = true;
      this.tape!.readAhead(this.walk);
      this.isPending = false;
    }
    const isMatch = this.test();
    if (this.isOnContext) this.startRelative();
    return isMatch;
  }

  private needsContent(): boolean {
    // A watcher may test what a record holds, so then every record is read ahead.
    return this.matcher.needsContent(this.cursor) || (this.watcher !== undefined && this.mayBeRecord());
  }

  private mayBeRecord(): boolean {
    return this.lastSteps.some((test) => test.matches(this.cursor.node));
  }

  private test(): boolean {
    try {
      return this.matcher.matches(this.cursor);
    } catch (error) {
      this.failure = { error };
      throw error;
    }
  }

  /** What a predicate is asked about: the element if it has been read ahead, and otherwise its start tag. */
  private element({ content, children }: Reach): AnyNode {
    return (
      this.tape?.element(content === null ? [] : children) ??
      (this.tags ??= new ScratchTree(this.cursor, this.walk.family)).only()
    );
  }

  /** A subtree reader before its first read starts at its element. A document's prefixes are its root element's. */
  private startAtFirstElement(): void {
    this.isOnContext = this.walk.parent !== null;
    if (this.isOnContext) this.startAbsolute();
    else this.start(this.paths, -1);
  }

  /** Starts paths at the open element at `depth`. The first call binds the expression's names. */
  private start(paths: readonly StreamedPath[], depth: number): void {
    const { cursor, matcher } = this;
    if (this.bindings === null) {
      const bindings = (this.bindings = new Bindings(this.program, this.options, () => cursor.scope, false));
      this.lastSteps = this.paths.map(({ steps }) => nameTestOf(steps.at(-1)!, bindings));
    }
    matcher.start(
      branchOf(paths, this.bindings, (reach) => this.element(reach)),
      depth,
    );
    const countsDescendants = paths.some(({ steps }) =>
      steps.some((step) => step.axis === Axis.Descendant && step.isPositional),
    );
    if (countsDescendants) this.watcher ??= new Watcher(cursor, () => this.test());
  }

  /** Starts the paths at the cursor's element. That element cannot match itself, so it is not read ahead. */
  private startOnElement(): void {
    this.startAbsolute();
    this.test();
    this.startRelative();
  }

  private startAbsolute(): void {
    const { depth } = this.cursor.node;
    const absolute = this.paths.filter((path) => path.isAbsolute);
    if (depth > 0 && !absolute.every(needsNoHistory)) {
      throw notStreamable(this.program, "an absolute path from below the root element, whose ancestors have passed,");
    }
    this.start(absolute, depth - 1);
  }

  private startRelative(): void {
    this.isOnContext = false;
    this.start(
      this.paths.filter((path) => !path.isAbsolute),
      this.cursor.node.depth,
    );
  }

  /** Starts inside the context's content, with the cursor at `depth`. What has passed is not known. */
  private startMidway(depth: number): void {
    const isChild = depth === this.floor + 1;
    const canStart = (path: StreamedPath) =>
      needsNoHistory(path) ||
      (isChild && !path.isAbsolute && !path.steps.slice(0, 2).some((step) => step.isPositional));
    if (!this.paths.every(canStart)) throw this.tooLate();
    for (let open = this.floor; open < depth; open++) this.start(this.paths, open);
  }

  private tooLate(): Error {
    return notStreamable(this.program, "a path from the middle of an element, whose start has passed,");
  }
}

/** A cursor that tells `onElement` of each start tag that it passes. */
class Watcher extends ForwardingCursor {
  constructor(
    inner: Cursor,
    private readonly onElement: () => void,
  ) {
    super(inner);
  }

  advance(): boolean {
    if (!this.inner.advance()) return false;
    if (this.node.kind === NodeKind.Element) this.onElement();
    return true;
  }
}
