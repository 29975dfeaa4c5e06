import type { XmlLocation } from "../../core/errors.js";
import { NO_NAME, Role } from "../../core/names.js";
import { isTextual, Kind as NodeKind } from "../../core/node-type.js";
import { Slot } from "../../core/slot.js";
import { checkLength } from "../../reader/content/node-text.js";
import { isNil } from "../../reader/content/typed.js";
import type { Walk } from "../../reader/walk/walk.js";
import { type Field, Is, type Kind, type Shape, type WholeKind } from "../compile/model.js";
import type { Plan } from "../compile/plan.js";
import type { Collector } from "./collector.js";
import { type Making, Outcome } from "./match.js";
import * as messages from "./messages.js";
import { Open } from "./open.js";
import type { Route, Turn } from "./route.js";
import { completeField, entryFor, otherAttribute, unwrap, wholeCollector, wholeLeaf, wrap } from "./rules.js";

/**
 * The fast path, for shapes that are direct. It follows one path at a time, and gives what `ShapeCollector` would, errors
 * included.
 */
export class DirectCollector implements Collector {
  isIndifferent = false;
  private top = new Open(null);
  private readonly outcome = new Outcome(0);
  /** The text of the innermost open element, or its current run. */
  private text = "";
  /** The field of the likes of `<id>7</id>`, which is open and needs no `Open`, and where that element stands. */
  private leaf: Field | null = null;
  private leafDepth = 0;
  private leafMark: object | null = null;
  private leafOffset = 0;
  /** Where the run of text that is passing started, if a path wants it. */
  private runMark: object | null = null;
  private runOffset = 0;
  /** What makes the value of the innermost open element, if that takes in everything below it. */
  private listener: Collector | null = null;
  private readonly listeners: Partial<Record<WholeKind, Collector>> = {};
  /** The attribute that is being read. */
  private attribute: Slot | null = null;

  constructor(
    private readonly walk: Walk,
    private readonly plan: Plan,
  ) {}

  get wantsText(): boolean {
    const { kind, route } = this.top;
    if (this.leaf !== null) return true;
    return route === null ? kind !== null : route.text !== null;
  }

  get entersEntities(): boolean {
    const { route, shape } = this.top;
    return (
      this.listener?.entersEntities ?? (this.wantsText || route?.children != null || !!shape?.otherElements.length)
    );
  }

