import { isAllSpace } from "../../../core/chars.js";
import { locateMark, markOf } from "../../../core/cursor.js";
import type { XmlLocation } from "../../../core/errors.js";
import { NodeKind } from "../../../core/node-type.js";
import { Slot } from "../../../core/slot.js";
import { isNil } from "../../../reader/content/typed.js";
import type { Walk } from "../../../reader/walk/walk.js";
import { isDirect } from "../../compile/direct.js";
import { type Field, Is, type Kind, type Shape, type WholeKind } from "../../compile/model.js";
import type { Plan } from "../../compile/plan.js";
import type { Collector } from "../collector.js";
import { type Differences } from "../differences.js";
import type { GeneralHelper } from "../helpers.js";
import { type Complaint, type Match, Outcome, type PendingValue, type Site } from "../match.js";
import * as messages from "../messages.js";
import { OpenValue } from "./open-value.js";
import { completeField, entryFor, unwrap, valueIn, wholeCollector, wholeLeaf } from "../rules.js";

/** The base of the direct collector: the stack of open values. It starts each for its field, completes it, and stores it. */
export abstract class DirectValues {
  helper: GeneralHelper | null = null;
  private general: GeneralHelper | null = null;
  /** The object to fill, when this collector is a helper. */
  protected adopted: Match | null = null;
  protected top = new OpenValue(null);
  protected outcome = new Outcome(0);
  /** The text so far of the innermost open element, or of its current run of text. */
  protected text = "";
  /** While an element such as `<id>7</id>` is open: its field, and its place. Such a leaf needs no `OpenValue`. */
  protected leaf: Field | null = null;
  protected leafDepth = 0;
  protected leafMark: object | null = null;
  protected leafOffset = 0;
  /** Where the current run of text started, if a path ends in `text()` here. */
  protected runMark: object | null = null;
  protected runOffset = 0;
  /** The collector for the innermost open element, if its kind takes in everything below it, as `"tree"` does. */
  protected listener: Collector | null = null;
  private readonly listeners: Partial<Record<WholeKind, Collector>> = {};
  /** The attribute that is being read. */
  protected attribute: Slot | null = null;
  protected readonly isAuditing: boolean;

  constructor(
    protected readonly walk: Walk,
    protected readonly plan: Plan,
    protected readonly differences: Differences,
    private readonly makeHelper: () => GeneralHelper,
  ) {
    this.isAuditing = differences.isAuditing;
  }

  adopt(match: Match): OpenValue {
    this.adopted = match;
    this.outcome = match.outcome;
    return (this.top.next ??= new OpenValue(this.top));
  }

  result(): unknown {
    const { outcome } = this;
    const { failure, value } = outcome;
    outcome.failure = outcome.value = null;
    if (failure !== null) throw failure;
    return value;
  }

  protected report(node: Slot): void {
    this.differences.report(this.differences.unknown(node), this.outcome);
  }

  protected takeText(): string {
    const { text } = this;
    this.text = "";
    return text;
  }

  protected push(field: Field | null, owner: OpenValue | null, node: Slot): OpenValue {
    const open = (this.top = this.top.next ??= new OpenValue(this.top));
    open.field = field;
    open.owner = open.holder = owner;
    open.kind = open.shape = open.wrappers = open.state = open.counts = null;
    open.depth = node.kind === NodeKind.Element ? node.depth : -1;
    open.mark = this.runMark ?? markOf(this.walk.cursor);
    open.offset = node.offset;
    return open;
  }

  protected startObject(open: OpenValue, shape: Shape, node: Slot): void {
    // Only the general collector can probe a root.
    if (!isDirect(shape) || (node.depth === 0 && this.plan.rootNames.has(node.name.folded)))
      return (this.helper = this.general ??= this.makeHelper()).adopt(open, this.outcome);
    const { field } = open.startObject(shape, node, shape.template.copy());
    if (field !== null) this.startField(field, open, node);
  }

  protected startField(field: Field, owner: OpenValue, node: Slot): void {
    if (!this.claim(field, owner, node)) return;
    const dependsOnAttributes =
      node.attributeCount > 0 && (field.kind.is !== Is.Text || field.isPlain || isNil(this.walk));
    if (field.conversion === null || node.isEmpty || dependsOnAttributes)
      return this.start(field, owner, field.kind, node);
    this.leaf = field;
    this.leafDepth = node.depth;
    this.leafMark = markOf(this.walk.cursor);
    this.leafOffset = node.offset;
  }

  /** Counts the node as a match of the field. Returns whether its value is to be read. */
  protected claim(field: Field, owner: OpenValue, node: Slot): boolean {
    const isElement = node.kind === NodeKind.Element;
    if (field.count === "exists") {
      owner.data[field.key] = true;
      owner.hasTakenChild |= field.takesChild;
      // `exists` takes the element but none of its content, which is therefore still reported.
      if (this.isAuditing && isElement && this.top.depth !== node.depth) this.push(null, owner, node);
    } else if (!owner.isRepeat(field)) return true;
    else if (!field.takesFirst) this.refuse(field, owner, messages.repeated(field, owner, node), this.locate(node));
    else if (this.isAuditing) this.reportSurplus(node);
    return false;
  }

  /** Reports an element or text as unknown that is a later match of a `first` field. */
  private reportSurplus(node: Slot): void {
    const { differences, top } = this;
    if (node.kind === NodeKind.Text) {
      if (!isAllSpace(node.value))
        differences.report(
          differences.unknown(node, differences.siteOf(this.locate(node), top.depth, node)),
          this.outcome,
        );
    } else if (top.depth !== node.depth) this.report(node);
  }

