import { InvalidOperationError } from "../core/errors.js";
import { NodeKind, State } from "../core/node-type.js";
import { Slot } from "../core/slot.js";
import { describe, quote } from "../core/strings.js";
import { branchFor, ElementMatcher } from "../stream-paths/element-matcher.js";
import type { NameTest } from "../stream-paths/names.js";
import { parsePath } from "../stream-paths/parse-path.js";
import { PathSyntaxError } from "../stream-paths/path-text.js";
import { ANY_DEPTH, FROM_ROOT, lastAxis, type Path } from "../stream-paths/steps.js";
import type { LoopTarget, Chooser } from "../reader/move/loops.js";
import type { Walk } from "../reader/walk/walk.js";
import { show } from "./collect/collector.js";
import type { ElementPath } from "./collect/element-path.js";
import { sameNodeShapes } from "./compile/model.js";
import type { Plan } from "./compile/plan.js";
import { NameWatch } from "./name-watch.js";
import { isAtStart, type RecordReader } from "./record-reader.js";

/** The alternatives of the `name` of a loop, each with the steps that it takes from where the loop starts. */
export function recordPaths(name: unknown, plan: Plan): Path[] {
  const wrong = (why: string) => new TypeError(`\`name\` must be a path to elements, not ${describe(name)}${why}.`);
  if (typeof name !== "string") throw wrong("");
  try {
    return parsePath(name, plan.namespaces).map((path) => {
      const isDownwards = path.up === 0 || path.up === FROM_ROOT;
      if (!isDownwards || path.gives !== "node" || lastAxis(path.steps) !== "child") throw wrong("");
      return path.isAnchored ? path : { ...path, steps: [ANY_DEPTH, ...path.steps] };
    });
  } catch (error) {
    throw error instanceof PathSyntaxError ? wrong(`, which ${error.message}`) : error;
  }
}

function firstTest({ steps }: Path): NameTest {
  return steps.flatMap((step) => (step.axis === "child" ? step.test : []))[0];
}

/** A test for the start tags of a loop that starts where the walk stands, and covers what is below `floor`. */
function matcherFor(name: string, paths: readonly Path[], walk: Walk, floor: number): Chooser {
  // The fast path, for a plain name.
  const [{ steps }] = paths;
  if (paths.length === 1 && steps.length === 2 && steps[0] === ANY_DEPTH) return firstTest(paths[0]);

  const { cursor, owner } = walk;
  const matcher = new ElementMatcher(
    () =>
      new InvalidOperationError(
        `The path ${quote(name)} tests what the reader had passed before this call. Start the call earlier.`,
      ),
  );
  const isOnFloor = owner.kind === NodeKind.Element && owner.depth === floor;
  matcher.start(branchFor(paths), floor);
  if (walk.state === State.Interactive && !isOnFloor) {
    for (let depth = floor + 1; depth <= owner.depth; depth++) {
      if (depth > walk.base || cursor.isFragment) matcher.skipChildren();
      if (depth < owner.depth)
        matcher.recall({ node: Object.assign(new Slot(), { depth }, pick(cursor.ancestorAt(depth))), attributes: [] });
    }
  }
  return { matches: () => matcher.matches(cursor) };
}

const pick = ({ name, namespaceURI }: Pick<Slot, "name" | "namespaceURI">): object => ({ name, namespaceURI });

/** Tests the start tags between records, and shows each to the trail and the name watch. */
class RecordTest implements Chooser {
  /** `watch` is for a loop over a whole document, until it has found a record. */
  constructor(
    private readonly test: Chooser,
    private watch: NameWatch | null,
    private readonly trail: ElementPath | null,
  ) {}

  matches(element: Slot): boolean {
    this.trail?.enter();
    const isRecord = this.test.matches(element);
    if (isRecord) this.watch = null;
    else this.watch?.see(element);
    return isRecord;
  }

  finish(): void {
    this.watch?.check();
  }
}

/** Finds records, and shows the collector all that lies between them. */
class ContextChooser implements Chooser {
  /** Whether the walk's node is still to be shown. */
  private isUnshown: boolean;
  private isAtEnd = false;

  constructor(
    private readonly walk: Walk,
    private readonly floor: number,
    private readonly matcher: Chooser,
    private readonly records: RecordReader,
  ) {
    this.isUnshown = walk.owner.kind === NodeKind.Element && walk.owner.depth === floor;
    if (isAtStart(walk)) records.shapes!.startDocument();
  }

  matches(element: Slot): boolean {
    return !(this.isUnshown = !this.matcher.matches(element));
  }

  finish(): void {
    this.matcher.finish?.();
  }

  seek(): boolean {
    const { walk } = this;
    const shapes = this.records.shapes!;
    for (;;) {
      if (this.isUnshown) show(walk, shapes);
      this.isUnshown = false;
      shapes.throwIfLate();
      if (this.isAtEnd || !walk.advance()) return false;
      this.isAtEnd = walk.owner.depth <= this.floor;
      this.isUnshown = true;
      if (!this.isAtEnd && walk.owner.kind === NodeKind.Element && this.matches(walk.owner)) return true;
    }
  }
}

/** What `readObjects` looks for. */
export function recordTarget(name: string, paths: readonly Path[], plan: Plan, records: RecordReader): LoopTarget {
  return {
    chooser(walk, floor) {
      const test = matcherFor(name, paths, walk, floor);
      if (plan.options.nested === true) records.nestedRecords = test;
      const matcher = new RecordTest(
        test,
        isAtStart(walk)
          ? new NameWatch(name, paths, walk.cursor, sameNodeShapes(plan.kind).at(0)?.targetNamespace)
          : null,
        records.differences.keptTrail,
      );
      return plan.context === null ? matcher : new ContextChooser(walk, floor, matcher, records);
    },
    names: ({ owner }) => paths.some((path) => firstTest(path).matches(owner)),
    isAbsolute: paths.some((path) => path.up === FROM_ROOT),
    needsRoot: true,
  };
}
