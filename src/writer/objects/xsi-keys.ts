import { formatAs } from "../../convert/format.js";
import { entryOf } from "../../core/maps.js";
import type { ValuePrefixes } from "./bindings.js";
import type { Data } from "./shape-routes.js";
import type { Draft } from "./draft.js";
import { xsi } from "./labels.js";
import { setAttribute } from "./parts.js";

// Under the shape option `plain`, an object has keys such as "@xsi:type" for its element, and "tag[2]/@xsi:nil" for a child that is no object.

export const XSI_KEY = /^(?:(.+)\/)?@xsi:(type|nil|schemaLocation|noNamespaceSchemaLocation)$/;

/** Gives the draft the `@xsi:` keys of an object, and returns the object without them. */
export function takeXsiKeys(draft: Draft, data: Data): Data {
  const keys = Object.keys(data).filter((key) => key.includes("@xsi:") && XSI_KEY.test(key));
  if (keys.length === 0) return data;
  for (const key of keys.filter((each) => data[each] !== undefined && data[each] !== null)) {
    const [, child, localName] = XSI_KEY.exec(key)!;
    const table: Map<string, unknown> = child
      ? entryOf((draft.xsiBelow ??= new Map<string, Map<string, unknown>>()), child, () => new Map<string, unknown>())
      : (draft.xsi ??= new Map<string, unknown>());
    table.set(localName, data[key]);
  }
  return Object.fromEntries(Object.entries(data).filter(([key]) => !keys.includes(key)));
}

/** Writes the attributes, once the draft has its content. An element that has been given some is no longer nil. */
export function writeXsi(draft: Draft, isEmpty: boolean, bindings: ValuePrefixes): void {
  const { key, index } = draft.routed;
  const fromParent = draft.parent?.xsiBelow?.get(index < 0 ? key : `${key}[${index + 1}]`) ?? [];
  for (const [localName, value] of [...fromParent, ...(draft.xsi ?? [])]) {
    if (localName === "nil" && (draft.isNil || value === true)) {
      draft.isNil ||= isEmpty && draft.xsi?.has("nil") === true;
      continue;
    }
    const name = localName === "type" ? bindings.qualified(draft, value) : formatAs(value, undefined);
    setAttribute(draft, { label: xsi(localName), text: typeof name === "string" ? name : [name], formatter: null });
  }
}
