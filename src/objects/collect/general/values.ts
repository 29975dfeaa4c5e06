import { type Cursor, locateMark } from "../../../core/cursor.js";
import { InvalidOperationError, type XmlLocation } from "../../../core/errors.js";
import type { Slot } from "../../../core/slot.js";
import { FROM_ROOT } from "../../../stream-paths/steps.js";
import type { Field } from "../../compile/model.js";
import { type Differences, inPlaceOf } from "../differences.js";
import { OpenNode } from "./open-node.js";
import type { Ledger } from "./ledger.js";
import {
  Absent,
  type Complaint,
  type KeyedEntry,
  Gathered,
  type PendingValue,
  Match,
  Outcome,
  type Site,
} from "../match.js";
import * as messages from "../messages.js";
import type { OpenValue } from "../direct/open-value.js";
import { completeField, entryFor, objectOf, orFallback, valueIn } from "../rules.js";

/** `claim` gives this for a match whose value is not needed. */
export const UNWANTED = -1;

/** Puts the values of matches where they belong: into their objects, or aside as context. */
export class Values {
  /** The open nodes by level. The first stands for the parent of the outermost element. */
  readonly openNodes = [new OpenNode()];
  openNode = this.openNodes[0];
  level = 0;
  /** Whether that parent is the document itself, and the collector has seen all of it so far. */
  hasDocument = false;
  /** The error for context that has turned up too late, until it is thrown. */
  lateness: Error | null = null;
  /** A stack with an entry for each field of the open objects: the serial of the last node that the field matched, or 0. */
  private readonly lastMatches: number[] = [];
  private fieldCount = 0;

  private readonly cursor: Cursor;

  constructor(
    private readonly differences: Differences,
    private readonly ledger: Ledger | null,
  ) {
    this.cursor = differences.cursor;
  }

  /** Opens the next level. */
  push(): OpenNode {
    if (++this.level === this.openNodes.length) this.openNodes.push(new OpenNode());
    const openNode = (this.openNode = this.openNodes[this.level]);
    openNode.firstField = this.fieldCount;
    return openNode;
  }

  pop(): void {
    this.fieldCount = this.openNode.firstField;
    this.openNode = this.openNodes[--this.level];
  }

  /** Where the innermost open node stands. */
  location(): XmlLocation {
    const { leaf, mark, offset } = this.openNode;
    return leaf !== null && mark === null ? this.cursor.locate(leaf, false) : locateMark(this.cursor, mark!, offset);
  }

  site(): Site {
    return this.differences.siteOf(this.location(), this.openNode.depth, this.openNode.leaf);
  }

  refuse(field: Field | null, owner: PendingValue | null, outcome: Outcome, complaint: Complaint): void {
    outcome.failure ??= messages.misfit(messages.describeField(field, owner), complaint, this.location());
  }

  /** Makes the object for a match whose kind is a shape. */
  startObject(match: Match, node: Slot): void {
    const { fields, template } = match.shape;
    match.data = template.copy();
    match.firstField = this.fieldCount;
    match.level = this.level;
    match.depth = this.openNode.leaf === null ? this.openNode.depth : -1;
    match.namespaceURI = node.namespaceURI;
    for (let left = fields.length; left > 0; left--) this.lastMatches[this.fieldCount++] = 0;
  }

  /** Goes on with an object that the fast path has filled. */
  takeOver(match: Match, { notes, hasTakenChild, matchedIn, serial }: OpenValue): void {
    match.notes = notes;
    match.hasTakenChild = hasTakenChild;
    for (const { index } of match.shape.unsettled)
      this.lastMatches[match.firstField + index] = Number(matchedIn[index] === serial);
  }

