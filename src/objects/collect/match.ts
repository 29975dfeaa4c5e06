import type { Bindings } from "../../core/bindings.js";
import { type Advice } from "../../core/advice.js";
import type { XmlError, XmlLocation } from "../../core/errors.js";
import type { Slot } from "../../core/slot.js";
import type { NameTest } from "../../stream-paths/names.js";
import type { Field, Kind, Shape } from "../compile/model.js";

/** A result at the top: a record, or one match of a context path. All the values nested in it share its failure. */
export class Outcome {
  value: unknown = undefined;
  isDone = false;
  /** The first error in its data, which is thrown only when the value is asked for. */
  failure: Error | null = null;
  /** For context: whether a record or other context has used this value. */
  isUsed = false;
  /** For context: the other context that this value has used, with the number of matches that each had at that time. */
  uses: Map<Gathered, number> | null = null;

  constructor(
    /** For context: the number of its node, which gives the document order. 0 for a record. */
    readonly serial: number,
  ) {}
}

/** The matches of one context path from one open element. */
export class Gathered {
  /** The values of the matches. Only as many are kept as the field can use. */
  readonly outcomes: Outcome[] = [];
  count = 0;
  lastSerial = 0;
  /** Whether a record has used the matches so far, so that a further one comes too late. */
  isUsed = false;
  /**
   * For a `many` or `keyed`: the list that was made last, to be shared while its sources have the same number of
   * matches.
   */
  list: { readonly sources: readonly Gathered[]; readonly count: number; readonly outcome: Outcome } | null = null;

  /** `level` and `serial` identify the element that the path starts from. */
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
  /** The field that the value is for. Null for a record, and for the holder of an element's context. */
  readonly field: Field | null;
  /** The object that the value goes into. Null for the value of an outcome itself. */
  readonly owner: PendingValue | null;
  /** The kind that reads the node, once `unwrap` has made the choices and noted the wrappers. */
  kind: Kind | null;
  wrappers: Wrapper | null;
  /** For an object: its keys so far. */
  readonly data: Record<string, unknown> | null;
  /** The value's place in its list, if the collector has reserved one. */
  readonly index?: number;
  /** For an object: the depth and the namespace of its element. The depth is -1 for an attribute or a run of text. */
  readonly depth: number;
  readonly namespaceURI: string;
  /** For an object: 1 once a field has taken something among or below the element's children. */
  hasTakenChild: number;
  notes: Notes | null;
}

/** What has been unusual about an object's element. Most objects have no notes. */
export class Notes {
  /** By the spelling of a step: a node that the step has narrowly missed. */
  readonly nearMisses = new Map<string, NearMiss>();
  /** The error to give, and its place, if the object ends without having taken any child. */
  mismatch: { readonly complaint: Complaint; readonly site: () => Site; readonly isPrecise: boolean } | null = null;
  /** For a root: the result of its probe. See compile/root-probe.ts. */
  probe: Outcome | null = null;
  /** By field: the namespace of its match, where that is not the element's own. */
  readonly foreign = new Map<Field, string>();
  /** Set when a required value is absent, which makes the object absent too. */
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
export type Complaint = readonly [problem: string, advice: Advice | string];

/** Where a node stands. */
export interface Site {
  readonly location: XmlLocation;
  readonly path: string;
}

/** The general collector's pending value. */
export class Match implements PendingValue {
  kind: Kind | null = null;
  wrappers: Wrapper | null = null;

  // The object, if the kind is a shape. The fields below are for that case too.
  data: Record<string, unknown> | null = null;
  /** The index of the shape's first field in `Values.lastMatches`. */
  firstField = 0;
  level = 0;
  /**
   * For `otherElements` and `otherAttributes`: the serial of the last node that one of the shape's other fields has
   * entered.
   */
  lastEntered = 0;
  depth = -1;
  namespaceURI = "";
  hasTakenChild = 0;
  notes: Notes | null = null;

  constructor(
    readonly field: Field | null,
    readonly owner: PendingValue | null,
    /** The value's index in its list, for a field with many matches. */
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
  readonly scope?: Bindings | undefined;
  /** Makes the error for a key that is there twice. */
  readonly repeated: () => XmlError;
}
