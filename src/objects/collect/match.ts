import type { XmlError } from "../../core/errors.js";
import type { Slot } from "../../core/slot.js";
import type { NameTest } from "../../paths/names.js";
import type { Field, Kind, Shape } from "../compile/model.js";

/** One value that is wanted for its own sake: a record, or a match of a context path. */
export class Outcome {
  value: unknown = undefined;
  isDone = false;
  /** The first thing wrong with its data. It waits until the value is asked for. */
  failure: Error | null = null;
  /** For context: the context that it was made from in turn, and how many matches each had then. */
  uses: Map<Gathered, number> | null = null;

  constructor(
    /** For context: the number of its node, which gives the document order. 0 for a record. */
    readonly serial: number,
  ) {}
}

/** The matches of one context path from one open element. */
export class Gathered {
  /** Only as many are kept as its field can use. */
  readonly outcomes: Outcome[] = [];
  count = 0;
  lastSerial = 0;
  /** Whether a record has been made from those so far. */
  isUsed = false;
}

/** What is still to be done to a value, innermost first: a transform, or the key of a case to pair it with. */
export interface Wrapper {
  readonly step: ((value: unknown) => unknown) | string;
  readonly next: Wrapper | null;
}

/** The value of one node for one field, while it is being made. */
export interface Making {
  /** Null for a record, and for what only holds the context of an element. */
  readonly field: Field | null;
  /** The object that it is a value of. Null for an outcome itself. */
  readonly owner: Making | null;
  /** Once choices are made and wrappers taken off. */
  kind: Kind | null;
  wrappers: Wrapper | null;
  /** By test: a name that only its prefix or namespace kept from passing. */
  nearMisses: Map<string, NearMiss> | null;
}

/** The same where paths may overlap. */
export class Match implements Making {
  kind: Kind | null = null;
  wrappers: Wrapper | null = null;

  // For a shape.
  data: Record<string, unknown> | null = null;
  /** Where the stamps of its fields start on the collector's stack. */
  firstStamp = 0;
  level = 0;
  /** The number of the last node that one of its fields entered, if it has a field for the others. */
  lastEntered = 0;
  nearMisses: Making["nearMisses"] = null;

  constructor(
    readonly field: Field | null,
    readonly owner: Match | null,
    /** Its place among the values of a field that has many. */
    readonly index: number,
    readonly outcome: Outcome,
  ) {}

  get shape(): Shape {
    return this.kind as Shape;
  }
}

export interface NearMiss extends Pick<Slot, "name" | "namespaceURI"> {
  readonly test: NameTest;
}

/** One entry of a `keyed`. */
export interface Entry {
  readonly key: string;
  readonly value: unknown;
  /** Makes the error for a key that is there twice. */
  readonly repeated: () => XmlError;
}