  /**
   * Counts a node as a match of a field, and reserves a place for its value, so that values stand in the order in which
   * their nodes start. Returns the index of that place, or `UNWANTED`.
   */
  claim(field: Field, owner: Match, serial: number, node: Slot | null = null): number {
    const at = owner.firstField + field.index;
    const last = this.lastMatches[at];
    // Two alternatives of a union may lead to the same node.
    if (last === serial) return UNWANTED;
    if (last !== 0 && field.takesFirst) return UNWANTED;
    this.lastMatches[at] = serial;
    owner.hasTakenChild |= field.takesChild;
    // The ledger has heard of a context node already, when that was gathered.
    if (field.sources === null) this.ledger?.take(owner.outcome);
    const { count, key } = field;
    if (count === "one" || count === "optional") {
      if (last === 0) return 0;
      this.refuse(field, owner, owner.outcome, messages.repeated(field, owner, node));
    } else if (count !== "exists")
      return last === 0 ? (owner.data![key] = [null]).length - 1 : (owner.data![key] as unknown[]).push(null) - 1;
    return UNWANTED;
  }

  /** Whether one more match would be an error. */
  isFull({ count, index }: Field, owner: Match): boolean {
    return count !== "many" && this.lastMatches[owner.firstField + index] !== 0;
  }

  /** Whether the field needs only one match, and has had it. */
  isAnswered(field: Field, owner: Match): boolean {
    if (field.count !== "exists" && !field.takesFirst) return false;
    return field.isSource ? this.gathered(owner.level, field).count > 0 : this.isFull(field, owner);
  }

  /**
   * As `claim`, for a context path from the element that `holder` stands for. Returns the outcome for the value, or
   * null if that is not needed.
   */
  claimContext(field: Field, holder: Match, serial: number): Outcome | null {
    const gathered = this.gathered(holder.level, field);
    const { outcomes } = gathered;
    const { count } = field;
    if (gathered.lastSerial === serial || ((count === "exists" || field.takesFirst) && gathered.count > 0)) return null;
    gathered.lastSerial = serial;
    gathered.count++;
    if (gathered.isUsed)
      this.lateness ??= messages.misfit(messages.describeField(field, null), messages.TOO_LATE, this.location());
    gathered.isUsed = false;
    // A second match of a field that takes one is an error, and a third says no more.
    if (count !== "many" && count !== "keyed" && outcomes.length > 1) return null;
    const outcome = new Outcome(Math.abs(serial));
    outcomes.push(outcome);
    this.ledger?.take(outcome);
    return count === "exists" ? null : outcome;
  }

  private gathered(level: number, field: Field): Gathered {
    const openNode = this.openNodes[level];
    const context = (openNode.context ??= new Map<Field, Gathered>());
    return context.get(field) ?? context.set(field, new Gathered(level, openNode.serial)).get(field)!;
  }

  put(field: Field, owner: Match, index: number, given: unknown): void {
    const value = given instanceof Absent ? inPlaceOf(given, field, owner) : given;
    const { count, key } = field;
    if (count === "one") owner.data![key] = value;
    else if (count === "optional") owner.data![key] = orFallback(field, value);
    else (owner.data![key] as unknown[])[index] = value;
  }

  /**
   * Wraps a match's value, or its stand-in, and stores it in its object or outcome. `text` is what the value was made
   * from.
   */
  deliver(match: Match, given: unknown, text = "", isStandIn = false): void {
    const { field, owner, outcome } = match;
    const value = match.wrappers === null ? given : this.differences.wrap(match, given, isStandIn, text, outcome, this);
    if (owner instanceof Match) return this.put(field!, owner, match.index, value);
    outcome.value = value;
    outcome.isDone = true;
  }

  /** Completes and delivers an object, at the end of its node. */
  completeObject(match: Match): void {
    const { unsettled, role } = match.shape;
    const data = match.data!;
    for (const field of unsettled) if (field.sources !== null) this.takeContext(field, match);
    if (match.notes !== null) this.differences.closeGaps(match, data);
    for (let index = 0; index < unsettled.length; index++) {
      const field = unsettled[index];
      const hasMatched = this.lastMatches[match.firstField + field.index] !== 0;
      if (!completeField(field, data, hasMatched, match.outcome)) this.refuseMissing(field, match);
    }
    if (match.owner?.depth === match.depth) match.owner.hasTakenChild |= match.hasTakenChild;
    const absent = match.notes === null ? null : this.differences.judge(match, match.outcome, this);
    this.deliver(match, absent ?? (role === "entry" ? this.entryFor(match) : valueIn(data, role)));
  }

