import type { XmlError, XmlLocation } from "../../core/errors.js";
import type { Slot } from "../../core/slot.js";
import type { NameTest } from "../../paths/names.js";
import type { Field, Kind, Shape } from "../compile/model.js";

/** One value that is wanted for its own sake: a record, or a match of a context path. */
export class Outcome {
  value: unknown = undefined;
  isDone = false;
  /** The first thing wrong with its data. It waits until the value is asked for. */
  failure: Error | null = null;
  /** For context: whether a value has been made from it. */
  isUsed = false;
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
  /** For a `many` or `keyed`: the value that was made last, from these sources with this many matches. */
  list: { readonly sources: readonly Gathered[]; readonly count: number; readonly outcome: Outcome } | null = null;

  /** The level and the number of the element that the path starts from. */
  constructor(
    readonly level: number,
    readonly serial: number,
  ) {}
}

/** What is still to be done to a value, innermost first: a transform, or the key of a case to pair it with. */
export interface Wrapper {
  readonly step: ((value: unknown) => unknown) | string;
  readonly next: Wrapper | null;
}

/** The value of one node for one field, while it is being made. */
export interface PendingValue {
  /** Null for a record, and for what only holds the context of an element. */
  readonly field: Field | null;
  /** The object that it is a value of. Null for an outcome itself. */
  readonly owner: PendingValue | null;
  /** Once choices are made and wrappers taken off. */
  kind: Kind | null;
  wrappers: Wrapper | null;
  /** For an object: the depth and the namespace of its element. The depth is -1 for an attribute or a run of text. */
  readonly depth: number;
  readonly namespaceURI: string;
  /** For an object: 1 once a field has taken something among or below the element's children. */
  hasTakenChild: number;
  notes: Notes | null;
}

/** What has been unusual about an object's element. Most objects have no notes. */
export class Notes {
  /** By a step as its path spells it: a node that it all but matched. */
  readonly nearMisses = new Map<string, NearMiss>();
  /** What to say if no child is taken, and where. */
  mismatch: { readonly complaint: Complaint; readonly site: () => Site; readonly isPrecise: boolean } | null = null;
  /** For a root: what its probe gives. */
  probe: Outcome | null = null;
  /** By field: the namespace of its match, where that is not the element's own. */
  readonly foreign = new Map<Field, string>();
  /** A required value that is absent, so that the object is too. */
  absent: Absent | null = null;
  /** Whether one of its lists holds an `Absent`. */
  hasGaps = false;
}

export const notesOf = (pending: PendingValue): Notes => (pending.notes ??= new Notes());

/** Stands for a value that does not convert, and for which `onBadValue` gave nothing. */
export class Absent {
  constructor(readonly error: XmlError) {}
}

/** What is wrong with a field, as the rest of a sentence, and the way out. */
export type Complaint = readonly [problem: string, advice: string];

/** Where a node stands. */
export interface Site {
  readonly location: XmlLocation;
  readonly path: string;
}

/** The same where paths may overlap. */
export class Match implements PendingValue {
  kind: Kind | null = null;
  wrappers: Wrapper | null = null;

  // For a shape.
  data: Record<string, unknown> | null = null;
  /** Where the stamps of its fields start on the collector's stack. */
  firstField = 0;
  level = 0;
  /** The number of the last node that one of its fields entered, if it has a field for the others. */
  lastEntered = 0;
  depth = -1;
  namespaceURI = "";
  hasTakenChild = 0;
  notes: Notes | null = null;

  constructor(
    readonly field: Field | null,
    readonly owner: PendingValue | null,
    /** Its place among the values of a field that has many. */
    readonly index: number,
    readonly outcome: Outcome,
  ) {}

  get shape(): Shape {
    return this.kind as Shape;
  }
}

/** A node, and a test that it fails only by its prefix, its namespace, its letter case or its kind. */
export interface NearMiss extends Pick<Slot, "name" | "namespaceURI"> {
  readonly test: NameTest;
  /** Whether the step is to an attribute, and whether the node is one. */
  readonly wantsAttribute?: boolean;
  readonly isAttribute?: boolean;
}

/** One entry of a `keyed`. */
export interface KeyedEntry {
  readonly key: string;
  readonly value: unknown;
  /** For one of `otherAttributes` that may use a prefix: the namespaces in scope. */
  readonly scope?: ReadonlyMap<string, string> | undefined;
  /** Makes the error for a key that is there twice. */
  readonly repeated: () => XmlError;
}
