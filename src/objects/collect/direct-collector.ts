import { isAllSpace } from "../../core/chars.js";
import { locateMark, markOf } from "../../core/cursor.js";
import type { XmlLocation } from "../../core/errors.js";
import { NO_NAME, Role } from "../../core/names.js";
import { isTextual, NodeKind } from "../../core/node-type.js";
import { Slot } from "../../core/slot.js";
import { joined } from "../../core/strings.js";
import { nextPosition } from "../../paths/branch.js";
import { checkLength } from "../../reader/content/node-text.js";
import { isNil } from "../../reader/content/typed.js";
import type { Walk } from "../../reader/walk/walk.js";
import { isDirect } from "../compile/direct.js";
import { type Field, Is, type Kind, type Shape, type WholeKind } from "../compile/model.js";
import type { Plan } from "../compile/plan.js";
import type { Collector } from "./collector.js";
import { type Differences, isRealText } from "./differences.js";
import type { DirectHelper, GeneralHelper } from "./helpers.js";
import { Absent, type Complaint, type Match, Outcome, type Site } from "./match.js";
import * as messages from "./messages.js";
import { noteForeign, noteInRoot, notePassedOver } from "./near-names.js";
import { OpenValue } from "./open-value.js";
import type { PathState, Transition } from "./automaton.js";
import { completeField, entryFor, otherAttribute, takesAttribute, unwrap, wholeCollector, wholeLeaf } from "./rules.js";

/**
 * The fast path, for direct shapes. It follows one path at a time, and gives what `ShapeCollector` would, errors
 * included. An object of any other shape goes to a helper.
 */
export class DirectCollector implements DirectHelper {
  isIndifferent = false;
  helper: GeneralHelper | null = null;
  private general: GeneralHelper | null = null;
  /** The object to fill, when this collector is a helper. */
  private adopted: Match | null = null;
  private top = new OpenValue(null);
  private outcome = new Outcome(0);
  /** The text so far of the innermost open element, or of its current run of text. */
  private text = "";
  /** While an element such as `<id>7</id>` is open: its field, and its place. Such a leaf needs no `OpenValue`. */
  private leaf: Field | null = null;
  private leafDepth = 0;
  private leafMark: object | null = null;
  private leafOffset = 0;
  /** Where the current run of text started, if a path ends in `text()` here. */
  private runMark: object | null = null;
  private runOffset = 0;
  /** The collector for the innermost open element, if its kind takes in everything below it, as `"tree"` does. */
  private listener: Collector | null = null;
  private readonly listeners: Partial<Record<WholeKind, Collector>> = {};
  /** The attribute that is being read. */
  private attribute: Slot | null = null;
  private readonly isAuditing: boolean;

  constructor(
    private readonly walk: Walk,
    private readonly plan: Plan,
    private readonly differences: Differences,
    private readonly makeHelper: () => GeneralHelper,
  ) {
    this.isAuditing = differences.isAuditing;
  }

  adopt(match: Match): OpenValue {
    this.adopted = match;
    this.outcome = match.outcome;
    return (this.top.next ??= new OpenValue(this.top));
  }

  get wantsText(): boolean {
    const { kind, state } = this.top;
    if (this.leaf !== null) return true;
    return state === null ? kind !== null : state.text !== null;
  }

  get entersEntities(): boolean {
    const { state, shape } = this.top;
    return (
      this.listener?.entersEntities ??
      (this.isAuditing || this.wantsText || state?.children != null || !!shape?.otherElements.length)
    );
  }

  visit(): boolean {
    const node = this.walk.owner;
    const { kind } = node;
    if (this.leaf !== null) return this.visitLeaf(this.leaf, node);
    if (this.listener !== null) {
      if (this.isAuditing === true && !takesAttribute(this.wholeKind, false)) this.reportAttributes(node);
      return this.listener.visit() === true && this.endElement(node.depth);
    }
    if (isTextual(kind) === true) {
      if (this.wantsText === false) return this.passOverText(node);
      if (this.top.state !== null && this.text === "" && node.end > node.start) {
        this.runMark = markOf(this.walk.cursor);
        this.runOffset = node.offset;
      }
      this.addText(node);
      return false;
    }
    if (this.runMark !== null && kind !== NodeKind.EntityReference && kind !== NodeKind.EndEntity) this.endRun();
    if (kind === NodeKind.Element) return this.startElement(node);
    return kind === NodeKind.EndElement && this.endElement(node.depth);
  }

