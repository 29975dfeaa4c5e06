import type { RecordStart } from "../../core/cursor.js";
import { InvalidOperationError } from "../../core/errors.js";
import { Role } from "../../core/names.js";
import { isTextual, NodeKind, State } from "../../core/node-type.js";
import { ownString, TextBuilder } from "../../core/strings.js";
import { scopesOfData, type XmlTree } from "../../core/tree.js";
import { MarkupWriter } from "../../reader/markup/markup-writer.js";
import { checkLength, isInContent, loadValue } from "../../reader/content/node-text.js";
import type { Walk } from "../../reader/walk/walk.js";
import { noteUses } from "./carried.js";

/**
 * Makes a value from the nodes of one element, as they pass. Several collectors can listen to the same nodes. The
 * cursor's short cuts move it, so a collector may take them only when it is the only one.
 */
export interface Collector {
  /**
   * Takes in the walk's current node, whose value is loaded. The first node is the start tag. Returns true after the
   * last.
   */
  visit(): boolean;
  /** After a start tag: whether nothing inside that element matters. */
  readonly isIndifferent: boolean;
  /** Whether the collector needs the value of the text node that comes next. */
  readonly wantsText: boolean;
  /** Whether the collector needs the nodes inside an entity reference. */
  readonly entersEntities: boolean;
  /**
   * After a start tag that is not empty: another collector, which has seen that tag and is to be shown the rest of the element.
   * This one is shown only the end tag, after it.
   */
  readonly helper?: Collector | null;
  /** Gives the value, or throws what was wrong with the data. Afterwards the collector is ready for another element. */
  result(): unknown;
}

/**
 * Adds an own key to an object. Plain assignment may fail for a key that the object has `inherited`, such as
 * `__proto__`.
 */
export function addKey(data: Record<string, unknown>, key: string, value: unknown, inherited: unknown): void {
  if (inherited === undefined) data[key] = value;
  else Object.defineProperty(data, key, { value, writable: true, enumerable: true, configurable: true });
}

/** Shows the walk's node to a collector. If the input runs out, that happens before the collector sees the node. */
export function show(walk: Walk, collector: Collector): boolean {
  const node = walk.owner;
  if (node.isPartial && collector.wantsText) loadValue(walk);
  if (node.kind === NodeKind.EntityReference && collector.entersEntities) isInContent(walk);
  return collector.visit();
}

/**
 * Objects take up to fifty times the memory of their markup. So after this many elements of one record, its end is
 * found, and its length checked, before more objects are made.
 */
const ELEMENTS_BEFORE_HOLD = 200_000;

/** Moves a walk through an element, and shows each node to a collector or its helper. */
export class Collection {
  private isVisited = false;
  /** The depth of an element whose content is being passed over. */
  private passing = -1;
  private untilHold = ELEMENTS_BEFORE_HOLD;
  /**
   * The collector that gets the next node: the innermost helper, or else `collector`. Those outside it are in
   * `waiting`.
   */
  private current: Collector;
  private readonly waiting: Collector[] = [];

  constructor(
    private readonly walk: Walk,
    readonly collector: Collector,
    /** Hears of each start tag inside the element, before the collector does. */
    private readonly onElement: (() => void) | null = null,
  ) {
    this.current = collector;
  }

  /**
   * A step that collects the current element, and stops on its last node. `record` is given where its length is
   * limited.
   */
  run(record: RecordStart | null): void {
    const { walk } = this;
    const { node } = walk.cursor;
    for (;;) {
      if (!this.isVisited) {
        if (record !== null && node.kind === NodeKind.Element && --this.untilHold < 0) this.hold(record);
        if (show(walk, this.current)) {
          if (this.waiting.length === 0) break;
          this.current = this.waiting.pop()!;
          continue;
        }
        if (node.kind === NodeKind.Element && !node.isEmpty) this.enter(node.depth);
        this.isVisited = true;
      }
      if (this.passing >= 0) walk.moveToEndOf(this.passing);
      else walk.advance();
      // A conversion function of the user's may have closed the reader.
      if (walk.state !== State.Interactive) throw new InvalidOperationError("The reader was closed during this call.");
      if (this.onElement !== null && node.kind === NodeKind.Element) this.onElement();
      this.passing = -1;
      this.isVisited = false;
    }
    this.untilHold = ELEMENTS_BEFORE_HOLD;
  }

