import type { Slot } from "../../../core/slot.js";
import type { Counts } from "../../../stream-paths/branch.js";
import type { Field, Kind, Shape } from "../../compile/model.js";
import type { Data } from "../../compile/template.js";
import { inPlaceOf } from "../differences.js";
import { Absent, type PendingValue, type Notes, type Wrapper } from "../match.js";
import { orFallback } from "../rules.js";
import { type PathState, startStateOf } from "./automaton.js";

/**
 * The direct collector's record of a value that is being made, or of an element that a path only passes through. Each
 * level has one, which is reused.
 */
export class OpenValue implements PendingValue {
  field: Field | null = null;
  owner: PendingValue | null = null;
  /** The owner, unless that is the general collector's, which then stores the value itself. */
  holder: OpenValue | null = null;
  /** The kind that reads the node. Null where a path only passes through, and where the value is null. */
  kind: Kind | null = null;
  /** The same kind, if it is a shape that this collector reads. */
  shape: Shape | null = null;
  wrappers: Wrapper | null = null;
  namespaceURI = "";
  hasTakenChild = 0;
  notes: Notes | null = null;

  /** Where the paths go on from here, and the object whose paths they are. */
  state: PathState | null = null;
  object: OpenValue = this;
  /** The children so far, for tests of position. */
  counts: Counts | null = null;
  data: Data = {};
  /**
   * By a field's index: the `serial` of the last object in which it matched. Each new object has a new serial, so this
   * needs no clearing.
   */
  matchedIn = new Array<number>(0);
  serial = 0;
  /**
   * How many required fields have not matched yet, plus one for each list that needs work at the end. At 0, completing
   * is skipped.
   */
  lacking = 0;

  /** The depth of the element, or -1 for an attribute or a run of text. */
  depth = -1;
  /** The node's place, in the form that `locateMark` takes. */
  mark: object | null = null;
  offset = 0;
  next: OpenValue | null = null;

  constructor(readonly parent: OpenValue | null) {}

  startObject(shape: Shape, node: Slot, data: Data): PathState {
    this.data = data;
    this.shape = shape;
    this.object = this;
    this.namespaceURI = node.namespaceURI;
    this.hasTakenChild = 0;
    this.notes = null;
    this.serial++;
    this.lacking = shape.required;
    if (this.matchedIn.length < shape.fields.length) this.matchedIn = new Array<number>(shape.fields.length).fill(0);
    return (this.state = startStateOf(shape));
  }

  /** Whether the field takes one match, and has had it. */
  isRepeat({ count, index }: Field): boolean {
    return this.matchedIn[index] === this.serial && (count === "one" || count === "optional");
  }

  put(field: Field, value: unknown): void {
    const { data, matchedIn, serial } = this;
    const { count, key, index } = field;
    if (count === "one") {
      data[key] = value;
      this.lacking--;
    } else if (count === "optional") data[key] = orFallback(field, value);
    else if (matchedIn[index] !== serial) {
      data[key] = [value];
      if (count === "keyed" || count === "otherAttributes") this.lacking++;
    } else {
      const list = data[key] as unknown[];
      // A push would make room for 16 more, and most lists end sooner.
      if (list.length === 1) data[key] = [list[0], value];
      else if (list.push(value) === 3) this.lacking++;
    }
    matchedIn[index] = serial;
    this.hasTakenChild |= field.takesChild;
  }

  /** As `put`, for a value that may be an `Absent`. */
  putOrDrop(field: Field, value: unknown): void {
    this.put(field, value instanceof Absent ? inPlaceOf(value, field, this) : value);
  }
}
