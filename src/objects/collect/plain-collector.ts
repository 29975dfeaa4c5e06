import { isAllSpace } from "../../core/chars.js";
import { Role, XSI_NAMESPACE } from "../../core/names.js";
import { Kind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { ownString } from "../../core/strings.js";
import { checkLength } from "../../reader/content/node-text.js";
import { placed, typedValue } from "../../reader/content/typed.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Data } from "../compile/template.js";
import { addKey, type Collector } from "./collector.js";

/** Whether the attribute has done its work once the element is validated. `xsi:type` still tells subtypes apart. */
function isForValidator({ name, namespaceURI }: Slot): boolean {
  return namespaceURI === XSI_NAMESPACE && name.localName !== "type";
}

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
  readonly wantsText = true;
  readonly entersEntities = true;

  private readonly open: OpenElement[] = [];
  private depth = -1;
  private value: unknown = undefined;
  /** The first value that does not convert to its schema type. It waits for the end tag. */
  private failure: unknown = null;
  /** The arrays that are the value of a list, and so hold no repeated children. */
  private lists: WeakSet<unknown[]> | null = null;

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
    const { failure, value } = this;
    this.failure = this.value = null;
    if (failure !== null) throw failure as Error;
    return value;
  }

  private start(node: Slot): void {
    if (++this.depth === this.open.length) this.open.push(new OpenElement());
    const element = this.open[this.depth];
    const { attributes } = this.walk.cursor;
    let data: Data | null = null;
    for (let index = 0; index < node.attributeCount; index++) {
      const attribute = attributes[index];
      if (attribute.name.role === Role.Declaration || (attribute.schema !== null && isForValidator(attribute)))
        continue;
      (data ??= {})[attribute.name.withAt] = this.valueOf(attribute.value, attribute);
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
    const { schema } = node;
    let value: unknown;
    if (schema !== null && (schema.isNil || schema.simpleType !== null) && !hasChildren) {
      const own = !schema.isNil ? this.valueOf(text, node) : isBlank ? null : ownString(text);
      value = data === null ? own : Object.assign(data, { "#text": own });
    } else {
      if (data !== null && (hasChildren ? !isBlank : text !== "")) data["#text"] = ownString(text);
      value = data ?? ownString(text);
    }
    if (this.depth >= 0) this.addChild(this.open[this.depth], node, value);
    else this.value = value;
    return this.depth < 0;
  }

  /** The text as its schema type, if it has one. */
  private valueOf(text: string, slot: Slot): unknown {
    if (slot.schema === null || slot.namespaceURI === XSI_NAMESPACE) return ownString(text);
    try {
      const value = typedValue(slot.schema, text, this.walk);
      if (Array.isArray(value)) (this.lists ??= new WeakSet()).add(value);
      return value;
    } catch (error) {
      this.failure ??= placed(error, this.walk.cursor.locate(slot, false));
      return null;
    }
  }

  private addChild(parent: OpenElement, { name, schema }: Slot, value: unknown): void {
    const key = name.qualified;
    const data = (parent.data ??= {});
    const known = data[key];
    parent.hasChildren = true;
    if (Array.isArray(known) && !this.lists?.has(known)) known.push(value);
    else if (known !== undefined && Object.hasOwn(data, key)) data[key] = [known, value];
    else addKey(data, key, schema?.mayRepeat || this.arrays?.has(key) ? [value] : value, known);
  }
}
