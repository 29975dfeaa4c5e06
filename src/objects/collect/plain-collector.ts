import { isAllSpace } from "../../core/chars.js";
import { Role, XSI_NAMESPACE } from "../../core/names.js";
import { NodeKind } from "../../core/node-type.js";
import type { Slot } from "../../core/slot.js";
import { joined, ownString } from "../../core/strings.js";
import { checkLength } from "../../reader/content/node-text.js";
import { placed, typedValue } from "../../reader/content/typed.js";
import type { Walk } from "../../reader/walk/walk.js";
import type { Data } from "../compile/template.js";
import type { ObjectOptions } from "../types.js";
import { addKey, type Collector } from "./collector.js";

/**
 * Whether the attribute is only for the validator, and so is left out once the element is validated. `xsi:type` stays,
 * since it tells subtypes apart.
 */
function isForValidator({ name, namespaceURI }: Slot): boolean {
  return namespaceURI === XSI_NAMESPACE && name.localName !== "type";
}

function withText(data: Data, text: string): Data {
  if (text !== "") data["#text"] = ownString(text);
  return data;
}

/** An element that is being read. */
class OpenElement {
  /** The element's object. Null until it has an attribute or a child. */
  data: Data | null = null;
  /** The index in `parts` at which the element's text starts, and that text's length. */
  firstPart = 0;
  textLength = 0;
  hasChildren = false;
  /** Whether text has come since the element's last child. */
  isInText = false;
  /** Whether all of the element's own text is white space. */
  isBlank = true;
}

/** Reads an element without a shape. */
export class PlainCollector implements Collector {
  readonly isIndifferent = false;
  readonly wantsText = true;
  readonly entersEntities = true;

  private readonly open: OpenElement[] = [];
  private depth = -1;
  /** The text of the open elements, innermost last. Most of it is indentation, which is never joined. */
  private readonly parts: string[] = [];
  private partCount = 0;
  private value: unknown = undefined;
  /** The first value that does not convert to its schema type. It waits for the end tag. */
  private failure: unknown = null;
  /** The arrays that are the value of a list, and so hold no repeated children. */
  private lists: WeakSet<unknown[]> | null = null;

  /** The names of the children that always make an array. */
  private readonly arrays: ReadonlySet<string> | null;
  private readonly hasLocalNames: boolean;

  /** `isAlone` says that no other collector listens, so that this one may take the cursor's short cuts. */
  constructor(
    private readonly walk: Walk,
    { arrays, localNames = false }: ObjectOptions,
    private readonly isAlone: boolean,
  ) {
    this.arrays = arrays === undefined ? null : new Set(arrays);
    this.hasLocalNames = localNames;
  }

  visit(): boolean {
    const node = this.walk.owner;
    switch (node.kind) {
      case NodeKind.Element:
        return this.start(node);
      case NodeKind.EndElement:
        return this.end(node);
      case NodeKind.Text:
      case NodeKind.CDATA:
        this.addText(node).isBlank &&= node.kind === NodeKind.CDATA && isAllSpace(node.value);
        return false;
      case NodeKind.Whitespace:
      case NodeKind.SignificantWhitespace:
        this.addText(node);
        return false;
      default:
        return false;
    }
  }

  result(): unknown {
    const { failure, value } = this;
    this.failure = this.value = null;
    // Each part that was left behind may hold on to a window of the input.
    this.parts.length = 0;
    if (failure !== null) throw failure as Error;
    return value;
  }

  private start(node: Slot): boolean {
    const data = node.attributeCount === 0 ? null : this.attributesOf(node);
    // The fast path is for an element with text alone, which need not be opened.
    const text = node.isEmpty ? "" : this.isAlone ? (this.walk.cursor.readLeaf?.() ?? null) : null;
    if (text !== null) return this.hand(node, this.leafOf(node, data, text, true));

    if (++this.depth === this.open.length) this.open.push(new OpenElement());
    const element = this.open[this.depth];
    element.data = data;
    element.firstPart = this.partCount;
    element.textLength = 0;
    element.hasChildren = element.isInText = false;
    element.isBlank = true;
    return false;
  }

  private attributesOf({ attributeCount }: Slot): Data | null {
    const { attributes } = this.walk.cursor;
    let data: Data | null = null;
    for (let index = 0; index < attributeCount; index++) {
      const attribute = attributes[index];
      if (attribute.name.role === Role.Declaration || (attribute.schema !== null && isForValidator(attribute)))
        continue;
      const value = this.valueOf(attribute.value, attribute);
      if (this.hasLocalNames) this.addValue((data ??= {}), attribute.name.unprefixed.withAt, value, false);
      else (data ??= {})[attribute.name.withAt] = value;
    }
    return data;
  }

  private addText(node: Slot): OpenElement {
    const element = this.open[this.depth];
    const length = (element.textLength += node.end - node.start);
    if (length > this.walk.family.longestValue) checkLength(this.walk, length);
    const { parts, partCount } = this;
    if (element.isInText) parts[partCount - 1] = joined(parts[partCount - 1], node.value);
    else parts[this.partCount++] = node.value;
    element.isInText = true;
    return element;
  }

  private end(node: Slot): boolean {
    const { data, firstPart, hasChildren, isBlank } = this.open[this.depth--];
    let text = "";
    if (!hasChildren || !isBlank)
      for (let at = firstPart; at < this.partCount; at++) text = joined(text, this.parts[at]);
    this.partCount = firstPart;
    return this.hand(node, hasChildren ? withText(data!, text) : this.leafOf(node, data, text, isBlank));
  }

  /** The value of an element without children. `data` holds its attributes. */
  private leafOf(node: Slot, data: Data | null, text: string, isBlank: boolean): unknown {
    const { schema } = node;
    if (schema === null || (!schema.isNil && schema.simpleType === null))
      return data === null ? ownString(text) : withText(data, text);
    const own = !schema.isNil ? this.valueOf(text, node) : isBlank ? null : ownString(text);
    return data === null ? own : Object.assign(data, { "#text": own });
  }

  /** Gives an element's value to its parent. Returns true for the outermost element, which has none. */
  private hand(node: Slot, value: unknown): boolean {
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
    const { arrays } = this;
    const key = this.hasLocalNames ? name.localName : name.qualified;
    const isListed = arrays !== null && (arrays.has(key) || arrays.has(name.qualified) || arrays.has("*"));
    parent.hasChildren = true;
    parent.isInText = false;
    this.addValue((parent.data ??= {}), key, value, isListed || (schema !== null && schema.mayRepeat));
  }

  private addValue(data: Data, key: string, value: unknown, isAlwaysArray: boolean): void {
    const known = data[key];
    if (Array.isArray(known) && !this.lists?.has(known)) known.push(value);
    else if (known !== undefined && Object.hasOwn(data, key)) data[key] = [known, value];
    else addKey(data, key, isAlwaysArray ? [value] : value, known);
  }
}
