import { isAllSpace } from "../core/chars.js";
import { Role } from "../core/names.js";
import { Kind } from "../core/node-type.js";
import type { Slot } from "../core/slot.js";
import { ownString } from "../core/strings.js";
import { checkLength } from "../reader/node-text.js";
import type { Walk } from "../reader/walk.js";
import type { Collector } from "./collector.js";

type Data = Record<string, unknown>;

/** An element that is being read. */
class OpenElement {
  /** Made by its first attribute or child. */
  data: Data | null = null;
  text = "";
  hasChildren = false;
  /** Whether all of its own text is white space. */
  isBlank = true;
}

/** Reads an element without a shape. */
export class PlainCollector implements Collector {
  readonly isIndifferent = false;
  readonly entersEntities = true;

  private readonly open: OpenElement[] = [];
  private depth = -1;
  private value: unknown = undefined;

  /** `arrays` holds the names of the children that always make an array. */
  constructor(
    private readonly walk: Walk,
    private readonly arrays: ReadonlySet<string> | null,
  ) {}

  visit(): boolean {
    const node = this.walk.owner;
    switch (node.kind) {
      case Kind.Element:
        this.start(node);
        return node.isEmpty && this.end(node);
      case Kind.EndElement:
        return this.end(node);
      case Kind.Text:
      case Kind.CDATA:
        this.addText(node).isBlank &&= node.kind === Kind.CDATA && isAllSpace(node.value);
        return false;
      case Kind.Whitespace:
      case Kind.SignificantWhitespace:
        this.addText(node);
        return false;
      default:
        return false;
    }
  }

  result(): unknown {
    return this.value;
  }

  private start(node: Slot): void {
    if (++this.depth === this.open.length) this.open.push(new OpenElement());
    const element = this.open[this.depth];
    const { attributes } = this.walk.cursor;
    let data: Data | null = null;
    for (let index = 0; index < node.attributeCount; index++) {
      const attribute = attributes[index];
      if (attribute.name.role !== Role.Declaration) (data ??= {})[attribute.name.withAt] = ownString(attribute.value);
    }
    element.data = data;
    element.text = "";
    element.hasChildren = false;
    element.isBlank = true;
  }

  private addText(node: Slot): OpenElement {
    const element = this.open[this.depth];
    element.text += node.value;
    if (element.text.length > this.walk.family.longestValue) checkLength(this.walk, element.text.length);
    return element;
  }

  private end(node: Slot): boolean {
    const { data, text, hasChildren, isBlank } = this.open[this.depth--];
    const hasText = hasChildren ? !isBlank : text !== "";
    if (data !== null && hasText) data["#text"] = ownString(text);
    const value = data ?? ownString(text);
    if (this.depth >= 0) this.addChild(this.open[this.depth], node.name.qualified, value);
    else this.value = value;
    return this.depth < 0;
  }

  private addChild(parent: OpenElement, key: string, value: unknown): void {
    const data = (parent.data ??= {});
    const known = data[key];
    parent.hasChildren = true;
    if (Array.isArray(known)) known.push(value);
    else if (known !== undefined && Object.hasOwn(data, key)) data[key] = [known, value];
    else {
      const first = this.arrays?.has(key) ? [value] : value;
      if (known === undefined) data[key] = first;
      // A key that objects inherit, such as `__proto__`, would not take an assignment.
      else Object.defineProperty(data, key, { value: first, writable: true, enumerable: true, configurable: true });
    }
  }
}
