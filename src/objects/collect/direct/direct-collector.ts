import { locateMark, markOf } from "../../../core/cursor.js";
import { NO_NAME, Role } from "../../../core/names.js";
import { isTextual, NodeKind } from "../../../core/node-type.js";
import { Slot } from "../../../core/slot.js";
import { joined } from "../../../core/strings.js";
import { nextPosition } from "../../../stream-paths/branch.js";
import { checkLength } from "../../../reader/content/node-text.js";
import { isNil } from "../../../reader/content/typed.js";
import { type Field, Is, type Kind, type WholeKind } from "../../compile/model.js";
import { isRealText } from "../differences.js";
import type { DirectHelper } from "../helpers.js";
import { Absent } from "../match.js";
import * as messages from "../messages.js";
import { noteForeign, noteInRoot, notePassedOver } from "../near-names.js";
import { OpenValue } from "./open-value.js";
import type { PathState, Transition } from "./automaton.js";
import { otherAttribute, takesAttribute } from "../rules.js";
import { DirectValues } from "./direct-values.js";

/**
 * The fast path, for direct shapes. It follows one path at a time, and gives what `GeneralCollector` would, errors
 * included. An object of any other shape goes to a helper.
 */
export class DirectCollector extends DirectValues implements DirectHelper {
  isIndifferent = false;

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
      if (this.isAuditing && !takesAttribute(this.wholeKind, false)) this.reportAttributes(node);
      return this.listener.visit() && this.endElement(node.depth);
    }
    if (isTextual(kind)) {
      if (!this.wantsText) return this.passOverText(node);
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
    } else if (isTextual(kind)) this.addText(node);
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
    if ((!this.isAuditing && node.depth > 1) || !isRealText(node)) return false;
    if (top.shape !== null) noteInRoot(node, top, this.differences);
    if (this.isAuditing) this.report(node);
    return false;
  }

  /** Deals with an element that no step takes: it goes to `otherElements`, or is reported, or is skipped. */
  private passOverElement(node: Slot, { object, shape }: OpenValue): void {
    const others = shape?.otherElements.at(0);
    if (others !== undefined) this.start(others, object, others.kind, node);
    else if (this.isAuditing || shape?.isMixed === true) this.report(node);
  }

  private reportAttributes({ attributeCount }: Slot): void {
    for (const slot of this.walk.cursor.attributes.slice(0, attributeCount))
      if (!this.differences.isExcused(slot)) this.report(slot);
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

  /** Deals with a start tag. Returns true if the outermost element has thereby ended. */
  private startElement(node: Slot): boolean {
    const { walk, top: parent } = this;
    const { state, object } = parent;
    if (parent.parent === null) this.startOutermost(node);
    else if (state !== null) {
      const named = state.children === null ? null : state.children.follow(node);
      const transition = named === null || named.filters === null ? named : this.afterTests(named, parent);
      if (transition !== null && transition.leaf !== null && this.readAtOnce(transition, transition.leaf, object, node))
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
    if (this.helper !== null) return this.helper.visit() && this.endElement(node.depth);
    if (node.attributeCount > 0) {
      if (this.top !== parent || (this.isAuditing && this.leaf !== null))
        this.readAttributes(parent, node.attributeCount);
      if (this.isAuditing) this.differences.forgetDeciding();
    }
    if (this.leaf !== null) {
      const text = walk.cursor.readLeaf?.() ?? null;
      return text !== null && this.endLeaf(this.leaf, text);
    }
    if (this.listener !== null) return this.listener.visit() && this.endElement(node.depth);
    if (node.isEmpty) return this.endElement(node.depth);
    this.isIndifferent = this.top === parent || (this.top.state === null && this.top.kind === null && !this.isAuditing);
    if (this.isIndifferent && (walk.cursor.readLeaf?.() ?? null) !== null) return this.endElement(node.depth);
    this.passIndentation();
    return false;
  }

  private startOutermost(node: Slot): void {
    const { adopted } = this;
    if (adopted === null) return this.start(null, null, this.plan.kind, node);
    const open = this.push(adopted.field, null, node);
    open.owner = adopted.owner;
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
    if (node.attributeCount > 0 || node.isEmpty || owner.isRepeat(field!)) return false;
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
    if (state !== null && state.text === null) this.walk.cursor.passText?.(this.isAuditing || depth === 0);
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
    if (!this.claim(field, object, node)) return;
    const open = this.push(field, object, node);
    open.kind = shape;
    open.wrappers = wrappers;
    this.startObject(open, shape, node);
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
        if (open.state !== null && this.readAttribute(slot, open.state, open)) isTaken = true;
      }
      if (isTaken || !this.isAuditing || this.differences.isExcused(slot)) continue;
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
      if (field.takesFirst && object.isRepeat(field)) return false;
      this.readLeaf(field, object, slot);
      return true;
    }
    if (slot.name.role === Role.Declaration) return false;
    notePassedOver(branch, slot, object, this.differences);
    if (shape === null) return false;
    for (const others of shape.otherAttributes) object.put(others, otherAttribute(slot, this.walk));
    return shape.otherAttributes.length > 0;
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
}