  protected start(field: Field | null, owner: OpenValue | null, given: Kind, node: Slot): void {
    const open = this.push(field, owner, node);
    const verdict = unwrap(open, given, node, this.walk, this.differences);
    if (verdict !== true) {
      if (verdict !== false) this.refuse(field, owner, verdict);
      open.kind = null;
      return;
    }
    const kind = open.kind!;
    if (kind.is === Is.Shape) this.startObject(open, kind, node);
    else if (open.depth < 0) this.text = kind.is === Is.Whole ? wholeLeaf(kind.name, node) : node.value;
    else if (kind.is === Is.Whole)
      this.listener = this.listeners[kind.name] ??= wholeCollector(kind.name, this.walk, this.plan, () => false);
  }

  /** Reads an attribute or a run of text. */
  protected readLeaf(field: Field, owner: OpenValue, leaf: Slot): void {
    if (!this.claim(field, owner, leaf)) return;
    if (field.conversion === null) {
      this.start(field, owner, field.kind, leaf);
      return this.complete();
    }
    try {
      owner.put(field, field.conversion.parse(leaf.value, this.walk));
    } catch (cause) {
      owner.putOrDrop(field, this.recover(field, owner, cause, leaf.value, this.locate(leaf), leaf));
    }
  }

  /** Closes the innermost open value, and stores it in its owner. */
  protected complete(): void {
    const { top: open, outcome } = this;
    const { field, holder: owner, kind, shape } = open;
    const isAdopted = this.adopted !== null && open.parent!.parent === null;
    if ((field !== null || owner === null) && !isAdopted) {
      const text = kind === null || shape !== null ? "" : this.takeText();
      let value: unknown = null;
      let isStandIn = false;
      try {
        if (kind !== null) value = shape !== null ? this.completeObject(open, shape) : this.valueOf(kind, text);
      } catch (cause) {
        const { type } = (kind as Kind & { is: Is.Text }).conversion;
        value = this.differences.recover(field, owner, outcome, { cause, text, type }, () => this.site());
        isStandIn = true;
      }
      if (open.wrappers !== null) value = this.differences.wrap(open, value, isStandIn, text, outcome, this);
      if (owner === null) outcome.value = value;
      else {
        if (shape !== null && open.depth === owner.depth) owner.hasTakenChild |= open.hasTakenChild;
        if (this.differences.keptTrail === null) owner.put(field!, value);
        else owner.putOrDrop(field!, value);
      }
    }
    this.top = open.parent!;
  }

  private valueOf(kind: Kind, text: string): unknown {
    const { listener } = this;
    if (kind.is === Is.Text) return kind.conversion.parse(text, this.walk);
    if (kind.is === Is.Shape) return this.outcome.value;
    if (this.top.depth < 0) return text;
    this.listener = null;
    try {
      return listener!.result();
    } catch (error) {
      return void (this.outcome.failure ??= error as Error);
    }
  }

  private completeObject(open: OpenValue, { unsettled, role }: Shape): unknown {
    const { data, matchedIn, serial } = open;
    if (open.notes !== null) this.differences.closeGaps(open, data);
    for (let at = 0; open.lacking > 0 && at < unsettled.length; at++) {
      const field = unsettled[at];
      if (!completeField(field, data, matchedIn[field.index] === serial, this.outcome) && this.outcome.failure === null)
        this.refuse(field, open, messages.missing(field, open));
    }
    const absent = open.notes === null ? null : this.differences.judge(open, this.outcome, this);
    if (absent !== null) return absent;
    if (role !== "entry") return valueIn(data, role);
    const { mark, offset } = open;
    return entryFor(open, data, () => locateMark(this.walk.cursor, mark!, offset));
  }

  protected locate(node: Slot): XmlLocation {
    const { cursor } = this.walk;
    return this.runMark === null ? cursor.locate(node, false) : locateMark(cursor, this.runMark, node.offset);
  }

  /** The place of the attribute that is being read, or else of the innermost open value. */
  private location(): XmlLocation {
    const { attribute, top } = this;
    return attribute === null ? locateMark(this.walk.cursor, top.mark!, top.offset) : this.locate(attribute);
  }

  protected refuse(
    field: Field | null,
    owner: PendingValue | null,
    complaint: Complaint,
    location?: XmlLocation,
  ): void {
    this.outcome.failure ??= messages.misfit(
      messages.describeField(field, owner),
      complaint,
      location ?? this.location(),
    );
  }

  /** The same as `location`, with the node's path. */
  site(): Site {
    let element = this.top;
    while (element.depth < 0) element = element.parent!;
    return this.differences.siteOf(
      this.location(),
      element.depth,
      this.top.depth < 0 ? (this.attribute ?? TEXT) : null,
    );
  }

  /**
   * The stand-in for a value that does not convert. It is from the leaf element that has just ended, or else from
   * `leaf`, an attribute or a run of text.
   */
  protected recover(
    field: Field,
    owner: OpenValue,
    cause: unknown,
    text: string,
    location: XmlLocation,
    leaf: Slot | null = null,
  ): unknown {
    const { differences } = this;
    const { depth } = leaf?.kind === NodeKind.Text ? this.top : this.walk.owner;
    const bad = { cause, text, type: field.conversion!.type };
    return differences.recover(field, owner, this.outcome, bad, () => differences.siteOf(location, depth, leaf));
  }
}

const TEXT = Object.assign(new Slot(), { kind: NodeKind.Text });
