import type { Cursor } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import { NodeKind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import type { NameTest } from "../paths/names.js";
import type { Path } from "../paths/steps.js";
import type { NearMiss } from "./collect/match.js";
import { describeMiss, misfit, toTake } from "./collect/messages.js";

/** What the elements so far have shown about one step of a loop's name. */
interface Sighting {
  readonly test: NameTest;
  readonly folded: string;
  isMatched: boolean;
  /** The first element that differs from the step only in prefix, namespace or letter case. */
  near: { readonly miss: NearMiss; readonly location: XmlLocation } | null;
}

/** Watches a loop that has found no record yet, to tell a slightly wrong name from a document without such records. */
export class NameWatch {
  /** For each alternative, its steps that have a name. */
  private readonly paths: Sighting[][];

  constructor(
    private readonly name: string,
    paths: readonly Path[],
    private readonly cursor: Cursor,
  ) {
    const tests = paths.map(({ steps }) =>
      steps.flatMap((step) => (step.axis === "child" && step.test.folded ? step.test : [])),
    );
    this.paths = tests.map((each) =>
      each.map((test) => ({ test, folded: test.folded!, isMatched: false, near: null })),
    );
    if (cursor.node.kind === NodeKind.Element) this.see(cursor.node);
  }

  /** Takes in an element that is no record. */
  see(element: Slot): void {
    const { name, namespaceURI } = element;
    for (const steps of this.paths) {
      for (const step of steps) {
        if (step.folded !== name.folded) continue;
        if (step.test.matches(element)) step.isMatched = true;
        else
          step.near ??= { miss: { test: step.test, name, namespaceURI }, location: this.cursor.locate(element, false) };
      }
    }
  }

  /**
   * For the end of a loop without records. Throws if every step of a path was seen, but one of them only as a near
   * miss.
   */
  check(): void {
    for (const steps of this.paths) {
      const lacking = steps.filter(({ isMatched }) => !isMatched);
      if (lacking.length === 0 || lacking.some(({ near }) => near === null)) continue;
      const { miss, location } = lacking[0].near!;
      const complaint = [`matches no element, but there is ${describeMiss(miss)}`, toTake(miss)] as const;
      throw misfit(`The name ${quote(this.name)}`, complaint, location, "NAME_MISMATCH");
    }
  }
}