  private visitLeaf(field: Field, node: Slot): boolean {
    const { kind } = node;
    if (kind === NodeKind.EndElement) {
      if (node.depth === this.leafDepth) return this.endLeaf(field, this.takeText());
      this.isIndifferent = false;
    } else if (isTextual(kind) === true) this.addText(node);
    else if (kind === NodeKind.Element) {
      this.refuse(field, this.top.object, messages.holdsElement(node.name.qualified), this.locate(node));
      this.isIndifferent = !node.isEmpty;
    }
    return false;
  }

  /** The kind that the listener reads. */
  private get wholeKind(): WholeKind {
    return (this.top.kind as Kind & { is: Is.Whole }).name;
  }

  private passOverText(node: Slot): false {
    const { top } = this;
    if ((this.isAuditing === false && node.depth > 1) || !isRealText(node)) return false;
    if (top.shape !== null) noteInRoot(node, top, this.differences);
    if (this.isAuditing === true) this.report(node);
    return false;
  }

  /** Deals with an element that no step takes: it goes to `otherElements`, or is reported, or is skipped. */
  private passOverElement(node: Slot, { object, shape }: OpenValue): void {
    const others = shape?.otherElements.at(0);
    if (others !== undefined) this.start(others, object, others.kind, node);
    else if (this.isAuditing === true || shape?.isMixed === true) this.report(node);
  }

  private report(node: Slot): void {
    this.differences.report(this.differences.unknown(node), this.outcome);
  }

  private reportAttributes({ attributeCount }: Slot): void {
    for (const slot of this.walk.cursor.attributes.slice(0, attributeCount))
      if (!this.differences.isExcused(slot)) this.report(slot);
  }

  private takeText(): string {
    const { text } = this;
    this.text = "";
    return text;
  }

  private endLeaf(field: Field, text: string): boolean {
    const owner = this.top.object;
    this.leaf = null;
    try {
      owner.put(field, field.conversion!.parse(text, this.walk));
    } catch (cause) {
      const location = locateMark(this.walk.cursor, this.leafMark!, this.leafOffset);
      owner.putOrDrop(field, this.recover(field, owner, cause, text, location));
    }
    return this.endElement(this.leafDepth);
  }

  result(): unknown {
    const { outcome } = this;
    const { failure, value } = outcome;
    outcome.failure = outcome.value = null;
    if (failure !== null) throw failure;
    return value;
  }

  /** Deals with a start tag. Returns true if the outermost element has thereby ended. */
  private startElement(node: Slot): boolean {
    const { walk, top: parent } = this;
    const { state, object } = parent;
    if (parent.parent === null) this.startOutermost(node);
    else if (state !== null) {
      const named = state.children === null ? null : state.children.follow(node);
      const transition = named === null || named.filters === null ? named : this.afterTests(named, parent);
      if (
        transition !== null &&
        transition.leaf !== null &&
        this.readAtOnce(transition, transition.leaf, object, node) === true
      )
        return false;
      if (transition !== null && transition.state !== null) this.enter(transition, object, node);
      else {
        if (transition === named) notePassedOver(state.branch, node, object, this.differences);
        this.passOverElement(node, parent);
      }
    } else if (parent.kind === null) this.passOverElement(node, parent);
    else {
      const location = walk.cursor.locate(node, false);
      this.refuse(parent.field, parent.owner, messages.holdsElement(node.name.qualified), location);
    }
    if (this.helper !== null) return this.helper.visit() === true && this.endElement(node.depth);
    if (node.attributeCount > 0) {
      if (this.top !== parent || (this.isAuditing === true && this.leaf !== null))
        this.readAttributes(parent, node.attributeCount);
      if (this.isAuditing === true) this.differences.forgetDeciding();
    }
    if (this.leaf !== null) {
      const text = walk.cursor.readLeaf?.() ?? null;
      return text !== null && this.endLeaf(this.leaf, text);
    }
    if (this.listener !== null) return this.listener.visit() === true && this.endElement(node.depth);
    if (node.isEmpty === true) return this.endElement(node.depth);
    this.isIndifferent =
      this.top === parent || (this.top.state === null && this.top.kind === null && this.isAuditing === false);
    if (this.isIndifferent === true && (walk.cursor.readLeaf?.() ?? null) !== null) return this.endElement(node.depth);
    this.passIndentation();
    return false;
  }

  private startOutermost(node: Slot): void {
    const { adopted } = this;
    if (adopted === null) return this.start(null, null, this.plan.kind, node);
    // The owner is a `Match`. That does no harm: the object is not completed here, so only messages look at its owner.
    const open = this.push(adopted.field, adopted.owner as OpenValue | null, node);
    open.startObject((open.kind = adopted.shape), node, adopted.data!);
  }

