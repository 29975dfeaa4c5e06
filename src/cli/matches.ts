import { NotSupportedError } from "../core/errors.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { buildSubtree } from "../dom/load/load.js";
import { type AnyNode, DomType } from "../dom/nodes.js";
import type { Collector } from "../objects/collector.js";
import type { ObjectPlan } from "../objects/read-object.js";
import { isInContent } from "../reader/content/node-text.js";
import type { Choice } from "../reader/move/loops.js";
import { visitSubtree } from "../reader/move/navigation.js";
import type { Walk } from "../reader/walk/walk.js";
import { walkOf, type XmlReader } from "../reader/xml-reader.js";
import type { XPathOptions } from "../xpath/evaluate/bindings.js";
import type { Program } from "../xpath/evaluate/compile.js";
import { nextIn } from "../xpath/nodes/model.js";
import { matching } from "../xpath/read-matches.js";
import { streamedPaths } from "../xpath/streaming.js";

export function canStream(program: Program): boolean {
  try {
    streamedPaths(program);
    return true;
  } catch (error) {
    if (error instanceof NotSupportedError) return false;
    throw error;
  }
}

/** Reads a record to its last node, and gives its matches. `isMatch` tells of each start tag once that has passed. */
export type RecordReading<Match> = (record: Walk, isMatch: readonly boolean[]) => Iterable<Match>;

/** Every match in document order. The loop gives the outermost ones, and each holds those inside it. */
export async function* streamMatches<Match>(
  reader: XmlReader,
  program: Program,
  options: XPathOptions,
  read: RecordReading<Match>,
  onElement: (element: Slot) => void,
): AsyncGenerator<Match> {
  const isMatch: boolean[] = [];
  const choice = matching(reader, program, options, (inner) => isMatch.push(inner));
  const watching: Choice["chooser"] = (walk, floor) => {
    const chooser = choice.chooser(walk, floor);
    return {
      matches(element) {
        onElement(element);
        return chooser.matches(element);
      },
      get watcher() {
        return chooser.watcher;
      },
    };
  };
  for await (const record of reader.recordsAsync({ ...choice, chooser: watching })) {
    isMatch.splice(0, Infinity, true);
    yield* read(walkOf(record), isMatch);
  }
}

/** Lifts the record out as a tree. */
export function* asNodes(record: Walk, isMatch: readonly boolean[]): Generator<AnyNode> {
  const top = buildSubtree(record)() as unknown as AnyNode;
  let index = 0;
  for (let at: AnyNode | null = top; at !== null; at = nextIn(at, top)) {
    if (at.nodeType === DomType.Element && isMatch[index++]) yield at;
  }
}

/**
 * Reads the walk's element, and makes an object of each element in it for which `isMatch` holds. Bad data throws when
 * its turn comes.
 */
export function* asObjects(walk: Walk, plan: ObjectPlan, isMatch: () => boolean): Generator<unknown> {
  const all: Collector[] = [];
  let open: Collector[] = [];
  visitSubtree(walk, () => {
    const { kind } = walk.owner;
    if (kind === Kind.Element && isMatch()) open.push(all[all.push(plan.collectorFor(walk)) - 1]);
    if (kind === Kind.EntityReference && open.some((collector) => collector.entersEntities)) isInContent(walk);
    open = open.filter((collector) => !collector.visit());
  })();
  for (const collector of all) yield collector.result();
}