  visit(): boolean {
    const node = this.walk.owner;
    const { kind } = node;
    if (this.leaf !== null) return this.visitLeaf(this.leaf, node);
    if (this.listener !== null) return this.listener.visit() === true && this.endElement(node.depth);
    if (isTextual(kind) === true) {
      if (this.wantsText === false) return false;
      if (this.top.route !== null && this.text === "" && node.end > node.start) {
        this.runMark = this.walk.cursor.mark;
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
      this.fail(field, owner, cause, this.walk.cursor.locateMark(this.leafMark!, this.leafOffset));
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

  /** True when the outermost element has ended with it. */
  private startElement(node: Slot): boolean {
    const { walk, top: parent } = this;
    const { route, object } = parent;
    if (parent.parent === null) this.start(null, null, this.plan.kind, node);
    else if (route !== null) {
      const turn = route.children === null ? null : route.children.follow(node, object);
      if (turn !== null && turn.leaf !== null && this.readAtOnce(turn, turn.leaf, object, node) === true) return false;
      if (turn !== null && turn.route !== null) this.enter(turn, object, node);
      else for (const field of parent.shape?.otherElements ?? []) this.start(field, object, field.kind, node);
    } else if (parent.kind !== null) {
      const location = walk.cursor.locate(node, false);
      this.refuse(parent.field, parent.owner, messages.holdsElement(node.name.qualified), location);
    }
    if (node.attributeCount > 0 && this.top !== parent) this.readAttributes(parent.next!, node.attributeCount);
    if (this.leaf !== null) {
      const text = walk.cursor.readLeaf();
      return text !== null && this.endLeaf(this.leaf, text);
    }
    if (this.listener !== null) return this.listener.visit() === true && this.endElement(node.depth);
    if (node.isEmpty === true) return this.endElement(node.depth);
    this.isIndifferent = this.top === parent || (this.top.route === null && this.top.kind === null);
    this.passIndentation();
    return false;
  }

  /** The short cut for an element with text alone, which opens nothing. False, with nothing done, for an element that it does not suit. */
  private readAtOnce({ field, shape }: Turn, leaf: Field, owner: Open, node: Slot): boolean {
    if (node.attributeCount > 0 || node.isEmpty === true || owner.isRepeat(field!) === true) return false;
    const { walk } = this;
    const { offset } = node;
    const text = walk.cursor.readLeaf();
    if (text === null) return false;
    try {
      const value = leaf.conversion!.parse(text, walk);
      if (shape === null) owner.put(leaf, value);
      else {
        const data = shape.template.copy();
        data[leaf.key] = value;
        owner.put(field!, data);
      }
    } catch (cause) {
      const holder = shape === null ? owner : { field, owner, kind: shape, wrappers: null, nearMisses: null };
      this.fail(leaf, holder, cause, walk.cursor.locateMark(walk.cursor.mark, offset));
    }
    this.passIndentation();
    return true;
  }

  private passIndentation(): void {
    const { route } = this.top;
    if (route !== null && route.text === null) this.walk.cursor.passText();
  }

  private push(field: Field | null, owner: Open | null, node: Slot): Open {
    const open = (this.top = this.top.next ??= new Open(this.top));
    open.field = field;
    open.owner = owner;
    open.kind = open.shape = open.wrappers = open.route = null;
    open.depth = node.kind === NodeKind.Element ? node.depth : -1;
    open.mark = this.runMark ?? this.walk.cursor.mark;
    open.offset = node.offset;
    return open;
  }

  /** The element is on one of an object's routes. */
  private enter({ route, field, shape, wrappers }: Turn, object: Open, node: Slot): void {
    if (field === null || route!.attributes !== null) {
      const open = this.push(null, object, node);
      open.route = route;
      open.object = object;
    }
    if (field === null) return;
    if (shape === null || (node.attributeCount > 0 && field.count === "optional" && isNil(this.walk)))
      return this.startField(field, object, node);
    if (this.claim(field, object, node) === false) return;
    const open = this.push(field, object, node);
    open.kind = shape;
    open.wrappers = wrappers;
    this.startObject(open, shape, node);
  }

  private startObject(open: Open, shape: Shape, node: Slot): void {
    const { field } = open.startObject(shape);
    if (field !== null) this.startField(field, open, node);
  }

  private startField(field: Field, owner: Open, node: Slot): void {
    if (this.claim(field, owner, node) === false) return;
    const dependsOnAttributes = node.attributeCount > 0 && (field.kind.is !== Is.Text || isNil(this.walk));
    if (field.conversion === null || node.isEmpty === true || dependsOnAttributes)
      return this.start(field, owner, field.kind, node);
    this.leaf = field;
    this.leafDepth = node.depth;
    this.leafMark = this.walk.cursor.mark;
    this.leafOffset = node.offset;
  }

  /** Whether the node's value is wanted. */
  private claim(field: Field, owner: Open, node: Slot): boolean {
    if (field.count === "exists") owner.data[field.key] = true;
    else if (owner.isRepeat(field) === false) return true;
    else this.refuse(field, owner, messages.repeated(field, owner), this.locate(node));
    return false;
  }

  private start(field: Field | null, owner: Open | null, given: Kind, node: Slot): void {
    const open = this.push(field, owner, node);
    const verdict = unwrap(open, given, node, this.walk);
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

  /** `first` is the outermost of those that the element has opened. */
  private readAttributes(first: Open, count: number): void {
    const { attributes } = this.walk.cursor;
    const last = this.top;
    for (let index = 0; index < count; index++) {
      const slot = (this.attribute = attributes[index]);
      for (let open = first; ; open = open.next!) {
        if (open.route !== null) this.readAttribute(slot, open.route, open);
        if (open === last) break;
      }
    }
    this.attribute = null;
  }

  private readAttribute(slot: Slot, { attributes }: Route, open: Open): void {
    const { object, shape } = open;
    const field = attributes === null ? null : attributes.follow(slot, object).field;
    if (field !== null) this.readLeaf(field, object, slot);
    else if (shape !== null && slot.name.role !== Role.Declaration)
      for (const others of shape.otherAttributes) object.put(others, otherAttribute(slot));
  }

  /** Reads an attribute or a run of text. */
  private readLeaf(field: Field, owner: Open, leaf: Slot): void {
    if (this.claim(field, owner, leaf) === false) return;
    if (field.conversion === null) {
      this.start(field, owner, field.kind, leaf);
      return this.complete();
    }
    try {
      owner.put(field, field.conversion.parse(leaf.value, this.walk));
    } catch (cause) {
      this.fail(field, owner, cause, this.locate(leaf));
    }
  }

  private addText(node: Slot): void {
    const text = (this.text = this.text === "" ? node.value : this.text + node.value);
    if (text.length > this.walk.family.longestValue) checkLength(this.walk, text.length);
  }

  private endRun(): void {
    const { route, object } = this.top;
    const run = new Slot();
    run.reset(NodeKind.Text, NO_NAME, 0);
    run.setValue(this.text);
    run.offset = this.runOffset;
    this.text = "";
    this.readLeaf(route!.text!, object, run);
    this.runMark = null;
  }

  /** True when that was the outermost. */
  private endElement(depth: number): boolean {
    this.isIndifferent = false;
    while (this.top.depth === depth) this.complete();
    if (this.top.parent === null) return true;
    this.passIndentation();
    return false;
  }

  /** Closes the innermost, and hands its value over. */
  private complete(): void {
    const { top: open, outcome } = this;
    const { field, owner, kind, shape } = open;
    if (field !== null || owner === null) {
      let value: unknown = null;
      try {
        if (kind !== null) value = shape !== null ? this.completeObject(open, shape) : this.takeContent(kind);
        if (open.wrappers !== null && outcome.failure === null) value = wrap(value, open.wrappers);
      } catch (cause) {
        this.fail(field, owner, cause);
      }
      if (owner === null) outcome.value = value;
      else owner.put(field!, value);
    }
    this.top = open.parent!;
  }

  private takeContent(kind: Kind): unknown {
    const { listener } = this;
    const text = this.takeText();
    if (kind.is === Is.Text) return kind.conversion.parse(text, this.walk);
    if (this.top.depth < 0) return text;
    this.listener = null;
    try {
      return listener!.result();
    } catch (error) {
      return void (this.outcome.failure ??= error as Error);
    }
  }

  private completeObject(open: Open, { unsettled, role }: Shape): unknown {
    const { data, stamps, serial } = open;
    for (let at = 0; open.lacking > 0 && at < unsettled.length; at++) {
      const field = unsettled[at];
      if (
        completeField(field, data, stamps[field.index] === serial, this.outcome) === false &&
        this.outcome.failure === null
      )
        this.refuse(field, open, messages.missing(field, open));
    }
    if (role !== "entry") return role === "object" ? data : data[""];
    const { mark, offset } = open;
    return entryFor(open, data, () => this.walk.cursor.locateMark(mark!, offset));
  }

  private locate(node: Slot): XmlLocation {
    const { cursor } = this.walk;
    return this.runMark === null ? cursor.locate(node, false) : cursor.locateMark(this.runMark, node.offset);
  }

  /** Where the innermost stands. */
  private location(): XmlLocation {
    const { attribute, top } = this;
    return attribute === null ? this.walk.cursor.locateMark(top.mark!, top.offset) : this.locate(attribute);
  }

  private refuse(field: Field | null, owner: Open | null, complaint: messages.Complaint, location?: XmlLocation): void {
    this.outcome.failure ??= messages.misfit(messages.nameOf(field, owner), complaint, location ?? this.location());
  }

  private fail(field: Field | null, owner: Making | null, cause: unknown, location?: XmlLocation): void {
    this.outcome.failure ??= messages.notConverted(messages.nameOf(field, owner), cause, location ?? this.location());
  }
}