  private enter(depth: number): void {
    for (let helper; (helper = this.current.helper) != null; this.current = helper) this.waiting.push(this.current);
    if (this.current.isIndifferent) this.passing = depth;
  }

  private hold(record: RecordStart): void {
    try {
      if (this.walk.cursor.holdRecord?.(record) !== false) this.untilHold = 2 ** 30 - 1;
    } catch (error) {
      throw this.walk.fail(error);
    }
  }
}

/** The base of the collectors that take in everything below an element. It counts tags, to find that element's end. */
abstract class WholeCollector implements Collector {
  readonly isIndifferent = false;
  readonly wantsText = true;
  abstract readonly entersEntities: boolean;
  private open = 0;

  constructor(protected readonly walk: Walk) {}

  visit(): boolean {
    const { kind, isEmpty } = this.walk.owner;
    if (kind === NodeKind.EndElement) this.open--;
    this.take(this.open === 0);
    if (kind === NodeKind.Element && !isEmpty) this.open++;
    return this.open === 0;
  }

  protected abstract take(isOuterTag: boolean): void;
  abstract result(): unknown;
}

/** All the text below an element. */
export class TextCollector extends WholeCollector {
  readonly entersEntities = true;
  private readonly text = new TextBuilder();

  protected take(): void {
    const { owner } = this.walk;
    if (!isTextual(owner.kind)) return;
    checkLength(this.walk, this.text.length + owner.end - owner.start);
    this.text.add(owner.value);
  }

  result(): string {
    return ownString(this.text.take());
  }
}

/** An element as an `XmlTree`. */
export class TreeCollector extends WholeCollector {
  readonly entersEntities = true;
  private readonly top: XmlTree["children"] = [];
  /** The children of each open element. */
  private readonly lists = [this.top];
  private readonly text = new TextBuilder();

  protected take(): void {
    const { lists, text, walk } = this;
    const { kind, name, namespaceURI, attributeCount, isEmpty, start, end } = walk.owner;
    if (isTextual(kind)) {
      checkLength(walk, text.length + end - start);
      text.add(walk.owner.value);
    }
    if (kind !== NodeKind.Element && kind !== NodeKind.EndElement) return;
    const siblings = lists[lists.length - 1];
    if (text.length > 0) siblings.push(ownString(text.take()));
    if (kind === NodeKind.EndElement) return void lists.pop();
    const tree = { name: name.qualified, namespaceURI, attributes: {} as XmlTree["attributes"], children: [] };
    let needsScope = lists.length === 1;
    for (let index = 0; index < attributeCount; index++) {
      const slot = walk.cursor.attributes[index];
      const key = slot.name.qualified;
      needsScope ||= slot.name.role === Role.Prefixed;
      if (slot.name.role === Role.Prefixed) noteUses(walk, key, slot.value);
      addKey(tree.attributes, key, ownString(slot.value), tree.attributes[key]);
    }
    const scope = needsScope ? walk.cursor.scope.snapshot : null;
    if (scope !== null) scopesOfData.set(tree, scope);
    siblings.push(tree);
    if (!isEmpty) lists.push(tree.children);
  }

  result(): unknown {
    return this.top.pop();
  }
}

/** An element's markup, with or without its own tags. */
export class MarkupCollector extends WholeCollector {
  readonly entersEntities = false;
  private readonly writer = new MarkupWriter();

  /**
   * `isEntering` tells whether another collector has entered an entity. The entity's nodes are then written in place of
   * the reference.
   */
  constructor(
    walk: Walk,
    private readonly isOuter: boolean,
    private readonly isEntering: () => boolean,
  ) {
    super(walk);
  }

  protected take(isOuterTag: boolean): void {
    const { node, attributes } = this.walk.cursor;
    if ((isOuterTag && !this.isOuter) || node.kind === NodeKind.EndEntity) return;
    if (node.kind === NodeKind.EntityReference && this.isEntering()) return;
    checkLength(this.walk, this.writer.output.length + node.end - node.start);
    this.writer.write(node, attributes);
  }

  result(): string {
    return ownString(this.writer.output.take());
  }
}
