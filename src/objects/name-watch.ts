import type { Cursor } from "../core/cursor.js";
import type { XmlLocation } from "../core/errors.js";
import { splitName } from "../core/names.js";
import { NodeKind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { quote } from "../core/strings.js";
import type { NameTest } from "../stream-paths/names.js";
import type { Path } from "../stream-paths/steps.js";
import type { NearMiss } from "./collect/match.js";
import { describeMiss, misfit, toTake } from "./collect/messages.js";

/** What the elements so far have shown about one step of a loop's name. */
interface Sighting {
  readonly test: NameTest;
  readonly folded: string;
  isMatched: boolean;
  /** The depth of the outermost open element that has the step's prefix or namespace. */
  ownDepth: number;
  /** The first element that differs from the step only in prefix, namespace or letter case. */
  near: { readonly miss: NearMiss; readonly location: XmlLocation } | null;
}

/** The words of a namespace, which its versions have in common. */
const withoutVersion = (uri: string): string => uri.toLowerCase().replace(/^https?:|www\.|\bv?\d+|[^a-z]/g, "");

/** Watches a loop that has found no record yet, to tell a slightly wrong name from a document without such records. */
export class NameWatch {
  /** For each alternative, its steps that have a name. */
  private readonly paths: Sighting[][];

  constructor(
    private readonly name: string,
    paths: readonly Path[],
    private readonly cursor: Cursor,
    /** The namespace of the schema that the shape was generated from. */
    private readonly targetNamespace: string | undefined,
  ) {
    const tests = paths.map(({ steps }) =>
      steps.flatMap((step) => (step.axis === "child" && step.test.folded ? step.test : [])),
    );
    this.paths = tests.map((each) =>
      each.map((test) => ({ test, folded: test.folded!, isMatched: false, ownDepth: Infinity, near: null })),
    );
    if (cursor.node.kind === NodeKind.Element) this.see(cursor.node);
  }

  /** Takes in an element that is no record. */
  see(element: Slot): void {
    const { name, namespaceURI, depth } = element;
    for (const steps of this.paths) {
      for (const step of steps) {
        const isOwn = step.test.passesNamespace(element);
        if (depth <= step.ownDepth) step.ownDepth = isOwn ? depth : Infinity;
        if (step.folded !== name.folded) continue;
        if (step.test.matches(element)) step.isMatched = true;
        else if (step.near === null && (isOwn || this.isMeant(step, element)))
          step.near = { miss: { test: step.test, name, namespaceURI }, location: this.cursor.locate(element, false) };
      }
    }
  }

  /**
   * Whether an element that has a step's name, but not its prefix or namespace, is what the step was written for. It is not
   * if the two belong to vocabularies that are mixed, as `category` and `itunes:category` do.
   */
  private isMeant({ test, ownDepth }: Sighting, { name, namespaceURI }: Slot): boolean {
    const { prefix } = splitName(test.source);
    const wanted = test.namespaceURI;
    if (wanted !== undefined && namespaceURI !== "" && withoutVersion(wanted) === withoutVersion(namespaceURI))
      return true;
    if (prefix === "" || (wanted !== undefined && wanted === this.targetNamespace)) return ownDepth === Infinity;
    if (wanted !== undefined) return name.prefix === prefix;
    // A prefix that is compared as it is written may be another one throughout this document.
    const { cursor } = this;
    const rootPrefix = cursor.node.depth === 0 ? name.prefix : cursor.ancestorAt(0).name.prefix;
    return name.prefix !== "" && name.prefix === rootPrefix && cursor.scope.lookup(prefix) === undefined;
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