  /** Where the current start tag leads after the tests of its step. Null if it fails one. */
  private afterTests(named: Transition, parent: OpenValue): Transition | null {
    let transition = named;
    parent.object.hasTakenChild = 1;
    for (let filters; (filters = transition.filters) !== null;) {
      const position = filters.usesPosition ? nextPosition((parent.counts ??= new Map<object, number>()), filters) : 0;
      const passed = filters.passed(this.walk.cursor, position, this.differences);
      if (passed.length === 0) return null;
      transition = transition.after(passed[0]);
    }
    return transition;
  }

  /**
   * The short cut for an element with text alone, which needs no `OpenValue`. Returns false, having done nothing, for
   * any other element.
   */
  private readAtOnce({ field, shape }: Transition, leaf: Field, owner: OpenValue, node: Slot): boolean {
    if (node.attributeCount > 0 || node.isEmpty === true || owner.isRepeat(field!) === true) return false;
    const { walk } = this;
    const { offset } = node;
    const text = walk.cursor.readLeaf?.() ?? null;
    if (text === null) return false;
    let value: unknown;
    try {
      value = leaf.conversion!.parse(text, walk);
    } catch (cause) {
      const holder = shape === null ? owner : Object.assign(new OpenValue(null), { field, owner, kind: shape });
      value = this.recover(leaf, holder, cause, text, locateMark(walk.cursor, markOf(walk.cursor), offset));
      if (value instanceof Absent) {
        owner.putOrDrop(field!, value);
        return true;
      }
    }
    if (shape === null) owner.put(leaf, value);
    else {
      const data = shape.template.copy();
      data[leaf.key] = value;
      owner.put(field!, data);
    }
    this.passIndentation();
    return true;
  }

  private passIndentation(): void {
    const { state, depth } = this.top;
    if (state !== null && state.text === null) this.walk.cursor.passText?.(this.isAuditing === true || depth === 0);
  }

  private push(field: Field | null, owner: OpenValue | null, node: Slot): OpenValue {
    const open = (this.top = this.top.next ??= new OpenValue(this.top));
    open.field = field;
    open.owner = owner;
    open.kind = open.shape = open.wrappers = open.state = open.counts = null;
    open.depth = node.kind === NodeKind.Element ? node.depth : -1;
    open.mark = this.runMark ?? markOf(this.walk.cursor);
    open.offset = node.offset;
    return open;
  }

  /** Opens an element that a step of one of the object's paths takes. */
  private enter({ state, field, shape, wrappers }: Transition, object: OpenValue, node: Slot): void {
    if (node.attributeCount > 0 && field !== null && !object.isRepeat(field)) noteForeign(field, node, object);
    if (field === null || state!.attributes !== null) {
      const open = this.push(null, object, node);
      open.state = state;
      open.object = object;
    }
    if (field === null) return;
    if (
      shape === null ||
      (node.attributeCount > 0 && (field.isPlain || (field.count === "optional" && isNil(this.walk))))
    )
      return this.startField(field, object, node);
    if (this.claim(field, object, node) === false) return;
    const open = this.push(field, object, node);
    open.kind = shape;
    open.wrappers = wrappers;
    this.startObject(open, shape, node);
  }

  private startObject(open: OpenValue, shape: Shape, node: Slot): void {
    // Only the general collector can probe a root.
    if (isDirect(shape) === false || (node.depth === 0 && this.plan.rootNames.has(node.name.folded)))
      return (this.helper = this.general ??= this.makeHelper()).adopt(open, this.outcome);
    const { field } = open.startObject(shape, node, shape.template.copy());
    if (field !== null) this.startField(field, open, node);
  }

  private startField(field: Field, owner: OpenValue, node: Slot): void {
    if (this.claim(field, owner, node) === false) return;
    const dependsOnAttributes =
      node.attributeCount > 0 && (field.kind.is !== Is.Text || field.isPlain || isNil(this.walk));
    if (field.conversion === null || node.isEmpty === true || dependsOnAttributes)
      return this.start(field, owner, field.kind, node);
    this.leaf = field;
    this.leafDepth = node.depth;
    this.leafMark = markOf(this.walk.cursor);
    this.leafOffset = node.offset;
  }

