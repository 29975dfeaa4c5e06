import type { Attr } from "@xmldom/xmldom";
import type { Name } from "../../core/names.js";
import { noteAssignment } from "../edits.js";
import * as facts from "../facts.js";
import { Flat } from "../facts.js";
import type { Linked } from "../light-nodes.js";
import { sourceMapOf } from "../source-map.js";

export type WritableAttribute = { -readonly [Key in keyof Attr]: Attr[Key] } & facts.Facts;

/** Gives an attribute's node the value of the one that starts at index `at`, and what the loader knows of it. */
export function addFacts(attribute: WritableAttribute, flat: facts.FlatAttributes, at: number): WritableAttribute {
  const name = flat[at] as Name;
  attribute.value = flat[at + Flat.Value] as string;
  Object.defineProperty(attribute, "nodeValue", NODE_VALUE);
  const spelling = flat[at + Flat.Spelling] as facts.Spelling;
  attribute[facts.SPELLING] = spelling;
  const location = (attribute[facts.LOCATION] = facts.flatLocation(flat, at));
  if (location.lineNumber > 0) {
    // xmldom's parser places an attribute at its opening quote.
    const { lineNumber, linePosition } = facts.valueLocationOf(name, location, spelling);
    attribute.lineNumber = lineNumber;
    attribute.columnNumber = linePosition - 1;
  }
  // It is not enumerable, so that no deep comparison sees it.
  if (sourceMapOf(attribute as unknown as Linked) !== undefined)
    Object.defineProperty(attribute, facts.LOADED_FROM, { value: { flat, at } });
  if (spelling.isDefault) (attribute as { specified: boolean }).specified = false;
  if (spelling.isDefault || spelling.unresolved || facts.isIdAttribute(name.qualified, spelling)) watchValue(attribute);
  return attribute;
}

/** xmldom keeps `nodeValue` apart from `value`, and writes only the latter. Here, as in the DOM standard, they are one. */
const NODE_VALUE = {
  get(this: WritableAttribute): string {
    return this.value;
  },
  set(this: WritableAttribute, value: string | null): void {
    this.value = String(value ?? "");
  },
  enumerable: true,
  configurable: true,
};

const VALUE = Symbol("value");
type Watched = Linked & { [VALUE]: string };

const WATCHED_VALUE = {
  get(this: Watched): string {
    return this[VALUE];
  },
  set(this: Watched, value: string): void {
    this[VALUE] = value;
    this.specified = true;
    this[facts.SPELLING] = { ...this[facts.SPELLING]!, isDefault: false, unresolved: null };
    noteAssignment(this.ownerDocument!);
  },
  enumerable: true,
  configurable: true,
};

/** xmldom sets a value by assigning it, and counts that as no edit. Some facts hold only until then. */
export function watchValue(attribute: { value: string }): void {
  (attribute as Watched)[VALUE] = attribute.value;
  Object.defineProperty(attribute, "value", WATCHED_VALUE);
}
