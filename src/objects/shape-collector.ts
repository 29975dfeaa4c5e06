import type { Conversion } from "../convert/conversion.js";
import { XmlError, XmlFormatError, type XmlLocation } from "../core/errors.js";
import { isTextual, Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { literal, ownString, printable, quote } from "../core/strings.js";
import { formatAttribute, formatText } from "../reader/content/markup-writer.js";
import { checkLength } from "../reader/content/node-text.js";
import { isNil } from "../reader/content/typed.js";
import type { Walk } from "../reader/walk/walk.js";
import { type Collector, MarkupCollector, TextCollector } from "./collector.js";
import type { Namespaces } from "./path.js";
import { PlainCollector } from "./plain-collector.js";
import { type Branch, type Field, Shape, type WholeKind } from "./shape.js";

/** An object that is being filled. */
interface Target {
  readonly shape: Shape;
  readonly data: Record<string, unknown>;
  /** Where the flags of its fields start on the collector's stack. */
  readonly firstFlag: number;
  /** The field that it is the value of, and whose that is. Null for the outermost. */
  readonly field: Field | null;
  readonly owner: Target | null;
}

/** A field whose value another collector is making. */
interface Listener {
  readonly collector: Collector;
  readonly field: Field;
  readonly target: Target;
}

/** An open element. */
class Frame {
  /** Where its threads start. */
  firstThread = 0;
  /** A thread that converts its text, or -1. */
  textThread = -1;
  text = "";
  isNil = false;
  /** Where its start tag stands, in the form that `Cursor.locateMark` takes. */
  mark: object | null = null;
  offset = 0;
}

/**
 * Reads an element by a shape. Paths may overlap, so it follows them all at once: a thread is a branch that has matched
 * an open element, together with the object that its fields fill. The threads of all open elements share one stack.
 */
export class ShapeCollector implements Collector {
  private readonly branches: Branch[] = [];
  private readonly targets: Target[] = [];
  private threadCount = 0;
  /** For each field of the open objects, whether it has matched. */
  private readonly hasMatched: boolean[] = [];
  private flagCount = 0;
  private readonly frames: Frame[] = [];
  private depth = -1;
  /** The fast path, for the likes of `<id>7</id>`: the branch of an open element that has no thread unless it turns out to need one. */
  private leaf: Branch | null = null;
  private readonly listeners: Listener[] = [];
  private value: unknown = undefined;
  /** The first thing wrong with the data. It waits for the end tag, so that the reader is left in a known place. */
  private failure: XmlError | null = null;

  constructor(
    private readonly walk: Walk,
    private readonly shape: Shape,
    private readonly namespaces: Namespaces,
    private readonly arrays: ReadonlySet<string> | null,
  ) {}

  get isIndifferent(): boolean {
    return (
      this.leaf === null && this.frames[this.depth].firstThread === this.threadCount && this.listeners.length === 0
    );
  }

  get entersEntities(): boolean {
    const { firstThread, textThread } = this.frames[this.depth];
    const seeksChildren = this.branches.slice(firstThread, this.threadCount).some(({ steps }) => steps.length > 0);
    return (
      this.leaf !== null ||
      textThread >= 0 ||
      seeksChildren ||
      this.listeners.some(({ collector }) => collector.entersEntities)
    );
  }

  visit(): boolean {
    const node = this.walk.owner;
    const { kind } = node;
    if (this.leaf !== null && this.visitLeaf(this.leaf, node) === true) return false;
    if (kind === Kind.Element) {
      this.start(node);
      if (this.leaf !== null) return false;
    } else if (kind !== Kind.EndElement && this.frames[this.depth].textThread >= 0 && isTextual(kind))
      this.addText(node);
    if (this.listeners.length > 0) this.tellListeners();
    return (kind === Kind.EndElement || node.isEmpty === true) && this.end() === true;
  }

  /** Afterwards it is ready for another element. */
  result(): unknown {
    const { failure, value } = this;
    this.failure = null;
    this.value = undefined;
    if (failure !== null) throw failure;
    return value;
  }

  /** False when the node is more than the fast path takes. The element then has its thread. */
  private visitLeaf(leaf: Branch, node: Slot): boolean {
    const frame = this.frames[this.depth];
    const target = this.targets[this.threadCount - 1];
    if (node.kind === Kind.Text) {
      this.addText(node);
      return true;
    }
    this.leaf = null;
    if (node.kind === Kind.EndElement) {
      this.store(leaf.onlyText!, target, this.convert(leaf.onlyText!, target, frame.text, null));
      this.depth--;
      return true;
    }
    frame.textThread = this.threadCount;
    frame.isNil = false;
    this.addThread(leaf, target);
    return false;
  }

  private start(node: Slot): void {
    const { frames, branches, targets } = this;
    const first = this.threadCount;
    if (++this.depth === frames.length) frames.push(new Frame());
    const frame = frames[this.depth];
    frame.firstThread = first;
    frame.textThread = -1;
    const { mark } = this.walk.cursor;
    if (frame.mark !== mark) frame.mark = mark;
    frame.offset = node.offset;

    if (this.depth === 0) this.addTarget(this.shape, null, null);
    else {
      const parent = frames[this.depth - 1];
      if (parent.textThread >= 0) this.refuseChild(parent.textThread, node);
      for (let thread = parent.firstThread; thread < first; thread++) {
        const { steps, next, hasPlainSteps } = branches[thread];
        for (let index = 0; index < steps.length; index++) {
          if (steps[index].matches(node, this.namespaces) === false) continue;
          if (hasPlainSteps === true && next[index].onlyText !== null && this.mayBeLeaf(node, parent)) {
            this.leaf = next[index];
            frame.text = "";
            return;
          }
          this.addThread(next[index], targets[thread]);
          if (hasPlainSteps === true) break;
        }
      }
    }
    // A nested shape adds a thread, so the count may grow on the way.
    for (let thread = first; thread < this.threadCount; thread++) {
      const { attributeFields, textFields, nestedFields } = branches[thread];
      if (attributeFields.length > 0) this.readAttributes(attributeFields, targets[thread]);
      for (const field of nestedFields) {
        if (field.count === "optional" && node.attributeCount > 0 && isNil(this.walk))
          this.store(field, targets[thread], null);
        else this.startNested(field, targets[thread]);
      }
      if (textFields.length === 0) continue;
      frame.textThread = thread;
      frame.text = "";
      frame.isNil = node.attributeCount > 0 && isNil(this.walk);
    }
  }

  /** Whether the element's parent has one thread, and nothing else bears on it. */
  private mayBeLeaf(node: Slot, parent: Frame): boolean {
    const isAlone = parent.firstThread === this.threadCount - 1 && this.listeners.length === 0;
    return isAlone && node.attributeCount === 0 && node.isEmpty === false;
  }

  private addThread(branch: Branch, target: Target): void {
    this.branches[this.threadCount] = branch;
    this.targets[this.threadCount++] = target;
  }

  private addTarget(shape: Shape, field: Field | null, owner: Target | null): void {
    this.addThread(shape.root, { shape, data: { ...shape.template }, firstFlag: this.flagCount, field, owner });
    for (let left = shape.fields.length; left > 0; left--) this.hasMatched[this.flagCount++] = false;
  }

  private startNested(field: Field, target: Target): void {
    const { kind } = field;
    if (kind instanceof Shape) this.addTarget(kind, field, target);
    else this.listeners.push({ collector: this.collectorFor(kind as WholeKind), field, target });
  }

  private collectorFor(kind: WholeKind): Collector {
    if (kind === "text") return new TextCollector(this.walk);
    if (kind === "object") return new PlainCollector(this.walk, this.arrays);
    return new MarkupCollector(this.walk, kind === "outerXml", () => this.entersEntities);
  }

  private readAttributes(fields: readonly Field[], target: Target): void {
    const { attributes, node } = this.walk.cursor;
    for (let at = 0; at < fields.length; at++) {
      const field = fields[at];
      for (let index = 0; index < node.attributeCount; index++) {
        const slot = attributes[index];
        if (!field.path.attribute!.matches(slot, this.namespaces)) continue;
        const { kind } = field;
        this.store(
          field,
          target,
          typeof kind === "string" ? attributeAs(kind, slot) : this.convert(field, target, slot.value, slot),
        );
      }
    }
  }

  private addText(node: Slot): void {
    const frame = this.frames[this.depth];
    frame.text = frame.text === "" ? node.value : frame.text + node.value;
    if (frame.text.length > this.walk.family.longestValue) checkLength(this.walk, frame.text.length);
  }

  private tellListeners(): void {
    const { listeners } = this;
    // The inner ones end first.
    let going = listeners.length;
    for (let index = going - 1; index >= 0; index--) if (listeners[index].collector.visit()) going = index;
    if (going === listeners.length) return;
    for (const { field, target, collector } of listeners.splice(going)) {
      try {
        this.store(field, target, collector.result());
      } catch (error) {
        this.failure ??= error as XmlError;
      }
    }
  }

  private end(): boolean {
    const { branches, targets } = this;
    const frame = this.frames[this.depth];
    // Backwards, so that a nested object is complete before the one that holds it.
    for (let thread = this.threadCount - 1; thread >= frame.firstThread; thread--) {
      const branch = branches[thread];
      const target = targets[thread];
      for (let index = 0; index < branch.textFields.length; index++) {
        const field = branch.textFields[index];
        const isNull =
          frame.isNil === true && (field.count === "optional" || (field.kind as Conversion<unknown>).isNullable);
        this.store(field, target, isNull ? null : this.convert(field, target, frame.text, null));
      }
      if (branch === target.shape.root) this.complete(target);
    }
    this.threadCount = frame.firstThread;
    return --this.depth < 0;
  }

  private complete(target: Target): void {
    const { shape, data, firstFlag, field, owner } = target;
    const { fields } = shape;
    for (let index = 0; index < fields.length; index++) {
      if (this.hasMatched[firstFlag + index] === true) continue;
      const each = fields[index];
      if (each.count === "many") data[each.key] = [];
      else if (each.count === "one") this.refuse(each, target, "is missing", IF_MISSING);
    }
    this.flagCount = firstFlag;
    if (owner === null) this.value = data;
    else this.store(field!, owner, data);
  }

  private store(field: Field, target: Target, value: unknown): void {
    const at = target.firstFlag + field.index;
    const { data } = target;
    if (this.hasMatched[at] === false) {
      this.hasMatched[at] = true;
      data[field.key] = field.count === "many" ? [value] : value;
    } else if (field.count === "many") (data[field.key] as unknown[]).push(value);
    else this.refuse(field, target, "matches more than once", ifRepeated(field));
  }

  private convert(field: Field, target: Target, text: string, attribute: Slot | null): unknown {
    try {
      return (field.kind as Conversion<unknown>).parse(text, this.walk);
    } catch (cause) {
      if (this.failure !== null) return null;
      const isOurs = cause instanceof XmlFormatError;
      const why = isOurs
        ? cause.reason
        : printable(cause instanceof Error ? cause.message.replace(/\.$/, "") : String(cause));
      const location = attribute === null ? this.location() : this.walk.cursor.locate(attribute, false);
      const details = { ...location, advice: isOurs ? cause.advice : "" };
      this.failure = new XmlFormatError(
        isOurs ? cause.code : "INVALID_VALUE",
        `${nameOf(field, target)} does not convert: ${why}`,
        details,
      );
      if (!isOurs) this.failure.cause = cause;
      return null;
    }
  }

  private refuseChild(thread: number, child: Slot): void {
    const problem = `is read as text, but holds the element ${quote(child.name.qualified)}`;
    this.refuse(this.branches[thread].textFields[0], this.targets[thread], problem, IF_CHILD);
  }

  private refuse(field: Field, target: Target, problem: string, advice: string): void {
    this.failure ??= new XmlError("UNEXPECTED_NODE", `${nameOf(field, target)} ${problem}`, {
      ...this.location(),
      advice,
    });
  }

  /** The start tag of the innermost open element. */
  private location(): XmlLocation {
    const { mark, offset } = this.frames[this.depth];
    return this.walk.cursor.locateMark(mark!, offset);
  }
}

const IF_MISSING = "If it may be, use optional(). Names are compared as written, prefix included.";

function ifRepeated({ kind }: Field): string {
  const isList = typeof kind === "object" && "isList" in kind && kind.isList;
  const list = 'A type that ends in "[]" is one value that white space divides. To take every match, drop the "[]" and';
  return `${isList ? list : "To take every match,"} use many().`;
}

const IF_CHILD = 'Read it with a shape, or as "text", "innerXml" or "object".';

function attributeAs(kind: WholeKind, slot: Slot): string {
  if (kind === "outerXml") return ownString(formatAttribute(slot.name.qualified, slot.value, slot.unresolved));
  return ownString(kind === "innerXml" ? formatText(slot) : slot.value);
}

/** A field with the keys and paths that lead to it, for a message. Only the last few of a very long way are named. */
function nameOf(field: Field, target: Target): string {
  const way = [field];
  for (let at = target; at.owner !== null && way.length < 8; at = at.owner) way.unshift(at.field!);
  const path = way.map((each) => each.path.source).filter((source) => source !== ".");
  return `The field ${literal(way.map((each) => each.key).join("."))} (path ${literal(path.join("/") || ".")})`;
}