  /** Counts the node as a match of the field. Returns whether its value is to be read. */
  private claim(field: Field, owner: OpenValue, node: Slot): boolean {
    const isElement = node.kind === NodeKind.Element;
    if (field.count === "exists") {
      owner.data[field.key] = true;
      owner.hasTakenChild |= field.takesChild;
      // `exists` takes the element but none of its content, which is therefore still reported.
      if (this.isAuditing === true && isElement && this.top.depth !== node.depth) this.push(null, owner, node);
    } else if (owner.isRepeat(field) === false) return true;
    else if (!field.takesFirst) this.refuse(field, owner, messages.repeated(field, owner, node), this.locate(node));
    else if (this.isAuditing === true) this.reportSurplus(node);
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

  private start(field: Field | null, owner: OpenValue | null, given: Kind, node: Slot): void {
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

  /** Offers the current tag's attributes to each `OpenValue` that this tag has opened below `parent`. */
  private readAttributes(parent: OpenValue, count: number): void {
    const { attributes } = this.walk.cursor;
    const last = this.top;
    for (let index = 0; index < count; index++) {
      const slot = (this.attribute = attributes[index]);
      let isTaken = false;
      for (let open = parent; open !== last;) {
        open = open.next!;
        if (open.state !== null && this.readAttribute(slot, open.state, open) === true) isTaken = true;
      }
      if (isTaken === true || this.isAuditing === false || this.differences.isExcused(slot)) continue;
      if (this.listener === null || !takesAttribute(this.wholeKind, true)) this.report(slot);
    }
    this.attribute = null;
  }

  /** Gives the attribute to the field that takes it. Returns false if there is none. */
  private readAttribute(slot: Slot, { attributes, branch }: PathState, open: OpenValue): boolean {
    const { object, shape } = open;
    const field = attributes === null ? null : attributes.follow(slot).field;
    if (field !== null) {
      // A later match of a `first` is left to the other fields.
      if (field.takesFirst === true && object.isRepeat(field)) return false;
      this.readLeaf(field, object, slot);
      return true;
    }
    if (slot.name.role === Role.Declaration) return false;
    notePassedOver(branch, slot, object, this.differences);
    if (shape === null) return false;
    for (const others of shape.otherAttributes) object.put(others, otherAttribute(slot, this.walk));
    return shape.otherAttributes.length > 0;
  }

  /** Reads an attribute or a run of text. */
  private readLeaf(field: Field, owner: OpenValue, leaf: Slot): void {
    if (this.claim(field, owner, leaf) === false) return;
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

  private addText(node: Slot): void {
    const text = (this.text = joined(this.text, node.value));
    if (text.length > this.walk.family.longestValue) checkLength(this.walk, text.length);
  }

  private endRun(): void {
    const { state, object } = this.top;
    const run = new Slot();
    run.reset(NodeKind.Text, NO_NAME, 0);
    run.setValue(this.text);
    run.offset = this.runOffset;
    this.text = "";
    this.readLeaf(state!.text!, object, run);
    this.runMark = null;
  }

  /** Completes the values that end with the element at `depth`. Returns true if that was the outermost element. */
  private endElement(depth: number): boolean {
    this.isIndifferent = false;
    this.helper = null;
    while (this.top.depth === depth) this.complete();
    if (this.top.parent === null) return true;
    this.passIndentation();
    return false;
  }

  /** Closes the innermost open value, and stores it in its owner. */
  private complete(): void {
    const { top: open, outcome } = this;
    const { field, owner, kind, shape } = open;
    const isAdopted = this.adopted !== null && open.parent!.parent === null;
    if ((field !== null || owner === null) && isAdopted === false) {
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
      if (
        completeField(field, data, matchedIn[field.index] === serial, this.outcome) === false &&
        this.outcome.failure === null
      )
        this.refuse(field, open, messages.missing(field, open));
    }
    const absent = open.notes === null ? null : this.differences.judge(open, this.outcome, this);
    if (absent !== null) return absent;
    if (role !== "entry") return role === "object" ? data : data[""];
    const { mark, offset } = open;
    return entryFor(open, data, () => locateMark(this.walk.cursor, mark!, offset));
  }

  private locate(node: Slot): XmlLocation {
    const { cursor } = this.walk;
    return this.runMark === null ? cursor.locate(node, false) : locateMark(cursor, this.runMark, node.offset);
  }

  /** The place of the attribute that is being read, or else of the innermost open value. */
  private location(): XmlLocation {
    const { attribute, top } = this;
    return attribute === null ? locateMark(this.walk.cursor, top.mark!, top.offset) : this.locate(attribute);
  }

  private refuse(field: Field | null, owner: OpenValue | null, complaint: Complaint, location?: XmlLocation): void {
    this.outcome.failure ??= messages.misfit(messages.nameOf(field, owner), complaint, location ?? this.location());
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
  private recover(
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