  private refuseMissing(field: Field, match: Match): void {
    if (match.outcome.failure !== null) return;
    const holders = field.sources?.flatMap(
      ({ up }) => this.openNodes[up === FROM_ROOT ? 0 : this.level - up]?.holder ?? [],
    );
    this.refuse(field, match, match.outcome, messages.missing(field, match, holders));
  }

  private entryFor(match: Match): KeyedEntry {
    const { leaf, mark, offset } = this.openNode;
    const location = leaf === null ? null : this.location();
    return entryFor(match, match.data!, () => location ?? locateMark(this.cursor, mark!, offset));
  }

  /** Fills a context field from what its sources have gathered. */
  private takeContext(field: Field, match: Match): void {
    const { outcome } = match;
    const sources: Gathered[] = [];
    for (const { up, field: source } of field.sources!) {
      const level = up === FROM_ROOT ? 0 : this.level - up;
      if (level <= 0 && !this.hasDocument)
        return void (outcome.failure ??= hasPassed(messages.describeField(field, match)));
      if (level >= 0) sources.push(this.gathered(level, source));
    }
    const count = sources.reduce((sum, each) => sum + each.count, 0);
    // Once something exists, or has come first, no later match changes that.
    if ((field.count !== "exists" && !field.takesFirst) || count === 0)
      for (const gathered of sources) use(gathered, outcome);
    if (count === 0) return;
    if (field.count === "many" || field.count === "keyed") {
      const list = this.listOf(field, match, sources, count);
      this.inherit(field, match, outcome, list);
      match.data![field.key] = list.value;
      return;
    }
    for (const each of inOrder(sources)) {
      const index = this.claim(field, match, each.serial);
      each.isUsed ||= field.count === "exists";
      if (index === UNWANTED) continue;
      this.inherit(field, match, outcome, each);
      this.put(field, match, index, each.value);
    }
  }

  /** The value of a `many` or `keyed` from context. All the objects that have the same matches share it. */
  private listOf(field: Field, match: Match, sources: readonly Gathered[], count: number): Outcome {
    const known = sources[0].list;
    if (known?.count === count && known.sources.every((each, index) => each === sources[index])) return known.outcome;
    const outcome = Object.assign(new Outcome(Infinity), { isDone: true });
    const found = inOrder(sources).filter((each, index, all) => each.serial !== all[index - 1]?.serial);
    for (const each of found) this.inherit(field, match, outcome, each);
    const values = found.map(({ value }) => value).filter((value) => !(value instanceof Absent));
    outcome.value = field.count === "keyed" ? objectOf(values as KeyedEntry[], outcome) : values;
    if (found.every(({ isDone }) => isDone)) sources[0].list = { sources, count, outcome };
    return outcome;
  }

  /**
   * Records that `user` contains the context value `used`. It takes on that value's failure, and the context which that
   * value has used in turn.
   */
  private inherit(field: Field, match: Match, user: Outcome, used: Outcome): void {
    used.isUsed = true;
    if (!used.isDone) this.refuse(field, match, user, messages.NOT_ENDED);
    user.failure ??= used.failure;
    if (used.uses === null) return;
    for (const [gathered, count] of used.uses) {
      if (gathered.count > count) this.refuse(field, match, user, messages.TOO_LATE);
      // Nothing more can turn up in an element that has ended.
      if (gathered.level <= this.level && this.openNodes[gathered.level].serial === gathered.serial)
        use(gathered, user);
    }
  }
}

function inOrder(sources: readonly Gathered[]): readonly Outcome[] {
  return sources.length === 1
    ? sources[0].outcomes
    : sources.flatMap((each) => each.outcomes).sort((a, b) => a.serial - b.serial);
}

/** Marks context as used. Context is gathered in case it is needed, so only what a record has used can turn up too late. */
function use(gathered: Gathered, user: Outcome): void {
  if (user.serial === 0) gathered.isUsed = true;
  else if (!user.uses?.has(gathered)) (user.uses ??= new Map()).set(gathered, gathered.count);
}

function hasPassed(subject: string): InvalidOperationError {
  return new InvalidOperationError(
    `${subject} needs context that the reader had passed before this call. ` +
      "Start the call before the element that holds the context, as readObjects on a new reader does.",
  );
}
